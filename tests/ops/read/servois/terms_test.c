/* Reading SMT-LIB and conditions, rewriting terms and writing them back, against Z3's own parser.
 */
#include "ops/read/servois/infix.h"
#include "ops/read/servois/pointwise.h"
#include "ops/read/servois/preamble.h"
#include "ops/read/servois/smtlib.h"

#include <criterion/criterion.h>
#include <string.h>

#define DECLARATIONS                                                                               \
    "(declare-const x Int) (declare-const y Int) (declare-const r Real) (declare-const p Bool)"    \
    "(declare-const q Bool) (declare-const v (_ BitVec 4)) (declare-const w (_ BitVec 4))"         \
    "(declare-const s String) (declare-const M (Array Int Int)) (declare-const S (Set Int))"       \
    "(declare-const T (Set Int)) (declare-fun f (Int) Int)"                                        \
    "(define-fun above ((x Int)) Bool (exists ((y Int)) (and (= y 3) (> x y))))"

typedef struct {
    Smt *smt;
    Arena *arena;
    const Signature *signature;
} World;

static World world_new(void) {
    World world = {smt_new(), arena_new(), NULL};
    const Snippet text = snippet_whole(world.arena, "preamble", DECLARATIONS);
    world.signature =
        preamble_read(world.smt, world.arena, sexp_parse_all(world.arena, &text, NULL), NULL);
    return world;
}

static void world_clear(World *world) {
    arena_free(world->arena);
    smt_free(world->smt);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(World, world_clear)

static Z3_ast ours(const World *world, const char *text) {
    const Snippet snippet = snippet_whole(world->arena, "text", text);
    g_autoptr(GError) error = NULL;
    Z3_ast term = infix_read(world->signature, NULL, &snippet, &error);
    cr_assert_not_null(term, "%s", error ? error->message : "");
    return term;
}

static Z3_ast z3s(const World *world, const char *text) {
    Z3_context z3 = world->smt->z3;
    const char *script = arena_printf(world->arena, DECLARATIONS "(assert %s)", text);
    Z3_ast_vector read = Z3_parse_smtlib2_string(z3, script, 0, NULL, NULL, 0, NULL, NULL);
    cr_assert_eq(Z3_get_error_code(z3), Z3_OK, "Z3 cannot read %s", text);
    /* The context keeps only the terms that it has made through its API. */
    Z3_ast_vector_inc_ref(z3, read);
    Z3_ast term = Z3_mk_and(z3, 1, (Z3_ast[]){Z3_ast_vector_get(z3, read, 0)});
    Z3_ast_vector_dec_ref(z3, read);
    return term;
}

static bool equivalent(const World *world, Z3_ast one, Z3_ast other) {
    Smt *smt = world->smt;
    Z3_solver solver = smt_solver(smt, world->arena);
    Z3_solver_assert(smt->z3, solver, smt_not(smt, smt_eq(smt, one, other)));
    return smt_check(smt, solver, NULL, 0) == Z3_L_FALSE;
}

/* It must mean the same after it is rewritten, and after it is written and read by either. */
static void expect_means(const World *world, const char *text, const char *meaning) {
    Z3_ast term = ours(world, text), wanted = z3s(world, meaning);
    g_autofree char *written = smtlib_text(world->smt, term, 10000);
    cr_expect(equivalent(world, term, wanted), "%s is not %s", text, meaning);
    cr_expect(equivalent(world, pointwise(world->smt, term), wanted), "%s, pointwise", text);
    cr_expect(equivalent(world, z3s(world, written), wanted), "%s as %s", text, written);
    cr_expect(equivalent(world, ours(world, written), wanted), "%s as %s", text, written);
}

Test(servois_terms, standard_terms_mean_what_z3_reads) {
    static const char *const terms[] = {
        "(=> p q p)",
        "(xor p q (< x y 5))",
        "(distinct x y 3)",
        "(= x y (- 2) (- x y 1))",
        "(>= (abs (div x 3 2)) (mod y (- 4)) (* 2 x 3))",
        "(> (/ r 2 3.5) (+ x 0.25) (- 1.5))",
        "(and (is_int r) (= (to_int r) x))",
        "(let ((x y) (y x)) (let ((x (- x y))) (< x y)))",
        "(above y)",
        "(forall ((i Int) (k Int)) (=> (and (= i x) (= k y)) (< i k)))",
        "(! (= (f x) y) :named n)",
        "(= (store (store M x 1) y 2) (store (store M y 2) x 1))",
        "(= (ite p (store M x y) M) (store ((as const (Array Int Int)) 0) y 1))",
        "(= (bvadd v w #x3) (bvsub (bvmul v #b0101) (bvneg w)) (_ bv9 4))",
        "(bvult (bvudiv v w) (bvxor (bvurem v w) (bvnand v w) (bvnor v w)))",
        "(bvsle (bvsdiv v w) (bvor (bvsrem v w) (bvsmod v w) (bvxnor v w)))",
        "(bvuge (bvshl v w) (bvand (bvlshr v w) (bvashr v w) (bvnot w)))",
        "(= (concat ((_ extract 2 1) v) (bvcomp v w) #b1) ((_ rotate_right 1) w))",
        "(bvsgt ((_ sign_extend 4) v) (bvadd ((_ zero_extend 4) v) ((_ repeat 2) w)))",
        "(or (= (str.at s x) \"\"\"\") (str.prefixof \"a b\" s) (str.suffixof s \"\\u{e9}\"))",
        "(= (str.indexof (str.++ s \"a\") \"b\" 1) (str.len (str.replace s \"a\" \"\")))",
        "(str.in_re s (re.++ (re.* (re.range \"a\" \"c\")) (str.to_re \";\")))",
    };
    g_auto(World) world = world_new();
    for (size_t i = 0; i < G_N_ELEMENTS(terms); i++)
        expect_means(&world, terms[i], terms[i]);
    cr_expect_not(equivalent(&world, ours(&world, terms[1]), z3s(&world, terms[2])));
}

Test(servois_terms, sets_and_infix_mean_what_they_say) {
    static const char *const cases[][2] = {
        {"(member x (insert 1 y S))", "(or (= x 1) (= x y) (select S x))"},
        {"(set.member x (set.minus (set.union S T) (set.singleton y)))",
         "(and (or (select S x) (select T x)) (not (= x y)))"},
        {"(= (setminus (union (singleton x) S) (singleton y)) S)",
         "(and (not (select S y)) (or (= x y) (select S x)))"},
        {"(= (set.inter (set.insert x S) T) (set.insert x (intersection S T)))", "(select T x)"},
        {"(subset (singleton x) (as emptyset (Set Int)))", "false"},
        {"(set.subset (as set.empty (Set Int)) S)", "true"},
        {"((_ divisible 3) y)", "(= (mod y 3) 0)"},
        {"!(x in S) || M[x + 1] != y", "(not (and (select S x) (= (select M (+ x 1)) y)))"},
        {"-7 / 2 == x && -7 % 2 == y && 7 / -2 == x && 7 % 0 == 0",
         "(and (= x (- 3)) (= y (- 1)))"},
        {"(div -7 2) == x && (mod (- 7) 2) == y", "(and (= x (- 4)) (= y 1))"},
        {"(- x y) > 0 && (- x + y) < -1 && (! p)", "(and (> x (+ y 1)) (not p))"},
        {"(p ? r / 2 : 0.5) < x", "(< (ite p (/ r 2.0) 0.5) x)"},
        {"s == \"a || b\" && (((_ extract 0 0) v) == #b1 || (f x) > 0)",
         "(and (= s \"a || b\") (or (= ((_ extract 0 0) v) #b1) (> (f x) 0)))"},
    };
    g_auto(World) world = world_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        expect_means(&world, cases[i][0], cases[i][1]);
}

Test(servois_terms, a_mistake_in_a_condition_has_its_place) {
    static const char *const cases[][2] = {
        {"p && (membr x S)", "1:7: error: unknown function `membr`; did you mean `member`?"},
        {"(f x) < p", "1:9: error: `<` wants Int or Real here, and this is Bool"},
        {"(and p (< x s))", "1:13: error: `<` wants Int or Real"},
        {"(not p q)", "1:2: error: `not` takes 1 operand, not 2"},
        {"(f x)", "a condition is true or false, and this is Int"},
        {"S.size() > 0", "have no methods"},
        {"(= x y", "1:1: error: this `(` is never closed"},
        {"(= ((_ extract 4 0) v) v)", "wants more bits"},
    };
    g_auto(World) world = world_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const Snippet snippet = snippet_whole(world.arena, "text", cases[i][0]);
        g_autoptr(GError) error = NULL;
        cr_assert_null(infix_read(world.signature, NULL, &snippet, &error), "%s", cases[i][0]);
        cr_expect(strstr(error->message, cases[i][1]), "%s", error->message);
    }
}
