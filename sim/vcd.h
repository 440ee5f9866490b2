// Writes the wires of up to RECORDER_MAX_CABLES cables as a Value Change Dump, in nanoseconds.
#pragma once

#include <stdio.h>

#include "sim/cable.h"

struct vcd;

// Records the cables from their present state on, as P1_SO, P1_SI, ... The file stays the
// caller's. The cables must not run after vcd_close().
struct vcd *vcd_open(FILE *file, struct cable *const *cables, unsigned count);

// Writes the rest, up to the time `end`, and flushes. Returns 0, or the first write's errno.
int vcd_close(struct vcd *vcd, sim_time end);
