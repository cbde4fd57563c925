#include "harness/triage/finding.h"

#include "harness/build/glue.h"
#include "harness/run/hang_detector.h"
#include "harness/triage/call_text.h"
#include "harness/triage/loop.h"
#include "harness/triage/run_compare.h"
#include "ops/lang/types/string.h"
#include "ops/run/cast_advice.h"
#include "ops/toolchain/c_snippet.h"

#include <string.h>

/* Of a long script, so many calls or loops are shown at its start and at its end. A line of C that
 * is longer than the last number does not push the others' remarks to the right. */
enum { SHOWN_FIRST = 8, SHOWN_LAST = 24, REMARK_COLUMN_MAX = 72 };

typedef struct {
    const Description *description;
    const Run *run;
    Stage stage;
    size_t index; /* of the call at fault, if the stage is STAGE_CALL */
    const char *headline, *remark, *advice;
} Finding;

static bool is_one_line_expression(const char *text) {
    const size_t length = c_snippet_expression_length(text);
    return length && !memchr(text, '\n', length);
}

static void print_field(GString *out, const Call *call, size_t index) {
    type_print_value(out, call->op->fields[index].type, call->values[index]);
}

static char *results_text(const Call *call) {
    const Operation *op = call->op;
    GString *out = g_string_new(NULL);
    for (size_t i = op->n_args; i < op->n_fields; i++) {
        g_string_append(out, i > op->n_args ? ", " : "");
        if (i >= op->n_args + op->returns)
            g_string_append_printf(out, "%s = ", op->fields[i].name);
        print_field(out, call, i);
    }
    return g_string_free(out, FALSE);
}

static char *outcome_text(const Outcome *outcome) {
    const char *signal_name = sigabbrev_np(outcome->code);
    switch (outcome->kind) {
    case OUTCOME_GUARDED:
        return g_strdup("its guard is false");
    case OUTCOME_CRASH:
        return signal_name ? g_strdup_printf("crashes with SIG%s (%s)", signal_name,
                                             sigdescr_np(outcome->code))
                           : g_strdup_printf("crashes with signal %d", outcome->code);
    case OUTCOME_HANG:
        return outcome->code == HANG_BLOCKED
                   ? g_strdup_printf("hangs (blocked for %d s)", HANG_LIMIT_BLOCKED_MS / 1000)
                   : g_strdup_printf("hangs (busy for %d s)", HANG_LIMIT_BUSY_MS / 1000);
    case OUTCOME_EXIT:
        return g_strdup_printf("exits with status %d", outcome->code);
    case OUTCOME_SANITIZER:
        return g_strdup("is stopped by a sanitizer");
    case OUTCOME_NOT_RUN:
    case OUTCOME_OK:
        break;
    }
    return g_strdup("returns");
}

/* Lines of C, each with a remark that may be empty. */
typedef struct {
    Arena *arena;
    GPtrArray *code, *remarks;
} Listing;

static void list_line(Listing *listing, const char *code, const char *remark) {
    g_ptr_array_add(listing->code, arena_strdup(listing->arena, code));
    g_ptr_array_add(listing->remarks, arena_strdup(listing->arena, remark));
}

static void list_snippet(Listing *listing, const char *before, const Snippet *snippet,
                         const char *otherwise, const char *remark) {
    const char *text = snippet->text;
    list_line(listing,
              text && is_one_line_expression(text)
                  ? arena_printf(listing->arena, "%s%.*s;", before,
                                 (int)c_snippet_expression_length(text), text)
                  : otherwise,
              remark);
}

static void list_call(Listing *listing, const Call *call, const char *remark) {
    g_autoptr(GString) code = g_string_new(NULL);
    g_autofree char *results = results_text(call);
    call_text_append(code, call);
    list_line(listing, g_string_append_c(code, ';')->str, remark ? remark : results);
}

/* For a `create` of several statements: the call of the header's function, if that is known. */
static const char *create_in_short(Arena *arena, const Prototype *prototype) {
    if (!prototype->name)
        return "self = create();";
    g_autoptr(GString) values = g_string_new(NULL);
    for (guint i = 0; i < prototype->parameter_values->len; i++)
        g_string_append_printf(values, "%s%s", i ? ", " : "",
                               (char *)g_ptr_array_index(prototype->parameter_values, i));
    return arena_printf(arena, "%s%s(%s);",
                        c_snippet_mentions(values->str, "self") ? "" : "self = ", prototype->name,
                        values->str);
}

static void list_create(Listing *listing, const Implementation *code, const char *remark) {
    list_snippet(listing, glue_create_gives_value(code) ? "self = " : "", &code->create,
                 create_in_short(listing->arena, &code->create_prototype), remark);
}

/* Says what `string(1 + i)` and its like mean. */
static const char *loop_remark(Arena *arena, const Call *call, const Call *next) {
    for (size_t i = 0; i < call->op->n_args; i++) {
        const Type *type = call->op->fields[i].type;
        if (type->sort != SORT_INT && call->values[i] != next->values[i]) {
            GString *out = g_string_new(NULL);
            print_field(out, call, i);
            print_field(g_string_append(out, ", "), next, i);
            return arena_finish(arena, g_string_append(out, " and so on"));
        }
    }
    return "";
}

static void list_loop(Listing *listing, const Script *script, size_t from, Loop loop) {
    list_line(listing,
              arena_printf(listing->arena, "for (long i = 0; i < %zu; i++)%s", loop.rounds,
                           loop.period > 1 ? " {" : ""),
              "");
    for (size_t i = from; i < from + loop.period; i++) {
        const Call call = script_get(script, i), next = script_get(script, i + loop.period);
        g_autoptr(GString) code = g_string_new("    ");
        call_text_append_in_loop(code, &call, &next);
        list_line(listing, g_string_append_c(code, ';')->str,
                  loop_remark(listing->arena, &call, &next));
    }
    if (loop.period > 1)
        list_line(listing, "}", "");
}

/* Where each call or loop among the first `count` calls begins, and then `count`. The call at fault
 * and those on a second object stand alone. */
static GArray *find_pieces(const Finding *finding, size_t count) {
    const Script *script = finding->run->script;
    const size_t end = MIN(finding->index, script_length(script));
    GArray *starts = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < count; i += i < end ? loop_length(loop_at(script, i, end)) : 1)
        g_array_append_val(starts, i);
    return g_array_append_val(starts, count);
}

static void list_calls(Listing *listing, const Finding *finding, size_t count) {
    const Run *run = finding->run;
    g_autoptr(GArray) pieces = find_pieces(finding, count);
    const size_t *starts = (const size_t *)pieces->data, n_pieces = pieces->len - 1;
    for (size_t i = 0; i < n_pieces; i++) {
        if (i == SHOWN_FIRST && n_pieces > SHOWN_FIRST + SHOWN_LAST + 1) {
            i = n_pieces - SHOWN_LAST;
            list_line(
                listing, "...",
                arena_printf(listing->arena, "%zu more calls", starts[i] - starts[SHOWN_FIRST]));
        }
        const size_t at = starts[i];
        if (at == script_length(run->script))
            list_create(listing, finding->description->implementation, "a second object");
        const Call call = run_call(run, at);
        if (starts[i + 1] > at + 1)
            list_loop(listing, run->script, at, loop_at(run->script, at, starts[i + 1]));
        else
            list_call(listing, &call, at == finding->index ? finding->remark : NULL);
    }
}

static void list_finding(Listing *listing, const Finding *finding) {
    const Implementation *code = finding->description->implementation;
    const size_t count = finding->index + (finding->stage == STAGE_CALL);
    const bool in_create = finding->stage == STAGE_CREATE;
    list_create(listing, code, in_create && count == 0 ? finding->remark : "");
    list_calls(listing, finding, count);
    if (in_create && count > 0)
        list_create(listing, code, finding->remark);
    else if (finding->stage == STAGE_EQUAL)
        list_snippet(listing, "", &code->equal, "equal(self, other);", finding->remark);
    else if (finding->stage == STAGE_DESTROY)
        list_snippet(listing, "", &code->destroy, "destroy(self);", finding->remark);
}

static void print_listing(GString *out, const Listing *listing) {
    size_t width = 0;
    for (guint i = 0; i < listing->code->len; i++) {
        const size_t length = strlen(g_ptr_array_index(listing->code, i));
        if (*(char *)g_ptr_array_index(listing->remarks, i) && length <= REMARK_COLUMN_MAX)
            width = MAX(width, length);
    }
    for (guint i = 0; i < listing->code->len; i++) {
        const char *remark = g_ptr_array_index(listing->remarks, i);
        g_string_append_printf(out, "\n    %-*s%s%s", *remark ? (int)width : 0,
                               (char *)g_ptr_array_index(listing->code, i), *remark ? "  // " : "",
                               remark);
    }
}

static void print_stderr_excerpt(GString *out, const Outcome *outcome) {
    g_auto(GStrv) lines = g_strsplit(outcome->stderr_excerpt, "\n", -1);
    g_string_append(out, outcome->kind == OUTCOME_SANITIZER ? "\nthe sanitizer says:"
                                                            : "\nits last output on stderr was:");
    for (char **line = lines; *line && **line; line++)
        g_string_append_printf(out, "\n    %s", *line);
}

static Place place_of(const Finding *finding) {
    const Implementation *code = finding->description->implementation;
    switch (finding->stage) {
    case STAGE_CALL:
        return run_call(finding->run, finding->index).op->place;
    case STAGE_CREATE:
        return snippet_place(&code->create, 0);
    case STAGE_EQUAL:
        return snippet_place(&code->equal, 0);
    case STAGE_DESTROY:
        return code->destroy.text ? snippet_place(&code->destroy, 0) : code->place;
    case STAGE_START:
        break;
    }
    return code->place;
}

static bool passes_odd_string(const Finding *finding) {
    for (size_t i = 0; i < finding->index + (finding->stage == STAGE_CALL); i++) {
        const Call call = run_call(finding->run, i);
        for (size_t j = 0; j < call.op->n_args; j++)
            if (odd_string_is(call.op->fields[j].type, call.values[j]))
                return true;
    }
    return false;
}

static bool fail(const Finding *finding, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GString) out = g_string_new(NULL);
    Listing listing = {arena, arena_list(arena), arena_list(arena)};
    const Outcome *outcome = &finding->run->outcome;
    const Place place = place_of(finding);
    if (place.source)
        g_string_printf(out, "%s:%zu:%zu: error: ", place.source->path, place_line(place),
                        place_column(place));
    g_string_append_printf(out, "the code of `%s` %s", finding->description->name,
                           finding->headline);
    if (finding->stage == STAGE_START)
        g_string_append(out, " before any call, while its program starts");
    else
        list_finding(&listing, finding);
    print_listing(out, &listing);
    if (outcome->stderr_excerpt && outcome->calls == finding->index)
        print_stderr_excerpt(out, outcome);
    if (finding->advice)
        g_string_append_printf(out, "\n%s", finding->advice);
    if (passes_odd_string(finding))
        g_string_append(out, "\nif callers may not pass such strings, add to `cflags` "
                             "-DSPEX_STRING_MAX=N (at most N bytes)\nor -DSPEX_STRING_PLAIN (not "
                             "empty, and only a-z and 0-9)");
    g_set_error_literal(error, SPEX_ERROR, ERROR_FINDING, out->str);
    return false;
}

bool finding_of_outcome(const Description *description, const Run *run, GError **error) {
    const bool guarded = run->outcome.kind == OUTCOME_GUARDED;
    g_autofree char *text = outcome_text(&run->outcome);
    return fail(&(Finding){description, run, run->outcome.stage, run->outcome.calls,
                           guarded ? "refuses a call that should be allowed" : text, text,
                           guarded ? "a `guard` must be true wherever `requires` is" : NULL},
                error);
}

bool finding_without_model(const Description *description, const Run *run, GError **error) {
    g_autoptr(GError) finding = NULL;
    finding_of_outcome(description, run, &finding);
    g_set_error(error, SPEX_ERROR, ERROR_FINDING, "%s%s", finding->message,
                run->outcome.stage != STAGE_CALL
                    ? ""
                    : "\nif one of these calls is not allowed, say when it is: with `requires` for "
                      "its arguments, or with `guard` for the state");
    return false;
}

static char *advice_on_results(const Call *call) {
    for (size_t i = call->op->n_args; i < call->op->n_fields; i++) {
        const Type *type = call->op->fields[i].type;
        if (type_holds(type, call->values[i]))
            continue;
        if (type->sort == SORT_STRING || type->sort == SORT_POINTER)
            return g_strdup_printf("the result is not a %s that spex passed in", type->name);
        return g_strdup_printf(
            "%s does not fit the declared type, %s%s", number_text(call->values[i]).digits,
            type->name,
            type->sort == SORT_BOOL ? "; if it means true, write `!= 0` in `call`" : "");
    }
    return NULL;
}

bool finding_of_model(const Description *description, const Run *run, const Script *expected,
                      GError **error) {
    size_t index = 0;
    run_differs_from_model(run, expected, &index);
    if (index == run->outcome.calls)
        return finding_of_outcome(description, run, error);
    const Call wanted = script_get(expected, index), got = script_get(run->script, index);
    g_autofree char *wanted_text = results_text(&wanted), *got_text = results_text(&got);
    g_autofree char *remark = g_strdup_printf("expected %s%s got %s", wanted_text,
                                              strchr(wanted_text, ',') ? ";" : ",", got_text);
    g_autofree char *advice = advice_on_results(&got);
    if (!advice)
        advice = cast_advice(description, expected);
    return fail(
        &(Finding){description, run, STAGE_CALL, index, "disagrees with its model", remark, advice},
        error);
}

static char *answer_text(const Run *run, size_t index) {
    if (index == run->outcome.calls)
        return outcome_text(&run->outcome);
    const Call call = run_call(run, index);
    g_autofree char *results = results_text(&call);
    return g_strdup_printf("returns%s%s", *results ? " " : "", results);
}

bool finding_of_difference(const Description *description, const Run *one, const Run *other,
                           GError **error) {
    size_t index = 0;
    runs_differ(one, other, &index);
    const Run *ended =
        other->outcome.calls == index && other->outcome.kind != OUTCOME_OK ? other : one;
    const bool in_call = ended->outcome.calls > index && index < run_call_count(ended);
    g_autofree char *first = answer_text(one, index), *second = answer_text(other, index);
    g_autofree char *remark = g_strdup_printf("once %s, once %s", first, second);
    return fail(&(Finding){description, ended, in_call ? STAGE_CALL : ended->outcome.stage, index,
                           "answers differently twice", remark,
                           "the same calls were made on a new object each time;\nlook for "
                           "uninitialised memory, addresses, clocks, random numbers or threads"},
                error);
}
