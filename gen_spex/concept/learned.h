/* Writes a learned concept as a table, as JSON or as an AmiBroker formula. */
#pragma once

#include "gen_spex/concept/concept.h"
#include "gen_spex/learner/formula.h"

typedef struct {
    const Concept *concept;
    const Formula *formula;
    size_t questions; /* all that were answered */
    size_t resumed;   /* how many answers an earlier run left */
    bool exhaustive;
} Learned;

char *learned_condition(const Learned *learned);
char *learned_table(const Learned *learned);
char *learned_json(const Learned *learned);
char *learned_afl(const Learned *learned); /* of a chart pattern only */
