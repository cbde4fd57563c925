#include "gen_spex/learner/formula.h"

#include <criterion/criterion.h>

static const char *literal(void *data, size_t predicate, bool positive) {
    (void)data;
    static const char *const names[][2] = {{"!a", "a"},
                                           {"!b", "b"},
                                           {"!c", "c"},
                                           {"!d", "d"},
                                           {"(x < 1 || 3 < x)", "1 <= x && x <= 3"}};
    return names[predicate][positive];
}

/* `cubes` is like "ab Ac": a capital is a negated predicate, and a dot is the empty cube. */
static void check(const char *cubes, bool negated, const char *expected, size_t atoms) {
    g_autoptr(Formula) formula = formula_new();
    formula->negated = negated;
    g_auto(GStrv) words = g_strsplit(cubes, " ", -1);
    for (char **word = words; *word; word++) {
        Cube cube = {0};
        for (const char *c = *word; g_ascii_isalpha(*c); c++)
            cube_put(&cube, (size_t)(g_ascii_tolower(*c) - 'a'), g_ascii_islower(*c));
        formula_add(formula, &cube);
    }
    g_autofree char *text = formula_text(formula, literal, NULL);
    cr_expect_str_eq(text, expected);
    cr_expect_eq(formula_atoms(formula), atoms, "%s", expected);
}

Test(formula, constants) {
    check("", false, "false", 0);
    check("", true, "true", 0);
    check("a .", false, "true", 0);
    check(".", true, "false", 0);
}

Test(formula, short_parts_come_first) {
    check("AB c", false, "c || (!a && !b)", 3);
    check("AB c", true, "!c && (a || b)", 3);
    check("abC", true, "!a || !b || c", 3);
}

Test(formula, shared_literals_are_written_once) {
    check("ac bc", false, "c && (a || b)", 3);
    check("ac bc", true, "!c || (!a && !b)", 3);
    check("ab ac D", false, "!d || (a && (b || c))", 4);
    check("abc abd", false, "a && b && (c || d)", 4);
    check("ab a", false, "a", 1);
}

Test(formula, a_predicate_that_is_a_conjunction_is_enclosed_in_a_disjunction) {
    check("ae", false, "a && 1 <= x && x <= 3", 2);
    check("a e", false, "a || (1 <= x && x <= 3)", 2);
    check("AE", true, "a || (1 <= x && x <= 3)", 2);
    check("a E", false, "a || (x < 1 || 3 < x)", 2);
}
