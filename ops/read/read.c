#include "ops/read/input.h"
#include "ops/read/library.h"
#include "ops/text/load.h"

#include <string.h>

extern const Format header_format, servois_format, yaml_format;

/* The first that claims a file reads it. The last claims every file. */
static const Format *const formats[] = {
    &header_format,
    &servois_format,
    &yaml_format,
};

static const Format *find_format(Input *input, GError **error) {
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        if (formats[i]->is_yaml && !input->root) {
            input->root = node_parse(input->arena, input->source, error);
            if (!input->root)
                return NULL;
        }
        if (formats[i]->claims(input))
            return formats[i];
    }
    g_assert_not_reached();
}

GPtrArray *read_bytes(const char *path, GBytes *bytes, const ReadOptions *options, GError **error) {
    g_autoptr(GPtrArray) descriptions =
        g_ptr_array_new_with_free_func((GDestroyNotify)description_free);
    g_autoptr(Input) input = input_new();
    input->descriptions = descriptions;
    const Format *format =
        input_open(input, path, bytes, options, error) ? find_format(input, error) : NULL;
    if (!format || !format->read(input, error))
        return NULL;
    LIST_FOR_EACH (Description, description, descriptions)
        if (!library_apply(input, description, error))
            return NULL;
    return g_steal_pointer(&descriptions);
}

GPtrArray *read_descriptions(const char *path, const ReadOptions *options, GError **error) {
    g_autoptr(GBytes) bytes = bytes_load(path, error);
    return bytes ? read_bytes(path, bytes, options, error) : NULL;
}

Description *read_yaml_text(const char *path, const char *text, GError **error) {
    g_autoptr(GBytes) bytes = g_bytes_new_static(text, strlen(text));
    g_autoptr(GPtrArray) descriptions = read_bytes(path, bytes, NULL, error);
    return descriptions ? g_ptr_array_steal_index(descriptions, 0) : NULL;
}
