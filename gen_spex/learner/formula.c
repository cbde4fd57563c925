#include "gen_spex/learner/formula.h"

#include <string.h>

#define BITS_OPERATION(name, expression)                                                           \
    Bits name(const Bits *x, const Bits *y) {                                                      \
        Bits result;                                                                               \
        for (size_t i = 0; i < BITS_WORDS; i++)                                                    \
            result.words[i] = (expression);                                                        \
        return result;                                                                             \
    }

BITS_OPERATION(bits_and, x->words[i] & y->words[i])
BITS_OPERATION(bits_or, x->words[i] | y->words[i])
BITS_OPERATION(bits_xor, x->words[i] ^ y->words[i])
BITS_OPERATION(bits_without, x->words[i] & ~y->words[i])

bool bits_equal(const Bits *x, const Bits *y) {
    return memcmp(x, y, sizeof *x) == 0;
}

bool bits_empty(const Bits *bits) {
    return bits_next(bits, 0) == PREDICATES_MAX;
}

size_t bits_count(const Bits *bits) {
    size_t count = 0;
    for (size_t i = 0; i < BITS_WORDS; i++)
        if (bits->words[i])
            count += (size_t)__builtin_popcountll(bits->words[i]);
    return count;
}

size_t bits_next(const Bits *bits, size_t from) {
    for (; from < PREDICATES_MAX; from = (from / 64 + 1) * 64) {
        const guint64 rest = bits->words[from / 64] >> (from % 64);
        if (rest)
            return from + (size_t)__builtin_ctzll(rest);
    }
    return PREDICATES_MAX;
}

Bits bits_below(size_t count) {
    g_assert(count <= PREDICATES_MAX);
    Bits bits = {0};
    for (size_t i = 0; i < count; i++)
        bits_put(&bits, i, true);
    return bits;
}

guint bits_key_hash(gconstpointer bits) {
    guint64 hash = 0;
    for (size_t i = 0; i < BITS_WORDS; i++)
        hash = (hash ^ (hash >> 29) ^ ((const Bits *)bits)->words[i]) * 0x9e3779b97f4a7c15U;
    return (guint)(hash >> 32);
}

gboolean bits_key_equal(gconstpointer x, gconstpointer y) {
    return bits_equal(x, y);
}

Cube cube_of(const Bits *cell, const Bits *care) {
    return (Cube){*care, bits_and(cell, care)};
}

void cube_put(Cube *cube, size_t predicate, bool value) {
    bits_put(&cube->care, predicate, true);
    bits_put(&cube->value, predicate, value);
}

void cube_drop(Cube *cube, size_t predicate) {
    bits_put(&cube->care, predicate, false);
    bits_put(&cube->value, predicate, false);
}

bool cube_holds(const Cube *cube, const Bits *cell) {
    for (size_t i = 0; i < BITS_WORDS; i++)
        if ((cell->words[i] & cube->care.words[i]) != cube->value.words[i])
            return false;
    return true;
}

Bits cube_violated(const Cube *cube, const Bits *cell) {
    const Bits different = bits_xor(cell, &cube->value);
    return bits_and(&different, &cube->care);
}

Bits cube_conflicts(const Cube *x, const Cube *y) {
    const Bits violated = cube_violated(x, &y->value);
    return bits_and(&violated, &y->care);
}

Formula *formula_new(void) {
    Formula *formula = g_new0(Formula, 1);
    formula->cubes = g_array_new(false, false, sizeof(Cube));
    return formula;
}

Formula *formula_copy(const Formula *formula) {
    Formula *copy = formula_new();
    g_array_append_vals(copy->cubes, formula->cubes->data, formula->cubes->len);
    copy->negated = formula->negated;
    return copy;
}

void formula_free(Formula *formula) {
    if (!formula)
        return;
    g_array_unref(formula->cubes);
    g_free(formula);
}

void formula_add(Formula *formula, const Cube *cube) {
    g_array_append_vals(formula->cubes, cube, 1);
}

bool formula_holds(const Formula *formula, const Bits *cell) {
    for (size_t i = 0; i < formula->cubes->len; i++)
        if (cube_holds(formula_cube(formula, i), cell))
            return !formula->negated;
    return formula->negated;
}

Bits formula_support(const Formula *formula) {
    Bits support = {0};
    for (size_t i = 0; i < formula->cubes->len; i++)
        support = bits_or(&support, &formula_cube(formula, i)->care);
    return support;
}
