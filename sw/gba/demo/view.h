// The demo's screen.
#pragma once

#include "gba/demo/game.h"

void view_start(void);

// The title screen, and the line on it that says what is going on.
void view_title(const char *name);
void view_status(const char *text);

// An empty field, and a frame of the game on it.
void view_field(void);
void view_game(const struct game *game);
