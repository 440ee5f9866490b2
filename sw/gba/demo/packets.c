// A packet is its players, then filler that changes with its number, then a hash of all that.
#include "gba/demo/packets.h"

#include <string.h>

enum { PRESENCE, X, Y, NAME, PLAYER_BYTES = NAME + RFU_USER_NAME };
enum { HASH_BYTES = 2 };

static uint16_t hash(const uint8_t *bytes, size_t size)
{
    uint32_t state = 2166136261u; // FNV-1a
    for (size_t i = 0; i < size; i++) {
        state = (state ^ bytes[i]) * 16777619u;
    }
    return (uint16_t)(state ^ state >> 16);
}

static void pack(uint8_t *bytes, size_t size, unsigned number, const struct player *players,
                 size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t *entry = bytes + i * PLAYER_BYTES;
        entry[PRESENCE] = (uint8_t)players[i].presence;
        entry[X] = players[i].x;
        entry[Y] = players[i].y;
        memcpy(entry + NAME, players[i].name, RFU_USER_NAME);
    }
    size_t body = size - HASH_BYTES;
    for (size_t i = count * PLAYER_BYTES; i < body; i++) {
        bytes[i] = (uint8_t)(number * i);
    }
    uint16_t sum = hash(bytes, body);
    memcpy(bytes + body, &sum, HASH_BYTES);
}

static bool unpack(const struct rfu_packet *packet, size_t size, struct player *players,
                   size_t count)
{
    if (packet->size != size) {
        return false;
    }
    size_t body = size - HASH_BYTES;
    uint16_t sum = hash(packet->data, body);
    if (memcmp(packet->data + body, &sum, HASH_BYTES) != 0) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const uint8_t *entry = packet->data + i * PLAYER_BYTES;
        if (entry[PRESENCE] > SILENT) {
            return false;
        }
        players[i].presence = entry[PRESENCE];
        players[i].x = entry[X];
        players[i].y = entry[Y];
        clean_name(players[i].name, (const char *)entry + NAME);
    }
    return true;
}

void pack_room(uint8_t bytes[RFU_HOST_BYTES], unsigned number, const struct player all[PLAYERS])
{
    pack(bytes, RFU_HOST_BYTES, number, all, PLAYERS);
}

void pack_player(uint8_t bytes[RFU_CLIENT_BYTES], unsigned number, const struct player *player)
{
    pack(bytes, RFU_CLIENT_BYTES, number, player, 1);
}

bool unpack_room(const struct rfu_packet *packet, struct player all[PLAYERS])
{
    return unpack(packet, RFU_HOST_BYTES, all, PLAYERS);
}

bool unpack_player(const struct rfu_packet *packet, struct player *player)
{
    return unpack(packet, RFU_CLIENT_BYTES, player, 1);
}
