/* What `explain` and `verify` share: one pair, opened in this process, and its executions shown. */
#pragma once

#include "gen_spex/infer/explain.h"
#include "gen_spex/spaces/inference.h"
#include "gen_spex/spaces/tested/exploration.h"
#include "tools/cli/loaded_description.h"

/* The options of both commands, then NULL. */
extern const Option *const pair_session_options[];

typedef struct {
    LoadedDescription *loaded;
    const Operation *a, *b;
    Smt *smt;
    Arena *arena; /* holds the space */
    Inference inference;
    Exploration *exploration; /* in place of `smt` and `inference`, with no model */
    Space *space;
    Pair *pair;
} PairSession;

/* From the operands FILE A B. The model is validated, and the code is built and audited. */
PairSession *pair_session_open(const Arguments *arguments, GError **error);
void pair_session_free(PairSession *pair_session);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PairSession, pair_session_free)

/* The first line of either command's output. */
GString *pair_session_heading(const PairSession *pair_session);

/* Prints `out`, then the pair's notes and each of `exhibits`, and writes --replay. */
bool pair_session_report(const PairSession *pair_session, const Arguments *arguments, GString *out,
                         const GPtrArray *exhibits, GError **error);
