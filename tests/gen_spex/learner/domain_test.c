#include "tests/gen_spex/learner/world.h"

#include <criterion/criterion.h>

static bool inside(const Region *region, const Bits *cell) {
    return cube_holds(&region->within, cell) && !formula_holds(region->outside, cell);
}

static bool is_nearest(const World *world, const Region *region, const Cube *wanted,
                       const Bits *cell) {
    const Bits violated = cube_violated(wanted, cell);
    for (size_t i = 0; i < world->cells->len; i++) {
        const Bits other = cube_violated(wanted, world_cell(world, i));
        const Bits more = bits_without(&other, &violated);
        if (inside(region, world_cell(world, i)) && bits_empty(&more) &&
            !bits_equal(&other, &violated))
            return false;
    }
    return inside(region, cell);
}

/* `wanted` names every predicate, so each nearest cell violates a set of its own. */
static void check_nearest(World *world) {
    world_random_target(world, 2, 3);
    world->target->negated = false;
    const Region region = {world_random_cube(world, 1), world->target};
    const Cube wanted = cube_of(&(Bits){{g_rand_int(world->random)}}, &world->vocabulary);
    g_autoptr(GArray) found = domain_all_nearest(world->domain, &region, &wanted, G_MAXSIZE);
    for (size_t i = 0; i < found->len; i++)
        cr_assert(is_nearest(world, &region, &wanted, &g_array_index(found, Bits, i)));
    size_t expected = 0;
    for (size_t i = 0; i < world->cells->len; i++)
        expected += is_nearest(world, &region, &wanted, world_cell(world, i));
    cr_assert_eq(found->len, expected);
}

Test(domain, both_kinds_find_the_cells_that_brute_force_does) {
    Z3_context z3 = Z3_mk_context(NULL);
    for (guint32 seed = 0; seed < 60; seed++) {
        g_autoptr(World) world = world_new(seed / 2, 4, 4, 10, seed % 2 ? z3 : NULL);
        check_nearest(world);
        g_autoptr(GArray) all = domain_list(world->domain, world->cells->len);
        cr_assert_eq(all->len, world->cells->len);
        cr_assert_null(domain_list(world->domain, world->cells->len - 1));
    }
    Z3_del_context(z3);
}

Test(domain, a_solver_that_gives_up_stops_the_learner) {
    Z3_context z3 = Z3_mk_context(NULL);
    g_autoptr(World) world = world_new(1, 4, 4, 10, z3);
    Z3_update_param_value(z3, "rlimit", "1");
    g_autoptr(Learner) learner = learner_new(world->domain, world_oracle(world));
    cr_assert_null(gen_spex(learner));
    cr_assert(world->domain->gave_up);
    Z3_del_context(z3);
}
