/* Writes a result as C, SMT-LIB or a report. Nothing but the result is read. */
#pragma once

#include "gen_spex/result/result.h"

/* Each is a file that defines `export_NAME`. */
#define EXPORT_FORMATS(X) X(c) X(tsan) X(smt2) X(markdown) X(html) X(locks)

/* For a ThreadSanitizer shim. */
typedef struct {
    const GPtrArray *accepted; /* of strings "A,B": pairs that are meant to race; or NULL */
    bool caller_locks;         /* the container has no lock, and its callers hold one */
} ExportOptions;

typedef struct {
    const Result *result;
    ExportOptions options;
    const Description *description;
    Arena *arena;
    GString *out;
    GPtrArray *messages;    /* of strings: what the user must know before relying on it */
    const char *link_flags; /* for a program that holds it; NULL if the format is not linked */
} Export;

/* Appends to export->out, or says why the format cannot express the result. */
typedef bool Exporter(Export *export, GError **error);

#define EXPORT_DECLARE(name) Exporter export_##name;
EXPORT_FORMATS(EXPORT_DECLARE)

/* `format` is a place in EXPORT_FORMATS. `result` must outlive the export. */
Export *export_new(const Result *result, size_t format, ExportOptions options, GError **error);
void export_free(Export *export);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Export, export_free)

#define export_printf(export, ...) g_string_append_printf((export)->out, __VA_ARGS__)

/* For the formats that are C: fails on a Servois result, whose values have no C types. */
bool export_needs_c_types(const Export *export, const char *format, GError **error);

/* For the formats about calls that nothing orders: fails on movers. */
bool export_needs_both_orders(const Export *export, const char *format, GError **error);

/* The field at `slot` in the frame of a condition on `a` and `b`. */
const Field *export_field(const Operation *a, const Operation *b, size_t slot);
