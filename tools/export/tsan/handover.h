/* Decides which values order memory by passing through the object, as its hidden lock did. Each
 * such ordering can hide a race, so there are as few as can be. */
#pragma once

#include "gen_spex/result/result.h"

/* A call's key is its first argument. */
typedef enum {
    HANDOVER_ANY_KEY = 1,  /* between any call that puts the value in and any that takes it out */
    HANDOVER_THIS_KEY = 2, /* only between calls with equal keys */
} Handover;

/* The set of ways in which op->fields[field] is given, if it is an argument, or else taken. */
unsigned handovers_of(const Result *result, const Operation *op, size_t field);
