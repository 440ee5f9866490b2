// An emulated GBA whose link port is the console's end of a cable.
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "sim/cable.h"

#define CONSOLE_MAX_ROM ((size_t)32 << 20)
#define SCREEN_WIDTH    240
#define SCREEN_HEIGHT   160

// Red is a pixel's lowest byte, then green and blue. The top byte means nothing.
struct screen {
    uint32_t pixels[SCREEN_HEIGHT][SCREEN_WIDTH];
};

struct console_config {
    const uint8_t *rom; // copied; NULL for no cartridge
    size_t rom_size;    // 1 to CONSOLE_MAX_ROM
    sim_time power_on;

    // Both get raw text: what the program writes to mGBA's debug port, and why it first crashed.
    void (*print)(void *context, const char *text);
    void (*crashed)(void *context, const char *text);
    void *context;
};

// The first time that the console and the adapter both drove one pin.
struct clash {
    const char *pin; // NULL if they never did
    sim_time time;
};

struct console;

// NULL if libmgba cannot load the ROM. The cable must outlive the console.
struct console *console_create(const struct console_config *config, struct cable *cable);
void console_destroy(struct console *console);

// Runs the console, its cable and the adapter at the far end up to `until`.
void console_run(struct console *console, sim_time until);

// `buttons` has a bit set for each one held, in the order of KEYINPUT.
void console_hold(struct console *console, uint16_t buttons);

// The last whole picture; black before the first.
const struct screen *console_screen(const struct console *console);

struct clash console_clash(const struct console *console);
