// A host's room: its beacon, and who is let in.
#include "parts.h"

#include <string.h>

#define BEACON_INTERVAL (25 * MS) // six chances in the shortest search that games use

void rfum_room_open(struct rfu_model *model)
{
    if (model->mode == IDLE) {
        rfum_go_idle(model);
        model->host = (struct host){
            .room = rfum_new_stamp(model),
            .id = rfum_new_id(model),
            .keep_alive_at = RFU_NEVER,
        };
    }
    model->mode = OPEN_HOST;
    rfum_room_announce(model);
}

uint8_t rfum_room_slots(const struct rfu_model *model)
{
    unsigned mask = 0;
    for (unsigned slot = 0; slot < SLOTS && is_host(model); slot++) {
        mask |= model->host.members[slot].ticket ? 1U << slot : 0;
    }
    return (uint8_t)mask;
}

uint8_t rfum_room_next_slot(const struct rfu_model *model)
{
    const unsigned allowed = SLOTS - (model->settings.setup >> 16 & 3);
    unsigned clients = 0;
    uint8_t lowest_free = NO_SLOT;
    for (uint8_t slot = 0; slot < SLOTS; slot++) {
        if (model->host.members[slot].ticket) {
            clients++;
        } else if (lowest_free == NO_SLOT) {
            lowest_free = slot;
        }
    }
    return model->mode == OPEN_HOST && clients < allowed ? lowest_free : NO_SLOT;
}

void rfum_room_announce(struct rfu_model *model)
{
    model->host.beacon_at = model->now;
}

void rfum_room_drop(struct rfu_model *model, uint32_t slots)
{
    slots &= rfum_room_slots(model);
    if (slots == 0) {
        return;
    }
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        if (slots >> slot & 1) {
            model->host.members[slot] = (struct member){0};
        }
    }
    rfum_delivery_forget(model, slots);
    rfum_room_announce(model);
}

// Moves this board's record to the front. An unknown board gets an empty one, and pushes out the
// record that is last.
static struct joiner *recall(struct host *host, uint64_t address)
{
    size_t at = 0;
    while (at < KNOWN_JOINERS - 1 && host->joiners[at].address != address) {
        at++;
    }
    const struct joiner found = host->joiners[at];
    memmove(&host->joiners[1], &host->joiners[0], at * sizeof found);
    host->joiners[0] = found.address == address ? found : (struct joiner){.address = address};
    return &host->joiners[0];
}

// The member that a new join or recovery becomes, or NULL.
static struct member *admit(struct rfu_model *model, const struct frame *join)
{
    struct host *host = &model->host;
    if (join->slot != NO_SLOT) {
        struct member *old = &host->members[join->slot];
        return old->ticket && old->address == join->sender && old->id == join->client_id ? old
                                                                                         : NULL;
    }
    const uint8_t slot = rfum_room_next_slot(model);
    if (slot == NO_SLOT) {
        return NULL;
    }
    host->members[slot] = (struct member){
        .ticket = ++host->last_ticket,
        .id = join->client_id,
        .address = join->sender,
    };
    rfum_room_announce(model);
    return &host->members[slot];
}

// Decides each attempt once, and answers each copy of it by who is in the room now.
static void hear_join(struct rfu_model *model, const struct frame *join)
{
    struct host *host = &model->host;
    struct joiner *joiner = recall(host, join->sender);
    if (join->attempt > joiner->attempt) {
        joiner->attempt = join->attempt;
        struct member *member = admit(model, join);
        if (member) {
            member->attempt = join->attempt;
            member->heard_at = model->now;
            host->keep_alive_at = model->now; // to learn its round trip before the first send
        }
    }

    struct frame answer = {
        .kind = FRAME_ANSWER,
        .target = join->sender,
        .attempt = join->attempt,
        .room = host->room,
        .slot = NO_SLOT,
    };
    for (uint8_t slot = 0; slot < SLOTS; slot++) {
        const struct member *member = &host->members[slot];
        if (member->ticket && member->address == join->sender && member->attempt == join->attempt) {
            answer.slot = slot;
            answer.ticket = member->ticket;
        }
    }
    rfum_transmit(model, &answer);
}

void rfum_room_hear(struct rfu_model *model, const struct frame *frame)
{
    if (!is_host(model) || frame->host_id != model->host.id) {
        return;
    }
    if (frame->kind == FRAME_SEEK) {
        struct frame here = {
            .kind = FRAME_HERE, .target = frame->sender, .attempt = frame->attempt};
        rfum_transmit(model, &here);
    } else if (frame->target == model->address) {
        hear_join(model, frame);
    }
}

rfu_time rfum_room_due(const struct rfu_model *model)
{
    return model->mode == OPEN_HOST ? model->host.beacon_at : RFU_NEVER;
}

void rfum_room_run(struct rfu_model *model)
{
    if (rfum_room_due(model) > model->now) {
        return;
    }
    struct frame beacon = {
        .kind = FRAME_BEACON,
        .host_id = model->host.id,
        .slot = rfum_room_next_slot(model),
    };
    memcpy(beacon.beacon, model->settings.beacon, sizeof beacon.beacon);
    rfum_transmit(model, &beacon);
    model->host.beacon_at = model->now + BEACON_INTERVAL;
}
