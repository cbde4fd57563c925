#include "ops/lang/operator_use.h"

void operator_use_add(void *data, const Expr *expr) {
    OperatorUse *use = data;
    switch (expr->kind) {
    case EXPR_MULTIPLY:
        use->computes = use->product = true;
        break;
    case EXPR_DIVIDE:
    case EXPR_REMAINDER:
    case EXPR_CAST:
    CASE_ANY_BIT_OPERATOR:
        use->computes = use->division = true;
        break;
    case EXPR_CHOICE:
        use->choice = true;
        break;
    case EXPR_NEGATE:
    case EXPR_COMPLEMENT:
    case EXPR_LENGTH:
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    CASE_ANY_ORDERING:
    case EXPR_SIZE:
    case EXPR_COUNT:
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_FRONT:
    case EXPR_BACK:
    case EXPR_POP_FRONT:
    case EXPR_POP_BACK:
    CASE_ANY_SEARCH:
    CASE_ANY_NEIGHBOUR:
    CASE_TWO_ARGUMENTS:
    case EXPR_REMOVE_AT:
        use->computes = true;
        break;
    CASE_ANY_LEAF:
    CASE_ANY_QUANTIFIER:
    case EXPR_NOT:
    case EXPR_EQUAL:
    case EXPR_NOT_EQUAL:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_IN:
    case EXPR_INDEX:
    case EXPR_CLEAR:
    case EXPR_INSERT:
    case EXPR_REMOVE:
    case EXPR_PUSH_FRONT:
    case EXPR_PUSH_BACK:
        break;
    }
}

OperatorUse operator_use(const Expr *expr) {
    OperatorUse use = {0};
    expr_visit(expr, operator_use_add, &use);
    return use;
}
