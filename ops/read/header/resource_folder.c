#include "ops/read/header/resource_folder.h"

#include "ops/read/input.h"

#include <stdlib.h>
#include <string.h>

/* The first number in the file's name; or 0. */
static long version_in(const char *name) {
    return strtol(name + strcspn(name, G_CSET_DIGITS), NULL, 10);
}

/* `parent` holds a folder for each version, such as 14.0.6 or 17. */
static const char *find_version(Arena *arena, const char *parent, long version) {
    g_autoptr(GDir) entries = g_dir_open(parent, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));)
        if ((version == 0 || version_in(name) == version) &&
            g_file_test(arena_printf(arena, "%s/%s/include/stddef.h", parent, name),
                        G_FILE_TEST_IS_REGULAR))
            return arena_printf(arena, "%s/%s", parent, name);
    return NULL;
}

const char *resource_folder_find(Arena *arena, const char *library) {
    const char *path = folder_resolve(arena, library);
    g_autofree char *folder = g_path_get_dirname(path), *name = g_path_get_basename(path);
    const long version = version_in(name);
    /* As LLVM installs it; as it is in lib64, and in Debian's tree; and where it was moved from. */
    const char *const parents[] = {
        arena_printf(arena, "%s/clang", folder),
        arena_printf(arena, "%s/../lib/clang", folder),
        arena_printf(arena, "%s/../llvm-%ld/lib/clang", folder, version),
        arena_printf(arena, "/usr/lib/llvm-%ld/lib/clang", version),
    };
    const char *found = NULL;
    for (size_t i = 0; !found && i < G_N_ELEMENTS(parents); i++)
        found = find_version(arena, parents[i], version);
    return found;
}
