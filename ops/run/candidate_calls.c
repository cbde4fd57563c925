#include "ops/run/candidate_calls.h"

#include "ops/lang/fold.h"

bool walk_step(const Walk *walk, State *state, Call *call) {
    const Step step = interpret_call(state, call);
    return step == STEP_DONE || (step == STEP_OVERFLOW && !walk->in_range && !state->truncated);
}

bool walk_expired(const Walk *walk) {
    return walk->deadline && g_get_monotonic_time() >= walk->deadline;
}

void hints_add(Hints *hints, const Kind *kind, Number value) {
    if (hints->count < HINTS_MAX) {
        hints->items[hints->count].kind = kind;
        hints->items[hints->count++].value = value;
    }
}

static void add_entry(Hints *hints, const Walk *walk, size_t slot, const Store *store, size_t at) {
    if (at >= store->n_entries)
        return;
    const Variable *variable = description_variable(walk->description, slot);
    if (variable->value)
        hints_add(hints, kinds_of_part(walk->kinds, slot, PART_VALUE), store->entries[at].value);
    hints_add(hints, kinds_of_part(walk->kinds, slot, variable->key ? PART_KEY : PART_SIZE),
              variable->key ? store->entries[at].key : (Number)at);
    if (variable_uses(variable, EXPR_ADD_RANGE) || variable_uses(variable, EXPR_REMOVE_RANGE))
        hints_add(hints, kinds_of_part(walk->kinds, slot, PART_KEY), store->entries[at].key + 1);
}

static void add_collection(Hints *hints, const Walk *walk, size_t slot, const Store *from,
                           const Store *to) {
    size_t at = 0;
    while (at < MIN(from->n_entries, to->n_entries) &&
           from->entries[at].key == to->entries[at].key &&
           from->entries[at].value == to->entries[at].value)
        at++;
    add_entry(hints, walk, slot, to, at);
    if (variable_is_indexed(description_variable(walk->description, slot)) &&
        from->n_entries < to->n_entries) {
        add_entry(hints, walk, slot, to, from->n_entries);
        add_entry(hints, walk, slot, to, to->n_entries - from->n_entries - 1);
    }
    add_entry(hints, walk, slot, from, at);
}

void hints_add_difference(Hints *hints, const Walk *walk, const State *from, const State *to) {
    for (size_t slot = 0; slot < walk->description->variables->len; slot++) {
        const Variable *variable = description_variable(walk->description, slot);
        const Kind *kind = kinds_of_part(walk->kinds, slot, PART_VALUE);
        const Number old = from->stores[slot].scalar, new = to->stores[slot].scalar;
        Number change = 0;
        if (variable->shape != SHAPE_SCALAR) {
            add_collection(hints, walk, slot, &from->stores[slot], &to->stores[slot]);
        } else if (!__builtin_sub_overflow(new, old, &change) && change != 0) {
            hints_add(hints, kind, new);
            hints_add(hints, kind, change);
            hints_add(hints, kind, -change);
        }
    }
}

static void choose(CandidateCalls *calls, size_t arg, size_t limit, Number value) {
    const Type *type = calls->op->fields[arg].type;
    /* One argument may be too narrow for a change that several calls can make. */
    if (type->sort == SORT_INT && (value > type->max || (value < type->min && type->min < 0)))
        value = CLAMP(value, type->min, type->max);
    if (calls->counts[arg] == limit || !type_admits(type, value))
        return;
    for (size_t i = 0; i < calls->counts[arg]; i++)
        if (calls->choices[arg][i] == value)
            return;
    calls->choices[arg][calls->counts[arg]++] = value;
}

static void choose_all(CandidateCalls *calls, size_t arg, size_t limit, const Kind *kind,
                       const Hints *hints) {
    const Type *type = calls->op->fields[arg].type;
    for (size_t i = 0; i < hints->count; i++)
        if (hints->items[i].kind == kind)
            choose(calls, arg, limit, hints->items[i].value);
    choose(calls, arg, limit, 1);
    choose(calls, arg, limit, 0);
    for (size_t i = 0; i < type->n_members; i++)
        choose(calls, arg, limit, type->members[i].value);
    for (guint i = 0; i < kind->constants->len; i++) {
        const Number constant = fold_constant(g_ptr_array_index(kind->constants, i), NULL);
        for (int step = 0; step < (kind->ordered ? 3 : 1); step++)
            choose(calls, arg, limit, constant + (step == 2 ? -1 : step));
    }
    choose(calls, arg, limit, 2);
}

void candidate_calls_start(CandidateCalls *calls, const Walk *walk, const Operation *op,
                           const Hints *hints) {
    /* By the number of arguments, how many values each may take within CALLS_MAX calls. */
    enum { CALLS_MAX = 256 };
    static const size_t limits[] = {0, CHOICES_MAX, 12, 6, 4, 3};
    const size_t limit = op->n_args < G_N_ELEMENTS(limits) ? limits[op->n_args] : 2;
    calls->op = op;
    calls->next = 0;
    calls->total = 1;
    for (size_t arg = 0; arg < op->n_args; arg++) {
        calls->counts[arg] = 0;
        choose_all(calls, arg, limit, kinds_of_field(walk->kinds, op, arg), hints);
        calls->total = MIN(calls->total * calls->counts[arg], CALLS_MAX);
    }
}

bool candidate_calls_next(CandidateCalls *calls, Call *call) {
    if (calls->next == calls->total)
        return false;
    call->op = calls->op;
    size_t digits = calls->next++;
    for (size_t arg = 0; arg < calls->op->n_args; arg++) {
        call->values[arg] = calls->choices[arg][digits % calls->counts[arg]];
        digits /= calls->counts[arg];
    }
    return true;
}
