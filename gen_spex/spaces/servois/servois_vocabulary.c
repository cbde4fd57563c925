#include "gen_spex/spaces/servois/servois_vocabulary.h"

#include "ops/lang/vocabulary.h"
#include "ops/read/servois/eliminate.h"
#include "ops/read/servois/infix.h"
#include "ops/read/servois/phrase.h"
#include "ops/read/servois/pointwise.h"

#include <string.h>

enum { USUAL_MAX = 96, ADOPTED_MAX = 6, CHARACTERS_FOR_A_WEIGHT = 16, WEIGHT_OF_A_RISK = 50 };

/* In a hard theory, only what is said in the methods' own atoms is sure to be proved. So those come
 * first, where the view sees all that they mention. */
static bool is_cautious(const ServoisSpace *space) {
    return space->decider->afresh && space->executions->view == VIEW_STATE;
}

/* A predicate means what its text means, so one that cannot be read back is left out. */
static bool add_predicate(ServoisSpace *space, Expr *expr, Weight weight, bool is_guess) {
    g_autofree char *text = expr_text(expr);
    const Snippet snippet = snippet_at(space->space.arena, (Place){0}, text);
    Z3_ast term = infix_read(space->executions->semantics->signature, space->scope, &snippet, NULL);
    size_t total =
        weight + (weight < WEIGHT_BRANCH ? 0 : MIN(strlen(text) / CHARACTERS_FOR_A_WEIGHT, 40));
    total += is_guess && is_cautious(space) ? WEIGHT_OF_A_RISK : 0;
    if (!term || !space_add_expr(&space->space, expr, (guint8)total))
        return false;
    space->meanings.predicates[space->space.n_predicates - 1] =
        pointwise(space->meanings.smt, term);
    return true;
}

static bool is_atom(Smt *smt, Z3_ast term) {
    g_autoptr(GPtrArray) parts = term_parts(smt, term, false);
    for (guint i = 0; i + 1 < parts->len; i++)
        if (term_sort(smt, parts->pdata[i]) == smt->bools)
            return false;
    return term_sort(smt, term) == smt->bools && Z3_is_app(smt->z3, term) && term != smt->yes &&
           term != smt->no;
}

static Z3_ast atom_of(Smt *smt, Z3_ast literal) {
    return term_kind(smt, literal) == Z3_OP_NOT ? term_operand(smt, literal, 0) : literal;
}

static size_t size_of(Smt *smt, Z3_ast term) {
    g_autoptr(GPtrArray) parts = term_parts(smt, term, false);
    return parts->len;
}

static bool add_family(ServoisSpace *space, Z3_ast atom, Weight weight) {
    g_autoptr(GPtrArray) family = g_ptr_array_new();
    Smt *smt = space->meanings.smt;
    phrase_atom(smt, space->space.arena, atom, family);
    const Z3_decl_kind kind = term_kind(smt, atom);
    if (kind == Z3_OP_LE || kind == Z3_OP_LT || kind == Z3_OP_GE || kind == Z3_OP_GT) {
        /* Whether the boundary is on one side or the other often makes no difference but to the
         * length of the condition. */
        Z3_ast x = term_operand(smt, atom, 0), y = term_operand(smt, atom, 1);
        phrase_atom(smt, space->space.arena,
                    kind == Z3_OP_LE || kind == Z3_OP_GT ? smt_lt(smt, x, y) : smt_le(smt, x, y),
                    family);
    }
    bool added = false;
    for (guint i = 0; i < family->len; i++)
        added |= add_predicate(space, g_ptr_array_index(family, i), weight,
                               i > 0 || weight < WEIGHT_BRANCH);
    return added;
}

/* Whether the space has more predicates afterwards. */
static bool add_atom(ServoisSpace *space, Z3_ast atom, Weight weight) {
    Smt *smt = space->meanings.smt;
    if (!term_is_over(smt, atom, space->executions->visible))
        return false;
    Z3_ast simple = atom_of(smt, Z3_simplify(smt->z3, atom));
    if (simple == smt->yes || simple == smt->no)
        return false;
    const bool shorter = is_atom(smt, simple) && size_of(smt, simple) < size_of(smt, atom);
    return (shorter && add_family(space, simple, weight)) || add_family(space, atom, weight);
}

static void add_usual(ServoisSpace *space, Z3_ast atom, Weight weight) {
    if (space->space.n_predicates < USUAL_MAX)
        add_atom(space, atom, weight);
}

/* As a.k and b.k are. */
static bool namesakes(Smt *smt, Z3_ast one, Z3_ast other) {
    return g_str_equal(function_name(smt, term_function(smt, one)) + 1,
                       function_name(smt, term_function(smt, other)) + 1);
}

/* What may be said of the argument or result `field` and of another constant. */
static void relate(ServoisSpace *space, Z3_ast field, Z3_ast other, bool is_field) {
    Smt *smt = space->meanings.smt;
    Z3_sort sort = term_sort(smt, field);
    if (term_sort(smt, other) == sort && sort != smt->bools && (is_field || sort != smt->ints))
        add_usual(space, smt_eq(smt, field, other),
                  !is_field                      ? WEIGHT_ORDER
                  : namesakes(smt, field, other) ? WEIGHT_EQUALITY
                                                 : WEIGHT_FLAG);
    if (term_sort(smt, other) == Z3_mk_set_sort(smt->z3, sort))
        add_usual(space, Z3_mk_select(smt->z3, other, field), WEIGHT_FLAG);
}

static void add_tests(ServoisSpace *space) {
    Smt *smt = space->meanings.smt;
    g_autoptr(GPtrArray) parts = term_parts(smt, space->executions->agree, false);
    for (guint i = 0; i < parts->len; i++)
        if (term_sort(smt, parts->pdata[i]) == smt->bools && is_atom(smt, parts->pdata[i]))
            add_usual(space, parts->pdata[i], WEIGHT_BRANCH);
}

void servois_vocabulary_start(ServoisSpace *space) {
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    const GPtrArray *visible = executions->visible;
    const size_t fields = visible->len - executions->semantics->signature->constants->len -
                          (executions->view == VIEW_STATE ? executions->semantics->state->len : 0);
    if (is_cautious(space))
        add_tests(space);
    for (guint i = 0; i < visible->len; i++) {
        if (term_sort(smt, visible->pdata[i]) == smt->bools)
            add_usual(space, visible->pdata[i], WEIGHT_FLAG);
        for (guint k = i + 1; i < fields && k < visible->len; k++)
            relate(space, visible->pdata[i], visible->pdata[k], k < fields);
    }
    if (!is_cautious(space))
        add_tests(space);
}

/* Adds the predicates of those literals that are false of the commuting execution. */
static bool adopt_literals(ServoisSpace *space, Z3_model commuting, const GPtrArray *literals) {
    Smt *smt = space->meanings.smt;
    size_t adopted = 0;
    for (guint i = 0; literals && i < literals->len && adopted < ADOPTED_MAX; i++) {
        Z3_ast literal = g_ptr_array_index(literals, i);
        adopted += !smt_holds(smt, commuting, literal) &&
                   add_atom(space, atom_of(smt, literal), WEIGHT_DERIVED);
    }
    return adopted > 0;
}

void servois_vocabulary_enrich(ServoisSpace *space, Z3_model commuting, const Cube *cube,
                               bool needed) {
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    g_autoptr(GPtrArray) formulas =
        meanings_of_query(&space->meanings, &(Query){.want = WANT_CONFLICT, .cube = *cube});
    Z3_model conflict = NULL;
    if (decide(space->decider, formulas, &conflict) != Z3_L_TRUE)
        return;
    /* The tests that the methods make are the best reasons, if the view can say them. Otherwise
     * what it cannot see is projected away. */
    g_autoptr(GPtrArray) tests = g_ptr_array_new();
    project_implicant(smt, conflict, executions->conflict, tests);
    /* In a hard theory, projecting only puts in the values of this one conflict. */
    if (adopt_literals(space, commuting, tests) || (space->decider->afresh && !needed))
        return;
    Z3_ast reason = executions->view == VIEW_STATE
                        ? executions->conflict
                        : smt_and(smt, executions->domain, executions->conflict);
    g_autoptr(GPtrArray) projected = eliminate(smt, conflict, reason, executions->visible);
    adopt_literals(space, commuting, projected);
}
