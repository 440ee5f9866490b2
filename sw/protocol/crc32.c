#include "protocol/crc32.h"

// A CRC is linear, so an entry is the XOR of the entries for its single bits.
#define IF_BIT(n, bit, entry) ((n) >> (bit)&1 ? (entry) : 0)
#define ENTRY(n)                                                                                   \
    (IF_BIT(n, 0, 0x77073096u) ^ IF_BIT(n, 1, 0xEE0E612Cu) ^ IF_BIT(n, 2, 0x076DC419u) ^           \
     IF_BIT(n, 3, 0x0EDB8832u) ^ IF_BIT(n, 4, 0x1DB71064u) ^ IF_BIT(n, 5, 0x3B6E20C8u) ^           \
     IF_BIT(n, 6, 0x76DC4190u) ^ IF_BIT(n, 7, 0xEDB88320u))
#define ENTRIES_4(n)  ENTRY(n), ENTRY((n) + 1), ENTRY((n) + 2), ENTRY((n) + 3)
#define ENTRIES_16(n) ENTRIES_4(n), ENTRIES_4((n) + 4), ENTRIES_4((n) + 8), ENTRIES_4((n) + 12)
#define ENTRIES_64(n)                                                                              \
    ENTRIES_16(n), ENTRIES_16((n) + 16), ENTRIES_16((n) + 32), ENTRIES_16((n) + 48)

const uint32_t crc32_table[256] = {ENTRIES_64(0), ENTRIES_64(64), ENTRIES_64(128), ENTRIES_64(192)};

uint32_t crc32_of(const uint8_t *bytes, size_t length)
{
    uint32_t running = CRC32_START;
    for (size_t i = 0; i < length; i++) {
        running = crc32_step(running, bytes[i]);
    }
    return ~running;
}
