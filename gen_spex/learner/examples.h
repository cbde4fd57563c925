/* The state that the algorithms share: the examples so far, and the choice of the next ones. */
#pragma once

#include "gen_spex/learner/learner.h"

/* A cell with its verdict. */
typedef struct {
    Bits cell;
    bool positive;
} KnownCell;

struct Learner {
    Domain *domain;
    Oracle oracle;
    bool stopped; /* by the oracle */
    size_t probes;
    GPtrArray *examples; /* of KnownCell, oldest first: the paper's E_P and E_N */
    GHashTable *by_cell; /* the same */
    Formula *covers[2];  /* by verdict: C_N and C_P. No cube holds an example of the other kind. */
    GPtrArray *pending;  /* a stack with every example that its cover lacks, and some others */
};

static inline const KnownCell *learner_example(const Learner *learner, size_t index) {
    return learner->examples->pdata[index];
}

/* Whether learning cannot go on. From then on, verdicts and searches mean nothing. */
bool learner_halted(const Learner *learner);

/* The paper's askUser: the verdict on a cell, from the examples or else from the oracle. */
bool learner_ask(Learner *learner, const Bits *cell);

/* The paper's getMinLiteralNExamples. A literal's examples are the cells of `region` that violate
 * it, and as little else of `literals` as they can. Takes from `open` a literal that has the
 * fewest, and returns them (Bits); if all have more than `limit`, only so many. It also takes out
 * those that it finds to have none, and returns NULL if that is all of them. */
GArray *get_min_literal_and_examples(Domain *domain, const Region *region, const Cube *literals,
                                     Bits *open, size_t limit);
