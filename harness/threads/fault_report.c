#include "harness/threads/fault_report.h"

#include "harness/triage/loop.h"
#include "ops/toolchain/c_file.h"

#include <string.h>

enum { COLUMN_GAP = 4, SETUP_LINES_MAX = 12, ALTERNATIVES_MAX = 4 };

typedef struct {
    Arena *arena;
    const ThreadedProgram *program;
    const ThreadFault *fault;
    const Scenario *scenario;
    const spex_history *record;
    bool has_model;
    const char *places[spex_moments_max]; /* " at FILE:LINE", or "" */
    GString *out;
} FaultReport;

/* `line` is from addr2line. NULL if it is not in the user's own files. */
static const char *own_place(const FaultReport *report, const char *line) {
    const char *directory = report->program->description->implementation->directory;
    const char *colon = strrchr(line, ':');
    if (!colon || *line != '/' || !g_ascii_isdigit(colon[1]) || colon[1] == '0' ||
        g_str_has_prefix(line, report->program->directory))
        return NULL;
    g_autofree char *name = g_strndup(line, (size_t)(colon - line));
    g_autofree char *path = g_canonicalize_filename(name, NULL);
    const size_t length = strlen(directory);
    const bool is_below = g_str_has_prefix(path, directory) && path[length] == '/';
    return arena_printf(report->arena, " at %s:%" G_GUINT64_FORMAT,
                        is_below ? path + length + 1 : path, g_ascii_strtoull(colon + 1, NULL, 10));
}

/* The innermost frame that is not in a header of the system's, or else the innermost. */
static const char *place_among(const FaultReport *report, char *const *lines) {
    const char *place = NULL;
    for (size_t i = 0; i < spex_frames_max; i++) {
        const char *own = own_place(report, lines[i]);
        if (own && !is_system_folder(lines[i]))
            return own;
        place = place ? place : own;
    }
    return place ? place : "";
}

static void find_places(FaultReport *report, const spex_exchange *exchange) {
    Arena *arena = report->arena;
    const size_t count = report->record->n_moments;
    GPtrArray *words = arena_list(arena);
    words_add(words, "addr2line", "-e",
              arena_own(arena, harness_program(report->program->directory), g_free), "0");
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < spex_frames_max; j++)
            words_add(words, arena_printf(arena, "%x", exchange->frames[i][j]));
    const CommandOutput output = command_line_run(arena, words, report->program->directory, NULL);
    g_auto(GStrv) lines = g_strsplit(output.succeeded ? output.out : "", "\n", -1);
    const bool is_whole = g_strv_length(lines) > count * spex_frames_max;
    for (size_t i = 0; i < count; i++)
        report->places[i] = is_whole ? place_among(report, lines + 1 + i * spex_frames_max) : "";
}

static const char *call_text(const FaultReport *report, size_t index) {
    const Call call = script_get(report->scenario->calls, index);
    GString *text = g_string_new(NULL);
    call_print(text, &call);
    return arena_finish(report->arena, text);
}

/* "gives 5", "returns" or "is not allowed". */
static const char *results_text(const FaultReport *report, const History *history, size_t index) {
    const size_t observed = index - report->scenario->starts[0];
    const Call call = history_call(history, report->scenario, observed);
    if (history->skipped >> observed & 1)
        return "is not allowed by its guard";
    GString *text = g_string_new(call.op->n_fields > call.op->n_args ? "gives " : "returns");
    call_print_results(text, &call);
    return arena_finish(report->arena, text);
}

/* What ended the run, as said of a call. */
static const char *failure_text(const FaultReport *report) {
    const Outcome *outcome = &report->fault->outcome;
    const char *name = outcome->kind == OUTCOME_CRASH ? sigabbrev_np(outcome->code) : NULL;
    switch (report->record->ending) {
    case spex_ending_deadlock:
        return "waits for ever";
    case spex_ending_livelock:
        return "never returns";
    case spex_ending_use_after_free:
        return "uses freed memory";
    case spex_ending_double_free:
        return "frees memory twice";
    case spex_ending_overrun:
        return "runs past the end of its memory";
    case spex_ending_fatal:
    case spex_ending_complete:
    case spex_ending_refused:
        break;
    }
    if (outcome->kind == OUTCOME_HANG)
        return outcome->code == HANG_BLOCKED ? "waits for ever" : "never returns";
    return name ? arena_printf(report->arena, "crashes with SIG%s", name)
                : arena_printf(report->arena, "ends the process with status %d", outcome->code);
}

static const char *headline(const FaultReport *report) {
    const Outcome *outcome = &report->fault->outcome;
    const spex_ending ending = report->record->ending;
    if (ending == spex_ending_complete)
        return "no order of these calls explains their results";
    if (ending == spex_ending_deadlock ||
        (outcome->kind == OUTCOME_HANG && outcome->code == HANG_BLOCKED))
        return "deadlock";
    if (ending == spex_ending_livelock || outcome->kind == OUTCOME_HANG)
        return "livelock";
    return arena_printf(report->arena, "a call %s", failure_text(report));
}

static void write_setup(const FaultReport *report) {
    const size_t end = report->scenario->starts[0];
    size_t at = 0;
    g_string_append(report->out, end ? "First, on a new object:\n" : "On a new object:\n");
    for (size_t line = 0; at < end && line < SETUP_LINES_MAX; line++) {
        const Loop loop = loop_at(report->scenario->calls, at, end);
        const size_t shown = loop.rounds > 3 ? 2 * loop.period : loop_length(loop);
        for (size_t i = 0; i < shown; i++)
            g_string_append_printf(report->out, "%s%s", i ? ", " : "  ", call_text(report, at + i));
        at += loop_length(loop);
        if (shown < loop_length(loop))
            g_string_append_printf(report->out, ", ..., %s  (%zu calls)", call_text(report, at - 1),
                                   loop_length(loop));
        g_string_append_c(report->out, '\n');
    }
    if (at < end)
        g_string_append_printf(report->out, "  and %zu more calls, which --replay writes out\n",
                               end - at);
    g_string_append_c(report->out, '\n');
}

static bool follows_its_call(const spex_history *record, size_t index) {
    return index > 0 && record->moments[index].kind == spex_moment_return &&
           record->moments[index - 1].call == record->moments[index].call &&
           record->moments[index - 1].kind == spex_moment_call;
}

/* Whether this is the last that is heard of its thread before a deadlock. */
static bool ends_in_deadlock(const spex_history *record, size_t index) {
    for (size_t i = index + 1; i < record->n_moments; i++)
        if (record->moments[i].thread == record->moments[index].thread)
            return false;
    return record->ending == spex_ending_deadlock;
}

/* A call that nothing interrupts takes one line, at its return. NULL for a moment with no line. */
static const char *moment_text(const FaultReport *report, size_t index) {
    const spex_moment moment = report->record->moments[index];
    const char *place = report->places[index];
    switch ((spex_moment_kind)moment.kind) {
    case spex_moment_call:
        return index + 1 < report->record->n_moments && follows_its_call(report->record, index + 1)
                   ? NULL
                   : arena_printf(report->arena, "%s begins", call_text(report, moment.call));
    case spex_moment_return:
        return arena_printf(report->arena, "%s %s", call_text(report, moment.call),
                            results_text(report, &report->fault->history, moment.call));
    case spex_moment_preempted: /* Between calls, the columns say it all. */
        return index > 0 && report->record->moments[index - 1].kind == spex_moment_return &&
                       report->record->moments[index - 1].thread == moment.thread
                   ? NULL
                   : arena_printf(report->arena, "  is preempted%s%s", place,
                                  ends_in_deadlock(report->record, index) ? ", and then waits"
                                                                          : "");
    case spex_moment_waits:
        return arena_printf(report->arena, "  waits%s", place);
    case spex_moment_yields:
        return arena_printf(report->arena, "  spins%s", place);
    case spex_moment_fails:
        return arena_printf(report->arena, "  %s%s", failure_text(report), place);
    }
    g_assert_not_reached();
}

static void write_columns(const FaultReport *report) {
    const size_t n_threads = report->scenario->n_threads;
    const char *cells[spex_moments_max] = {0};
    size_t indents[THREADS_MAX + 1] = {0}, widths[THREADS_MAX] = {0};
    bool spins[THREADS_MAX] = {0};
    for (size_t i = 0; i < report->record->n_moments; i++) {
        const spex_moment moment = report->record->moments[i];
        const bool yields = moment.kind == spex_moment_yields;
        if (moment.thread >= n_threads || (yields && spins[moment.thread]))
            continue;
        spins[moment.thread] = yields;
        cells[i] = moment_text(report, i);
        widths[moment.thread] =
            MAX(widths[moment.thread], cells[i] ? (size_t)g_utf8_strlen(cells[i], -1) : 0);
    }
    g_string_append(report->out, "  ");
    for (size_t i = 0; i < n_threads; i++) {
        const size_t width = MAX(widths[i], strlen("thread 1")) + COLUMN_GAP;
        indents[i + 1] = indents[i] + width;
        g_string_append_printf(report->out, "thread %-*zu",
                               i + 1 < n_threads ? (int)(width - strlen("thread ")) : 0, i + 1);
    }
    g_string_append_c(report->out, '\n');
    for (size_t i = 0; i < report->record->n_moments; i++)
        if (cells[i])
            g_string_append_printf(report->out, "  %*s%s\n",
                                   (int)indents[report->record->moments[i].thread], "", cells[i]);
    g_string_append_c(report->out, '\n');
}

static void write_later_calls(const FaultReport *report) {
    const size_t first = report->scenario->starts[report->scenario->n_threads];
    const size_t length = script_length(report->scenario->calls);
    const size_t end = report->record->stage > spex_stage_later    ? length
                       : report->record->stage == spex_stage_later ? MIN(report->record->at, length)
                                                                   : 0;
    for (size_t i = first; i < end; i++)
        g_string_append_printf(
            report->out, "%s  %s %s\n%s", i == first ? "Afterwards:\n" : "", call_text(report, i),
            results_text(report, &report->fault->history, i), i + 1 == end ? "\n" : "");
}

/* What the call gives in the orders that explain all the others. */
static GPtrArray *alternatives_of(const FaultReport *report, size_t index) {
    GPtrArray *texts = arena_list(report->arena);
    ARRAY_FOR_EACH (const History, order, report->fault->serial->orders)
        if (texts->len < ALTERNATIVES_MAX &&
            order_explains(report->scenario, order, &report->fault->history,
                           index - report->scenario->starts[0]))
            words_add_once(texts, results_text(report, order, index));
    return texts;
}

static const char *caller_text(const FaultReport *report, size_t index) {
    for (size_t thread = 0; thread < report->scenario->n_threads; thread++)
        if (index < report->scenario->starts[thread + 1])
            return arena_printf(report->arena, "In thread %zu, ", thread + 1);
    return "Afterwards, ";
}

/* Blames the call that returned last among those whose result alone is at odds with the rest. */
static void write_unexplained(const FaultReport *report) {
    const Scenario *scenario = report->scenario;
    const char *judge = report->has_model ? "the model" : "the code itself";
    size_t returns[OBSERVED_MAX + spex_moments_max], count = 0;
    for (size_t i = 0; i < report->record->n_moments; i++)
        if (report->record->moments[i].kind == spex_moment_return)
            returns[count++] = report->record->moments[i].call;
    for (size_t i = scenario->starts[scenario->n_threads]; i < script_length(scenario->calls); i++)
        returns[count++] = i;
    while (count-- > 0) {
        const size_t index = returns[count];
        const GPtrArray *others = alternatives_of(report, index);
        if (others->len == 0)
            continue;
        g_string_append_printf(
            report->out,
            "%s%s %s.\nWhen %s takes one call at a time, in any order that explains "
            "the other calls, it ",
            caller_text(report, index), call_text(report, index),
            results_text(report, &report->fault->history, index), judge);
        LIST_FOR_EACH (const char, other, others)
            g_string_append_printf(report->out, "%s%s", other_index ? " or " : "", other);
        g_string_append(report->out, ".\n");
        return;
    }
    g_string_append_printf(report->out,
                           "When %s takes one call at a time, no order gives these results, or "
                           "all but one of them.\n",
                           judge);
}

static void write_failure(const FaultReport *report) {
    const spex_history *record = report->record;
    const char *place =
        record->n_moments > 0 && record->moments[record->n_moments - 1].thread == THREADS_MAX
            ? report->places[record->n_moments - 1]
            : "";
    const char *subject = record->stage == spex_stage_create    ? "`create`"
                          : record->stage == spex_stage_destroy ? "Then `destroy`"
                          : record->at < script_length(report->scenario->calls)
                              ? call_text(report, record->at)
                              : "A call";
    if (record->stage == spex_stage_threads)
        g_string_append_printf(report->out,
                               "A call %s. Made one at a time, in any order that is allowed, these "
                               "calls should all return.\n",
                               failure_text(report));
    else
        g_string_append_printf(report->out, "%s%s %s%s.\n",
                               record->stage == spex_stage_later ? "Then " : "", subject,
                               failure_text(report), place);
    const char *excerpt = report->fault->outcome.stderr_excerpt;
    if (excerpt && *excerpt)
        g_string_append_printf(report->out, "The code wrote:\n%s", excerpt);
}

static bool has_roles(const Description *description) {
    LIST_FOR_EACH (const Operation, op, description->operations)
        if (op->role)
            return true;
    return false;
}

static void write_report(FaultReport *report) {
    const bool is_alone =
        report->scenario->n_threads < 2 || report->record->stage < spex_stage_threads;
    g_string_append_printf(report->out, "%s%s\n\n", is_alone ? "even with one thread, " : "",
                           headline(report));
    write_setup(report);
    if (report->record->stage >= spex_stage_threads)
        write_columns(report);
    write_later_calls(report);
    if (report->record->ending == spex_ending_complete)
        write_unexplained(report);
    else
        write_failure(report);
    if (is_alone)
        g_string_append(report->out,
                        "This needs no second thread; `spex learn` audits such calls.\n");
    if (report->program->threading == THREADING_REAL)
        g_string_append_printf(report->out,
                               "These were real threads, because %s. So the switches have no "
                               "places, and another run may differ.\n",
                               report->program->why_real);
}

void fault_report(const Examiner *examiner, const ThreadFault *fault, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GString) out = g_string_new(NULL);
    const Description *description = examiner->description;
    FaultReport report = {.arena = arena,
                          .program = examiner->runner->program,
                          .fault = fault,
                          .scenario = fault->serial->scenario,
                          .record = fault->history.record,
                          .has_model = examiner->has_model,
                          .out = out};
    g_string_printf(out, "%s: ", description->name);
    if (!report.program->may_synchronise && !has_roles(description) &&
        report.scenario->n_threads > 1) {
        g_string_append(out, "not thread-safe: the code has no lock and no atomic operation, and "
                             "its calls go wrong when they overlap. Its callers must hold a lock.");
    } else {
        find_places(&report, examiner->runner->exchange);
        write_report(&report);
    }
    g_set_error_literal(error, SPEX_ERROR, ERROR_FINDING, g_strchomp(out->str));
}
