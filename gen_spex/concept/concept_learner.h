/* Learns one concept by asking a person or a program whether points are examples of it. */
#pragma once

#include "gen_spex/concept/space.h"

typedef enum { REPLY_NO, REPLY_YES, REPLY_UNDO, REPLY_FAILED } Reply;

typedef struct {
    /* `number` counts from 1. REPLY_FAILED sets `error`. */
    Reply (*ask)(void *data, const Point *point, size_t number, GError **error);
    void *data;
} ConceptOracle;

typedef struct {
    ConceptSpace *space;
    ConceptOracle oracle;
    GPtrArray *answers; /* of Points, oldest first; it may begin with those of an earlier run */
    bool exhaustive;    /* ask about every cell, in the end */
    bool as_published;  /* see SpexOptions */
    /* Called after each change to `answers`; may be NULL. */
    bool (*keep)(void *data, GError **error);
    void *keep_data;
} ConceptLearner;

/* The concept. Whether or not that fails, `answers` holds what was answered. */
Formula *concept_learner_learn(const ConceptLearner *self, GError **error);
