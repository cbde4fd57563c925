#include "gen_spex/spaces/tested/attempts.h"

#include "gen_spex/infer/learn.h"
#include "gen_spex/spaces/tested/clauses.h"
#include "gen_spex/spaces/tested/domain.h"
#include "gen_spex/spaces/tested/refute.h"
#include "gen_spex/spaces/tested/tested_space.h"
#include "harness/explore/sample.h"

enum {
    ATTEMPTS_MAX = 24,    /* after these, the pair is given up */
    SPREADS_AT_FIRST = 2, /* each starts from the conflicts that the one before has found */
};

PairAttempts *attempts_new(Arena *arena, const Explored *explored, View view, const Operation *a,
                           const Operation *b) {
    PairAttempts *self = arena_alloc(arena, PairAttempts, 1);
    *self = (PairAttempts){explored,
                           observations_new(arena, explored->profile, view, a, b),
                           {.earned = arena_table(arena, g_str_hash, g_str_equal),
                            .earned_relations = arena_array(arena, sizeof(Candidate))}};
    return self;
}

TestedSpace *attempts_space(PairAttempts *attempts, Arena *arena) {
    return tested_space_new(arena, attempts->observed, &attempts->history,
                            attempts->explored->seed);
}

static void limit(Pair *pair, const char *reason) {
    pair->precision = PRECISION_PARTIAL;
    pair_note(pair, "%s", reason);
}

void attempts_give_up(Pair *pair, const char *reason) {
    g_free(pair->condition);
    pair->condition = g_strdup("false");
    g_clear_pointer(&pair->domain, g_free);
    pair->evidence = EVIDENCE_TESTED;
    pair->questions = 0;
    g_ptr_array_set_size(pair->examples, 0);
    g_ptr_array_set_size(pair->notes, 0);
    limit(pair, reason);
}

/* An operation that was set aside could neither build states nor tell them apart, and may be the
 * only one that can. So the condition may be wrong where it is called. */
static void try_later_calls(const Explored *explored, TestedSpace *space, const Formula *condition,
                            Pair *pair) {
    g_autoptr(GPtrArray) layout = clauses_shown_by(space, condition, explored->layout);
    LIST_FOR_EACH (const Operation, op, layout)
        pair_note(pair, "`%s` would show the order of these calls; that was not compared",
                  op->name);
    g_autoptr(GPtrArray) set_aside = clauses_shown_by(space, condition, explored->set_aside);
    const GPtrArray *against = set_aside->len ? set_aside : explored->untried;
    if (against->len && (condition->cubes->len || condition->negated))
        attempts_give_up(pair,
                         arena_printf(space->space.arena,
                                      "whether these calls commute %s on `%s`, which was set aside",
                                      set_aside->len ? "depends" : "may depend",
                                      ((const Operation *)against->pdata[0])->name));
}

static void label(const Explored *explored, TestedSpace *space, const Formula *condition,
                  Pair *pair) {
    pair->domain = tested_domain(space, condition);
    g_ptr_array_set_size(pair->asked, 0);
    if (space->n_rows == 0) { /* The learner claims that there is none, which is not known. */
        g_ptr_array_set_size(pair->notes, 0);
        pair_note(pair, "no state was found that allows the two calls one after the other");
    }
    if (pair->precision == PRECISION_EXACT && tested_space_rejects_any(space, condition))
        limit(pair, "some calls were only seen to commute, but lie beyond what could be explored");
    try_later_calls(explored, space, condition, pair);
    if (explored->hurried || space->observed->batches->hurried) {
        pair->timed_out = true;
        limit(pair,
              "the code is so slow that exploring was cut short; a longer --timeout tests more");
    }
}

/* NULL if the answer did not stand, and then there are more observations. */
static Pair *learn_once(PairAttempts *self) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Pair) pair = pair_new(self->observed->a->index, self->observed->b->index);
    if (self->history.refutations)
        clauses_spread_conflicts(attempts_space(self, arena));
    refute_descend(attempts_space(self, arena));
    TestedSpace *space = attempts_space(self, arena);
    g_autoptr(Formula) condition = learn_pair(&space->space, pair, NULL);
    if (!condition || space->revised)
        return NULL;
    if (!tested_space_upholds(space, pair->condition, condition)) {
        if (self->history.refutations++ == 0)
            self->history.spent_before = self->observed->batches->spent;
        return NULL;
    }
    label(self->explored, space, condition, pair);
    return g_steal_pointer(&pair);
}

static void collect_observations(PairAttempts *self) {
    g_autoptr(Arena) arena = arena_new();
    graph_survey(self->explored->graph, self->observed);
    sample_executions(self->observed, self->observed->random, NULL);
    refute_widen(attempts_space(self, arena));
    for (size_t i = 0; i < SPREADS_AT_FIRST; i++)
        clauses_spread_conflicts(attempts_space(self, arena));
}

Pair *attempts_run(PairAttempts *attempts) {
    const Observations *observed = attempts->observed;
    collect_observations(attempts);
    Pair *pair = NULL;
    bool late = false;
    for (size_t i = 0; !pair && !late && i < ATTEMPTS_MAX && batch_works(observed->batches); i++) {
        pair = learn_once(attempts);
        late = batch_is_late(observed->batches);
    }
    if (!pair || observed->batches->expired) {
        pair = pair ? pair : pair_new(observed->a->index, observed->b->index);
        pair->timed_out = batch_is_late(observed->batches);
        attempts_give_up(pair, pair->timed_out
                                   ? "time ran out; a longer --timeout may say more"
                                   : "every condition that was learned failed on further scripts");
    }
    pair->evidence = EVIDENCE_TESTED;
    return pair;
}
