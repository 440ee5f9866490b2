// Packets whose bytes tell who sent them and when. A `tag` is any small number.
#pragma once

#include "gba/conformance/group.h"

// Sends `size` bytes with 24 or 25. The rest of the last word is not zero.
uint32_t send_with(unsigned command, unsigned tag, size_t size);
void send(unsigned tag, size_t size);

// Sends `words` words under any header.
uint32_t send_raw(unsigned command, uint32_t header, unsigned tag, size_t words);

// What a receive should bring from each sender: `size` bytes, of which the last `zeros` are 0.
struct delivery {
    unsigned tag;
    size_t size, zeros;
    size_t per_slot; // added to `size` for each slot after the first
};

// Each receives, and checks every word.
void expect_delivery(struct delivery delivery);
void expect_packets(unsigned tag, size_t size);
void expect_nothing(void);
