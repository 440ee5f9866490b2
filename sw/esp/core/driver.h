// What the core asks of the radio. No call may wait, or call back into the core.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The fields of RADIO_CONFIGURE.
struct radio_settings {
    uint8_t channel, rate, power;
};

enum driver_result {
    DRIVER_ACCEPTED, // bridge_send_done() will follow
    DRIVER_BUSY,     // out of memory; worth another try
    DRIVER_REFUSED,
};

struct radio_driver {
    // Called only while the radio has no peers.
    bool (*tune)(void *context, const struct radio_settings *settings);

    // A destination must be a peer, even the broadcast address. There are at most PEERS_MAX.
    bool (*add_peer)(void *context, const uint8_t *address, const struct radio_settings *settings);
    void (*remove_peer)(void *context, const uint8_t *address);

    // Copies the data.
    enum driver_result (*send)(void *context, const uint8_t *address, const uint8_t *data,
                               size_t length);
    void *context;
};
