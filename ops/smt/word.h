/* Integers that are known by their bits. Z3 is quick with bit-vectors and with sums, but slow to
 * pass between them. So an integer term may have a *word*: a signed bit-vector, as wide as its
 * value needs. What is computed from words and numbers alone is a word again, and is compared as
 * one. */
#pragma once

#include "ops/lang/expr.h"

#include <z3.h>

typedef struct {
    Z3_context z3;
    GHashTable *of_integer; /* an integer term to its word */
    GHashTable *variables;  /* a bit-vector constant to the integer term that it stands for */
} Words;

/* The bit-vector sort of a variable of this integer type. */
Z3_sort word_sort(const Words *words, const Type *type);
/* The integer of `type` whose bits are `constant`, which is of that sort. */
Z3_ast word_variable(Words *words, const Type *type, Z3_ast constant);
/* The reverse of that; any other constant stands for itself. */
Z3_ast word_variable_of(const Words *words, Z3_ast constant);

/* These take and give integer terms, or a formula for a comparison. They give NULL unless an
 * operand has a word and the other has one too, or is made of numbers. */
Z3_ast word_binary(Words *words, ExprKind kind, Z3_ast x, Z3_ast y);
Z3_ast word_choice(Words *words, Z3_ast test, Z3_ast then, Z3_ast otherwise);
Z3_ast word_wrap(Words *words, Z3_ast x, bool is_signed, unsigned bits);

/* A term that has a word, and is `x` wherever that fits `bits` signed bits. */
Z3_ast word_convert(Words *words, Z3_ast x, unsigned bits);
/* `bits` in another width: its low end, or with its sign extended. */
Z3_ast word_resize(const Words *words, Z3_ast bits, unsigned width);
unsigned word_width(const Words *words, Z3_ast bits);
