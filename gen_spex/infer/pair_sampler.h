/* Finds executions of a pair, asks the oracle once about each, and notes why it is partial. */
#pragma once

#include "gen_spex/infer/space.h"

typedef struct {
    Space *space;
    Pair *pair;             /* receives the questions and the notes */
    GPtrArray *examples;    /* of Sample *: those asked, and their mirror images */
    GHashTable *by_key;     /* the same */
    Sample *look_alikes[2]; /* a conflict, and a commuting execution that looks like it */
    size_t n_look_alikes;   /* how often one was found, shown or not */
    bool partial;
    GError *finding;
} PairSampler;

/* Lives in the space's arena, but for `finding`, which is the caller's to take. */
PairSampler *pair_sampler_new(Space *space, Pair *pair);

/* Marks the answer partial, for this reason, which is noted once, with its first `detail`. */
void pair_sampler_mark_partial(PairSampler *sampler, const char *reason, const char *detail);
/* The same, after a search gave up. */
void pair_sampler_gave_up(PairSampler *sampler);
/* And where the answer depends on a sample with MISSING_SETUP, which may be NULL. */
void pair_sampler_mark_no_setup(PairSampler *sampler, const Sample *sample);

/* Finds and asks. A finding ends the search as SEARCH_GAVE_UP. */
SearchResult pair_sampler_find(PairSampler *sampler, const Query *query, Sample **sample);

/* An execution outside `condition` that commutes, as does every one that looks like it: the proof
 * that the condition is not the weakest. */
SearchResult pair_sampler_find_missed(PairSampler *sampler, const Formula *condition,
                                      Sample **sample);

/* Once no execution is missed: exact, conservative, or partial with its reason noted. */
Precision pair_sampler_precision(PairSampler *sampler);
