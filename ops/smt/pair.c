#include "ops/smt/pair.h"

#include "ops/smt/operators.h"

#include <string.h>

/* The two calls, run in one order. */
typedef struct {
    Z3_ast frame[PAIR_SLOTS_MAX];
    Z3_ast allowed;
    Symbolic *end;
} Order;

static Z3_ast declare_field(const PairFormula *pair, const Operation *op, size_t field,
                            size_t slot) {
    Smt *smt = pair->smt;
    const Type *type = op->fields[field].type;
    const bool bitwise = op->bitwise[field] && type->sort == SORT_INT;
    Z3_ast term = Z3_mk_const(smt->z3, Z3_mk_int_symbol(smt->z3, (int)slot),
                              bitwise ? word_sort(&smt->words, type) : smt_sort(smt, type->sort));
    term = bitwise ? word_variable(&smt->words, type, term) : term;
    if (type->sort == SORT_BYTES)
        theory_assume(pair->theory, smt_length_axiom(smt, term));
    if (field < op->n_args)
        theory_assume(pair->theory, smt_admits(smt, type, term));
    return term;
}

static void declare_frame(PairFormula *pair) {
    const size_t split = pair->a->n_fields;
    for (size_t slot = 0; slot < split + pair->b->n_fields; slot++)
        pair->frame[slot] = slot < split ? declare_field(pair, pair->a, slot, slot)
                                         : declare_field(pair, pair->b, slot - split, slot);
}

static Order run_order(const PairFormula *pair, bool b_first) {
    Smt *smt = pair->smt;
    Order order = {.allowed = smt->yes, .end = symbolic_copy(pair->start)};
    memcpy(order.frame, pair->frame, sizeof order.frame);
    for (int turn = 0; turn < 2; turn++) {
        const bool is_b = (turn == 0) == b_first;
        order.allowed = smt_and(smt, order.allowed,
                                encode_call(smt, is_b ? pair->b : pair->a, order.end, smt->yes,
                                            order.frame + (is_b ? pair->a->n_fields : 0)));
    }
    return order;
}

static Z3_ast frames_equal(const PairFormula *pair, const Z3_ast *one, const Z3_ast *other) {
    Z3_ast all = pair->smt->yes;
    for (size_t slot = 0; slot < pair->a->n_fields + pair->b->n_fields; slot++)
        all = smt_and(pair->smt, all, smt_eq(pair->smt, one[slot], other[slot]));
    return all;
}

PairFormula *pair_formula_from(Theory *theory, const Description *description, Symbolic *start,
                               const Operation *a, const Operation *b) {
    Smt *smt = theory->smt;
    PairFormula *pair = arena_alloc(theory->arena, PairFormula, 1);
    *pair = (PairFormula){.smt = smt,
                          .arena = theory->arena,
                          .description = description,
                          .a = a,
                          .b = b,
                          .theory = theory,
                          .solver = theory->solver,
                          .start = start,
                          .b_first = smt_fresh(smt, "b_first", smt->bools)};
    declare_frame(pair);
    const Order ab = run_order(pair, false), ba = run_order(pair, true);
    Z3_ast is_ab = smt_and(smt, ab.allowed, frames_equal(pair, pair->frame, ab.frame));
    Z3_ast is_ba = smt_and(smt, ba.allowed, frames_equal(pair, pair->frame, ba.frame));
    theory_assume(theory, smt_ite(smt, pair->b_first, is_ba, is_ab));

    pair->commutes = smt_and(smt, ab.allowed, ba.allowed);
    pair->commutes = smt_and(smt, pair->commutes, frames_equal(pair, ab.frame, ba.frame));
    /* A call that changes nothing leaves the other to do the same in both orders. */
    if (a->mutates && b->mutates)
        pair->commutes = smt_and(smt, pair->commutes, symbolic_equal(smt, ab.end, ba.end));
    pair->conflicts = smt_not(smt, pair->commutes);
    return pair;
}

Symbolic *symbolic_reachable(Theory *theory, const Description *description, const Facts *facts) {
    Symbolic *state = symbolic_any(theory, description, facts);
    if (description->invariant && !facts->invariant_unproved)
        theory_assume(theory,
                      encode_invariant(theory->smt, description->invariant, state, POLARITY_TRUE));
    if (*facts->inferred) {
        const Snippet text = snippet_whole(theory->arena, "inferred invariant", facts->inferred);
        const Expr *inferred =
            check_text(description_scope(description, theory->arena), &text, SORT_BOOL, NULL);
        theory_assume(theory, encode_invariant(theory->smt, inferred, state, POLARITY_TRUE));
    }
    return state;
}

PairFormula *pair_formula_new(Smt *smt, Arena *arena, const Description *description,
                              const Facts *facts, const Operation *a, const Operation *b) {
    Theory *theory = encode_theory(smt, arena, description);
    return pair_formula_from(theory, description, symbolic_reachable(theory, description, facts), a,
                             b);
}

void pair_formula_keep_order(PairFormula *pair) {
    theory_assume(pair->theory, smt_not(pair->smt, pair->b_first));
}

Z3_ast pair_formula_encode(PairFormula *pair, const Expr *condition) {
    return encode_expr(pair->smt, condition, pair->start, pair->frame);
}
