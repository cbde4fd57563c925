/* What a piece of work read from this machine, recorded so that a later run can tell quickly
 * whether it would read the same. */
#pragma once

#include "gen_spex/result/document.h"

typedef struct Dependencies Dependencies;

/* The next tick of the clock that stamps files, which this waits a few milliseconds for: whatever
 * was written before has an earlier stamp. Take it before the work reads anything. */
gint64 dependencies_clock(void);

Dependencies *dependencies_new(gint64 started);
void dependencies_free(Dependencies *deps);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Dependencies, dependencies_free)

/* All paths are absolute. */
void dependencies_add_file(Dependencies *deps, const char *path);
/* Any of `names` (a set of relative paths) could have been found in any of `folders` (a set), so
 * one that appears, changes or goes is a change. */
void dependencies_add_search(Dependencies *deps, GHashTable *folders, GHashTable *names);
/* The sources, headers and folders in `folder`: one that appears, goes or is written is a change.
 */
void dependencies_add_sources_in(Dependencies *deps, const char *folder);
/* What `argv` prints when it is run in `folder`. Checking this runs it again. */
void dependencies_add_command(Dependencies *deps, const char *folder, const char *const *argv);
/* The work read something that cannot be recorded. */
void dependencies_add_unknown(Dependencies *deps);

/* The record. NULL if it cannot be trusted: a file is missing, is not a regular file, or has
 * changed since `started`, so that the work may have read something else. */
json_t *dependencies_record(const Dependencies *deps);
/* Whether everything is as recorded. */
bool dependencies_unchanged(const json_t *record);
