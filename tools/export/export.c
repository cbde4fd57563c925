#include "tools/export/export.h"

void export_free(Export *export) {
    g_string_free(export->out, TRUE);
    arena_free(export->arena);
}

bool export_needs_c_types(const Export *export, const char *format, GError **error) {
    return !export->description->relational ||
           fail_at(error, (Place){0},
                   "`%s` comes from a Servois file, whose values have SMT-LIB sorts and no C "
                   "types, so it has no %s export; use --format smt2, markdown or html",
                   export->description->name, format);
}

bool export_needs_both_orders(const Export *export, const char *format, GError **error) {
    return !export->result->movers ||
           fail_at(error, (Place){0},
                   "this result is of movers, which speak of one order, and the %s export is about "
                   "calls in either order; export one learned without --movers",
                   format);
}

const Field *export_field(const Operation *a, const Operation *b, size_t slot) {
    return slot < a->n_fields ? &a->fields[slot] : &b->fields[slot - a->n_fields];
}
