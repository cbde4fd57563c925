/* A conflict that no clause covers yet gives the next clause: all the literals that hold of it,
 * less those that can go without reporting more. */
#include "tools/export/tsan/clauses.h"

#include "ops/run/script.h"
#include "ops/smt/operators.h"
#include "tools/export/compose.h"

#include <string.h>

enum { CUBES_MAX = 256 }; /* a pair that needs more clauses is reported whatever its calls */

/* A conjunction, with a bit for each literal. */
typedef guint64 ClauseBits;

typedef struct {
    ClauseBits items[CUBES_MAX];
    size_t count;
} ClauseList;

/* The one clause that holds of any two calls. */
static const ClauseList everything = {.count = 1};

/* Some pairs of calls, as the models of a theory. */
typedef struct {
    Smt *smt;
    Theory *theory;
    const Operation *ops[SIDES];
    const ClauseLiterals *literals;
    Z3_ast frame[PAIR_SLOTS_MAX];
    Z3_ast condition;
} Calls;

static bool has(ClauseBits cube, size_t literal) {
    return cube >> literal & 1;
}

/* If `swapped`, each call plays the other's part. */
static Z3_ast encode_literal(const Calls *calls, size_t index, bool swapped) {
    Z3_ast terms[SIDES] = {NULL, NULL};
    for (size_t side = 0; side < SIDES; side++) {
        const Expr *term = calls->literals->items[index].terms[side];
        const size_t first = (side == SIDE_B) != swapped ? calls->ops[SIDE_A]->n_fields : 0;
        terms[side] = term ? encode_expr(calls->smt, term, NULL, calls->frame + first) : NULL;
    }
    return terms[0] && terms[1] ? smt_eq(calls->smt, terms[0], terms[1]) : terms[terms[0] ? 0 : 1];
}

/* That the clause is reported. Two calls of one operation may play either part. */
static Z3_ast encode_cube(const Calls *calls, ClauseBits cube) {
    Smt *smt = calls->smt;
    Z3_ast either = smt->no;
    for (int swapped = 0; swapped <= (calls->ops[SIDE_A] == calls->ops[SIDE_B]); swapped++) {
        Z3_ast all = smt->yes;
        for (size_t i = 0; i < calls->literals->count; i++)
            all = has(cube, i) ? smt_and(smt, all, encode_literal(calls, i, swapped)) : all;
        either = smt_or(smt, either, all);
    }
    return either;
}

static Z3_ast encode_cubes(const Calls *calls, const ClauseList *cubes) {
    Z3_ast any = calls->smt->no;
    for (size_t i = 0; i < cubes->count; i++)
        any = smt_or(calls->smt, any, encode_cube(calls, cubes->items[i]));
    return any;
}

/* Whether there are calls of which `holds` is true and `fails` is false. */
static Z3_lbool exists(const Calls *calls, Z3_ast holds, Z3_ast fails) {
    return theory_check_one(calls->theory, smt_and(calls->smt, holds, smt_not(calls->smt, fails)));
}

static Z3_lbool misses(const Calls *calls, const ClauseList *cubes) {
    return exists(calls, smt_not(calls->smt, calls->condition), encode_cubes(calls, cubes));
}

/* Drops literals, the spare ones first, while that reports nothing beyond conflicts and `reported`.
 */
static ClauseBits widen(const Calls *calls, ClauseBits cube, Z3_ast reported) {
    Z3_ast allowed = smt_or(calls->smt, smt_not(calls->smt, calls->condition), reported);
    for (size_t i = calls->literals->count; i-- > 0;) {
        const ClauseBits wider = cube & ~((ClauseBits)1 << i);
        if (wider != cube && exists(calls, encode_cube(calls, wider), allowed) == Z3_L_FALSE)
            cube = wider;
    }
    return cube;
}

/* Straight after a check that found some calls. */
static ClauseBits cube_of_model(const Calls *calls, size_t n_literals) {
    Z3_model model = smt_model(calls->smt, calls->theory->arena, calls->theory->solver);
    ClauseBits cube = 0;
    for (size_t i = 0; i < n_literals; i++)
        cube |= (ClauseBits)smt_holds(calls->smt, model, encode_literal(calls, i, false)) << i;
    return cube;
}

/* Now that all that must be reported is known, clauses can be wider, and so fewer. */
static void simplify(const Calls *calls, ClauseList *cubes) {
    Z3_ast reported = encode_cubes(calls, cubes);
    for (size_t i = 0; i < cubes->count; i++)
        cubes->items[i] = widen(calls, cubes->items[i], reported);
    for (size_t i = cubes->count; i-- > 0;) {
        ClauseList others = *cubes;
        others.items[i] = others.items[--others.count];
        if (misses(calls, &others) == Z3_L_FALSE)
            *cubes = others;
    }
}

/* Uses the first `n_literals`. Whatever this returns covers every conflict among `calls`. */
static ClauseList cover(const Calls *calls, size_t n_literals) {
    ClauseList cubes = {0};
    while (cubes.count < CUBES_MAX && misses(calls, &cubes) == Z3_L_TRUE) {
        const ClauseBits cube = cube_of_model(calls, n_literals);
        cubes.items[cubes.count++] = cube;
        cubes.items[cubes.count - 1] = widen(calls, cube, encode_cubes(calls, &cubes));
    }
    if (cubes.count < CUBES_MAX)
        simplify(calls, &cubes);
    return cubes.count < CUBES_MAX && misses(calls, &cubes) == Z3_L_FALSE ? cubes : everything;
}

static void note_bit_operator(void *found, const Expr *expr) {
    *(bool *)found |= expr_is_bit_operator(expr->kind) && !expr_is_constant(expr->operands[1]);
}

/* `like`, with no regard to what can occur. */
static Calls any_calls(Calls like, Arena *arena, const Expr *condition) {
    like.theory = theory_new(like.smt, arena);
    theory_limit(like.theory, SHIM_SOLVER_STEPS_MAX);
    bool bitwise = false;
    expr_visit(condition, note_bit_operator, &bitwise);
    for (size_t slot = 0; slot < like.ops[0]->n_fields + like.ops[1]->n_fields; slot++)
        like.frame[slot] = smt_variable(
            like.smt, "field", export_field(like.ops[0], like.ops[1], slot)->type, bitwise);
    like.condition = encode_expr(like.smt, condition, NULL, like.frame);
    return like;
}

static Calls model_calls(Calls like, Arena *arena, const ModelFacts *known, const Expr *condition) {
    PairFormula *formula = pair_formula_new(like.smt, arena, known->result->description,
                                            &known->facts, like.ops[0], like.ops[1]);
    like.theory = formula->theory;
    theory_limit(like.theory, SHIM_SOLVER_STEPS_MAX);
    memcpy(like.frame, formula->frame, sizeof like.frame);
    like.condition = pair_formula_encode(formula, condition);
    return like;
}

static void print_call(GString *out, const Calls *calls, Z3_model model, size_t side) {
    Call call = {.op = calls->ops[side]};
    const Z3_ast *frame = calls->frame + (side == SIDE_B ? calls->ops[SIDE_A]->n_fields : 0);
    for (size_t i = 0; i < call.op->n_fields; i++)
        call.values[i] = smt_number(calls->smt, model, frame[i]);
    call_print(out, &call);
    if (call.op->n_fields > call.op->n_args)
        call_print_results(g_string_append(out, " -> "), &call);
}

/* Whether there are calls of which `goal` holds; if so, sets *text to some with small numbers. */
static Z3_lbool show(Arena *arena, const Calls *calls, Z3_ast goal, const char **text) {
    Theory *theory = calls->theory;
    GPtrArray *goals = arena_list(theory->arena), *terms = arena_list(theory->arena);
    g_ptr_array_add(goals, goal);
    for (size_t slot = 0; slot < calls->ops[0]->n_fields + calls->ops[1]->n_fields; slot++)
        g_ptr_array_add(terms, calls->frame[slot]);
    const Z3_lbool answer = theory_check(theory, goals);
    if (answer != Z3_L_TRUE)
        return answer;
    Z3_model model = theory_small_model(theory, goals, terms);
    GString *out = compose_buffer(arena);
    print_call(out, calls, model, SIDE_A);
    print_call(g_string_append(out, " with "), calls, model, SIDE_B);
    *text = out->str;
    return answer;
}

/* That the calls are like those that were found without a model, and enums have their members. */
static Z3_ast are_usual(const Calls *calls, const Pair *pair) {
    Smt *smt = calls->smt;
    Z3_ast usual =
        pair->domain_tree ? encode_expr(smt, pair->domain_tree, NULL, calls->frame) : smt->yes;
    for (size_t slot = 0; slot < calls->ops[0]->n_fields + calls->ops[1]->n_fields; slot++) {
        const Type *type = export_field(calls->ops[0], calls->ops[1], slot)->type;
        if (type->sort == SORT_INT || type->sort == SORT_BYTES)
            usual = smt_and(smt, usual, smt_admits(smt, type, calls->frame[slot]));
    }
    return usual;
}

static const char *excess_of(Arena *arena, const Calls *calls, const ClauseList *cubes,
                             const Pair *pair) {
    Z3_ast excess = smt_and(calls->smt, calls->condition, encode_cubes(calls, cubes));
    const char *example = NULL;
    if (theory_check_one(calls->theory, excess) == Z3_L_FALSE)
        return NULL;
    if (show(arena, calls, smt_and(calls->smt, excess, are_usual(calls, pair)), &example) ==
        Z3_L_FALSE)
        return "may be reported where it commutes, but only for calls unlike any that were seen";
    return example ? arena_printf(arena, "is also reported for some calls that commute, such as %s",
                                  example)
                   : "may be reported where it commutes: Z3 gave up";
}

static Expr *is_negative(Arena *arena, Expr *term) {
    return expr_new(arena, EXPR_LESS, SORT_BOOL, term, expr_literal(arena, SORT_INT, 0));
}

static const char *role_text(Arena *arena, const ClauseRole *role) {
    GString *text = g_string_append(compose_buffer(arena), role->op->name);
    for (size_t i = 0; i < role->n_keys; i++)
        expr_print(g_string_append(text, i ? ", " : "["), role->keys[i]);
    g_string_append(text, role->n_keys ? "]" : "");
    if (role->test)
        expr_print(g_string_append(text, " if "), role->test);
    return text->str;
}

static const ClauseRole *role_of(Arena *arena, const Calls *calls, ClauseBits cube, size_t side) {
    ClauseRole *role = arena_alloc(arena, ClauseRole, 1);
    role->op = calls->ops[side];
    for (size_t i = 0; i < calls->literals->count; i++) {
        const ClauseLiteral *literal = &calls->literals->items[i];
        Expr *term = has(cube, i) ? literal->terms[side] : NULL;
        if (term && literal->terms[!side])
            role->keys[role->n_keys++] = term;
        else if (term)
            role->test = role->test ? expr_new(arena, EXPR_AND, SORT_BOOL, role->test, term) : term;
        if (term && literal->signs_differ)
            role->keys[role->n_keys++] = is_negative(arena, term);
    }
    role->text = role_text(arena, role);
    return role;
}

static GPtrArray *clauses_of(Arena *arena, const Calls *calls, const ClauseList *cubes) {
    GPtrArray *clauses = arena_list(arena);
    for (size_t i = 0; i < cubes->count; i++) {
        Clause *clause = arena_alloc(arena, Clause, 1);
        for (size_t side = 0; side < SIDES; side++)
            clause->roles[side] = role_of(arena, calls, cubes->items[i], side);
        g_ptr_array_add(clauses, clause);
    }
    return clauses;
}

typedef struct {
    const Expr *condition;
    ClauseLiterals literals;
    Calls calls; /* among which the cubes cover every conflict */
    ClauseList cubes;
    bool exact;   /* they hold just where the condition is false, whatever calls occur */
    bool assumes; /* they were chosen in the knowledge of which calls occur */
} Derivation;

/* Clauses that hold wherever the condition is false assume nothing, so they are preferred. Only if
 * they report too much is the model asked which calls can occur. Without a model nothing is known
 * of that: a pair's `domain` holds of the executions that were found, and there may be others. */
static const Derivation *derive(Arena *arena, Arena *scratch, const ModelFacts *known,
                                const Operation *a, const Operation *b) {
    const Description *description = known->result->description;
    Derivation *out = arena_alloc(scratch, Derivation, 1);
    Calls *calls = &out->calls;
    out->condition = result_condition(arena, known->result, a->index, b->index);
    out->literals = literals_of(arena, known->result, a, b, out->condition);
    *calls = (Calls){.smt = known->smt, .ops = {a, b}, .literals = &out->literals};
    if (out->condition->kind == EXPR_LITERAL) {
        out->cubes.count = !out->condition->value;
        out->exact = true;
        return out;
    }
    *calls = any_calls(*calls, scratch, out->condition);
    out->cubes = cover(calls, out->literals.n_plain);
    out->exact = exists(calls, encode_cubes(calls, &out->cubes),
                        smt_not(calls->smt, calls->condition)) == Z3_L_FALSE;
    if (out->exact)
        return out;
    if (description->has_model)
        *calls = model_calls(*calls, scratch, known, out->condition);
    const ClauseList finer = cover(calls, out->literals.count);
    Z3_ast before = encode_cubes(calls, &out->cubes), after = encode_cubes(calls, &finer);
    if (exists(calls, before, after) == Z3_L_TRUE && exists(calls, after, before) == Z3_L_FALSE) {
        out->cubes = finer;
        out->assumes = description->has_model;
    }
    return out;
}

Cover clauses_derive(Arena *arena, const ModelFacts *known, const Operation *a,
                     const Operation *b) {
    g_autoptr(Arena) scratch = arena_new();
    const Derivation *derived = derive(arena, scratch, known, a, b);
    const Pair *pair = result_find_pair(known->result, a->index, b->index);
    return (Cover){clauses_of(arena, &derived->calls, &derived->cubes),
                   derived->exact ? NULL
                                  : excess_of(arena, &derived->calls, &derived->cubes, pair)};
}

const char *clauses_miss(Arena *arena, const ModelFacts *known, const Operation *a,
                         const Operation *b, const ModelFacts *later) {
    g_autoptr(Arena) scratch = arena_new();
    const Derivation *derived = derive(scratch, scratch, known, a, b);
    if (!derived->assumes)
        return NULL;
    Calls calls = derived->calls;
    for (size_t side = 0; side < SIDES; side++)
        calls.ops[side] =
            description_find_op(later->result->description, calls.ops[side]->name, NULL);
    calls = model_calls(calls, scratch, later, derived->condition);
    Z3_ast quiet = smt_or(calls.smt, calls.condition, encode_cubes(&calls, &derived->cubes));
    const char *example = "calls that Z3 could not rule out";
    return show(arena, &calls, smt_not(calls.smt, quiet), &example) == Z3_L_FALSE ? NULL : example;
}
