#include "ops/read/servois/decide.h"

/* A step takes far longer in the hard theories. */
enum { STEPS_MAX = 20000000, HARD_STEPS_MAX = 50000 };

static void add_measure(Decider *decider, const Signature *signature, Z3_ast term) {
    Smt *smt = signature->smt;
    const Z3_sort_kind kind = term_sort_kind(smt, term);
    Z3_ast measure = kind == Z3_INT_SORT   ? term
                     : kind == Z3_SEQ_SORT ? Z3_mk_seq_length(smt->z3, term)
                                           : opaque_number(signature, term);
    if (measure)
        g_ptr_array_add(decider->measures, measure);
}

static bool is_hard(Smt *smt, Z3_ast term) {
    const Z3_decl_kind kind = term_kind(smt, term);
    unsigned unknowns = 0;
    for (unsigned i = kind != Z3_OP_MUL; i < term_arity(smt, term); i++)
        unknowns += !Z3_is_numeral_ast(smt->z3, term_operand(smt, term, i));
    return term_sort_kind(smt, term) == Z3_SEQ_SORT || (kind == Z3_OP_MUL && unknowns > 1) ||
           ((kind == Z3_OP_IDIV || kind == Z3_OP_MOD || kind == Z3_OP_DIV) && unknowns > 0);
}

Decider *decider_new(const Signature *signature, Z3_ast domain, Z3_ast sample,
                     const GPtrArray *constants) {
    Smt *smt = signature->smt;
    Decider *decider = arena_alloc(signature->arena, Decider, 1);
    *decider = (Decider){theory_new(smt, signature->arena), arena_list(signature->arena),
                         arena_list(signature->arena), false};
    theory_limit(decider->theory, STEPS_MAX);
    theory_assume(decider->theory, domain);
    LIST_FOR_EACH (Ast, constant, constants)
        add_measure(decider, signature, constant);
    g_autoptr(GPtrArray) parts =
        term_parts(smt, Z3_mk_or(smt->z3, 2, (Z3_ast[]){domain, sample}), false);
    LIST_FOR_EACH (Ast, part, parts) {
        decider->afresh |= is_hard(smt, part);
        if (term_kind(smt, part) == Z3_OP_SELECT)
            add_measure(decider, signature, part);
    }
    return decider;
}

/* Facts about `whole` containing `needle` that Z3 searches for without end. */
static void assume_containment(Theory *theory, Z3_ast whole, Z3_ast needle, unsigned depth) {
    Smt *smt = theory->smt;
    const Z3_decl_kind kind = term_kind(smt, whole);
    const bool is_piece = kind == Z3_OP_SEQ_EXTRACT || kind == Z3_OP_SEQ_AT;
    if (depth == 0 || (!is_piece && kind != Z3_OP_SEQ_CONCAT))
        return;
    Z3_ast in_whole = Z3_mk_seq_contains(smt->z3, whole, needle), in_operand = smt->no;
    for (unsigned i = 0; i < (is_piece ? 1 : term_arity(smt, whole)); i++) {
        Z3_ast operand = term_operand(smt, whole, i);
        in_operand = smt_or(smt, in_operand, Z3_mk_seq_contains(smt->z3, operand, needle));
        assume_containment(theory, operand, needle, depth - 1);
    }
    Z3_ast single = smt_eq(smt, Z3_mk_seq_length(smt->z3, needle), smt_int(smt, 1));
    theory_assume(
        theory, smt_implies(smt, is_piece ? in_whole : smt_and(smt, in_whole, single), in_operand));
    if (!is_piece)
        theory_assume(theory, smt_implies(smt, in_operand, in_whole));
}

static Z3_lbool ask_afresh(const Decider *decider, Z3_ast formula, Z3_model *model) {
    enum { LEMMA_DEPTH = 4 }; /* how far assume_containment looks into a string term */
    Smt *smt = decider->theory->smt;
    g_autoptr(Arena) arena = arena_new();
    Theory *own = theory_new(smt, arena);
    theory_limit(own, HARD_STEPS_MAX);
    theory_assume(own, formula);
    g_autoptr(GPtrArray) parts = term_parts(smt, formula, false);
    LIST_FOR_EACH (Ast, part, parts)
        if (term_kind(smt, part) == Z3_OP_SEQ_CONTAINS)
            assume_containment(own, term_operand(smt, part, 0), term_operand(smt, part, 1),
                               LEMMA_DEPTH);
    const Z3_lbool answer = smt_check(smt, own->solver, NULL, 0);
    if (answer != Z3_L_TRUE)
        return answer;
    /* In these theories Z3 has been known to give a model that is none. */
    *model = smt_model(smt, decider->theory->arena, own->solver);
    if (smt_evaluate(smt, *model, formula) == smt->no)
        return Z3_L_UNDEF;
    g_ptr_array_add(decider->models, *model);
    return answer;
}

static Z3_lbool ask(const Decider *decider, const GPtrArray *formulas, Z3_model *model) {
    Theory *theory = decider->theory;
    Smt *smt = theory->smt;
    if (!decider->afresh) {
        const Z3_lbool answer = theory_check(theory, formulas);
        if (answer == Z3_L_TRUE && model)
            *model = smt_model(smt, theory->arena, theory->solver);
        return answer;
    }
    Z3_ast all = term_all(smt, formulas);
    all = smt_and(smt, term_all(smt, theory->axioms), all);
    Z3_model found = NULL;
    for (guint i = 0; !found && i < decider->models->len; i++)
        found = smt_holds(smt, decider->models->pdata[i], all) ? decider->models->pdata[i] : NULL;
    const Z3_lbool answer = found ? Z3_L_TRUE : ask_afresh(decider, all, &found);
    if (answer == Z3_L_TRUE && model)
        *model = found;
    return answer;
}

/* Whether the formulas can hold with every measure from `low` to `high`. Sets *model only then. */
static bool holds_within(const Decider *decider, const GPtrArray *formulas, int low, int high,
                         Z3_model *model) {
    Smt *smt = decider->theory->smt;
    Z3_ast small = smt->yes;
    LIST_FOR_EACH (Ast, measure, decider->measures) {
        small = smt_and(smt, small, smt_le(smt, smt_int(smt, low), measure));
        small = smt_and(smt, small, smt_le(smt, measure, smt_int(smt, high)));
    }
    if (*model && smt_holds(smt, *model, small))
        return true;
    g_autoptr(GPtrArray) bounded = g_ptr_array_copy((GPtrArray *)formulas, NULL, NULL);
    g_ptr_array_add(bounded, small);
    Z3_model found = NULL;
    if (ask(decider, bounded, &found) != Z3_L_TRUE)
        return false;
    *model = found;
    return true;
}

/* Values that a person takes in at a glance: first 0 to 3, and failing that a single digit. */
static bool find_small(const Decider *decider, const GPtrArray *formulas, Z3_model *model) {
    return holds_within(decider, formulas, 0, 3, model) ||
           holds_within(decider, formulas, -5, 9, model);
}

Z3_lbool decide(Decider *decider, const GPtrArray *formulas, Z3_model *model) {
    const Z3_lbool answer = ask(decider, formulas, model);
    Z3_model small = NULL;
    if (answer != Z3_L_UNDEF || !find_small(decider, formulas, &small))
        return answer;
    if (model)
        *model = small;
    return Z3_L_TRUE;
}

Z3_lbool decide_one(Decider *decider, Z3_ast formula, Z3_model *model) {
    g_autoptr(GPtrArray) formulas = g_ptr_array_new();
    g_ptr_array_add(formulas, formula);
    return decide(decider, formulas, model);
}

Z3_lbool decide_small(Decider *decider, const GPtrArray *formulas, Z3_model *model) {
    const Z3_lbool answer = decide(decider, formulas, model);
    if (answer == Z3_L_TRUE)
        find_small(decider, formulas, model);
    return answer;
}
