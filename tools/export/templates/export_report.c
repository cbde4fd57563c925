/* ---- What a report adds ----
 *
 * ThreadSanitizer knows only an address and two stacks. When it prints its summary of a race on a
 * stand-in, the two calls and their condition are printed after it. */
#include <stdarg.h>
#include <stdio.h>

#pragma GCC diagnostic ignored "-Woverlength-strings"

/* `kinds` has a letter for each field: i or u for an integer, b, p, s for a string, y for bytes. */
static const struct {
    const char *name, *kinds;
    size_t arguments;
    bool is_check; /* it has results, and changes nothing */
    const char *fields[SPEX_FIELDS_MAX];
} spex_operations[] = {
@OPERATIONS@};

static const struct {
    spex_word a, b;
    const char *text;
} spex_conditions[] = {
@CONDITIONS@    {0, 0, NULL}};

void *__tsan_get_current_report(void);
int __tsan_get_report_data(void *report, const char **description, int *count, int *stacks,
                           int *accesses, int *locations, int *mutexes, int *threads,
                           int *unique_threads, void **trace, size_t trace_size);
int __tsan_get_report_mop(void *report, size_t index, int *thread, void **address, int *size,
                          int *writes, int *atomic, void **trace, size_t trace_size);
int __tsan_get_report_thread(void *report, size_t index, int *thread, uint64_t *system_thread,
                             int *running, const char **name, int *parent, void **trace,
                             size_t trace_size);
void __sanitizer_report_error_summary(const char *line);

/* The shims of a program share these three, so they are weak. */
__attribute__((weak)) __thread void (*spex_explainer)(void);
void spex_on_print(const char *text);
__attribute__((weak, used)) SPEX_UNINSTRUMENTED void spex_on_print(const char *text) {
    const char *expected = "SUMMARY: ThreadSanitizer";
    while (*expected && *text == *expected)
        expected++, text++;
    if (spex_explainer && !*expected)
        spex_explainer();
}
void __sanitizer_on_print(const char *text) __attribute__((weak, alias("spex_on_print")));

/* What this thread is touching stand-ins for. */
static __thread struct {
    const spex_object *object;
    const spex_record *call;             /* NULL if it is ending the object */
    const spex_record *check, *intruder; /* if `call` acts on a check that is stale */
} spex_watched;

typedef struct {
    size_t length;
    char text[1024];
} spex_line;

__attribute__((format(printf, 2, 3))) SPEX_UNSEEN void spex_add(spex_line *line, const char *format,
                                                                ...) {
    const size_t room = sizeof line->text - line->length;
    va_list values;
    va_start(values, format);
    const size_t wanted = (size_t)vsnprintf(line->text + line->length, room, format, values);
    va_end(values);
    line->length += wanted < room ? wanted : room - 1;
}

/* To wherever ThreadSanitizer's own lines go. */
SPEX_UNSEEN void spex_print(spex_line *line) {
    __sanitizer_report_error_summary(line->text);
    line->length = 0;
}

SPEX_UNSEEN void spex_add_content(spex_line *line, spex_word content) {
    enum { SHOWN_MAX = 48 };
    const size_t size = spex_content_size(content);
    spex_add(line, "\"");
    for (size_t i = 0; i < size && i < SHOWN_MAX; i++) {
        const unsigned char byte = ((const unsigned char *)content)[i];
        if (byte < ' ' || byte > '~' || byte == '"' || byte == '\\')
            spex_add(line, "\\%03o", byte);
        else
            spex_add(line, "%c", byte);
    }
    spex_add(line, "\"%s", size > SHOWN_MAX ? "..." : "");
}

SPEX_UNSEEN void spex_add_value(spex_line *line, char kind, spex_word value) {
    if (kind == 'i')
        spex_add(line, "%lld", (long long)value);
    else if (kind == 'u')
        spex_add(line, "%llu", (unsigned long long)value);
    else if (kind == 'b')
        spex_add(line, "%s", value ? "true" : "false");
    else if (kind != 'y' && !value)
        spex_add(line, "null");
    else if (kind == 'p')
        spex_add(line, "%p", (void *)value);
    else
        spex_add_content(line, value);
}

/* As in "    this call: put(k = 1, v = 2) -> ret = 0". */
SPEX_UNSEEN void spex_print_call(spex_line *line, const char *label, const spex_record *call) {
    const size_t arguments = spex_operations[call->operation].arguments;
    const char *kinds = spex_operations[call->operation].kinds;
    spex_add(line, "    %s: %s(%s", label, spex_operations[call->operation].name,
             arguments ? "" : ")");
    for (size_t i = 0; kinds[i]; i++) {
        spex_add(line, "%s%s = ", i == arguments ? " -> " : i > 0 ? ", " : "",
                 spex_operations[call->operation].fields[i]);
        if (call->shown >> i & 1)
            spex_add_value(line, kinds[i], call->fields[i]);
        else
            spex_add(line, "?");
        spex_add(line, "%s", i + 1 == arguments ? ")" : "");
    }
    spex_print(line);
}

SPEX_UNSEEN void spex_print_condition(spex_line *line, const spex_record *one,
                                      const spex_record *other) {
    for (size_t i = 0; spex_conditions[i].text; i++) {
        const spex_word a = spex_conditions[i].a, b = spex_conditions[i].b;
        if ((a == one->operation && b == other->operation) ||
            (b == one->operation && a == other->operation)) {
            spex_add(line, "    a: %s and b: %s are known to commute only when %s",
                     spex_operations[a].name, spex_operations[b].name, spex_conditions[i].text);
            spex_print(line);
        }
    }
}

/* The kernel's number for the thread of the report's earlier access, which is stored in `touch` as
 * a record has it; 0 if the report does not say. */
SPEX_UNSEEN spex_word spex_earlier_access(spex_word *touch) {
    void *report = __tsan_get_current_report(), *address, *trace[1];
    const char *text;
    int accesses = 0, threads = 0, wanted, size, spare;
    if (report)
        __tsan_get_report_data(report, &text, &spare, &spare, &accesses, &spare, &spare, &threads,
                               &spare, trace, 1);
    if (accesses < 2)
        return 0;
    __tsan_get_report_mop(report, 1, &wanted, &address, &size, &spare, &spare, trace, 1);
    *touch = (spex_word)address + (size == 1 ? SPEX_STORES : size == 2 ? SPEX_LOADS : SPEX_WRITES);
    for (int i = 0; i < threads; i++) {
        int thread;
        uint64_t number = 0;
        __tsan_get_report_thread(report, (size_t)i, &thread, &number, &spare, &text, &spare, trace,
                                 1);
        if (thread == wanted)
            return number;
    }
    return 0;
}

SPEX_UNSEEN bool spex_has_touch(const spex_record *call, spex_word touch) {
    bool found = touch == (spex_word)&spex_watched.object->whole + SPEX_LOADS;
    for (size_t i = 0; i < call->n_touches; i++)
        found |= call->touches[i] == touch;
    return found;
}

/* If any call of a thread is unordered with this one, its latest is too. */
SPEX_UNSEEN bool spex_find_earlier(spex_record *call) {
    spex_word touch = 0;
    const spex_word thread = spex_earlier_access(&touch);
    for (const spex_ring *ring = SPEX_GET(spex_rings); thread && ring; ring = ring->next) {
        const spex_word count = SPEX_GET(ring->count);
        for (spex_word age = 0; spex_recall(ring, count, age, call); age++)
            if (call->thread == thread && call->object == spex_watched.object->serial &&
                spex_has_touch(call, touch))
                return true;
    }
    return false;
}

SPEX_UNSEEN void spex_explain_stale(spex_line *line) {
    spex_add(line, "another thread's call came between a check and an act");
    spex_print(line);
    spex_print_call(line, "this thread's check", spex_watched.check);
    spex_print_call(line, "then the other thread's call", spex_watched.intruder);
    spex_print_call(line, "then this call", spex_watched.call);
    spex_print_condition(line, spex_watched.check, spex_watched.intruder);
    spex_print_condition(line, spex_watched.intruder, spex_watched.call);
}

SPEX_UNSEEN void spex_explain(void) {
    spex_line line;
    spex_record earlier;
    line.length = 0;
    spex_add(&line, "spex: on the " SPEX_NAME " at %p, ", (void *)spex_watched.object->self);
    if (spex_watched.check) {
        spex_explain_stale(&line);
        return;
    }
    spex_add(&line, "nothing orders %s", spex_watched.call ? "two calls" : "a call and its end");
    spex_print(&line);
    const bool known = spex_find_earlier(&earlier);
    if (known)
        spex_print_call(&line, "the earlier call", &earlier);
    else
        __sanitizer_report_error_summary("    the earlier call is too old to be shown, or under way");
    if (spex_watched.call)
        spex_print_call(&line, "this call", spex_watched.call);
    if (known && spex_watched.call)
        spex_print_condition(&line, &earlier, spex_watched.call);
}

/* Reports are explained from here until this is called with no object. Returns `call`. */
SPEX_UNSEEN spex_record *spex_watch(const spex_object *object, spex_record *call) {
    spex_watched.object = object;
    spex_watched.call = call;
    spex_explainer = object ? spex_explain : NULL;
    return call;
}

SPEX_UNSEEN spex_record *spex_watch_call(unsigned operation) {
    return spex_watch(spex_call.object, spex_remember(operation));
}
