// The round trip to one client, and from it the time to wait before a resend (as RFC 6298).
// Replies echo the host's clock, so a resent frame gives as good a sample as a first one.
#pragma once

#include "firmware/ticks.h"

// All zero: nothing measured yet.
struct round_trip {
    ticks mean;
    ticks deviation;
};

void round_trip_add(struct round_trip *estimate, ticks sample);
ticks round_trip_patience(const struct round_trip *estimate);
