/* All short scripts over a few values, breadth first, with the states that no probe tells apart
 * merged. The graph only says where to look: every verdict comes from running the execution. */
#pragma once

#include "harness/explore/observations.h"

typedef struct {
    size_t states;
    size_t depth; /* every script of up to so many calls was tried */
    bool closed;  /* and longer ones lead to no new state */
} GraphExtent;

typedef struct StateGraph StateGraph;

/* Needs state_compare_calibrate. Lives in the profile's arena. */
StateGraph *graph_explore(const CodeProfile *profile);
GraphExtent graph_extent(const StateGraph *graph);

/* Tries the first of each set of the graph's executions that look alike and have one verdict. */
void graph_survey(const StateGraph *graph, Observations *observed);
