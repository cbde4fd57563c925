/* Decides whether later calls can tell two states apart. The probes that have done so before are
 * always tried. The spare ones take turns, and come into use if they show a difference. */
#pragma once

#include "harness/explore/probe.h"

/* Which two states are compared, each after the setup. */
typedef enum {
    COMPARE_ORDERS, /* after both calls, in each order */
    COMPARE_CALLS,  /* after a, and after b */
    COMPARE_EFFECT, /* after a, and before it */
} Compared;

typedef struct {
    Script *setup;
    Call a, b;
    Compared states;
    /* The verdict. */
    bool differ;
    Probe probe;
} StateComparison;

typedef struct {
    const CodeProfile *profile;
    GArray *in_use; /* of Probe */
    ProbeContext *context;
    size_t turn;   /* of the spare probes */
    gint64 credit; /* calls that spare probes may make */
    GArray *runs;  /* the probes that wait in the batch */
    size_t calls;  /* that they make */
    Script *suffix;
} StateComparer;

/* Starts with profile->in_use. Lives in `arena`. */
StateComparer *state_compare_new(Arena *arena, const CodeProfile *profile);

/* The setup, then the calls that lead to one of the comparison's two states. */
void state_compare_write(const StateComparison *comparison, bool b_first, Script *script);

/* Sets the verdict of each StateComparison *. Spare probes take as long as the rest. */
void state_compare_all(StateComparer *comparer, const GPtrArray *comparisons);
/* The same for one, against which spare probes may make about `calls` calls. */
void state_compare_thoroughly(StateComparer *comparer, StateComparison *comparison, size_t calls);

/* Sets profile->probes, ->in_use and ->scale, by trying probes on random states. */
void state_compare_calibrate(CodeProfile *profile);
