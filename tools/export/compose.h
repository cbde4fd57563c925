/* Text helpers for the exports: templates, lists and comments. Results live in the arena. */
#pragma once

#include "ops/text/arena.h"

GString *compose_buffer(Arena *arena);
/* `texts` (strings) with `separator` between them. */
const char *compose_join(Arena *arena, const GPtrArray *texts, const char *separator);
/* Appends `text` to `texts` unless an equal string is there; returns its place. */
size_t compose_intern(GPtrArray *texts, const char *text);

/* Appends `template` with each @KEY@ replaced. The rest is pairs of a key and its text, which is
 * not searched for keys in turn. */
#define compose_fill(out, template, ...)                                                           \
    compose_fill_from(out, template, (const char *const[]){__VA_ARGS__, NULL})
void compose_fill_from(GString *out, const char *template, const char *const *pairs);

/* `text` with a space for each control character and each character that hides or reorders text. */
const char *compose_line(Arena *arena, const char *text);
/* The same, and unable to end a C comment or draw a warning in one. */
const char *compose_c_comment(Arena *arena, const char *text);
/* Appends compose_c_comment(text), broken into lines that begin with `first`, then with `rest`. */
void compose_paragraph(Arena *arena, GString *out, const char *first, const char *rest,
                       const char *text);
