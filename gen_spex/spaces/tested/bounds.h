/* Says in sentences how far the code was explored, so that a tested result shows its limits. */
#pragma once

#include "harness/explore/graph.h"

/* Sentences (strings), in the profile's arena. */
GPtrArray *bounds_of(const CodeProfile *profile, GraphExtent extent, size_t executions);
