#include "sim/board/flash.h"

#include <string.h>

enum { READ = 0x03, WAKE = 0xAB, COMMAND_BITS = 8, READ_HEADER_BITS = 32 };

#define WAKE_TIME (3 * SIM_US)

void flash_init(struct flash *flash)
{
    memset(flash, 0, sizeof *flash);
    memset(flash->bytes, 0xFF, sizeof flash->bytes);
    flash->awake_at = SIM_NEVER;
    flash->miso = true;
}

static void take_bit(struct flash *flash, bool mosi)
{
    if (flash->bits < COMMAND_BITS) {
        flash->command = (uint8_t)(flash->command << 1 | mosi);
    } else if (flash->bits < READ_HEADER_BITS) {
        flash->address = (flash->address << 1 | mosi) & 0xFFFFFF;
    }
    flash->bits++;
}

static bool next_bit(const struct flash *flash, sim_time now)
{
    if (flash->command != READ || flash->bits < READ_HEADER_BITS || now < flash->awake_at) {
        return true;
    }
    const uint32_t bit = flash->bits - READ_HEADER_BITS;
    const uint32_t address = flash->address + bit / 8;
    return address >= FLASH_BYTES || flash->bytes[address] >> (7 - bit % 8) & 1;
}

bool flash_update(struct flash *flash, sim_time now, bool cs_n, bool sck, bool mosi)
{
    if (cs_n) {
        if (flash->selected && flash->command == WAKE && flash->bits >= COMMAND_BITS) {
            flash->awake_at = sim_earlier(flash->awake_at, now + WAKE_TIME);
        }
        flash->bits = 0;
        flash->miso = true;
    } else if (sck && !flash->sck) {
        take_bit(flash, mosi);
    } else if (!sck && flash->sck) {
        flash->miso = next_bit(flash, now);
    }
    flash->selected = !cs_n;
    flash->sck = sck;
    return flash->miso;
}
