// The board's SPI flash (a W25Q128) at its pins, as far as the boot ROM uses it: wake and read.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/clock.h"

#define FLASH_BYTES 0x40000 // the part that is modelled; the rest reads as erased

struct flash {
    uint8_t bytes[FLASH_BYTES];
    sim_time awake_at; // it ignores reads before this
    bool selected, sck, miso;
    uint32_t bits; // clocked in this command
    uint8_t command;
    uint32_t address;
};

// Erased, and powered down as the FPGA leaves it.
void flash_init(struct flash *flash);

// Takes the pins after a change, and returns MISO.
bool flash_update(struct flash *flash, sim_time now, bool cs_n, bool sck, bool mosi);
