#include "tools/diff/check_report.h"

#include "tools/diff/report.h"

#include <string.h>

static const struct {
    const char *name;
    const char *junit; /* the element that says so */
} statuses[STATUS_COUNT] = {
    [STATUS_UNCHANGED] = {"unchanged", NULL},
    [STATUS_UNCOVERED] = {"with a new function", "system-out"},
    [STATUS_CHANGED] = {"changed", "failure"},
    [STATUS_NEW] = {"new", "failure"},
    [STATUS_UPDATED] = {"updated", "system-out"},
    [STATUS_ORPHANED] = {"orphaned", "failure"},
    [STATUS_TIMED_OUT] = {"timed out", "error"},
    [STATUS_FINDING] = {"with a finding", "failure"},
    [STATUS_BROKEN] = {"broken", "error"},
};

static const CheckEntry *entry_at(const GArray *entries, guint index) {
    return &g_array_index(entries, CheckEntry, index);
}

static size_t count_status(const GArray *entries, Status status) {
    size_t count = 0;
    for (guint i = 0; i < entries->len; i++)
        count += entry_at(entries, i)->status == status;
    return count;
}

static char *end_with_summary(GString *out, const GArray *entries) {
    g_string_append_printf(out, "Checked %u", entries->len);
    const char *separator = ": ";
    for (Status status = 0; status < STATUS_COUNT; status++)
        if (count_status(entries, status)) {
            g_string_append_printf(out, "%s%zu %s", separator, count_status(entries, status),
                                   statuses[status].name);
            separator = ", ";
        }
    return g_string_free(g_string_append(out, ".\n"), FALSE);
}

static char *details_of(const CheckEntry *entry, bool colour) {
    g_autofree char *diff = entry->diff ? report_text(entry->diff, colour) : g_strdup("");
    const char *message = entry->message ? entry->message : "";
    return g_strconcat(diff, message, *message && !g_str_has_suffix(message, "\n") ? "\n" : "",
                       entry->note, "\n", NULL); /* which ends at a NULL note */
}

char *check_report_text(const GArray *entries, bool colour) {
    GString *out = g_string_new(NULL);
    for (guint i = 0; i < entries->len; i++) {
        g_autofree char *details = details_of(entry_at(entries, i), colour);
        if (entry_at(entries, i)->status != STATUS_UNCHANGED)
            g_string_append_printf(out, "%s\n", details);
        else if (entry_at(entries, i)->note)
            g_string_append_printf(out, "%s\n", entry_at(entries, i)->note);
    }
    return end_with_summary(out, entries);
}

static void append_block(GString *out, const char *text) {
    if (!text)
        return;
    report_append_block(out, text);
    g_string_append_c(out, '\n');
}

char *check_report_markdown(const GArray *entries) {
    GString *out = g_string_new(NULL);
    for (guint i = 0; i < entries->len; i++) {
        const CheckEntry *entry = entry_at(entries, i);
        const bool changed = entry->status != STATUS_UNCHANGED;
        g_autofree char *diff = changed && entry->diff ? report_markdown(entry->diff) : NULL;
        if (diff)
            g_string_append_printf(out, "%s\n", diff);
        append_block(out, entry->message);
        append_block(out, entry->note);
    }
    return end_with_summary(out, entries);
}

char *check_report_json(const GArray *entries) {
    g_autoptr(json_t) list = json_array();
    for (guint i = 0; i < entries->len; i++) {
        const CheckEntry *entry = entry_at(entries, i);
        json_array_append_new(
            list,
            json_pack("{so so ss so* so* so*}", "name", text_to_json(entry->name), "file",
                      text_to_json(entry->file), "status", statuses[entry->status].name, "message",
                      text_to_json(entry->message), "note", text_to_json(entry->note), "diff",
                      entry->diff ? report_json(entry->diff) : NULL));
    }
    return document_text(list);
}

/* XML has no way to write most control characters, nor U+FFFE and U+FFFF, even as references. */
static const char *xml_text(Arena *arena, const char *text) {
    g_autoptr(GString) valid = g_string_new(arena_own(arena, g_utf8_make_valid(text, -1), g_free));
    g_string_replace(valid, "\xEF\xBF\xBE", "?", 0);
    g_string_replace(valid, "\xEF\xBF\xBF", "?", 0);
    for (char *at = valid->str; *at; at++)
        if (g_ascii_iscntrl(*at) && !strchr("\n\t", *at))
            *at = '?';
    return arena_own(arena, g_markup_escape_text(valid->str, -1), g_free);
}

static void append_case(GString *out, const CheckEntry *entry) {
    g_autoptr(Arena) arena = arena_new();
    const char *element = statuses[entry->status].junit;
    g_string_append_printf(out, "    <testcase classname=\"spex\" name=\"%s\"%s>\n",
                           xml_text(arena, entry->name), element ? "" : "/");
    if (!element)
        return;
    g_autofree char *details = details_of(entry, false);
    g_string_append_printf(out, "      <%s", element);
    if (!g_str_equal(element, "system-out"))
        g_string_append_printf(out, " message=\"%s\"", statuses[entry->status].name);
    g_string_append_printf(out, ">%s</%s>\n    </testcase>\n", xml_text(arena, details), element);
}

static size_t count_element(const GArray *entries, const char *element) {
    size_t count = 0;
    for (Status status = 0; status < STATUS_COUNT; status++)
        count +=
            g_strcmp0(statuses[status].junit, element) == 0 ? count_status(entries, status) : 0;
    return count;
}

char *check_report_junit(const GArray *entries) {
    GString *out = g_string_new("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    g_string_append_printf(
        out, "  <testsuite name=\"spex check\" tests=\"%u\" failures=\"%zu\" errors=\"%zu\">\n",
        entries->len, count_element(entries, "failure"), count_element(entries, "error"));
    for (guint i = 0; i < entries->len; i++)
        append_case(out, entry_at(entries, i));
    return g_string_free(g_string_append(out, "  </testsuite>\n</testsuites>\n"), FALSE);
}
