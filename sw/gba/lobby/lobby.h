// Brings consoles that run the same program into one room, a frame at a time.
//
// Left to decide, a console searches for a random time and then hosts. Several may open rooms at
// once, so a searcher looks a little longer after its first find and takes the best room, which is
// the same for all. A host whom nobody joins searches again.
#pragma once

#include "gba/rfu/rfu.h"

enum lobby_wish { LOBBY_WISH_HOST, LOBBY_WISH_JOIN, LOBBY_WISH_EITHER };

enum lobby_state {
    LOBBY_SEARCHING,
    LOBBY_JOINING,
    LOBBY_INVITING, // the room is open and empty, and may be given up
    LOBBY_HOST,     // the two ends
    LOBBY_CLIENT,
};

struct lobby {
    struct rfu_beacon beacon; // ours; rooms of other game ids are passed over
    uint32_t luck;

    enum lobby_wish wish;
    enum lobby_state state;
    unsigned frames_left; // in this state
    bool found;           // this search has seen a room with a free slot
    bool second_look;     // the search before it ended with a full list

    struct rfu_room room; // from LOBBY_JOINING on
    struct rfu_link link; // in LOBBY_CLIENT
};

// These return 0 or an rfu_error.

// Starts the adapter with the retail setup word, and seeds `luck` from it. Consoles that were
// switched on together differ in nothing else.
int lobby_start_adapter(struct lobby *lobby);

// Leaves any room and begins. Then step once a frame, until the state is one of the two ends.
int lobby_enter(struct lobby *lobby, enum lobby_wish wish);
int lobby_step(struct lobby *lobby);
