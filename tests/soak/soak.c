// Five players on bad air for a long time; then one of them leaves range for 2 s, and for 10 s.
// usage: soak boards|native SECONDS [SEED [FRAMES]]
// FRAMES is the pace of play during the two absences, 1 by default. Prints TAP.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/game/table.h"

enum { TRAVELLER = 2 };

static const char *kind;

static bool report(const char *what, const char *broken)
{
    printf("%s - %s: %s\n", broken ? "not ok" : "ok", kind, what);
    if (broken) {
        printf("# %s\n", broken);
    }
    fflush(stdout);
    return !broken;
}

static unsigned links_lost(const struct game *game)
{
    unsigned total = 0;
    for (unsigned i = 0; i < GAME_PLAYERS; i++) {
        total += game->gamers[i].links_lost;
    }
    return total;
}

// Plays on, and expects most of the host's packets, and of the answers, to get through meanwhile.
static const char *play_well(struct table *table, sim_time duration)
{
    const struct ledger before = table->game.ledger;
    const struct ledger *after = &table->game.ledger;
    const char *broken = table_play(table, duration);
    const uint32_t sent = after->sent[LEDGER_HOST] - before.sent[LEDGER_HOST];

    for (unsigned slot = 0; slot < SLOTS && !broken; slot++) {
        const uint32_t down = after->count_by_client[slot] - before.count_by_client[slot];
        const uint32_t up = after->count_by_host[slot] - before.count_by_host[slot];
        broken = sent < duration / table->game.period / 4   ? "play stalled"
                 : 4 * down < 3 * sent || 4 * up < 3 * sent ? "a player gets too few packets"
                                                            : NULL;
    }
    return broken;
}

static const char *steady_play(struct table *table, sim_time duration)
{
    const struct game *game = &table->game;
    const char *broken = table_gather(table);
    broken = broken ? broken : play_well(table, duration);

    unsigned long down = 0, up = 0;
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        down += game->ledger.count_by_client[slot];
        up += game->ledger.count_by_host[slot];
    }
    printf(
        "# %llu s: %u exchanges, %u ran out of transmissions; clients read %lu packets, the host "
        "%lu\n",
        (unsigned long long)(duration / SIM_S), game->exchanges, game->ran_out, down, up);

    const bool dropped = links_lost(game) || game->ever_without_signal;
    return broken ? broken : dropped ? "somebody was dropped" : NULL;
}

static const char *leave_range(struct table *table, sim_time duration)
{
    table->game.ever_inactive = 0;
    air_set_in_range(table->stations[TRAVELLER], false);
    const char *broken = table_play(table, duration);
    air_set_in_range(table->stations[TRAVELLER], true);

    const bool told = table->game.ever_inactive >> table->game.gamers[TRAVELLER].slot & 1;
    return broken ? broken : told ? NULL : "the host was not told of an inactive client";
}

static const char *come_back(struct table *table)
{
    const char *broken = table_play(table, SIM_S / 2);
    broken = broken ? broken : play_well(table, 2 * SIM_S);
    return broken ? broken : table->game.without_signal ? "the signal did not return" : NULL;
}

static const char *short_absence(struct table *table)
{
    const char *broken = leave_range(table, 2 * SIM_S);
    broken = broken ? broken : come_back(table);
    const bool dropped = links_lost(&table->game) || table->game.ever_without_signal;
    return broken ? broken : dropped ? "the link was called lost" : NULL;
}

static const char *long_absence(struct table *table)
{
    const struct game *game = &table->game;
    const struct gamer *traveller = &game->gamers[TRAVELLER];

    const char *broken = leave_range(table, 10 * SIM_S);
    if (!broken && (traveller->links_lost != 1 || game->without_signal != 1u << traveller->slot)) {
        broken = "the lost link was not reported at both ends";
    }
    broken = broken ? broken : come_back(table);
    if (!broken && (traveller->recoveries != 1 || links_lost(game) != 1)) {
        broken = "it did not end with one recovery";
    }
    return broken;
}

static unsigned long long argument(int argc, char **argv, int index, unsigned long long otherwise)
{
    return index < argc ? strtoull(argv[index], NULL, 10) : otherwise;
}

int main(int argc, char **argv)
{
    const unsigned long long seconds = argument(argc, argv, 2, 0);
    const unsigned long long frames = argument(argc, argv, 4, 1);
    if (!seconds || !frames || (strcmp(argv[1], "boards") != 0 && strcmp(argv[1], "native") != 0)) {
        fputs("usage: soak boards|native SECONDS [SEED [FRAMES]]\n", stderr);
        return 2;
    }
    const struct air_config air = {
        .seed = argument(argc, argv, 3, 1),
        .loss = 0.10,
        .jitter = 5 * SIM_MS,
        .stall = 50 * SIM_MS,
        .stall_interval = 2 * SIM_S,
    };
    kind = argv[1];
    struct table *table = kind[0] == 'b' ? board_table_create(&air) : native_table_create(&air);

    bool passed = report("every packet obeys the data rules on bad air, and nobody is dropped",
                         steady_play(table, seconds * SIM_S));
    table->game.period = frames * FRAME_TIME;
    passed = passed && report("play resumes after 2 s out of range", short_absence(table));
    passed = passed && report("after 10 s the link is lost, and recovery returns the old slot",
                              long_absence(table));
    table_destroy(table);
    return passed ? 0 : 1;
}
