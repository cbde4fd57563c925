/* Covers the `on` cells with one prime cube after another, then tries to replace cubes. */
#include "gen_spex/learner/columns.h"
#include "gen_spex/learner/search.h"

enum { STEPS_TO_IMPROVE = 400000, STEPS_PER_CUBE = 8 }; /* a step is an operation on a word */
/* Just above 1: a literal that nearly finishes a cube scores high, but not without bound. */
static const double score_pole = 1.25;

typedef struct {
    LabelledCells labelled;
    Columns on, off;
    size_t steps;
    Bits useful;
} GreedySearch;

static bool excludes_off(GreedySearch *greedy, const Cube *cube) {
    g_autofree Rows *rows = columns_all(&greedy->off);
    columns_keep(&greedy->off, rows, cube);
    return columns_first(&greedy->off, rows) == greedy->off.count;
}

/* The predicate whose literal in `seed` best keeps `on` and loses `off`. */
static size_t best_literal(GreedySearch *greedy, const Bits *seed, const Rows *on,
                           const Rows *off) {
    const double all_on = (double)columns_count(&greedy->on, on);
    const double all_off = (double)columns_count(&greedy->off, off);
    size_t best = PREDICATES_MAX;
    double best_score = 0;
    BITS_FOR_EACH (predicate, &greedy->labelled.vocabulary) {
        const bool value = bits_has(seed, predicate);
        const double lost =
            (double)columns_count_with(&greedy->off, off, predicate, !value) / all_off;
        if (lost == 0)
            continue;
        const double kept = (double)columns_count_with(&greedy->on, on, predicate, value) / all_on;
        const double score = kept * kept * lost / (score_pole - kept * lost);
        if (score > best_score ||
            (score == best_score && predicate_weight(&greedy->labelled, predicate) <
                                        predicate_weight(&greedy->labelled, best))) {
            best = predicate;
            best_score = score;
        }
    }
    greedy->steps +=
        bits_count(&greedy->labelled.vocabulary) * (greedy->on.words + greedy->off.words);
    g_assert(best < PREDICATES_MAX); /* or a cell is both on and off */
    return best;
}

static void make_prime(GreedySearch *greedy, Cube *cube) {
    const Bits literals = cube->care;
    BITS_FOR_EACH (predicate, &literals) {
        Cube wider = *cube;
        cube_drop(&wider, predicate);
        if (excludes_off(greedy, &wider))
            *cube = wider;
    }
}

static Cube prime_around(GreedySearch *greedy, const Bits *seed, const Rows *uncovered) {
    g_autofree Rows *on = g_memdup2(uncovered, greedy->on.words * sizeof(Rows));
    g_autofree Rows *off = columns_all(&greedy->off);
    Cube cube = {0};
    while (columns_first(&greedy->off, off) < greedy->off.count) {
        const size_t predicate = best_literal(greedy, seed, on, off);
        const bool value = bits_has(seed, predicate);
        cube_put(&cube, predicate, value);
        columns_keep_literal(&greedy->on, on, predicate, value);
        columns_keep_literal(&greedy->off, off, predicate, value);
    }
    make_prime(greedy, &cube);
    greedy->useful = bits_or(&greedy->useful, &cube.care);
    return cube;
}

static Rows *uncovered_by(GreedySearch *greedy, const Formula *cover) {
    Rows *rows = columns_all(&greedy->on);
    for (size_t i = 0; i < cover->cubes->len; i++)
        columns_remove(&greedy->on, rows, formula_cube(cover, i));
    greedy->steps += cover->cubes->len * (STEPS_PER_CUBE + greedy->on.words);
    return rows;
}

static void drop_spare_cubes(GreedySearch *greedy, Formula *cover) {
    for (guint i = 0; i < cover->cubes->len;) {
        const Cube cube = *formula_cube(cover, i);
        g_array_remove_index(cover->cubes, i);
        g_autofree Rows *uncovered = uncovered_by(greedy, cover);
        if (columns_first(&greedy->on, uncovered) < greedy->on.count)
            g_array_insert_vals(cover->cubes, i++, &cube, 1);
    }
}

static void complete(GreedySearch *greedy, Formula *cover) {
    g_autofree Rows *uncovered = uncovered_by(greedy, cover);
    for (size_t seed; (seed = columns_first(&greedy->on, uncovered)) < greedy->on.count;) {
        const Cube cube = prime_around(greedy, &greedy->labelled.on[seed], uncovered);
        formula_add(cover, &cube);
        columns_remove(&greedy->on, uncovered, &cube);
    }
    drop_spare_cubes(greedy, cover);
}

/* Takes out each cube, and each two, and covers the hole afresh. True once that is better. */
static bool improve(GreedySearch *greedy, BestFormula *best) {
    const guint count = best->formula->cubes->len;
    for (guint gap = 0; gap < count; gap++) {
        for (guint last = count; last-- > gap && greedy->steps < STEPS_TO_IMPROVE;) {
            g_autoptr(Formula) cover = formula_copy(best->formula);
            g_array_remove_index(cover->cubes, last);
            if (gap > 0)
                g_array_remove_index(cover->cubes, last - gap);
            complete(greedy, cover);
            if (best_offer(best, &greedy->labelled, cover))
                return true;
        }
    }
    return false;
}

static void cover_side(GreedySearch *greedy, bool negated, BestFormula *overall) {
    g_autoptr(Formula) cover = formula_new();
    cover->negated = negated;
    complete(greedy, cover);
    BestFormula best = {0};
    best_offer(&best, &greedy->labelled, cover);
    greedy->steps = 0;
    while (improve(greedy, &best))
        continue;
    best_offer(overall, &greedy->labelled, best.formula);
    formula_free(best.formula);
}

Bits search_greedy(const LabelledCells *labelled, BestFormula *best) {
    Columns on = columns_of(&labelled->vocabulary, labelled->on, labelled->n_on);
    Columns off = columns_of(&labelled->vocabulary, labelled->off, labelled->n_off);
    GreedySearch cubes = {.labelled = *labelled, .on = on, .off = off};
    GreedySearch clauses = {.labelled = labels_negated(labelled, true), .on = off, .off = on};
    cover_side(&cubes, false, best);
    cover_side(&clauses, true, best);
    columns_clear(&on);
    columns_clear(&off);
    return bits_or(&cubes.useful, &clauses.useful);
}
