#include "tools/export/accessor.h"

bool accessor_reads(const Expr *expr) {
    return expr_on_collection(expr->kind) || (expr->kind == EXPR_STATE && expr->sort != SORT_VOID);
}

Accessor accessor_of(const Description *description, const Expr *expr) {
    const Expr *state = expr->kind == EXPR_STATE ? expr : expr->operands[0];
    const Variable *of = description_variable(description, state->slot);
    const Type *element = of->key ? of->key : of->value, *size = type_named("size_t", false);
    if (expr->kind == EXPR_STATE)
        return (Accessor){of, "get", NULL, of->value, "its value"};
    switch (expr->kind) {
    case EXPR_IN:
        return (Accessor){of, "contains", element, type_named("bool", false), "whether x is in it"};
    case EXPR_INDEX:
        return (Accessor){of, "get", of->key ? of->key : size, of->value,
                          "the value at x; 0, false or null if there is none"};
    case EXPR_SIZE:
        return (Accessor){of, "size", NULL, size, "how many it holds"};
    case EXPR_COUNT:
        return (Accessor){of, "count", element, size, "how many copies of x it holds"};
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_FRONT:
    case EXPR_BACK:
        return (Accessor){of, expr_syntax(expr->kind)->spelling, NULL, element,
                          "that element; 0, false or null if it is empty"};
    CASE_ANY_SEARCH:
        return (Accessor){
            of, expr_syntax(expr->kind)->spelling, element, type_named("ptrdiff_t", false),
            expr->kind == EXPR_INDEX_OF ? "the index of the first x; -1 if there is none"
                                        : "the index of the last x; -1 if there is none"};
    case EXPR_CEILING:
        return (Accessor){of, "ceiling", element, element,
                          "the least key from x on; 0 if there is none"};
    case EXPR_FLOOR:
        return (Accessor){of, "floor", element, element,
                          "the greatest key up to x; 0 if there is none"};
    case EXPR_FIRST_ABSENT: /* The answer itself may lie beyond the type of the keys. */
        return (Accessor){of, "run", element, size,
                          "how many of x, x + 1 and so on it holds with no gap"};
    CASE_TWO_ARGUMENTS:
    case EXPR_REMOVE_AT:
    case EXPR_CLEAR:
    case EXPR_INSERT:
    case EXPR_REMOVE:
    case EXPR_PUSH_FRONT:
    case EXPR_PUSH_BACK:
    case EXPR_POP_FRONT:
    case EXPR_POP_BACK:
    CASE_NOT_A_METHOD:
        break;
    }
    g_assert_not_reached();
}

typedef struct {
    const Export *export;
    GPtrArray *found;
} AccessorSearch;

static void note_accessor(void *data, const Expr *expr) {
    const AccessorSearch *search = data;
    if (!accessor_reads(expr))
        return;
    const Accessor accessor = accessor_of(search->export->description, expr);
    LIST_FOR_EACH (const Accessor, known, search->found)
        if (known->variable == accessor.variable && g_str_equal(known->method, accessor.method))
            return;
    g_ptr_array_add(search->found, arena_own(search->export->arena,
                                             g_memdup2(&accessor, sizeof accessor), g_free));
}

GPtrArray *accessor_list(const Export *export) {
    AccessorSearch search = {export, arena_list(export->arena)};
    LIST_FOR_EACH (const Pair, pair, export->result->pairs)
        expr_visit(pair->condition_tree, note_accessor, &search);
    return search.found;
}
