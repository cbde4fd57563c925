#include "harness/triage/call_text.h"

#include "ops/lang/types/bytes.h"
#include "ops/lang/types/type_class.h"
#include "ops/toolchain/c_snippet.h"

#include <string.h>

typedef enum { PART_WHOLE, PART_DATA, PART_SIZE } ArgumentPart; /* the last two are of bytes */

/* A place in a snippet that names an argument, or a member of a record that is one. */
typedef struct {
    size_t field, length;
    ArgumentPart part;
} Mention;

static bool begins_with_name(const char *at, const char *name) {
    return g_str_has_prefix(at, name) && !g_ascii_isalnum(at[strlen(name)]) &&
           at[strlen(name)] != '_';
}

/* Its length is 0 if there is none at `at`. Sets *is_argument if an argument's name stands there,
 * even one that is used whole and so cannot be written out. */
static Mention mention_at(const Operation *op, const char *at, bool *is_argument) {
    for (size_t i = 0; i < op->n_args; i++) {
        const char *name = op->fields[i].name;
        g_autofree char *declared = g_strndup(name, strcspn(name, "."));
        if (!begins_with_name(at, declared) || c_snippet_find(op->call.text, at, declared) != at)
            continue;
        *is_argument = true;
        if (!begins_with_name(at, name))
            continue;
        const char *rest = at + strlen(name);
        if (op->fields[i].type->sort != SORT_BYTES)
            return (Mention){i, strlen(name), PART_WHOLE};
        if (begins_with_name(rest, ".data") || begins_with_name(rest, ".size"))
            return (Mention){i, strlen(name) + strlen(".data"),
                             rest[1] == 'd' ? PART_DATA : PART_SIZE};
    }
    return (Mention){0};
}

static bool takes_address(const char *text, const char *at) {
    const char *before = c_snippet_token_before(text, at);
    return before && before[0] == '&' && (before == text || before[-1] != '&');
}

/* Whether it needs no parentheses, whatever is written for it. */
static bool stands_alone(const char *text, const char *at, size_t length) {
    const char *before = c_snippet_token_before(text, at);
    const char after = *c_snippet_skip_blanks(at + length);
    return before && strchr("(,", *before) && after && strchr("),", after);
}

static void append_series(GString *out, Value first, Number stride) {
    if (first != 0)
        g_string_append_printf(out, "%s %s ", number_text(first).digits, stride < 0 ? "-" : "+");
    else if (stride < 0)
        g_string_append_c(out, '-');
    if (ABS(stride) != 1)
        g_string_append_printf(out, "%s * ", number_text(ABS(stride)).digits);
    g_string_append_c(out, 'i');
}

static void append_argument(GString *out, const Call *call, const Call *next, Mention mention,
                            bool alone) {
    static const char *const members[] = {"", ".data", ".size"};
    const Type *type = call->op->fields[mention.field].type;
    const Value value = call->values[mention.field];
    const Number stride = next->values[mention.field] - value;
    const bool is_number = type->sort == SORT_INT;
    if (stride == 0 && mention.part == PART_SIZE) {
        g_string_append_printf(out, "%zu", bytes_size(value));
    } else if (stride == 0) {
        type_print_value(out, type, value);
    } else if (is_number && alone) {
        append_series(out, value, stride);
    } else {
        g_string_append_printf(out, "%s(", is_number ? "" : type_class(type)->harness_name);
        append_series(out, value, stride);
        g_string_append_printf(out, ")%s", members[mention.part]);
    }
}

/* False if the snippet does not show every argument plainly. */
static bool append_snippet(GString *out, const Call *call, const Call *next) {
    const Operation *op = call->op;
    const char *text = op->call.text, *end = text + c_snippet_expression_length(text);
    unsigned shown = 0;
    for (const char *at = text; at < end;) {
        bool is_argument = false;
        const Mention mention = mention_at(op, at, &is_argument);
        if (*at == '\n' || (is_argument && (!mention.length || takes_address(text, at))))
            return false;
        if (!is_argument) {
            g_string_append_c(out, *at++);
            continue;
        }
        if (op->fields[mention.field].type->sort == SORT_POINTER &&
            (call->values[mention.field] | next->values[mention.field]) == 0)
            g_string_append(out, "NULL");
        else
            append_argument(out, call, next, mention, stands_alone(text, at, mention.length));
        shown |= 1U << mention.field;
        at += mention.length;
    }
    return end > text && shown == (1U << op->n_args) - 1;
}

/* A record is written as an initialiser: `put({.key = 1, .value = p1})`. */
static void append_by_name(GString *out, const Call *call, const Call *next) {
    const Operation *op = call->op;
    g_string_append_printf(out, "%s(", op->name);
    for (size_t i = 0; i < op->n_args;) {
        const Type *record = op->fields[i].record;
        g_string_append_printf(out, "%s%s", i ? ", " : "", record ? "{" : "");
        for (size_t j = 0; j < (record ? record->n_fields : 1); j++, i++) {
            if (record)
                g_string_append_printf(out, "%s.%s = ", j ? ", " : "", record->fields[j].name);
            append_argument(out, call, next, (Mention){.field = i}, true);
        }
        g_string_append(out, record ? "}" : "");
    }
    g_string_append_c(out, ')');
}

void call_text_append_in_loop(GString *out, const Call *call, const Call *next) {
    const size_t start = out->len;
    if (!append_snippet(out, call, next))
        append_by_name(g_string_truncate(out, start), call, next);
}

void call_text_append(GString *out, const Call *call) {
    call_text_append_in_loop(out, call, call);
}
