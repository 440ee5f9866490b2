// Steps that many pin tests take.
#pragma once

#include "tests/pins/fixture.h"

#define NO_LIMITS   0 // the setup word: five players, no time-out, endless transmissions
#define ONE_FRAME   1 // the same with the shortest time-out
#define ABSENT_HOST 0x1234

// The write-up's vector: ICE CLIMBER, by NINTENDO.
extern const uint32_t example_beacon[BEACON_WORDS];

void settle(struct player *player);
void leave_range(struct player *player);
void return_to_range(struct player *player);

// Brings p[0] from any state into `state`. p[1] is its client in states 1 and 2, and its host in 5.
void enter_state(struct player *p, unsigned state, uint32_t setup);

// Command 24 with four bytes. The host's call also lets them arrive.
void host_sends(struct player *host, uint32_t word);
void client_sends(struct player *client, unsigned slot, uint32_t word);

// Command 27, and its event within a few frames.
const struct message *next_event(struct player *player);

// Command 27. The player then listens for `timeout` while others act; play_event() has the event.
void begin_waiting(struct player *player, sim_time timeout);

// Whether the adapter stays silent for so long. It is still waiting afterwards.
bool no_event_for(struct player *player, sim_time duration);

// A word that stops after so many edges. SC stays as it then is.
void cut_word(struct player *player, uint32_t word, unsigned edges);

const struct word_record *last_word(const struct player *player);
