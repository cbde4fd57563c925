#include "tools/pipeline/collect.h"

#include "ops/text/load.h"

#include <string.h>

static int compare_names(const void *one, const void *other) {
    return strcmp(*(char *const *)one, *(char *const *)other);
}

GPtrArray *collect_names(const char *folder, GError **error) {
    g_autoptr(GError) cause = NULL;
    g_autoptr(GDir) listing = g_dir_open(folder, 0, &cause);
    if (!listing) {
        fail_at(error, (Place){0}, "cannot read the folder %s%s", folder,
                g_strrstr(cause->message, ": "));
        return NULL;
    }
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (const char *name; (name = g_dir_read_name(listing));)
        if (*name != '.')
            g_ptr_array_add(names, g_strdup(name));
    g_ptr_array_sort(names, compare_names);
    return names;
}

static bool has_key(const Source *source, const char *keys) {
    g_autofree char *pattern = g_strdup_printf("(^|[{,]\\s*)[ \"']*(%s)[\"']? *:", keys);
    return g_regex_match_simple(pattern, source->text, G_REGEX_MULTILINE, 0);
}

/* By its text, not by reading it in earnest: a description with a mistake in it must be found, so
 * that the mistake is reported. So must one that cannot be opened. */
static bool is_description(const char *path) {
    g_autofree char *lower = g_ascii_strdown(path, -1);
    const bool header = g_str_has_suffix(lower, ".h");
    if (!header && !g_str_has_suffix(lower, ".yaml") && !g_str_has_suffix(lower, ".yml"))
        return false;
    g_autoptr(Arena) arena = arena_new();
    const Source *source = source_load(arena, path, NULL);
    if (!source)
        return true;
    if (header)
        return g_regex_match_simple("[@\\\\]spex\\s+structure", source->text, 0, 0);
    if (has_key(source, "spex"))
        return !has_key(source, "concept") || has_key(source, "operations");
    return has_key(source, "states_equal") ||
           (has_key(source, "state|implementation") && has_key(source, "operations|methods"));
}

static bool add_folder(GPtrArray *files, const char *folder, GError **error) {
    g_autoptr(GPtrArray) names = collect_names(folder, error);
    for (guint i = 0; names && i < names->len; i++) {
        g_autofree char *path = g_build_filename(folder, g_ptr_array_index(names, i), NULL);
        if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
            if (is_description(path))
                g_ptr_array_add(files, g_steal_pointer(&path));
        } else if (!g_file_test(path, G_FILE_TEST_IS_SYMLINK) && !add_folder(files, path, error)) {
            return false;
        }
    }
    return names != NULL;
}

static void drop_repeats(GPtrArray *files) {
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < files->len;)
        if (g_hash_table_add(seen, g_canonicalize_filename(g_ptr_array_index(files, i), NULL)))
            i++;
        else
            g_ptr_array_remove_index(files, i);
}

GPtrArray *collect_files(const GPtrArray *paths, GError **error) {
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
    LIST_FOR_EACH (const char, path, paths) {
        const guint before = files->len;
        if (!g_file_test(path, G_FILE_TEST_IS_DIR))
            g_ptr_array_add(files, g_strdup(path));
        else if (!add_folder(files, path, error))
            return NULL;
        if (files->len == before) {
            fail_at(error, (Place){0}, "there is no description in the folder %s", path);
            return NULL;
        }
    }
    drop_repeats(files);
    return g_steal_pointer(&files);
}
