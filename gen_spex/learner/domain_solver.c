/* A domain with too many cells to list: Z3 is asked, and its unsat cores say what must give way. */
#include "gen_spex/learner/domain.h"

typedef struct {
    Domain domain;
    Z3_context z3;
    Z3_solver solver;
    Z3_ast literals[PREDICATES_MAX][2]; /* by value; constants, since cores are made of those */
    GHashTable *predicates;             /* from a literal to its predicate */
} SolverDomain;

static size_t cube_terms(const SolverDomain *solved, const Cube *cube, bool sign, Z3_ast *terms) {
    size_t count = 0;
    BITS_FOR_EACH (predicate, &cube->care)
        terms[count++] = solved->literals[predicate][bits_has(&cube->value, predicate) == sign];
    return count;
}

static void assert_region(const SolverDomain *solved, const Region *region) {
    Z3_context z3 = solved->z3;
    Z3_ast terms[PREDICATES_MAX];
    for (size_t i = cube_terms(solved, &region->within, true, terms); i-- > 0;)
        Z3_solver_assert(z3, solved->solver, terms[i]);
    for (size_t i = 0; region->outside && i < region->outside->cubes->len; i++) {
        const size_t count = cube_terms(solved, formula_cube(region->outside, i), false, terms);
        Z3_solver_assert(z3, solved->solver,
                         count ? Z3_mk_or(z3, (unsigned)count, terms) : Z3_mk_false(z3));
    }
}

static bool satisfiable(SolverDomain *solved, const Cube *assumed) {
    Z3_ast terms[PREDICATES_MAX];
    const size_t count = cube_terms(solved, assumed, true, terms);
    const Z3_lbool verdict =
        Z3_solver_check_assumptions(solved->z3, solved->solver, (unsigned)count, terms);
    solved->domain.gave_up |= verdict == Z3_L_UNDEF;
    return verdict == Z3_L_TRUE;
}

static Bits model_cell(const SolverDomain *solved) {
    Z3_context z3 = solved->z3;
    Z3_model model = Z3_solver_get_model(z3, solved->solver);
    Z3_model_inc_ref(z3, model);
    Bits cell = {0};
    BITS_FOR_EACH (predicate, &solved->domain.vocabulary) {
        Z3_ast value = NULL;
        Z3_model_eval(z3, model, solved->literals[predicate][true], true, &value);
        bits_put(&cell, predicate, Z3_get_bool_value(z3, value) == Z3_L_TRUE);
    }
    Z3_model_dec_ref(z3, model);
    return cell;
}

/* The last predicate of the latest unsat core, or PREDICATES_MAX if the core is empty. */
static size_t last_of_core(const SolverDomain *solved) {
    Z3_context z3 = solved->z3;
    Z3_ast_vector core = Z3_solver_get_unsat_core(z3, solved->solver);
    Z3_ast_vector_inc_ref(z3, core);
    const unsigned size = Z3_ast_vector_size(z3, core);
    size_t last = size ? 0 : PREDICATES_MAX;
    for (unsigned i = 0; i < size; i++) {
        Z3_ast literal = Z3_ast_vector_get(z3, core, i);
        last = MAX(last, GPOINTER_TO_SIZE(g_hash_table_lookup(solved->predicates, literal)));
    }
    Z3_ast_vector_dec_ref(z3, core);
    return last;
}

/* Gives up a literal of each unsat core until what is left of `kept` is satisfiable. */
static bool relax(SolverDomain *solved, Cube *kept) {
    while (!satisfiable(solved, kept)) {
        const size_t predicate = solved->domain.gave_up ? PREDICATES_MAX : last_of_core(solved);
        if (predicate == PREDICATES_MAX)
            return false;
        cube_drop(kept, predicate);
    }
    return true;
}

/* A literal may have been given up for the sake of one that was given up later: takes it back. */
static Bits tighten(SolverDomain *solved, const Cube *wanted) {
    Bits cell = model_cell(solved);
    const Bits given_up = cube_violated(wanted, &cell);
    BITS_FOR_EACH (predicate, &given_up) {
        const Bits violated = cube_violated(wanted, &cell);
        if (!bits_has(&violated, predicate) || solved->domain.gave_up)
            continue;
        Bits kept = bits_without(&wanted->care, &violated);
        bits_put(&kept, predicate, true);
        const Cube tighter = cube_of(&wanted->value, &kept);
        if (satisfiable(solved, &tighter))
            cell = model_cell(solved);
    }
    return cell;
}

static bool nearest(Domain *domain, const Region *region, const Cube *wanted, Bits *cell) {
    SolverDomain *solved = (SolverDomain *)domain;
    const Bits forced = cube_conflicts(wanted, &region->within);
    const Bits open = bits_without(&wanted->care, &forced);
    const Cube possible = cube_of(&wanted->value, &open);
    Cube kept = possible;
    Z3_solver_push(solved->z3, solved->solver);
    assert_region(solved, region);
    const bool found = relax(solved, &kept);
    if (found)
        *cell = tighten(solved, &possible);
    Z3_solver_pop(solved->z3, solved->solver, 1);
    return found;
}

static void release(Domain *domain) {
    g_hash_table_unref(((SolverDomain *)domain)->predicates);
}

Domain *domain_of_solver(Z3_context z3, Z3_solver solver, const Z3_ast *predicates, size_t count) {
    SolverDomain *solved = g_new0(SolverDomain, 1);
    solved->domain =
        (Domain){.vocabulary = bits_below(count), .nearest = nearest, .release = release};
    solved->z3 = z3;
    solved->solver = solver;
    solved->predicates = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < count; i++) {
        Z3_ast *literals = solved->literals[i];
        literals[true] = Z3_mk_fresh_const(z3, "predicate", Z3_mk_bool_sort(z3));
        literals[false] = Z3_mk_not(z3, literals[true]);
        Z3_solver_assert(z3, solver, Z3_mk_iff(z3, literals[true], predicates[i]));
        g_hash_table_insert(solved->predicates, literals[true], GSIZE_TO_POINTER(i));
        g_hash_table_insert(solved->predicates, literals[false], GSIZE_TO_POINTER(i));
    }
    return &solved->domain;
}
