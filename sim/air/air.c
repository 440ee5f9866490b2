// The channel: who sends when, and what becomes of each frame.
#include "sim/air/air.h"

#include <stdlib.h>
#include <string.h>

#include "sim/air/station.h"
#include "sim/random.h"

struct air {
    struct air_config config;
    struct air_shared shared;
    uint64_t random;
    sim_time now;
    sim_time free_at; // when the last frame or stall ends
    sim_time next_stall;
    air_tap *tap;
    void *tap_context;
    size_t station_count;
    struct air_station *stations[AIR_MAX_STATIONS];
};

static bool chance(struct air *air, double probability)
{
    return probability > 0 && (double)(random_next(&air->random) >> 11) * 0x1p-53 < probability;
}

static sim_time up_to(struct air *air, sim_time limit)
{
    return limit ? random_below(&air->random, limit) + 1 : 0;
}

// Free air always comes between two stalls, so that they cannot join into a longer one.
static void plan_stall(struct air *air, sim_time after)
{
    const sim_time interval = air->config.stall_interval;
    const bool stalls = interval > 0 && air->config.stall > 0;
    air->next_stall = stalls ? after + interval / 2 + up_to(air, interval) : SIM_NEVER;
}

struct air *air_create(const struct air_config *config)
{
    struct air *air = calloc(1, sizeof *air);
    if (air) {
        air->random = config->seed;
        air_configure(air, config);
    }
    return air;
}

void air_destroy(struct air *air)
{
    for (size_t i = 0; air && i < air->station_count; i++) {
        free(air->stations[i]);
    }
    free(air);
}

void air_configure(struct air *air, const struct air_config *config)
{
    air->config = *config;
    plan_stall(air, air->now);
}

void air_stall(struct air *air, sim_time until)
{
    air->free_at = sim_later(air->free_at, until);
}

const struct air_counters *air_counters(const struct air *air)
{
    return &air->shared.counters;
}

void air_set_tap(struct air *air, air_tap *tap, void *context)
{
    air->tap = tap;
    air->tap_context = context;
}

struct air_station *air_join(struct air *air)
{
    struct air_station *station =
        air->station_count < AIR_MAX_STATIONS ? calloc(1, sizeof *station) : NULL;
    if (!station) {
        return NULL;
    }
    air->stations[air->station_count++] = station;

    const uint8_t local_address[] = {0x02, 'R', 'F', 'U', 0, (uint8_t)air->station_count};
    memcpy(station->address, local_address, AIR_ADDRESS_BYTES);
    station->shared = &air->shared;
    station->random = random_next(&air->random);
    air_set_in_range(station, true);
    air_set_signal(station, AIR_DEFAULT_SIGNAL);
    air_tune(station, 1, AIR_RATE_6M);
    return station;
}

static bool misses(struct air *air, struct air_station *receiver, sim_time time)
{
    if (time < receiver->deaf_until) {
        return true;
    }
    if (chance(air, air->config.burst)) {
        receiver->deaf_until = time + up_to(air, air->config.burst_length);
        return true;
    }
    return chance(air, air->config.loss);
}

static sim_time draw_delay(struct air *air)
{
    const sim_time delay = air->config.latency + up_to(air, air->config.jitter);
    return chance(air, air->config.reorder) ? delay + up_to(air, AIR_REORDER_DELAY) : delay;
}

static bool is_broadcast(const uint8_t *address)
{
    return memcmp(address, "\xFF\xFF\xFF\xFF\xFF\xFF", AIR_ADDRESS_BYTES) == 0;
}

static bool reaches(const struct air_station *sender, const struct air_station *receiver,
                    const uint8_t *destination)
{
    return receiver != sender && sender->in_range && receiver->in_range &&
           receiver->channel == sender->channel &&
           (is_broadcast(destination) ||
            memcmp(destination, receiver->address, AIR_ADDRESS_BYTES) == 0);
}

// True when somebody heard the frame.
static bool propagate(struct air *air, const struct air_station *sender,
                      const struct air_transmission *frame, sim_time arrives)
{
    struct air_arrival arrival = {.rssi = sender->signal, .length = frame->length};
    memcpy(arrival.source, sender->address, AIR_ADDRESS_BYTES);
    memcpy(arrival.data, frame->data, frame->length);

    bool heard = false;
    for (size_t i = 0; i < air->station_count; i++) {
        struct air_station *receiver = air->stations[i];
        if (!reaches(sender, receiver, frame->destination)) {
            continue;
        }
        if (misses(air, receiver, frame->start)) {
            air->shared.counters.lost++;
            continue;
        }
        heard = true;
        station_deliver(receiver, arrives + draw_delay(air), &arrival);
        if (chance(air, air->config.duplicate)) {
            station_deliver(receiver, arrives + draw_delay(air), &arrival);
        }
    }
    return heard;
}

static void transmit(struct air *air, struct air_station *sender, sim_time start)
{
    const struct air_outgoing *outgoing = station_next_send(sender);
    const struct air_transmission frame = {
        .start = start,
        .end = start + airtime_frame(sender->rate, outgoing->length),
        .source = sender->address,
        .destination = outgoing->destination,
        .data = outgoing->data,
        .length = outgoing->length,
    };
    const bool broadcast = is_broadcast(frame.destination);
    air->free_at = frame.end + (broadcast ? 0 : airtime_acknowledgement(sender->rate));
    air->shared.counters.sent++;
    air->shared.counters.busy += air->free_at - start;

    // The stations have run up to a step past `start` already, and nothing may happen in their
    // past.
    const sim_time soonest = start + AIR_STEP;
    const bool passed = !air->tap || air->tap(air->tap_context, &frame);
    const bool heard = passed && propagate(air, sender, &frame, sim_later(frame.end, soonest));
    station_finish_send(sender,
                        (struct air_outcome){sim_later(air->free_at, soonest), broadcast || heard});
}

// When the station begins to count down its back-off. It must have a frame.
static sim_time countdown_start(const struct air *air, struct air_station *station)
{
    return sim_later(station_next_send(station)->queued, air->free_at) +
           airtime_access(station->rate).difs;
}

// The station whose back-off ends first. A tie goes to the first to join: frames never collide.
static struct air_station *contend(const struct air *air, sim_time *start)
{
    struct air_station *winner = NULL;
    *start = SIM_NEVER;
    for (size_t i = 0; i < air->station_count; i++) {
        struct air_station *station = air->stations[i];
        const struct air_outgoing *frame = station_next_send(station);
        if (!frame) {
            continue;
        }
        const sim_time ready =
            countdown_start(air, station) + frame->backoff * airtime_access(station->rate).slot;
        if (ready < *start) {
            *start = ready;
            winner = station;
        }
    }
    return winner;
}

// The channel turns busy. Those who wait keep the slots that they have counted, so all get a turn.
static void freeze_backoffs(struct air *air, sim_time time)
{
    for (size_t i = 0; i < air->station_count; i++) {
        struct air_station *station = air->stations[i];
        struct air_outgoing *frame = station_next_send(station);
        if (frame && countdown_start(air, station) < time) {
            const sim_time counted = time - countdown_start(air, station);
            frame->backoff -= (unsigned)(counted / airtime_access(station->rate).slot);
        }
    }
}

void air_step(struct air *air, sim_time now)
{
    air->now = now;
    while (air->shared.waiting > 0) {
        sim_time start;
        struct air_station *sender = contend(air, &start);
        if (!sender || start > now) {
            return;
        }
        if (air->next_stall <= start) {
            const sim_time end = air->next_stall + air->config.stall;
            air_stall(air, end);
            plan_stall(air, end);
        } else {
            freeze_backoffs(air, start);
            transmit(air, sender, start);
        }
    }
}
