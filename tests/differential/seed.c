#include "tests/differential/seed.h"

#include <errno.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/memory.h"
#include "sim/vcd.h"
#include "tests/differential/episode.h"

struct run {
    struct stage stage;
    struct dice dice;
    struct difference difference;
    FILE *file; // if not NULL, it gets the episode `recorded`
    unsigned recorded;
    struct vcd *vcd;
    jmp_buf escape;
};

static struct run *current; // the rig's failure hook has no context

static void escape(const char *text)
{
    snprintf(current->difference.text, sizeof current->difference.text, "%s", text);
    longjmp(current->escape, 1);
}

static void start_recording(struct run *run)
{
    struct cable *cables[SIDES * PLAYERS];
    for (unsigned i = 0; i < SIDES * PLAYERS; i++) {
        cables[i] = &run->stage.twins->at[i % PLAYERS][i / PLAYERS].player->pins.cable;
    }
    run->vcd = vcd_open(run->file, cables, SIDES * PLAYERS);
}

static bool play(struct run *run)
{
    current = run;
    if (setjmp(run->escape) != 0) {
        return false;
    }
    twins_run_until(run->stage.twins, ADAPTER_READY);
    stage_clear(&run->stage, SIM_MS);
    for (unsigned *episode = &run->difference.episode; *episode < EPISODES; ++*episode) {
        if (run->file && *episode == run->recorded) {
            start_recording(run);
        }
        play_episode(&run->stage, &run->dice, *episode);
    }
    return true;
}

static struct run *run_create(const struct seed_options *options, struct coverage *coverage)
{
    struct run *run = must_have(calloc(1, sizeof *run));
    run->stage.twins = twins_create(options->make_board, options->seed, escape);
    run->stage.coverage = coverage;
    run->stage.verbose = options->verbose;
    run->dice.random = options->seed;
    run->dice.next_length = (unsigned)options->seed * (1 + MAX_WORDS) / 2;
    run->dice.next_host_bytes = (unsigned)options->seed * (1 + HOST_BYTES) / 2;
    return run;
}

static void run_destroy(struct run *run)
{
    twins_destroy(run->stage.twins);
    free(run);
}

bool seed_run(const struct seed_options *options, struct coverage *coverage,
              struct difference *difference)
{
    struct run *run = run_create(options, coverage);
    const bool same = play(run);
    *difference = run->difference;
    run_destroy(run);
    return same;
}

int seed_record(const struct seed_options *options, const struct difference *difference,
                const char *path)
{
    FILE *file = fopen(path, "w");
    if (!file) {
        return errno;
    }
    struct coverage unused = {0};
    struct run *run = run_create(options, &unused);
    run->stage.verbose = false;
    run->file = file;
    run->recorded = difference->episode;
    play(run);

    struct rig *const *rigs = run->stage.twins->rigs;
    const sim_time end = sim_later(rigs[MODEL]->now, rigs[BOARD]->now) + AIR_STEP;
    const int error = run->vcd ? vcd_close(run->vcd, end) : 0;
    run_destroy(run);
    return fclose(file) != 0 ? errno : error;
}
