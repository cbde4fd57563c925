/* C-SPEX and D-SPEX (the paper's section 4): exact learning of a conjunction or a disjunction. */
#pragma once

#include "gen_spex/learner/learner.h"

typedef struct {
    bool negations;    /* the negations of the predicates may be used too */
    bool as_published; /* ask just the paper's examples, in the order of the predicates */
} SpexOptions;

/* The conjunction that the oracle has in mind, with no implied literal. No question is asked that
 * the examples settle. NULL if the oracle said stop, if the domain gave up, or if no conjunction
 * fits the examples; only then do a few cells (Bits) that show it go to `inconsistent`. */
Formula *c_spex(Learner *learner, SpexOptions options, GArray *inconsistent);

/* The same for a disjunction. */
Formula *d_spex(Learner *learner, SpexOptions options, GArray *inconsistent);
