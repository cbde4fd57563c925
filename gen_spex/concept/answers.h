/* The file that keeps the oracle's answers about a concept, so that a later run can go on. */
#pragma once

#include "gen_spex/concept/concept.h"

/* `answers` holds Points. */
char *answers_text(const Concept *concept, const GPtrArray *answers);

/* Adds those of `source` to `answers`. They live in `arena`. */
bool answers_read(Arena *arena, const Concept *concept, const Source *source, GPtrArray *answers,
                  GError **error);
