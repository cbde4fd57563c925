/* Decides whether later calls can tell two states apart. The probes that have done so before are
 * always tried. The others take turns to challenge the verdict, and join those if they succeed. */
#pragma once

#include "harness/explore/probe.h"

typedef struct {
    Script *setup;
    Call a, b;
    bool singly; /* the states are those after a and after b, and not after both in each order */
    /* The verdict. */
    bool told;
    Probe probe;
} StateComparison;

typedef struct {
    const CodeProfile *profile;
    GArray *telling; /* of Probe */
    Scene *scene;
    size_t turn;   /* of the challengers */
    gint64 credit; /* calls that challengers may make */
} StateComparer;

/* Starts with profile->telling. Lives in `arena`. */
StateComparer *state_compare_new(Arena *arena, const CodeProfile *profile);

/* The setup, then the calls that lead to one of the trial's two states. */
void trial_write(const StateComparison *trial, bool b_first, Script *script);

/* Sets the verdict of each of `trials` (StateComparison *). Challengers take as long as the rest.
 */
void state_compare_trials(StateComparer *comparer, const GPtrArray *trials);
/* The same for one, against which challengers may make about `calls` calls. */
void state_compare_thoroughly(StateComparer *comparer, StateComparison *trial, size_t calls);

/* Sets profile->probes, ->telling and ->scale, by trying probes on random states. */
void state_compare_calibrate(CodeProfile *profile);
