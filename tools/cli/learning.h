/* What the commands that run the pipeline share: their request, saving, and a progress line. */
#pragma once

#include "tools/cli/options.h"
#include "tools/pipeline/pipeline.h"

/* From the shared options; what it points to lives in `arena`. */
Request learning_request(Arena *arena, const Arguments *arguments);

/* On stderr, and in brief. */
void learning_print_caveats(const DescriptionOutcome *outcome);

/* Notes the outcome's name in `claimed`, a table of strings that must outlive it. Fails if another
 * description has that name, since both would be stored in one file. */
bool learning_claim_name(GHashTable *claimed, const DescriptionOutcome *outcome, GError **error);

/* Writes the result into `folder`, which is made if need be. */
bool learning_save(const Result *result, const char *folder, GError **error);

/* The line on stderr that shows how far a long run has come. */
typedef struct {
    gint64 started, shown; /* `shown` is when it was last written */
    bool on_terminal;      /* so it is written over, in place of being repeated */
    bool visible;
} Progress;

Progress progress_start(void);
void progress_show(Progress *progress, const RunState *state);
/* Before anything else is printed. */
void progress_hide(Progress *progress);

/* Runs the pipeline on one file that gives one description, with a progress line. */
DescriptionOutcome *learning_run_one(const char *path, const Request *request);
