/* What instrumented code did during a run. Code that was built without instrumentation, as a
 * prebuilt library is, does no work and has no events. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
    WATCH_WORK,   /* no events */
    WATCH_NEW,    /* each site that no WATCH_NEW run of this runner has come to before */
    WATCH_RUN,    /* each site, the first time in this run */
    WATCH_CALL,   /* each site of a comparison, the first time in each call */
    WATCH_MEMORY, /* each load and store outside the stack; this needs INSTRUMENT_MEMORY */
} Watch;

typedef enum {
    EVENT_BLOCK,
    EVENT_COMPARISON, /* of the integers x and y, which are taken as signed */
    EVENT_CONSTANT,   /* the same, where x is a constant of the code */
    EVENT_LOAD,       /* at the address x, which means something only within this run */
    EVENT_STORE,
} EventKind;

/* A site is a block of code, or one of the three outcomes of a comparison: x < y, x == y, x > y. */
typedef struct {
    guint32 call; /* its index */
    EventKind kind;
    guint32 site;
    unsigned size; /* of the operands or the access, in bytes */
    gint64 x, y;
} Event;

/* A call keeps only its first few hundred events. */
typedef struct {
    Watch watch;
    size_t from;    /* the calls before this one have no events */
    GArray *events; /* of Event, in order */
    GArray *work;   /* of guint32: how many blocks each call ran */
} Trace;

Trace *trace_new(Watch watch, size_t from);
void trace_free(Trace *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trace, trace_free)
void trace_clear(Trace *trace);

static inline guint32 trace_work(const Trace *trace, size_t call) {
    return g_array_index(trace->work, guint32, call);
}

/* The index of the first event of this call or a later one, or the number of events. */
guint trace_first_event(const Trace *trace, size_t call);

static inline bool event_is_comparison(const Event *event) {
    return event->kind == EVENT_COMPARISON || event->kind == EVENT_CONSTANT;
}

/* The site at which this comparison finds x == y; it names the comparison, whatever came of it. */
static inline guint32 event_equal_site(const Event *event) {
    return event->site + (event->x < event->y) - (event->x > event->y);
}

/* The same comparison's first event in another call, or NULL. */
const Event *trace_find_comparison(const Trace *trace, size_t call, const Event *comparison);
