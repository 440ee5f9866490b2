// The room protocol on five Verilated boards, over clean, lossy, jittery and crowded air.
#include <stdio.h>
#include <stdlib.h>

#include "protocol/airframe.h"
#include "tests/bench/figures.h"
#include "tests/game/flood.h"

// The first exchanges come before any round trip is known, and they count.
static struct table *gathered(struct air_config air)
{
    air.seed = 1;
    struct table *table = board_table_create(&air);
    must_hold(table_gather(table));
    return table;
}

static void collect_exchange(void *context, sim_time duration, bool complete)
{
    samples_add(context, complete ? duration : SIM_NEVER);
}

static void measure_exchanges(const char *measure, double loss, sim_time duration, unsigned percent,
                              sim_time target)
{
    struct samples samples = {0};
    struct table *table = gathered((struct air_config){.loss = loss});
    table->game.on_exchange = collect_exchange;
    table->game.context = &samples;
    must_hold(table_play(table, duration));

    print_time(measure, samples_percentile(&samples, percent), SIM_MS, "", target);
    printf("    %zu exchanges, median %.2f ms; %u ran out of transmissions and count as never\n",
           samples.count, (double)samples_percentile(&samples, 50) / SIM_MS, table->game.ran_out);
    free(samples.times);
    table_destroy(table);
}

struct resends {
    unsigned frames, repeats;
    uint16_t sequence;
};

static bool count_resends(void *context, const struct air_transmission *transmission)
{
    struct resends *resends = context;
    struct airframe frame;
    if (airframe_decode(&frame, transmission->data, transmission->length) == AIRFRAME_GOOD &&
        frame.type == AIRFRAME_DATA) {
        resends->repeats += resends->frames > 0 && frame.data.sequence == resends->sequence;
        resends->frames++;
        resends->sequence = frame.data.sequence;
    }
    return true;
}

// This air loses nothing, so every resend is needless.
static void measure_resends(void)
{
    struct resends resends = {0};
    struct table *table = gathered((struct air_config){.jitter = 30 * SIM_MS});
    air_set_tap(table->air, count_resends, &resends);
    must_hold(table_play(table, 20 * SIM_S));
    must_hold(resends.frames ? NULL : "nothing was sent");

    char share[16];
    snprintf(share, sizeof share, "%.1f %%", 100.0 * resends.repeats / resends.frames);
    print_row("Needless resends at 30 ms jitter", share, "", "10 %",
              10 * resends.repeats < resends.frames);
    printf("    %u of the host's %u data frames\n", resends.repeats, resends.frames);
    table_destroy(table);
}

static void measure_saturation(void)
{
    const sim_time duration = 3 * SIM_S;
    struct samples samples = {0};
    struct flood flood;
    struct table *table = gathered((struct air_config){0});
    flood_init(&flood, table);
    flood.from_inside = true;
    table->game.period = 0;
    table->on_command = collect_turnaround;
    table->context = &samples;

    const uint64_t sent_before = air_counters(table->air)->sent;
    must_hold(flood_play(&flood, duration));
    print_time("Link turnaround while the radio is saturated, 99th percentile",
               samples_percentile(&samples, 99), SIM_US, "", 35 * SIM_US);
    printf("    %zu turnarounds, worst %.2f us; %llu frames a second on the air\n", samples.count,
           (double)samples_percentile(&samples, 100) / SIM_US,
           (unsigned long long)((air_counters(table->air)->sent - sent_before) * SIM_S / duration));
    free(samples.times);
    table_destroy(table);
}

int main(void)
{
    print_heading("Radio, in simulated time");
    measure_exchanges("Host's send to four replies readable, clean air, worst", 0, 2 * SIM_S, 100,
                      8 * SIM_MS);
    measure_exchanges("The same at 10% loss, 99th percentile", 0.10, 20 * SIM_S, 99, FRAME_TIME);
    measure_resends();
    measure_saturation();
    puts("  Five players, full packets, the retail setup word. The channel is assumed to run at\n"
         "  6 Mbit/s, with 150 us in the ESP each way. Loss strikes every frame and receiver, and\n"
         "  no MAC retry rescues a frame.");
    return 0;
}
