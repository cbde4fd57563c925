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
} Inquiry;

/* Lives in the space's arena, but for `finding`, which is the caller's to take. */
Inquiry *inquiry_new(Space *space, Pair *pair);

/* Marks the answer partial, for this reason, which is noted once, with its first `detail`. */
void inquiry_limit(Inquiry *inquiry, const char *reason, const char *detail);
/* The same, after a search gave up. */
void inquiry_gave_up(Inquiry *inquiry);
/* And where the answer depends on a sample with DOUBT_UNBUILT, which may be NULL. */
void inquiry_limit_unbuilt(Inquiry *inquiry, const Sample *sample);

/* Finds and asks. A finding ends the search as SEARCH_GAVE_UP. */
Search inquiry_find(Inquiry *inquiry, const Query *query, Sample **sample);

/* An execution outside `condition` that commutes, as does every one that looks like it: the proof
 * that the condition is not the weakest. */
Search inquiry_find_missed(Inquiry *inquiry, const Formula *condition, Sample **sample);

/* Once no execution is missed: exact, conservative, or partial with its reason noted. */
Precision inquiry_precision(Inquiry *inquiry);
