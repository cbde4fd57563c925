/* Starts an export, and hands it to the format that was asked for. */
#include "tools/export/export.h"

#define ADDRESS(name) export_##name,

Export *export_new(const Result *result, size_t format, ExportOptions options, GError **error) {
    static Exporter *const exporters[] = {EXPORT_FORMATS(ADDRESS)};
    g_assert(format < G_N_ELEMENTS(exporters));
    Arena *arena = arena_new();
    g_autoptr(Export) export = arena_alloc(arena, Export, 1);
    *export = (Export){.result = result,
                       .options = options,
                       .description = result->description,
                       .arena = arena,
                       .out = g_string_new(NULL),
                       .messages = arena_list(arena)};
    return exporters[format](export, error) ? g_steal_pointer(&export) : NULL;
}
