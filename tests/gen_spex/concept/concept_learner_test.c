#include "gen_spex/concept/chart.h"
#include "gen_spex/concept/concept_learner.h"
#include "gen_spex/concept/learned.h"
#include "ops/lang/check.h"
#include "ops/run/interpret.h"

#include <criterion/criterion.h>

/* An oracle that knows the target, but first gives the replies of `script`. */
typedef struct {
    Smt *smt;
    Arena *arena;
    const Concept *concept;
    ConceptLearner learner;
    const Expr *target;
    const char *script; /* y, n, u, or . for the truth */
    GString *asked;
    GError *error;
} Fixture;

static Reply ask(void *data, const Point *point, size_t number, GError **error) {
    (void)error;
    Fixture *fixture = data;
    g_autofree char *text = point_text(fixture->concept, point, false);
    g_string_append_printf(fixture->asked, "%zu %s\n", number, text);
    const int key = *fixture->script ? *fixture->script++ : '.';
    if (key != '.')
        return key == 'u' ? REPLY_UNDO : key == 'y' ? REPLY_YES : REPLY_NO;
    Number frame[CONCEPT_VARIABLES_MAX] = {0};
    for (size_t i = 0; i < fixture->concept->n_variables; i++)
        frame[i] = point->values[i]->value;
    return interpret_expr(fixture->target, NULL, frame, NULL) ? REPLY_YES : REPLY_NO;
}

static Fixture *fixture_new(const char *body, const char *target, const char *script) {
    Fixture *fixture = g_new(Fixture, 1);
    *fixture = (Fixture){
        .smt = smt_new(), .arena = arena_new(), .script = script, .asked = g_string_new(NULL)};
    const char *text = arena_printf(fixture->arena, "spex: 1\nconcept: c\n%s", body);
    fixture->concept =
        concept_read(fixture->arena, source_new(fixture->arena, "c.yaml", text), &fixture->error);
    cr_assert(fixture->concept, "%s", fixture->error ? fixture->error->message : "");
    Scope *scope = scope_new(fixture->arena);
    for (size_t i = 0; i < fixture->concept->n_variables; i++)
        scope_add_local(scope, fixture->concept->names[i], fixture->concept->types[i].sort, false);
    fixture->target = check_text(
        scope, (Snippet[]){snippet_whole(fixture->arena, "target", target)}, SORT_BOOL, NULL);
    fixture->learner =
        (ConceptLearner){.space = concept_space_new(fixture->smt, fixture->arena, fixture->concept),
                         .oracle = {ask, fixture},
                         .answers = arena_list(fixture->arena)};
    return fixture;
}

static void fixture_free(Fixture *fixture) {
    g_string_free(fixture->asked, true);
    g_clear_error(&fixture->error);
    arena_free(fixture->arena);
    smt_free(fixture->smt);
    g_free(fixture);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Fixture, fixture_free)

/* The condition, or the error. */
static const char *learn(Fixture *fixture) {
    g_autoptr(Formula) formula = concept_learner_learn(&fixture->learner, &fixture->error);
    if (!formula)
        return fixture->error->message;
    return arena_own(fixture->arena,
                     learned_condition(&(Learned){.concept = fixture->concept, .formula = formula}),
                     g_free);
}

static void expect_learned(Fixture *fixture, const char *expected) {
    const char *learned = learn(fixture);
    cr_expect_str_eq(learned, expected);
}

static void expect_holds(const char *text, const char *part) {
    cr_expect(strstr(text, part), "no `%s` in:\n%s", part, text);
}

/* For the enumeration, then for the solver, which a variable that is a real calls for. */
static const char *const ranges[] = {"-3000..3000", "-3000..3000, r: real"};

static Fixture *fixture_over(const char *range, const char *rest, const char *target) {
    g_autofree char *body = g_strdup_printf("variables: {x: %s, b: bool}\n%s", range, rest);
    return fixture_new(body, target, "");
}

Test(concept_learner, each_shape_is_learned_over_either_domain) {
    static const char *const cases[][2] = {
        {"conjunction", "x % 6 == 0 && b"},
        {"conjunction\nnegations: true", "x >= 10 && x % 3 != 0"},
        {"disjunction", "x < 10 || b"},
        {"disjunction\nnegations: true", "x >= 100 || !b"},
        {"any", "x < 10 || (x % 2 != 0 && b)"},
    };
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
        g_autofree char *rest = g_strconcat(
            "predicates: [x < 10, x < 100, x % 2 == 0, x % 3 == 0, x % 6 == 0, b]\nshape: ",
            cases[i / 2][0], NULL);
        g_autoptr(Fixture) fixture = fixture_over(ranges[i % 2], rest, cases[i / 2][1]);
        cr_assert_eq(fixture->learner.space->enumeration == NULL, i % 2);
        expect_learned(fixture, cases[i / 2][1]);
    }
}

/* One range is wide enough to need representatives; a far smaller one has the same cells. */
Test(concept_learner, representatives_reach_every_cell) {
    static const char *const atoms[] = {
        "x %% %d == 0",       "y %% %d == 1",      "x %% %d < 0",
        "(x + y) %% %d != 0", "x %% %d == y %% 3", "x < %d0",
        "-%d9 <= y",          "x < y || y == %d",  "x == y && x > %d"};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int round = 0; round < 12; round++) {
        g_autoptr(GString) rest = g_string_new("shape: any\npredicates:\n  - x % 2 == 0");
        for (int i = 0; i < 7; i++) {
            g_string_append(rest, "\n  - ");
            g_string_append_printf(rest, atoms[g_rand_int_range(random, 0, G_N_ELEMENTS(atoms))],
                                   g_rand_int_range(random, 2, 5));
        }
        g_autoptr(Fixture) wide =
            fixture_over(round % 2 ? "int, y: int" : "int, y: -7..25", rest->str, "true");
        g_autoptr(Fixture) small = fixture_over(
            round % 2 ? "-120..120, y: -120..120" : "-120..120, y: -7..25", rest->str, "true");
        cr_assert(wide->learner.space->enumeration);
        g_autoptr(GArray) found = domain_list(wide->learner.space->domain, G_MAXSIZE);
        g_autoptr(GArray) all = domain_list(small->learner.space->domain, G_MAXSIZE);
        cr_assert_eq(found->len, all->len, "%s", rest->str);
    }
}

Test(concept_learner, representatives_are_not_trusted_with_other_arithmetic) {
    static const char *const others[] = {"x + x == 5000", "(x - 5000) % 2 == 1", "x / 5000 == 1",
                                         "x == x % 7"};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        g_autofree char *rest =
            g_strdup_printf("shape: any\npredicates: [x %% 2 == 0, %s]", others[i]);
        g_autoptr(Fixture) fixture = fixture_over("int", rest, "true");
        cr_expect_null(fixture->learner.space->enumeration, "%s", others[i]);
    }
}

Test(concept_learner, values_are_small_and_round) {
    for (size_t i = 0; i < 2; i++) {
        g_autoptr(Fixture) fixture = fixture_over(
            ranges[i], "predicates: [x > -18, x > 3, x > 41, x > 1234, x > 1271]\nshape: any",
            "true");
        fixture->learner.exhaustive = true;
        expect_learned(fixture, "true");
        for (const char *const *value =
                 (const char *const[]){"-20,", " 0,", " 4,", " 50,", " 1240,", " 2000,", NULL};
             *value; value++)
            expect_holds(fixture->asked->str, *value);
        cr_expect_eq(fixture->learner.answers->len, 6);
    }
}

Test(concept_learner, reals_get_few_decimals) {
    g_autoptr(Fixture) fixture =
        fixture_new("variables: {x: real}\npredicates: [x > 0.5, x > 0.52, x > "
                    "2]\nshape: conjunction\npositive: [{x: 2.5}]",
                    "true", "yny");
    expect_learned(fixture, "x > 0.5");
    cr_expect_str_eq(fixture->asked->str, "1 {x: 1}\n2 {x: 0}\n3 {x: 0.51}\n");
}

Test(concept_learner, a_value_with_no_decimal_form_is_an_error) {
    g_autoptr(Fixture) fixture = fixture_new(
        "variables: {x: real}\npredicates: [3 * x != 1]\nshape: conjunction", "true", "");
    expect_holds(learn(fixture), "cannot be written");
}

static const char three_flags[] = "variables: {x: bool, y: bool, z: bool}\npredicates: [x, y, z]\n";

Test(concept_learner, undo_puts_the_same_questions_again) {
    g_autofree char *body = g_strconcat(three_flags, "shape: conjunction", NULL);
    g_autoptr(Fixture) fixture = fixture_new(body, "x && z", "uynuu");
    expect_learned(fixture, "x && z");
    const char *first = "1 {x: false, y: true, z: true}\n",
               *second = "2 {x: false, y: false, z: true}\n";
    g_autofree char *expected =
        g_strconcat(first, first, second, "3 {x: false, y: true, z: false}\n", second, first, NULL);
    cr_expect(g_str_has_prefix(fixture->asked->str, expected), "%s", fixture->asked->str);
    cr_expect_eq(fixture->learner.answers->len, 3);
}

Test(concept_learner, exhaustive_mends_gen_spex) {
    g_autofree char *body =
        g_strconcat(three_flags, "shape: any\npositive: [{x: true, y: true, z: true}]", NULL);
    g_autoptr(Fixture) fixture = fixture_new(body, "x || y || !z", "");
    expect_learned(fixture, "true");
    fixture->learner.exhaustive = true;
    expect_learned(fixture, "x || y || !z");
    cr_expect_eq(fixture->learner.answers->len, 7);
}

Test(concept_learner, exhaustive_finds_that_the_shape_is_wrong) {
    g_autofree char *body = g_strconcat(three_flags, "shape: conjunction", NULL);
    g_autoptr(Fixture) fixture = fixture_new(body, "x || y || !z", "");
    fixture->learner.exhaustive = true;
    const char *message = learn(fixture);
    expect_holds(message, "no conjunction of the predicates fits");
    expect_holds(message, "no:  {x: false, y: false, z: true}");
}

Test(concept_learner, examples_that_look_alike_are_shown) {
    g_autoptr(Fixture) fixture = fixture_new("variables: {x: int}\npredicates: [x > 0]\nshape: "
                                             "any\npositive: [{x: 1}]\nnegative: [{x: 2}]",
                                             "true", "");
    const char *message = learn(fixture);
    expect_holds(message, "c.yaml:7:12: error: no predicate tells these two examples apart");
    expect_holds(message, "no:  {x: 2}  (c.yaml:7)\n  yes: {x: 1}  (c.yaml:6)");
}

Test(concept_learner, a_predicate_with_a_loose_operator_is_enclosed) {
    g_autoptr(Fixture) fixture =
        fixture_over("0..9", "predicates: ['x == 1 || x == 5', b]\nshape: conjunction",
                     "(x == 1 || x == 5) && b");
    expect_learned(fixture, "(x == 1 || x == 5) && b");
}

Test(concept_learner, head_and_shoulders_takes_no_more_questions_than_in_the_paper) {
    const char *target = "p0 < p1 && p1 < p3 && p2 < p1 && p4 < p5 && p5 < p3 && p6 < p5";
    g_autoptr(Fixture) fixture = fixture_new("chart: [12, 22, 14, 30, 16, 24, 10]", target, "");
    expect_learned(fixture, target);
    cr_expect_leq(fixture->learner.answers->len, 18);
}

Test(concept_learner, a_chart_is_its_ranked_turning_points) {
    g_autoptr(Fixture) fixture =
        fixture_new("chart: [10.5, 11, 14.25, 14.25, 12, 10.5, 11, 12]", "true", "");
    g_autofree char *drawn = chart_draw(fixture->concept, fixture->concept->examples->pdata[0]);
    cr_expect_str_eq(drawn, "   3 |          o\n"
                            "     |        /   \\\n"
                            "   2 |      /       \\           o\n"
                            "     |    /           \\     /\n"
                            "   1 |  o               o\n"
                            "        p0      p1      p2      p3\n");
}
