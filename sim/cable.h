// The link cable: four wires between a console and an adapter, with the pull-up on SC.
// A console, real or scripted, reaches its adapter through this alone.
#pragma once

#include <stdbool.h>

#include "sim/adapter.h"

#define CABLE_MAX_PROBES 4

struct console_outputs {
    bool so, sd, sc, drives_sc;
};

// The wires as the console's end sees them.
struct wires {
    bool so, si, sd, sc;
    bool console_drives_sc, adapter_drives_sc;
};

// Called after every change of the wires.
typedef void cable_probe(void *context, sim_time now, struct wires before, struct wires after);

// Anyone may read the fields; only the functions below write them.
struct cable {
    struct adapter *adapter;
    sim_time now;
    struct wires wires;
    sim_time clash; // the first time that both ends drove SC, or SIM_NEVER
    bool plugged;
    struct console_outputs console;
    struct {
        cable_probe *call;
        void *context;
    } probes[CABLE_MAX_PROBES];
    unsigned probe_count;
};

// Plugs a console that drives only SO high and SD low into an adapter whose time is still 0.
void cable_init(struct cable *cable, struct adapter *adapter);
void cable_add_probe(struct cable *cable, cable_probe *call, void *context);

// Moves time on to `until`, or only to the adapter's next pin change. Returns the new time.
sim_time cable_run(struct cable *cable, sim_time until);

// Sets the console's pins from the present time on.
void cable_drive(struct cable *cable, struct console_outputs console);

// With the cable out, each end sees only its own resistors: SD low, the others high.
void cable_set_plugged(struct cable *cable, bool plugged);
