#include "harness/threads/fault_replay.h"

#include "harness/build/glue.h"
#include "harness/triage/replay.h"
#include "harness_templates.h"
#include "ops/lang/types/type_class.h"
#include "ops/text/c_literal.h"

enum { REAL_THREADS_REPEATS = 100000 };

static char kind_letter(const Type *type) {
    return (char)(type_class(type)->receive ? 'c' : type->sort == SORT_POINTER ? 'p' : 'i');
}

static void append_call(GString *out, const Examiner *examiner, const Call *call, guint32 after) {
    const Operation *op = call->op;
    g_autoptr(GString) text = g_string_new(NULL);
    call_print(text, call);
    c_literal_append(g_string_append(out, "    {"), text->str);
    g_string_append(out, ", \"");
    for (size_t i = op->n_args; i < op->n_fields; i++)
        g_string_append_c(out, kind_letter(op->fields[i].type));
    g_string_append_printf(out, "\", %u, %u, %zu, %u, {%s", threaded_action(op),
                           examiner->has_model ? threaded_action(op)
                                               : threaded_guarded_action(examiner->description, op),
                           op->n_args, after, op->n_fields ? "" : "{0}");
    for (size_t i = 0; i < op->n_fields; i++)
        glue_append_value(g_string_append(out, i ? ", " : ""), op->fields[i].type, call->values[i]);
    g_string_append(out, "}},\n");
}

static void append_calls(GString *out, const Examiner *examiner, const ThreadFault *fault) {
    const Scenario *scenario = fault->serial->scenario;
    g_string_append(out, "\nconst spex_reported_call spex_reported_calls[] = {\n");
    for (size_t i = 0; i < scenario->starts[0]; i++) {
        const Call call = script_get(scenario->calls, i);
        append_call(out, examiner, &call, 0);
    }
    for (size_t i = 0; i < scenario_n_observed(scenario); i++) {
        const Call call = history_call(&fault->history, scenario, i);
        append_call(out, examiner, &call, i < OVERLAPPING_MAX ? fault->history.after[i] : 0);
    }
    g_string_append(out, "};\n");
}

static void append_plan(GString *out, const ThreadedProgram *program, const ThreadFault *fault) {
    const spex_plan plan = threaded_plan(program, fault->serial->scenario, (spex_plan){0});
    const spex_schedule *schedule = &fault->history.record->schedule;
    g_string_append_printf(out,
                           "\nconst spex_plan spex_reported_plan = {\n"
                           "    .method = spex_method_single, .patience = spex_patience_max,\n"
                           "    .n_threads = %u, .n_calls = %u, .destroys = %d, .has_locals = %d,\n"
                           "    .starts = {",
                           plan.n_threads, plan.n_calls, plan.destroys, plan.has_locals);
    for (size_t i = 0; i <= plan.n_threads; i++)
        g_string_append_printf(out, "%s%u", i ? ", " : "", plan.starts[i]);
    g_string_append_printf(out, "},\n    .schedule = {%u, {", schedule->count);
    for (size_t i = 0; i < schedule->count; i++)
        g_string_append_printf(out, "{%u, %u}, ", schedule->switches[i].step,
                               schedule->switches[i].thread);
    g_string_append_printf(out, "}}};\nconst int spex_repeats = %d, spex_reported_results = %d;\n",
                           program->threading == THREADING_REAL ? REAL_THREADS_REPEATS : 1,
                           fault->history.record->ending == spex_ending_complete);
}

char *fault_replay(const Examiner *examiner, const ThreadFault *fault) {
    const ThreadedProgram *program = examiner->runner->program;
    g_autoptr(GString) ending = g_string_new(template_threads_replay_c);
    GString *out = g_string_new(NULL);
    append_calls(ending, examiner, fault);
    append_plan(ending, program, fault);
    replay_append_heading(out, program->description, "calls from several threads that went wrong.",
                          threaded_commands(program, "replay"));
    threaded_write_source(out, program, ending->str);
    return g_string_free(out, FALSE);
}
