#include "gen_spex/infer/example.h"

#include <string.h>

enum { SHOWN_AT_EACH_END = 4 }; /* calls of a long script, so that it fits a line or two */

/* How many of `count` items to leave out at `index`. */
static size_t gap_at(size_t index, size_t count) {
    const size_t middle = count - MIN(count, (size_t)2 * SHOWN_AT_EACH_END);
    return index == SHOWN_AT_EACH_END && middle > 1 ? middle : 0;
}

char *example_script_text(const Script *script) {
    GString *out = g_string_new(NULL);
    for (size_t i = 0; i < script_length(script); i++) {
        const size_t gap = gap_at(i, script_length(script));
        g_string_append(out, i ? "; " : "");
        if (gap)
            g_string_append_printf(out, "%zu more calls; ", gap);
        const Call call = script_get(script, i += gap);
        call_print(out, &call);
    }
    return g_string_free(out, FALSE);
}

/* The results of the call at `index` of a trace that may have been cut before it. */
static char *outcome_text(const Script *trace, size_t index) {
    if (index >= script_length(trace))
        return g_strdup(index == script_length(trace) ? "not allowed" : "not reached");
    GString *out = g_string_new(NULL);
    const Call call = script_get(trace, index);
    call_print_results(out, &call);
    return g_string_free(out, FALSE);
}

/* Returns whether the orders differ in it. */
static bool add_row(Example *example, const char *label, const Call *call, const Script *ab,
                    size_t in_ab, const Script *ba, size_t in_ba) {
    g_autoptr(GString) name = g_string_new(label);
    call_print(name, call);
    g_autofree char *one = outcome_text(ab, in_ab);
    g_autofree char *other = outcome_text(ba, in_ba);
    const bool differs =
        strcmp(one, other) != 0 && in_ab <= script_length(ab) && in_ba <= script_length(ba);
    example_add_row(example, name->str, one, other, differs);
    return differs;
}

/* How many later calls it takes to see a difference. */
static size_t telling_length(const Script *ab, const Script *ba, size_t first) {
    size_t at = first;
    for (; at < MIN(script_length(ab), script_length(ba)); at++) {
        const Call one = script_get(ab, at), other = script_get(ba, at);
        if (!call_same_results(&one, &other))
            break;
    }
    return at - first + 1;
}

Example *example_of_traces(const Execution *execution, const Script *ab, const Script *ba) {
    const size_t first = script_length(execution->setup);
    Example *example = example_new();
    example->commutes = execution_traces_agree(execution, ab, ba);
    example->b_first = execution->b_first;
    example->state = g_strdup("");
    example->setup = example_script_text(execution->setup);
    bool told = add_row(example, "a: ", &execution->a, ab, first, ba, first + 1);
    told |= add_row(example, "b: ", &execution->b, ab, first + 1, ba, first);
    const size_t later = example->commutes || told ? 0 : telling_length(ab, ba, first + 2);
    for (size_t i = 0; i < later; i++) {
        const size_t gap = gap_at(i, later);
        g_autofree char *more = g_strdup_printf("then %zu more calls", gap);
        if (gap)
            example_add_row(example, more, "", "", false);
        const Call call = script_get(execution->suffix, i += gap);
        add_row(example, "then ", &call, ab, first + 2 + i, ba, first + 2 + i);
    }
    return example;
}
