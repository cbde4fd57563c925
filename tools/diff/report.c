#include "tools/diff/report.h"

#include <string.h>

typedef struct {
    const char *key;   /* in JSON */
    const char *words; /* for people */
    bool dangerous;
} ChangeWording;

static const ChangeWording verdicts[] = {
    [DIFF_UNCHANGED] = {"unchanged", "is unchanged", false},
    [DIFF_LESS] = {"commutes less", "commutes less", true},
    [DIFF_MORE] = {"commutes more", "commutes more", false},
    [DIFF_BOTH] = {"both", "commutes less in some cases and more in others", true},
    [DIFF_UNDECIDED] = {"undecided", "may commute less", true},
    [DIFF_TIMED_OUT] = {"timed out", "was not learned in time, so it was not compared", false},
};

static const char *const change_words[] = {
    [CHANGE_OPERATION_REMOVED] = "operation removed",
    [CHANGE_OPERATION_ADDED] = "operation added",
    [CHANGE_SIGNATURE] = "signature changed",
    [CHANGE_C_CALL] = "C call changed",
    [CHANGE_NEW_CONFLICT] = "conflict that the old shim misses",
    [CHANGE_NEW_OUTPUT] = "output that the old shim ignores",
    [CHANGE_PAIR_REMOVED] = "pair removed",
    [CHANGE_PAIR_ADDED] = "pair added",
    [CHANGE_WEAKER_LABEL] = "weaker label",
    [CHANGE_STRONGER_LABEL] = "stronger label",
};

static const char warning[] = "Locks and detectors that were built on the old result may be wrong.";

/* How one format writes the parts of a report. */
typedef struct {
    const char *title[2], *item, *detail, *danger[2];
    bool markdown;
} Style;

typedef struct {
    GString *out;
    const Style *style;
} ReportWriter;

static size_t longest_ticks(const char *text) {
    size_t longest = 0;
    for (const char *at = text; (at = strchr(at, '`')); at += strspn(at, "`"))
        longest = MAX(longest, strspn(at, "`"));
    return longest;
}

void report_append_block(GString *out, const char *text) {
    g_autofree char *fence = g_strnfill(MAX(longest_ticks(text) + 1, 3), '`');
    g_string_append_printf(out, "%s\n%s%s%s\n", fence, text,
                           g_str_has_suffix(text, "\n") ? "" : "\n", fence);
}

/* Text that the user wrote. It is kept to one line, and in Markdown to a code span. */
static void append_code(ReportWriter *writer, const char *text) {
    const size_t inner = longest_ticks(text);
    const bool marked = writer->style->markdown;
    g_autofree char *ticks = g_strnfill(marked ? inner + 1 : 0, '`');
    g_autofree char *line = g_strdelimit(g_strdup(text), "\n\r\033", ' ');
    const char *pad = marked && inner ? " " : "";
    g_string_append_printf(writer->out, "%s%s%s%s%s", ticks, pad, line, pad, ticks);
}

static void append_detail(ReportWriter *writer, const char *label, const char *code) {
    if (!code)
        return;
    g_string_append_printf(writer->out, "%s%s: ", writer->style->detail, label);
    append_code(writer, code);
    g_string_append_c(writer->out, '\n');
}

static void append_calls(ReportWriter *writer, const char *label, const CallPairText *calls) {
    if (!calls)
        return;
    g_autofree char *text =
        g_strdup_printf("a = %s; b = %s%s%s", calls->a, calls->b, calls->state ? "; from " : "",
                        calls->state ? calls->state : "");
    append_detail(writer, label, text);
}

static void append_pair(ReportWriter *writer, const PairDiff *pair) {
    const ChangeWording *wording = &verdicts[pair->verdict];
    const Style *style = writer->style;
    g_autofree char *name = g_strconcat(pair->a, "/", pair->b, NULL);
    g_string_append(writer->out, style->item);
    append_code(writer, name);
    g_string_append_printf(writer->out, " %s%s%s%s%s\n", wording->dangerous ? style->danger[0] : "",
                           wording->words, wording->dangerous ? style->danger[1] : "",
                           pair->reason ? ": " : "", pair->reason ? pair->reason : "");
    if (pair->verdict == DIFF_TIMED_OUT)
        return;
    append_detail(writer, "old", pair->old);
    append_detail(writer, "new", pair->new);
    append_calls(writer, "only the old holds of", pair->less);
    append_calls(writer, "only the new holds of", pair->more);
}

static void append_change(ReportWriter *writer, const Change *change) {
    g_string_append_printf(writer->out, "%s%s: ", writer->style->item, change_words[change->kind]);
    append_code(writer, change->subject);
    g_string_append_c(writer->out, '\n');
    append_detail(writer, "old", change->old);
    append_detail(writer, "new", change->new);
}

/* Returns how many. */
static size_t append_pairs(ReportWriter *writer, const Diff *diff, bool dangerous) {
    size_t count = 0;
    LIST_FOR_EACH (const PairDiff, pair, diff->pairs) {
        if (pair->verdict != DIFF_UNCHANGED && verdicts[pair->verdict].dangerous == dangerous) {
            append_pair(writer, pair);
            count++;
        }
    }
    return count;
}

static char *report(const Diff *diff, const Style *style) {
    ReportWriter writer = {g_string_new(NULL), style};
    const size_t dangerous = append_pairs(&writer, diff, true);
    const size_t listed = dangerous + append_pairs(&writer, diff, false);
    for (guint i = 0; i < diff->changes->len; i++)
        append_change(&writer, g_ptr_array_index(diff->changes, i));
    if (dangerous)
        g_string_append_printf(writer.out, "%s%s\n", style->markdown ? "\n" : style->item, warning);
    g_autofree char *body = g_string_free(writer.out, FALSE);
    writer.out = g_string_new(style->title[0]);
    append_code(&writer, diff->name);
    g_string_append_printf(writer.out,
                           " (%s%s view): %s; %zu of %u pairs keep their conditions%s\n%s",
                           diff->movers ? "movers, " : "", view_name(diff->view),
                           diff_has_changes(diff) ? "changed" : "no change",
                           diff->pairs->len - listed, diff->pairs->len, style->title[1], body);
    return g_string_free(writer.out, FALSE);
}

char *report_text(const Diff *diff, bool colour) {
    static const Style plain = {{"", ""}, "  ", "    ", {"", ""}, false};
    static const Style coloured = {
        {"\033[1m", "\033[0m"}, "  ", "    ", {"\033[1;31m", "\033[0m"}, false};
    return report(diff, colour ? &coloured : &plain);
}

char *report_markdown(const Diff *diff) {
    static const Style markdown = {{"### ", "\n"}, "- ", "  - ", {"**", "**"}, true};
    return report(diff, &markdown);
}

static json_t *calls_to_json(const CallPairText *calls) {
    return calls ? json_pack("{so so so*}", "a", text_to_json(calls->a), "b",
                             text_to_json(calls->b), "state", text_to_json(calls->state))
                 : NULL;
}

json_t *report_json(const Diff *diff) {
    json_t *pairs = json_array(), *changes = json_array();
    LIST_FOR_EACH (const PairDiff, pair, diff->pairs)
        json_array_append_new(pairs,
                              json_pack("{ss ss ss ss ss so* so* ss*}", "a", pair->a, "b", pair->b,
                                        "verdict", verdicts[pair->verdict].key, "old", pair->old,
                                        "new", pair->new, "less", calls_to_json(pair->less), "more",
                                        calls_to_json(pair->more), "reason", pair->reason));
    LIST_FOR_EACH (const Change, change, diff->changes)
        json_array_append_new(
            changes, json_pack("{ss ss ss* ss*}", "change", change_words[change->kind], "subject",
                               change->subject, "old", change->old, "new", change->new));
    return json_pack("{ss ss so* sb so so}", "name", diff->name, "view", view_name(diff->view),
                     "movers", diff->movers ? json_true() : NULL, "changed", diff_has_changes(diff),
                     "pairs", pairs, "changes", changes);
}
