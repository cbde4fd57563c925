#include "harness/generate/shared_memory.h"

#include "ops/text/arena.h"

enum { WORD = 8 };

/* What one call did to one aligned word: a bit for each byte. */
typedef struct {
    guint64 word;
    guint32 call;
    guint8 touched, stored;
} WordAccess;

static int compare_accesses(const void *one, const void *other) {
    const WordAccess *x = one, *y = other;
    return x->word != y->word ? (x->word > y->word) - (x->word < y->word)
                              : (x->call > y->call) - (x->call < y->call);
}

static int compare_meetings(const void *one, const void *other) {
    const Meeting *x = one, *y = other;
    return x->second != y->second ? (x->second > y->second) - (x->second < y->second)
                                  : (x->first > y->first) - (x->first < y->first);
}

static void add_accesses(GArray *accesses, const Event *event) {
    const guint64 start = (guint64)event->x, end = start + event->size;
    for (guint64 at = start; at < end; at += WORD - at % WORD) {
        const guint8 bytes = (guint8)(((1U << MIN(end - at, WORD)) - 1) << at % WORD);
        const WordAccess access = {at / WORD, event->call, bytes,
                                   event->kind == EVENT_STORE ? bytes : 0};
        g_array_append_val(accesses, access);
    }
}

/* Sorted by word and then by call, with one for each word and call. */
static GArray *accesses_of(const Trace *trace) {
    GArray *accesses = g_array_new(FALSE, FALSE, sizeof(WordAccess));
    ARRAY_FOR_EACH (const Event, event, trace->events)
        if (event->kind == EVENT_LOAD || event->kind == EVENT_STORE)
            add_accesses(accesses, event);
    g_array_sort(accesses, compare_accesses);
    guint kept = 0;
    ARRAY_FOR_EACH (const WordAccess, access, accesses) {
        WordAccess *last = kept ? &g_array_index(accesses, WordAccess, kept - 1) : NULL;
        if (last && compare_accesses(last, access) == 0) {
            last->touched |= access->touched;
            last->stored |= access->stored;
        } else {
            g_array_index(accesses, WordAccess, kept++) = *access;
        }
    }
    return g_array_set_size(accesses, kept);
}

/* `accesses` are all those to one word. */
static void meet_at_byte(const WordAccess *accesses, size_t count, unsigned byte, size_t crowd,
                         GArray *meetings) {
    size_t callers = 0;
    for (size_t i = 0; i < count; i++)
        callers += (accesses[i].touched & byte) != 0;
    for (size_t i = 0; callers <= crowd && i < count; i++)
        for (size_t j = i + 1; accesses[i].touched & byte && j < count; j++)
            if (accesses[j].touched & (accesses[i].stored | accesses[j].stored) & byte)
                g_array_append_vals(meetings, (&(Meeting){accesses[i].call, accesses[j].call}), 1);
}

void shared_memory_meetings(const Trace *trace, size_t crowd, GArray *meetings) {
    g_autoptr(GArray) accesses = accesses_of(trace);
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(Meeting));
    for (guint from = 0, to = 0; from < accesses->len; from = to) {
        const WordAccess *first = &g_array_index(accesses, WordAccess, from);
        while (to < accesses->len && g_array_index(accesses, WordAccess, to).word == first->word)
            to++;
        for (unsigned i = 0; i < WORD; i++)
            meet_at_byte(first, to - from, 1U << i, crowd, found);
    }
    g_array_sort(found, compare_meetings);
    ARRAY_FOR_EACH (const Meeting, meeting, found)
        if (meeting_index == 0 || compare_meetings(meeting, meeting - 1) != 0)
            g_array_append_val(meetings, *meeting);
}
