#include "frame.h"

#include <string.h>

#define MAGIC   0x4D52 // "RM"
#define VERSION 1

// One description of the layout both writes and reads it. Numbers are little-endian.
struct cursor {
    uint8_t *bytes;
    size_t at, end;
    bool writing, bad;
};

// Writes `value`, or reads a number in its place. Returns what the frame holds.
static uint64_t number(struct cursor *cursor, uint64_t value, size_t width)
{
    if (cursor->end - cursor->at < width) {
        cursor->bad = true;
        return 0;
    }
    uint64_t held = 0;
    for (size_t i = 0; i < width; i++, cursor->at++) {
        if (cursor->writing) {
            cursor->bytes[cursor->at] = (uint8_t)(value >> 8 * i);
        }
        held |= (uint64_t)cursor->bytes[cursor->at] << 8 * i;
    }
    return held;
}

static void u8(struct cursor *cursor, uint8_t *value)
{
    *value = (uint8_t)number(cursor, *value, sizeof *value);
}

static void u16(struct cursor *cursor, uint16_t *value)
{
    *value = (uint16_t)number(cursor, *value, sizeof *value);
}

static void u32s(struct cursor *cursor, uint32_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = (uint32_t)number(cursor, values[i], sizeof *values);
    }
}

static void u64(struct cursor *cursor, uint64_t *value)
{
    *value = number(cursor, *value, sizeof *value);
}

static void constant(struct cursor *cursor, uint64_t value, size_t width)
{
    if (number(cursor, value, width) != value) {
        cursor->bad = true;
    }
}

static void slot(struct cursor *cursor, uint8_t *value)
{
    u8(cursor, value);
    cursor->bad |= *value >= SLOTS && *value != NO_SLOT;
}

static void packet(struct cursor *cursor, struct packet *value, size_t limit)
{
    u8(cursor, &value->length);
    cursor->bad |= value->length > limit;
    for (size_t i = 0; i < value->length && i < limit; i++) {
        u8(cursor, &value->bytes[i]);
    }
}

// FNV-1a of the bytes so far.
static uint32_t checksum(const struct cursor *cursor)
{
    uint32_t sum = 0x811C9DC5;
    for (size_t i = 0; i < cursor->at; i++) {
        sum = (sum ^ cursor->bytes[i]) * 0x01000193;
    }
    return sum;
}

static void body(struct cursor *cursor, struct frame *frame)
{
    switch (frame->kind) {
    case FRAME_BEACON:
        u16(cursor, &frame->host_id);
        slot(cursor, &frame->slot);
        u32s(cursor, frame->beacon, BEACON_WORDS);
        break;
    case FRAME_SEEK:
    case FRAME_HERE:
    case FRAME_JOIN:
        u64(cursor, &frame->target);
        u64(cursor, &frame->attempt);
        u16(cursor, &frame->host_id);
        u16(cursor, &frame->client_id);
        slot(cursor, &frame->slot);
        break;
    case FRAME_ANSWER:
        u64(cursor, &frame->target);
        u64(cursor, &frame->attempt);
        u64(cursor, &frame->room);
        slot(cursor, &frame->slot);
        u32s(cursor, &frame->ticket, 1);
        break;
    case FRAME_POLL:
        u64(cursor, &frame->room);
        u32s(cursor, frame->tickets, SLOTS);
        u8(cursor, &frame->asked);
        u8(cursor, &frame->addressed);
        u64(cursor, &frame->send);
        packet(cursor, &frame->packet, HOST_BYTES);
        break;
    case FRAME_REPLY:
        u64(cursor, &frame->target);
        u64(cursor, &frame->room);
        u32s(cursor, &frame->ticket, 1);
        u64(cursor, &frame->echo);
        u64(cursor, &frame->taken);
        u64(cursor, &frame->send);
        packet(cursor, &frame->packet, CLIENT_BYTES);
        break;
    default:
        cursor->bad = true;
    }
}

static void layout(struct cursor *cursor, struct frame *frame)
{
    constant(cursor, MAGIC, 2);
    constant(cursor, VERSION, 1);
    frame->kind = (enum frame_kind)number(cursor, frame->kind, 1);
    u64(cursor, &frame->sender);
    u64(cursor, &frame->stamp);
    body(cursor, frame);
    constant(cursor, checksum(cursor), 4);
}

size_t rfum_frame_encode(const struct frame *frame, uint8_t bytes[RFU_MAX_FRAME])
{
    struct frame copy = *frame;
    struct cursor cursor = {.bytes = bytes, .end = RFU_MAX_FRAME, .writing = true};
    layout(&cursor, &copy);
    return cursor.at;
}

bool rfum_frame_decode(struct frame *frame, const uint8_t *bytes, size_t length)
{
    uint8_t copy[RFU_MAX_FRAME];
    if (length == 0 || length > sizeof copy) {
        return false;
    }
    memcpy(copy, bytes, length);
    struct cursor cursor = {.bytes = copy, .end = length};
    *frame = (struct frame){0};
    layout(&cursor, frame);
    return !cursor.bad && cursor.at == length;
}
