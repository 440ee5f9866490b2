#include "tests/support/wire_watch.h"

#include <stddef.h>

#include "tests/support/pins.h"

#define MIN_LEAD    400
#define MAX_RELEASE SIM_US
#define RESET_TAKES (20 * SIM_US)

static const char *check_edge(struct wire_watch *watch, sim_time elapsed)
{
    if (watch->edges++ == 0) {
        return elapsed < MIN_LEAD ? "the adapter's first edge came too soon after it took SC"
                                  : NULL;
    }
    if (watch->edges > WORD_EDGES) {
        return "the adapter clocked more than a word without releasing SC";
    }
    if (elapsed < HALF_BIT_FAST || elapsed > HALF_BIT_SLOW) {
        return "the adapter's clock is not between 262 kHz and 2.1 MHz";
    }
    return NULL;
}

static const char *check_clock(struct wire_watch *watch, sim_time now, struct wires before,
                               struct wires after)
{
    const sim_time elapsed = now - watch->last_clock_change;
    if (!before.adapter_drives_sc) {
        watch->last_clock_change = now;
        watch->edges = 0;
        watch->disturbed = after.sd;
        return after.sc ? NULL : "the adapter took SC low";
    }
    watch->disturbed |= after.sd;
    if (watch->disturbed) {
        return NULL;
    }
    if (before.si != after.si && after.sc && watch->edges > 0 && watch->edges < WORD_EDGES) {
        return "SI changed while the adapter held SC high in mid-word";
    }
    if (!after.adapter_drives_sc) {
        if (watch->edges != WORD_EDGES) {
            return "the adapter released SC in mid-word";
        }
        return elapsed > MAX_RELEASE ? "the adapter released SC late" : NULL;
    }
    if (before.sc == after.sc) {
        return NULL;
    }
    watch->last_clock_change = now;
    return check_edge(watch, elapsed);
}

static const char *check(struct wire_watch *watch, sim_time now, struct wires before,
                         struct wires after)
{
    if (after.sd && !before.sd) {
        watch->sd_rose = now;
    }
    if (before.sd && now - watch->sd_rose > RESET_TAKES &&
        (before.si || after.si || before.adapter_drives_sc || after.adapter_drives_sc)) {
        return "SI was high or SC was driven during a reset";
    }
    if (after.console_drives_sc && after.adapter_drives_sc) {
        return "both ends drove SC";
    }
    if (before.adapter_drives_sc || after.adapter_drives_sc) {
        return check_clock(watch, now, before, after);
    }
    return NULL;
}

static void probe(void *context, sim_time now, struct wires before, struct wires after)
{
    struct wire_watch *watch = context;
    const char *breach = check(watch, now, before, after);
    if (breach && !watch->breach) {
        watch->breach = breach;
        watch->breach_time = now;
    }
}

void wire_watch_attach(struct wire_watch *watch, struct cable *cable)
{
    *watch = (struct wire_watch){0};
    cable_add_probe(cable, probe, watch);
}
