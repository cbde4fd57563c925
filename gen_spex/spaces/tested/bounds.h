/* Says in sentences how far the code was explored, so that a tested result shows its limits. */
#pragma once

#include "harness/explore/graph.h"

/* Appends sentences (strings), in the profile's arena. */
void bounds_add(const CodeProfile *profile, GraphExtent extent, GPtrArray *bounds);
