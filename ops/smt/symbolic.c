#include "ops/smt/collection.h"

#include <string.h>

static const CollectionEncoding *encoding_of(const Base *base) {
    return base->variable->shape == SHAPE_SEQ ? &seq_encoding : &keyed_encoding;
}

static Z3_ast fact_formula(Smt *smt, const Type *type, RangeFact fact, Z3_ast term) {
    if (!type || type->sort == SORT_BOOL)
        return smt->yes;
    if (fact == FACT_KEY_MAX || fact == FACT_VALUE_MAX)
        return smt_le(smt, term, smt_int(smt, type->max));
    return type->n_members ? smt_admits(smt, type, term)
                           : smt_le(smt, smt_int(smt, type->min), term);
}

Z3_ast base_in_range(const Base *base, bool is_key, Z3_ast term) {
    Smt *smt = base->theory->smt;
    const Type *type = is_key ? base->variable->key : base->variable->value;
    const RangeFact facts[] = {is_key ? FACT_KEY_MIN : FACT_VALUE_MIN,
                               is_key ? FACT_KEY_MAX : FACT_VALUE_MAX};
    Z3_ast all = smt->yes;
    if (type->sort == SORT_STRING || type->sort == SORT_POINTER)
        all = smt_admits(smt, type_named("pointer", false), term);
    for (size_t i = 0; i < G_N_ELEMENTS(facts); i++)
        if (base->facts & facts[i])
            all = smt_and(smt, all, fact_formula(smt, type, facts[i], term));
    return all;
}

Z3_ast base_reading(Base *base, Sort sort, ExprKind method, Z3_ast argument) {
    Smt *smt = base->theory->smt;
    const Reading reading = {smt_fresh(smt, base->variable->name, smt_sort(smt, sort)), base->slot,
                             method, argument};
    g_array_append_val(base->readings, reading);
    return reading.constant;
}

KeyPoint base_nothing(const Base *base, Z3_ast key) {
    Smt *smt = base->theory->smt;
    const Variable *variable = base->variable;
    const Sort sort = variable->value ? variable->value->sort : SORT_INT;
    return (KeyPoint){key, smt->no, variable->shape == SHAPE_SET ? NULL : smt_value(smt, sort, 0)};
}

static KeyPoint point_choose(Smt *smt, Z3_ast test, KeyPoint then, KeyPoint otherwise) {
    return (KeyPoint){otherwise.key, smt_ite(smt, test, then.present, otherwise.present),
                      otherwise.value ? smt_ite(smt, test, then.value, otherwise.value) : NULL};
}

static Z3_ast entry_key(const Base *base, size_t index) {
    const Type *type = base->variable->key;
    return type ? smt_value(base->theory->smt, type->sort, base->concrete->entries[index].key)
                : smt_int(base->theory->smt, index);
}

/* A balanced tree over entries [from, to), so that large states make shallow terms. */
static KeyPoint concrete_point(const Base *base, Z3_ast key, size_t from, size_t to) {
    Smt *smt = base->theory->smt;
    const KeyPoint nothing = base_nothing(base, key);
    if (from == to)
        return nothing;
    if (to - from == 1) {
        const Sort sort = base->variable->value ? base->variable->value->sort : SORT_INT;
        const KeyPoint entry = {key, smt->yes,
                                smt_value(smt, sort, base->concrete->entries[from].value)};
        return point_choose(smt, smt_eq(smt, key, entry_key(base, from)), entry, nothing);
    }
    const size_t middle = from + (to - from) / 2;
    Z3_ast below = Z3_get_sort(smt->z3, key) == smt->bools
                       ? smt_not(smt, key)
                       : smt_lt(smt, key, entry_key(base, middle));
    if (below == smt->yes || below == smt->no)
        return below == smt->yes ? concrete_point(base, key, from, middle)
                                 : concrete_point(base, key, middle, to);
    const KeyPoint low = concrete_point(base, key, from, middle);
    return point_choose(smt, below, low, concrete_point(base, key, middle, to));
}

static void assume_congruence(Base *base, const KeyPoint *point) {
    Smt *smt = base->theory->smt;
    for (guint i = 0; i < base->points->len; i++) {
        const KeyPoint *other = g_ptr_array_index(base->points, i);
        Z3_ast same = base->variable->shape == SHAPE_SET || base->variable->shape == SHAPE_MAP
                          ? smt_eq(smt, point->present, other->present)
                          : smt->yes;
        if (point->value)
            same = smt_and(smt, same, smt_eq(smt, point->value, other->value));
        theory_assume(base->theory, smt_implies(smt, smt_eq(smt, point->key, other->key), same));
    }
}

static KeyPoint base_point(Base *base, Z3_ast key) {
    for (guint i = 0; i < base->points->len; i++)
        if (((const KeyPoint *)g_ptr_array_index(base->points, i))->key == key)
            return *(const KeyPoint *)g_ptr_array_index(base->points, i);
    KeyPoint *point = arena_alloc(base->theory->arena, KeyPoint, 1);
    if (base->concrete) {
        *point = concrete_point(base, key, 0, base->concrete->n_entries);
    } else {
        *point = encoding_of(base)->unknown_point(base, key);
        assume_congruence(base, point);
    }
    g_ptr_array_add(base->points, point);
    for (guint i = 0; i < base->universals->len; i++)
        theory_assume(base->theory,
                      encoding_of(base)->instance(g_ptr_array_index(base->universals, i), key));
    return *point;
}

static KeyPoint read_through(Smt *smt, const Write *write, KeyPoint base) {
    if (!write)
        return base;
    const KeyPoint earlier = read_through(smt, write->earlier, base);
    Z3_ast here = write->point.key ? smt_eq(smt, write->point.key, base.key) : smt->yes;
    return point_choose(smt, smt_and(smt, write->guard, here), write->point, earlier);
}

KeyPoint version_read(const Version *version, Z3_ast key) {
    return read_through(version->base->theory->smt, version->writes,
                        base_point(version->base, key));
}

void version_write(Version *version, Z3_ast guard, KeyPoint point) {
    if (point.key)
        base_point(version->base, point.key);
    Write *write = arena_alloc(version->base->theory->arena, Write, 1);
    *write = (Write){version->writes, guard, point};
    version->writes = write;
}

static void read_concrete_ends(Base *base) {
    enum { AT_EACH_END = 16 };
    const size_t count = base->concrete->n_entries;
    for (size_t i = 0; i < MIN(count, AT_EACH_END); i++) {
        base_point(base, entry_key(base, i));
        base_point(base, entry_key(base, count - 1 - i));
    }
}

Z3_ast version_universal(const Version *version, Sort sort, ExprKind method, Z3_ast argument,
                         bool *is_new) {
    Base *base = version->base;
    Smt *smt = base->theory->smt;
    *is_new = false;
    for (guint i = 0; i < base->universals->len; i++) {
        const Universal *old = g_ptr_array_index(base->universals, i);
        if (old->method == method && old->argument == argument &&
            memcmp(&old->of, version, sizeof *version) == 0)
            return old->answer;
    }
    if (base->concrete)
        read_concrete_ends(base);
    const bool of_base = !version->writes && version->scalar == base->size;
    Universal *universal = arena_alloc(base->theory->arena, Universal, 1);
    *universal = (Universal){*version, method, argument,
                             of_base ? base_reading(base, sort, method, argument)
                                     : smt_fresh(smt, "later", smt_sort(smt, sort))};
    g_ptr_array_add(base->universals, universal);
    for (guint i = 0; i < base->points->len; i++) {
        const KeyPoint *point = g_ptr_array_index(base->points, i);
        theory_assume(base->theory, encoding_of(base)->instance(universal, point->key));
    }
    *is_new = true;
    return universal->answer;
}

static Symbolic *symbolic_new(Theory *theory, const Description *description) {
    Arena *arena = theory->arena;
    Z3_ast zero = smt_int(theory->smt, 0);
    Symbolic *state = arena_alloc(arena, Symbolic, 1);
    *state = (Symbolic){
        arena, description,
        arena_own(arena, g_array_new(FALSE, FALSE, sizeof(Reading)), (GDestroyNotify)g_array_unref),
        arena_alloc(arena, Version, description->variables->len)};
    for (guint slot = 0; slot < description->variables->len; slot++) {
        Base *base = arena_alloc(arena, Base, 1);
        *base = (Base){.theory = theory,
                       .variable = description_variable(description, slot),
                       .slot = slot,
                       .seen_present = zero,
                       .seen_absent = zero,
                       .points = arena_list(arena),
                       .universals = arena_list(arena),
                       .readings = state->readings};
        state->versions[slot] = (Version){.base = base, .front = zero};
    }
    return state;
}

static Sort scalar_sort(const Variable *variable) {
    return variable->shape == SHAPE_SCALAR ? variable->value->sort : SORT_INT;
}

Symbolic *symbolic_any(Theory *theory, const Description *description, const Facts *facts) {
    Smt *smt = theory->smt;
    Symbolic *state = symbolic_new(theory, description);
    for (guint slot = 0; slot < description->variables->len; slot++) {
        Base *base = state->versions[slot].base;
        const Variable *variable = base->variable;
        const bool scalar = variable->shape == SHAPE_SCALAR;
        base->facts = facts->of[slot];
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

Symbolic *symbolic_of(Theory *theory, const State *state) {
    Symbolic *symbolic = symbolic_new(theory, state->description);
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
    return method == EXPR_SIZE
               ? version->scalar
               : encoding_of(version->base)->apply(version, guard, method, argument);
}

void symbolic_put(Symbolic *state, size_t slot, Z3_ast guard, Z3_ast key, Z3_ast value) {
    encoding_of(state->versions[slot].base)->put(&state->versions[slot], guard, key, value);
}

Z3_ast symbolic_equal(Smt *smt, const Symbolic *one, const Symbolic *other) {
    Z3_ast all = smt->yes;
    for (guint slot = 0; slot < one->description->variables->len; slot++) {
        const Version *x = &one->versions[slot], *y = &other->versions[slot];
        if (!x->base->variable->observed || memcmp(x, y, sizeof *x) == 0)
            continue;
        all = smt_and(smt, all,
                      x->base->variable->shape == SHAPE_SCALAR ? smt_eq(smt, x->scalar, y->scalar)
                                                               : encoding_of(x->base)->equal(x, y));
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
                   : fact_formula(smt, type, fact, version->scalar);
    Z3_ast all = smt->yes;
    for (const Write *write = version->writes; write; write = write->earlier) {
        const KeyPoint *point = &write->point;
        if (!point->key)
            continue;
        Z3_ast kept = fact_formula(smt, type, fact, of_key ? point->key : point->value);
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

State *symbolic_concretise(const Symbolic *state, Z3_model model) {
    g_autoptr(State) concrete = state_new(state->description);
    for (guint slot = 0; slot < state->description->variables->len; slot++) {
        const Base *base = state->versions[slot].base;
        Store *store = &concrete->stores[slot];
        const Number scalar = smt_number(base->theory->smt, model, base->size);
        if (base->variable->shape == SHAPE_SCALAR)
            store->scalar = scalar;
        else if (scalar > CONCRETE_SIZE_MAX || !encoding_of(base)->concretise(base, model, store))
            return NULL;
    }
    return g_steal_pointer(&concrete);
}
