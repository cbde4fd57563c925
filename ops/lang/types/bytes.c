#include "ops/lang/types/bytes.h"

#include "ops/lang/types/type_class.h"
#include "ops/text/c_literal.h"

#include <string.h>

static const char letters[BYTES_RADIX + 1] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "+-";

size_t bytes_size(Value value) {
    if (value <= BYTES_VALUE_MAX)
        return (size_t)(value % BYTES_RADIX + value / BYTES_SIZE_STEP * BYTES_RADIX);
    g_autoptr(GString) content = g_string_new(NULL);
    value_content(value, content);
    return content->len;
}

static size_t variant_of(Value value) {
    return (size_t)(value % BYTES_SIZE_STEP / BYTES_RADIX);
}

/* A short run has room for few digits. */
static size_t variants_of_size(size_t size) {
    size_t count = 1;
    for (size_t i = 0; i < MIN(size, BYTES_VARIANT_DIGITS); i++)
        count *= BYTES_RADIX;
    return count;
}

Value bytes_numbered(size_t size, size_t variant) {
    return (Value)size % BYTES_RADIX + (Value)variant * BYTES_RADIX +
           (Value)size / BYTES_RADIX * BYTES_SIZE_STEP;
}

/* The first digit changes the last byte, so that some runs differ only at their very end. */
static size_t place_of_digit(size_t digit, size_t size) {
    return digit ? digit - 1 : size - 1;
}

static bool admits(G_GNUC_UNUSED const Type *type, Value value) {
    return variant_of(value) < variants_of_size(bytes_size(value));
}

static Expr *encode(Arena *arena, const Type *type, Expr *value) {
    Expr *all = integer_encode(arena, type, value),
         *size = expr_new(arena, EXPR_LENGTH, SORT_INT, value, NULL);
    for (size_t digits = 0; digits < BYTES_VARIANT_DIGITS; digits++) {
        const Number end = (Number)variants_of_size(digits) * BYTES_RADIX;
        Expr *fits = expr_new(arena, EXPR_OR, SORT_BOOL, expr_against(arena, EXPR_LESS, value, end),
                              expr_against(arena, EXPR_NOT_EQUAL, size, (Number)digits));
        all = expr_new(arena, EXPR_AND, SORT_BOOL, all, fits);
    }
    return all;
}

/* Long runs are slow to pass, so chance gives none much over a page. Numbers that are not values
 * stay apart from each other, so that a fill with them does not repeat itself. */
static Value draw(const Type *type, Number number) {
    enum { PAGE = 4096 };
    if (number < 0 || number >= bytes_numbered(PAGE + BYTES_RADIX, 0))
        number = number_modulo(number, BYTES_SIZE_STEP);
    return admits(type, number)
               ? number
               : bytes_numbered(bytes_size(number) + BYTES_RADIX, variant_of(number));
}

/* Another run of the same size. */
static Value mutate(const Type *type, Value value, Number step) {
    const size_t size = bytes_size(draw(type, value));
    const Number count = (Number)variants_of_size(size);
    return bytes_numbered(size, (size_t)number_modulo((Number)variant_of(value) + step, count));
}

static void send(Value value, GString *content) {
    if (value > BYTES_VALUE_MAX && value_content(value, content))
        return;
    const size_t start = content->len, size = bytes_size(value);
    char *bytes = g_string_set_size(content, start + size)->str + start;
    for (size_t i = 0; i < size; i++)
        bytes[i] = letters[i % BYTES_RADIX];
    size_t rest = variant_of(value);
    for (size_t digit = 0; digit < MIN(size, BYTES_VARIANT_DIGITS); digit++, rest /= BYTES_RADIX) {
        const size_t place = place_of_digit(digit, size);
        bytes[place] = letters[(place + rest) % BYTES_RADIX];
    }
}

/* Reads the digits as if spex had made the run, and then checks that it had. */
static Value receive(const char *content, size_t size) {
    size_t variant = 0;
    for (size_t digit = MIN(size, BYTES_VARIANT_DIGITS); digit-- > 0;) {
        const size_t place = place_of_digit(digit, size);
        const size_t letter = (size_t)(strchrnul(letters, content[place]) - letters);
        variant = variant * BYTES_RADIX + (letter - place) % BYTES_RADIX;
    }
    g_autoptr(GString) made = g_string_sized_new(size);
    send(bytes_numbered(MIN(size, BYTES_SIZE_MAX), variant), made);
    return made->len == size && memcmp(made->str, content, size) == 0
               ? bytes_numbered(size, variant)
               : value_intern(content, size);
}

static void print(GString *out, G_GNUC_UNUSED const Type *type, Value value) {
    g_autoptr(GString) content = g_string_new(NULL);
    send(value, content);
    c_literal_append_short(out, content->str, content->len);
}

const TypeClass bytes_class = {admits, encode, draw,    mutate, integer_shrink,
                               print,  send,   receive, "bytes"};
