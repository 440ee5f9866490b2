// CRC-32 as in zlib and Ethernet. It guards UART frames and the firmware image.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define CRC32_START 0xFFFFFFFFu

// The running value after a message and its own CRC, lowest byte first.
#define CRC32_RESIDUE 0xDEBB20E3u

extern const uint32_t crc32_table[256];

// One step of a running value. The CRC of the bytes so far is its inverse.
static inline uint32_t crc32_step(uint32_t running, uint8_t byte)
{
    return crc32_table[(running ^ byte) & 0xFF] ^ running >> 8;
}

uint32_t crc32_of(const uint8_t *bytes, size_t length);
