// A host's send, from its first transmission until every client has it or patience runs out.
#pragma once

#include "firmware/room/mailbox.h"
#include "firmware/room/message.h"
#include "firmware/room/round_trip.h"

struct exchange {
    struct payload packet;
    uint16_t sequence;
    // Slot masks. Each client of the moment of the send is in exactly one.
    uint8_t awaited, taken, missed;
    bool untold; // the console has not yet heard how it ended
    uint32_t transmissions;
    ticks next_transmission;
    struct round_trip round_trips[RFU_SLOTS];
};

// Sends `packet`, which the caller has filled, in place of any that is still under way.
void exchange_begin(struct exchange *exchange, uint8_t slots, ticks now);

// True when `out` is to be sent. `limit` is the most transmissions, or 0 for no limit.
bool exchange_poll(struct exchange *exchange, uint32_t room, uint32_t limit, struct agenda *agenda,
                   struct air_message *out);

// Takes the acknowledgement in a member's reply.
void exchange_hear(struct exchange *exchange, const struct airframe *reply, ticks now);

// These clients will not take the packet, and count as having missed it.
void exchange_give_up(struct exchange *exchange, uint8_t slots);

// These clients have left the room, and count for nothing.
void exchange_forget(struct exchange *exchange, uint8_t slots);
