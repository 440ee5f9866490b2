// Text is on background 0 and the field on background 1. Markers and their trails are sprites.
#include "gba/demo/view.h"

#include <string.h>

#include "gba/runtime/font.h"
#include "gba/runtime/registers.h"
#include "gba/runtime/text.h"

enum { FIELD_MAP_BLOCK = TEXT_MAP_BLOCK - 1, FIELD_FIRST_ROW = 2, FIELD_LAST_ROW = 15 };
enum { GRID_TILE = TEXT_TILES, BAR_TILE, FLIP_X = 0x400, FLIP_Y = 0x800 };
enum { GRID_COLOUR = 13, BAR_COLOUR };

enum { SPRITES = 128, HIDDEN = 0x200, SIZE_16 = 0x4000 };
enum { BODY = 1, DIGIT, RIM, FADED };      // colours in each player's sprite palette
enum { TRAIL_DOTS = 24, DOT_SPACING = 5 }; // frames of movement
enum { DOT_TILE = 4 * PLAYERS };           // after the markers

enum { STATUS_ROW = 13, COUNTS_EVERY = 20 };

// What the screen shows now, so that only changes are drawn.
static struct shown {
    struct player player;
    unsigned steps;
} shown[PLAYERS];

static enum ink ink_of(unsigned player)
{
    return INK_RED + player;
}

// Half a row up centres the text in the bars. The row that comes into view gets a blank tile.
static void raise_text(void)
{
    BGVOFS(0) = FONT_HEIGHT / 2;
    for (unsigned column = 0; column < 32; column++) {
        BG_MAP(TEXT_MAP_BLOCK)[TEXT_ROWS * 32 + column] = 0;
    }
}

static void paint_field(void)
{
    BG_PALETTE[GRID_COLOUR] = RGB(4, 6, 10);
    BG_PALETTE[BAR_COLOUR] = RGB(5, 7, 13);
    for (unsigned y = 0; y < 8; y++) {
        BG_TILES[GRID_TILE * 8 + y] = (y == 0 ? 0x00000111u : y < 3) * GRID_COLOUR;
        BG_TILES[BAR_TILE * 8 + y] = 0x11111111u * BAR_COLOUR;
    }
    for (unsigned row = 0; row < TEXT_ROWS; row++) {
        bool field = row >= FIELD_FIRST_ROW && row <= FIELD_LAST_ROW;
        for (unsigned column = 0; column < 32; column++) {
            unsigned grid = GRID_TILE | (column % 2 ? FLIP_X : 0) | (row % 2 ? FLIP_Y : 0);
            BG_MAP(FIELD_MAP_BLOCK)[row * 32 + column] = (uint16_t)(field ? grid : BAR_TILE);
        }
    }
    BGCNT(1) = FIELD_MAP_BLOCK << 8 | 1;
}

// A disc of 16 pixels with the player's number on it.
static void paint_marker(unsigned player)
{
    static const uint32_t disc[2][8] = {
        {0x33300000, 0x11133000, 0x11111300, 0x11111130, 0x11111130, 0x11111113, 0x11111113,
         0x11111113},
        {0x00000333, 0x00033111, 0x00311111, 0x03111111, 0x03111111, 0x31111111, 0x31111111,
         0x31111111},
    };
    const uint32_t *digit = font_glyph((char)('1' + player));
    for (unsigned y = 0; y < 16; y++) {
        uint32_t stroke = y >= 4 && y < 4 + FONT_HEIGHT ? digit[y - 4] | digit[y - 4] << 4 : 0;
        unsigned from_edge = y < 8 ? y : 15 - y;
        volatile uint32_t *row = &OBJ_TILES[(4 * player + y / 8 * 2) * 8 + y % 8];
        row[0] = disc[0][from_edge] + (stroke << 20) * (DIGIT - BODY);
        row[8] = disc[1][from_edge] + (stroke >> 12) * (DIGIT - BODY);
    }
}

static void paint_sprites(void)
{
    static const uint32_t dot[8] = {0, 0, 0x00011000, 0x00111100, 0x00111100, 0x00011000, 0, 0};
    for (unsigned y = 0; y < 8; y++) {
        OBJ_TILES[DOT_TILE * 8 + y] = dot[y] * FADED;
    }
    for (unsigned player = 0; player < PLAYERS; player++) {
        volatile uint16_t *palette = &OBJ_PALETTE[16 * player];
        palette[BODY] = BG_PALETTE[ink_of(player)];
        palette[DIGIT] = BG_PALETTE[0];
        palette[FADED] = (uint16_t)((palette[BODY] >> 1 & RGB(15, 15, 15)) + RGB(2, 2, 3));
        paint_marker(player);
    }
}

static void place(unsigned sprite, unsigned x, unsigned y, unsigned size, unsigned tile,
                  unsigned player)
{
    OAM[4 * sprite] = y & 0xFF;
    OAM[4 * sprite + 1] = (uint16_t)((x & 0x1FF) | size);
    OAM[4 * sprite + 2] = (uint16_t)(tile | player << 12);
}

static void place_marker(unsigned player, unsigned x, unsigned y, bool mine)
{
    OBJ_PALETTE[16 * player + RIM] = mine ? RGB(31, 31, 31) : OBJ_PALETTE[16 * player + FADED];
    place(player, x - 8, y - 8, SIZE_16, 4 * player, player);
}

static void hide(unsigned first_sprite, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        OAM[4 * (first_sprite + i)] = HIDDEN;
    }
}

static void clear(void)
{
    hide(0, SPRITES);
    memset(shown, 0, sizeof shown);
    text_clear();
    text_at(1, 1, INK_WHITE, "OpenRFU");
}

void view_start(void)
{
    text_start();
    raise_text();
    paint_field();
    paint_sprites();
    hide(0, SPRITES);
    DISPCNT = DISPCNT_BG0 | DISPCNT_BG1 | DISPCNT_OBJ | DISPCNT_OBJ_1D;
}

void view_title(const char *name)
{
    clear();
    for (unsigned player = 0; player < PLAYERS; player++) {
        place_marker(player, 64 + 28 * player, 48, false);
    }
    text_at(TEXT_COLUMNS - 1 - strlen(name), 1, INK_GREY, "%s", name);
    text_at(4, 10, INK_WHITE, "Five players, one room, no cable");
    text_at(6, 17, INK_WHITE, "A: host a room   B: join one");
    text_at(4, 19, INK_GREY, "The pad moves, and START leaves.");
}

void view_status(const char *text)
{
    text_centre(STATUS_ROW, INK_YELLOW, text);
}

void view_field(void)
{
    clear();
}

static void draw_name(const struct game *game, unsigned index)
{
    const struct player *player = &game->players[index];
    text_at(1 + 13 * (index % 3), 17 + index / 3 * 2,
            player->presence == PRESENT ? ink_of(index) : INK_GREY, "%u %-8s", index + 1,
            player->presence == ABSENT ? "-" : player->name);
    if (index == game->me) {
        text_at(23, 1, ink_of(index), index ? "You are player %u" : "You are the host", index + 1);
    }
}

static void draw_player(const struct game *game, unsigned index)
{
    const struct player *player = &game->players[index];
    struct shown *before = &shown[index];
    unsigned trail = PLAYERS + index * TRAIL_DOTS;

    if (player->presence != before->player.presence ||
        strcmp(player->name, before->player.name) != 0) {
        draw_name(game, index);
        hide(index, 1);
        hide(trail, TRAIL_DOTS);
    }
    if (player->presence != ABSENT) {
        place_marker(index, player->x, player->y, index == game->me);
        bool moved = player->x != before->player.x || player->y != before->player.y;
        if (moved && before->steps++ % DOT_SPACING == 0) {
            unsigned dot = before->steps / DOT_SPACING % TRAIL_DOTS;
            place(trail + dot, player->x - 4u, player->y - 4u, 0, DOT_TILE, index);
        }
    }
    before->player = *player;
}

void view_game(const struct game *game)
{
    for (unsigned i = 0; i < PLAYERS; i++) {
        draw_player(game, i);
    }
    if (game->frame % COUNTS_EVERY == 0) {
        text_at(27, 19, INK_GREY, "packets %-5u", game->received % 100000);
    }
}
