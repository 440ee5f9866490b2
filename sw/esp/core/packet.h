// Air frames, and the bounded queue that they wait in.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "protocol/radio_link.h"

// Microseconds since any fixed moment.
typedef uint64_t bridge_time;

#define BRIDGE_MS    UINT64_C(1000)
#define BRIDGE_NEVER UINT64_MAX

#define PACKET_QUEUE_SLOTS 16

struct packet {
    bridge_time queued;
    uint8_t address[RADIO_ADDRESS_BYTES]; // of the far radio
    int8_t rssi;
    uint8_t length;
    uint8_t data[RADIO_MAX_AIR_FRAME];
};

// Position 0 is the front. Packets stay in their slots, and only `order` moves.
struct packet_queue {
    size_t count;
    uint8_t order[PACKET_QUEUE_SLOTS]; // the slots in use, and then the free ones
    struct packet slots[PACKET_QUEUE_SLOTS];
};

static inline bool same_address(const uint8_t *a, const uint8_t *b)
{
    return memcmp(a, b, RADIO_ADDRESS_BYTES) == 0;
}

static inline const struct packet *packet_queue_at(const struct packet_queue *queue,
                                                   size_t position)
{
    return &queue->slots[queue->order[position]];
}

static inline bool packet_queue_full(const struct packet_queue *queue)
{
    return queue->count == PACKET_QUEUE_SLOTS;
}

void packet_queue_init(struct packet_queue *queue);
void packet_queue_push(struct packet_queue *queue, const struct packet *packet); // when not full
void packet_queue_remove(struct packet_queue *queue, size_t position);
void packet_queue_move_to_back(struct packet_queue *queue, size_t position);

// How many of the waiting packets have this address.
size_t packet_queue_count(const struct packet_queue *queue, const uint8_t *address);
