/* Learns a formula over some predicates by asking an oracle about examples (Gen-SPEX). */
#pragma once

#include "gen_spex/learner/domain.h"

typedef enum { ANSWER_NO, ANSWER_YES, ANSWER_STOP } Answer;

typedef struct {
    /* Never asked about a cell twice, nor about one that learner_tell has settled. */
    Answer (*ask)(void *data, const Bits *cell);
    void *data;
} Oracle;

typedef struct Learner Learner;

/* Borrows `domain`. */
Learner *learner_new(Domain *domain, Oracle oracle);
void learner_free(Learner *learner);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Learner, learner_free)

/* Gives an example. It replaces an earlier verdict on the same cell, and whatever was generalised
 * against it is forgotten. */
void learner_tell(Learner *learner, const Bits *cell, bool positive);

/* How many examples Gen-SPEX may try for one literal, and overgen for one conjunction. The default
 * is small, for use with a proof; the paper has no limit, which is G_MAXSIZE. */
void learner_set_probes(Learner *learner, size_t probes);

/* Learns until every cell is covered, going on from where it last stood. The formula agrees with
 * every example so far, but may be wrong elsewhere. NULL if the oracle said stop or the domain
 * gave up. */
Formula *gen_spex(Learner *learner);

typedef enum { PROOF_HOLDS, PROOF_REFUTED, PROOF_STOP } Proof;

typedef struct {
    /* On PROOF_REFUTED, sets *cell to one on which `candidate` is wrong. The learner takes that as
     * an example, and does not ask the oracle about it. */
    Proof (*prove)(void *data, const Formula *candidate, Bits *cell);
    void *data;
} Prover;

/* Gen-SPEX, repaired with each counterexample until the proof holds. NULL if either said stop. */
Formula *gen_spex_proved(Learner *learner, Prover prover);
