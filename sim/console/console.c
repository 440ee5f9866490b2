#include "sim/console/console.h"

#include <elf.h>
#include <threads.h>

#include "sim/console/serial_driver.h"
#include "sim/memory.h"

// A cartridge's clock starts at noon on 1 January 2005, so that no run depends on the date.
#define CARTRIDGE_CLOCK_MS INT64_C(1104580800000)
#define MAX_LOG_TEXT       512

struct console {
    struct console_config config;
    struct cable *cable;
    struct mCore *core; // NULL without a cartridge
    struct serial_driver serial;
    bool has_crashed;
    struct screen drawing, shown;
};

// libmgba has one logger for all cores, and does not say which of them speaks.
static thread_local struct console *running;

static void on_log(struct mLogger *logger, int category, enum mLogLevel level, const char *format,
                   va_list arguments)
{
    (void)logger;
    const bool is_print = category == _mLOG_CAT_GBA_DEBUG;
    if (!running || (!is_print && (level != mLOG_FATAL || running->has_crashed))) {
        return;
    }
    char text[MAX_LOG_TEXT];
    vsnprintf(text, sizeof text, format, arguments);
    if (is_print) {
        running->config.print(running->config.context, text);
    } else {
        running->has_crashed = true;
        running->config.crashed(running->config.context, text);
    }
}

static void on_frame_end(void *context)
{
    struct console *console = context;
    console->shown = console->drawing;
}

// No save file is given to the core, so a game saves to memory.
static bool insert_cartridge(struct console *console)
{
    static struct mLogger logger = {.log = on_log};
    mLogSetDefaultLogger(&logger);

    struct mCore *core = must_have(GBACoreCreate());
    console->core = must_have(core->init(core) ? core : NULL);
    mCoreInitConfig(core, NULL);
    core->opts.skipBios = true;
    core->rtc.override = RTC_FAKE_EPOCH;
    core->rtc.value = CARTRIDGE_CLOCK_MS;
    core->setVideoBuffer(core, &console->drawing.pixels[0][0], SCREEN_WIDTH);

    struct VFile *rom = must_have(VFileMemChunk(console->config.rom, console->config.rom_size));
    // Any bytes are a cartridge, but libmgba would also take an ELF file for another machine.
    const bool is_elf =
        console->config.rom_size >= SELFMAG && memcmp(console->config.rom, ELFMAG, SELFMAG) == 0;
    if ((is_elf && !core->isROM(rom)) || !core->loadROM(core, rom)) {
        rom->close(rom);
        return false;
    }
    return true;
}

static void switch_on(struct console *console)
{
    struct mCore *core = console->core;
    core->addCoreCallbacks(
        core, &(struct mCoreCallbacks){.context = console, .videoFrameEnded = on_frame_end});
    core->reset(core);

    struct GBA *gba = core->board;
    gba->idleOptimization = IDLE_LOOP_IGNORE;                    // it would skip polling loops
    gba->memory.hw.devices &= ~(uint32_t)HW_GB_PLAYER_DETECTION; // it would take the link port
    serial_driver_attach(&console->serial, core, console->cable, console->config.power_on);
}

struct console *console_create(const struct console_config *config, struct cable *cable)
{
    struct console *console = must_have(calloc(1, sizeof *console));
    console->config = *config;
    console->cable = cable;
    if (!config->rom) {
        return console;
    }
    if (!insert_cartridge(console)) {
        console_destroy(console);
        return NULL;
    }
    switch_on(console);
    return console;
}

void console_destroy(struct console *console)
{
    if (console->core) {
        console->serial.hooks.unload = NULL; // or libmgba's farewell would count as a write
        mCoreConfigDeinit(&console->core->config);
        console->core->deinit(console->core);
    }
    free(console);
}

void console_run(struct console *console, sim_time until)
{
    if (console->core) {
        running = console;
        serial_driver_run(&console->serial, until);
        running = NULL;
        return;
    }
    while (console->cable->now < until) {
        cable_run(console->cable, until);
    }
}

void console_hold(struct console *console, uint16_t buttons)
{
    if (console->core) {
        console->core->setKeys(console->core, buttons);
    }
}

const struct screen *console_screen(const struct console *console)
{
    return &console->shown;
}

struct clash console_clash(const struct console *console)
{
    if (console->cable->clash != SIM_NEVER) {
        return (struct clash){"SC", console->cable->clash};
    }
    if (console->core && console->serial.port.si_clash != SIM_NEVER) {
        return (struct clash){"SI", console->serial.port.si_clash};
    }
    return (struct clash){NULL, SIM_NEVER};
}
