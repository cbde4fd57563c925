#include "gen_spex/learner/minimise.h"
#include "tests/gen_spex/learner/world.h"

#include <criterion/criterion.h>

enum { FUNCTIONS = 1 << 16, LONGEST = 6 };

/* The fewest atoms for each truth table of four predicates, of formulas of the form
 * F = literal | literal && F | F || F, which is what formula_text writes. 0 if more than LONGEST.
 */
static guint8 *shortest_formulas(void) {
    const guint16 literals[] = {0xaaaa, 0x5555, 0xcccc, 0x3333, 0xf0f0, 0x0f0f, 0xff00, 0x00ff};
    guint8 *atoms = g_new0(guint8, FUNCTIONS);
    g_autofree guint16 *found = g_new(guint16, FUNCTIONS);
    size_t start[LONGEST + 2] = {0}, count = 0;
    for (; count < 8; count++) {
        found[count] = literals[count];
        atoms[literals[count]] = 1;
    }
    for (size_t size = 2; size <= LONGEST; size++) {
        start[size] = count;
        for (size_t i = 0; i < start[size / 2 + 1]; i++) {
            const size_t rest = size - atoms[found[i]];
            for (size_t j = 2 * start[rest]; j < 2 * start[rest + 1]; j++) {
                const guint16 made =
                    j % 2 && i < 8 ? found[i] & found[j / 2] : found[i] | found[j / 2];
                if (!atoms[made]) {
                    atoms[made] = (guint8)size;
                    found[count++] = made;
                }
            }
        }
    }
    return atoms;
}

static size_t fewest_atoms(const guint8 *atoms, unsigned on, unsigned off) {
    size_t fewest = LONGEST + 1;
    const unsigned open = 0xffff & ~on & ~off;
    for (unsigned more = open;; more = (more - 1) & open) {
        fewest = MIN(fewest, atoms[on | more] ? atoms[on | more] : fewest);
        fewest = MIN(fewest, atoms[off | more] ? atoms[off | more] : fewest);
        if (more == 0)
            return fewest;
    }
}

static bool fits(const LabelledCells *labelled, const Formula *formula) {
    bool right = true;
    for (size_t i = 0; i < labelled->n_on; i++)
        right &= formula_holds(formula, &labelled->on[i]);
    for (size_t i = 0; i < labelled->n_off; i++)
        right &= !formula_holds(formula, &labelled->off[i]);
    return right;
}

static Formula *minimise_table(unsigned on, unsigned off, const guint8 *weight) {
    Bits cells[2][16];
    LabelledCells labelled = {bits_below(4), weight, cells[true], cells[false], 0, 0};
    for (guint64 i = 0; i < 16; i++) {
        if ((on >> i) & 1)
            cells[true][labelled.n_on++] = (Bits){{i}};
        if ((off >> i) & 1)
            cells[false][labelled.n_off++] = (Bits){{i}};
    }
    Formula *formula = minimise(&labelled);
    if (!fits(&labelled, formula))
        cr_assert_fail("does not fit on %04x, off %04x", on, off);
    return formula;
}

static void check_shortest(const guint8 *atoms, unsigned on, unsigned off) {
    const size_t fewest = fewest_atoms(atoms, on, off);
    if (!on || !off || fewest > LONGEST)
        return;
    g_autoptr(Formula) formula = minimise_table(on, off, NULL);
    if (formula_atoms(formula) != fewest)
        cr_assert_fail("on %04x, off %04x: %zu atoms for %zu", on, off, formula_atoms(formula),
                       fewest);
}

Test(minimise, is_as_short_as_brute_force) {
    g_autofree guint8 *atoms = shortest_formulas();
    for (unsigned on = 0; on < FUNCTIONS; on++)
        check_shortest(atoms, on, 0xffff & ~on);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 4000; round++) {
        const unsigned on = g_rand_int(random), half = g_rand_int(random);
        const unsigned care = 0xffff & (half | (round % 2 ? g_rand_int(random) : 0));
        check_shortest(atoms, on & care, ~on & care);
    }
}

Test(minimise, breaks_ties_by_weight_then_order_then_form) {
    g_autoptr(Formula) earliest = minimise_table(1 << 15, 1, NULL);
    cr_assert_eq(formula_support(earliest).words[0], 1);
    g_autoptr(Formula) lightest = minimise_table(1 << 15, 1, (guint8[]){2, 1, 0, 0});
    cr_assert_eq(formula_support(lightest).words[0], 4);
    g_autoptr(Formula) parity = minimise_table(0x6666, 0x9999, NULL);
    cr_assert_not(parity->negated);
}

static Formula *minimise_world(World *world, LabelledCells *labelled, Bits *cells) {
    *labelled = (LabelledCells){.vocabulary = world->vocabulary};
    for (size_t i = 0; i < world->cells->len; i++) {
        const bool on = formula_holds(world->target, world_cell(world, i));
        cells[on ? labelled->n_on++ : world->cells->len - ++labelled->n_off] =
            *world_cell(world, i);
    }
    labelled->on = cells;
    labelled->off = cells + labelled->n_on;
    Formula *formula = minimise(labelled);
    cr_assert(world_agrees(world, formula));
    return formula;
}

Test(minimise, finds_a_planted_formula_among_hundreds_of_predicates) {
    for (guint32 seed = 0; seed < 20; seed++) {
        g_autoptr(World) world = world_new(seed, 5, 4, 300, NULL);
        world_random_target(world, 2 + seed % 2, 3 - seed % 2);
        g_autofree Bits *cells = g_new(Bits, world->cells->len);
        LabelledCells labelled;
        g_autoptr(Formula) formula = minimise_world(world, &labelled, cells);
        cr_assert_leq(formula_atoms(formula), formula_atoms(world->target), "seed %u", seed);
    }
}

static void check_irredundant(const LabelledCells *labelled, const Formula *formula) {
    for (guint i = 0; i < formula->cubes->len; i++) {
        g_autoptr(Formula) fewer = formula_copy(formula);
        g_array_remove_index(fewer->cubes, i);
        cr_assert_not(fits(labelled, fewer));
        BITS_FOR_EACH (predicate, &formula_cube(formula, i)->care) {
            g_autoptr(Formula) wider = formula_copy(formula);
            cube_drop(formula_cube(wider, i), predicate);
            cr_assert(!fits(labelled, wider) || formula_atoms(wider) > formula_atoms(formula));
        }
    }
}

Test(minimise, leaves_nothing_to_spare_in_a_long_formula) {
    size_t longest = 0;
    for (guint32 seed = 0; seed < 10; seed++) {
        g_autoptr(World) world = world_new(seed, 5, 4, 40, NULL);
        world_random_target(world, 9, 5);
        g_autofree Bits *cells = g_new(Bits, world->cells->len);
        LabelledCells labelled;
        g_autoptr(Formula) formula = minimise_world(world, &labelled, cells);
        check_irredundant(&labelled, formula);
        longest = MAX(longest, formula_atoms(formula));
    }
    cr_assert_geq(longest, 20);
}
