/* Finds everything on this machine that decides how a built harness behaves. */
#pragma once

#include "gen_spex/result/document.h"
#include "harness/build/build.h"

/* The record of the dependencies of the harness in `folder`, which was made from `inputs` (absolute
 * paths, of files or of folders in which sources were sought): those, the compiler and its tools,
 * the shared libraries that it loads, pkg-config's answer, and every place where a new file would
 * take the place of one of them. NULL if that cannot be told. `started` is as for dependencies_new.
 */
json_t *build_dependencies_record(const Description *description, const BuildOptions *options,
                                  const char *folder, const GPtrArray *inputs, gint64 started);
