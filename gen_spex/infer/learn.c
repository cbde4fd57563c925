#include "gen_spex/infer/learn.h"

#include "gen_spex/infer/reword.h"
#include "gen_spex/infer/split.h"
#include "gen_spex/learner/learner.h"

#include <string.h>

typedef struct {
    Space *space;
    PairSampler *sampler;
    Cells cells;
    Formula *sound;       /* every cube proved so far, over the vocabulary; it is the answer */
    Formula *abandoned;   /* where commuting executions could not be told from conflicts */
    bool vocabulary_grew; /* so the learner has to start again */
    bool compacted;
} PairLearner;

static Bits cell_of(const PairLearner *self, Sample *sample) {
    return bits_and(space_cell(self->space, sample), &self->cells.vocabulary);
}

/* An execution with a look-alike can never be admitted, so it counts against its cell. */
static bool speaks_against(const Sample *sample) {
    return !sample->commutes || sample->has_look_alike;
}

/* Whether an example lies in the cell; with `against`, one that speaks against it. */
static bool has_example(const PairLearner *self, const Bits *cell, bool against) {
    LIST_FOR_EACH (Sample, example, self->sampler->examples) {
        const Bits other = cell_of(self, example);
        if ((!against || speaks_against(example)) && bits_equal(&other, cell))
            return true;
    }
    return false;
}

static Answer ask(void *data, const Bits *cell) {
    PairLearner *self = data;
    if (has_example(self, cell, true))
        return ANSWER_NO;
    if (has_example(self, cell, false))
        return ANSWER_YES;
    const Query query = {.want = WANT_ANY, .cube = cube_of(cell, &self->cells.vocabulary)};
    Sample *sample = NULL;
    const SearchResult search = pair_sampler_find(self->sampler, &query, &sample);
    if (self->sampler->finding || space_expired(self->space))
        return ANSWER_STOP;
    return search == SEARCH_FOUND && sample->commutes ? ANSWER_YES : ANSWER_NO;
}

static void add_cubes(Formula *to, const Formula *from) {
    for (guint i = 0; i < from->cubes->len; i++) {
        const Cube *cube = formula_cube(from, i);
        guint at = 0;
        while (at < to->cubes->len && memcmp(formula_cube(to, at), cube, sizeof *cube) != 0)
            at++;
        if (at == to->cubes->len)
            formula_add(to, cube);
    }
}

/* Drops the predicates that the best wording of what is proved does not need. */
static void compact(PairLearner *self) {
    g_autoptr(Formula) worded = reword(self->space, &self->cells, self->sound);
    const Bits needed = formula_support(worded);
    Cells cells = cells_start(self->space);
    if (bits_count(&needed) >= bits_count(&self->cells.vocabulary) ||
        !cells_extend(&cells, self->space, &needed))
        return;
    g_array_set_size(self->sound->cubes, 0);
    for (guint i = 0; i < cells.all->len && worded->negated; i++) {
        const Bits *cell = &g_array_index(cells.all, Bits, i);
        const Cube cube = cube_of(cell, &needed);
        if (formula_holds(worded, cell))
            formula_add(self->sound, &cube);
    }
    if (!worded->negated)
        add_cubes(self->sound, worded);
    self->cells = cells;
    self->compacted = true;
}

/* Splits the mixed cell of `missed`, or gives it up. False if learning cannot go on. */
static bool split(PairLearner *self, Sample *missed) {
    enum { CELLS_BEFORE_COMPACTING = 48 }; /* with fewer, rewording costs more than it saves */
    enum { ABANDONED_MAX = 16 }; /* each costs a whole search, and the pair is partial by then */
    Space *space = self->space;
    Cube literals;
    const bool found = split_find(space, missed, &self->cells.vocabulary, &literals);
    if (!found || space_expired(space)) {
        const Bits all = bits_below(space->n_predicates);
        literals = cube_of(space_cell(space, missed), &all);
        formula_add(self->abandoned, &literals);
        if (space_expired(space))
            return false;
        pair_sampler_mark_partial(
            self->sampler, "no predicate was found that tells some commuting calls from others",
            NULL);
        return self->abandoned->cubes->len < ABANDONED_MAX;
    }
    if (self->cells.all->len > CELLS_BEFORE_COMPACTING)
        compact(self);
    if (!cells_extend(&self->cells, space, &literals.care)) {
        if (!space_expired(space))
            pair_sampler_mark_partial(self->sampler, "the vocabulary grew to too many cells", NULL);
        return false;
    }
    formula_add(self->sound, &literals);
    self->vocabulary_grew = true;
    return true;
}

/* The candidate is sound. Is any execution rejected that need not be? */
static Proof prove_weakest(PairLearner *self, const Formula *candidate, Bits *cell) {
    for (;;) {
        g_autoptr(Formula) covered = formula_copy(self->sound);
        add_cubes(covered, self->abandoned);
        Sample *missed = NULL;
        const SearchResult search = pair_sampler_find_missed(self->sampler, covered, &missed);
        if (search != SEARCH_FOUND)
            return search == SEARCH_NONE ? PROOF_HOLDS : PROOF_STOP;
        *cell = cell_of(self, missed);
        if (!has_example(self, cell, true) && !formula_holds(candidate, cell))
            return PROOF_REFUTED;
        if (!split(self, missed) || self->vocabulary_grew)
            return PROOF_STOP;
    }
}

static Proof prove(void *data, const Formula *candidate, Bits *cell) {
    PairLearner *self = data;
    g_assert(!candidate->negated);
    Sample *conflict = NULL;
    const Query query = {.want = WANT_CONFLICT, .holds = candidate};
    const SearchResult search = pair_sampler_find(self->sampler, &query, &conflict);
    if (search == SEARCH_FOUND) {
        *cell = cell_of(self, conflict);
        return formula_holds(candidate, cell) && !conflict->commutes ? PROOF_REFUTED : PROOF_STOP;
    }
    if (search == SEARCH_GAVE_UP)
        return PROOF_STOP;
    add_cubes(self->sound, candidate);
    return prove_weakest(self, candidate, cell);
}

static void tell_what_is_known(const PairLearner *self, Learner *learner) {
    const GPtrArray *examples = self->sampler->examples;
    for (int against = 0; against < 2; against++)
        LIST_FOR_EACH (Sample, example, examples) {
            const Bits cell = cell_of(self, example);
            if (speaks_against(example) == against && cells_contain(&self->cells, &cell))
                learner_tell(learner, &cell, !against);
        }
    /* Once the vocabulary is large, cells that are proved are not worth a question each. */
    for (guint i = 0; self->compacted && i < self->cells.all->len; i++)
        if (formula_holds(self->sound, &g_array_index(self->cells.all, Bits, i)))
            learner_tell(learner, &g_array_index(self->cells.all, Bits, i), true);
}

/* Whether the proof went through in both directions. */
static bool run_learner(PairLearner *self) {
    const Cells *cells = &self->cells;
    g_autoptr(Domain) domain =
        domain_of_cells(&cells->vocabulary, (const Bits *)cells->all->data, cells->all->len);
    g_autoptr(Learner) learner = learner_new(domain, (Oracle){ask, self});
    tell_what_is_known(self, learner);
    self->vocabulary_grew = false;
    g_autoptr(Formula) learned = gen_spex_proved(learner, (Prover){prove, self});
    return learned != NULL;
}

/* What is proved must be what is printed, so the text is read back and proved once more. Returns
 * why that failed, or NULL. */
static const char *check_text_again(Space *space, const char *text) {
    const char *refuted = "this failed its last check, which is a fault in spex or in Z3";
    const Snippet snippet = snippet_whole(space->arena, "condition", text);
    Query query = {.want = WANT_CONFLICT};
    space_allow_last_proof(space);
    if (!space->class->add_condition(space, &snippet, NULL))
        return refuted;
    cube_put(&query.cube, space->n_predicates - 1, true);
    const SearchResult search = space->class->exists(space, &query, NULL);
    if (search == SEARCH_GAVE_UP)
        return "the solver gave up on the last check of this";
    return search == SEARCH_FOUND || space_refutes_last_condition(space) ? refuted : NULL;
}

static void keep_example(Space *space, Pair *pair, const Sample *sample, bool look_alike) {
    Example *example = space->class->show(space, sample);
    if (example) {
        example->look_alike = look_alike;
        g_ptr_array_add(pair->examples, example);
    }
}

static void keep_examples(const PairSampler *sampler, const Formula *condition) {
    Space *space = sampler->space;
    for (int commutes = 1; commutes >= 0; commutes--)
        LIST_FOR_EACH (Sample, example, sampler->examples) {
            if (example->missing == MISSING_NOTHING && example->commutes == commutes &&
                formula_holds(condition, space_cell(space, example)) == commutes) {
                keep_example(space, sampler->pair, example, false);
                break;
            }
        }
    for (int commutes = 1; sampler->look_alikes[true] && commutes >= 0; commutes--)
        keep_example(space, sampler->pair, sampler->look_alikes[commutes], true);
}

static void note_unbuilt_examples(const PairSampler *sampler) {
    for (guint i = 0; !sampler->partial && i < sampler->examples->len; i++)
        if (((const Sample *)g_ptr_array_index(sampler->examples, i))->missing == MISSING_SETUP)
            pair_note(sampler->pair,
                      "the proof covers states that no calls were found to build, and the model "
                      "answered for those; an `invariant` may shorten the condition");
}

static Formula *conclude(PairLearner *self) {
    Pair *pair = self->sampler->pair;
    Formula *condition = reword(self->space, &self->cells, self->sound);
    const char *pruned =
        self->space->class->prune ? self->space->class->prune(self->space, condition) : NULL;
    if (pruned)
        pair_sampler_mark_partial(self->sampler, pruned, NULL);
    pair->timed_out |= space_expired(self->space);
    g_free(pair->condition);
    pair->condition = space_text(self->space, condition);
    const char *failure = condition->cubes->len > 0 || condition->negated
                              ? check_text_again(self->space, pair->condition)
                              : NULL;
    if (failure) {
        pair->timed_out |= space_expired(self->space);
        pair_sampler_mark_partial(self->sampler, failure, pair->condition);
        g_array_set_size(condition->cubes, 0);
        condition->negated = false;
        g_free(pair->condition);
        pair->condition = space_text(self->space, condition);
    }
    pair->precision = pair_sampler_precision(self->sampler);
    note_unbuilt_examples(self->sampler);
    keep_examples(self->sampler, condition);
    return condition;
}

Formula *learn_with_sampler(PairSampler *sampler, GError **error) {
    Space *space = sampler->space;
    Pair *pair = sampler->pair;
    g_autoptr(Formula) sound = formula_new();
    g_autoptr(Formula) abandoned = formula_new();
    PairLearner self = {.space = space,
                        .sampler = sampler,
                        .cells = cells_start(space),
                        .sound = sound,
                        .abandoned = abandoned};
    bool proved = false;
    do
        proved = run_learner(&self);
    while (!proved && self.vocabulary_grew);
    if (sampler->finding) {
        g_propagate_error(error, sampler->finding);
        return NULL;
    }
    if (!proved && (!sampler->partial || space_expired(space)))
        pair_sampler_gave_up(sampler);
    if (proved && pair->questions == 0)
        pair_note(pair, "the two calls are never allowed one after the other");
    return conclude(&self);
}

Formula *learn_pair(Space *space, Pair *pair, GError **error) {
    return learn_with_sampler(pair_sampler_new(space, pair), error);
}
