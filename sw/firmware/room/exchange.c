#include "firmware/room/exchange.h"

#include <string.h>

// With no limit set, a dead client would be called for ever. It is soon called less often.
#define EAGER_TRANSMISSIONS 16
#define RELAXED_PATIENCE    MILLISECONDS(20)

void exchange_begin(struct exchange *exchange, uint8_t slots, ticks now)
{
    exchange->sequence++;
    exchange->awaited = slots;
    exchange->taken = 0;
    exchange->missed = 0;
    exchange->untold = true;
    exchange->transmissions = 0;
    exchange->next_transmission = now;
}

// Long enough for the slowest client that is still awaited.
static ticks patience(const struct exchange *exchange, uint32_t limit)
{
    const bool relaxed = limit == 0 && exchange->transmissions >= EAGER_TRANSMISSIONS;
    ticks longest = relaxed ? RELAXED_PATIENCE : 0;
    for (unsigned slot = 0; slot < RFU_SLOTS; slot++) {
        if (exchange->awaited >> slot & 1) {
            const ticks needed = round_trip_patience(&exchange->round_trips[slot]);
            longest = needed > longest ? needed : longest;
        }
    }
    return longest;
}

bool exchange_poll(struct exchange *exchange, uint32_t room, uint32_t limit, struct agenda *agenda,
                   struct air_message *out)
{
    if (!exchange->awaited || !is_due(agenda, exchange->next_transmission)) {
        return false;
    }
    if (limit != 0 && exchange->transmissions >= limit) {
        exchange_give_up(exchange, RFU_ALL_SLOTS);
        return false;
    }
    exchange->transmissions++;
    exchange->next_transmission = agenda->now + patience(exchange, limit);

    struct airframe *frame = message_begin(out, ADDRESS_EVERYONE, AIRFRAME_DATA, room);
    frame->data.stamp = agenda->now;
    frame->data.sequence = exchange->sequence;
    frame->data.awaited = exchange->awaited;
    frame->data.length = (uint8_t)exchange->packet.length;
    memcpy(frame->data.words, exchange->packet.words, exchange->packet.length);
    return true;
}

void exchange_hear(struct exchange *exchange, const struct airframe *reply, ticks now)
{
    const unsigned slot = reply->reply.slot;
    round_trip_add(&exchange->round_trips[slot], now - reply->reply.stamp);
    if (reply->reply.sequence == exchange->sequence && exchange->awaited >> slot & 1) {
        exchange->taken |= (uint8_t)(1u << slot);
        exchange->awaited &= (uint8_t)~exchange->taken;
    }
}

void exchange_give_up(struct exchange *exchange, uint8_t slots)
{
    exchange->missed |= exchange->awaited & slots;
    exchange->awaited &= (uint8_t)~slots;
}

void exchange_forget(struct exchange *exchange, uint8_t slots)
{
    exchange->awaited &= (uint8_t)~slots;
    exchange->taken &= (uint8_t)~slots;
    exchange->missed &= (uint8_t)~slots;
}
