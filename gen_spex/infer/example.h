/* Turns executions and scripts into the examples that results and messages show. */
#pragma once

#include "gen_spex/result/pair.h"
#include "ops/run/execution.h"

/* "add(1); add(2)", with the middle of a long script left out. */
char *example_script_text(const Script *script);

/* From the traces of its two orders (see execution_trace). Later calls are shown only if they are
 * what tells the orders apart. The state is left empty. */
Example *example_of_traces(const Execution *execution, const Script *ab, const Script *ba);
