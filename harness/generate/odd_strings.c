#include "harness/generate/odd_strings.h"

#include "harness/templates/harness_values.h"
#include "ops/toolchain/c_snippet.h"

#include "harness/templates/harness_strings.h"

#include <string.h>

G_STATIC_ASSERT((int)ODD_GROUP_SIZE == (int)spex_odd_group_size);
G_STATIC_ASSERT(spex_odd_first + ODD_GROUPS * ODD_GROUP_SIZE == spex_odd_end);

enum { EVERY_LENGTH_UP_TO = 130, SHOWN_WHOLE = 40, SHOWN_OF_MORE = 4 };

bool odd_strings_apply(const Description *description) {
    for (size_t i = 0; i < description->operations->len; i++) {
        const Operation *op = description_op(description, i);
        for (size_t j = 0; j < op->n_args; j++)
            if (op->fields[j].type->sort == SORT_STRING)
                return true;
    }
    return false;
}

bool odd_string_is(const Type *type, Number value) {
    return type->sort == SORT_STRING && spex_is_odd(value);
}

Number odd_string_avoid(const Type *type, Number value) {
    return odd_string_is(type, value) ? value + (spex_odd_end - spex_odd_first) : value;
}

void odd_string_print(GString *out, Number value) {
    const spex_spelling spelling = spex_spell(value);
    const bool whole = spelling.fill <= SHOWN_WHOLE;
    g_autofree char *fill = g_strnfill(whole ? spelling.fill : SHOWN_OF_MORE, 'x');
    g_autofree char *text =
        whole ? g_strconcat(spelling.head, fill, spelling.tail, NULL)
              : g_strconcat(spelling.head, fill, "...", fill, spelling.tail, NULL);
    c_snippet_append_literal(out, text);
    if (!whole)
        g_string_append_printf(out, " /* %zu bytes */",
                               strlen(spelling.head) + spelling.fill + strlen(spelling.tail));
}

/* Buffers are small, or of a power of two. A group has strings of its length and of one more. */
bool odd_group_is_telling(size_t group, size_t effort) {
    if (group <= spex_odd_listed + EVERY_LENGTH_UP_TO * effort)
        return true;
    const size_t length = group - spex_odd_listed;
    for (size_t near = length - 1; near <= length + 1; near++)
        if ((near & (near - 1)) == 0)
            return true;
    return false;
}

void odd_group_substitute(size_t group, Script *script) {
    for (size_t i = 0; i < script_length(script); i++) {
        const CallInPlace call = script_at(script, i);
        for (size_t j = 0; j < call.op->n_fields; j++)
            if (call.op->fields[j].type->sort == SORT_STRING && call.values[j] > 0 &&
                call.values[j] <= ODD_GROUP_SIZE)
                call.values[j] += spex_odd_first + (Number)(group * ODD_GROUP_SIZE) - 1;
    }
}
