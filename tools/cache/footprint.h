/* What a piece of work read from this machine, recorded so that a later run can tell quickly
 * whether it would read the same. */
#pragma once

#include "gen_spex/result/document.h"

typedef struct Footprint Footprint;

/* The next tick of the clock that stamps files, which this waits a few milliseconds for: whatever
 * was written before has an earlier stamp. Take it before the work reads anything. */
gint64 footprint_clock(void);

Footprint *footprint_new(gint64 started);
void footprint_free(Footprint *footprint);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Footprint, footprint_free)

/* All paths are absolute. */
void footprint_add_file(Footprint *footprint, const char *path);
/* Any of `names` (a set of relative paths) could have been found in any of `folders` (a set), so
 * one that appears, changes or goes is a change. */
void footprint_add_search(Footprint *footprint, GHashTable *folders, GHashTable *names);
/* What `argv` prints when it is run in `folder`. Checking this runs it again. */
void footprint_add_command(Footprint *footprint, const char *folder, const char *const *argv);
/* The work read something that cannot be recorded. */
void footprint_spoil(Footprint *footprint);

/* The record. NULL if it cannot be trusted: a file is missing, is not a regular file, or has
 * changed since `started`, so that the work may have read something else. */
json_t *footprint_seal(const Footprint *footprint);
/* Whether everything is as recorded. */
bool footprint_holds(const json_t *record);
