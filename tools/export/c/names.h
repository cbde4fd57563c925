/* Names for generated C and C++. They live in the arena. */
#pragma once

#include "tools/export/export.h"

typedef struct Names Names;

/* Its prefix is spex_NAME, with `_` for `-`, and then `suffix`. */
Names *names_new(Arena *arena, const Description *description, const char *suffix);
const char *names_prefix(const Names *names);

/* The prefix, `_`, and `parts` joined by `_`. The same parts always give the same name, and other
 * parts another: add_all/x and add/all_x are told apart by a final `_`. */
#define names_of(names, ...) names_of_parts(names, (const char *const[]){__VA_ARGS__, NULL})
const char *names_of_parts(Names *names, const char *const *parts);

/* `name`, with `_` after it if it is a keyword or looks like a macro. Names that differ still do.
 */
const char *names_member(Arena *arena, const char *name);

/* How a field is reached in its call's struct: "k", or for a record's member "item.key". */
const char *names_field(Arena *arena, const Field *field);
/* The name of op->fields[index] as a parameter, beside `self`: "k" or "item_key". */
const char *names_parameter(Arena *arena, const Operation *op, size_t index);

/* The definitions that the description's types need, or "". */
const char *names_type_definitions(const Description *description);
/* How C spells `type`, given <stdbool.h>, <stddef.h> and <stdint.h>. */
const char *names_type(const Type *type);
/* "struct { int key; int value; }" */
const char *names_record(Arena *arena, const Type *record);
/* "int k", "const char *k"; also of a record. */
const char *names_declaration(Arena *arena, const Type *type, const char *name);
