/* Groups of labels for the switches over a checked condition, as in `case ANY_COMPARISON:`. Those
 * switches have no default, so a new operator or sort does not compile until it is handled. */
#pragma once

// clang-format off
#define ANY_ARITHMETIC EXPR_NEGATE: case EXPR_MULTIPLY: case EXPR_DIVIDE: case EXPR_REMAINDER: \
    case EXPR_ADD: case EXPR_SUBTRACT
#define ANY_COMPARISON EXPR_LESS: case EXPR_LESS_EQUAL: case EXPR_GREATER: \
    case EXPR_GREATER_EQUAL: case EXPR_EQUAL: case EXPR_NOT_EQUAL
#define ANY_LOGIC EXPR_NOT: case EXPR_AND: case EXPR_OR
#define ANY_OPERATOR ANY_ARITHMETIC: case ANY_COMPARISON: case ANY_LOGIC: case EXPR_CHOICE
#define ANY_CONSTANT EXPR_LITERAL: case EXPR_CONSTANT
#define ANY_END EXPR_MIN: case EXPR_MAX: case EXPR_FRONT: case EXPR_BACK
#define ANY_METHOD EXPR_IN: case EXPR_INDEX: case EXPR_SIZE: case EXPR_COUNT: case ANY_END
#define NOT_IN_CONDITIONS EXPR_NAME: case EXPR_CLEAR: case EXPR_INSERT: case EXPR_REMOVE: \
    case EXPR_PUSH_FRONT: case EXPR_PUSH_BACK: case EXPR_POP_FRONT: case EXPR_POP_BACK
#define ANY_ADDRESS SORT_STRING: case SORT_POINTER: case SORT_NULL
#define NO_C_VALUE SORT_VOID: case SORT_REAL: case SORT_FOREIGN
// clang-format on
