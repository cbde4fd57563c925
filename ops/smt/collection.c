/* What the encodings of all collections share: reading a key through writes to the start. */
#include "ops/smt/collection.h"

#include "ops/smt/operators.h"

#include <string.h>

Z3_ast range_fact_formula(Smt *smt, const Type *type, RangeFact fact, Z3_ast term) {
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
    else if (type->sort == SORT_BYTES)
        all = smt_admits(smt, type, term);
    for (size_t i = 0; i < G_N_ELEMENTS(facts); i++)
        if (base->facts & facts[i])
            all = smt_and(smt, all, range_fact_formula(smt, type, facts[i], term));
    return all;
}

Z3_ast base_reading(Base *base, Sort sort, ExprKind method, Z3_ast argument) {
    Smt *smt = base->theory->smt;
    const Variable *variable = base->variable;
    const bool is_word = variable->bitwise_value && (method == EXPR_STATE || method == EXPR_INDEX);
    const Reading reading = {is_word ? smt_variable(smt, variable->name, variable->value, true)
                                     : smt_fresh(smt, variable->name, smt_sort(smt, sort)),
                             base->slot, method, argument};
    g_array_append_val(base->readings, reading);
    return reading.constant;
}

KeyPoint base_nothing(const Base *base, Z3_ast key) {
    Smt *smt = base->theory->smt;
    const Variable *variable = base->variable;
    const Sort sort = variable->value ? variable->value->sort : SORT_INT;
    return (KeyPoint){key, smt->no,
                      variable->value || variable_counts_copies(variable) ? smt_value(smt, sort, 0)
                                                                          : NULL};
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
    LIST_FOR_EACH (const KeyPoint, other, base->points) {
        Z3_ast same = base->variable->key && !variable_counts_copies(base->variable)
                          ? smt_eq(smt, point->present, other->present)
                          : smt->yes;
        if (point->value)
            same = smt_and(smt, same, smt_eq(smt, point->value, other->value));
        theory_assume(base->theory, smt_implies(smt, smt_eq(smt, point->key, other->key), same));
    }
}

KeyPoint base_point(Base *base, Z3_ast key) {
    for (guint i = 0; i < base->points->len; i++)
        if (((const KeyPoint *)g_ptr_array_index(base->points, i))->key == key)
            return *(const KeyPoint *)g_ptr_array_index(base->points, i);
    KeyPoint *point = arena_alloc(base->theory->arena, KeyPoint, 1);
    if (base->concrete) {
        *point = concrete_point(base, key, 0, base->concrete->n_entries);
    } else {
        *point = base->encoding->unknown_point(base, key);
        assume_congruence(base, point);
    }
    g_ptr_array_add(base->points, point);
    for (guint i = 0; i < base->universals->len; i++)
        theory_assume(base->theory,
                      base->encoding->instance(g_ptr_array_index(base->universals, i), key));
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
    LIST_FOR_EACH (const Universal, old, base->universals)
        if (old->method == method && old->argument == argument &&
            memcmp(&old->of, version, sizeof *version) == 0)
            return old->answer;
    if (base->concrete)
        read_concrete_ends(base);
    const bool of_base = !version->writes && version->scalar == base->size;
    Universal *universal = arena_alloc(base->theory->arena, Universal, 1);
    *universal = (Universal){*version, method, argument,
                             of_base ? base_reading(base, sort, method, argument)
                                     : smt_fresh(smt, "later", smt_sort(smt, sort))};
    g_ptr_array_add(base->universals, universal);
    LIST_FOR_EACH (const KeyPoint, point, base->points)
        theory_assume(base->theory, base->encoding->instance(universal, point->key));
    *is_new = true;
    return universal->answer;
}
