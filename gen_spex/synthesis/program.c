#include "gen_spex/synthesis/program.h"

#include <string.h>

bool effect_apply(const Effect *effect, State *state, const Value *arguments) {
    if (effect->change == EFFECT_NONE)
        return true;
    Call call;
    call.op = &effect->op;
    memcpy(call.values, arguments, effect->op.n_args * sizeof(Value));
    return interpret_call(state, &call) == STEP_DONE;
}

Step program_step(const Program *program, const Operation *op, State *state, Value *values) {
    for (size_t i = 0; i < program->n_requirements; i++)
        if (!interpret_expr(program->requirements[i]->expr, state, values, NULL))
            return STEP_FORBIDDEN;
    const Rule *rule = program->rules;
    while (rule->test && !interpret_expr(rule->test->expr, state, values, NULL))
        rule++;
    for (size_t i = op->n_args; program->gives_results && i < op->n_fields; i++)
        values[i] =
            rule->results[i] ? interpret_expr(rule->results[i]->expr, state, values, NULL) : 0;
    return !program->gives_effect || effect_apply(rule->effect, state, values) ? STEP_DONE
                                                                               : STEP_OVERFLOW;
}

EffectKind program_change(const Program *program) {
    EffectKind change = program->gives_effect ? EFFECT_NONE : EFFECT_STORES;
    for (size_t i = 0; program->gives_effect && i < program->n_rules; i++)
        change = MAX(change, program->rules[i].effect->change);
    return change;
}

static bool reads_state(const Term *term) {
    return term && expr_contains(term->expr, EXPR_STATE);
}

bool program_observes(const Program *program) {
    bool observes = false;
    for (size_t i = 0; i < program->n_requirements; i++)
        observes |= reads_state(program->requirements[i]);
    for (size_t i = 0; i < program->n_rules; i++) {
        const Rule *rule = &program->rules[i];
        for (size_t j = 0; j < FIELDS_MAX; j++)
            observes |= reads_state(rule->results[j]) ||
                        (reads_state(rule->test) &&
                         rule->results[j] != program->rules[program->n_rules - 1].results[j]);
    }
    return observes && program->gives_results;
}

bool program_gives_size(const Program *program) {
    for (size_t i = 0; program->gives_results && program->n_rules == 1 && i < FIELDS_MAX; i++)
        if (program->rules[0].results[i] && program->rules[0].results[i]->expr->kind == EXPR_SIZE)
            return true;
    return false;
}
