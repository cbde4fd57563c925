/* What `explain` and `verify` share: asking the pipeline about one pair, and printing its answer.
 */
#pragma once

#include "tools/cli/command.h"
#include "tools/pipeline/query.h"

/* The options of both commands, then NULL. */
extern const Option *const pair_command_options[];

/* Appends the lines between the heading and the notes, and returns the exit code. */
typedef int PairSummary(GString *out, const PairQuery *query, const Result *result,
                        const QueryAnswer *answer);

/* Runs a command whose operands begin with FILE A B. `condition` is as in PairQuery. */
int pair_command_run(const Arguments *arguments, const char *condition, PairSummary *summarise,
                     GError **error);
