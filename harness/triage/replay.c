#include "harness/triage/replay.h"

#include "harness/build/glue.h"
#include "harness/triage/call_text.h"
#include "harness_templates.h"
#include "ops/run/interpret.h"

#include "ops/lang/types/type_class.h"
#include "ops/text/c_literal.h"

#include <string.h>

/* For a shell, and for a C comment: no quoted word holds the two characters that end one. */
static void append_word(GString *out, const char *word) {
    const char *plain = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-+=,./:@%";
    g_autofree char *quoted = g_shell_quote(word);
    g_autoptr(GString) text = g_string_new(*word && !word[strspn(word, plain)] ? word : quoted);
    g_string_replace(text, "*/", "*''/", 0);
    g_string_replace(text, "/*", "/''*", 0);
    g_string_append_printf(out, " %s", text->str);
}

void replay_append_heading(GString *out, const Description *description, const char *purpose,
                           const GPtrArray *commands) {
    g_string_append_printf(out, "/* Written by spex for `%s`: %s\n", description->name, purpose);
    if (commands) {
        g_string_append(out, " * With this file's name in place of replay.c, run:\n *\n *  ");
        LIST_FOR_EACH (const GPtrArray, words, commands) {
            LIST_FOR_EACH (const char, word, words)
                append_word(out, word);
            g_string_append(out, " &&");
        }
        g_string_append(out, " ./replay\n");
    }
    g_string_append(out, " */\n\n");
}

static GString *begin_program(const Description *description, const BuildOptions *options,
                              const char *purpose) {
    g_autoptr(Arena) arena = arena_new();
    GString *out = g_string_new(NULL);
    replay_append_heading(
        out, description, purpose,
        harness_commands(arena, description, options, "replay.c", "replay", NULL));
    glue_write_support(out);
    g_string_append(out, "\n/* The description's C. */\n");
    glue_write(out, description, arena, NULL);
    return g_string_append(out, template_harness_replay_c);
}

static void append_signature(GString *out, const Operation *op) {
    g_string_append_printf(out, "spex_do_%s, %zu, {", op->name, op->n_args);
    for (size_t i = op->n_args; i < op->n_fields; i++)
        g_string_append_printf(out, "&spex_%s_class, ",
                               type_class(op->fields[i].type)->harness_name);
    g_string_append(out, op->returns || op->n_fields == op->n_args ? "0}, {\"\"" : "0}, {");
    for (size_t i = op->n_args + op->returns; i < op->n_fields; i++)
        g_string_append_printf(out, "%s\"%s = \"", i > op->n_args ? ", " : "", op->fields[i].name);
    g_string_append(out, "}");
}

static void append_call(GString *out, const Call *call) {
    const Operation *op = call->op;
    g_autoptr(GString) text = g_string_new(NULL);
    call_text_append(text, call);
    c_literal_append(g_string_append(out, "    {"), text->str);
    append_signature(g_string_append(out, ", "), op);
    g_string_append(out, op->n_fields ? ", {" : ", {{0}");
    for (size_t i = 0; i < op->n_fields; i++)
        glue_append_value(g_string_append(out, i ? ", " : ""), op->fields[i].type, call->values[i]);
    g_string_append(out, "}},\n");
}

static void append_calls(GString *out, size_t number, const Script *script) {
    g_string_append_printf(out, "\nstatic spex_call spex_calls_%zu[] = {\n", number);
    for (size_t i = 0; i < script_length(script); i++) {
        const Call call = script_get(script, i);
        append_call(out, &call);
    }
    g_string_append(out, "    {0},\n};\n");
}

char *replay_script(const Description *description, const BuildOptions *options,
                    const Script *script) {
    g_autoptr(Script) expected = script_copy(script);
    if (description->has_model) {
        g_autoptr(State) state = state_new(description);
        script_truncate(expected, interpret_script(state, expected));
    }
    GString *out = begin_program(description, options,
                                 "makes the calls at the end of this file, and\n * exits with 1 if "
                                 "one gives an unexpected result, crashes, hangs or exits.");
    append_calls(out, 0, expected);
    g_string_append(
        out, "\nstatic int spex_replay(void) {\n    return spex_show_script(spex_calls_0);\n}\n");
    return g_string_free(out, FALSE);
}

char *replay_executions(const Description *description, const BuildOptions *options,
                        const GPtrArray *executions, const GPtrArray *titles) {
    GString *out = begin_program(description, options,
                                 "makes two calls in both orders, and says from\n * their results, "
                                 "and those of later calls, whether they commute.");
    g_autoptr(GString) body = g_string_new(NULL);
    for (size_t i = 0; i < executions->len; i++) {
        const Execution *execution = g_ptr_array_index(executions, i);
        for (size_t swapped = 0; swapped < 2; swapped++) {
            const bool b_first = execution->b_first != swapped;
            g_autoptr(Script) trace = execution_trace(description, execution, b_first);
            append_calls(out, 2 * i + swapped, trace);
        }
        c_literal_append(g_string_append(body, "    spex_status |= spex_show_orders("),
                         g_ptr_array_index(titles, i));
        g_string_append_printf(body, ", spex_calls_%zu, spex_calls_%zu, %zu);\n", 2 * i, 2 * i + 1,
                               script_length(execution->setup));
    }
    g_string_append_printf(out,
                           "\nstatic int spex_replay(void) {\n    int spex_status = 0;\n%s    "
                           "return spex_status;\n}\n",
                           body->str);
    return g_string_free(out, FALSE);
}
