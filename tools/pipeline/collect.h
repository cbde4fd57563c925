/* Finds the files that hold descriptions in the folders that the user names. */
#pragma once

#include "ops/text/source.h"

/* `paths` (strings), with each folder replaced by the YAML descriptions, Servois files and
 * annotated headers below it, sorted. Hidden entries and links to folders are passed over, and no
 * path is listed twice. A folder with none is an error. */
GPtrArray *collect_files(const GPtrArray *paths, GError **error);

/* The names in a folder, sorted, less those that begin with a dot. */
GPtrArray *collect_names(const char *folder, GError **error);
