#include "tools/export/locks/inverse.h"

#include "ops/smt/operators.h"

/* The most calls that are put to the solver for one case of one operation. */
enum { CANDIDATES_MAX = 200 };

typedef enum { RESULT_ANY, RESULT_NOT_ZERO, RESULT_ZERO } ResultCase;

typedef struct {
    const ModelFacts *known;
    const Operation *op;
    ResultCase result;
    size_t tried;
} InverseSearch;

static Z3_ast restores(Smt *smt, const Symbolic *before, Symbolic *state, const Z3_ast *fields,
                       const UndoCall *undo) {
    Z3_ast holds = smt->yes, values[FIELDS_MAX];
    for (size_t i = 0; undo->op && i < undo->op->n_args; i++) {
        values[i] = fields[undo->fields[i]];
        holds = smt_and(smt, holds, smt_admits(smt, undo->op->fields[i].type, values[i]));
    }
    if (undo->op)
        holds = smt_and(smt, holds, encode_call(smt, undo->op, state, smt->yes, values));
    return smt_and(smt, holds, symbolic_equal(smt, before, state));
}

static bool is_proved(const InverseSearch *search, const UndoCall *undo) {
    const Operation *op = search->op;
    const Description *description = search->known->result->description;
    Smt *smt = search->known->smt;
    g_autoptr(Arena) arena = arena_new();
    Theory *theory = encode_theory(smt, arena, description);
    theory_limit(theory, SHIM_SOLVER_STEPS_MAX);
    Z3_ast fields[FIELDS_MAX];
    encode_arguments(theory, op, fields);
    const Symbolic *before = symbolic_reachable(theory, description, &search->known->facts);
    Symbolic *state = symbolic_copy(before);
    theory_assume(theory, encode_call(smt, op, state, smt->yes, fields));
    if (search->result != RESULT_ANY) {
        Z3_ast zero =
            smt_eq(smt, fields[op->n_args], smt_value(smt, op->fields[op->n_args].type->sort, 0));
        theory_assume(theory, search->result == RESULT_ZERO ? zero : smt_not(smt, zero));
    }
    return theory_check_one(theory, smt_not(smt, restores(smt, before, state, fields, undo))) ==
           Z3_L_FALSE;
}

/* Tries each field of the right sort for the arguments of undo->op from `argument` on. */
static bool choose_arguments(InverseSearch *search, UndoCall *undo, size_t argument) {
    if (argument == undo->op->n_args)
        return search->tried++ < CANDIDATES_MAX && is_proved(search, undo);
    for (size_t i = 0; i < search->op->n_fields && search->tried < CANDIDATES_MAX; i++) {
        undo->fields[argument] = i;
        if (search->op->fields[i].type->sort == undo->op->fields[argument].type->sort &&
            choose_arguments(search, undo, argument + 1))
            return true;
    }
    return false;
}

static bool find_call(const ModelFacts *known, const Operation *op, ResultCase result,
                      UndoCall *undo) {
    InverseSearch search = {known, op, result, 0};
    *undo = (UndoCall){0};
    if (!op->mutates || is_proved(&search, undo))
        return true;
    LIST_FOR_EACH (const Operation, other, known->result->description->operations) {
        undo->op = other;
        if (other->mutates && choose_arguments(&search, undo, 0))
            return true;
    }
    return false;
}

bool inverse_find(const ModelFacts *known, const Operation *op, Inverse *inverse) {
    if (!op->model)
        return false;
    inverse->by_result = !find_call(known, op, RESULT_ANY, &inverse->calls[0]);
    return !inverse->by_result || (op->returns && op->fields[op->n_args].type->sort != SORT_BYTES &&
                                   find_call(known, op, RESULT_NOT_ZERO, &inverse->calls[0]) &&
                                   find_call(known, op, RESULT_ZERO, &inverse->calls[1]));
}
