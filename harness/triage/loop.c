#include "harness/triage/loop.h"

enum {
    PERIOD_MAX = 4,
    ROUNDS_MIN = 8, /* fewer are easier to read as they are */
};

/* Whether the call at `at` goes on from those one and two periods before it. */
static bool goes_on(const Script *script, size_t from, size_t at, size_t period) {
    const CallInPlace call = script_at(script, at), before = script_at(script, at - period);
    if (call.op != before.op)
        return false;
    for (size_t i = 0; at >= from + 2 * period && i < call.op->n_args; i++)
        if (call.values[i] - before.values[i] !=
            before.values[i] - script_at(script, at - 2 * period).values[i])
            return false;
    return true;
}

Loop loop_at(const Script *script, size_t from, size_t end) {
    Loop best = {1, 1};
    for (size_t period = 1; period <= PERIOD_MAX && from + period <= end; period++) {
        size_t at = from + period;
        while (at < end && goes_on(script, from, at, period))
            at++;
        const Loop loop = {period, (at - from) / period};
        if (loop.rounds >= ROUNDS_MIN && loop_length(loop) > loop_length(best))
            best = loop;
    }
    return best;
}
