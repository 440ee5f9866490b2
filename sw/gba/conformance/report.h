// The record of a run. A rule is named and then checked, and lasts until the next one is named.
//
// It keeps its first check that failed, or else its last, so put the most telling one last. A rule
// in which this console checks nothing, because that is another console's part, is left out.
#pragma once

#include <stdbool.h>
#include <stdint.h>

void report_start(void);

// What the original adapter is known to do: PASS or FAIL.
void fact(const char *text);

// What OpenRFU chose where nothing is known: SAME or DIFF.
void ruling(const char *text);

// Both return whether the check held.
bool expect(uint32_t seen, uint32_t wanted);
bool expect_within(uint32_t seen, uint32_t least, uint32_t most, const char *unit);

// Writes the summary, and shows the results until START is pressed.
void report_finish(const char *role);
