#include "gba/demo/game.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "gba/demo/view.h"
#include "gba/runtime/registers.h"

// In frames. Summaries come ever more rarely, down to one a minute.
enum { FIRST_SUMMARY = 100, LONGEST_SUMMARY_GAP = 3600 };

// The setup word ends every wait after 32 frames, so an adapter that takes this long is gone.
enum { LONGEST_WAIT = 90 };

void clean_name(char clean[RFU_USER_NAME + 1], const char *raw)
{
    memset(clean, 0, RFU_USER_NAME + 1);
    for (size_t i = 0; i < RFU_USER_NAME && raw[i]; i++) {
        clean[i] = isalnum((unsigned char)raw[i]) || strchr(" -_.", raw[i]) ? raw[i] : '?';
    }
}

void game_begin(struct game *game, unsigned me, const char *name)
{
    static const uint8_t starts[PLAYERS][2] = {
        {120, 72}, {40, 40}, {200, 40}, {40, 104}, {200, 104}};

    *game = (struct game){.me = me, .pad.held = KEY_ALL, .next_summary = FIRST_SUMMARY};
    game->players[me] = (struct player){PRESENT, starts[me][0], starts[me][1], ""};
    clean_name(game->players[me].name, name);
    view_field();
}

void game_update(struct game *game, unsigned index, const struct player *player)
{
    struct player *known = &game->players[index];
    if (player->presence == ABSENT && known->presence != ABSENT) {
        say("%s (player %u) has left.", known->name, index + 1);
    } else if (player->presence == SILENT && known->presence == PRESENT) {
        say("%s (player %u) has gone silent.", known->name, index + 1);
    } else if (player->presence == PRESENT && known->presence == SILENT) {
        say("%s (player %u) is back.", known->name, index + 1);
    } else if (player->presence == PRESENT && known->presence == ABSENT && game->me == 0) {
        say("%s came in as player %u.", player->name, index + 1);
    }
    *known = *player;
}

static uint8_t slide(int at, bool less, bool more, int least, int most)
{
    return (uint8_t)(at - (less && at > least) + (more && at < most));
}

static void move(struct player *player, unsigned keys)
{
    player->x = slide(player->x, keys & KEY_LEFT, keys & KEY_RIGHT, FIELD_LEFT, FIELD_RIGHT);
    player->y = slide(player->y, keys & KEY_UP, keys & KEY_DOWN, FIELD_TOP, FIELD_BOTTOM);
}

static void summarise(const struct game *game)
{
    char markers[PLAYERS * sizeof " 1:(255,255)"] = "";
    for (unsigned i = 0; i < PLAYERS; i++) {
        const struct player *player = &game->players[i];
        size_t used = strlen(markers);
        if (player->presence != ABSENT) {
            snprintf(markers + used, sizeof markers - used, " %u:(%u,%u)", i + 1, player->x,
                     player->y);
        }
    }
    say("Packets: %u sent, %u received, %u damaged. Markers:%s", game->sent, game->received,
        game->damaged, markers);
}

void game_sleep(struct game *game)
{
    if (!(system_sleep(IRQ_VBLANK | IRQ_SERIAL) & IRQ_VBLANK)) {
        return;
    }
    game->frame++;
    pad_read(&game->pad);
    game->wants_to_leave |= (game->pad.pressed & KEY_START) != 0;
    move(&game->players[game->me], game->pad.held);
    view_game(game);
    if (game->frame == game->next_summary) {
        game->next_summary += game->frame < LONGEST_SUMMARY_GAP ? game->frame : LONGEST_SUMMARY_GAP;
        summarise(game);
    }
}

int game_await(struct game *game, struct rfu_event *event)
{
    unsigned start = game->frame;
    int result;
    while ((result = rfu_poll_event(event)) == RFU_PENDING) {
        if (game->frame - start > LONGEST_WAIT) {
            return RFU_TIMEOUT;
        }
        game_sleep(game);
    }
    return result;
}
