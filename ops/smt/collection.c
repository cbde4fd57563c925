/* What the encodings of all collections share: reading a key through writes to the start. */
#include "ops/smt/collection.h"

#include "ops/smt/operators.h"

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
        all = smt_and(smt, smt_le(smt, smt_int(smt, 0), term),
                      smt_le(smt, term, smt_int(smt, type->max)));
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

static bool moves(const Write *write) {
    return write->kind == WRITE_INSERT || write->kind == WRITE_DELETE;
}

/* A position just after a write that moves elements, or with `backward`, just before it. */
static Z3_ast moved(Smt *smt, const Write *write, Z3_ast position, bool backward) {
    const bool up = (write->kind == WRITE_INSERT) != backward;
    Z3_ast later = (up ? smt_le : smt_lt)(smt, write->point.key, position);
    return smt_ite(smt, smt_and(smt, write->guard, later),
                   smt_add(smt, position, smt_int(smt, up ? 1 : -1)), position);
}

/* The position in the base of what is at `key` after `write`. */
static Z3_ast origin_of(Smt *smt, const Write *write, Z3_ast key) {
    for (; write; write = write->earlier)
        key = moves(write) ? moved(smt, write, key, true) : key;
    return key;
}

/* That the write puts its point at `key`. */
static Z3_ast covers(Smt *smt, const Write *write, Z3_ast key) {
    if (write->kind != WRITE_RANGE)
        return smt_and(smt, write->guard,
                       write->point.key ? smt_eq(smt, write->point.key, key) : smt->yes);
    Z3_ast above = smt_and(smt, write->guard, smt_le(smt, write->point.key, key));
    return smt_and(smt, above, smt_lt(smt, key, write->end));
}

/* What becomes of `point`, which is as it stood after `since`, by the time of `write`. */
static KeyPoint follow(Smt *smt, const Write *write, const Write *since, KeyPoint point) {
    if (write == since)
        return point;
    point = follow(smt, write->earlier, since, point);
    if (!moves(write))
        return point_choose(smt, covers(smt, write, point.key), write->point, point);
    if (write->kind == WRITE_DELETE)
        point.present = smt_and(smt, point.present, smt_not(smt, covers(smt, write, point.key)));
    point.key = moved(smt, write, point.key, false);
    return point;
}

static Z3_ast passes(const Universal *quantifier, KeyPoint point) {
    const Base *base = quantifier->of.base;
    Z3_ast is_element = base->encoding->is_element(&quantifier->of, point);
    if (is_element == base->theory->smt->no)
        return base->theory->smt->yes;
    Z3_ast element = base->variable->key ? point.key : point.value;
    return smt_implies(base->theory->smt, is_element,
                       quantifier->test.holds(quantifier->test.data, element));
}

/* The test of a quantifier may read more keys, and those more again. It is not asserted of keys
 * that took this many steps to reach, which leaves out axioms and so is safe. */
enum { DEPTH_MAX = 2 };

static void instantiate(const Universal *universal, const Write *since, KeyPoint point,
                        unsigned depth) {
    const Base *base = universal->of.base;
    Theory *theory = base->theory;
    Smt *smt = theory->smt;
    if (universal->method == EXPR_FORALL && depth >= DEPTH_MAX)
        return;
    point = follow(smt, universal->of.writes, since, point);
    if (universal->method != EXPR_FORALL) {
        theory_assume(theory, base->encoding->instance(universal, point));
        return;
    }
    const unsigned outer = theory->depth;
    theory->depth = MAX(depth, universal->depth) + 1;
    theory_assume(theory, smt_implies(smt, universal->answer, passes(universal, point)));
    theory->depth = outer;
}

KeyPoint base_point(Base *base, Z3_ast key) {
    LIST_FOR_EACH (const KeyPoint, known, base->points)
        if (known->key == key)
            return *known;
    KeyPoint *point = arena_alloc(base->theory->arena, KeyPoint, 1);
    if (base->concrete) {
        *point = concrete_point(base, key, 0, base->concrete->n_entries);
    } else {
        *point = base->encoding->unknown_point(base, key);
        assume_congruence(base, point);
    }
    const unsigned depth = base->theory->depth;
    g_ptr_array_add(base->points, point);
    g_array_append_val(base->depths, depth);
    for (guint i = 0, count = base->universals->len; i < count; i++)
        instantiate(g_ptr_array_index(base->universals, i), NULL, *point, depth);
    return *point;
}

static KeyPoint read_after(Base *base, const Write *write, Z3_ast key) {
    Smt *smt = base->theory->smt;
    if (!write)
        return base_point(base, key);
    KeyPoint earlier =
        read_after(base, write->earlier, moves(write) ? moved(smt, write, key, true) : key);
    earlier.key = key;
    return write->kind == WRITE_DELETE
               ? earlier
               : point_choose(smt, covers(smt, write, key), write->point, earlier);
}

KeyPoint version_read(const Version *version, Z3_ast key) {
    return read_after(version->base, version->writes, key);
}

void version_write(Version *version, Write write) {
    Theory *theory = version->base->theory;
    if (write.point.key && !moves(&write))
        base_point(version->base, origin_of(theory->smt, version->writes, write.point.key));
    write.earlier = version->writes;
    version->writes = arena_own(theory->arena, g_memdup2(&write, sizeof write), g_free);
}

bool version_same(const Version *one, const Version *other) {
    return one->scalar == other->scalar && one->front == other->front &&
           one->writes == other->writes;
}

bool version_has_moves(const Version *version) {
    for (const Write *write = version->writes; write; write = write->earlier)
        if (moves(write))
            return true;
    return false;
}

static void read_concrete_ends(Base *base) {
    enum { AT_EACH_END = 16 };
    const size_t count = base->concrete->n_entries;
    for (size_t i = 0; i < MIN(count, AT_EACH_END); i++) {
        base_point(base, entry_key(base, i));
        base_point(base, entry_key(base, count - 1 - i));
    }
}

/* Asserts it of every point so far and, from now on, of every new one. */
static void add_universal(Universal made) {
    Base *base = made.of.base;
    const Universal *universal =
        arena_own(base->theory->arena, g_memdup2(&made, sizeof made), g_free);
    g_ptr_array_add(base->universals, (Universal *)universal);
    for (guint i = 0, count = base->points->len; i < count; i++)
        instantiate(universal, NULL, *(const KeyPoint *)g_ptr_array_index(base->points, i),
                    g_array_index(base->depths, unsigned, i));
    for (const Write *write = made.of.writes; write; write = write->earlier)
        if (write->kind == WRITE_INSERT)
            instantiate(universal, write,
                        (KeyPoint){write->point.key, write->guard, write->point.value}, 0);
}

Z3_ast version_universal(const Version *version, Sort sort, ExprKind method, Z3_ast argument,
                         bool *is_new) {
    Base *base = version->base;
    Smt *smt = base->theory->smt;
    *is_new = false;
    LIST_FOR_EACH (const Universal, old, base->universals)
        if (old->method == method && old->argument == argument && version_same(&old->of, version))
            return old->answer;
    if (base->concrete)
        read_concrete_ends(base);
    const bool of_base = !version->writes && version->scalar == base->size;
    Z3_ast answer = of_base ? base_reading(base, sort, method, argument)
                            : smt_fresh(smt, "later", smt_sort(smt, sort));
    add_universal(
        (Universal){.of = *version, .method = method, .argument = argument, .answer = answer});
    *is_new = true;
    return answer;
}

Z3_ast version_all(const Version *version, ElementTest test, Polarity polarity) {
    Theory *theory = version->base->theory;
    Smt *smt = theory->smt;
    const Type *key = version->base->variable->key;
    const Universal quantifier = {*version, EXPR_FORALL,  NULL, smt_fresh(smt, "all", smt->bools),
                                  test,     theory->depth};
    if (version->base->concrete)
        read_concrete_ends(version->base);
    if (polarity & POLARITY_TRUE)
        add_universal(quantifier);
    if (polarity & POLARITY_FALSE) {
        Z3_ast witness = smt_fresh(smt, "witness", key ? smt_sort(smt, key->sort) : smt->ints);
        Z3_ast passed = passes(&quantifier, version_read(version, witness));
        theory_assume(theory, smt_implies(smt, passed, quantifier.answer));
    }
    return quantifier.answer;
}
