#include "ops/run/script.h"

#include <string.h>

typedef struct {
    const Operation *op;
    guint first_value;
} Packed;

/* Most calls use few of FIELDS_MAX values, and audits hold many calls. */
struct Script {
    GArray *calls;  /* of Packed */
    GArray *values; /* of Value */
};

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
    Script *script = g_new(Script, 1);
    script->calls = g_array_new(FALSE, FALSE, sizeof(Packed));
    script->values = g_array_sized_new(FALSE, FALSE, sizeof(Value), 1);
    return script;
}

Script *script_copy(const Script *script) {
    Script *copy = script_new();
    g_array_append_vals(copy->calls, script->calls->data, script->calls->len);
    g_array_append_vals(copy->values, script->values->data, script->values->len);
    return copy;
}

void script_free(Script *script) {
    g_array_unref(script->calls);
    g_array_unref(script->values);
    g_free(script);
}

size_t script_length(const Script *script) {
    return script->calls->len;
}

void script_append(Script *script, const Call *call) {
    const Packed packed = {call->op, script->values->len};
    g_array_append_val(script->calls, packed);
    g_array_append_vals(script->values, call->values, (guint)call->op->n_fields);
}

void script_extend(Script *script, const Script *more) {
    g_assert(script != more);
    const guint first = script->calls->len, shift = script->values->len;
    g_array_append_vals(script->calls, more->calls->data, more->calls->len);
    g_array_append_vals(script->values, more->values->data, more->values->len);
    for (guint i = first; i < script->calls->len; i++)
        g_array_index(script->calls, Packed, i).first_value += shift;
}

void script_truncate(Script *script, size_t length) {
    if (length >= script_length(script))
        return;
    g_array_set_size(script->values, g_array_index(script->calls, Packed, length).first_value);
    g_array_set_size(script->calls, (guint)length);
}

Call script_get(const Script *script, size_t index) {
    g_assert(index < script_length(script));
    const Packed *packed = &g_array_index(script->calls, Packed, index);
    Call call = {.op = packed->op};
    memcpy(call.values, &g_array_index(script->values, Value, packed->first_value),
           call.op->n_fields * sizeof(Value));
    return call;
}

CallInPlace script_at(const Script *script, size_t index) {
    g_assert(index < script_length(script));
    const Packed *packed = &g_array_index(script->calls, Packed, index);
    return (CallInPlace){packed->op, &g_array_index(script->values, Value, packed->first_value)};
}

void script_set(Script *script, size_t index, const Call *call) {
    g_assert(index < script_length(script));
    const Packed *packed = &g_array_index(script->calls, Packed, index);
    g_assert(packed->op == call->op);
    memcpy(&g_array_index(script->values, Value, packed->first_value), call->values,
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
