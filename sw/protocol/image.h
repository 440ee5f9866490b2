// The firmware as it is stored in flash: this header, then the bytes to copy to the start of RAM.
// The boot ROM is part of the bitstream, so a board keeps reading this format through updates.
#pragma once

#include <stdint.h>

#define IMAGE_MAGIC        0x5546524Fu // "ORFU"
#define IMAGE_FORMAT       1
#define IMAGE_FLASH_OFFSET 0x20000u // the bitstream ends before this
#define IMAGE_MAX_BYTES    0x10000u // after the header

// Little-endian.
struct image_header {
    uint32_t magic;
    uint32_t format;
    uint32_t length;
    uint32_t crc; // CRC-32 of the `length` bytes that follow
};
