#include "gen_spex/spaces/servois/servois_vocabulary.h"

#include "ops/lang/vocabulary.h"
#include "ops/read/servois/atom_predicates.h"
#include "ops/read/servois/eliminate.h"
#include "ops/read/servois/infix.h"
#include "ops/read/servois/pointwise.h"

enum { USUAL_MAX = 96 };         /* leaves most of PREDICATES_MAX for derived ones */
enum { WEIGHT_OF_A_GUESS = 50 }; /* puts a guess after the methods' own atoms */

/* In a hard theory, only what is said in the methods' own atoms is sure to be proved. So those come
 * first, where the view sees all that they mention. */
static bool own_atoms_first(const ServoisSpace *space) {
    return space->decider->afresh && space->executions->view == VIEW_STATE;
}

/* A predicate means what its text means, so one that cannot be read back is left out. */
static bool add_predicate(ServoisSpace *space, Expr *expr, Weight weight, bool is_guess) {
    g_autofree char *text = expr_text(expr);
    const Snippet snippet = snippet_at(space->space.arena, (Place){0}, text);
    Z3_ast term = infix_read(space->executions->semantics->signature, space->scope, &snippet, NULL);
    size_t total = weight + (weight < WEIGHT_BRANCH ? 0 : weight_of_length(text));
    total += is_guess && own_atoms_first(space) ? WEIGHT_OF_A_GUESS : 0;
    if (!term || !space_add_expr(&space->space, expr, (guint8)total))
        return false;
    space->encoding.predicates[space->space.n_predicates - 1] =
        pointwise(space->encoding.smt, term);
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
    Smt *smt = space->encoding.smt;
    atom_predicates(smt, space->space.arena, atom, family);
    const Z3_decl_kind kind = term_kind(smt, atom);
    if (kind == Z3_OP_LE || kind == Z3_OP_LT || kind == Z3_OP_GE || kind == Z3_OP_GT) {
        /* Whether the boundary is on one side or the other often makes no difference but to the
         * length of the condition. */
        Z3_ast x = term_operand(smt, atom, 0), y = term_operand(smt, atom, 1);
        atom_predicates(
            smt, space->space.arena,
            kind == Z3_OP_LE || kind == Z3_OP_GT ? smt_lt(smt, x, y) : smt_le(smt, x, y), family);
    }
    bool added = false;
    for (guint i = 0; i < family->len; i++)
        added |= add_predicate(space, g_ptr_array_index(family, i), weight,
                               i > 0 || weight < WEIGHT_BRANCH);
    return added;
}

/* Whether the space has more predicates afterwards. */
static bool add_atom(ServoisSpace *space, Z3_ast atom, Weight weight) {
    Smt *smt = space->encoding.smt;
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
static bool have_same_name(Smt *smt, Z3_ast one, Z3_ast other) {
    return g_str_equal(function_name(smt, term_function(smt, one)) + 1,
                       function_name(smt, term_function(smt, other)) + 1);
}

/* What may be said of the argument or result `field` and of another constant. */
static void relate(ServoisSpace *space, Z3_ast field, Z3_ast other, bool is_field) {
    Smt *smt = space->encoding.smt;
    Z3_sort sort = term_sort(smt, field);
    if (term_sort(smt, other) == sort && sort != smt->bools && (is_field || sort != smt->ints))
        add_usual(space, smt_eq(smt, field, other),
                  !is_field                           ? WEIGHT_ORDER
                  : have_same_name(smt, field, other) ? WEIGHT_EQUALITY
                                                      : WEIGHT_FLAG);
    if (term_sort(smt, other) == Z3_mk_set_sort(smt->z3, sort))
        add_usual(space, Z3_mk_select(smt->z3, other, field), WEIGHT_FLAG);
}

static void add_tests(ServoisSpace *space) {
    Smt *smt = space->encoding.smt;
    g_autoptr(GPtrArray) parts = term_parts(smt, space->executions->agree, false);
    LIST_FOR_EACH (Ast, part, parts)
        if (term_sort(smt, part) == smt->bools && is_atom(smt, part))
            add_usual(space, part, WEIGHT_BRANCH);
}

void servois_vocabulary_start(ServoisSpace *space) {
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    const GPtrArray *visible = executions->visible;
    const size_t fields = visible->len - executions->semantics->signature->constants->len -
                          (executions->view == VIEW_STATE ? executions->semantics->state->len : 0);
    if (own_atoms_first(space))
        add_tests(space);
    for (guint i = 0; i < visible->len; i++) {
        if (term_sort(smt, visible->pdata[i]) == smt->bools)
            add_usual(space, visible->pdata[i], WEIGHT_FLAG);
        for (guint k = i + 1; i < fields && k < visible->len; k++)
            relate(space, visible->pdata[i], visible->pdata[k], k < fields);
    }
    if (!own_atoms_first(space))
        add_tests(space);
}

/* Adds the predicates of those literals that are false of the commuting execution. */
static bool add_literals(ServoisSpace *space, Z3_model commuting, const GPtrArray *literals) {
    Smt *smt = space->encoding.smt;
    size_t derived = 0;
    for (guint i = 0; literals && i < literals->len && derived < DERIVED_AT_ONCE_MAX; i++) {
        Z3_ast literal = g_ptr_array_index(literals, i);
        derived += !smt_holds(smt, commuting, literal) &&
                   add_atom(space, atom_of(smt, literal), WEIGHT_DERIVED);
    }
    return derived > 0;
}

void servois_vocabulary_refine(Space *base, const Sample *sample, const Cube *cube, bool needed) {
    ServoisSpace *space = (ServoisSpace *)base;
    Z3_model commuting = ((const ServoisSample *)sample)->model;
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    g_autoptr(GPtrArray) formulas =
        query_encode(&space->encoding, &(Query){.want = WANT_CONFLICT, .cube = *cube});
    Z3_model conflict = NULL;
    if (decide(space->decider, formulas, &conflict) != Z3_L_TRUE)
        return;
    /* The tests that the methods make are the best reasons, if the view can say them. Otherwise
     * what it cannot see is projected away. */
    g_autoptr(GPtrArray) tests = g_ptr_array_new();
    project_implicant(smt, conflict, executions->conflict, tests);
    /* In a hard theory, projecting only puts in the values of this one conflict. */
    if (add_literals(space, commuting, tests) || (space->decider->afresh && !needed))
        return;
    Z3_ast reason = executions->view == VIEW_STATE
                        ? executions->conflict
                        : smt_and(smt, executions->domain, executions->conflict);
    g_autoptr(GPtrArray) projected = eliminate(smt, conflict, reason, executions->visible);
    add_literals(space, commuting, projected);
}
