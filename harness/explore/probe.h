/* Later calls that may tell two states apart. A probe is a recipe, which is made into calls over
 * the values that built the states. */
#pragma once

#include "harness/explore/code_profile.h"
#include "harness/generate/value_pool.h"

typedef enum {
    PROBE_LOOK,   /* every reader, with every value in play; all but PROBE_EQUAL end like this */
    PROBE_EACH,   /* the operation with every value in play */
    PROBE_HELD,   /* the operation with the arguments of each call of the setup */
    PROBE_COUNT,  /* the filler from 0, until anything that the setup put in could be out */
    PROBE_REPEAT, /* the same from the first value in play */
    PROBE_FRESH,  /* the filler with `count` new values, which may push out old ones */
    PROBE_NUDGE,  /* the same; `then` with one old value; and which new one is pushed out next */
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
    ValuePool pool;      /* the values in play, the most telling first */
    const Script *setup; /* or NULL */
    size_t depth;        /* no more elements than this were put in */
    Number fresh;        /* from here up, values are new */
    Script *look, *glance;
} Scene;

Scene *scene_new(const CodeProfile *profile);
void scene_free(Scene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scene, scene_free)

/* For the states that `setup` and the two calls lead to. It is the same if those are exchanged. */
void scene_set(Scene *scene, const Script *setup, const Call *a, const Call *b);
/* For any state that up to `depth` calls with the few values lead to. */
void scene_set_plain(Scene *scene, size_t depth);

/* Appends the probe's calls. */
void probe_write(const Probe *probe, Scene *scene, Script *script);

/* Probes that are worth trying on this code, in its arena, cheapest first. Needs capacities_find.
 */
GArray *probes_list(const CodeProfile *profile);
