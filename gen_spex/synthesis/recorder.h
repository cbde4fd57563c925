/* Runs scripts on code that has no model yet, and keeps what it answered. */
#pragma once

#include "harness/explore/batch_runner.h"

/* A script, and once it has been run, its results and whether each call's `guard` let it be made.
 */
typedef struct {
    Script *script;
    bool *made;
} Recording;

Recording *recording_new(void);
/* The calls [from, to) of one that has been run. */
Recording *recording_part(const Recording *recording, size_t from, size_t to);
void recording_free(Recording *recording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recording, recording_free)
/* Whether two that end with the same calls differ in the one that is `back` from the end, from 1.
 */
bool recordings_differ_at_end(const Recording *one, const Recording *other, size_t back);
/* A list that owns its recordings. */
GPtrArray *recordings_new(void);
/* Appends an empty one, and returns its script to be filled in. */
Script *recordings_add(GPtrArray *recordings);

typedef struct {
    const Description *description;
    BatchRunner *batches;
    GRand *random;
    const GArray *integers; /* of Number: those that the C mentions */
    GPtrArray *operations;  /* of Operation *: those that may be called */
    gint64 deadline;        /* on g_get_monotonic_time's clock */
    gint64 fill_time; /* microseconds of processor time: no fill is begun that should take more */
    size_t calls;     /* how many have been run */
    /* Time ran out, or the code crashed or hung; nothing more is run. Faults are not reported from
     * here, since exploring meets them again. */
    bool stopped;
    const Operation *crashed; /* the operation in which it did, or NULL */
} Recorder;

/* False if the recorder has stopped, and then there are no results. */
bool recorder_run(Recorder *recorder, Recording *const *recordings, size_t count);
bool recorder_run_all(Recorder *recorder, const GPtrArray *recordings);
/* Whether the description's `equal` holds of the objects that two scripts leave. */
bool recorder_finds_equal(Recorder *recorder, Script *one, Script *other);

/* Whether the C mentions this number. */
bool recorder_mentions(const Recorder *recorder, Number number);
/* Appends the call, unless its arguments are not allowed. */
bool recorder_append(const Recorder *recorder, Script *script, const Call *call);
/* Appends a call whose arguments are drawn from `pool`, if allowed ones turn up. */
bool recorder_append_drawn(const Recorder *recorder, Script *script, const Operation *op,
                           const Number *pool, size_t pool_size);
/* Appends a call that has `number` for each argument, or where that is not allowed, for some. */
bool recorder_append_uniform(const Recorder *recorder, Script *script, const Operation *op,
                             Number number);
size_t recorder_below(const Recorder *recorder, size_t count);
/* Any item of a list that is not empty. */
const Operation *recorder_pick(const Recorder *recorder, const GPtrArray *operations);
