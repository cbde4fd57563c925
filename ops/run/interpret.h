/* Runs models and evaluates expressions on concrete values. */
#pragma once

#include "ops/run/script.h"
#include "ops/run/state.h"

typedef enum {
    STEP_DONE,
    STEP_FORBIDDEN, /* `requires` is false; nothing was changed */
    /* Ran, but stored or gave a value that its signed type cannot hold, or truncated the state. */
    STEP_OVERFLOW,
} Step;

/* Runs the model of `call` on `state` and fills in the call's results. A key, a stored value or a
 * result of an unsigned type wraps into it. */
Step interpret_call(State *state, Call *call);

/* Is shown the value of each operator of two operands, but for sums and products that then wrap. */
typedef struct {
    void (*see)(void *data, const Expr *expr, Number value);
    void *data;
} Watcher;

Step interpret_watched_call(State *state, Call *call, const Watcher *watcher);

/* The value of a checked expression that changes nothing. `state` may be NULL if it mentions none.
 * Sets *overflow, if that is given, where 128 bits were not enough. */
Value interpret_expr(const Expr *expr, const State *state, const Value *frame, bool *overflow);

/* Runs `script` on `state` and fills in its results. Stops at the first call that is not STEP_DONE
 * and returns the number of calls before it. */
size_t interpret_script(State *state, Script *script);
