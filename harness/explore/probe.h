/* A probe is a pattern of later calls that may tell two states apart. It is written out over the
 * values that built the states. */
#pragma once

#include "harness/explore/code_profile.h"
#include "harness/generate/value_pool.h"

typedef enum {
    PROBE_READ,   /* every reader, with every value in play; all but PROBE_EQUAL end like this */
    PROBE_EACH,   /* the operation with every value in play */
    PROBE_SETUP,  /* the operation with the arguments of each call of the setup */
    PROBE_COUNT,  /* the filler from 0, until anything that the setup put in could be out */
    PROBE_REPEAT, /* the same from the first value in play */
    PROBE_FRESH,  /* the filler with `count` new values, which may push out old ones */
    PROBE_EVICT,  /* the same; `then` with one old value; and which new one is pushed out next */
    PROBE_TOP_UP, /* one call that brings a sum to the profile's threshold number `count` */
    PROBE_RANDOM, /* `count` is the seed */
    PROBE_EQUAL,  /* no calls: the description's `equal` */
} ProbeKind;

typedef struct {
    ProbeKind kind;
    Filler filler;
    size_t count;
    const Operation *then; /* if given, this follows as in PROBE_EACH */
} Probe;

/* What a probe is made from. */
typedef struct {
    ValuePool pool; /* the values in play, those of the two calls first */
    const CodeProfile *profile;
    const Script *setup;          /* or NULL */
    Call a, b;                    /* if there is a setup */
    size_t calls_of_reader;       /* in `read_all`, at most */
    size_t depth;                 /* no more elements than this were put in */
    Number fresh;                 /* from here up, values are new */
    Script *read_all, *read_once; /* each reader with every value in play, and with the first */
} ProbeContext;

/* Lives in `arena`. */
ProbeContext *probe_context_new(Arena *arena, const CodeProfile *profile);

/* For the states that `setup` and the two calls lead to. It is the same if those are exchanged. */
void probe_context_set(ProbeContext *context, const Script *setup, const Call *a, const Call *b);
/* For any state that up to `depth` calls with the few values lead to. */
void probe_context_set_plain(ProbeContext *context, size_t depth);

/* Appends the probe's calls. */
void probe_write(const Probe *probe, ProbeContext *context, Script *script);

/* Those worth trying on this code, in its arena, cheapest first. Needs capacities_find. */
GArray *probes_list(const CodeProfile *profile);
