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

    uint32_t transmissions, limit;
    ticks next_transmission;
    ticks first_resend; // valid from the second transmission on
    bool owes_copy;

    // What the exchanges so far have shown of the air.
    struct round_trip round_trips[RFU_SLOTS];
    uint32_t loss_score;
};

// Sends `packet`, which the caller has filled, in place of any that is still under way.
// `limit` is the most transmissions, or 0 for no limit.
void exchange_begin(struct exchange *exchange, uint8_t slots, uint32_t limit, ticks now);

// True when `out` is to be sent.
bool exchange_poll(struct exchange *exchange, uint32_t room, struct agenda *agenda,
                   struct air_message *out);

// Takes the acknowledgement in a member's reply.
void exchange_hear(struct exchange *exchange, const struct airframe *reply, ticks now);

// A client has joined or recovered. Returns the sequence of the last packet not meant for it.
uint16_t exchange_admit(struct exchange *exchange, unsigned slot, ticks now);

// These clients have left the room, and count for nothing.
void exchange_forget(struct exchange *exchange, uint8_t slots);
