/* Builds the harness of a description that spex made up, which does not say where the code is and
 * may hold calls that do not compile. */
#pragma once

#include "harness/build/build.h"

typedef struct {
    GPtrArray *sources, *cflags, *libs; /* of strings: what had to be added, paths absolute */
    /* For each operation, and then each of the layout, why it cannot be compiled or linked; or
     * NULL. */
    const char **failures;
    /* Of strings: the folders in which sources were sought. They belong among the inputs of the
     * description, since a new source there may change it. */
    GPtrArray *searched;
} BuildReport;

/* Builds as harness_build does, with no instrumentation, but
 * - follows undefined symbols to the sources in the header's project, the system's libraries or the
 *   header's own X_IMPLEMENTATION switch that define them;
 * - makes of an operation that does not compile, or needs what nothing defines, a stub whose guard
 *   is false.
 * Fails if that would be most operations for want of symbols, or if two sources have an equal claim
 * to a symbol. With the report's lists added to it and the failures taken out, the description
 * builds with harness_build. The report lives in `arena`. */
bool harness_build_leniently(Arena *arena, const Description *description,
                             const BuildOptions *options, const char *directory,
                             BuildReport *report, GError **error);
