// The adapter's command set. Both functions belong to the link interrupt.
#pragma once

#include "firmware/room/room.h"
#include "firmware/wait.h"

// True for a command that touches only the mailbox, and so may cut into the main loop anywhere.
bool command_is_urgent(uint32_t header);

// Takes one whole command from the link port, answers it and carries it out.
void command_serve(struct room *room, struct wait *wait);
