// The demo's two packets. Both have the largest size that the adapter allows, to show that it
// carries them whole, and each holds a complete state, so that a lost one does no harm.
#pragma once

#include "gba/demo/game.h"

// Another packet layout would need another game id.
enum { DEMO_GAME_ID = 0x0D01 };

// From the host: every player.
void pack_room(uint8_t bytes[RFU_HOST_BYTES], unsigned number, const struct player all[PLAYERS]);

// From a client: itself. ABSENT says goodbye.
void pack_player(uint8_t bytes[RFU_CLIENT_BYTES], unsigned number, const struct player *player);

// False if the packet is damaged.
bool unpack_room(const struct rfu_packet *packet, struct player all[PLAYERS]);
bool unpack_player(const struct rfu_packet *packet, struct player *player);
