#include "tools/export/tsan/model_facts.h"

#include "gen_spex/spaces/model/validate.h"

/* As long as learning gives it by default. Past that, the clauses just know fewer facts. */
enum { VALIDATION_SECONDS = 60 };

bool model_facts_init(ModelFacts *known, Smt *smt, const Result *result, GError **error) {
    *known = (ModelFacts){.result = result, .smt = smt};
    if (!result->description->has_model)
        return true;
    smt_set_deadline(smt, g_get_monotonic_time() + VALIDATION_SECONDS * G_TIME_SPAN_SECOND);
    const bool valid = validate_model(smt, result->description, &known->facts, error);
    smt_set_deadline(smt, 0);
    return valid;
}

bool model_facts_output_is_zero(const ModelFacts *known, const Operation *op, size_t output,
                                bool ret) {
    if (!op->model || !op->returns || op->fields[op->n_args].type->sort != SORT_BOOL)
        return false;
    Smt *smt = known->smt;
    g_autoptr(Arena) arena = arena_new();
    Theory *theory = theory_new(smt, arena);
    theory_limit(theory, SHIM_SOLVER_STEPS_MAX);
    Z3_ast values[FIELDS_MAX];
    encode_arguments(theory, op, values);
    Symbolic *state = symbolic_reachable(theory, known->result->description, &known->facts);
    theory_assume(theory, encode_call(smt, op, state, smt->yes, values));
    Z3_ast zero = smt_value(smt, op->fields[output].type->sort, 0), returned = values[op->n_args];
    theory_assume(theory, smt_not(smt, smt_eq(smt, values[output], zero)));
    return theory_check_one(theory, ret ? returned : smt_not(smt, returned)) == Z3_L_FALSE;
}
