#include "tests/ops/read/reading.h"

#define STATE "state: [{name: x, type: Int}]\n"
#define METHOD(rest) "methods:\n  - name: m\n    " rest "\n"

Test(servois_format, reads_signatures_and_passes_over_hints) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description = read_one(
        scratch, "file.yml",
        "name: 2 way\nauthor: someone\npredicates: nonsense (\n" STATE METHOD(
            "args: [{name: in, type: (Set   Int)}]\n    terms: {Int: [(]}\n    requires: true\n"
            "    return: [{name: ok, type: Bool}, {name: y, type: Int}]\n    ensures: ok"));
    g_autofree char *signatures = signatures_of(description);
    expect_text(signatures, "m(in: (Set Int)) -> Bool &y: Int");
    expect_text(description->name, "_2_way");
    cr_assert_eq(description->assumptions->len, 1);
    expect_text(description->assumptions->pdata[0], "the key `author` on line 2 is not read");
}

Test(servois_format, names_that_are_not_ascii_stay_apart) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autofree char *letters = g_strnfill(200, '7');
    g_autofree char *too_long = g_strconcat(letters, "é", NULL);
    g_autofree char *shortened = g_strdup_printf("_%.90s_23764b22", letters);
    /* The digits are those that sha256sum begins with. */
    const char *const names[][2] = {
        {"café", "caf___850f7dc4"}, {"cafè", "caf___08dcdafd"}, {too_long, shortened}};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *text =
            g_strconcat("name: ", names[i][0], "\n" STATE METHOD("ensures: true"), NULL);
        g_autoptr(Description) description = read_one(scratch, "file.yml", text);
        expect_text(description->name, names[i][1]);
    }
}

Test(servois_format, mistakes_have_their_place) {
    static const Mistake mistakes[] = {
        {STATE METHOD("ensures: |\n      (and true\n        ^(= x (+ x 1)"), "never closed"},
        {STATE METHOD("ensures: (= x 1)^)"), "closes nothing"},
        {STATE METHOD("ensures: (= x 1) ^(= x 2)"), "only one term"},
        {STATE METHOD("ensures: (= x ^'1)"), "unexpected character"},
        {STATE METHOD("ensures: (and true ^; why\n      (= x 1))"), "YAML joins these lines"},
        {STATE "methods:\n  - ^name: m\n", "needs `ensures`"},
        {STATE METHOD("^require: false\n    ensures: true"), "did you mean `requires`?"},
        {STATE "^postconditon: false\n" METHOD("ensures: true"), "did you mean `postcondition`?"},
        {"state: [{name: x, type: Int}, {name: ^x, type: Int}]\n" METHOD("ensures: true"),
         "declared on line 1 already"},
        {"state: [^{name: x}]\n" METHOD("ensures: true"), "needs `type`"},
        {STATE "methods: ^[]\n", "at least one"},
    };
    expect_mistakes("file.yml", mistakes, G_N_ELEMENTS(mistakes));
}
