#include "gen_spex/result/matrix.h"
#include "ops/read/read.h"
#include "tests/support/project.h"

enum { OPERATIONS = 30 };

static char *many_operations(int count) {
    GString *text = g_string_new("spex: 1\nname: many\nstate: {n: int}\noperations:\n");
    for (int i = 1; i <= count; i++)
        g_string_append_printf(text, "  op%d: {args: {k: int}, returns: int, model: return n;}\n",
                               i);
    return g_string_free(text, FALSE);
}

static char *condition_of(size_t a, size_t b) {
    return a == b       ? g_strdup("true")
           : a + 1 == b ? g_strdup("false")
                        : g_strdup_printf("a.k != b.k + %zu", a + b);
}

static Result *many_pairs(const Description *description) {
    Result *result = result_new(description, VIEW_CALLS);
    for (size_t a = 0; a < OPERATIONS; a++)
        for (size_t b = a; b < OPERATIONS; b++) {
            Pair *pair = pair_new(a, b);
            g_free(pair->condition);
            pair->condition = condition_of(a, b);
            pair->precision = (Precision)(a % 3);
            if (a == 0)
                pair_note(pair, "shared");
            cr_assert(result_add_pair(result, pair, NULL));
        }
    return result;
}

/* Reads a cell as a person would: under its column's number, and then in the key. */
static void expect_cell(const char *text, const char *cell, size_t a, size_t b) {
    static const char *const marks[] = {"", "~", "!"};
    const int length = (int)strcspn(cell, "~! ");
    g_autofree char *mark = g_strndup(cell + length, strcspn(cell + length, " "));
    expect_text(mark, marks[a % 3]);
    g_autofree char *condition = condition_of(a, b);
    g_autofree char *entry = g_strdup_printf("\n  %-3.*s %s\n", length, cell, condition);
    if (b - a < 2)
        cr_expect_eq(*cell, a == b ? '+' : '-');
    else
        expect_within(text, entry);
}

Test(matrix, every_pair_can_be_read_back_at_any_width) {
    g_autofree char *yaml = many_operations(OPERATIONS);
    g_autoptr(Description) description = read_yaml_text("many.yaml", yaml, NULL);
    g_autoptr(Result) result = many_pairs(description);
    for (size_t width = 40; width <= 200; width += 53) {
        g_autofree char *text = matrix_text(result, false, width);
        g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
        const char *heading = "";
        size_t cells = 0;
        for (char **line = lines; *line; line++) {
            cr_expect_leq(strlen(*line), width, "%s", *line);
            if (g_regex_match_simple("^[ 0-9]+$", *line, 0, 0))
                heading = *line;
            const bool is_row = g_regex_match_simple("^ +(\\d+) op\\1 ", *line, 0, 0);
            for (size_t at = 1; is_row && at < MIN(strlen(heading), strlen(*line)); at++)
                if (heading[at - 1] == ' ' && heading[at] != ' ' && (*line)[at] != ' ') {
                    expect_cell(text, *line + at, strtoul(*line, NULL, 10) - 1,
                                strtoul(heading + at, NULL, 10) - 1);
                    cells++;
                }
        }
        cr_expect_eq(cells, result->pairs->len);
    }
    g_autofree char *wide = matrix_text(result, false, 200);
    expect_within(wide, "note on op1/op1, op1/op2, op1/op3, op1/op4 and 26 more: shared\n");
}

Test(matrix, is_for_terminals_alone) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autofree char *yaml = many_operations(13);
    scratch_write(scratch, "many.yaml", yaml);
    expect_within(project_shell(scratch, "spex learn many.yaml").out, "op12  op13  proved");
    const Ran shown =
        scratch_run(scratch, "/usr/bin/python3", "-c", "import pty, sys; pty.spawn(sys.argv[1:])",
                    SPEX_PROGRAM, "learn", "many.yaml");
    expect_within(shown.out, "The row is a and the column is b.");
}
