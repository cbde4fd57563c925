/* What every export says of a result, as plain text that is yet to be escaped. It lives in the
 * export's arena. */
#pragma once

#include "tools/export/export.h"

typedef enum { COMMUTES_ALWAYS, COMMUTES_SOMETIMES, COMMUTES_NEVER, COMMUTES_UNKNOWN } Commutes;

/* When the condition holds. `pair` is NULL if the result leaves it out. */
Commutes pair_commutes(const Pair *pair);
const char *commutes_name(Commutes verdict);

/* Of strings, each a sentence: the view, whether code was run, what was assumed or left out, the
 * bounds and the notes. */
GPtrArray *label_result(const Export *export);
/* Those sentences as the lines of a comment, which begin with `leader`. */
const char *label_comment(const Export *export, const char *leader);

/* What follows "When the operations of NAME" in a title. */
const char *label_relation(const Export *export);

/* "Commute when", or its like for movers. */
const char *label_heading(const Export *export);

/* "add/size (proved, exact): !a.ret", with the pair's notes; for operations in the order of a pair.
 */
const char *label_pair(const Export *export, size_t a, size_t b);
const char *label_evidence(Evidence evidence);
const char *label_precision(Precision precision);

/* "pop(n: int) -> bool, value: int" */
const char *label_signature(const Export *export, const Operation *op);
/* "These commute", and so on. */
const char *label_example(const Example *example);
/* "After add(1), where items = {1}" */
const char *label_setup(const Export *export, const Example *example);
