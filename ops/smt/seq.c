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

static Z3_ast found_at(const Version *version, Z3_ast position, Z3_ast wanted) {
    Smt *smt = version->base->theory->smt;
    return smt_and(smt, within(version, smt_sub(smt, position, version->front)),
                   smt_eq(smt, version_read(version, position).value, wanted));
}

static Z3_ast instance(const Universal *search, Z3_ast position) {
    return smt_implies(search->of.base->theory->smt,
                       found_at(&search->of, position, search->argument), search->answer);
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

static void shift(Smt *smt, Z3_ast *term, Z3_ast guard, int change) {
    *term = smt_ite(smt, guard, smt_add(smt, *term, smt_int(smt, change)), *term);
}

static void push(Version *version, Z3_ast guard, bool at_front, Z3_ast value) {
    Smt *smt = version->base->theory->smt;
    Z3_ast position = smt_add(smt, version->front, at_front ? smt_int(smt, -1) : version->scalar);
    version_write(version, guard, (KeyPoint){position, smt->yes, value});
    shift(smt, &version->scalar, guard, 1);
    if (at_front)
        shift(smt, &version->front, guard, -1);
}

static Z3_ast take_end(Version *version, Z3_ast guard, bool at_front) {
    Smt *smt = version->base->theory->smt;
    Z3_ast zero = smt_int(smt, 0);
    Z3_ast value =
        element(version, at_front ? zero : smt_sub(smt, version->scalar, smt_int(smt, 1)));
    Z3_ast removes = smt_and(smt, guard, smt_lt(smt, zero, version->scalar));
    shift(smt, &version->scalar, removes, -1);
    if (at_front)
        shift(smt, &version->front, removes, 1);
    return value;
}

static Z3_ast apply(Version *version, Z3_ast guard, ExprKind method, Z3_ast argument) {
    Smt *smt = version->base->theory->smt;
    switch (method) {
    case EXPR_IN:
        return contains(version, argument);
    case EXPR_INDEX:
        return element(version, argument);
    case EXPR_CLEAR:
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
    case EXPR_COUNT:
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_INSERT:
    case EXPR_REMOVE:
    CASE_NOT_A_METHOD:
        break;
    }
    g_assert_not_reached();
}

static void put(Version *version, Z3_ast guard, Z3_ast index, Z3_ast value) {
    Smt *smt = version->base->theory->smt;
    version_write(version, smt_and(smt, guard, within(version, index)),
                  (KeyPoint){smt_add(smt, version->front, index), smt->yes, value});
}

static Z3_ast agree_at(const Version *one, const Version *other, Z3_ast index) {
    Z3_ast x = element(one, index);
    return smt_eq(one->base->theory->smt, x, element(other, index));
}

/* With the same front, only positions that were written can differ. With different fronts any can,
 * so the ends are compared too, and one more index that the solver picks. */
static Z3_ast equal(const Version *one, const Version *other) {
    Smt *smt = one->base->theory->smt;
    Z3_ast all = smt_eq(smt, one->scalar, other->scalar);
    for (int side = 0; side < 2; side++) {
        const Version *version = side ? other : one;
        for (const Write *write = version->writes; write; write = write->earlier)
            all = smt_and(smt, all,
                          agree_at(one, other, smt_sub(smt, write->point.key, version->front)));
    }
    if (one->front == other->front)
        return all;
    Z3_ast shifted = agree_at(one, other, smt_fresh(smt, "anywhere", smt->ints));
    shifted = smt_and(smt, shifted, agree_at(one, other, smt_int(smt, 0)));
    shifted =
        smt_and(smt, shifted, agree_at(one, other, smt_sub(smt, one->scalar, smt_int(smt, 1))));
    return smt_and(smt, all, smt_or(smt, smt_eq(smt, one->front, other->front), shifted));
}

static bool is_ruled_out(const Base *base, Z3_model model, Number value) {
    Smt *smt = base->theory->smt;
    LIST_FOR_EACH (const Universal, search, base->universals)
        if (!smt_holds(smt, model, search->answer) &&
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

static bool concretise(const Base *base, Z3_model model, Store *store) {
    Smt *smt = base->theory->smt;
    const Number size = smt_number(smt, model, base->size), value = filler(base, model);
    while (store->scalar < size)
        store_apply(store, SHAPE_SEQ, EXPR_PUSH_BACK, value);
    LIST_FOR_EACH (const KeyPoint, point, base->points)
        store_put(store, SHAPE_SEQ, smt_number(smt, model, point->key),
                  smt_number(smt, model, point->value));
    return true;
}

const CollectionEncoding seq_encoding = {apply, put, equal, unknown_point, instance, concretise};
