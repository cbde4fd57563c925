/* What the fuzz targets share. */
#pragma once

#include "ops/text/load.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The input as a file's text, or NULL if it is none. */
static inline const Source *fuzz_source(Arena *arena, const uint8_t *data, size_t size) {
    g_autoptr(GBytes) bytes = g_bytes_new_static(data, size);
    const Source *source = source_decode(arena, "input", bytes, NULL);
    g_assert(!source || g_utf8_validate(source->text, -1, NULL));
    return source;
}

/* A parser either succeeds or says why not, in text that a terminal can show. */
static inline void fuzz_check_outcome(bool succeeded, const GError *error) {
    g_assert(succeeded == !error);
    g_assert(!error || (error->code == ERROR_INPUT && g_utf8_validate(error->message, -1, NULL)));
}
