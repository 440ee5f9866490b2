#include "firmware/room/round_trip.h"

#define FIRST_GUESS    MILLISECONDS(10)
#define LEAST_PATIENCE MICROSECONDS(2800) // the original's pace, in which games count transmissions
#define MOST_PATIENCE  MILLISECONDS(500)
#define LONGEST_SAMPLE MILLISECONDS(2000)

void round_trip_add(struct round_trip *estimate, ticks sample)
{
    if (sample > LONGEST_SAMPLE) {
        return;
    }
    if (estimate->mean == 0) {
        *estimate = (struct round_trip){.mean = sample, .deviation = sample / 2};
        return;
    }
    const ticks error = sample > estimate->mean ? sample - estimate->mean : estimate->mean - sample;
    estimate->deviation += error / 4 - estimate->deviation / 4;
    estimate->mean += sample / 8 - estimate->mean / 8;
}

ticks round_trip_patience(const struct round_trip *estimate)
{
    const ticks patience = estimate->mean ? estimate->mean + 4 * estimate->deviation : FIRST_GUESS;
    return patience < LEAST_PATIENCE  ? LEAST_PATIENCE
           : patience > MOST_PATIENCE ? MOST_PATIENCE
                                      : patience;
}
