/* Conditions in English. */
#pragma once

#include "ops/lang/expr.h"

/* As in "a's k is not b's k, or a returns false and b returns false". */
char *condition_in_words(const Expr *condition);
