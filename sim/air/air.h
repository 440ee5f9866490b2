// One radio channel, shared by every adapter of a simulation.
//
// Adapters run one after the other, so they meet in steps: run every adapter up to the same
// multiple of AIR_STEP, then call air_step() with that time. No frame arrives sooner than AIR_STEP
// after it was sent, so the order in which the adapters ran cannot matter.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/clock.h"

#define AIR_STEP          (100 * SIM_US)
#define AIR_MAX_STATIONS  16
#define AIR_MAX_FRAME     250
#define AIR_ADDRESS_BYTES 6 // all 0xFF means everyone

// All zero is clean air.
struct air_config {
    uint64_t seed;
    double loss;      // chance that a receiver misses a frame, 0 to 1
    sim_time latency; // added to every frame
    sim_time jitter;  // up to this much more, drawn for each frame and receiver
};

struct air;
struct air_station;

struct air_arrival {
    uint8_t source[AIR_ADDRESS_BYTES];
    int8_t rssi; // dBm
    size_t length;
    uint8_t data[AIR_MAX_FRAME];
};

struct air *air_create(const struct air_config *config);
void air_destroy(struct air *air); // and its stations
void air_step(struct air *air, sim_time now);

// Adds a station with an address of its own. NULL when there are AIR_MAX_STATIONS already.
struct air_station *air_join(struct air *air);
const uint8_t *air_address(const struct air_station *station);

// A station out of range hears nobody, and nobody hears it.
void air_set_in_range(struct air_station *station, bool in_range);

// Queues a frame at the sender's present time. False when the station's queue is full.
bool air_send(struct air_station *station, sim_time now, const uint8_t *destination,
              const uint8_t *data, size_t length);

// When the next frame reaches the station, as far as the last air_step() knows, or SIM_NEVER.
sim_time air_next_arrival(const struct air_station *station);

// Takes the next frame that has arrived by `now`. False when there is none.
bool air_receive(struct air_station *station, sim_time now, struct air_arrival *arrival);
