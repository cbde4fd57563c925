#include "gen_spex/learner/c_spex.h"
#include "tests/gen_spex/learner/world.h"

#include <criterion/criterion.h>

typedef struct {
    World *world;
    bool disjunction;
    SpexOptions options;
    GArray *seen; /* of Bits: the examples so far */
} Trial;

/* The cube whose digit in base 3 for each predicate says: absent, as the shape allows, negated. */
static bool numbered_cube(const Trial *trial, unsigned number, Cube *cube) {
    *cube = (Cube){0};
    for (size_t predicate = 0; number; predicate++, number /= 3) {
        if (number % 3 == 2 && !trial->options.negations)
            return false;
        if (number % 3)
            cube_put(cube, predicate, (number % 3 == 1) != trial->disjunction);
    }
    return true;
}

static bool inside(const Trial *trial, const Bits *cell) {
    return formula_holds(trial->world->target, cell) != trial->disjunction;
}

/* By brute force: whether formulas that fit the examples so far disagree about the cell. */
static bool unsettled(const Trial *trial, const Bits *cell) {
    bool verdicts[2] = {trial->options.negations, false}; /* `false` is p && !p */
    for (size_t i = 0; i < trial->seen->len; i++)
        verdicts[false] &= !inside(trial, &g_array_index(trial->seen, Bits, i));
    unsigned cubes = 1;
    for (size_t i = 0; i < trial->world->n_predicates; i++)
        cubes *= 3;
    for (unsigned number = 0; number < cubes; number++) {
        Cube cube;
        bool fits = numbered_cube(trial, number, &cube);
        for (size_t i = 0; fits && i < trial->seen->len; i++) {
            const Bits *example = &g_array_index(trial->seen, Bits, i);
            fits = cube_holds(&cube, example) == inside(trial, example);
        }
        verdicts[cube_holds(&cube, cell)] |= fits;
    }
    return verdicts[false] && verdicts[true];
}

static Answer ask(void *data, const Bits *cell) {
    Trial *trial = data;
    if (trial->world->n_predicates <= 6 && !unsettled(trial, cell))
        cr_assert_fail("asked a question that the examples settle");
    g_array_append_vals(trial->seen, cell, 1);
    return world_oracle(trial->world).ask(trial->world, cell);
}

static void plant_target(const Trial *trial, size_t size) {
    Cube cube = world_random_cube(trial->world, size);
    if (!trial->options.negations)
        cube.value = trial->disjunction ? (Bits){0} : cube.care;
    formula_add(trial->world->target, &cube);
    trial->world->target->negated = trial->disjunction;
}

static void check_shape(const Trial *trial, const Formula *learned) {
    cr_assert(learned->negated == trial->disjunction && learned->cubes->len <= 1);
    if (learned->cubes->len == 0)
        return;
    const Cube *cube = formula_cube(learned, 0);
    BITS_FOR_EACH (predicate, &cube->care) {
        cr_assert(trial->options.negations ||
                  bits_has(&cube->value, predicate) != trial->disjunction);
        g_autoptr(Formula) shorter = formula_copy(learned);
        cube_drop(formula_cube(shorter, 0), predicate);
        cr_assert_not(world_agrees(trial->world, shorter));
    }
}

static void check_exact(guint32 seed, size_t predicates, Z3_context z3) {
    g_autoptr(World) world = world_new(seed, 3, 5, predicates, z3);
    g_autoptr(GArray) seen = g_array_new(false, false, sizeof(Bits));
    Trial trial = {world, seed & 1, {.negations = seed & 2, .as_published = seed % 5 == 0}, seen};
    plant_target(&trial, seed % 7);
    g_autoptr(Learner) learner = learner_new(world->domain, (Oracle){ask, &trial});
    for (guint32 i = 0; i < seed % 3; i++) {
        const Bits *cell = world_random_cell(world);
        learner_tell(learner, cell, formula_holds(world->target, cell));
        g_array_append_vals(seen, cell, 1);
    }
    g_autoptr(Formula) learned =
        (trial.disjunction ? d_spex : c_spex)(learner, trial.options, NULL);
    cr_assert(learned && world_agrees(world, learned), "seed %u", seed);
    check_shape(&trial, learned);
}

Test(c_spex, and_d_spex_are_exact_and_ask_nothing_settled) {
    for (guint32 seed = 0; seed < 1000; seed++)
        check_exact(seed, 1 + seed % 11 + (seed % 13 == 0 ? 20 : 0), NULL);
}

Test(c_spex, and_d_spex_are_exact_over_the_solver) {
    Z3_context z3 = Z3_mk_context(NULL);
    for (guint32 seed = 0; seed < 40; seed++)
        check_exact(seed, 6 + seed % 3 * 3, z3);
    Z3_del_context(z3);
}

/* Cells are bit masks over three free predicates; the first is outside and the others inside. */
static void check_misfit(bool disjunction, bool negations, const char *cells, const char *shown) {
    g_autoptr(World) world = world_of_booleans(0, 3);
    g_autoptr(Learner) learner = learner_new(world->domain, world_oracle(world));
    for (const char *c = cells; *c; c++)
        learner_tell(learner, world_cell(world, (size_t)(*c - '0')), (c == cells) == disjunction);
    g_autoptr(GArray) inconsistent = g_array_new(false, false, sizeof(Bits));
    cr_assert_null((disjunction ? d_spex : c_spex)(learner, (SpexOptions){.negations = negations},
                                                   inconsistent));
    char found[9] = "";
    for (size_t i = 0; i < inconsistent->len; i++)
        found[i] = (char)('0' + g_array_index(inconsistent, Bits, i).words[0]);
    cr_expect_str_eq(found, shown);
    cr_expect_eq(g_hash_table_size(world->asked), 0);
}

Test(c_spex, a_misfit_is_shown_by_the_examples_that_matter) {
    check_misfit(false, false, "713", "7");
    check_misfit(false, false, "371", "31");
    check_misfit(true, false, "406", "46");
    check_misfit(false, true, "3712", "371");
}
