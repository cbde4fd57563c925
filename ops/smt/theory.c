#include "ops/smt/theory.h"

Theory *theory_new(Smt *smt, Arena *arena) {
    Theory *theory = arena_alloc(arena, Theory, 1);
    *theory = (Theory){
        smt, arena, smt_solver(smt, arena), arena_list(arena), arena_table(arena, NULL, NULL), 0};
    return theory;
}

void theory_assume(Theory *theory, Z3_ast axiom) {
    if (axiom == theory->smt->yes)
        return;
    Z3_solver_assert(theory->smt->z3, theory->solver, axiom);
    g_ptr_array_add(theory->axioms, axiom);
}

static void set_parameter(Theory *theory, const char *name, unsigned value) {
    Z3_context z3 = theory->smt->z3;
    Z3_params params = Z3_mk_params(z3);
    Z3_params_inc_ref(z3, params);
    Z3_params_set_uint(z3, params, Z3_mk_string_symbol(z3, name), value);
    Z3_solver_set_params(z3, theory->solver, params);
    Z3_params_dec_ref(z3, params);
}

void theory_limit(Theory *theory, unsigned steps) {
    set_parameter(theory, "rlimit", steps);
}

void theory_expect_linear(Theory *theory) {
    enum { CLASSIC_SIMPLEX = 2 };
    set_parameter(theory, "arith.solver", CLASSIC_SIMPLEX);
    set_parameter(theory, "relevancy", 0);
}

/* Assuming a constant lets the solver keep what it learned of the formula behind it. */
static Z3_ast handle_of(Theory *theory, Z3_ast formula) {
    Smt *smt = theory->smt;
    Z3_ast handle = g_hash_table_lookup(theory->handles, formula);
    if (!handle) {
        handle = smt_fresh(smt, "asked", smt->bools);
        Z3_solver_assert(smt->z3, theory->solver, smt_implies(smt, handle, formula));
        g_hash_table_insert(theory->handles, formula, handle);
    }
    return handle;
}

Z3_lbool theory_check(Theory *theory, const GPtrArray *formulas) {
    g_autofree Z3_ast *handles = g_new(Z3_ast, formulas->len + 1);
    size_t count = 0;
    for (guint i = 0; i < formulas->len; i++) {
        Z3_ast formula = g_ptr_array_index(formulas, i);
        if (formula == theory->smt->no)
            return Z3_L_FALSE;
        if (formula != theory->smt->yes)
            handles[count++] = handle_of(theory, formula);
    }
    return smt_check(theory->smt, theory->solver, handles, count);
}

Z3_lbool theory_check_one(Theory *theory, Z3_ast formula) {
    g_autoptr(GPtrArray) formulas = g_ptr_array_new();
    g_ptr_array_add(formulas, formula);
    return theory_check(theory, formulas);
}

/* Values within the first ranges read well in an example; the later ones hold usual capacities. */
static const struct {
    int low, high;
} ranges[] = {{0, 4}, {-4, 9}, {-9, 40}, {-130, 300}, {-5000, 5000}, {-1000000, 1000000}};

/* How small each of some terms is still wanted to be. Past the last range, it may be anything. */
typedef struct {
    Theory *theory;
    const GPtrArray *formulas, *terms;
    guint8 *ranges;
} SoftBounds;

static Z3_ast bound_of(const SoftBounds *bounds, guint index) {
    Smt *smt = bounds->theory->smt;
    Z3_ast term = g_ptr_array_index(bounds->terms, index);
    const guint8 range = bounds->ranges[index];
    if (range == G_N_ELEMENTS(ranges) || Z3_get_sort(smt->z3, term) != smt->ints)
        return smt->yes;
    return smt_and(smt, smt_le(smt, smt_int(smt, ranges[range].low), term),
                   smt_le(smt, term, smt_int(smt, ranges[range].high)));
}

static Z3_lbool check_bounds(const SoftBounds *bounds) {
    g_autoptr(GPtrArray) all = g_ptr_array_copy((GPtrArray *)bounds->formulas, NULL, NULL);
    for (guint i = 0; i < bounds->terms->len; i++)
        g_ptr_array_add(all, bound_of(bounds, i));
    return theory_check(bounds->theory, all);
}

/* After check_bounds failed: loosens the tightest bound of the unsat core; false if it has none. */
static bool loosen(const SoftBounds *bounds) {
    const Theory *theory = bounds->theory;
    Z3_context z3 = theory->smt->z3;
    g_autoptr(GHashTable) blamed = g_hash_table_new(NULL, NULL);
    Z3_ast_vector core = Z3_solver_get_unsat_core(z3, theory->solver);
    Z3_ast_vector_inc_ref(z3, core);
    for (unsigned i = 0; i < Z3_ast_vector_size(z3, core); i++)
        g_hash_table_add(blamed, Z3_ast_vector_get(z3, core, i));
    Z3_ast_vector_dec_ref(z3, core);
    guint8 *tightest = NULL;
    for (guint i = 0; i < bounds->terms->len; i++) {
        Z3_ast bound = bound_of(bounds, i);
        if (bound == theory->smt->no) {
            tightest = &bounds->ranges[i];
            break;
        }
        if (g_hash_table_contains(blamed, g_hash_table_lookup(theory->handles, bound)) &&
            (!tightest || bounds->ranges[i] <= *tightest))
            tightest = &bounds->ranges[i];
    }
    if (tightest)
        ++*tightest;
    return tightest != NULL;
}

/* A model that keeps as many of the bounds as it can, or NULL. */
static Z3_model tightest_model(const SoftBounds *bounds) {
    Theory *theory = bounds->theory;
    Z3_lbool answer = Z3_L_FALSE;
    while ((answer = check_bounds(bounds)) == Z3_L_FALSE && loosen(bounds))
        continue;
    return answer == Z3_L_TRUE ? smt_model(theory->smt, theory->arena, theory->solver) : NULL;
}

Z3_model theory_small_model(Theory *theory, const GPtrArray *formulas, const GPtrArray *terms) {
    Z3_model any = smt_model(theory->smt, theory->arena, theory->solver);
    g_autofree guint8 *start = g_new0(guint8, terms->len + 1);
    Z3_model small = tightest_model(&(SoftBounds){theory, formulas, terms, start});
    return small ? small : any;
}

Z3_lbool theory_solve_small(Theory *theory, const GPtrArray *formulas, const GPtrArray *terms,
                            Z3_model *model) {
    Z3_lbool answer = theory_check(theory, formulas);
    if (answer != Z3_L_TRUE)
        return answer;
    g_autofree guint8 *start = g_new0(guint8, terms->len + 1);
    *model = tightest_model(&(SoftBounds){theory, formulas, terms, start});
    if (!*model && (answer = theory_check(theory, formulas)) == Z3_L_TRUE)
        *model = smt_model(theory->smt, theory->arena, theory->solver);
    return answer;
}
