#include "tests/gen_spex/learner/world.h"

#include <criterion/criterion.h>

static void check_proved(World *world, size_t probes) {
    g_autoptr(Learner) learner = learner_new(world->domain, world_oracle(world));
    learner_set_probes(learner, probes);
    g_autoptr(Formula) learned = gen_spex_proved(learner, world_prover(world));
    cr_assert(learned && world_agrees(world, learned));
}

Test(gen_spex, with_repair_is_exact_on_random_targets) {
    size_t counterexamples = 0;
    for (guint32 seed = 0; seed < 600; seed++) {
        g_autoptr(World) world = world_new(seed, 4, 4, 1 + seed % 13, NULL);
        world_random_target(world, seed % 7, 2 + seed % 4);
        check_proved(world, seed % 3 ? seed % 3 : G_MAXSIZE);
        counterexamples += world->counterexamples;
    }
    cr_assert_gt(counterexamples, 0, "the repair was never needed, so it was not tested");
}

Test(gen_spex, with_repair_is_exact_on_every_function_of_three_booleans) {
    for (unsigned function = 0; function < 256; function++) {
        g_autoptr(World) world = world_of_booleans(0, 3);
        for (size_t i = 0; i < 8; i++)
            if ((function >> i) & 1)
                formula_add(world->target, &(Cube){world->vocabulary, *world_cell(world, i)});
        check_proved(world, 1);
    }
}

Test(gen_spex, with_repair_is_exact_over_the_solver) {
    Z3_context z3 = Z3_mk_context(NULL);
    for (guint32 seed = 0; seed < 20; seed++) {
        g_autoptr(World) world = world_new(seed, 3, 4, 8, z3);
        world_random_target(world, 2, 3);
        check_proved(world, 2);
    }
    Z3_del_context(z3);
}

/* From x = y = z = true each single flip is positive, and so is overgen's probe, all false. */
Test(gen_spex, alone_goes_wrong_and_the_repair_mends_it) {
    g_autoptr(World) world = world_of_booleans(0, 3);
    formula_add(world->target, &(Cube){world->vocabulary, {{4}}}); /* !(!x && !y && z) */
    world->target->negated = true;
    g_autoptr(Learner) learner = learner_new(world->domain, world_oracle(world));
    learner_set_probes(learner, G_MAXSIZE);
    learner_tell(learner, &world->vocabulary, true);

    g_autoptr(Formula) alone = gen_spex(learner);
    cr_assert_eq(g_hash_table_size(world->asked), 4);
    cr_assert(formula_holds(alone, &(Bits){{4}}));

    g_autoptr(Formula) mended = gen_spex_proved(learner, world_prover(world));
    cr_assert_eq(world->counterexamples, 1);
    cr_assert(world_agrees(world, mended));
}

Test(gen_spex, an_empty_vocabulary_takes_one_question) {
    for (int verdict = 0; verdict < 2; verdict++) {
        g_autoptr(World) world = world_of_booleans(0, 0);
        world->target->negated = verdict;
        check_proved(world, 1);
        cr_assert_eq(g_hash_table_size(world->asked), 1);
    }
}

Test(gen_spex, asks_nothing_that_it_was_told) {
    g_autoptr(World) world = world_new(5, 4, 4, 10, NULL);
    world_random_target(world, 3, 3);
    g_autoptr(Learner) learner = learner_new(world->domain, world_oracle(world));
    for (size_t i = 0; i < world->cells->len; i++)
        learner_tell(learner, world_cell(world, i),
                     formula_holds(world->target, world_cell(world, i)));
    g_autoptr(Formula) learned = gen_spex(learner);
    cr_assert(world_agrees(world, learned));
    cr_assert_eq(g_hash_table_size(world->asked), 0);
}

Test(gen_spex, a_verdict_can_be_replaced) {
    g_autoptr(World) world = world_of_booleans(0, 3);
    world->target->negated = true;
    g_autoptr(Learner) learner = learner_new(world->domain, world_oracle(world));
    learner_tell(learner, world_cell(world, 5), true);
    g_autoptr(Formula) before = gen_spex(learner);
    learner_tell(learner, world_cell(world, 5), false);
    g_autoptr(Formula) after = gen_spex(learner);
    for (size_t i = 0; i < 8; i++) {
        cr_assert(formula_holds(before, world_cell(world, i)));
        cr_assert_eq(formula_holds(after, world_cell(world, i)), i != 5);
    }
}

typedef struct {
    Oracle inner;
    size_t turn;
} Moody;

static Answer stop_every_third(void *data, const Bits *cell) {
    Moody *moody = data;
    return ++moody->turn % 3 ? moody->inner.ask(moody->inner.data, cell) : ANSWER_STOP;
}

Test(gen_spex, goes_on_after_a_stop) {
    g_autoptr(World) world = world_new(7, 4, 4, 10, NULL);
    world_random_target(world, 3, 3);
    Moody moody = {world_oracle(world), 0};
    g_autoptr(Learner) learner = learner_new(world->domain, (Oracle){stop_every_third, &moody});
    g_autoptr(Formula) learned = NULL;
    size_t stops = 0;
    while (!(learned = gen_spex_proved(learner, world_prover(world))))
        stops++;
    cr_assert_eq(stops, moody.turn / 3);
    cr_assert_gt(stops, 0);
    cr_assert(world_agrees(world, learned));
}
