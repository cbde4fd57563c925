#include "gen_spex/spaces/tested/domain.h"

#include "ops/lang/vocabulary.h"
#include "ops/run/interpret.h"

enum { VOCABULARY_MAX = 14, LITERALS_MAX = 4, CLAUSES_MAX = 24, FREE_FRAMES = 600 };

typedef struct {
    Bits vocabulary;
    Columns seen, free; /* cells of executions, and of values that need not be any */
    Rows *open;         /* the free ones that no clause rules out yet */
    Formula *excluded;
} DomainFinder;

static Bits vocabulary_of(const Space *space, const Formula *condition) {
    Bits vocabulary = formula_support(condition);
    for (size_t i = 0; i < space->n_predicates && bits_count(&vocabulary) < VOCABULARY_MAX; i++)
        if (space->predicates[i].weight <= WEIGHT_CONSTANT &&
            space->predicates[i].weight != WEIGHT_ORDER)
            bits_put(&vocabulary, i, true);
    return vocabulary;
}

/* Of the different cells among `cells`. */
static Columns columns_of_distinct(const Bits *vocabulary, const Bits *cells, size_t count) {
    g_autofree Bits *distinct = g_new(Bits, count + 1);
    g_autoptr(GHashTable) known = g_hash_table_new(bits_key_hash, bits_key_equal);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        distinct[kept] = bits_and(&cells[i], vocabulary);
        if (!g_hash_table_contains(known, &distinct[kept]))
            g_hash_table_add(known, &distinct[kept++]);
    }
    return columns_of(vocabulary, distinct, kept);
}

/* Of frames whose values are small, or are taken from different executions. */
static Columns free_columns(const TestedSpace *space, const Bits *vocabulary) {
    g_autofree Bits *cells = g_new0(Bits, FREE_FRAMES);
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    VisibleValue terms[PAIR_SLOTS_MAX];
    const size_t n_terms = tested_rows_terms(space, terms);
    for (size_t i = 0; i < FREE_FRAMES; i++) {
        Number frame[PAIR_SLOTS_MAX] = {0};
        for (size_t j = 0; j < n_terms; j++) {
            const size_t slot = terms[j].expr->slot;
            const Number small = (Number)draw_below(random, i % 2 ? 3 : 4) - (i % 2 == 0);
            const Number *shown = space->rows[draw_below(random, space->n_rows)].observation->frame;
            frame[slot] = draw_below(random, 8) ? type_draw(terms[j].type, small) : shown[slot];
        }
        BITS_FOR_EACH (predicate, vocabulary)
            bits_put(&cells[i], predicate,
                     interpret_expr(space->exprs[predicate], NULL, frame, NULL));
    }
    return columns_of_distinct(vocabulary, cells, FREE_FRAMES);
}

/* Excludes each cube that no execution satisfies, made of `cube` and `more` later literals. `seen`
 * are the executions that satisfy `cube`. */
static void exclude(DomainFinder *finder, Cube cube, const Rows *seen, size_t from, size_t more) {
    for (size_t i = 2 * bits_next(&finder->vocabulary, from); i / 2 < PREDICATES_MAX;
         i = i % 2 ? 2 * bits_next(&finder->vocabulary, i / 2 + 1) : i + 1) {
        const bool occurs = columns_any_with(&finder->seen, seen, i / 2, i % 2);
        if (occurs == (more == 1) || finder->excluded->cubes->len == CLAUSES_MAX)
            continue;
        Cube longer = cube;
        cube_put(&longer, i / 2, i % 2);
        if (occurs) {
            g_autofree Rows *fewer = g_memdup2(seen, finder->seen.words * sizeof(Rows));
            columns_keep_literal(&finder->seen, fewer, i / 2, i % 2);
            exclude(finder, longer, fewer, i / 2 + 1, more - 1);
            continue;
        }
        const size_t before = columns_count(&finder->free, finder->open);
        columns_remove(&finder->free, finder->open, &longer);
        if (columns_count(&finder->free, finder->open) < before)
            formula_add(finder->excluded, &longer);
    }
}

char *tested_domain(TestedSpace *space, const Formula *condition) {
    if (space->n_rows == 0)
        return g_strdup("false");
    g_autoptr(Formula) excluded = formula_new();
    const Bits vocabulary = vocabulary_of(&space->space, condition);
    DomainFinder finder = {
        vocabulary, columns_of_distinct(&vocabulary, tested_rows_cells(space), space->n_rows),
        free_columns(space, &vocabulary), NULL, excluded};
    finder.open = columns_all(&finder.free);
    for (size_t literals = 1; literals <= LITERALS_MAX; literals++)
        exclude(&finder, (Cube){{{0}}, {{0}}}, finder.seen.all, 0, literals);
    g_free(finder.open);
    columns_clear(&finder.seen);
    columns_clear(&finder.free);
    excluded->negated = true;
    return space_text(&space->space, excluded);
}
