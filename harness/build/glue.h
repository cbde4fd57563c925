/* The C that wraps a description's snippets, for the harness and for replays. It follows
 * its support, and defines `spex_objects`, `spex_actions` (as
 * in harness_protocol.h), and the action `spex_do_NAME` of each operation. */
#pragma once

#include "ops/lang/description.h"

/* The compiler takes each snippet for a file of its own, called `name`. */
typedef struct {
    const char *name;
    const Snippet *snippet;
    const Operation *op;      /* whose `call` or `guard` it is, or NULL */
    const Constant *constant; /* whose value it checks, or NULL */
} Origin;

/* From this line on, an origin's file is the text that spex puts before the snippet. */
enum { ORIGIN_PREAMBLE_LINE = 1000000 };

/* Appends the templates that the glue needs, with which a program begins. */
void glue_write_support(GString *out);

/* Appends the glue. If `origins` is given, it receives an Origin * in `arena` for each snippet, and
 * the glue has the #line directives that go with them. */
void glue_write(GString *out, const Description *description, Arena *arena, GPtrArray *origins);

/* Writes the whole source of a harness to `path`. If `failures` is given, each operation for whose
 * index it is not NULL becomes a stub whose guard is false. */
bool glue_write_harness(const char *path, const Description *description,
                        const char *const *failures, Arena *arena, GPtrArray *origins,
                        GError **error);

/* Whether the value of `create` becomes `self`; if not, the snippet sets `self` up by itself. */
bool glue_create_gives_value(const Implementation *code);

/* Appends a C constant expression for `number`. */
void glue_append_number(GString *out, Number number);
/* Appends the initialiser of a spex_value. */
void glue_append_value(GString *out, const Type *type, Value value);
