#include "ops/smt/ranks.h"

/* A point of the base, with how many keys lie below it, and up to and including it. */
typedef struct {
    Z3_ast key, below, through;
} RankedKey;

bool ranks_needed(const Variable *variable) {
    for (ExprKind method = EXPR_IN; method <= EXPR_POP_BACK; method++)
        if (expr_takes_limits(method) && variable_uses(variable, method))
            return true;
    return false;
}

static Z3_ast count_if(Smt *smt, Z3_ast test, Z3_ast count) {
    return smt_ite(smt, test, count, smt_int(smt, 0));
}

/* That `count` keys have room between two integers, where there is anything between them. */
static Z3_ast fits_between(Smt *smt, Z3_ast count, Z3_ast low, Z3_ast high) {
    Z3_ast some = smt_le(smt, smt_int(smt, 0), count);
    Z3_ast room = smt_and(smt, some, smt_lt(smt, count, smt_sub(smt, high, low)));
    return smt_implies(smt, smt_lt(smt, low, high), room);
}

static Z3_ast fits_after(Smt *smt, const RankedKey *low, const RankedKey *high) {
    return fits_between(smt, smt_sub(smt, high->below, low->through), low->key, high->key);
}

static void assume_within_type(const Base *base, const RankedKey *ranked) {
    Smt *smt = base->theory->smt;
    const Type *type = base->variable->key;
    Z3_ast above = smt_sub(smt, base->size, ranked->through), zero = smt_int(smt, 0);
    Z3_ast ends[] = {smt_int(smt, type->min - 1), ranked->key, smt_int(smt, type->max + 1)};
    for (size_t side = 0; side < 2; side++) {
        Z3_ast count = side ? above : ranked->below;
        theory_assume(base->theory, smt_le(smt, zero, count));
        if (base->facts & (side ? FACT_KEY_MAX : FACT_KEY_MIN))
            theory_assume(base->theory,
                          smt_or(smt, smt_le(smt, count, zero),
                                 smt_lt(smt, count, smt_sub(smt, ends[side + 1], ends[side]))));
    }
}

void ranks_add_point(Base *base, KeyPoint point) {
    Theory *theory = base->theory;
    Smt *smt = theory->smt;
    RankedKey *ranked = arena_alloc(theory->arena, RankedKey, 1);
    Z3_ast below = smt_fresh(smt, "rank", smt->ints);
    *ranked = (RankedKey){point.key, below,
                          smt_add(smt, below, count_if(smt, point.present, smt_int(smt, 1)))};
    assume_within_type(base, ranked);
    base->ranks = base->ranks ? base->ranks : arena_list(theory->arena);
    LIST_FOR_EACH (const RankedKey, other, base->ranks) {
        theory_assume(theory, fits_after(smt, other, ranked));
        theory_assume(theory, fits_after(smt, ranked, other));
        Z3_ast same = smt_eq(smt, other->key, ranked->key);
        theory_assume(theory, smt_implies(smt, same, smt_eq(smt, other->below, below)));
    }
    g_ptr_array_add(base->ranks, ranked);
}

/* A balanced tree over entries [from, to), so that large states make shallow terms. */
static Z3_ast concrete_rank(const Base *base, Z3_ast limit, size_t from, size_t to) {
    Smt *smt = base->theory->smt;
    if (from == to)
        return smt_int(smt, from);
    const size_t middle = from + (to - from) / 2;
    Z3_ast above = smt_lt(smt, smt_int(smt, base->concrete->entries[middle].key), limit);
    Z3_ast high = above == smt->no ? NULL : concrete_rank(base, limit, middle + 1, to);
    return above == smt->yes ? high
                             : smt_ite(smt, above, high, concrete_rank(base, limit, from, middle));
}

static Z3_ast base_rank(Base *base, Z3_ast limit) {
    if (base->concrete)
        return concrete_rank(base, limit, 0, base->concrete->n_entries);
    base_point(base, limit);
    if (!base->ranks)
        LIST_FOR_EACH (const KeyPoint, point, base->points)
            ranks_add_point(base, *point);
    g_assert(base->ranks); /* `limit` is among the points */
    LIST_FOR_EACH (const RankedKey, ranked, base->ranks)
        if (ranked->key == limit)
            return ranked->below;
    g_assert_not_reached();
}

/* The rank of `limit`, which was `rank`, after a range is written. */
static Z3_ast rank_after_range(Smt *smt, const Write *write, Z3_ast limit, Z3_ast rank) {
    Z3_ast low = write->point.key, past = smt_le(smt, write->end, limit);
    Z3_ast reach = smt_ite(smt, past, write->end, limit);
    Z3_ast added = count_if(smt, write->point.present, smt_sub(smt, reach, low));
    Z3_ast kept =
        smt_add(smt, write->ranks[0], count_if(smt, past, smt_sub(smt, rank, write->ranks[1])));
    Z3_ast changed = smt_and(smt, write->guard, smt_lt(smt, low, limit));
    return smt_ite(smt, changed, smt_add(smt, kept, added), rank);
}

Z3_ast ranks_of(const Version *version, Z3_ast limit) {
    Smt *smt = version->base->theory->smt;
    const Write *write = version->writes;
    if (!write)
        return base_rank(version->base, limit);
    const Version earlier = {.base = version->base, .writes = write->earlier};
    Z3_ast rank = ranks_of(&earlier, limit);
    if (write->kind == WRITE_RANGE)
        return rank_after_range(smt, write, limit, rank);
    if (!write->point.key)
        return smt_ite(smt, write->guard, smt_int(smt, 0), rank);
    Z3_ast was = version_read(&earlier, write->point.key).present;
    Z3_ast changes =
        smt_and(smt, write->guard, smt_not(smt, smt_eq(smt, was, write->point.present)));
    changes = smt_and(smt, changes, smt_lt(smt, write->point.key, limit));
    Z3_ast step = smt_int(smt, write->point.present == smt->yes ? 1 : -1);
    return smt_ite(smt, changes, smt_add(smt, rank, step), rank);
}

/* That `answer` is what `method` gives. */
static Z3_ast is_neighbour(const Version *version, ExprKind method, Z3_ast from, Z3_ast answer) {
    Smt *smt = version->base->theory->smt;
    Z3_ast zero = smt_int(smt, 0), one = smt_int(smt, 1);
    Z3_ast present = version_read(version, answer).present;
    Z3_ast own = ranks_of(version, answer), below = ranks_of(version, from);
    if (method == EXPR_FIRST_ABSENT) {
        Z3_ast full = smt_eq(smt, smt_sub(smt, own, below), smt_sub(smt, answer, from));
        return smt_and(smt, smt_and(smt, smt_le(smt, from, answer), full), smt_not(smt, present));
    }
    if (method == EXPR_FLOOR)
        below = smt_sub(smt, below,
                        count_if(smt, smt_not(smt, version_read(version, from).present), one));
    Z3_ast found =
        method == EXPR_FLOOR ? smt_le(smt, zero, below) : smt_lt(smt, below, version->scalar);
    present = smt_and(smt, present, smt_eq(smt, own, below));
    return smt_ite(smt, found, present, smt_eq(smt, answer, zero));
}

Z3_ast ranks_neighbour(const Version *version, ExprKind method, Z3_ast from) {
    bool is_new = false;
    Z3_ast answer = version_universal(version, SORT_INT, method, from, &is_new);
    if (is_new)
        theory_assume(version->base->theory, is_neighbour(version, method, from, answer));
    return answer;
}

/* Keeps `limit` to the keys that the type can hold, and the integer after them. */
static Z3_ast clamp(Smt *smt, const Type *type, Z3_ast limit) {
    Z3_ast least = smt_int(smt, type->min), end = smt_int(smt, type->max + 1);
    Z3_ast capped = smt_ite(smt, smt_le(smt, limit, end), limit, end);
    return smt_ite(smt, smt_le(smt, least, limit), capped, least);
}

Z3_ast ranks_apply_range(Version *version, Z3_ast guard, ExprKind method, Z3_ast low, Z3_ast high) {
    Smt *smt = version->base->theory->smt;
    const bool adds = method == EXPR_ADD_RANGE;
    if (adds) {
        low = clamp(smt, version->base->variable->key, low);
        high = clamp(smt, version->base->variable->key, high);
    }
    Write write = {.point = base_nothing(version->base, low), .kind = WRITE_RANGE, .end = high};
    write.ranks[0] = ranks_of(version, low);
    write.ranks[1] = ranks_of(version, high);
    Z3_ast inside = smt_sub(smt, write.ranks[1], write.ranks[0]), any = smt_lt(smt, low, high);
    if (method == EXPR_COUNT_RANGE)
        return count_if(smt, any, inside);
    write.guard = smt_and(smt, guard, any);
    write.point.present = adds ? smt->yes : smt->no;
    Z3_ast size = smt_sub(smt, version->scalar, inside);
    size = adds ? smt_add(smt, size, smt_sub(smt, high, low)) : size;
    version->scalar = smt_ite(smt, write.guard, size, version->scalar);
    version_write(version, write);
    return NULL;
}

typedef struct {
    Number key, below, through;
} Milestone;

static int by_key(const void *one, const void *other) {
    const Number x = ((const Milestone *)one)->key, y = ((const Milestone *)other)->key;
    return (x > y) - (x < y);
}

static void add_run(Store *store, Number from, Number count) {
    for (Number key = from; key < from + count; key++)
        store_put(store, SHAPE_MAP, key, 1);
}

/* Each gap is filled from its end that lies nearer to 0. */
void ranks_fill(const Base *base, Z3_model model, Store *store) {
    Smt *smt = base->theory->smt;
    const Type *type = base->variable->key;
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(Milestone));
    LIST_FOR_EACH (const RankedKey, ranked, base->ranks) {
        const Milestone known = {smt_number(smt, model, ranked->key),
                                 smt_number(smt, model, ranked->below),
                                 smt_number(smt, model, ranked->through)};
        g_array_append_val(all, known);
    }
    g_array_sort(all, by_key);
    const Milestone end = {type->max + 1, smt_number(smt, model, base->size), 0};
    g_array_append_val(all, end);
    Milestone last = {type->min - 1, 0, 0};
    ARRAY_FOR_EACH (const Milestone, next, all) {
        const Number count = next->below - last.through;
        const Number earliest = MAX(last.key + 1, type->min),
                     latest = MIN(next->key, end.key) - count;
        add_run(store, MAX(earliest, MIN(latest, 0)), count);
        last = *next;
    }
}
