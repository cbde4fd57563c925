/* A user's program that answers questions: a JSON object a line in, `yes` or `no` a line out. */
#pragma once

#include "gen_spex/concept/concept_learner.h"

typedef struct OracleProgram OracleProgram;

/* `command` is split into words as a shell would, with no expansion. Each answer may take `timeout`
 * seconds, or any time if that is 0. SIGPIPE must not be fatal to the caller. */
OracleProgram *program_start(const Concept *concept, const char *command, double timeout,
                             GError **error);
/* Closes its input, and kills it if it does not end soon. */
void program_free(OracleProgram *program);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OracleProgram, program_free)

/* Whether it has written something beyond the answers that were read. */
bool program_said_more(OracleProgram *program);

ConceptOracle program_oracle(OracleProgram *program);
