// What one console knows of the room, and what host and clients do alike.
#pragma once

#include "gba/rfu/rfu.h"
#include "gba/runtime/system.h"

// Player 0 is the host, and slot n is player n + 1. People count them from 1.
enum { PLAYERS = 1 + RFU_SLOTS };

// Where a marker's centre can be, in pixels of the screen.
enum { FIELD_LEFT = 10, FIELD_RIGHT = 230, FIELD_TOP = 26, FIELD_BOTTOM = 118 };

enum presence { ABSENT, PRESENT, SILENT };

struct player {
    enum presence presence;
    uint8_t x, y;
    char name[RFU_USER_NAME + 1]; // safe to print
};

struct game {
    struct player players[PLAYERS];
    unsigned me;
    struct pad pad;
    unsigned frame, next_summary;
    unsigned sent, received, damaged; // packets

    bool wants_to_leave;
};

// Why a game ended, unless it was a negative rfu_error.
enum ending { GOING_ON, ENDED_BY_PLAYER, ENDED_BY_ROOM };

// Copies a name from the air. Anything but letters, digits and a few marks becomes '?'.
void clean_name(char clean[RFU_USER_NAME + 1], const char *raw);

void game_begin(struct game *game, unsigned me, const char *name);

// Takes another player's new state, and tells of a change of presence.
void game_update(struct game *game, unsigned index, const struct player *player);

// Halts until a frame begins or the adapter calls. In a new frame it moves our marker and draws.
void game_sleep(struct game *game);

// Keeps the game going until the adapter's wait ends. Returns 0 or an rfu_error.
int game_await(struct game *game, struct rfu_event *event);

// Each plays in a room that the adapter is in already, and returns an ending or an rfu_error.
int host_play(struct game *game);
int client_play(struct game *game, const struct rfu_link *link);
