#include "tests/gen_spex/learner/world.h"

#include <criterion/criterion.h>

enum { VARIABLES_MOST = 8 };

/* x < y + k, x == y + k, x <= k, or x % (k + 2) == 0. */
typedef struct {
    int kind, x, y, k;
} Relation;

static bool relation_holds(Relation r, const int *point) {
    const int x = point[r.x], y = point[r.y];
    const bool values[] = {x < y + r.k / 2, x == y + r.k / 2, x <= r.k, x % (r.k + 2) == 0};
    return values[r.kind];
}

static Z3_ast number(Z3_context z3, int value) {
    return Z3_mk_int(z3, value, Z3_mk_int_sort(z3));
}

static Z3_ast variable(Z3_context z3, int index) {
    return Z3_mk_const(z3, Z3_mk_int_symbol(z3, index), Z3_mk_int_sort(z3));
}

static Z3_ast relation_term(Z3_context z3, Relation r) {
    Z3_ast x = variable(z3, r.x);
    Z3_ast sum = Z3_mk_add(z3, 2, (Z3_ast[]){variable(z3, r.y), number(z3, r.k / 2)});
    Z3_ast terms[] = {Z3_mk_lt(z3, x, sum), Z3_mk_eq(z3, x, sum), Z3_mk_le(z3, x, number(z3, r.k)),
                      Z3_mk_eq(z3, Z3_mk_mod(z3, x, number(z3, r.k + 2)), number(z3, 0))};
    return terms[r.kind];
}

/* The solver lives as long as the context. */
static Domain *solved_domain(Z3_context z3, size_t variables, int range, const Relation *relations,
                             size_t count) {
    Z3_solver solver = Z3_mk_simple_solver(z3);
    Z3_solver_inc_ref(z3, solver);
    for (int i = 0; i < (int)variables; i++) {
        Z3_solver_assert(z3, solver, Z3_mk_ge(z3, variable(z3, i), number(z3, 0)));
        Z3_solver_assert(z3, solver, Z3_mk_lt(z3, variable(z3, i), number(z3, range)));
    }
    Z3_ast terms[PREDICATES_MAX];
    for (size_t i = 0; i < count; i++)
        terms[i] = relation_term(z3, relations[i]);
    return domain_of_solver(z3, solver, terms, count);
}

static GHashTable *cell_set(void) {
    return g_hash_table_new_full(bits_key_hash, bits_key_equal, g_free, NULL);
}

static World *world_empty(guint32 seed, size_t predicates) {
    World *world = g_new0(World, 1);
    world->random = g_rand_new_with_seed(seed);
    world->n_predicates = predicates;
    world->vocabulary = bits_below(predicates);
    world->cells = g_array_new(false, false, sizeof(Bits));
    world->target = formula_new();
    world->asked = cell_set();
    return world;
}

static void list_cells(World *world, size_t variables, int range, const Relation *relations) {
    g_autoptr(GHashTable) seen = cell_set();
    for (int point[VARIABLES_MOST + 1] = {0}; point[variables] == 0;) {
        Bits cell = {0};
        for (size_t i = 0; i < world->n_predicates; i++)
            bits_put(&cell, i, relation_holds(relations[i], point));
        if (g_hash_table_add(seen, g_memdup2(&cell, sizeof cell)))
            g_array_append_val(world->cells, cell);
        for (size_t i = 0; ++point[i] == range; i++)
            point[i] = 0;
    }
}

static Domain *listed_domain(const World *world) {
    return domain_of_cells(&world->vocabulary, world_cell(world, 0), world->cells->len);
}

World *world_new(guint32 seed, size_t variables, int range, size_t predicates, Z3_context solved) {
    World *world = world_empty(seed, predicates);
    Relation relations[PREDICATES_MAX] = {0};
    for (size_t i = 0; i < predicates; i++) {
        relations[i].kind = g_rand_int_range(world->random, 0, 4);
        relations[i].x = g_rand_int_range(world->random, 0, (int)variables);
        relations[i].y = g_rand_int_range(world->random, 0, (int)variables);
        relations[i].k = g_rand_int_range(world->random, 0, range - 1);
    }
    list_cells(world, variables, range, relations);
    world->domain = solved ? solved_domain(solved, variables, range, relations, predicates)
                           : listed_domain(world);
    return world;
}

World *world_of_booleans(guint32 seed, size_t predicates) {
    World *world = world_empty(seed, predicates);
    for (guint64 i = 0; i < (guint64)1 << predicates; i++)
        g_array_append_vals(world->cells, &(Bits){{i}}, 1);
    world->domain = listed_domain(world);
    return world;
}

void world_free(World *world) {
    g_rand_free(world->random);
    g_array_unref(world->cells);
    domain_free(world->domain);
    formula_free(world->target);
    g_hash_table_unref(world->asked);
    g_free(world);
}

const Bits *world_cell(const World *world, size_t index) {
    return &g_array_index(world->cells, Bits, index);
}

const Bits *world_random_cell(World *world) {
    return world_cell(world, (size_t)g_rand_int_range(world->random, 0, (int)world->cells->len));
}

Cube world_random_cube(World *world, size_t size) {
    Bits care = {0};
    for (size_t i = 0; i < size; i++)
        bits_put(&care, (size_t)g_rand_int_range(world->random, 0, (int)world->n_predicates), true);
    return cube_of(world_random_cell(world), &care);
}

void world_random_target(World *world, size_t cubes, size_t size) {
    for (size_t i = 0; i < cubes; i++) {
        const Cube cube = world_random_cube(world, size);
        formula_add(world->target, &cube);
    }
    world->target->negated = g_rand_boolean(world->random);
}

static Answer ask(void *data, const Bits *cell) {
    World *world = data;
    bool exists = false;
    for (size_t i = 0; i < world->cells->len && !exists; i++)
        exists = bits_equal(world_cell(world, i), cell);
    if (!exists || !g_hash_table_add(world->asked, g_memdup2(cell, sizeof *cell)))
        cr_assert_fail("asked about a cell that %s", exists ? "was settled" : "does not exist");
    return formula_holds(world->target, cell) ? ANSWER_YES : ANSWER_NO;
}

Oracle world_oracle(World *world) {
    return (Oracle){ask, world};
}

static const Bits *disagreement(const World *world, const Formula *formula) {
    for (size_t i = 0; i < world->cells->len; i++) {
        const Bits *cell = world_cell(world, i);
        if (formula_holds(formula, cell) != formula_holds(world->target, cell))
            return cell;
    }
    return NULL;
}

static Proof prove(void *data, const Formula *candidate, Bits *cell) {
    World *world = data;
    const Bits *wrong = disagreement(world, candidate);
    if (!wrong)
        return PROOF_HOLDS;
    *cell = *wrong;
    world->counterexamples++;
    if (!g_hash_table_add(world->asked, g_memdup2(cell, sizeof *cell)))
        cr_assert_fail("the candidate disagrees with an example");
    return PROOF_REFUTED;
}

Prover world_prover(World *world) {
    return (Prover){prove, world};
}

bool world_agrees(const World *world, const Formula *formula) {
    return !disagreement(world, formula);
}
