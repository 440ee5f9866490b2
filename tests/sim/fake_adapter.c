#include "tests/sim/fake_adapter.h"

#include <assert.h>

static sim_time next_change(const struct fake_adapter *fake)
{
    return fake->done < fake->planned ? fake->plan[fake->done].time : SIM_NEVER;
}

static sim_time run(struct adapter *adapter, sim_time until)
{
    struct fake_adapter *fake = (struct fake_adapter *)adapter;
    fake->runs++;
    fake->now = sim_earlier(until, next_change(fake));
    if (fake->now == next_change(fake)) {
        adapter->outputs = fake->plan[fake->done++].outputs;
    }
    return fake->now;
}

static void drive(struct adapter *adapter, struct adapter_inputs inputs)
{
    struct fake_adapter *fake = (struct fake_adapter *)adapter;
    if (fake->answers && fake->sc && !inputs.sc && !adapter->outputs.drives_sc) {
        fake_plan(fake, fake->now + FAKE_SI_DELAY,
                  (struct adapter_outputs){.si = fake->answer >> 31});
        fake->answer <<= 1;
    }
    fake->sc = inputs.sc;
}

static sim_time quiet_until(const struct adapter *adapter)
{
    const struct fake_adapter *fake = (const struct fake_adapter *)adapter;
    return fake->cautious ? fake->now : next_change(fake);
}

static void keep_change(void *context, sim_time now, struct wires before, struct wires after)
{
    struct fake_adapter *fake = context;
    assert(fake->seen_count < FAKE_MAX_CHANGES);
    fake->seen[fake->seen_count++] = (struct seen_change){now, before, after};
}

void fake_init(struct fake_adapter *fake)
{
    *fake = (struct fake_adapter){
        .adapter = {.run = run, .drive = drive, .quiet_until = quiet_until},
    };
    cable_init(&fake->cable, &fake->adapter);
    cable_add_probe(&fake->cable, keep_change, fake);
}

void fake_plan(struct fake_adapter *fake, sim_time time, struct adapter_outputs outputs)
{
    assert(fake->planned < FAKE_MAX_CHANGES);
    assert(fake->planned == 0 || time > fake->plan[fake->planned - 1].time);
    fake->plan[fake->planned].time = time;
    fake->plan[fake->planned++].outputs = outputs;
}

sim_time fake_plan_word(struct fake_adapter *fake, sim_time start, sim_time half_period,
                        uint32_t word, unsigned bits)
{
    for (unsigned edge = 0; edge < 2 * bits; edge++) {
        const bool si = word << edge / 2 >> 31;
        fake_plan(fake, start + edge * half_period,
                  (struct adapter_outputs){.si = si, .sc = edge % 2, .drives_sc = true});
    }
    const sim_time release = start + half_period * 2 * bits;
    fake_plan(fake, release, (struct adapter_outputs){0});
    return release - half_period;
}

static bool is_rising(const struct seen_change *change)
{
    return !change->before.sc && change->after.sc;
}

unsigned fake_rising_edges(const struct fake_adapter *fake)
{
    unsigned edges = 0;
    for (size_t i = 0; i < fake->seen_count; i++) {
        edges += is_rising(&fake->seen[i]);
    }
    return edges;
}

uint32_t fake_heard(const struct fake_adapter *fake)
{
    uint32_t word = 0;
    for (size_t i = 0; i < fake->seen_count; i++) {
        if (is_rising(&fake->seen[i])) {
            word = word << 1 | fake->seen[i].before.so;
        }
    }
    return word;
}

void fake_run(struct fake_adapter *fake, sim_time until)
{
    while (fake->cable.now < until) {
        cable_run(&fake->cable, until);
    }
}
