/* Runs the real code and compares it with its model, for the learner's questions and the audit. */
#pragma once

#include "harness/build/build.h"
#include "harness/run/runner.h"

/* Any process may open one, given the directory of a built harness. */
typedef struct {
    const Description *description;
    Runner *runner;
    bool keeps_globals;  /* Scripts have been seen to disturb each other, so each is run alone. */
    bool stops_at_first; /* An audit looks for no other fault once it has found one. */
    Script *failure;
} CodeOracle;

/* Starts the program on first use. It dies with the oracle, and with the calling process. */
CodeOracle *code_oracle_new(const Description *description, const char *directory);
void code_oracle_free(CodeOracle *oracle);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CodeOracle, code_oracle_free)

/* The oracle. Runs both orders on the code and sets *commutes from what the code returned. Where
 * the code contradicts the model, crashes, hangs or exits, it fails with an ERROR_FINDING. A call
 * in which the model overflows a C type is not made; from there on, the model's results stand. */
bool code_oracle_ask(CodeOracle *oracle, const Execution *execution, bool *commutes,
                     GError **error);

/* The shrunk script behind this oracle's last ERROR_FINDING, or NULL. */
const Script *code_oracle_failure(const CodeOracle *oracle);

/* Makes the runs, of which only `script`, with the model's results, and `trace` are set, and only
 * the traces change. Returns true if the code gives just those results. If not, fails with a shrunk
 * ERROR_FINDING. With `afresh` they start in a new process, which costs a fork, but tells code that
 * answers differently twice from code with globals. */
bool code_oracle_check(CodeOracle *oracle, const Run *expected, size_t count, bool afresh,
                       GError **error);

/* Whether the code still follows its model on `expected` while a second object, in the same
 * process, takes the calls of `neighbour` in between. Code that will not make a second one does. */
bool code_oracle_objects_are_independent(CodeOracle *oracle, const Script *expected,
                                         const Script *neighbour);

/* Fills in the model's results, and takes out the calls that it forbids or that overflow. */
void code_oracle_keep_allowed(const CodeOracle *oracle, Script *script);
