#include "harness/generate/operands.h"

#include "harness/generate/draw.h"

/* An unsigned operand reads as negative from its top bit up, so it is offered both ways. */
void operands_constants(const Trace *trace, GArray *constants) {
    ARRAY_FOR_EACH (const Event, event, trace->events) {
        if (event->kind != EVENT_CONSTANT)
            continue;
        numbers_add_once(constants, event->x);
        if (event->x < 0 && event->size <= sizeof event->x)
            numbers_add_once(constants, event->x + ((Number)1 << 8 * event->size));
    }
}

static bool is_integer(const Type *type) {
    return type->sort == SORT_INT && !type_is_choice(type);
}

/* A step in each byte moves an operand from which the lower ones were shifted or masked away. */
void operands_probes(const Call *call, GArray *probes) {
    const guint first = probes->len;
    for (size_t i = 0; i < call->op->n_args; i++) {
        const Type *type = call->op->fields[i].type;
        for (Number step = 1; is_integer(type) && step <= type->max; step <<= 8) {
            Call other = *call;
            other.values[i] += type_admits(type, call->values[i] + step) ? step : -step;
            if (type_admits(type, other.values[i]))
                g_array_append_val(probes, other);
        }
    }
    if (probes->len > first)
        g_array_insert_vals(probes, first, call, 1);
}

/* Of an odd number, modulo 2^64. Each round of Newton's method doubles the bits that are right. */
static guint64 inverse(guint64 odd) {
    guint64 result = odd;
    for (int bits = 3; bits < 64; bits *= 2)
        result *= 2 - odd * result;
    return result;
}

/* The number of steps that close `gap` if each adds `slope` to it, in an integer of `size` bytes.
 * Where none closes it just so, the number that comes nearest. */
static Number steps_to_close(Number gap, Number slope, unsigned size) {
    const int zeros = __builtin_ctzll((guint64)slope), bits = (int)(8 * size) - zeros;
    if (gap % slope == 0 || bits <= 0 || gap % ((Number)1 << zeros) != 0)
        return -gap / slope;
    const guint64 steps = (guint64)(-gap >> zeros) * inverse((guint64)(slope >> zeros));
    return number_modulo(steps, (Number)1 << bits);
}

static void add_solution(GArray *solutions, Solution solution, Number value) {
    const Number plain = type_draw(solution.call.op->fields[solution.field].type, value);
    solution.call.values[solution.field] = plain;
    const Solution *last =
        solutions->len ? &g_array_index(solutions, Solution, solutions->len - 1) : NULL;
    if (!last || last->site != solution.site || last->call.values[solution.field] != plain)
        g_array_append_val(solutions, solution);
}

/* `before` and `after` are one comparison, in `base.call` and in that call `step` further on. */
static void solve(GArray *solutions, Solution base, Number step, const Event *before,
                  const Event *after) {
    const Number value = base.call.values[base.field];
    const Number gap = (Number)before->x - before->y, slope = (Number)after->x - after->y - gap;
    if ((guint64)slope == 0 || before->size > sizeof before->x)
        return;
    base.site = event_equal_site(before);
    base.constant = before->kind == EVENT_CONSTANT;
    const guint64 steps = (guint64)steps_to_close(gap, slope, before->size);
    add_solution(solutions, base, value + step * (gint64)steps);
    if (ABS(slope) > 1) /* A product need not wrap. */
        add_solution(solutions, base, value + step * (gint64)(-gap / slope));
    const guint64 mask = G_MAXUINT64 >> (64 - 8 * MAX(before->size, 1));
    const guint64 wrong_bits = (guint64)(before->x ^ before->y) & mask;
    if ((wrong_bits ^ ((guint64)(after->x ^ after->y) & mask)) ==
        ((guint64)(value ^ (value + step)) & mask))
        add_solution(solutions, base, value ^ wrong_bits);
}

/* The one argument in which they differ, if it is an integer; else n_args. */
static size_t differing_field(const Call *one, const Call *other) {
    const Operation *op = one->op;
    size_t field = op->n_args, count = 0;
    for (size_t i = 0; op == other->op && i < op->n_args; i++)
        if (one->values[i] != other->values[i]) {
            field = i;
            count++;
        }
    return count == 1 && is_integer(op->fields[field].type) ? field : op->n_args;
}

void operands_solve(const Script *script, const Trace *trace, GArray *solutions) {
    const guint end = trace_first_event(trace, trace->from + 1);
    for (guint i = 0; i < end; i++) {
        const Event *before = &g_array_index(trace->events, Event, i);
        const Call one = script_get(script, trace->from);
        for (size_t next = trace->from + 1; next < script_length(script); next++) {
            const Call other = script_get(script, next);
            const size_t field = differing_field(&one, &other);
            const Event *after =
                field < one.op->n_args ? trace_find_comparison(trace, next, before) : NULL;
            if (after)
                solve(solutions, (Solution){.call = one, .field = field},
                      other.values[field] - one.values[field], before, after);
        }
    }
}
