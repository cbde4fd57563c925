#include "harness/build/source_tree.h"

#include "ops/toolchain/c_file.h"

#include <string.h>

/* These keep the search quick where a header lies in a home folder or a huge repository. */
enum { ENTRIES_MAX = 20000, DEPTH_MAX = 5, ROOT_DISTANCE_MAX = 4 };

typedef struct {
    Arena *arena;
    const char *header_stem;
    GRegex *is_not_library;
    GHashTable *listed; /* folders */
    GPtrArray *files, *folders;
    size_t n_entries;
} TreeWalk;

static bool has_entry(const char *folder, const char *name) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_file_test(path, G_FILE_TEST_EXISTS);
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static GPtrArray *names_in(TreeWalk *walk, const char *folder) {
    GPtrArray *names = arena_list(walk->arena);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name;
         entries && walk->n_entries++ < ENTRIES_MAX && (name = g_dir_read_name(entries));)
        if (name[0] != '.')
            g_ptr_array_add(names, arena_strdup(walk->arena, name));
    g_ptr_array_sort(names, compare_names);
    return names;
}

/* Adds the files of `folder` at `nearness`, and those below it at NEAR_LIBRARY at the least. */
static void add_folder(TreeWalk *walk, const char *folder, Nearness nearness, int depth) {
    if (depth > DEPTH_MAX || !g_hash_table_add(walk->listed, (char *)folder))
        return;
    g_ptr_array_add(walk->folders, (char *)folder);
    const GPtrArray *names = names_in(walk, folder);
    GPtrArray *below = arena_list(walk->arena);
    LIST_FOR_EACH (const char, name, names) {
        char *path = arena_own(walk->arena, g_build_filename(folder, name, NULL), g_free);
        const char *stem = c_file_stem(walk->arena, name);
        if (g_regex_match(walk->is_not_library, stem, 0, NULL) &&
            !g_str_equal(stem, walk->header_stem))
            continue;
        if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
            TreeFile *file = arena_alloc(walk->arena, TreeFile, 1);
            *file = (TreeFile){.path = path, .stem = stem, .nearness = nearness};
            g_ptr_array_add(walk->files, file);
        } else if (!g_file_test(path, G_FILE_TEST_IS_SYMLINK) && !g_str_equal(name, "CMakeFiles")) {
            g_ptr_array_add(below, path);
        }
    }
    LIST_FOR_EACH (const char, path, below)
        add_folder(walk, path, MAX(nearness, NEAR_LIBRARY), depth + 1);
}

static const char *parent_of(Arena *arena, const char *path) {
    return arena_own(arena, g_path_get_dirname(path), g_free);
}

static const char *repository_of(Arena *arena, const char *folder) {
    for (int i = 0; i <= ROOT_DISTANCE_MAX; i++, folder = parent_of(arena, folder))
        if (has_entry(folder, ".git") || has_entry(folder, ".hg"))
            return folder;
    return NULL;
}

/* The `include` of include/x.h or include/x/y.h, or NULL. */
static const char *include_root(Arena *arena, const char *folder) {
    static const char *const names[] = {"include", "includes", "inc", "headers", NULL};
    for (int depth = 0; depth < ROOT_DISTANCE_MAX; depth++) {
        g_autofree char *name = g_path_get_basename(folder), *lower = g_ascii_strdown(name, -1);
        if (g_strv_contains(names, lower))
            return folder;
        folder = parent_of(arena, folder);
    }
    return NULL;
}

static void add_library(TreeWalk *walk, const char *folder, const char *repository) {
    static const char *const siblings[] = {"src", "source", "sources", "lib"};
    Arena *arena = walk->arena;
    const char *include = include_root(arena, folder);
    if (include && (!repository || strlen(include) > strlen(repository)))
        add_folder(walk, parent_of(arena, include), NEAR_LIBRARY, 0);
    else if (g_strcmp0(folder, repository) != 0)
        for (size_t i = 0; i < G_N_ELEMENTS(siblings); i++)
            add_folder(walk, arena_printf(arena, "%s/%s", parent_of(arena, folder), siblings[i]),
                       NEAR_LIBRARY, 0);
}

GPtrArray *source_tree_list(Arena *arena, const char *header, GPtrArray *folders) {
    g_autoptr(GRegex) is_not_library =
        g_regex_new("^t_|^(t|docs?|check)$|(^|[-_.])((unit)?test(s|ing|suite)?|examples?|samples|"
                    "demos?|bench(es|marks?)?|fuzz(ers?|ing)?|mocks?)\\d*($|[-_.])",
                    G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    TreeWalk walk = {.arena = arena,
                     .header_stem = c_file_stem(arena, header),
                     .is_not_library = is_not_library,
                     .listed = arena_table(arena, g_str_hash, g_str_equal),
                     .files = arena_list(arena),
                     .folders = folders};
    const char *folder = parent_of(arena, header), *repository = repository_of(arena, folder);
    if (is_system_folder(folder))
        return walk.files;
    add_folder(&walk, folder, NEAR_BESIDE, 0);
    add_library(&walk, folder, repository);
    if (repository)
        add_folder(&walk, repository, NEAR_PROJECT, 0);
    return walk.files;
}

bool tree_file_may_define(Arena *arena, TreeFile *file, const char *symbol) {
    if (!c_file_is_source(file->path))
        return false;
    if (!file->definitions) {
        g_autoptr(Arena) scratch = arena_new();
        file->definitions = c_file_definitions(arena, c_file_text(scratch, file->path));
    }
    return g_hash_table_contains(file->definitions, symbol);
}

const char *source_tree_folder_of(Arena *arena, const GPtrArray *tree, const char *name,
                                  const char *includer) {
    const char *best = NULL;
    LIST_FOR_EACH (const TreeFile, file, tree)
        if (g_str_has_suffix(file->path, name) && folder_before(arena, file->path, name) &&
            (!best ||
             shared_folder_length(file->path, includer) > shared_folder_length(best, includer)))
            best = file->path;
    return best ? folder_before(arena, best, name) : NULL;
}
