/* Finds arguments that random values would rarely be: those that meet a `requires`, or that take a
 * model's other branch. */
#pragma once

#include "ops/run/script.h"
#include "ops/run/state.h"

/* Changes the arguments of `call` in a few steps so as to make `test`, which mentions only them and
 * the state, come out as `wanted`. They stay within their types. Returns whether it does. */
bool argument_search(GRand *random, const State *state, Call *call, const Expr *test, bool wanted);

/* An element or key of the collection, which is not empty. */
static inline Number store_element(const Store *store, const Variable *variable, size_t index) {
    return variable->key ? store->entries[index].key : store->entries[index].value;
}
