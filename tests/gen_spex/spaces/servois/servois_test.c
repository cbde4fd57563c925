/* Servois files, through the whole program. */
#include "tests/support/project.h"

#include <string.h>

#define LIBRARY (SPEX_SOURCE_DIR "/tests/gen_spex/spaces/servois/data/library.yml")
#define XY "state: [{name: x, type: Int}, {name: y, type: Int}]\n"
#define METHODS(a, b) "methods:\n- {name: a, " a "}\n- {name: b, " b "}\n"
#define SETS_X(value) "ensures: (and (= x_new " value ") (= y_new y))"
#define KEEPS SETS_X("x")
#define ONE_OF(sort) "state: [{name: s, type: " sort "}]\n"
#define TAKES(sort) "args: [{name: k, type: " sort "}], "
#define TELLS(value) "return: [{name: r, type: Bool}], ensures: (and (= s_new s) (= r " value "))"

static const char *squeezed(Scratch *scratch, const char *text) {
    GString *out = g_string_new(text);
    while (g_string_replace(out, "  ", " ", 0))
        continue;
    g_ptr_array_add(scratch->owned, g_string_free(out, FALSE));
    return g_ptr_array_index(scratch->owned, scratch->owned->len - 1);
}

Test(servois, learns_in_each_view) {
    static const char *const cases[][2] = {
        {"state", "lend lend proved exact a.book != b.book || !(a.book in shelf)\n"},
        {"calls", "lend lend proved exact a.book != b.book || (!a.ret && !b.ret)\n"},
        {"args", "lend lend proved conservative a.book != b.book\n"},
    };
    g_autoptr(Scratch) scratch = scratch_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const Ran ran = scratch_spex(scratch, "learn", LIBRARY, "--view", cases[i][0]);
        expect_exit(0, ran);
        expect_within(squeezed(scratch, ran.out), cases[i][1]);
    }
}

/* Each condition was worked out from the definition of commuting. */
Test(servois, each_part_of_the_format_has_its_meaning) {
    static const char *const cases[][2] = {
        {XY METHODS(SETS_X("y"), SETS_X("(+ x y)")), "y == 0"},
        {XY "precondition: (= y 0)\n" METHODS(SETS_X("y"), SETS_X("(+ x y)")), "true"},
        {XY "postcondition: {definition: (> x 5)}\n" METHODS(SETS_X("(+ x 1)"), KEEPS), "x > 4"},
        {XY "states_equal: (= y y_new)\n" METHODS(SETS_X("1"), SETS_X("2")), "true"},
        {XY METHODS("ensures: (= x_new x)", KEEPS), "false"},
        {XY METHODS("ensures: (and (<= 0 x_new (abs y)) (= y_new y))", SETS_X("0")), "y == 0"},
        {XY METHODS("ensures: (and (> x_new x) (= y_new y))", KEEPS), "false"},
        {XY METHODS("ensures: '(let ((x_1 y) (x_2 y)) (and (= x_new (+ x x_1)) (= y_new x_2)))'",
                    SETS_X("(* 2 x)")),
         "y == 0"},
        {XY METHODS("requires: (= (mod x 3) 2), " KEEPS, SETS_X("(+ x y)")), "(= (mod y 3) 0)"},
        {ONE_OF("(_ BitVec 4)")
             METHODS("ensures: (= s_new (bvadd s (_ bv1 4)))", TELLS("(= s (_ bv0 4))")),
         "s != #xf && s != #x0"},
        {ONE_OF("String")
             METHODS(TAKES("String") "ensures: (= s_new (str.++ s k))",
                     TAKES("String") "requires: (= (str.len k) 1), " TELLS("(str.contains s k)")),
         "(str.contains s b.k) || !(str.contains a.k b.k)"},
        {"preamble: (declare-datatype Box ((none) (some (it Int))))\n" ONE_OF("Box")
             METHODS(TAKES("Int") "ensures: (= s_new (some k))", TELLS("((_ is some) s)")),
         "s != none"},
        {"preamble: (declare-fun h (Int) Int) (declare-const n Int) (assert (> n 0))\n" ONE_OF(
             "Int") METHODS(TAKES("Int") "ensures: (= s_new (h k))", TELLS("(> n 0)")),
         "true"},
    };
    g_autoptr(Scratch) scratch = scratch_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        scratch_write(scratch, "file.yml", cases[i][0]);
        const Ran learned = scratch_spex(scratch, "learn", "file.yml", "--pair", "a,b");
        expect_exit(0, learned);
        const char *label = strstr(learned.out, "exact");
        cr_assert_not_null(label, "%s%s", cases[i][0], learned.out);
        g_autofree char *printed = g_strndup(label + 5, strcspn(label + 5, "\n"));
        for (int ours = 0; ours < 2; ours++) {
            const Ran ran = scratch_spex(scratch, "verify", "file.yml", "a", "b", "--",
                                         ours ? printed : cases[i][1]);
            cr_expect(strstr(ran.out, "sound, and the weakest"), "%s%s%s", cases[i][0], ran.out,
                      ran.err);
        }
    }
}

Test(servois, verify_takes_every_spelling_and_shows_an_execution) {
    static const char *const weakest[] = {
        "a.book != b.book || !(b.book in shelf)",
        "(=> (= m1_lend_book m2_lend_book) (not (set.member m1_lend_book shelf)))",
        ("(= (take (intersection shelf (singleton a.book)) b.book) (intersection shelf (singleton "
         "a.book)))")};
    g_autoptr(Scratch) scratch = scratch_new();
    for (size_t i = 0; i < G_N_ELEMENTS(weakest); i++)
        expect_within(scratch_spex(scratch, "verify", LIBRARY, "lend", "lend", weakest[i]).out,
                      "sound, and the weakest");
    const Ran unsound =
        scratch_spex(scratch, "verify", LIBRARY, "shelve", "lend", "!(a.book in shelf)");
    expect_exit(1, unsound);
    expect_within(unsound.out, "where shelf = {}");
    expect_within(squeezed(scratch, unsound.out), "true false <- differs");
    const Ran hidden = scratch_spex(scratch, "verify", LIBRARY, "lend", "lend", "a.done");
    expect_exit(2, hidden);
    expect_within(hidden.err, "the `state` view cannot see");
}

Test(servois, explain_shows_the_field_that_differs) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "file.yml", XY METHODS(SETS_X("1"), SETS_X("2")));
    const Ran ran = scratch_spex(scratch, "explain", "file.yml", "a", "b");
    expect_within(squeezed(scratch, ran.out), "then x 2 1 <- differs");
}

Test(servois, a_file_with_no_meaning_is_an_error) {
    static const char *const cases[][3] = {
        {XY METHODS(KEEPS, "ensures: (and (= x_new 1) (= x_new 2))"), "4:22", "no outcome"},
        {XY METHODS(KEEPS, "ensures: (< 0 x_new y)"), "4:22", "The call is b(), from x = "},
        {XY METHODS(KEEPS, "ensures: (= (* 2 x_new) x)"), "4:22", "no outcome"},
        {XY METHODS(SETS_X("0"), "ensures: (<= 1 x_new x)") "precondition: (> x 0)\n", "4:22",
         "b(), after a()"},
        {XY METHODS(KEEPS, KEEPS) "precondition: (< x y x)\n", "5:15", "no state satisfies"},
        {XY METHODS(KEEPS, "ensures: (= x_new true)"), "4:31", "wants Int here, and this is Bool"},
        {XY METHODS(KEEPS, "ensures: (= x_nwe 1)"), "4:25", "did you mean `x_new`?"},
        {XY METHODS(KEEPS, "requires: (> x_new 0), " KEEPS), "4:26", "unknown name `x_new`"},
        {ONE_OF("(Set E)") METHODS("ensures: true", "ensures: true"), "1:30", "unknown sort `E`"},
        {"preamble: (assert false)\n" XY METHODS(KEEPS, KEEPS), "1:11", "cannot hold"},
        {"preamble: (set-option :regular-output-channel \"made\") (echo \"\")\n" XY METHODS(KEEPS,
                                                                                            KEEPS),
         "1:11", "may only declare"},
        {"preamble: (include \"file.yml\")\n" XY METHODS(KEEPS, KEEPS), "1:11", "may only declare"},
    };
    g_autoptr(Scratch) scratch = scratch_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        scratch_write(scratch, "file.yml", cases[i][0]);
        const Ran ran = scratch_spex(scratch, "learn", "file.yml");
        g_autofree char *place = g_strdup_printf("file.yml:%s: error: ", cases[i][1]);
        expect_exit(2, ran);
        expect_within(ran.err, place);
        expect_within(ran.err, cases[i][2]);
    }
    cr_expect_not(project_has(scratch, "made"));
}

Test(servois, a_result_has_the_same_bytes_however_it_was_made) {
    g_autoptr(Scratch) scratch = scratch_new();
    expect_exit(0,
                scratch_spex(scratch, "learn", LIBRARY, "-o", "one", "--no-cache", "--jobs", "1"));
    for (int cached = 0; cached < 2; cached++) {
        expect_exit(0, scratch_spex(scratch, "learn", LIBRARY, "-o", "two", "--jobs", "3"));
        cr_expect_str_eq(scratch_read(scratch, "one/library.state.json"),
                         scratch_read(scratch, "two/library.state.json"));
    }
}

Test(servois, check_compares_meanings) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "file.yml", scratch_read(scratch, LIBRARY));
    expect_exit(0, scratch_spex(scratch, "learn", "file.yml", "-o", "old"));
    project_shell(scratch, "sed -i 's/shelf/rack/g; s/book/item/g' file.yml");
    expect_exit(0, scratch_spex(scratch, "check", "file.yml", "--against", "old"));
    project_edit(scratch, "file.yml", "(= reader_new reader)))",
                 "(= reader_new (store reader item card))))");
    const Ran ran = scratch_spex(scratch, "check", "file.yml", "--against", "old");
    expect_exit(1, ran);
    expect_within(ran.out, "lend/lend commutes less");
    expect_within(ran.out, "only the old holds of: a = lend(Book");
}
