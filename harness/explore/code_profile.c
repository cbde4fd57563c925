#include "harness/explore/code_profile.h"

#include "ops/run/interpret.h"

enum { GUESSED_LIMIT_MAX = 1024 };

static void take_constant(void *data, const Expr *expr) {
    if (expr->sort == SORT_INT && !expr_contains(expr, EXPR_LOCAL))
        numbers_add_once(data, interpret_expr(expr, NULL, NULL, NULL));
}

CodeProfile *code_profile_new(Arena *arena, BatchRunner *batches, const GArray *integers,
                              unsigned effort) {
    const Description *description = batches->description;
    BoundaryValues *boundaries = boundary_values_of_types(arena, description);
    g_autoptr(GArray) required = g_array_new(FALSE, FALSE, sizeof(Number));
    for (size_t i = 0; i < description->operations->len; i++)
        expr_visit(batches->requirement[i], take_constant, required);
    /* A large limit that a guess has set says nothing of the code, and calls near it are slow. */
    ARRAY_FOR_EACH (const Number, constant, required)
        if (description->assumptions->len == 0 || *constant <= GUESSED_LIMIT_MAX)
            boundary_values_add_constant(boundaries, *constant);
    for (guint i = 0; i < integers->len; i++)
        boundary_values_add_constant(boundaries, g_array_index(integers, Number, i));
    CodeProfile *profile = arena_alloc(arena, CodeProfile, 1);
    *profile = (CodeProfile){
        .arena = arena,
        .batches = batches,
        .description = description,
        .effort = effort,
        .scale = effort,
        .generator = generator_new(arena, description, boundaries, batches->requirement),
        .ops = arena_alloc(arena, OpProfile, description->operations->len),
        .corpus = arena_list(arena),
        .operands = arena_array(arena, sizeof(Number)),
        .thresholds = arena_array(arena, sizeof(Threshold)),
        .constants = boundaries->constants,
        .capacities = arena_array(arena, sizeof(Capacity))};
    profile->generator->keeps_odd_strings = true;
    return profile;
}

guint64 code_profile_thrift(const CodeProfile *profile, size_t pairs, size_t most) {
    const size_t n_ops = generator_n_ops(profile->generator);
    return CLAMP(n_ops * (n_ops + 1) / 2 / pairs, 1, most);
}
