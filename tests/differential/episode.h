// The random consoles. An episode begins with a room of 1 to 5, and ends when all reset.
#pragma once

#include "tests/differential/dice.h"

#define STRETCHES     4 // commands in an episode that take the next of all lengths
#define DEALT_PACKETS 2 // the same for a host's packets, in the four of five episodes with clients

void play_episode(struct stage *stage, struct dice *dice, unsigned number);
