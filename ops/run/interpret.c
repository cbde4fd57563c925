#include "ops/run/interpret.h"

#include "ops/lang/fold.h"
#include "ops/lang/types/bytes.h"

#include <string.h>

typedef struct {
    State *state;
    Number *frame;
    const Operation *op; /* NULL for a condition or an invariant, in which nothing wraps */
    bool beyond_128_bits, beyond_type;
    const Watcher *watcher; /* or NULL */
    Number bound[QUANTIFIERS_MAX];
} Machine;

static Number compute(Machine *machine, ExprKind kind, Number x, Number y) {
    return fold_binary(kind, x, y, &machine->beyond_128_bits);
}

static Number held(Machine *machine, const Type *type, Number value) {
    if (!machine->op || !type || type_holds(type, value))
        return value;
    machine->beyond_type |= !type_wraps(type);
    return type_wraps(type) ? value & type->max : value;
}

static Number apply(Machine *machine, const Expr *method, Number argument) {
    const size_t slot = method->operands[0]->slot;
    const Variable *variable = description_variable(machine->state->description, slot);
    return store_apply(&machine->state->stores[slot], variable->shape, method->kind,
                       held(machine, expr_argument_type(variable, method->kind, 0), argument));
}

static Number evaluate(Machine *machine, const Expr *expr);

static Number apply_two(Machine *machine, const Expr *method) {
    const size_t slot = method->operands[0]->slot;
    const Variable *variable = description_variable(machine->state->description, slot);
    const Number first = evaluate(machine, method->operands[1]);
    const Number second = held(machine, expr_argument_type(variable, method->kind, 1),
                               evaluate(machine, method->operands[2]));
    return state_apply_two(machine->state, slot, method->kind, first, second);
}

static bool quantify(Machine *machine, const Expr *quantifier) {
    const size_t slot = quantifier->operands[0]->slot;
    const Store *store = &machine->state->stores[slot];
    const bool of_keys = description_variable(machine->state->description, slot)->key != NULL;
    const bool decisive = quantifier->kind == EXPR_EXISTS;
    for (size_t i = 0; i < store->n_entries; i++) {
        machine->bound[quantifier->slot] =
            of_keys ? store->entries[i].key : store->entries[i].value;
        if ((evaluate(machine, quantifier->operands[1]) != 0) == decisive)
            return decisive;
    }
    return !decisive;
}

/* For a cast. The low bits of a sum or a product are right even where 128 bits are not enough. */
static Number evaluate_low_bits(Machine *machine, const Expr *expr) {
    if (expr->kind != EXPR_MULTIPLY && expr->kind != EXPR_ADD && expr->kind != EXPR_SUBTRACT)
        return evaluate(machine, expr);
    const Number x = evaluate_low_bits(machine, expr->operands[0]);
    return fold_binary(expr->kind, x, evaluate_low_bits(machine, expr->operands[1]),
                       &(bool){false});
}

static Number evaluate(Machine *machine, const Expr *expr) {
    Expr *const *operands = expr->operands;
    switch (expr->kind) {
    case EXPR_LITERAL:
    case EXPR_CONSTANT:
        return expr->value;
    case EXPR_LOCAL:
        return machine->frame[expr->slot];
    case EXPR_STATE:
        return machine->state->stores[expr->slot].scalar;
    case EXPR_NOT:
        return !evaluate(machine, operands[0]);
    case EXPR_NEGATE:
        return compute(machine, EXPR_SUBTRACT, 0, evaluate(machine, operands[0]));
    case EXPR_COMPLEMENT:
        return ~evaluate(machine, operands[0]);
    case EXPR_CAST:
        return number_wrap(evaluate_low_bits(machine, operands[0]), expr->value,
                           (unsigned)expr->slot);
    case EXPR_LENGTH:
        return (Number)bytes_size(evaluate(machine, operands[0]));
    case EXPR_AND:
        return evaluate(machine, operands[0]) && evaluate(machine, operands[1]);
    case EXPR_OR:
        return evaluate(machine, operands[0]) || evaluate(machine, operands[1]);
    case EXPR_CHOICE:
        return evaluate(machine, operands[evaluate(machine, operands[0]) ? 1 : 2]);
    CASE_ANY_ARITHMETIC:
    CASE_ANY_BIT_OPERATOR:
    CASE_ANY_COMPARISON : {
        const Number x = evaluate(machine, operands[0]);
        const Number result = compute(machine, expr->kind, x, evaluate(machine, operands[1]));
        if (machine->watcher)
            machine->watcher->see(machine->watcher->data, expr, result);
        return result;
    }
    case EXPR_BOUND:
        return machine->bound[expr->slot];
    CASE_ANY_QUANTIFIER:
        return quantify(machine, expr);
    CASE_ANY_METHOD:
        if (operands[2])
            return apply_two(machine, expr);
        return apply(machine, expr, operands[1] ? evaluate(machine, operands[1]) : 0);
    case EXPR_NAME:
        break;
    }
    g_assert_not_reached();
}

/* What is to be stored in `type`, or returned as it. */
static Number evaluate_for(Machine *machine, const Type *type, const Expr *expr) {
    return type_wraps(type) ? evaluate_low_bits(machine, expr) : evaluate(machine, expr);
}

/* The key is evaluated first, then the value, and only then is the target read. */
static void assign(Machine *machine, const Stmt *stmt) {
    const Expr *target = stmt->target;
    const bool indexed = target->kind == EXPR_INDEX;
    const size_t slot = (indexed ? target->operands[0] : target)->slot;
    const Variable *variable =
        target->kind == EXPR_LOCAL ? NULL : description_variable(machine->state->description, slot);
    const Number key = indexed ? evaluate(machine, target->operands[1]) : 0;
    Number value = evaluate_for(
        machine, variable && stmt->op == EXPR_EQUAL ? variable->value : NULL, stmt->value);
    if (stmt->op != EXPR_EQUAL)
        value = compute(machine, stmt->op,
                        indexed ? apply(machine, target, key) : evaluate(machine, target), value);
    if (!variable) {
        machine->frame[slot] = value;
        return;
    }
    Store *store = &machine->state->stores[slot];
    value = held(machine, variable->value, value);
    if (indexed)
        store_put(store, variable->shape, held(machine, variable->key, key), value);
    else
        store->scalar = value;
}

/* Returns whether a `return` was reached. */
static bool execute(Machine *machine, const Stmt *first) {
    bool returned = false;
    for (const Stmt *stmt = first; stmt && !returned; stmt = stmt->next)
        switch (stmt->kind) {
        case STMT_LET:
        case STMT_ASSIGN:
            assign(machine, stmt);
            break;
        case STMT_IF:
            returned =
                execute(machine, evaluate(machine, stmt->value) ? stmt->body : stmt->otherwise);
            break;
        case STMT_BLOCK:
            returned = execute(machine, stmt->body);
            break;
        case STMT_RETURN:
            if (stmt->value)
                machine->frame[machine->op->n_args] = evaluate_for(
                    machine, machine->op->fields[machine->op->n_args].type, stmt->value);
            return true;
        case STMT_CALL:
            evaluate(machine, stmt->value);
            break;
        }
    return returned;
}

static Step run_call(Machine *machine, Call *call) {
    const Operation *op = call->op;
    memcpy(machine->frame, call->values, op->n_args * sizeof(Number));
    memset(machine->frame + op->n_args, 0, (op->n_fields - op->n_args) * sizeof(Number));
    if (op->requirement && !evaluate(machine, op->requirement))
        return STEP_FORBIDDEN;
    execute(machine, op->model);
    for (size_t i = op->n_args; i < op->n_fields; i++)
        call->values[i] = held(machine, op->fields[i].type, machine->frame[i]);
    return machine->beyond_128_bits || machine->beyond_type || machine->state->truncated
               ? STEP_OVERFLOW
               : STEP_DONE;
}

Step interpret_watched_call(State *state, Call *call, const Watcher *watcher) {
    Number usual[64];
    const size_t size = call->op->frame_size;
    g_autofree Number *large = size > G_N_ELEMENTS(usual) ? g_new(Number, size) : NULL;
    return run_call(
        &(Machine){
            .state = state, .frame = large ? large : usual, .op = call->op, .watcher = watcher},
        call);
}

Step interpret_call(State *state, Call *call) {
    return interpret_watched_call(state, call, NULL);
}

Number interpret_expr(const Expr *expr, const State *state, const Number *frame, bool *overflow) {
    /* The checker has seen to it that nothing is written through these. */
    Machine machine = {.state = (State *)state, .frame = (Number *)frame};
    const Number value = evaluate(&machine, expr);
    if (overflow)
        *overflow |= machine.beyond_128_bits;
    return value;
}

size_t interpret_script(State *state, Script *script) {
    for (size_t i = 0; i < script_length(script); i++) {
        Call call = script_get(script, i);
        if (interpret_call(state, &call) != STEP_DONE)
            return i;
        script_set(script, i, &call);
    }
    return script_length(script);
}
