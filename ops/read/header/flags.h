/* The flags with which a header is parsed: those of the harness's compiler that change what the
 * header means. */
#pragma once

#include "ops/read/input.h"

/* From CC, CFLAGS, `cflags`, `packages` (through pkg-config) and input->options, with its build
 * folder; the two lists are of Snippet *. The strings and their list live in the input's arena. */
GPtrArray *header_flags(const Input *input, const GPtrArray *cflags, const GPtrArray *packages,
                        GError **error);
