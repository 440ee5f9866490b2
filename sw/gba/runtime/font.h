// Printable ASCII in cells of 6 by 8 pixels.
#pragma once

#include <stdint.h>

enum { FONT_WIDTH = 6, FONT_HEIGHT = 8 };

// A character's rows as a tile holds them, in colour 1. Multiply a row to get another colour.
const uint32_t *font_glyph(char character);
