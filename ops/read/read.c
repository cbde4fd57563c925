#include "ops/read/format.h"
#include "ops/text/load.h"

#include <string.h>

extern const Format header_format, servois_format, yaml_format;

/* The first that claims a file reads it. The last claims every file. */
static const Format *const formats[] = {
    &header_format,
    &servois_format,
    &yaml_format,
};

static void input_clear(void *input) {
    arena_free(((Input *)input)->arena);
}

static void input_release(Input *input) {
    g_atomic_rc_box_release_full(input, input_clear);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Input, input_release)

static bool check_name(const Input *input, const char *name, Place place, GError **error) {
    const size_t length = strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-");
    if (name[length] || length > NAME_LENGTH_MAX || !(g_ascii_isalpha(*name) || *name == '_'))
        return fail_at(error, place,
                       "`%s` cannot be a name, which is also the name of the result file; "
                       "write a letter, then letters, digits, `_` or `-`, at most %d in all",
                       name, NAME_LENGTH_MAX);
    for (guint i = 0; i < input->descriptions->len; i++) {
        const Description *other = g_ptr_array_index(input->descriptions, i);
        if (g_str_equal(other->name, name))
            return fail_at(error, place, "`%s` is described on line %zu already; rename one", name,
                           place_line(other->place));
    }
    return true;
}

Description *input_add_description(Input *input, const char *name, Place place, GError **error) {
    if (!check_name(input, name, place, error))
        return NULL;
    Description *description = description_new();
    arena_own(description->arena, g_atomic_rc_box_acquire(input), (GDestroyNotify)input_release);
    description->source = input->source;
    description->name = arena_strdup(description->arena, name);
    description->place = place;
    g_ptr_array_add(input->descriptions, description);
    return description;
}

const char *folder_resolve(Arena *arena, const char *folder) {
    char *resolved = realpath(folder, NULL);
    return resolved ? arena_own(arena, resolved, free)
                    : arena_own(arena, g_canonicalize_filename(folder, NULL), g_free);
}

/* A pipe has no folder of its own, so its paths start from the current one. */
static const char *directory_of(Arena *arena, const char *path) {
    const bool piped =
        g_str_has_prefix(path, "/dev/fd/") || g_str_equal(path, "/dev/stdin") ||
        (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR));
    g_autofree char *folder = piped ? g_strdup(".") : g_path_get_dirname(path);
    return folder_resolve(arena, folder);
}

bool input_open(Input *input, const char *path, GBytes *bytes, const ReadOptions *options,
                GError **error) {
    static const ReadOptions defaults;
    input->source = source_decode(input->arena, path, bytes, error);
    input->wide = bytes_are_wide(bytes);
    input->directory = directory_of(input->arena, path);
    input->options = options ? options : &defaults;
    return input->source;
}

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
    g_autoptr(Input) input = g_atomic_rc_box_new0(Input);
    input->arena = arena_new();
    input->descriptions = descriptions;
    const Format *format =
        input_open(input, path, bytes, options, error) ? find_format(input, error) : NULL;
    return format && format->read(input, error) ? g_steal_pointer(&descriptions) : NULL;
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
