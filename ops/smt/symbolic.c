#include "ops/smt/collection.h"

#include "ops/smt/operators.h"

#include <string.h>

static const CollectionEncoding *encoding_of(Shape shape) {
    switch (shape) {
    case SHAPE_SCALAR:
        return NULL;
    case SHAPE_SET:
    case SHAPE_BAG:
    case SHAPE_MAP:
        return &keyed_encoding;
    case SHAPE_SEQ:
        return &seq_encoding;
    }
    g_assert_not_reached();
}

static Symbolic *symbolic_new(Theory *theory, const Description *description, const Facts *facts) {
    Arena *arena = theory->arena;
    Z3_ast zero = smt_int(theory->smt, 0);
    Symbolic *state = arena_alloc(arena, Symbolic, 1);
    *state = (Symbolic){arena,
                        theory->smt,
                        description,
                        arena_own(arena, g_memdup2(facts, sizeof *facts), g_free),
                        arena_array(arena, sizeof(Reading)),
                        arena_array(arena, sizeof(Conversion)),
                        arena_alloc(arena, Version, description->variables->len)};
    for (guint slot = 0; slot < description->variables->len; slot++) {
        Base *base = arena_alloc(arena, Base, 1);
        *base = (Base){.theory = theory,
                       .variable = description_variable(description, slot),
                       .encoding = encoding_of(description_variable(description, slot)->shape),
                       .slot = slot,
                       .seen_present = zero,
                       .seen_absent = zero,
                       .points = arena_list(arena),
                       .universals = arena_list(arena),
                       .depths = arena_array(arena, sizeof(unsigned)),
                       .readings = state->readings};
        state->versions[slot] = (Version){.base = base, .front = zero};
    }
    return state;
}

static Sort scalar_sort(const Variable *variable) {
    return variable->shape == SHAPE_SCALAR ? variable->value->sort : SORT_INT;
}

/* What wraps is always within its type. */
static guint8 facts_of(const Variable *variable, guint8 proved) {
    if (type_wraps(variable->key) && !(proved & FACT_KEYS_FIT))
        proved |= FACT_KEY_MIN | FACT_KEY_MAX;
    if (type_wraps(variable->value) && !(proved & FACT_VALUES_FIT))
        proved |= FACT_VALUE_MIN | FACT_VALUE_MAX;
    return proved;
}

Symbolic *symbolic_any(Theory *theory, const Description *description, const Facts *facts) {
    Smt *smt = theory->smt;
    Symbolic *state = symbolic_new(theory, description, facts);
    for (guint slot = 0; slot < description->variables->len; slot++) {
        Base *base = state->versions[slot].base;
        const Variable *variable = base->variable;
        const bool scalar = variable->shape == SHAPE_SCALAR;
        base->facts = facts_of(variable, facts->of[slot]);
        base->size = state->versions[slot].scalar =
            base_reading(base, scalar_sort(variable), scalar ? EXPR_STATE : EXPR_SIZE, NULL);
        theory_assume(theory, scalar ? base_in_range(base, false, base->size)
                                     : smt_le(smt, smt_int(smt, 0), base->size));
        if (variable->key && variable->key->sort == SORT_BOOL) {
            base_point(base, smt->no);
            base_point(base, smt->yes);
            theory_assume(theory, smt_eq(smt, base->size, base->seen_present));
        }
    }
    return state;
}

Symbolic *symbolic_of(Theory *theory, const State *state, const Facts *facts) {
    Symbolic *symbolic = symbolic_new(theory, state->description, facts);
    for (guint slot = 0; slot < state->description->variables->len; slot++) {
        Base *base = symbolic->versions[slot].base;
        base->concrete = &state->stores[slot];
        base->size = symbolic->versions[slot].scalar =
            smt_value(theory->smt, scalar_sort(base->variable), base->concrete->scalar);
    }
    return symbolic;
}

Symbolic *symbolic_copy(const Symbolic *state) {
    const size_t count = state->description->variables->len;
    Symbolic *copy = arena_alloc(state->arena, Symbolic, 1);
    *copy = *state;
    copy->versions = arena_alloc(state->arena, Version, count);
    memcpy(copy->versions, state->versions, count * sizeof(Version));
    return copy;
}

Z3_ast symbolic_scalar(const Symbolic *state, size_t slot) {
    return state->versions[slot].scalar;
}

void symbolic_assign(Symbolic *state, size_t slot, Z3_ast guard, Z3_ast value) {
    Version *version = &state->versions[slot];
    version->scalar = smt_ite(version->base->theory->smt, guard, value, version->scalar);
}

Z3_ast symbolic_apply(Symbolic *state, size_t slot, Z3_ast guard, ExprKind method,
                      Z3_ast argument) {
    Version *version = &state->versions[slot];
    return method == EXPR_SIZE ? version->scalar
                               : version->base->encoding->apply(version, guard, method, argument);
}

Z3_ast symbolic_apply_two(Symbolic *state, size_t slot, Z3_ast guard, ExprKind method, Z3_ast first,
                          Z3_ast second) {
    Version *version = &state->versions[slot];
    return version->base->encoding->apply_two(version, guard, method, first, second);
}

Z3_ast symbolic_all(Symbolic *state, size_t slot, ElementTest test, Polarity polarity) {
    return version_all(&state->versions[slot], test, polarity);
}

void symbolic_put(Symbolic *state, size_t slot, Z3_ast guard, Z3_ast key, Z3_ast value) {
    state->versions[slot].base->encoding->put(&state->versions[slot], guard, key, value);
}

Z3_ast symbolic_convert(Symbolic *state, Conversion conversion) {
    if (!type_wraps(conversion.type))
        return conversion.term;
    const Facts *facts = state->facts;
    const bool fits =
        conversion.op
            ? facts->results_fit[conversion.op->index] >> conversion.index & 1
            : facts->of[conversion.index] & (conversion.is_key ? FACT_KEYS_FIT : FACT_VALUES_FIT);
    if (!fits)
        return smt_wrap(state->smt, conversion.term, 0, number_bits(conversion.type->max));
    g_array_append_val(state->unwrapped, conversion);
    return conversion.term;
}

const GArray *symbolic_unwrapped(const Symbolic *state) {
    return state->unwrapped;
}

Arena *symbolic_arena(const Symbolic *state) {
    return state->arena;
}

const Variable *symbolic_variable(const Symbolic *state, size_t slot) {
    return description_variable(state->description, slot);
}

bool symbolic_unchanged(const Symbolic *one, const Symbolic *other, size_t slot) {
    return version_same(&one->versions[slot], &other->versions[slot]);
}

Z3_ast symbolic_equal(Smt *smt, const Symbolic *one, const Symbolic *other) {
    Z3_ast all = smt->yes;
    for (guint slot = 0; slot < one->description->variables->len; slot++) {
        const Version *x = &one->versions[slot], *y = &other->versions[slot];
        if (!x->base->variable->observed || version_same(x, y))
            continue;
        all = smt_and(smt, all,
                      x->base->variable->shape == SHAPE_SCALAR ? smt_eq(smt, x->scalar, y->scalar)
                                                               : x->base->encoding->equal(x, y));
    }
    return all;
}

Z3_ast symbolic_keeps(const Symbolic *state, size_t slot, RangeFact fact) {
    const Version *version = &state->versions[slot];
    const Variable *variable = version->base->variable;
    Smt *smt = version->base->theory->smt;
    const bool of_key = fact == FACT_KEY_MIN || fact == FACT_KEY_MAX;
    const Type *type = of_key ? variable->key : variable->value;
    if (variable->shape == SHAPE_SCALAR)
        return version->scalar == version->base->size && !version->base->concrete
                   ? smt->yes
                   : range_fact_formula(smt, type, fact, version->scalar);
    Z3_ast all = smt->yes;
    for (const Write *write = version->writes; write; write = write->earlier) {
        const KeyPoint *point = &write->point;
        if (!point->key || write->kind == WRITE_RANGE || write->kind == WRITE_DELETE)
            continue;
        Z3_ast kept = range_fact_formula(smt, type, fact, of_key ? point->key : point->value);
        all = smt_and(smt, all, smt_implies(smt, smt_and(smt, write->guard, point->present), kept));
    }
    return all;
}

const GArray *symbolic_readings(const Symbolic *state) {
    return state->readings;
}

GPtrArray *symbolic_constants(const Symbolic *state) {
    GPtrArray *constants = g_ptr_array_new();
    for (guint i = 0; i < state->readings->len; i++)
        g_ptr_array_add(constants, g_array_index(state->readings, Reading, i).constant);
    return constants;
}

static bool is_quantified(const Base *base) {
    LIST_FOR_EACH (const Universal, universal, base->universals)
        if (universal->method == EXPR_FORALL)
            return true;
    return false;
}

void symbolic_add_fillers(const Symbolic *state, GPtrArray *terms) {
    enum { LARGE = 5 }; /* the least number that is not small at first; see theory_small_model */
    Smt *smt = state->smt;
    for (guint slot = 0; slot < state->description->variables->len; slot++) {
        const Base *base = state->versions[slot].base;
        if (base->variable->key && is_quantified(base))
            g_ptr_array_add(terms, smt_ite(smt, smt_eq(smt, base->size, base->seen_present),
                                           smt_int(smt, 0), smt_int(smt, LARGE)));
    }
}

State *symbolic_concretise(const Symbolic *state, Z3_model model) {
    g_autoptr(State) concrete = state_new(state->description);
    for (guint slot = 0; slot < state->description->variables->len; slot++) {
        const Base *base = state->versions[slot].base;
        Store *store = &concrete->stores[slot];
        const Number scalar = smt_number(base->theory->smt, model, base->size);
        if (base->variable->shape == SHAPE_SCALAR)
            store->scalar = scalar;
        else if (scalar > CONCRETE_SIZE_MAX || !base->encoding->concretise(base, model, store))
            return NULL;
    }
    return g_steal_pointer(&concrete);
}
