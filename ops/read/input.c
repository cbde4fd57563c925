#include "ops/read/input.h"

#include "ops/text/load.h"

#include <string.h>

static void input_clear(void *input) {
    arena_free(((Input *)input)->arena);
}

Input *input_new(void) {
    Input *input = g_atomic_rc_box_new0(Input);
    input->arena = arena_new();
    return input;
}

void input_release(Input *input) {
    g_atomic_rc_box_release_full(input, input_clear);
}

static bool check_name(const Input *input, const char *name, Place place, GError **error) {
    const size_t length = strspn(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-");
    if (name[length] || length > NAME_LENGTH_MAX || !(g_ascii_isalpha(*name) || *name == '_'))
        return fail_at(error, place,
                       "`%s` cannot be a name, which is also the name of the result file; "
                       "write a letter, then letters, digits, `_` or `-`, at most %d in all",
                       name, NAME_LENGTH_MAX);
    LIST_FOR_EACH (const Description, other, input->descriptions)
        if (g_str_equal(other->name, name))
            return fail_at(error, place, "`%s` is described on line %zu already; rename one", name,
                           place_line(other->place));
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
