#include "harness/run/trace.h"

Trace *trace_new(Watch watch, size_t from) {
    Trace *trace = g_new(Trace, 1);
    *trace = (Trace){watch, from, g_array_new(FALSE, FALSE, sizeof(Event)),
                     g_array_new(FALSE, FALSE, sizeof(guint32))};
    return trace;
}

void trace_free(Trace *trace) {
    g_array_unref(trace->events);
    g_array_unref(trace->work);
    g_free(trace);
}

void trace_clear(Trace *trace) {
    g_array_set_size(trace->events, 0);
    g_array_set_size(trace->work, 0);
}

guint trace_first_event(const Trace *trace, size_t call) {
    guint low = 0, high = trace->events->len;
    while (low < high) {
        const guint middle = low + (high - low) / 2;
        if (g_array_index(trace->events, Event, middle).call < call)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Event *trace_find_comparison(const Trace *trace, size_t call, const Event *comparison) {
    for (guint i = trace_first_event(trace, call); i < trace->events->len; i++) {
        const Event *event = &g_array_index(trace->events, Event, i);
        if (event->call != call)
            break;
        /* The cases of a `switch` share their sites. */
        if (event->kind == comparison->kind &&
            event_equal_site(event) == event_equal_site(comparison) &&
            (event->kind != EVENT_CONSTANT || event->x == comparison->x))
            return event;
    }
    return NULL;
}
