/* The encoding of sets, bags and maps. */
#include "ops/smt/ranks.h"

static bool is_extreme(ExprKind method) {
    return method == EXPR_MIN || method == EXPR_MAX;
}

static Z3_ast one_if(Smt *smt, Z3_ast test) {
    return smt_ite(smt, test, smt_int(smt, 1), smt_int(smt, 0));
}

/* What a point adds to the size. */
static Z3_ast weight(const Base *base, KeyPoint point) {
    return base->variable->shape == SHAPE_BAG ? point.value
                                              : one_if(base->theory->smt, point.present);
}

/* How many keys there can be at all, where that is few enough to matter; else 0. */
static Number key_count(const Base *base) {
    const Type *type = base->variable->key;
    const Number count = type->n_members ? (Number)type->n_members : type->max - type->min + 1;
    const bool proved = (base->facts & FACT_KEY_MIN) && (base->facts & FACT_KEY_MAX);
    return proved && count <= G_MAXUINT16 + 1 ? count : 0;
}

static void account_for(Base *base, KeyPoint point) {
    Smt *smt = base->theory->smt;
    Z3_ast first = smt->yes, zero = smt_int(smt, 0);
    LIST_FOR_EACH (const KeyPoint, earlier, base->points)
        first = smt_and(smt, first, smt_not(smt, smt_eq(smt, point.key, earlier->key)));
    base->seen_present =
        smt_add(smt, base->seen_present, smt_ite(smt, first, weight(base, point), zero));
    theory_assume(base->theory, smt_le(smt, base->seen_present, base->size));
    if (base->variable->shape == SHAPE_BAG || !key_count(base))
        return;
    Z3_ast absent = smt_and(smt, base_in_range(base, true, point.key), smt_not(smt, point.present));
    base->seen_absent = smt_add(smt, base->seen_absent, one_if(smt, smt_and(smt, first, absent)));
    theory_assume(base->theory, smt_le(smt, smt_add(smt, base->size, base->seen_absent),
                                       smt_int(smt, key_count(base))));
}

static KeyPoint unknown_point(Base *base, Z3_ast key) {
    Smt *smt = base->theory->smt;
    const Variable *variable = base->variable;
    const KeyPoint nothing = base_nothing(base, key);
    KeyPoint point = nothing;
    if (variable->shape == SHAPE_BAG) {
        point.value = base_reading(base, SORT_INT, EXPR_COUNT, key);
        point.present = smt_lt(smt, nothing.value, point.value);
        theory_assume(base->theory, smt_le(smt, nothing.value, point.value));
    } else {
        point.present = base_reading(base, SORT_BOOL, EXPR_IN, key);
    }
    if (variable->shape == SHAPE_MAP) {
        point.value = base_reading(base, variable->value->sort, EXPR_INDEX, key);
        theory_assume(base->theory,
                      smt_ite(smt, point.present, base_in_range(base, false, point.value),
                              smt_eq(smt, point.value, nothing.value)));
    }
    theory_assume(base->theory, smt_implies(smt, point.present, base_in_range(base, true, key)));
    account_for(base, point);
    if (base->ranks || ranks_needed(variable))
        ranks_add_point(base, point);
    return point;
}

static Z3_ast is_element(G_GNUC_UNUSED const Version *version, KeyPoint point) {
    return point.present;
}

/* Ranks say all that there is to say of the other methods. */
static Z3_ast instance(const Universal *extreme, KeyPoint point) {
    Smt *smt = extreme->of.base->theory->smt;
    Z3_ast key = point.key;
    if (!is_extreme(extreme->method))
        return smt->yes;
    return smt_implies(smt, point.present,
                       extreme->method == EXPR_MIN ? smt_le(smt, extreme->answer, key)
                                                   : smt_le(smt, key, extreme->answer));
}

/* Once both ends are known, whatever else there is has to fit between them. */
static void assume_room(const Version *version, ExprKind method, Z3_ast answer) {
    const Base *base = version->base;
    Smt *smt = base->theory->smt;
    LIST_FOR_EACH (const Universal, other, base->universals) {
        if (other->method == method || !is_extreme(other->method) ||
            other->of.writes != version->writes)
            continue;
        Z3_ast low = method == EXPR_MIN ? answer : other->answer;
        Z3_ast high = method == EXPR_MIN ? other->answer : answer;
        Z3_ast width = smt_add(smt, smt_sub(smt, high, low), smt_int(smt, 1));
        Z3_ast count = version_read(version, low).value;
        theory_assume(base->theory, base->variable->shape != SHAPE_BAG
                                        ? smt_le(smt, version->scalar, width)
                                        : smt_implies(smt, smt_eq(smt, low, high),
                                                      smt_eq(smt, count, version->scalar)));
    }
}

static Z3_ast extreme(const Version *version, ExprKind method) {
    Theory *theory = version->base->theory;
    Smt *smt = theory->smt;
    bool is_new = false;
    Z3_ast answer = version_universal(version, SORT_INT, method, NULL, &is_new);
    if (is_new) {
        Z3_ast zero = smt_int(smt, 0), present = version_read(version, answer).present;
        theory_assume(theory, smt_ite(smt, smt_eq(smt, version->scalar, zero),
                                      smt_eq(smt, answer, zero), present));
        assume_room(version, method, answer);
        if (ranks_needed(version->base->variable)) {
            Z3_ast rank =
                method == EXPR_MIN ? zero : smt_sub(smt, version->scalar, smt_int(smt, 1));
            theory_assume(theory,
                          smt_implies(smt, present, smt_eq(smt, ranks_of(version, answer), rank)));
        }
    }
    return answer;
}

/* Writes `new`, which changes the size by one if `resizes`. */
static void replace(Version *version, Z3_ast guard, KeyPoint new, Z3_ast resizes, int change) {
    Smt *smt = version->base->theory->smt;
    version->scalar = smt_ite(smt, smt_and(smt, guard, resizes),
                              smt_add(smt, version->scalar, smt_int(smt, change)), version->scalar);
    version_write(version, (Write){.guard = guard, .point = new});
}

static void put(Version *version, Z3_ast guard, Z3_ast key, Z3_ast value) {
    Smt *smt = version->base->theory->smt;
    replace(version, guard, (KeyPoint){key, smt->yes, value},
            smt_not(smt, version_read(version, key).present), 1);
}

static void bag_change(Version *version, Z3_ast guard, KeyPoint old, int change) {
    Smt *smt = version->base->theory->smt;
    Z3_ast count = smt_add(smt, old.value, smt_int(smt, change));
    Z3_ast present = change > 0 ? smt->yes : smt_lt(smt, smt_int(smt, 1), old.value);
    replace(version, change > 0 ? guard : smt_and(smt, guard, old.present),
            (KeyPoint){old.key, present, count}, smt->yes, change);
}

static Z3_ast apply(Version *version, Z3_ast guard, ExprKind method, Z3_ast key) {
    Smt *smt = version->base->theory->smt;
    const KeyPoint old = key ? version_read(version, key) : (KeyPoint){0};
    switch (method) {
    case EXPR_IN:
        return old.present;
    case EXPR_INDEX:
    case EXPR_COUNT:
        return old.value;
    case EXPR_MIN:
    case EXPR_MAX:
        return extreme(version, method);
    CASE_ANY_NEIGHBOUR:
        return ranks_neighbour(version, method, key);
    case EXPR_CLEAR:
        version->scalar = smt_ite(smt, guard, smt_int(smt, 0), version->scalar);
        version_write(version, (Write){.guard = guard, .point = base_nothing(version->base, NULL)});
        return NULL;
    case EXPR_INSERT:
    case EXPR_REMOVE:
        if (version->base->variable->shape == SHAPE_BAG)
            bag_change(version, guard, old, method == EXPR_INSERT ? 1 : -1);
        else if (method == EXPR_INSERT)
            put(version, guard, key, NULL);
        else
            replace(version, guard, base_nothing(version->base, key), old.present, -1);
        return NULL;
    case EXPR_SIZE:
    CASE_ANY_SEARCH:
    CASE_TWO_ARGUMENTS:
    case EXPR_REMOVE_AT:
    case EXPR_FRONT:
    case EXPR_BACK:
    case EXPR_PUSH_FRONT:
    case EXPR_PUSH_BACK:
    case EXPR_POP_FRONT:
    case EXPR_POP_BACK:
    CASE_NOT_A_METHOD:
        break;
    }
    g_assert_not_reached();
}

static Z3_ast agree_at(const Version *one, const Version *other, Z3_ast key) {
    Smt *smt = one->base->theory->smt;
    const Variable *variable = one->base->variable;
    const KeyPoint x = version_read(one, key), y = version_read(other, key);
    Z3_ast same = x.value ? smt_eq(smt, x.value, y.value) : smt->yes;
    return variable->keys_matter && variable->shape != SHAPE_BAG
               ? smt_and(smt, smt_eq(smt, x.present, y.present), same)
               : same;
}

/* Between two limits of ranges, each version has all the keys, none, or those of the base, but for
 * single keys that were written. So they agree there if they have equally many. */
static Z3_ast agree_on_ranges(const Version *one, const Version *other) {
    Smt *smt = one->base->theory->smt;
    Z3_ast all = smt->yes;
    for (int side = 0; side < 2; side++)
        for (const Write *write = (side ? other : one)->writes; write; write = write->earlier)
            for (int end = 0; write->kind == WRITE_RANGE && end < 2; end++) {
                Z3_ast limit = end ? write->end : write->point.key, rank = ranks_of(one, limit);
                all = smt_and(smt, all, smt_eq(smt, rank, ranks_of(other, limit)));
            }
    return all;
}

/* Keys that neither wrote differ only if just one was cleared, and then the sizes differ too. Where
 * the size is no guide, the solver may pick one more key to compare. */
static Z3_ast equal(const Version *one, const Version *other) {
    Smt *smt = one->base->theory->smt;
    const Variable *variable = one->base->variable;
    g_autoptr(GPtrArray) keys = g_ptr_array_new();
    bool cleared = false;
    for (int side = 0; side < 2; side++)
        for (const Write *write = (side ? other : one)->writes; write; write = write->earlier) {
            cleared |= !write->point.key;
            if (write->point.key && write->kind == WRITE_POINT &&
                !g_ptr_array_find(keys, write->point.key, NULL))
                g_ptr_array_add(keys, write->point.key);
        }
    if (cleared && !variable->keys_matter)
        g_ptr_array_add(keys, smt_fresh(smt, "anywhere", smt_sort(smt, variable->key->sort)));
    Z3_ast all = agree_on_ranges(one, other);
    for (guint i = 0; i < keys->len; i++)
        all = smt_and(smt, all, agree_at(one, other, g_ptr_array_index(keys, i)));
    return cleared && variable->keys_matter
               ? smt_and(smt, all, smt_eq(smt, one->scalar, other->scalar))
               : all;
}

static void add_copies(const Base *base, Store *store, Number key, Number value) {
    const Shape shape = base->variable->shape;
    if (shape == SHAPE_MAP)
        store_put(store, shape, key, value);
    else
        for (Number copy = 0; copy < (shape == SHAPE_BAG ? value : 1); copy++)
            store_apply(store, shape, EXPR_INSERT, key);
}

static bool was_read(const GArray *keys, Number key) {
    for (guint i = 0; i < keys->len; i++)
        if (g_array_index(keys, Number, i) == key)
            return true;
    return false;
}

/* Keys that nothing read lie between every min and every max that was taken. */
static void filler_range(const Base *base, Z3_model model, Number *low, Number *high) {
    Smt *smt = base->theory->smt;
    *low = base->variable->key->min;
    *high = base->variable->key->max;
    LIST_FOR_EACH (const Universal, end, base->universals) {
        const Number value = smt_number(smt, model, end->answer);
        if (!is_extreme(end->method) || smt_number(smt, model, end->of.scalar) == 0)
            continue;
        *low = end->method == EXPR_MIN ? MAX(*low, value) : *low;
        *high = end->method == EXPR_MAX ? MIN(*high, value) : *high;
    }
}

/* Upwards from 1, or from as near to it as may be, and then downwards. */
static bool fill(const Base *base, Z3_model model, const GArray *read, Store *store) {
    const Type *type = base->variable->key;
    const Number size = smt_number(base->theory->smt, model, base->size);
    Number low = 0, high = 0;
    filler_range(base, model, &low, &high);
    const Number start = CLAMP(1, low, high);
    for (int step = 1; step >= -1; step -= 2)
        for (Number key = start - (step < 0), tries = 0;
             store->scalar < size && key >= low && key <= high &&
             tries < (Number)2 * CONCRETE_SIZE_MAX;
             key += step, tries++)
            if (type_admits(type, key) && !was_read(read, key))
                add_copies(base, store, key,
                           base->variable->shape == SHAPE_BAG ? size - store->scalar : 1);
    return store->scalar == size;
}

static bool concretise(const Base *base, Z3_model model, Store *store) {
    Smt *smt = base->theory->smt;
    g_autoptr(GArray) read = g_array_new(FALSE, FALSE, sizeof(Number));
    LIST_FOR_EACH (const KeyPoint, point, base->points) {
        const Number key = smt_number(smt, model, point->key);
        if (!was_read(read, key) && smt_holds(smt, model, point->present))
            add_copies(base, store, key, point->value ? smt_number(smt, model, point->value) : 1);
        g_array_append_val(read, key);
    }
    if (base->ranks)
        ranks_fill(base, model, store);
    return fill(base, model, read, store);
}

const CollectionEncoding keyed_encoding = {apply,         ranks_apply_range, put,      equal,
                                           unknown_point, is_element,        instance, concretise};
