/* The functions that SMT-LIB has built in. A set is an array of Bool. */
#pragma once

#include "ops/read/servois/sexp.h"
#include "ops/read/servois/term_walk.h"

typedef struct Operator Operator;

/* NULL if there is none of this name. */
const Operator *operator_named(const char *name);
/* Adds every name (a string) to `names`. */
void operator_list(Arena *arena, GPtrArray *names);

/* A term, and where it was written. */
typedef struct {
    Z3_ast term;
    Place place;
} Operand;

/* Checks the number and the sorts of the operands. `name` is the operator as it was written. */
Z3_ast operator_apply(Smt *smt, const Operator *op, const char *name, Place place,
                      const Operand *operands, size_t count, GError **error);
/* The same for one with indices, such as `(_ extract 7 0)`. */
Z3_ast operator_apply_indexed(Smt *smt, const Sexp *head, Operand operand, GError **error);

/* The operand as a term of sort `wanted`; an Int may stand for a Real. `what` wants it. */
Z3_ast operand_as(Smt *smt, Operand operand, Z3_sort wanted, const char *what, GError **error);
/* A sort as SMT-LIB writes it. The text is never freed. */
const char *sort_text(Smt *smt, Z3_sort sort);

enum { BITS_MAX = 4096 }; /* the widest bit vector; Z3 works on each bit */
/* Reads an index from `low` to BITS_MAX. */
bool index_read(const Sexp *sexp, unsigned low, unsigned *index, GError **error);
