/* What a scenario may do if its calls are atomic: its history in every order of the calls, taken
 * one at a time. A history is linearizable if one of these explains it. */
#pragma once

#include "harness/threads/threaded_runner.h"

/* A call that `requires` or a guard forbade. It may be made only if it waits until it is allowed.
 */
typedef struct {
    size_t before[OVERLAPPING_MAX], n_before; /* the observed calls that led there, in order */
    size_t call;
} RefusedCall;

typedef struct {
    const Scenario *scenario;
    GArray *orders;   /* of History */
    GArray *refusals; /* of RefusedCall */
} SerialOrders;

/* Both give NULL if the scenario is not a fair test: in some order it overflows, crashes, or leaves
 * every thread waiting. What they give lives in `arena`. */

/* Takes out those later calls of `scenario` that some order forbids. */
SerialOrders *serial_orders_of_model(Arena *arena, const Description *description,
                                     Scenario *scenario);
/* `run` is of spex_method_serial. */
SerialOrders *serial_orders_of_run(Arena *arena, const Scenario *scenario, const ThreadedRun *run);

enum { NO_CALL = OBSERVED_MAX };

/* Whether `order` keeps each call of `history` after those that had returned when it began, and
 * gives every call but `excepted` the same results. */
bool order_explains(const Scenario *scenario, const History *order, const History *history,
                    size_t excepted);
bool history_is_linearizable(const SerialOrders *serial, const History *history);

/* Whether the order of the calls changes any result, so that some of them do not commute. */
bool serial_orders_differ(const SerialOrders *serial);
