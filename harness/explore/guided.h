/* Looks inside the code, with a second harness that traces it. Exploring makes too many calls to
 * have them all traced, so it only starts from what is found here. */
#pragma once

#include "harness/explore/code_profile.h"
#include "harness/run/coverage.h"

/* Builds that harness in a new folder below `folder`, and returns its path; or NULL if it cannot.
 */
const char *guided_build(Arena *arena, const Description *description,
                         const char *const *preprocessor, const char *folder);

/* If there is a profile->traced, fills in the `ceilings`, and by the guided search profile->corpus
 * and ->operands. */
void guided_search(CodeProfile *profile);

/* How many blocks of code the script runs; 0 if that cannot be seen. */
guint64 guided_work(const CodeProfile *profile, Script *script);

/* What the search and a fill past each capacity have run; NULL if there is no profile->traced. */
const Coverage *guided_coverage(const CodeProfile *profile);
