/* Tells a call that hangs from one that is short of processor time. Only the time that the call
 * spends asleep or computing is held against it, so a loaded machine raises no alarm. */
#pragma once

#include "harness/run/runner.h"

enum {
    HANG_LIMIT_TICK_MS = 5,
    HANG_LIMIT_BLOCKED_MS = 1000,
    HANG_LIMIT_BUSY_MS = 2000,
    HANG_LIMIT_TRACED_FACTOR = 4, /* tracing makes a tight loop about so many times slower */
    HANG_LIMIT_DIVISOR = 60,      /* `short_limits` divides both limits by this */
};

/* All zero at first, but for the first three. */
typedef struct {
    bool short_limits, traced;
    GPid server, pid;
    size_t position;
    gint64 cpu_ms_before; /* when it was first seen at this position */
    gint64 blocked_ms;
} HangDetector;

/* To be called every HANG_LIMIT_TICK_MS with the latest worker, or 0, and how far it has got. True
 * if the code hangs. */
bool hang_detector_tick(HangDetector *detector, GPid worker, size_t position, Hang *hang);

/* Microseconds of processor time, of all its threads; 0 if it is gone. */
gint64 process_cpu_time(GPid pid);
