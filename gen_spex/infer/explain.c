#include "gen_spex/infer/explain.h"

#include "gen_spex/infer/learn.h"

static void add_example(Space *space, GPtrArray *examples, const char *title,
                        const Sample *sample) {
    TitledSample *item = arena_alloc(space->arena, TitledSample, 1);
    *item = (TitledSample){title, sample};
    g_ptr_array_add(examples, item);
}

static void show_look_alikes(const PairSampler *sampler, GPtrArray *examples) {
    if (!sampler->look_alikes[true])
        return;
    add_example(sampler->space, examples, "These calls commute, yet have to be rejected",
                sampler->look_alikes[true]);
    add_example(sampler->space, examples, "because in this view they look like these, which do not",
                sampler->look_alikes[false]);
}

static const Sample *find_real(PairSampler *sampler, const Query *query) {
    Sample *sample = NULL;
    return pair_sampler_find(sampler, query, &sample) == SEARCH_FOUND &&
                   sample->missing == MISSING_NOTHING
               ? sample
               : NULL;
}

/* An execution that no other clause admits shows best what this one is for. */
static void show_clause(PairSampler *sampler, const Formula *clauses, guint index,
                        GPtrArray *examples) {
    Space *space = sampler->space;
    g_autoptr(Formula) others = formula_copy(clauses);
    g_array_remove_index(others->cubes, index);
    Query query = {.want = WANT_COMMUTING, .cube = *formula_cube(clauses, index), .fails = others};
    const Sample *sample = find_real(sampler, &query);
    query.fails = NULL;
    sample = sample ? sample : find_real(sampler, &query);
    g_autoptr(Formula) alone = formula_new();
    formula_add(alone, &query.cube);
    g_autofree char *text = space_text(space, alone);
    if (sample)
        add_example(space, examples,
                    bits_empty(&query.cube.care)
                        ? "They always commute"
                        : arena_printf(space->arena, "They commute when %s", text),
                    sample);
    else if (space->class->exists(space, &query, NULL) != SEARCH_NONE)
        pair_note(sampler->pair, "no example of `%s` could be built", text);
}

GPtrArray *explain_pair(Space *space, Pair *pair, GError **error) {
    PairSampler *sampler = pair_sampler_new(space, pair);
    g_autoptr(Formula) condition = learn_with_sampler(sampler, error);
    if (!condition)
        return NULL;
    GPtrArray *examples = arena_list(space->arena);
    g_autoptr(Formula) clauses = space_clauses(condition);
    for (guint i = 0; i < clauses->cubes->len; i++)
        show_clause(sampler, clauses, i, examples);
    const Sample *conflict = find_real(sampler, &(Query){.want = WANT_CONFLICT});
    if (conflict)
        add_example(space, examples, "Here they do not commute", conflict);
    show_look_alikes(sampler, examples);
    if (!sampler->finding)
        return examples;
    g_propagate_error(error, sampler->finding);
    return NULL;
}

static Verdict check_weakest(PairSampler *sampler, const Formula *condition, GPtrArray *examples) {
    Sample *missed = NULL;
    const SearchResult search = pair_sampler_find_missed(sampler, condition, &missed);
    if (search == SEARCH_FOUND && missed->missing == MISSING_NOTHING) {
        add_example(sampler->space, examples,
                    "It rejects these calls, which commute wherever they look like this", missed);
        return VERDICT_TOO_STRICT;
    }
    if (search == SEARCH_FOUND)
        pair_sampler_mark_no_setup(sampler, missed);
    else if (search == SEARCH_GAVE_UP)
        pair_sampler_gave_up(sampler);
    sampler->pair->precision = pair_sampler_precision(sampler);
    if (sampler->pair->precision == PRECISION_PARTIAL)
        return VERDICT_SOUND;
    show_look_alikes(sampler, examples);
    return VERDICT_WEAKEST;
}

static Verdict find_verdict(PairSampler *sampler, const Formula *condition, GPtrArray *examples) {
    Sample *conflict = NULL;
    const SearchResult search =
        pair_sampler_find(sampler, &(Query){.want = WANT_CONFLICT, .holds = condition}, &conflict);
    if (search == SEARCH_NONE && !space_refutes_last_condition(sampler->space))
        return check_weakest(sampler, condition, examples);
    if (search == SEARCH_NONE) {
        pair_sampler_mark_partial(
            sampler, "the interpreter refutes the proof, which is a fault in spex or in Z3", NULL);
    } else if (search == SEARCH_GAVE_UP) {
        pair_sampler_gave_up(sampler);
    } else if (conflict->missing == MISSING_SETUP) {
        pair_sampler_mark_no_setup(sampler, conflict);
    } else if (conflict->missing == MISSING_NOTHING) {
        add_example(sampler->space, examples, "It admits these calls, which do not commute",
                    conflict);
        return VERDICT_UNSOUND;
    }
    return VERDICT_UNDECIDED;
}

bool verify_condition(Space *space, Pair *pair, const Snippet *condition,
                      Verification *verification, GError **error) {
    if (!space->class->add_condition(space, condition, error))
        return false;
    Cube given = {{{0}}, {{0}}};
    cube_put(&given, space->n_predicates - 1, true);
    g_autoptr(Formula) formula = formula_new();
    formula_add(formula, &given);
    PairSampler *sampler = pair_sampler_new(space, pair);
    verification->examples = arena_list(space->arena);
    verification->verdict = find_verdict(sampler, formula, verification->examples);
    if (sampler->finding)
        g_propagate_error(error, sampler->finding);
    return !sampler->finding;
}
