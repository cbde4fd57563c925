#include "harness/generate/thresholds.h"

#include "harness/generate/numbers.h"

/* A call stands out if it does JUMP times the work of each of the RECENT before it. */
enum { JUMP = 3, RECENT = 16 };

static bool work_jumps(const Trace *trace, size_t call) {
    for (size_t i = call - MIN(call, RECENT); i < call; i++)
        if (trace_work(trace, call) <= (guint64)JUMP * trace_work(trace, i))
            return false;
    /* Moving all that is there takes a block for each; a long probe by chance takes fewer. */
    return call > 0 && trace_work(trace, call) >= call;
}

void thresholds_passed(const Trace *trace, GArray *indices) {
    for (size_t call = trace->from; call < trace->work->len; call++)
        if (trace_first_event(trace, call) < trace_first_event(trace, call + 1) ||
            work_jumps(trace, call))
            g_array_append_val(indices, call);
}

static Number gap_of(const Event *event) {
    return (Number)event->x - event->y;
}

void thresholds_ahead(const Trace *trace, size_t period, GArray *rounds) {
    const size_t length = trace->work->len;
    if (period == 0 || length < THRESHOLD_ROUNDS * period)
        return;
    for (guint i = trace_first_event(trace, length - period); i < trace->events->len; i++) {
        const Event *last = &g_array_index(trace->events, Event, i);
        const Event *middle = trace_find_comparison(trace, last->call - period, last);
        const Event *first = trace_find_comparison(trace, last->call - 2 * period, last);
        const Number slope = first && middle ? gap_of(last) - gap_of(middle) : 0;
        if (slope != 0 && gap_of(middle) - gap_of(first) == slope && -gap_of(last) / slope > 0)
            numbers_add_once(rounds, -gap_of(last) / slope);
    }
}
