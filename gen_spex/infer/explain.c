#include "gen_spex/infer/explain.h"

#include "gen_spex/infer/learn.h"

enum { CLAUSES_MAX = 32 };

static void add_example(Space *space, GPtrArray *examples, const char *title,
                        const Sample *sample) {
    TitledSample *item = arena_alloc(space->arena, TitledSample, 1);
    *item = (TitledSample){title, sample};
    g_ptr_array_add(examples, item);
}

static void show_look_alikes(const Inquiry *inquiry, GPtrArray *examples) {
    if (!inquiry->look_alikes[true])
        return;
    add_example(inquiry->space, examples, "These calls commute, yet have to be rejected",
                inquiry->look_alikes[true]);
    add_example(inquiry->space, examples, "because in this view they look like these, which do not",
                inquiry->look_alikes[false]);
}

/* Adds the cubes that take one literal against each of the formula's cubes from `index` on. */
static void multiply_out(const Formula *negated, guint index, Cube taken, Formula *clauses) {
    if (index == negated->cubes->len) {
        formula_add(clauses, &taken);
        return;
    }
    const Cube *cube = formula_cube(negated, index);
    const Bits met = cube_conflicts(cube, &taken);
    if (!bits_empty(&met)) {
        multiply_out(negated, index + 1, taken, clauses);
        return;
    }
    const Bits open = bits_without(&cube->care, &taken.care);
    BITS_FOR_EACH (predicate, &open) {
        Cube more = taken;
        cube_put(&more, predicate, !bits_has(&cube->value, predicate));
        if (clauses->cubes->len < CLAUSES_MAX)
            multiply_out(negated, index + 1, more, clauses);
    }
}

static int by_length(const void *one, const void *other) {
    return (int)bits_count(&((const Cube *)one)->care) -
           (int)bits_count(&((const Cube *)other)->care);
}

static Formula *clauses_of(const Formula *condition) {
    Formula *clauses = condition->negated ? formula_new() : formula_copy(condition);
    if (condition->negated)
        multiply_out(condition, 0, (Cube){{{0}}, {{0}}}, clauses);
    g_array_sort(clauses->cubes, by_length);
    return clauses;
}

static const Sample *find_real(Inquiry *inquiry, const Query *query) {
    Sample *sample = NULL;
    return inquiry_find(inquiry, query, &sample) == SEARCH_FOUND && sample->doubt == DOUBT_NONE
               ? sample
               : NULL;
}

/* An execution that no other clause admits shows best what this one is for. */
static void show_clause(Inquiry *inquiry, const Formula *clauses, guint index,
                        GPtrArray *examples) {
    Space *space = inquiry->space;
    g_autoptr(Formula) others = formula_copy(clauses);
    g_array_remove_index(others->cubes, index);
    Query query = {.want = WANT_COMMUTING, .cube = *formula_cube(clauses, index), .fails = others};
    const Sample *sample = find_real(inquiry, &query);
    query.fails = NULL;
    sample = sample ? sample : find_real(inquiry, &query);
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
        pair_note(inquiry->pair, "no example of `%s` could be built", text);
}

GPtrArray *explain_pair(Space *space, Pair *pair, GError **error) {
    Inquiry *inquiry = inquiry_new(space, pair);
    g_autoptr(Formula) condition = learn_inquiry(inquiry, error);
    if (!condition)
        return NULL;
    GPtrArray *examples = arena_list(space->arena);
    g_autoptr(Formula) clauses = clauses_of(condition);
    for (guint i = 0; i < clauses->cubes->len; i++)
        show_clause(inquiry, clauses, i, examples);
    const Sample *conflict = find_real(inquiry, &(Query){.want = WANT_CONFLICT});
    if (conflict)
        add_example(space, examples, "Here they do not commute", conflict);
    show_look_alikes(inquiry, examples);
    if (!inquiry->finding)
        return examples;
    g_propagate_error(error, inquiry->finding);
    return NULL;
}

static Verdict check_weakest(Inquiry *inquiry, const Formula *condition, GPtrArray *examples) {
    Sample *missed = NULL;
    const Search search = inquiry_find_missed(inquiry, condition, &missed);
    if (search == SEARCH_FOUND && missed->doubt == DOUBT_NONE) {
        add_example(inquiry->space, examples,
                    "It rejects these calls, which commute wherever they look like this", missed);
        return VERDICT_TOO_STRICT;
    }
    if (search == SEARCH_FOUND)
        inquiry_limit_unbuilt(inquiry, missed);
    else if (search == SEARCH_GAVE_UP)
        inquiry_gave_up(inquiry);
    inquiry->pair->precision = inquiry_precision(inquiry);
    if (inquiry->pair->precision == PRECISION_PARTIAL)
        return VERDICT_SOUND;
    show_look_alikes(inquiry, examples);
    return VERDICT_WEAKEST;
}

static Verdict find_verdict(Inquiry *inquiry, const Formula *condition, GPtrArray *examples) {
    Sample *conflict = NULL;
    const Search search =
        inquiry_find(inquiry, &(Query){.want = WANT_CONFLICT, .holds = condition}, &conflict);
    if (search == SEARCH_NONE && !space_refutes_adopted(inquiry->space))
        return check_weakest(inquiry, condition, examples);
    if (search == SEARCH_NONE) {
        inquiry_limit(inquiry,
                      "the interpreter refutes the proof, which is a fault in spex or in Z3", NULL);
    } else if (search == SEARCH_GAVE_UP) {
        inquiry_gave_up(inquiry);
    } else if (conflict->doubt == DOUBT_UNBUILT) {
        inquiry_limit_unbuilt(inquiry, conflict);
    } else if (conflict->doubt == DOUBT_NONE) {
        add_example(inquiry->space, examples, "It admits these calls, which do not commute",
                    conflict);
        return VERDICT_UNSOUND;
    }
    return VERDICT_UNDECIDED;
}

bool verify_condition(Space *space, Pair *pair, const Snippet *condition,
                      Verification *verification, GError **error) {
    if (!space->class->adopt(space, condition, error))
        return false;
    Cube given = {{{0}}, {{0}}};
    cube_put(&given, space->n_predicates - 1, true);
    g_autoptr(Formula) formula = formula_new();
    formula_add(formula, &given);
    Inquiry *inquiry = inquiry_new(space, pair);
    verification->examples = arena_list(space->arena);
    verification->verdict = find_verdict(inquiry, formula, verification->examples);
    if (inquiry->finding)
        g_propagate_error(error, inquiry->finding);
    return !inquiry->finding;
}
