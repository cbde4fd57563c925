/* The guided search, for the audit and for exploring. It keeps each script that reaches new code,
 * solves for the arguments that would turn that script's comparisons, and tries changes to it. It
 * needs no model, and makes the same runs for the same seed. */
#pragma once

#include "harness/generate/generator.h"
#include "harness/run/runner.h"

/* Makes the runs, each of which has a trace. It may first take calls out of their scripts, and add
 * some at the end. False ends the search. */
typedef bool SearchExecutor(void *data, Run *runs, size_t count);

typedef struct {
    const Generator *generator;
    const Runner *runner; /* the one that `execute` uses */
    SearchExecutor *execute;
    void *data;
    GRand *random;
    GPtrArray *corpus; /* of Script *: each ends with the last call that reached new code */
    GArray *operands;  /* of Number: the code's constants, and the arguments that meet them */
    GPtrArray *leads;  /* of Script *: each ends with a call that made a comparison in a new way */
    guint solved;      /* how many of those have been looked at */
    GHashTable *attempts; /* for each site of a comparison, how often it has been solved for */
    guint64 cost;         /* in calls, where a call that does much work counts as several */
    bool stopped;
} Search;

/* Lives in `arena`. */
Search *search_new(Arena *arena, const Generator *generator, const Runner *runner, guint64 seed,
                   SearchExecutor *execute, void *data);

/* Learns from a run with a WATCH_NEW trace that was made elsewhere. */
void search_consider(Search *search, const Run *run);

/* Goes on until it has cost `budget` more, or until a quarter of that has reached nothing new. */
void search_run(Search *search, guint64 budget);

/* An array of Run that owns their scripts and traces; and a way to add one, which takes `script`.
 */
GArray *search_runs_new(void);
void search_runs_add(GArray *runs, Script *script, Watch watch, size_t from);

/* What a run with this trace adds to `cost`. */
guint64 search_cost(const Trace *trace);

/* A whole search with no model, in which a false guard skips its call. If the code crashes, hangs
 * or exits, it stops, and *fatal receives those calls, in `arena`; otherwise NULL. */
Search *search_without_model(Arena *arena, const Generator *generator, Runner *runner, guint64 seed,
                             guint64 budget, Script **fatal);
