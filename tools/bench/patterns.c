/* The paper's section 6.2: its twenty definitions of six chart patterns. */
#include "ops/text/load.h"
#include "tools/bench/problem.h"

#include <string.h>

typedef struct {
    const char *pattern; /* in specs/patterns */
    /* Over the points' numbers, with <, <= and =. NULL means just the example's own order. */
    const char *relations;
    size_t paper_spex;
    double paper_oracle_guided;
} Definition;

/* The appendix gives these in words, each pattern's from the most permissive to the strictest. */
static const Definition definitions[] = {
    {"head_and_shoulders", "0<1 2<1 1<3 5<3 4<5 6<5", 18, 44.4},
    {"head_and_shoulders", "0<1 2<1 4<1 6<1 0<5 2<5 4<5 6<5 1<3 5<3", 18, 54.8},
    {"head_and_shoulders", "0<2 0<4 6<2 6<4 2<1 4<1 2<5 4<5 1<3 5<3", 17, 61.1},
    {"head_and_shoulders", "6<0 0<2 2<4 4<1 4<5 1<3 5<3", 14, 50.6},
    {"head_and_shoulders", NULL, 12, 58.4},
    {"cup_with_handle", "0<1 2<1 2<3 4<3 4<5", 12, 38.3},
    {"cup_with_handle", "0<1 2<1 2<3 4<3 1<5 3<5", 12, 43.6},
    {"cup_with_handle", "0<2 0<4 2<1 2<3 4<3 1<5 3<5", 13, 35.1},
    {"cup_with_handle", "0<2 2<=4 2<1 4<3 1<5 3<5", 13, 36.4},
    {"cup_with_handle", NULL, 10, 38.6},
    {"two_tops", "1=3 0<1 2<1 4<3", 9, 19.4},
    {"two_tops", "1=3 2<1 0<=2 4<=2", 9, 18.3},
    {"two_tops", "1=3 2<1 0<=2 4<0", 7, 18.7},
    {"two_tops", NULL, 6, 17},
    {"symmetrical_triangle", "5<3 3<1 2<4 4<6 6<5 2<0 0<1", 16, 71.4},
    {"symmetrical_triangle", NULL, 14, 66.5},
    {"flag", "5<3 3<1 6<4 4<2 2<3 4<5 0<6", 17, 64},
    {"flag", NULL, 16, 54.3},
    {"rectangle", "1=3 2=4 2<1 0<=1", 8, 27.4},
    {"rectangle", NULL, 8, 25.2},
};

enum { POINTS_MAX = 7 };

static size_t less_than(size_t points, size_t low, size_t high) {
    return low * (points - 1) + high - (high > low);
}

static Bits cell_of(size_t points, const size_t *ranks) {
    Bits cell = {0};
    for (size_t low = 0; low < points; low++)
        for (size_t high = 0; high < points; high++)
            if (ranks[low] < ranks[high])
                bits_put(&cell, less_than(points, low, high), true);
    return cell;
}

/* Every way to rank the points, with ties, that skips no rank. */
static GArray *cells_of(size_t points) {
    GArray *cells = g_array_new(false, false, sizeof(Bits));
    for (size_t ranks[POINTS_MAX + 1] = {0}; ranks[points] == 0;) {
        unsigned used = 0;
        for (size_t i = 0; i < points; i++)
            used |= 1U << ranks[i];
        if ((used & (used + 1)) == 0)
            g_array_append_vals(cells, (Bits[]){cell_of(points, ranks)}, 1);
        for (size_t i = 0; ++ranks[i] == points; i++)
            ranks[i] = 0;
    }
    return cells;
}

static Cube target_of(size_t points, const char *relations) {
    Cube target = {0};
    g_auto(GStrv) words = g_strsplit(relations, " ", -1);
    for (char **word = words; *word; word++) {
        const size_t left = (size_t)(**word - '0'),
                     right = (size_t)((*word)[strlen(*word) - 1] - '0');
        const bool may_be_less = strchr(*word, '<'), may_be_equal = strchr(*word, '=');
        cube_put(&target, less_than(points, right, left), false);
        if (may_be_less != may_be_equal)
            cube_put(&target, less_than(points, left, right), may_be_less);
    }
    return target;
}

/* `cells` has the cells for each number of points, once they are listed. */
static bool add_problem(Arena *arena, const Definition *definition, const GArray **cells,
                        GPtrArray *problems, GError **error) {
    const char *path =
        arena_printf(arena, "%s/specs/patterns/%s.yaml", SPEX_SOURCE_DIR, definition->pattern);
    const Source *source = source_load(arena, path, error);
    const Concept *concept = source ? concept_read(arena, source, error) : NULL;
    if (!concept)
        return false;
    const size_t points = concept->n_variables;
    g_assert(points <= POINTS_MAX);
    if (!cells[points])
        cells[points] = arena_own(arena, cells_of(points), (GDestroyNotify)g_array_unref);
    size_t ranks[POINTS_MAX] = {0};
    for (size_t i = 0; i < points; i++)
        ranks[i] = (size_t)((const Point *)concept->examples->pdata[0])->values[i]->value;
    Problem *problem = arena_alloc(arena, Problem, 1);
    const Bits example = cell_of(points, ranks);
    const Cube strictest = {bits_below(concept->predicates->len), example};
    *problem =
        (Problem){concept, cells[points], example,
                  definition->relations ? target_of(points, definition->relations) : strictest};
    g_assert(cube_holds(&problem->target, &example));
    g_ptr_array_add(problems, problem);
    return true;
}

GPtrArray *patterns_problems(Arena *arena, GError **error) {
    const GArray *cells[POINTS_MAX + 1] = {0};
    GPtrArray *problems = arena_list(arena);
    for (size_t i = 0; i < G_N_ELEMENTS(definitions); i++)
        if (!add_problem(arena, &definitions[i], cells, problems, error))
            return NULL;
    return problems;
}

static bool run(GString *out, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    const GPtrArray *problems = patterns_problems(arena, error);
    g_autoptr(GString) rows = g_string_new(
        "pattern|definition|atoms|spex|plain C-SPEX|paper|Oracle-Guided: solver|random|paper");
    CountTable table = {.rows = rows, .labels = 2};
    for (size_t i = 0, number = 1; problems && i < problems->len; i++) {
        const Problem *problem = problems->pdata[i];
        LearningEffort effort, plain;
        if (!problem_learn(problem, false, &effort, error) ||
            !problem_learn(problem, true, &plain, error))
            return false;
        count_table_row(&table, "%s|%zu", definitions[i].pattern, number);
        count_table_count(&table, effort.atoms);
        count_table_count(&table, effort.questions);
        count_table_count(&table, plain.questions);
        count_table_count(&table, definitions[i].paper_spex);
        count_table_spread(&table, baseline_oracle_guided_by_solver(problem));
        count_table_spread(&table, baseline_oracle_guided_at_random(problem));
        count_table_mean(&table, definitions[i].paper_oracle_guided);
        number = definitions[i].relations ? number + 1 : 1;
    }
    count_table_finish(&table, out);
    return problems != NULL;
}

const Section section_patterns = {"patterns", "Questions on chart patterns", true, run};
