/* Mirrors ops/run/interpret.c. There are no paths: each statement runs under the formula that says
 * that it is reached. */
#include "ops/smt/encode.h"

#include "ops/lang/fold.h"
#include "ops/smt/operators.h"

#include <string.h>

typedef struct {
    Smt *smt;
    Symbolic *state;
    Z3_ast *frame;
    const Operation *op; /* NULL for a condition or an invariant, in which nothing wraps */
    size_t frame_size;
    Z3_ast bound[QUANTIFIERS_MAX];
} Encoder;

static Z3_ast encode(Encoder *encoder, const Expr *expr, Z3_ast guard);

static Z3_ast as_sort(Smt *smt, Z3_ast term, Sort sort) {
    return sort == SORT_REAL && Z3_get_sort(smt->z3, term) == smt->ints
               ? Z3_mk_int2real(smt->z3, term)
               : term;
}

static Z3_ast literal(Smt *smt, const Expr *expr) {
    if (expr->sort != SORT_REAL)
        return smt_value(smt, expr->sort, expr->value);
    g_autofree char *text = expr_text(expr);
    return Z3_mk_numeral(smt->z3, text, smt_sort(smt, SORT_REAL));
}

/* && || and ?: evaluate their later operands, which may change the state, only if need be. */
static Z3_ast conditional(Encoder *encoder, const Expr *expr, Z3_ast guard) {
    Smt *smt = encoder->smt;
    Z3_ast test = encode(encoder, expr->operands[0], guard);
    Z3_ast if_true = smt_and(smt, guard, test), if_false = smt_and(smt, guard, smt_not(smt, test));
    Z3_ast second = encode(encoder, expr->operands[1], expr->kind == EXPR_OR ? if_false : if_true);
    if (expr->kind != EXPR_CHOICE)
        return expr->kind == EXPR_OR ? smt_or(smt, test, second) : smt_and(smt, test, second);
    Z3_ast third = as_sort(smt, encode(encoder, expr->operands[2], if_false), expr->sort);
    return smt_ite(smt, test, as_sort(smt, second, expr->sort), third);
}

static void note_bits(void *data, const Expr *expr) {
    *(bool *)data |= expr_is_bit_operator(expr->kind) || expr->kind == EXPR_COMPLEMENT;
}

static void note_real(void *data, const Expr *expr) {
    *(bool *)data |= expr->sort == SORT_REAL;
}

/* A mask such as `~(1 << 3)` has to be a number, for what it is applied to to stay simple. */
static bool folds(const Expr *expr, Number *value) {
    bool has_bits = false, inexact = false;
    if (expr->sort != SORT_INT || !expr->operands[0] || !expr_is_constant(expr))
        return false;
    expr_visit(expr, note_bits, &has_bits);
    expr_visit(expr, note_real, &inexact);
    *value = fold_constant(expr, &inexact);
    return has_bits && !inexact;
}

static Z3_ast complement(Smt *smt, Z3_ast x) {
    Z3_ast ones = smt_int(smt, -1), word = word_binary(&smt->words, EXPR_BIT_XOR, x, ones);
    return word ? word : smt_sub(smt, ones, x);
}

static Z3_ast held(const Encoder *encoder, size_t slot, bool is_key, Z3_ast guard, Z3_ast term) {
    const Variable *variable = symbolic_variable(encoder->state, slot);
    const Conversion conversion = {
        is_key ? variable->key : variable->value, guard, term, NULL, slot, is_key};
    return encoder->op ? symbolic_convert(encoder->state, conversion) : term;
}

static Z3_ast argument_of(Encoder *encoder, const Expr *method, size_t index, Z3_ast guard) {
    const size_t slot = method->operands[0]->slot;
    const Variable *variable = symbolic_variable(encoder->state, slot);
    Z3_ast term = encode(encoder, method->operands[index + 1], guard);
    return expr_argument_type(variable, method->kind, index)
               ? held(encoder, slot, variable->key != NULL, guard, term)
               : term;
}

static Z3_ast call_method(Encoder *encoder, const Expr *method, Z3_ast guard) {
    const size_t slot = method->operands[0]->slot;
    Z3_ast first = method->operands[1] ? argument_of(encoder, method, 0, guard) : NULL;
    return method->operands[2] ? symbolic_apply_two(encoder->state, slot, guard, method->kind,
                                                    first, argument_of(encoder, method, 1, guard))
                               : symbolic_apply(encoder->state, slot, guard, method->kind, first);
}

static Z3_ast encode_test(Encoder *encoder, const Expr *test, Z3_ast guard, Polarity polarity);

static Polarity opposite(Polarity polarity) {
    return polarity == POLARITY_BOTH ? polarity : POLARITY_BOTH - polarity;
}

/* A quantifier, with the state and the locals as they were where it stands. */
typedef struct {
    Encoder encoder;
    const Expr *quantifier;
    Z3_ast guard;
    Polarity polarity;
} Closure;

/* Something exists just if not everything fails the test. */
static Z3_ast test_element(void *data, Z3_ast element) {
    const Closure *closure = data;
    const Expr *quantifier = closure->quantifier;
    Encoder encoder = closure->encoder;
    encoder.bound[quantifier->slot] = element;
    Z3_ast holds =
        encode_test(&encoder, quantifier->operands[1], closure->guard, closure->polarity);
    return quantifier->kind == EXPR_EXISTS ? smt_not(encoder.smt, holds) : holds;
}

static Z3_ast quantify(Encoder *encoder, const Expr *quantifier, Z3_ast guard, Polarity polarity) {
    Arena *arena = symbolic_arena(encoder->state);
    const bool exists = quantifier->kind == EXPR_EXISTS;
    Closure *closure = arena_alloc(arena, Closure, 1);
    *closure = (Closure){*encoder, quantifier, guard, polarity};
    closure->encoder.state = symbolic_copy(encoder->state);
    closure->encoder.frame = arena_alloc(arena, Z3_ast, encoder->frame_size + 1);
    for (size_t slot = 0; slot < encoder->frame_size; slot++)
        closure->encoder.frame[slot] = encoder->frame[slot];
    Z3_ast all =
        symbolic_all(encoder->state, quantifier->operands[0]->slot,
                     (ElementTest){test_element, closure}, exists ? opposite(polarity) : polarity);
    return exists ? smt_not(encoder->smt, all) : all;
}

/* Of a test that changes nothing. Knowing its polarity spares half the axioms of a quantifier. */
static Z3_ast encode_test(Encoder *encoder, const Expr *test, Z3_ast guard, Polarity polarity) {
    Smt *smt = encoder->smt;
    if (expr_is_quantifier(test->kind))
        return quantify(encoder, test, guard, polarity);
    if (!expr_contains(test, EXPR_FORALL) && !expr_contains(test, EXPR_EXISTS))
        return encode(encoder, test, guard);
    if (test->kind == EXPR_NOT)
        return smt_not(smt, encode_test(encoder, test->operands[0], guard, opposite(polarity)));
    if (test->kind != EXPR_AND && test->kind != EXPR_OR)
        return encode(encoder, test, guard);
    Z3_ast left = encode_test(encoder, test->operands[0], guard, polarity);
    Z3_ast right = encode_test(encoder, test->operands[1], guard, polarity);
    return test->kind == EXPR_AND ? smt_and(smt, left, right) : smt_or(smt, left, right);
}

static Z3_ast encode(Encoder *encoder, const Expr *expr, Z3_ast guard) {
    Smt *smt = encoder->smt;
    Expr *const *operands = expr->operands;
    Number folded = 0;
    if (folds(expr, &folded))
        return smt_int(smt, folded);
    switch (expr->kind) {
    case EXPR_LITERAL:
    case EXPR_CONSTANT:
        return literal(smt, expr);
    case EXPR_LOCAL:
        return encoder->frame[expr->slot];
    case EXPR_STATE:
        return symbolic_scalar(encoder->state, expr->slot);
    case EXPR_NOT:
        return smt_not(smt, encode(encoder, operands[0], guard));
    case EXPR_NEGATE: {
        Z3_ast x = encode(encoder, operands[0], guard);
        return smt_sub(smt, smt_value(smt, expr->sort, 0), x);
    }
    case EXPR_COMPLEMENT:
        return complement(smt, encode(encoder, operands[0], guard));
    case EXPR_CAST:
        return smt_wrap(smt, encode(encoder, operands[0], guard), expr->value,
                        (unsigned)expr->slot);
    case EXPR_LENGTH:
        return smt_length(smt, encode(encoder, operands[0], guard));
    CASE_ANY_SHORT_CIRCUIT:
        return conditional(encoder, expr, guard);
    CASE_ANY_ARITHMETIC:
    CASE_ANY_BIT_OPERATOR:
    CASE_ANY_COMPARISON : {
        const Sort sort = operands[1]->sort == SORT_REAL ? SORT_REAL : operands[0]->sort;
        Z3_ast x = as_sort(smt, encode(encoder, operands[0], guard), sort);
        return smt_binary(smt, expr->kind, sort, x,
                          as_sort(smt, encode(encoder, operands[1], guard), sort));
    }
    CASE_ANY_METHOD:
        return call_method(encoder, expr, guard);
    case EXPR_BOUND:
        return encoder->bound[expr->slot];
    CASE_ANY_QUANTIFIER:
        return quantify(encoder, expr, guard, POLARITY_BOTH);
    case EXPR_NAME:
        break;
    }
    g_assert_not_reached();
}

static void assign_local(Encoder *encoder, size_t slot, Z3_ast guard, Z3_ast value) {
    Z3_ast old = encoder->frame[slot];
    encoder->frame[slot] = old ? smt_ite(encoder->smt, guard, value, old) : value;
}

static void assign(Encoder *encoder, const Stmt *stmt, Z3_ast guard) {
    const Expr *target = stmt->target;
    const bool indexed = target->kind == EXPR_INDEX;
    const size_t slot = (indexed ? target->operands[0] : target)->slot;
    Z3_ast key = indexed ? argument_of(encoder, target, 0, guard) : NULL;
    Z3_ast value = encode(encoder, stmt->value, guard);
    if (stmt->op != EXPR_EQUAL) {
        Z3_ast old = indexed ? symbolic_apply(encoder->state, slot, guard, EXPR_INDEX, key)
                             : encode(encoder, target, guard);
        value = smt_binary(encoder->smt, stmt->op, SORT_INT, old, value);
    }
    if (target->kind != EXPR_LOCAL)
        value = held(encoder, slot, false, guard, value);
    if (indexed)
        symbolic_put(encoder->state, slot, guard, key, value);
    else if (target->kind == EXPR_STATE)
        symbolic_assign(encoder->state, slot, guard, value);
    else
        assign_local(encoder, slot, guard, value);
}

/* These return the formula that says that their end is reached. */
static Z3_ast encode_statements(Encoder *encoder, const Stmt *first, Z3_ast guard);

static Z3_ast encode_branches(Encoder *encoder, const Stmt *stmt, Z3_ast guard, Z3_ast test) {
    Smt *smt = encoder->smt;
    Z3_ast then = smt_and(smt, guard, test);
    Z3_ast otherwise = smt_and(smt, guard, smt_not(smt, test));
    Z3_ast after_then = encode_statements(encoder, stmt->body, then);
    Z3_ast after_otherwise = encode_statements(encoder, stmt->otherwise, otherwise);
    return after_then == then && after_otherwise == otherwise
               ? guard
               : smt_or(smt, after_then, after_otherwise);
}

static Z3_ast encode_statements(Encoder *encoder, const Stmt *first, Z3_ast guard) {
    for (const Stmt *stmt = first; stmt && guard != encoder->smt->no; stmt = stmt->next)
        switch (stmt->kind) {
        case STMT_LET:
        case STMT_ASSIGN:
            assign(encoder, stmt, guard);
            break;
        case STMT_IF:
            guard = encode_branches(encoder, stmt, guard, encode(encoder, stmt->value, guard));
            break;
        case STMT_BLOCK:
            guard = encode_statements(encoder, stmt->body, guard);
            break;
        case STMT_RETURN:
            if (stmt->value)
                assign_local(encoder, encoder->op->n_args, guard,
                             encode(encoder, stmt->value, guard));
            return encoder->smt->no;
        case STMT_CALL:
            encode(encoder, stmt->value, guard);
            break;
        }
    return guard;
}

static void note_nonlinear(void *data, const Expr *expr) {
    if (expr->kind >= EXPR_MULTIPLY && expr->kind <= EXPR_REMAINDER)
        *(bool *)data |= !expr_is_constant(expr->operands[1]) &&
                         !(expr->kind == EXPR_MULTIPLY && expr_is_constant(expr->operands[0]));
}

Theory *encode_theory(Smt *smt, Arena *arena, const Description *description) {
    bool nonlinear = false;
    expr_visit(description->invariant, note_nonlinear, &nonlinear);
    for (guint i = 0; i < description->operations->len; i++)
        operation_visit(description_op(description, i), note_nonlinear, &nonlinear);
    Theory *theory = theory_new(smt, arena);
    if (!nonlinear)
        theory_expect_linear(theory);
    return theory;
}

Z3_ast encode_expr(Smt *smt, const Expr *expr, Symbolic *state, const Z3_ast *frame) {
    /* The checker has seen to it that nothing is assigned. */
    return encode(&(Encoder){.smt = smt, .state = state, .frame = (Z3_ast *)frame}, expr, smt->yes);
}

Z3_ast encode_invariant(Smt *smt, const Expr *invariant, Symbolic *state, Polarity polarity) {
    return encode_test(&(Encoder){.smt = smt, .state = state}, invariant, smt->yes, polarity);
}

Z3_ast encode_call(Smt *smt, const Operation *op, Symbolic *state, Z3_ast guard, Z3_ast *values) {
    g_autofree Z3_ast *frame = g_new0(Z3_ast, op->frame_size + 1);
    memcpy(frame, values, op->n_args * sizeof(Z3_ast));
    for (size_t i = op->n_args + op->returns; i < op->n_fields; i++)
        frame[i] = smt_value(smt, op->fields[i].type->sort, 0);
    Encoder encoder = {smt, state, frame, op, op->frame_size, {NULL}};
    Z3_ast allowed = op->requirement ? encode(&encoder, op->requirement, guard) : smt->yes;
    encode_statements(&encoder, op->model, guard);
    for (size_t i = op->n_args; i < op->n_fields; i++) {
        const Type *type = op->fields[i].type;
        values[i] = frame[i]
                        ? symbolic_convert(state, (Conversion){type, guard, frame[i], op, i, false})
                        : smt_value(smt, type->sort, 0);
    }
    return allowed;
}

void encode_arguments(Theory *theory, const Operation *op, Z3_ast *values) {
    Smt *smt = theory->smt;
    for (size_t i = 0; i < op->n_args; i++) {
        values[i] = smt_variable(smt, op->fields[i].name, op->fields[i].type, op->bitwise[i]);
        theory_assume(theory, smt_admits(smt, op->fields[i].type, values[i]));
    }
}
