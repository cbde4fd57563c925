/* Runs a program, and measures its time and memory. */
#pragma once

#include "ops/text/source.h"

typedef struct {
    double wall, processor; /* seconds; the second includes the processes that it waited for */
    double megabytes;       /* the most that any one of those held */
} RunCost;

/* Runs `argv` in `folder`, with a cache of its own there, and adds to *cost. It must exit with 0.
 */
bool cost_add_run(RunCost *cost, const char *folder, const char *const *argv, GError **error);
/* The same, and returns what it printed; NULL if it failed. */
char *cost_capture_run(RunCost *cost, const char *folder, const char *const *argv, GError **error);

/* The processor time so far of this process and those that it has waited for. Unlike the time of
 * day, it does not count what else the machine is doing. */
double cost_processor_now(void);

/* A temporary folder that is removed with the arena. */
const char *cost_folder(Arena *arena, GError **error);
