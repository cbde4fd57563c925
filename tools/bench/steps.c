/* The paper's section 6.1: intervals of x and y, with one more divisor at each step. */
#include "tools/bench/problem.h"

enum { STEPS = 7, BAND = 400, BANDS = 5, LAST = BAND * BANDS, EXAMPLE = 840 };

static const struct {
    size_t spex;
    double oracle_guided, cegis;
} paper[STEPS] = {{6, 11, 6.9},   {8, 14.2, 8.1},   {10, 21.9, 13.7}, {12, 24.7, 12.6},
                  {14, 33.4, 26}, {14, 32.2, 18.1}, {16, 55.2, 59.4}};

/* A predicate of one variable: an interval, or divisibility. */
typedef struct {
    int low, high, divisor;
} RangeTest;

/* Test i is predicate 2i + 1 of x, and 2i + 2 of y. Predicate 0 is x == y. */
typedef struct {
    RangeTest tests[32];
    size_t count;
} RangeTests;

static RangeTests tests_of(int step) {
    RangeTests tests = {0};
    for (int high = 1; high <= BANDS; high++)
        for (int low = 0; low < high; low++)
            tests.tests[tests.count++] = (RangeTest){low * BAND, high * BAND, 1};
    for (int divisor = 2; divisor <= step + 1; divisor++)
        tests.tests[tests.count++] = (RangeTest){0, LAST, divisor};
    return tests;
}

static char *concept_text(const RangeTests *tests) {
    GString *text = g_string_new(NULL);
    g_string_printf(text,
                    "{spex: 1, concept: steps, shape: conjunction, variables: {x: 0..%d, y: "
                    "0..%d}, positive: [{x: %d, y: %d}], predicates: [x == y",
                    LAST, LAST, EXAMPLE, EXAMPLE);
    for (size_t i = 0; i < 2 * tests->count; i++) {
        const RangeTest *test = &tests->tests[i / 2];
        const char name = "xy"[i % 2];
        if (test->divisor > 1)
            g_string_append_printf(text, ", '%c %% %d == 0'", name, test->divisor);
        else
            g_string_append_printf(text, ", '%d <= %c && %c <= %d'", test->low, name, name,
                                   test->high);
    }
    return g_string_free(g_string_append(text, "]}"), false);
}

/* The predicates that are true of x. Shifted by one, they are those of y. */
static guint64 passed_by(const RangeTests *tests, int x) {
    guint64 passed = 0;
    for (size_t i = 0; i < tests->count; i++) {
        const RangeTest *test = &tests->tests[i];
        passed |= (guint64)(test->low <= x && x <= test->high && x % test->divisor == 0)
                  << (2 * i + 1);
    }
    return passed;
}

static GArray *cells_of(const RangeTests *tests) {
    guint64 kinds[LAST + 1];
    size_t members[LAST + 1] = {0}, n_kinds = 0;
    for (int x = 0; x <= LAST; x++) {
        size_t kind = 0;
        kinds[n_kinds] = passed_by(tests, x);
        while (kinds[kind] != kinds[n_kinds])
            kind++;
        n_kinds += members[kind]++ == 0;
    }
    GArray *cells = g_array_new(false, false, sizeof(Bits));
    for (size_t x = 0; x < n_kinds; x++) {
        g_array_append_vals(cells, &(Bits){{kinds[x] | kinds[x] << 1 | 1}}, 1);
        for (size_t y = 0; y < n_kinds; y++)
            if (x != y || members[x] > 1)
                g_array_append_vals(cells, &(Bits){{kinds[x] | kinds[y] << 1}}, 1);
    }
    return cells;
}

static bool add_problem(Arena *arena, int step, GPtrArray *problems, GError **error) {
    const RangeTests tests = tests_of(step);
    g_autofree char *text = concept_text(&tests);
    Problem *problem = arena_alloc(arena, Problem, 1);
    problem->concept = concept_read(arena, source_new(arena, "steps", text), error);
    problem->cells = arena_own(arena, cells_of(&tests), (GDestroyNotify)g_array_unref);
    problem->example.words[0] = passed_by(&tests, EXAMPLE) * 3 | 1;
    for (size_t i = 0; i < 2 * tests.count; i++) {
        const RangeTest *test = &tests.tests[i / 2];
        if (test->divisor > 2 || (test->low == 2 * BAND && test->high == 3 * BAND))
            cube_put(&problem->target, i + 1, true);
    }
    g_ptr_array_add(problems, problem);
    return problem->concept != NULL;
}

GPtrArray *steps_problems(Arena *arena, GError **error) {
    GPtrArray *problems = arena_list(arena);
    for (int step = 0; step < STEPS; step++)
        if (!add_problem(arena, step, problems, error))
            return NULL;
    return problems;
}

static bool run(GString *out, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    const GPtrArray *problems = steps_problems(arena, error);
    g_autoptr(GString) rows = g_string_new(
        "step|true predicates|spex|paper|Oracle-Guided: solver|random|paper|CEGIS|paper");
    CountTable table = {.rows = rows, .labels = 2};
    for (size_t i = 0; problems && i < STEPS; i++) {
        const Problem *problem = problems->pdata[i];
        LearningEffort effort;
        if (!problem_learn(problem, false, &effort, error))
            return false;
        count_table_row(&table, "%zu|%zu", i, bits_count(&problem->example));
        count_table_count(&table, effort.questions);
        count_table_count(&table, paper[i].spex);
        count_table_spread(&table, baseline_oracle_guided_by_solver(problem));
        count_table_spread(&table, baseline_oracle_guided_at_random(problem));
        count_table_mean(&table, paper[i].oracle_guided);
        count_table_spread(&table, baseline_cegis(problem));
        count_table_mean(&table, paper[i].cegis);
    }
    count_table_finish(&table, out);
    return problems != NULL;
}

const Section section_steps = {"steps", "Questions on intervals and divisibility", true, run};
