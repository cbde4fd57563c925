/* Turns an execution of a Servois file into the example that a result shows. */
#pragma once

#include "gen_spex/result/pair.h"
#include "ops/read/servois/executions.h"

/* Of a model of executions->domain, and unless it `commutes`, of executions->conflict. Where the
 * calls do not tell the orders apart, the fields of the state that differ stand for later calls. */
Example *servois_example(const Executions *executions, Z3_model model, bool commutes);
