/* Lays scripts out as steps for a harness, and reads the results back. */
#include "harness/run/runner.h"

#include "harness/run/hang_detector.h"
#include "harness/run/process.h"
#include "harness/run/stderr_excerpt.h"
#include "ops/lang/types/type_class.h"

#include <string.h>

G_STATIC_ASSERT((int)spex_identity_max == (int)IDENTITY_MAX);
G_STATIC_ASSERT((int)spex_watch_memory == (int)WATCH_MEMORY);
G_STATIC_ASSERT((int)spex_event_store == (int)EVENT_STORE);
G_STATIC_ASSERT(sizeof(spex_slot) == sizeof(spex_value));

enum {
    REQUEST_SLOTS = 8192, /* Few enough to stay in the cache and to touch few new pages. */
    /* A worker is replaced after so many runs, which bounds what the code can leak. */
    WORKER_RUNS = 20000,
    WORKER_RUNS_WITHOUT_DESTROY = 1000,
    STATUS_NOT_LOADED = 127,
    DATA_ALIGNMENT = 16, /* of the bytes of an argument, as by malloc */
};

struct Runner {
    const Description *description;
    char *directory;
    Process *process; /* NULL before the first use */
    size_t worker_runs;
    GStringChunk *stderr_excerpt;
    GHashTable *foreign_pointers; /* of the run being read: from address to number */
};

/* A position among the slots. While reading, `end` is the first step that did not return. */
typedef struct {
    spex_memory *memory;
    size_t at, end;
    size_t events_from, events_to; /* those of the step that was read last */
    Watch watch;                   /* for the steps that are written next */
    GString *content;              /* scratch space */
} Cursor;

Runner *runner_new(const Description *description, const char *directory) {
    Runner *runner = g_new0(Runner, 1);
    runner->description = description;
    runner->directory = g_canonicalize_filename(directory, NULL);
    runner->stderr_excerpt = g_string_chunk_new(1024);
    runner->foreign_pointers = g_hash_table_new(NULL, NULL);
    return runner;
}

void runner_free(Runner *runner) {
    if (runner->process)
        process_free(runner->process);
    g_hash_table_unref(runner->foreign_pointers);
    g_string_chunk_free(runner->stderr_excerpt);
    g_free(runner->directory);
    g_free(runner);
}

void runner_refresh(Runner *runner) {
    if (runner->process)
        process_dismiss(runner->process);
}

const Description *runner_description(const Runner *runner) {
    return runner->description;
}

const char *runner_directory(const Runner *runner) {
    return runner->directory;
}

bool runner_has_reached(const Runner *runner, guint32 site) {
    return runner->process && runner->process->memory->sites[site % spex_sites_max];
}

gint64 runner_cpu_time(const Runner *runner) {
    const Process *process = runner->process;
    return process && process->worker_waits ? process_cpu_time(process->memory->worker) : 0;
}

static spex_slot *write_step(Cursor *cursor, size_t action, int object, size_t n_values) {
    spex_slot *slot = &cursor->memory->slots[cursor->at];
    slot->step = (spex_step){.action = (unsigned short)action,
                             .object = (char)object,
                             .n_values = (char)n_values,
                             .watch = (char)cursor->watch};
    cursor->at += 1 + n_values;
    return slot + 1;
}

/* Each argument gets a copy of its own, followed by a NUL, so that no two share an address. */
static bool write_content(Cursor *cursor, const TypeClass *class, Value value, spex_value *to) {
    spex_memory *memory = cursor->memory;
    GString *content = g_string_truncate(cursor->content, 0);
    class->send(value, content);
    if (memory->data_end + content->len >= spex_data_max)
        return false;
    memcpy(memory->data + memory->data_end, content->str, content->len + 1);
    to->content.at = GSIZE_TO_POINTER(memory->data_end);
    to->content.length = content->len;
    memory->data_end += (content->len / DATA_ALIGNMENT + 1) * DATA_ALIGNMENT;
    return true;
}

static bool write_call(Cursor *cursor, CallInPlace call, int object, bool skippable) {
    enum { ROOM_FOR_A_CALL_AND_THE_END = FIELDS_MAX + 8 };
    if (cursor->at + ROOM_FOR_A_CALL_AND_THE_END > spex_values_max)
        return false;
    const Operation *op = call.op;
    spex_slot *values =
        write_step(cursor, spex_action_operations + op->index, object, op->n_fields);
    values[-1].step.skippable = (char)skippable;
    for (size_t j = 0; j < op->n_args; j++) {
        const TypeClass *class = type_class(op->fields[j].type);
        values[j].value.number = call.values[j];
        if (class->send && !write_content(cursor, class, call.values[j], &values[j].value))
            return false;
    }
    return true;
}

static size_t neighbour_calls(const Run *run) {
    return run->neighbour ? script_length(run->neighbour) : 0;
}

static bool write_script(Cursor *cursor, const Script *script, int object, const Run *run) {
    const size_t length = script_length(script), beside = neighbour_calls(run);
    write_step(cursor, spex_action_create, object, 0);
    if (run->neighbour)
        write_step(cursor, spex_action_create, 1, 0);
    for (size_t i = 0; i < length; i++) {
        if (run->trace && i == run->trace->from)
            cursor->watch = run->trace->watch;
        if ((i < beside && !write_call(cursor, script_at(run->neighbour, i), 1, true)) ||
            !write_call(cursor, script_at(script, i), object, run->made))
            return false;
    }
    cursor->watch = WATCH_WORK;
    return true;
}

static bool write_run(Cursor *cursor, const Run *run) {
    if (!write_script(cursor, run->script, 0, run))
        return false;
    if (run->other) {
        if (!write_script(cursor, run->other, 1, run))
            return false;
        write_step(cursor, spex_action_equal, 0, 1);
    }
    if (run->other || run->neighbour)
        write_step(cursor, spex_action_destroy, 1, 0);
    write_step(cursor, spex_action_destroy, 0, 0);
    return true;
}

/* Addresses differ from one process to the next; the order in which they turn up does not. */
static Value number_foreign_pointer(Runner *runner, Value negated_address) {
    void *address = GSIZE_TO_POINTER((size_t)-negated_address);
    size_t number = GPOINTER_TO_SIZE(g_hash_table_lookup(runner->foreign_pointers, address));
    if (!number) {
        number = g_hash_table_size(runner->foreign_pointers) + 1;
        g_hash_table_insert(runner->foreign_pointers, address, GSIZE_TO_POINTER(number));
    }
    return IDENTITY_MAX + (Value)number;
}

/* The step's values if it was taken. If not, notes why in `outcome`: OUTCOME_NOT_RUN for now means
 * that the process ended at this stage. */
static const spex_slot *read_step(Cursor *cursor, Stage stage, size_t n_values, Outcome *outcome) {
    const spex_slot *slot = &cursor->memory->slots[cursor->at];
    cursor->at += 1 + n_values;
    cursor->events_from = cursor->events_to;
    cursor->events_to = MIN(slot->step.events_end, spex_events_max);
    if (outcome->kind == OUTCOME_NOT_RUN)
        return NULL;
    if (cursor->at > cursor->end)
        *outcome = (Outcome){.kind = OUTCOME_NOT_RUN, .stage = stage, .calls = outcome->calls};
    else if (outcome->kind == OUTCOME_OK && stage == STAGE_CALL && !slot->step.done &&
             !slot->step.skippable)
        *outcome = (Outcome){.kind = OUTCOME_GUARDED, .stage = stage, .calls = outcome->calls};
    return outcome->kind == OUTCOME_OK ? slot + 1 : NULL;
}

/* The code may have written anything over `from`. */
static Value read_value(Runner *runner, const Type *type, const spex_value *from) {
    const TypeClass *class = type_class(type);
    if (!class->receive)
        return from->number < 0 && type->sort == SORT_POINTER
                   ? number_foreign_pointer(runner, from->number)
                   : from->number;
    const size_t at = MIN(GPOINTER_TO_SIZE(from->content.at), spex_data_max);
    const size_t length = MIN(from->content.length, spex_data_max - at);
    return at ? class->receive(runner->process->memory->data + at, length) : 0;
}

static void read_trace(const Cursor *cursor, const spex_step *step, Trace *trace) {
    for (size_t i = cursor->events_from; i < cursor->events_to; i++) {
        const spex_event *from = &cursor->memory->events[i];
        const Event event = {trace->work->len,
                             (EventKind)from->kind,
                             from->site % spex_sites_max,
                             from->size,
                             from->x,
                             from->y};
        g_array_append_val(trace->events, event);
    }
    g_array_append_val(trace->work, step->work);
}

static void read_script(Runner *runner, Cursor *cursor, Script *script, Run *run) {
    Outcome *outcome = &run->outcome;
    const size_t length = script_length(script), beside = neighbour_calls(run);
    read_step(cursor, STAGE_CREATE, 0, outcome);
    if (run->neighbour)
        read_step(cursor, STAGE_CREATE, 0, outcome);
    for (size_t i = 0; i < length; i++) {
        if (run->neighbour && i < beside)
            read_step(cursor, STAGE_CALL, script_at(run->neighbour, i).op->n_fields, outcome);
        const CallInPlace call = script_at(script, i);
        const Operation *op = call.op;
        const spex_slot *values = read_step(cursor, STAGE_CALL, op->n_fields, outcome);
        const bool made = values && values[-1].step.done;
        for (size_t j = op->n_args; j < op->n_fields; j++)
            call.values[j] = made ? read_value(runner, op->fields[j].type, &values[j].value) : 0;
        if (run->trace && values)
            read_trace(cursor, &values[-1].step, run->trace);
        if (run->made && values)
            run->made[outcome->calls] = made;
        outcome->calls += values != NULL;
    }
}

static void read_run(Runner *runner, Cursor *cursor, Run *run) {
    Outcome *outcome = &run->outcome;
    *outcome = (Outcome){.kind = OUTCOME_OK};
    if (run->trace)
        trace_clear(run->trace);
    if (g_hash_table_size(runner->foreign_pointers))
        g_hash_table_remove_all(runner->foreign_pointers);
    read_script(runner, cursor, run->script, run);
    if (run->other) {
        read_script(runner, cursor, run->other, run);
        const spex_slot *verdict = read_step(cursor, STAGE_EQUAL, 1, outcome);
        run->equal = verdict && verdict->value.number;
    }
    if (run->other || run->neighbour)
        read_step(cursor, STAGE_DESTROY, 0, outcome);
    read_step(cursor, STAGE_DESTROY, 0, outcome);
}

static bool complete_fatal_outcome(Runner *runner, const Outcome *ending, Outcome *outcome,
                                   GError **error) {
    g_autofree char *written = process_stderr(runner->process);
    bool from_sanitizer = false;
    g_autofree char *words = stderr_excerpt_pick(written, &from_sanitizer);
    outcome->kind =
        from_sanitizer && ending->kind != OUTCOME_HANG ? OUTCOME_SANITIZER : ending->kind;
    outcome->code = ending->code;
    outcome->stderr_excerpt =
        *words ? g_string_chunk_insert_const(runner->stderr_excerpt, words) : NULL;
    if (runner->process->memory->worker && runner->process->memory->in_main)
        return true;
    outcome->stage = STAGE_START;
    return outcome->kind != OUTCOME_EXIT || outcome->code != STATUS_NOT_LOADED ||
           fail_at(error, runner->description->implementation->place,
                   "the C was compiled, but the program does not start\n%s", g_strchomp(words));
}

static size_t worker_runs_max(const Runner *runner) {
    return runner->description->implementation->destroy.text ? WORKER_RUNS
                                                             : WORKER_RUNS_WITHOUT_DESTROY;
}

/* Makes as many of the runs as suit one request, and returns how many; 0 on an error. */
static size_t run_request(Runner *runner, Run *runs, size_t count, RunMode mode, GError **error) {
    Process *process = runner->process;
    g_autoptr(GString) content = g_string_new(NULL);
    Cursor cursor = {.memory = process->memory, .content = content};
    process->memory->data_end = DATA_ALIGNMENT; /* Place 0 means null. */
    process->memory->events_end = 0;
    if (!process->worker_waits)
        runner->worker_runs = 0;
    const size_t room = mode == RUN_SHARED ? worker_runs_max(runner) - runner->worker_runs : 1;
    size_t written = 0;
    while (written < MIN(count, room) && cursor.at < REQUEST_SLOTS)
        if (!write_run(&cursor, &runs[written++]))
            return fail_at(error, (Place){0}, "a script is too long for the harness to run");
    runner->worker_runs += written;
    if (!process_start(process, runner->directory, error))
        return 0;
    const Outcome ending = process_run(process, cursor.at, written < room, mode);
    if (ending.kind == OUTCOME_OK && process->memory->data_end > spex_data_max)
        return fail_at(error, (Place){0}, "the results of a script take more than %d MB",
                       spex_data_max >> 20);
    const size_t stopped_at = process->memory->at;
    cursor.end = ending.kind == OUTCOME_OK ? cursor.at : MIN(stopped_at, cursor.at - 1);
    cursor.at = 0;
    for (size_t i = 0; i < written; i++) {
        read_run(runner, &cursor, &runs[i]);
        if (runs[i].outcome.kind == OUTCOME_NOT_RUN)
            return complete_fatal_outcome(runner, &ending, &runs[i].outcome, error) ? i + 1 : 0;
    }
    return written;
}

bool runner_run(Runner *runner, Run *runs, size_t count, RunMode mode, GError **error) {
    if (!runner->process && !(runner->process = process_new(error)))
        return false;
    if (mode != RUN_SHARED)
        runner_refresh(runner);
    for (size_t i = 0; i < count; i++) {
        g_assert(!runs[i].other || runner->description->implementation->equal.text);
        runs[i].outcome = (Outcome){.kind = OUTCOME_NOT_RUN};
    }
    for (size_t done = 0; done < count;) {
        const size_t more = run_request(runner, runs + done, count - done, mode, error);
        if (more == 0)
            return false;
        done += more;
        if (outcome_is_fatal(&runs[done - 1].outcome))
            break;
    }
    return true;
}
