#include "sim/cable.h"

#include <assert.h>
#include <string.h>

static void settle(struct cable *cable)
{
    const struct console_outputs console = cable->console;
    const struct adapter_outputs adapter = cable->adapter->outputs;
    const bool plugged = cable->plugged;
    const bool console_sc = !console.drives_sc || console.sc;
    const bool adapter_sc = !adapter.drives_sc || adapter.sc;

    const struct wires before = cable->wires;
    cable->wires = (struct wires){
        .so = console.so,
        .si = adapter.si || !plugged,
        .sd = console.sd,
        .sc = console_sc && (adapter_sc || !plugged),
        .console_drives_sc = console.drives_sc,
        .adapter_drives_sc = adapter.drives_sc && plugged,
    };
    cable->adapter->drive(cable->adapter, (struct adapter_inputs){
                                              .so = console.so || !plugged,
                                              .sd = console.sd && plugged,
                                              .sc = adapter_sc && (console_sc || !plugged),
                                          });

    if (cable->wires.console_drives_sc && cable->wires.adapter_drives_sc) {
        cable->clash = sim_earlier(cable->clash, cable->now);
    }
    if (memcmp(&before, &cable->wires, sizeof before) != 0) {
        for (unsigned i = 0; i < cable->probe_count; i++) {
            cable->probes[i].call(cable->probes[i].context, cable->now, before, cable->wires);
        }
    }
}

void cable_init(struct cable *cable, struct adapter *adapter)
{
    *cable = (struct cable){
        .adapter = adapter,
        .clash = SIM_NEVER,
        .plugged = true,
        .console = {.so = true},
    };
    settle(cable);
}

void cable_add_probe(struct cable *cable, cable_probe *call, void *context)
{
    assert(cable->probe_count < CABLE_MAX_PROBES);
    cable->probes[cable->probe_count].call = call;
    cable->probes[cable->probe_count].context = context;
    cable->probe_count++;
}

sim_time cable_run(struct cable *cable, sim_time until)
{
    if (until > cable->now) {
        const struct adapter_outputs before = cable->adapter->outputs;
        cable->now = cable->adapter->run(cable->adapter, until);
        if (memcmp(&before, &cable->adapter->outputs, sizeof before) != 0) {
            settle(cable);
        }
    }
    return cable->now;
}

void cable_drive(struct cable *cable, struct console_outputs console)
{
    cable->console = console;
    settle(cable);
}

void cable_set_plugged(struct cable *cable, bool plugged)
{
    cable->plugged = plugged;
    settle(cable);
}
