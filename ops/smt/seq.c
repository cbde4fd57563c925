/* The encoding of sequences: elements at positions, and a window of `size` positions from `front`.
 */
#include "ops/smt/collection.h"

static Z3_ast within(const Version *version, Z3_ast index) {
    Smt *smt = version->base->theory->smt;
    return smt_and(smt, smt_le(smt, smt_int(smt, 0), index), smt_lt(smt, index, version->scalar));
}

static KeyPoint unknown_point(Base *base, Z3_ast position) {
    Smt *smt = base->theory->smt;
    const KeyPoint point = {position,
                            within(&(Version){.base = base, .scalar = base->size}, position),
                            base_reading(base, base->variable->value->sort, EXPR_INDEX, position)};
    theory_assume(base->theory,
                  smt_ite(smt, point.present, base_in_range(base, false, point.value),
                          smt_eq(smt, point.value, base_nothing(base, position).value)));
    return point;
}

static Z3_ast element(const Version *version, Z3_ast index) {
    Smt *smt = version->base->theory->smt;
    Z3_ast value = version_read(version, smt_add(smt, version->front, index)).value;
    if (!version->writes && version->scalar == version->base->size)
        return value;
    return smt_ite(smt, within(version, index), value, base_nothing(version->base, NULL).value);
}

static Z3_ast is_element(const Version *version, KeyPoint point) {
    Smt *smt = version->base->theory->smt;
    Z3_ast inside = within(version, smt_sub(smt, point.key, version->front));
    return version_has_moves(version) ? smt_and(smt, inside, point.present) : inside;
}

static Z3_ast is_copy(const Version *version, KeyPoint point, Z3_ast wanted) {
    Smt *smt = version->base->theory->smt;
    Z3_ast same = smt_eq(smt, point.value, wanted);
    return smt_and(smt, is_element(version, point), same);
}

static Z3_ast found_at(const Version *version, Z3_ast position, Z3_ast wanted) {
    return is_copy(version, version_read(version, position), wanted);
}

static Z3_ast one_if(Smt *smt, Z3_ast test) {
    return smt_ite(smt, test, smt_int(smt, 1), smt_int(smt, 0));
}

/* A count of the base leaves room for the points so far, those that are copies and those that are
 * not. */
static Z3_ast squares_with_points(const Universal *count) {
    const Base *base = count->of.base;
    Smt *smt = base->theory->smt;
    Z3_ast least = smt_int(smt, 0), most = base->size;
    for (guint i = 0; i < base->points->len; i++) {
        const KeyPoint *point = g_ptr_array_index(base->points, i);
        Z3_ast first = point->present, same = smt_eq(smt, point->value, count->argument);
        for (guint earlier = 0; earlier < i; earlier++) {
            Z3_ast other = ((const KeyPoint *)g_ptr_array_index(base->points, earlier))->key;
            first = smt_and(smt, first, smt_not(smt, smt_eq(smt, point->key, other)));
        }
        least = smt_add(smt, least, one_if(smt, smt_and(smt, first, same)));
        most = smt_sub(smt, most, one_if(smt, smt_and(smt, first, smt_not(smt, same))));
    }
    Z3_ast enough = smt_le(smt, least, count->answer);
    return smt_and(smt, enough, smt_le(smt, count->answer, most));
}

static Z3_ast instance(const Universal *search, KeyPoint point) {
    Smt *smt = search->of.base->theory->smt;
    if (search->method == EXPR_COUNT)
        return squares_with_points(search);
    Z3_ast found = is_copy(&search->of, point, search->argument), answer = search->answer;
    if (search->method == EXPR_IN)
        return smt_implies(smt, found, answer);
    Z3_ast index = smt_sub(smt, point.key, search->of.front);
    if (search->method == EXPR_LAST_INDEX_OF)
        return smt_implies(smt, found, smt_le(smt, index, answer));
    Z3_ast some = smt_le(smt, smt_int(smt, 0), answer);
    return smt_implies(smt, found, smt_and(smt, some, smt_le(smt, answer, index)));
}

static Z3_ast contains(const Version *version, Z3_ast wanted) {
    Theory *theory = version->base->theory;
    bool is_new = false;
    Z3_ast answer = version_universal(version, SORT_BOOL, EXPR_IN, wanted, &is_new);
    if (is_new) {
        Z3_ast position = smt_fresh(theory->smt, "somewhere", theory->smt->ints);
        theory_assume(theory,
                      smt_implies(theory->smt, answer, found_at(version, position, wanted)));
    }
    return answer;
}

static Z3_ast search(const Version *version, ExprKind method, Z3_ast wanted) {
    Theory *theory = version->base->theory;
    Smt *smt = theory->smt;
    bool is_new = false;
    Z3_ast answer = version_universal(version, SORT_INT, method, wanted, &is_new);
    if (is_new) {
        Z3_ast found = found_at(version, smt_add(smt, version->front, answer), wanted);
        theory_assume(theory, smt_or(smt, smt_eq(smt, answer, smt_int(smt, -1)), found));
    }
    return answer;
}

static void relate_counts(Base *base, Z3_ast wanted, Z3_ast count) {
    Smt *smt = base->theory->smt;
    LIST_FOR_EACH (const Universal, other, base->universals) {
        if (other->method != EXPR_COUNT || other->answer == count)
            continue;
        Z3_ast same = smt_eq(smt, count, other->answer);
        Z3_ast apart = smt_le(smt, smt_add(smt, count, other->answer), base->size);
        theory_assume(base->theory,
                      smt_ite(smt, smt_eq(smt, wanted, other->argument), same, apart));
    }
}

/* The first copy and the last are read, so a count of up to two is all accounted for. That is
 * left out under a quantifier, where each of those reads would lead to more. */
static Z3_ast base_count(Base *base, Z3_ast wanted) {
    Smt *smt = base->theory->smt;
    Z3_ast zero = smt_int(smt, 0);
    const Version start = {.base = base, .scalar = base->size, .front = zero};
    bool is_new = false;
    Z3_ast count = version_universal(&start, SORT_INT, EXPR_COUNT, wanted, &is_new);
    if (!is_new)
        return count;
    relate_counts(base, wanted, count);
    if (base->theory->depth)
        return count;
    Z3_ast first = search(&start, EXPR_INDEX_OF, wanted);
    Z3_ast span = smt_sub(smt, search(&start, EXPR_LAST_INDEX_OF, wanted), first);
    Z3_ast none = smt_eq(smt, count, zero),
           room = smt_le(smt, count, smt_add(smt, span, smt_int(smt, 1)));
    theory_assume(base->theory, smt_ite(smt, smt_lt(smt, first, zero), none, room));
    return count;
}

/* One change to a seq. Its terms are made only if a count is asked for. */
struct Tally {
    Version before;
    Z3_ast guard;
    Z3_ast lost;   /* the index of the element that goes, if there is one there; or NULL */
    Z3_ast gained; /* or NULL; if both are, the seq is cleared */
};

static void tally(Version *version, Z3_ast guard, Z3_ast lost, Z3_ast gained) {
    Tally *change = arena_alloc(version->base->theory->arena, Tally, 1);
    *change = (Tally){*version, guard, lost, gained};
    version->tally = guard == version->base->theory->smt->no ? version->tally : change;
}

static Z3_ast count_of(const Version *version, Z3_ast wanted) {
    Smt *smt = version->base->theory->smt;
    const Tally *change = version->tally;
    if (!change)
        return base_count(version->base, wanted);
    Z3_ast before = count_of(&change->before, wanted);
    Z3_ast after = change->lost || change->gained ? before : smt_int(smt, 0);
    if (change->lost)
        after = smt_sub(smt, after,
                        one_if(smt, smt_eq(smt, element(&change->before, change->lost), wanted)));
    if (change->gained)
        after = smt_add(smt, after, one_if(smt, smt_eq(smt, change->gained, wanted)));
    return smt_ite(smt, change->guard, after, before);
}

static void shift(Smt *smt, Z3_ast *term, Z3_ast guard, int change) {
    *term = smt_ite(smt, guard, smt_add(smt, *term, smt_int(smt, change)), *term);
}

static void push(Version *version, Z3_ast guard, bool at_front, Z3_ast value) {
    Smt *smt = version->base->theory->smt;
    Z3_ast position = smt_add(smt, version->front, at_front ? smt_int(smt, -1) : version->scalar);
    tally(version, guard, NULL, value);
    version_write(version, (Write){.guard = guard, .point = {position, smt->yes, value}});
    shift(smt, &version->scalar, guard, 1);
    if (at_front)
        shift(smt, &version->front, guard, -1);
}

static Z3_ast take_end(Version *version, Z3_ast guard, bool at_front) {
    Smt *smt = version->base->theory->smt;
    Z3_ast zero = smt_int(smt, 0);
    Z3_ast index = at_front ? zero : smt_sub(smt, version->scalar, smt_int(smt, 1));
    Z3_ast value = element(version, index);
    Z3_ast removes = smt_and(smt, guard, smt_lt(smt, zero, version->scalar));
    tally(version, removes, index, NULL);
    shift(smt, &version->scalar, removes, -1);
    if (at_front)
        shift(smt, &version->front, removes, 1);
    return value;
}

static Z3_ast insert_at(Version *version, Z3_ast guard, G_GNUC_UNUSED ExprKind method, Z3_ast index,
                        Z3_ast value) {
    Smt *smt = version->base->theory->smt;
    guard = smt_and(smt, guard, smt_le(smt, smt_int(smt, 0), index));
    guard = smt_and(smt, guard, smt_le(smt, index, version->scalar));
    const KeyPoint point = {smt_add(smt, version->front, index), smt->yes, value};
    tally(version, guard, NULL, value);
    version_write(version, (Write){.guard = guard, .point = point, .kind = WRITE_INSERT});
    shift(smt, &version->scalar, guard, 1);
    return NULL;
}

static Z3_ast remove_at(Version *version, Z3_ast guard, Z3_ast index) {
    Smt *smt = version->base->theory->smt;
    Z3_ast value = element(version, index);
    guard = smt_and(smt, guard, within(version, index));
    const KeyPoint point = {smt_add(smt, version->front, index), smt->no, NULL};
    tally(version, guard, index, NULL);
    version_write(version, (Write){.guard = guard, .point = point, .kind = WRITE_DELETE});
    shift(smt, &version->scalar, guard, -1);
    return value;
}

static Z3_ast apply(Version *version, Z3_ast guard, ExprKind method, Z3_ast argument) {
    Smt *smt = version->base->theory->smt;
    switch (method) {
    case EXPR_IN:
        return contains(version, argument);
    case EXPR_INDEX:
        return element(version, argument);
    case EXPR_COUNT:
        return count_of(version, argument);
    CASE_ANY_SEARCH:
        return search(version, method, argument);
    case EXPR_REMOVE:
        remove_at(version, guard, search(version, EXPR_INDEX_OF, argument));
        return NULL;
    case EXPR_REMOVE_AT:
        return remove_at(version, guard, argument);
    case EXPR_CLEAR:
        tally(version, guard, NULL, NULL);
        version->scalar = smt_ite(smt, guard, smt_int(smt, 0), version->scalar);
        return NULL;
    case EXPR_PUSH_FRONT:
    case EXPR_PUSH_BACK:
        push(version, guard, method == EXPR_PUSH_FRONT, argument);
        return NULL;
    case EXPR_FRONT:
    case EXPR_BACK:
        return take_end(version, smt->no, method == EXPR_FRONT);
    case EXPR_POP_FRONT:
    case EXPR_POP_BACK:
        return take_end(version, guard, method == EXPR_POP_FRONT);
    case EXPR_SIZE:
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_INSERT:
    CASE_ANY_NEIGHBOUR:
    CASE_TWO_ARGUMENTS:
    CASE_NOT_A_METHOD:
        break;
    }
    g_assert_not_reached();
}

static void put(Version *version, Z3_ast guard, Z3_ast index, Z3_ast value) {
    Smt *smt = version->base->theory->smt;
    const KeyPoint point = {smt_add(smt, version->front, index), smt->yes, value};
    guard = smt_and(smt, guard, within(version, index));
    tally(version, guard, index, value);
    version_write(version, (Write){.guard = guard, .point = point});
}

static Z3_ast agree_at(const Version *one, const Version *other, Z3_ast index) {
    Z3_ast x = element(one, index);
    return smt_eq(one->base->theory->smt, x, element(other, index));
}

/* With the same front and no element moved, only positions that were written can differ. Otherwise
 * any can, so the ends are compared too, and one more index that the solver picks. */
static Z3_ast equal(const Version *one, const Version *other) {
    Smt *smt = one->base->theory->smt;
    Z3_ast all = smt_eq(smt, one->scalar, other->scalar);
    for (int side = 0; side < 2; side++) {
        const Version *version = side ? other : one;
        for (const Write *write = version->writes; write; write = write->earlier)
            all = smt_and(smt, all,
                          agree_at(one, other, smt_sub(smt, write->point.key, version->front)));
    }
    const bool moved = version_has_moves(one) || version_has_moves(other);
    if (one->front == other->front && !moved)
        return all;
    Z3_ast shifted = agree_at(one, other, smt_fresh(smt, "anywhere", smt->ints));
    shifted = smt_and(smt, shifted, agree_at(one, other, smt_int(smt, 0)));
    shifted =
        smt_and(smt, shifted, agree_at(one, other, smt_sub(smt, one->scalar, smt_int(smt, 1))));
    return smt_and(smt, all,
                   moved ? shifted : smt_or(smt, smt_eq(smt, one->front, other->front), shifted));
}

static bool is_ruled_out(const Base *base, Z3_model model, Number value) {
    Smt *smt = base->theory->smt;
    LIST_FOR_EACH (const Universal, search, base->universals)
        if (search->argument &&
            (search->method != EXPR_IN || !smt_holds(smt, model, search->answer)) &&
            smt_number(smt, model, search->argument) == value)
            return true;
    return false;
}

static Number filler(const Base *base, Z3_model model) {
    const Type *type = base->variable->value;
    for (size_t i = 0; i <= base->universals->len; i++) {
        const Number value =
            type->n_members ? type->members[i % type->n_members].value : (Number)i + 1;
        if (type_admits(type, value) && !is_ruled_out(base, model, value))
            return value;
    }
    return 0;
}

static bool counts_copies(const Base *base) {
    LIST_FOR_EACH (const Universal, search, base->universals)
        if (search->method == EXPR_COUNT)
            return true;
    return false;
}

/* Where copies are counted, as an invariant may forbid them, no two that are made up are alike. */
static Number next_filler(const Base *base, Z3_model model, Number last) {
    if (!counts_copies(base))
        return last;
    Number value = last + 1;
    while (is_ruled_out(base, model, value))
        value++;
    return type_admits(base->variable->value, value) ? value : last;
}

static bool concretise(const Base *base, Z3_model model, Store *store) {
    Smt *smt = base->theory->smt;
    const Number size = smt_number(smt, model, base->size);
    for (Number value = filler(base, model); store->scalar < size;
         value = next_filler(base, model, value))
        store_apply(store, SHAPE_SEQ, EXPR_PUSH_BACK, value);
    LIST_FOR_EACH (const KeyPoint, point, base->points)
        store_put(store, SHAPE_SEQ, smt_number(smt, model, point->key),
                  smt_number(smt, model, point->value));
    return true;
}

const CollectionEncoding seq_encoding = {apply,         insert_at,  put,      equal,
                                         unknown_point, is_element, instance, concretise};
