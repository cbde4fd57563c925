#include "ops/smt/call.h"

SymbolicCall symbolic_call_new(Smt *smt, Arena *arena, const Description *description,
                               const Facts *facts, const Operation *op) {
    SymbolicCall step = {.theory = encode_theory(smt, arena, description), .op = op};
    step.before = symbolic_reachable(step.theory, description, facts);
    step.after = symbolic_copy(step.before);
    encode_arguments(step.theory, op, step.values);
    theory_assume(step.theory, encode_call(smt, op, step.after, smt->yes, step.values));
    return step;
}
