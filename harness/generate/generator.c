#include "harness/generate/generator.h"

#include "ops/lang/types/string.h"
#include "ops/run/interpret.h"

enum {
    FEW_PLAIN = 4,        /* values of an argument that is no enum; scripts over them multiply */
    TRIES_TO_ALLOW = 200, /* after which `requires` counts as never true */
    HEADROOM_BITS = 12,   /* so thousands of summed arguments fit in their own type */
};

/* Whether some values of the other arguments allow this one. */
static bool can_be(const Generator *generator, const Operation *op, size_t field, Number value,
                   const GArray *values) {
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    for (size_t try = 0; try < TRIES_TO_ALLOW; try++) {
        Call call = {.op = op};
        const size_t choices = try % 2 ? values->len : FEW_MAX;
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] =
                i == field ? value : g_array_index(values, Number, draw_below(random, choices));
        if (generator_fit(generator, &call))
            return true;
    }
    return false;
}

static void choose_few(Generator *generator, const Operation *op, size_t field,
                       const GArray *values) {
    FieldUsage *usage = &generator->ops[op->index].fields[field];
    const Type *type = op->fields[field].type;
    usage->n_few = draw_members(type, usage->few, FEW_MAX);
    for (guint i = 0; i < values->len && usage->n_few < FEW_PLAIN && !type->n_members; i++) {
        const Number value = g_array_index(values, Number, i);
        /* A value that is ruled out is not replaced by one that the other operations never get. */
        if (i >= FEW_PLAIN + (type->min == 0) && usage->n_few >= FEW_PLAIN - 1)
            break;
        if (type_admits(type, value) && can_be(generator, op, field, value, values))
            usage->few[usage->n_few++] = value;
    }
}

static GArray *plainest_first(const Generator *generator) {
    static const Number plain[] = {1, 2, 0, -1, 3, 4, 5, 6, 7, 8};
    GArray *values = g_array_new(FALSE, FALSE, sizeof(Number));
    g_array_append_vals(values, plain, G_N_ELEMENTS(plain));
    for (guint i = 0; i < generator->boundaries->constants->len; i++)
        for (int offset = -FEW_PLAIN; offset <= FEW_PLAIN; offset++)
            numbers_add_once(values,
                             g_array_index(generator->boundaries->constants, Number, i) + offset);
    return values;
}

Generator *generator_new(Arena *arena, const Description *description, BoundaryValues *boundaries,
                         const Expr *const *requirements) {
    Generator *generator = arena_alloc(arena, Generator, 1);
    *generator = (Generator){description, boundaries, requirements,
                             arena_alloc(arena, OpUsage, description->operations->len),
                             .fillers = arena_array(arena, sizeof(Filler))};
    g_autoptr(GArray) values = plainest_first(generator);
    for (size_t i = 0; i < generator_n_ops(generator); i++)
        for (size_t j = 0; j < description_op(description, i)->n_args; j++)
            choose_few(generator, description_op(description, i), j, values);
    return generator;
}

Number generator_summed_limit(const Type *type) {
    return type->max >> HEADROOM_BITS;
}

bool generator_fit(const Generator *generator, Call *call) {
    const Operation *op = call->op;
    for (size_t i = 0; i < op->n_args; i++) {
        const Type *type = op->fields[i].type;
        if (!generator->keeps_odd_strings || !odd_string_is(type, call->values[i]))
            call->values[i] = type_draw(type, call->values[i]);
        if (generator_field(generator, op, i)->summed)
            call->values[i] %= generator_summed_limit(type) + 1;
    }
    const Expr *test = generator->requirements ? generator->requirements[op->index] : NULL;
    return !test || interpret_expr(test, NULL, call->values, NULL);
}

bool generator_append(const Generator *generator, Call *call, Script *script) {
    const bool allowed = generator_fit(generator, call);
    if (allowed)
        script_append(script, call);
    return allowed;
}

void filler_append(const Generator *generator, const Filler *filler, Number start, size_t count,
                   Script *script) {
    const Operation *op = filler->op;
    Call call = {.op = op};
    for (size_t refusals = 0; count > 0 && refusals < TRIES_TO_ALLOW; start += filler->stride) {
        Number next = start; /* Numeric arguments differ, so that link(x, y) makes a chain. */
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] = !generator_field(generator, op, i)->kind->numeric ? start
                             : filler->at_zero                                 ? 0
                                                                               : next++;
        const bool allowed = generator_append(generator, &call, script);
        refusals = allowed ? 0 : refusals + 1;
        count -= allowed;
    }
}

Number filler_start(const Generator *generator, const Filler *filler) {
    const FieldUsage *first = generator_field(generator, filler->op, 0);
    const bool counts = filler->op->n_args && filler->stride && !filler->at_zero &&
                        first->kind->numeric && first->few[0] == 1;
    return counts ? 0 : first->few[0];
}

void filler_fill(const Generator *generator, const Filler *filler, size_t count, Script *script) {
    filler_append(generator, filler, filler_start(generator, filler), count, script);
}
