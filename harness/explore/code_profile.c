#include "harness/explore/code_profile.h"

#include "harness/generate/draw.h"
#include "ops/run/interpret.h"

enum {
    FEW_PLAIN = 4,
    TRIES_TO_ALLOW = 200,
    HEADROOM_BITS = 12, /* so thousands of summed arguments fit in their own type */
};

GArray *arena_array(Arena *arena, size_t element_size) {
    return arena_own(arena, g_array_new(FALSE, TRUE, (guint)element_size),
                     (GDestroyNotify)g_array_unref);
}

bool numbers_contain(const GArray *numbers, Number number) {
    for (guint i = 0; i < numbers->len; i++)
        if (g_array_index(numbers, Number, i) == number)
            return true;
    return false;
}

void numbers_add_once(GArray *numbers, Number number) {
    if (!numbers_contain(numbers, number))
        g_array_append_val(numbers, number);
}

void code_profile_add_constant(CodeProfile *profile, Number value) {
    numbers_add_once(profile->constants, value);
    for (int offset = -1; offset <= 1; offset++)
        numbers_add_once(profile->boundaries->edges, value + offset);
}

/* The boundaries in the types alone: a model that is to be ignored must not help. */
static const BoundaryValues *boundary_values_of_types(Arena *arena,
                                                      const Description *description) {
    Description blind = {.variables = arena_list(arena), .operations = arena_list(arena)};
    for (size_t i = 0; i < description->operations->len; i++) {
        Operation *op = arena_alloc(arena, Operation, 1);
        *op = *description_op(description, i);
        op->model = NULL;
        op->requirement = NULL;
        g_ptr_array_add(blind.operations, op);
    }
    return boundary_values_gather(arena, &blind);
}

static void take_constant(void *data, const Expr *expr) {
    if (expr->sort == SORT_INT && !expr_contains(expr, EXPR_LOCAL))
        code_profile_add_constant(data, interpret_expr(expr, NULL, NULL, NULL));
}

/* Whether some values of the other arguments allow this one. */
static bool can_be(const CodeProfile *profile, const Operation *op, size_t field, Number value,
                   const GArray *values) {
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    for (size_t try = 0; try < TRIES_TO_ALLOW; try++) {
        Call call = {.op = op};
        const size_t choices = try % 2 ? values->len : FEW_MAX;
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] =
                i == field ? value : g_array_index(values, Number, draw_below(random, choices));
        if (code_profile_fit(profile, &call))
            return true;
    }
    return false;
}

static void choose_few(CodeProfile *profile, const Operation *op, size_t field,
                       const GArray *values) {
    FieldTraits *traits = &profile->ops[op->index].fields[field];
    const Type *type = op->fields[field].type;
    for (size_t i = 0; i < MIN(type->n_members, FEW_MAX); i++)
        traits->few[traits->n_few++] = type->members[i].value;
    for (guint i = 0; i < values->len && traits->n_few < FEW_PLAIN && !type->n_members; i++) {
        const Number value = g_array_index(values, Number, i);
        /* A value that is ruled out is not replaced by one that the other operations never get. */
        if (i >= FEW_PLAIN + (type->min == 0) && traits->n_few >= FEW_PLAIN - 1)
            break;
        if (type_admits(type, value) && can_be(profile, op, field, value, values))
            traits->few[traits->n_few++] = value;
    }
}

static GArray *plainest_first(const CodeProfile *profile) {
    static const Number plain[] = {1, 2, 0, -1, 3, 4, 5, 6, 7, 8};
    GArray *values = g_array_new(FALSE, FALSE, sizeof(Number));
    g_array_append_vals(values, plain, G_N_ELEMENTS(plain));
    for (guint i = 0; i < profile->constants->len; i++)
        for (int offset = -FEW_PLAIN; offset <= FEW_PLAIN; offset++)
            numbers_add_once(values, g_array_index(profile->constants, Number, i) + offset);
    return values;
}

CodeProfile *code_profile_new(Arena *arena, BatchRunner *batches, const GArray *integers,
                              unsigned effort) {
    const Description *description = batches->description;
    CodeProfile *profile = arena_alloc(arena, CodeProfile, 1);
    *profile = (CodeProfile){.arena = arena,
                             .batches = batches,
                             .description = description,
                             .effort = effort,
                             .scale = effort,
                             .boundaries = boundary_values_of_types(arena, description),
                             .constants = arena_array(arena, sizeof(Number)),
                             .ops = arena_alloc(arena, OpTraits, description->operations->len),
                             .fillers = arena_array(arena, sizeof(Filler)),
                             .capacities = arena_array(arena, sizeof(Capacity))};
    for (size_t i = 0; i < code_profile_n_ops(profile); i++)
        expr_visit(batches->requirement[i], take_constant, profile);
    for (guint i = 0; i < integers->len; i++)
        code_profile_add_constant(profile, g_array_index(integers, Number, i));
    g_autoptr(GArray) values = plainest_first(profile);
    for (size_t i = 0; i < code_profile_n_ops(profile); i++)
        for (size_t j = 0; j < description_op(description, i)->n_args; j++)
            choose_few(profile, description_op(description, i), j, values);
    return profile;
}

Number code_profile_summed_limit(const Type *type) {
    return type->max >> HEADROOM_BITS;
}

bool code_profile_fit(const CodeProfile *profile, Call *call) {
    const Operation *op = call->op;
    for (size_t i = 0; i < op->n_args; i++) {
        const Type *type = op->fields[i].type;
        call->values[i] = draw_fit(type, call->values[i]);
        if (code_profile_field(profile, op, i)->summed)
            call->values[i] %= code_profile_summed_limit(type) + 1;
    }
    return batch_allows(profile->batches, call);
}

bool code_profile_append(const CodeProfile *profile, Call *call, Script *script) {
    const bool allowed = code_profile_fit(profile, call);
    if (allowed)
        script_append(script, call);
    return allowed;
}

void filler_append(const CodeProfile *profile, const Filler *filler, Number start, size_t count,
                   Script *script) {
    const Operation *op = filler->op;
    Call call = {.op = op};
    for (size_t refusals = 0; count > 0 && refusals < TRIES_TO_ALLOW; start += filler->stride) {
        Number next = start; /* Numeric arguments differ, so that link(x, y) makes a chain. */
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] = !code_profile_field(profile, op, i)->kind->numeric ? start
                             : filler->at_zero                                  ? 0
                                                                                : next++;
        const bool allowed = code_profile_append(profile, &call, script);
        refusals = allowed ? 0 : refusals + 1;
        count -= allowed;
    }
}

Number filler_start(const CodeProfile *profile, const Filler *filler) {
    const FieldTraits *first = code_profile_field(profile, filler->op, 0);
    const bool counts = filler->op->n_args && filler->stride && !filler->at_zero &&
                        first->kind->numeric && first->few[0] == 1;
    return counts ? 0 : first->few[0];
}

void filler_fill(const CodeProfile *profile, const Filler *filler, size_t count, Script *script) {
    filler_append(profile, filler, filler_start(profile, filler), count, script);
}
