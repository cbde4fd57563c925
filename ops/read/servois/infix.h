/* Reads a condition on a Servois file. It is in the usual infix language, and wherever a value may
 * stand, so may a term of SMT-LIB; so it may also be all SMT-LIB. */
#pragma once

#include "ops/read/servois/terms.h"

Z3_ast infix_read(const Signature *signature, const ScopeEntry *scope, const Snippet *text,
                  GError **error);
