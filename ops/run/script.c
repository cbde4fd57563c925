#include "ops/run/script.h"

#include <string.h>

bool call_same_results(const Call *one, const Call *other) {
    const size_t first = one->op->n_args;
    return one->op == other->op && memcmp(one->values + first, other->values + first,
                                          (one->op->n_fields - first) * sizeof(Value)) == 0;
}

void call_print(GString *out, const Call *call) {
    g_string_append_printf(out, "%s(", call->op->name);
    for (size_t i = 0; i < call->op->n_args; i++)
        type_print_value(g_string_append(out, i ? ", " : ""), call->op->fields[i].type,
                         call->values[i]);
    g_string_append_c(out, ')');
}

void call_print_results(GString *out, const Call *call) {
    const Operation *op = call->op;
    for (size_t i = op->n_args; i < op->n_fields; i++) {
        g_string_append(out, i > op->n_args ? ", " : "");
        if (i >= op->n_args + op->returns)
            g_string_append_printf(out, "%s = ", op->fields[i].name);
        type_print_value(out, op->fields[i].type, call->values[i]);
    }
}

Script *script_new(void) {
    return g_new0(Script, 1);
}

Script *script_copy(const Script *script) {
    Script *copy = script_new();
    script_extend(copy, script);
    return copy;
}

void script_free(Script *script) {
    g_free(script->calls);
    g_free(script->values);
    g_free(script);
}

/* Makes room for this many more. Afterwards neither array is NULL. */
static void reserve(Script *script, size_t calls, size_t values) {
    if (script->n_calls + calls >= script->calls_room) {
        script->calls_room = 2 * (script->n_calls + calls) + 1;
        script->calls = g_renew(PackedCall, script->calls, script->calls_room);
    }
    if (script->n_values + values >= script->values_room) {
        script->values_room = 2 * (script->n_values + values) + 1;
        script->values = g_renew(Value, script->values, script->values_room);
    }
}

void script_append(Script *script, const Call *call) {
    reserve(script, 1, call->op->n_fields);
    script->calls[script->n_calls++] = (PackedCall){call->op, script->n_values};
    memcpy(script->values + script->n_values, call->values, call->op->n_fields * sizeof(Value));
    script->n_values += call->op->n_fields;
}

void script_extend(Script *script, const Script *more) {
    g_assert(script != more);
    if (more->n_calls == 0)
        return;
    reserve(script, more->n_calls, more->n_values);
    for (size_t i = 0; i < more->n_calls; i++)
        script->calls[script->n_calls++] =
            (PackedCall){more->calls[i].op, more->calls[i].first_value + script->n_values};
    memcpy(script->values + script->n_values, more->values, more->n_values * sizeof(Value));
    script->n_values += more->n_values;
}

void script_truncate(Script *script, size_t length) {
    if (length >= script->n_calls)
        return;
    script->n_values = script->calls[length].first_value;
    script->n_calls = length;
}

Call script_get(const Script *script, size_t index) {
    const CallInPlace stored = script_at(script, index);
    Call call = {.op = stored.op};
    memcpy(call.values, stored.values, call.op->n_fields * sizeof(Value));
    return call;
}

void script_set(Script *script, size_t index, const Call *call) {
    g_assert(script_at(script, index).op == call->op);
    memcpy(script->values + script->calls[index].first_value, call->values,
           call->op->n_fields * sizeof(Value));
}

char *script_encode(const Script *script) {
    GString *out = g_string_new(NULL);
    for (size_t i = 0; i < script_length(script); i++) {
        const Call call = script_get(script, i);
        g_string_append(g_string_append(out, i ? ";" : ""), call.op->name);
        for (size_t arg = 0; arg < call.op->n_args; arg++)
            g_string_append(g_string_append_c(out, ' '), number_text(call.values[arg]).digits);
    }
    return g_string_free(out, FALSE);
}

static bool call_decode(const Description *description, const char *text, Call *call) {
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    *call = (Call){.op = words[0] ? description_find_op(description, words[0], NULL) : NULL};
    if (!call->op || g_strv_length(words) != call->op->n_args + 1)
        return false;
    for (size_t i = 0; i < call->op->n_args; i++)
        if (!number_parse(words[i + 1], &call->values[i]) ||
            !type_admits(call->op->fields[i].type, call->values[i]))
            return false;
    return true;
}

Script *script_decode(const Description *description, const char *text) {
    g_autoptr(Script) script = script_new();
    g_auto(GStrv) calls = g_strsplit(text, ";", -1);
    for (char **each = calls; *each; each++) {
        Call call;
        if (!call_decode(description, *each, &call))
            return NULL;
        script_append(script, &call);
    }
    return g_steal_pointer(&script);
}
