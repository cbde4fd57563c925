/* Says how far the code was explored. */
#pragma once

#include "harness/explore/graph.h"

/* Sentences (strings), in the profile's arena. */
GPtrArray *bounds_of(const CodeProfile *profile, GraphExtent extent, size_t executions);
