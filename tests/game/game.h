// Five consoles that play as retail games do: with their setup word, a full packet from everybody
// in every frame, a wait after every send, and recovery after a lost link. Player 0 hosts.
//
// The game only decides each console's next move. A table (table.h) carries the moves out.
#pragma once

#include "tests/game/ledger.h"

#define GAME_PLAYERS 5
#define RETAIL_SETUP 0x003C0420

struct move {
    enum { MOVE_COMMAND, MOVE_AWAIT_EVENT, MOVE_PAUSE } kind;
    unsigned code, count;
    uint32_t words[1 + (HOST_BYTES + 3) / 4];
    sim_time pause;
};

struct game;

struct gamer {
    struct game *game;
    struct move (*next)(struct gamer *self, const struct message *last);
    sim_time now;
    uint16_t id, host_id;
    unsigned slot;

    bool playing;
    unsigned links_lost, recoveries;
};

struct game {
    // These two may be changed: `setup` before the game starts, `period` at any time.
    uint32_t setup;
    sim_time period; // between the host's sends; 0 for no pause at all

    struct gamer gamers[GAME_PLAYERS];
    struct ledger ledger;
    const char *failure; // the first broken rule, which ends the game

    // As the host saw it.
    sim_time sent_at, next_send;
    unsigned exchanges, ran_out;
    unsigned ever_inactive, ever_without_signal, without_signal; // slot masks

    // Told of each exchange: from the start of the Send to the end of its event.
    void (*on_exchange)(void *context, sim_time duration, bool complete);
    void *context;
};

void game_init(struct game *game);

// The next move of a console that is logged in. `last` is the reply or event of its last move,
// or NULL after a pause and at the start.
struct move game_next(struct game *game, unsigned player, const struct message *last, sim_time now);

bool game_everybody_plays(const struct game *game);
