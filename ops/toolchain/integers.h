/* The integers that a description's C mentions: values worth trying as arguments and as sizes. */
#pragma once

#include "ops/lang/description.h"

enum { INTEGERS_MAX = 256 }; /* each is tried on the code, which takes time */

/* A GArray of at most INTEGERS_MAX different Numbers, in the order found: the description's
 * constants, the values of -D in `preprocessor` (which may be NULL) and `cflags`, its `create`,
 * `prelude`, calls and guards, the included files that lie in its folder or below a -I, the files
 * that those include with quotes and, if `with_sources`, its sources.
 *
 * This is a scan of the text, with no compiler: it finds literals, with their sign, shifts of one
 * literal by another, and the values of enumerators that count up from those. It does not follow
 * #if. */
GArray *description_integers(const Description *description, const char *const *preprocessor,
                             bool with_sources);
