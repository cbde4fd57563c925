/* Reads the SMT-LIB commands that open a Servois file. They may only declare, define and assert. */
#pragma once

#include "ops/read/servois/terms.h"

/* Lives in `arena`. `commands` may be NULL. */
const Signature *preamble_read(Smt *smt, Arena *arena, const Sexp *commands, GError **error);

/* A declared sort is a copy of the integers, so that its values can be written down. For a term of
 * such a sort, this is its integer; for any other, NULL. */
Z3_ast opaque_number(const Signature *signature, Z3_ast term);

/* Whether it is a.NAME or b.NAME, as a condition calls the fields of the two calls. */
bool name_is_of_call(const char *name);
/* Fails if it is. */
bool name_check_free(const char *name, Place place, GError **error);
