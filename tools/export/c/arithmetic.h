/* Expressions as C that gives what unbounded integers would. Each part is computed in int64_t where
 * its size allows, and otherwise in an integer type that is made as wide as is needed. */
#pragma once

#include "tools/export/c/names.h"

/* A field of a call, as the C around the expression has it. */
typedef struct {
    const char *text;
    const Type *type;
} CSlot;

typedef struct {
    Arena *arena;
    const Description *description;
    Names *names;
    unsigned wide_bits; /* the most that any expression so far has needed; 0 if int64_t did */
    bool uses_bits, compares_bytes; /* and whether any has needed those helpers */
} Arithmetic;

/* Takes the names of its helpers, so it must be the first to use `names`. */
Arithmetic arithmetic_new(Arena *arena, const Description *description, Names *names);

/* How large a value may be. */
typedef struct {
    unsigned bits; /* its magnitude is below 2^bits */
    bool negative; /* it may be */
    bool native;   /* it fits int64_t, or else uint64_t */
} Extent;

Extent arithmetic_extent(const Description *description, const Expr *expr, const CSlot *frame);

/* C for `expr`, which is an integer only if its extent is native. The state is read from `state`
 * with the accessors names_of(names, VARIABLE, METHOD). */
const char *arithmetic_text(Arithmetic *arithmetic, const Expr *expr, const CSlot *frame);

/* The functions that the texts so far call. */
const char *arithmetic_helpers(const Arithmetic *arithmetic);
