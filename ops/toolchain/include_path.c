/* The description's folder comes first for "x.h" and last for <x.h>. But compilers search a folder
 * only once, and -idirafter wins: with it, the system's search.h would hide the user's even in
 * quotes, and even from -I. So it is left out where it would do harm. */
#include "ops/toolchain/include_path.h"

#include "ops/toolchain/c_file.h"

#include <string.h>

enum { FILES_SCANNED_MAX = 200 }; /* links may lead in a circle */

static bool is_file(const char *path) {
    return g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

static const char *path_beside(Arena *arena, const char *file, const char *name) {
    g_autofree char *folder = g_path_get_dirname(file);
    return arena_own(arena, g_canonicalize_filename(name, folder), g_free);
}

/* If `file` lies in a folder x, and `name` is x/y.h and lies there too, the folder above x. */
static const char *root_shared_with(Arena *arena, const char *file, const char *name) {
    const char *step = arena_printf(arena, "/%.*s/", (int)strcspn(name, "/"), name);
    const char *at = strchr(name, '/') && name[0] != '.' ? g_strrstr(file, step) : NULL;
    const char *root = at ? arena_printf(arena, "%.*s", (int)(at - file), file) : "";
    return *root && is_file(arena_printf(arena, "%s/%s", root, name)) ? root : NULL;
}

typedef struct {
    GPtrArray *quoted, *bracketed; /* the names that are included and not found beside */
    GPtrArray *files;              /* those reached */
    GPtrArray *roots;
} Inclusions;

/* Follows the #include lines of `file` as far as they can be followed with no flags. */
static Inclusions scan(Arena *arena, const char *file) {
    Inclusions found = {arena_list(arena), arena_list(arena), arena_list(arena), arena_list(arena)};
    words_add(found.files, file);
    LIST_FOR_EACH (const char, path, found.files) {
        const GPtrArray *includes = c_file_includes(arena, c_file_text(arena, path));
        LIST_FOR_EACH (const char, include, includes) {
            const char *name = include + 1, *next = path_beside(arena, path, name);
            if (include[0] == '<' || !is_file(next)) {
                const char *root = root_shared_with(arena, path, name);
                words_add_once(include[0] == '<' ? found.bracketed : found.quoted, name);
                words_add_once(found.roots, root);
                next = root ? arena_printf(arena, "%s/%s", root, name) : NULL;
            }
            if (found.files->len < FILES_SCANNED_MAX)
                words_add_once(found.files, next);
        }
    }
    return found;
}

const char *include_path_to(Arena *arena, const char *header, const char *source) {
    const Inclusions found = scan(arena, source);
    /* A source with both "search.h" and <search.h> means the system's by the second. */
    if (words_contain(found.files, header) || is_system_folder(header))
        return NULL;
    LIST_FOR_EACH (const char, name, found.quoted)
        if (folder_before(arena, header, name))
            return folder_before(arena, header, name);
    LIST_FOR_EACH (const char, name, found.bracketed)
        if (folder_before(arena, header, name))
            return folder_before(arena, header, name);
    return NULL;
}

static bool is_same_folder(const char *one, const char *other) {
    g_autofree char *first = realpath(one, NULL), *second = realpath(other, NULL);
    return first && g_strcmp0(first, second) == 0;
}

static bool has_include_flag(const CommandLine *command, const char *folder) {
    for (guint i = 0; i < command->words->len; i++) {
        const char *word = g_ptr_array_index(command->words, i);
        const bool is_apart = g_str_equal(word, "-I") && i + 1 < command->words->len;
        if (g_str_has_prefix(word, "-I") &&
            is_same_folder(is_apart ? g_ptr_array_index(command->words, i + 1) : word + 2, folder))
            return true;
    }
    return false;
}

static void add_folder(CommandLine *command, const char *folder) {
    if (folder && !is_system_folder(folder) && !has_include_flag(command, folder))
        words_add(command->words, "-I", folder);
}

/* Whether any of `names` is in the description's folder and also, or else not, among the system's.
 */
static bool has_own(const CommandLine *command, const GPtrArray *names, bool is_also_systems) {
    LIST_FOR_EACH (const char, name, names)
        if (is_file(arena_printf(command->arena, "%s/%s", command->directory, name)) &&
            system_has_header(name) == is_also_systems)
            return true;
    return false;
}

/* For "x.h" in the description's folder -iquote is enough, and hides nothing from the system. */
static void lead_to_header(CommandLine *command, const char *header, const char *source,
                           const Inclusions *found) {
    const char *folder = include_path_to(command->arena, header, source);
    const char *name = strrchr(header, '/') + 1;
    if (g_strcmp0(folder, command->directory) != 0 ||
        (system_has_header(name) && !words_contain(found->quoted, name)))
        add_folder(command, folder);
}

void include_path_add(CommandLine *command, const GPtrArray *headers, const GPtrArray *sources) {
    Arena *arena = command->arena;
    GPtrArray *files = arena_list(arena);
    bool would_hide = false, is_needed = false;
    g_ptr_array_extend(files, (GPtrArray *)headers, NULL, NULL);
    g_ptr_array_extend(files, (GPtrArray *)sources, NULL, NULL);
    LIST_FOR_EACH (const char, file, files) {
        if (is_system_folder(file))
            continue;
        const Inclusions found = scan(arena, file);
        const bool is_header = file_index < headers->len;
        would_hide |= has_own(command, found.quoted, true) ||
                      (is_header && system_has_header(strrchr(file, '/') + 1));
        is_needed |= has_own(command, found.bracketed, false);
        LIST_FOR_EACH (const char, root, found.roots)
            add_folder(command, root);
        for (guint i = 0; !is_header && i < headers->len; i++)
            lead_to_header(command, g_ptr_array_index(headers, i), file, &found);
    }
    if ((!would_hide || is_needed) && !has_include_flag(command, command->directory))
        words_add(command->words, "-idirafter", command->directory);
}
