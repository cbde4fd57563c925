#include "ops/read/servois/smtlib_export.h"

#include "tests/ops/read/reading.h"

static const char file[] =
    "preamble: |\n"
    "  (declare-fun weight ((Set Int)) Int)\n"
    "  (declare-datatype Box ((none) (box (held Int))))\n"
    "state: [{name: s, type: (Set Int)}, {name: t, type: (Set Int)},\n"
    "  {name: m, type: (Array Int (Set Int))}, {name: n, type: (Array Int Int)},\n"
    "  {name: i, type: Int}, {name: r, type: Real}, {name: v, type: (_ BitVec 8)},\n"
    "  {name: w, type: String}, {name: q, type: (Seq Int)}, {name: x, type: Box}]\n"
    "methods: [{name: skip, ensures: 'true'}]\n";

/* Appends a definition of the function `name`, after the declarations if it is the first. */
static void define(GString *out, const Description *description, const char *name,
                   const char *condition) {
    g_autoptr(Smt) smt = smt_new();
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GError) error = NULL;
    const Operation *op = description_op(description, 0);
    ServoisScript script;
    cr_assert(
        servois_script(smt, arena, description, op, op, VIEW_STATE, condition, &script, &error),
        "%s", error ? error->message : "");
    if (out->len == 0)
        g_string_append_printf(out, "(set-logic ALL)\n%s", script.declarations);
    g_string_append_printf(out, "(define-fun %s %s Bool %s)\n", name, script.parameters,
                           script.condition);
}

/* Each second condition says the same as the first, with nothing that needs rewriting. */
static const char *const equal_conditions[][2] = {
    {"(= (union s t) s)", "(forall ((k Int)) (=> (member k t) (member k s)))"},
    {"(subset s t)", "(forall ((k Int)) (=> (member k s) (member k t)))"},
    {"(set.is_empty (intersection s t))",
     "(forall ((k Int)) (not (and (member k s) (member k t))))"},
    {"(distinct (setminus s t) s)", "(exists ((k Int)) (and (member k s) (member k t)))"},
    {"(forall ((k Int) (b Bool)) (=> b (member k (union s t))))",
     "(forall ((k Int)) (or (member k s) (member k t)))"},
    {"(= (select m 0) (insert i (intersection s t)))",
     "(forall ((k Int)) (= (member k (select m 0)) (or (= k i) (and (member k s) (member k t)))))"},
    {"(= n ((as const (Array Int Int)) i))", "(forall ((k Int)) (= (select n k) i))"},
    {"(= m ((as const (Array Int (Set Int))) (union s t)))",
     "(forall ((j Int) (k Int)) (= (member k (select m j)) (or (member k s) (member k t))))"},
    {"(> (weight (union s t)) 0)",
     "(exists ((u (Set Int))) (and (> (weight u) 0)"
     " (forall ((k Int)) (= (member k u) (or (member k s) (member k t))))))"},
};

/* With those above, these have every kind of operator that can be read. */
static const char *const other_conditions[] = {
    "(exists ((k Int)) (subset (select m k) (setminus s (singleton k))))",
    "(= (weight (union s t)) (weight (intersection s (select m (weight (setminus s t))))))",
    "(= ((as const (Array Int Real)) (/ 1 3)) (store ((as const (Array Int Real)) 0.5) 1 r))",
    "(= ((as const (Array Int Box)) (box 1)) ((as const (Array Int Box)) none))",
    "(= n ((as const (Array Int Int)) -1))",
    "(xor (=> (> i 0) ((_ divisible 3) i)) (distinct (abs i) (div i 2) (mod i 3)))",
    "(and (is_int r) (= (to_int r) i) (< (/ r 3) (to_real i) -2.5))",
    "(bvsle (bvnand (bvnor v v) (bvxnor v v)) (bvsmod (bvsrem v v) (bvsdiv (bvurem v v) v)))",
    "(= ((_ repeat 2) v) (concat ((_ rotate_left 1) v) ((_ sign_extend 7) (bvcomp v v))))",
    "(= (bv2nat ((_ int2bv 8) i)) (str.indexof w (str.from_int i) (str.to_int w)))",
    "(str.< (str.++ (str.at w 1) (str.substr w 0 1)) (str.replace w \"\" \"\\u{ff}\"))",
    "(str.in_re w (re.++ (re.* (str.to_re w)) (re.opt (re.comp (re.range \"a\" \"z\")))))",
    "(= (seq.++ (seq.unit (seq.nth q 0)) (seq.at q 1)) (as seq.empty (Seq Int)))",
    "(or ((_ is box) x) (= (held x) 1) (= x none))",
};

Test(smtlib_export, both_solvers_read_every_operator) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description = read_one(scratch, "file.yml", file);
    g_autoptr(GString) script = g_string_new(NULL);
    const size_t equal = G_N_ELEMENTS(equal_conditions);
    for (size_t i = 0; i < equal + G_N_ELEMENTS(other_conditions); i++) {
        g_autofree char *name = g_strdup_printf("c%zu", i);
        define(script, description, name,
               i < equal ? equal_conditions[i][0] : other_conditions[i - equal]);
    }
    scratch_write(scratch, "all.smt2", g_string_append(script, "(check-sat)\n")->str);
    expect_text(scratch_run(scratch, "z3", "all.smt2").out, "sat\n");
    expect_text(scratch_run(scratch, "cvc5", "all.smt2").out, "sat\n");
}

Test(smtlib_export, rewritten_arrays_keep_their_meaning) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description = read_one(scratch, "file.yml", file);
    for (size_t i = 0; i < G_N_ELEMENTS(equal_conditions); i++) {
        g_autoptr(GString) script = g_string_new(NULL);
        define(script, description, "written", equal_conditions[i][0]);
        define(script, description, "meant", equal_conditions[i][1]);
        g_string_append(script,
                        "(assert (exists ((s (Array Int Bool)) (t (Array Int Bool))\n"
                        "  (m (Array Int (Array Int Bool))) (n (Array Int Int)) (i Int) (r Real)\n"
                        "  (v (_ BitVec 8)) (w String) (q (Seq Int)) (x Box))\n"
                        "  (distinct (written s t m n i r v w q x) (meant s t m n i r v w q x))))\n"
                        "(check-sat)\n");
        scratch_write(scratch, "one.smt2", script->str);
        cr_expect_str_eq(scratch_run(scratch, "z3", "-T:20", "one.smt2").out, "unsat\n", "%s",
                         script->str);
    }
}
