/* A scenario: calls that set an object up, a few calls for each of several threads, and later calls
 * that look at what the threads have left. */
#pragma once

#include "ops/run/script.h"

enum {
    THREADS_MAX = 4,
    OVERLAPPING_MAX = 12, /* calls of all threads together */
    OBSERVED_MAX = 32,    /* those and the later calls */
    SETUP_MAX = 5000,
};

typedef struct {
    Script *calls; /* the setup, each thread's, and the later ones */
    size_t n_threads;
    size_t starts[THREADS_MAX + 1]; /* of each thread's calls, and then of the later ones */
} Scenario;

/* With a copy of `setup` and no threads. Lives in `arena`, as do all scenarios. */
Scenario *scenario_new(Arena *arena, const Script *setup);
/* Adds a thread, unless `calls` is empty. There must be no later calls yet. */
void scenario_add_thread(Scenario *scenario, const Script *calls);

/* The observed calls are the threads' and the later ones, and are numbered from 0. */
static inline size_t scenario_n_observed(const Scenario *scenario) {
    return script_length(scenario->calls) - scenario->starts[0];
}

static inline size_t scenario_n_overlapping(const Scenario *scenario) {
    return scenario->starts[scenario->n_threads] - scenario->starts[0];
}

static inline CallInPlace scenario_observed(const Scenario *scenario, size_t index) {
    return script_at(scenario->calls, scenario->starts[0] + index);
}

/* How many values the observed calls before this one have. */
size_t scenario_values_before(const Scenario *scenario, size_t observed);
/* A new script of the setup. */
Script *scenario_setup(const Scenario *scenario);

/* Whether the operation's role says that it overlaps no call at all. */
bool role_is_exclusive(const Operation *op);

/* For the shrinker: one script, with a mark before each thread and one after the last. Taking a
 * mark out joins its neighbours. The second gives NULL if the script has no thread, is too large,
 * or has calls overlap that their roles keep apart. */
Script *scenario_to_script(const Scenario *scenario);
Scenario *scenario_from_script(Arena *arena, const Script *marked);
/* Such a script, in which the first call of `thread` ends the setup instead; or, if `to_later`, its
 * last call begins the later ones. */
Script *scenario_with_call_moved(const Scenario *scenario, size_t thread, bool to_later);
