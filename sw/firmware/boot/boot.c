// The boot ROM. SPRAM takes no contents from a bitstream, so this copies the firmware from flash,
// checks it and starts it. The CPU sets the stack pointer itself, and there are no variables.
#include <stdbool.h>

#include "firmware/soc/io.h"
#include "firmware/ticks.h"
#include "protocol/crc32.h"
#include "protocol/image.h"

enum { FLASH_READ = 0x03, FLASH_WAKE = 0xAB };

#define FLASH_WAKE_TIME MICROSECONDS(50) // the W25Q128 needs 3, other chips up to 30
#define BLINK_TIME      MILLISECONDS(100)

_Noreturn void boot(void);

static void pause_for(ticks time)
{
    const ticks end = IO(IO_TIMER, TIMER_NOW) + time;
    IO(IO_TIMER, TIMER_ALARM) = time;
    while (!has_reached(IO(IO_TIMER, TIMER_NOW), end)) {
        (void)IO(IO_TIMER, TIMER_SLEEP); // input can end it early
    }
}

// The FPGA leaves the flash powered down after loading its bitstream.
static void flash_wake(void)
{
    IO(IO_FLASH, FLASH_SELECT) = 1;
    IO(IO_FLASH, FLASH_DATA) = FLASH_WAKE;
    IO(IO_FLASH, FLASH_SELECT) = 0;
    pause_for(FLASH_WAKE_TIME);
}

static void flash_read(uint32_t address, void *buffer, uint32_t length)
{
    IO(IO_FLASH, FLASH_SELECT) = 1;
    IO(IO_FLASH, FLASH_DATA) = FLASH_READ;
    IO(IO_FLASH, FLASH_DATA) = address >> 16;
    IO(IO_FLASH, FLASH_DATA) = address >> 8;
    IO(IO_FLASH, FLASH_DATA) = address;
    for (uint8_t *byte = buffer; length > 0; length--) {
        IO(IO_FLASH, FLASH_DATA) = 0;
        *byte++ = (uint8_t)IO(IO_FLASH, FLASH_DATA);
    }
    IO(IO_FLASH, FLASH_SELECT) = 0;
}

static bool load_firmware(uint8_t *ram)
{
    struct image_header header;
    flash_read(IMAGE_FLASH_OFFSET, &header, sizeof header);
    if (header.magic != IMAGE_MAGIC || header.format != IMAGE_FORMAT || header.length == 0 ||
        header.length > IMAGE_MAX_BYTES) {
        return false;
    }
    flash_read(IMAGE_FLASH_OFFSET + sizeof header, ram, header.length);
    return crc32_of(ram, header.length) == header.crc;
}

__attribute__((section(".start"))) _Noreturn void boot(void)
{
    flash_wake();
    if (load_firmware((uint8_t *)RAM_BASE)) {
        ((void (*)(void))RAM_BASE)();
    }
    // Red and green take turns until the watchdog starts the next attempt.
    for (uint32_t leds = LED_RED;; leds ^= LED_RED | LED_GREEN) {
        IO(IO_SYSTEM, SYSTEM_LEDS) = leds;
        pause_for(BLINK_TIME);
    }
}
