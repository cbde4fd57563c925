/* The names and conditions that a shim prints with a report. */
#include "export_templates.h"
#include "ops/text/c_literal.h"
#include "tools/export/compose.h"
#include "tools/export/labels.h"
#include "tools/export/tsan/shim.h"

/* As the template's `kinds` has it. */
static const char *kind_of(const Type *type) {
    if (type->sort == SORT_INT)
        return type->min < 0 ? "i" : "u";
    return type->sort == SORT_BOOL     ? "b"
           : type->sort == SORT_STRING ? "s"
           : type->sort == SORT_BYTES  ? "y"
                                       : "p";
}

/* With no model, one whose own calls always commute is taken to change nothing. */
static bool is_check(const Shim *shim, const Operation *op) {
    const Pair *own = result_find_pair(shim->export->result, op->index, op->index);
    return op->n_fields > op->n_args &&
           (op->model ? !op->mutates : pair_commutes(own) == COMMUTES_ALWAYS);
}

static void write_operation(const Shim *shim, GString *out, const Operation *op) {
    g_string_append_printf(out, "    {\"%s\", \"", op->name);
    for (size_t i = 0; i < op->n_fields; i++)
        g_string_append(out, kind_of(op->fields[i].type));
    g_string_append_printf(out, "\", %zu, %s, {%s", op->n_args,
                           is_check(shim, op) ? "true" : "false", op->n_fields ? "" : "NULL");
    for (size_t i = 0; i < op->n_fields; i++)
        g_string_append_printf(out, "%s\"%s\"", i ? ", " : "", op->fields[i].name);
    g_string_append(out, "}},\n");
}

const char *report_definitions(const Shim *shim) {
    GString *operations = compose_buffer(shim->arena), *conditions = compose_buffer(shim->arena),
            *out = compose_buffer(shim->arena);
    LIST_FOR_EACH (const Operation, op, shim->description->operations)
        write_operation(shim, operations, op);
    LIST_FOR_EACH (const Pair, pair, shim->export->result->pairs) {
        if (pair_commutes(pair) == COMMUTES_ALWAYS)
            continue;
        g_string_append_printf(conditions, "    {%zu, %zu, ", pair->a, pair->b);
        c_literal_append(conditions, pair->condition);
        g_string_append(conditions, "},\n");
    }
    compose_fill(out, template_export_report_c, "OPERATIONS", operations->str, "CONDITIONS",
                 conditions->str);
    return out->str;
}
