#include "ops/read/library.h"

#include "ops/toolchain/c_file.h"
#include "ops/toolchain/command_line.h"
#include "ops/toolchain/compile_commands.h"

#include <string.h>

static Snippet *word_at(Arena *arena, Place place, const char *text) {
    Snippet *word = arena_alloc(arena, Snippet, 1);
    *word = snippet_at(arena, place, text);
    return word;
}

void library_add_words(Arena *arena, GPtrArray *list, Place place, const char *const *words) {
    for (; words && *words; words++)
        g_ptr_array_add(list, word_at(arena, place, *words));
}

void library_add_flags(Arena *arena, GPtrArray *cflags, Place place, const GPtrArray *flags) {
    gint at = 0;
    LIST_FOR_EACH (const char, flag, flags) {
        /* An item that begins with - and holds a space may be taken for several words. */
        const bool is_split = g_str_has_prefix(flag, "-D") && strchr(flag, ' ');
        if (is_split)
            g_ptr_array_insert(cflags, at++, word_at(arena, place, "-D"));
        g_ptr_array_insert(cflags, at++, word_at(arena, place, is_split ? flag + 2 : flag));
    }
}

/* The real paths of the sources. */
static GPtrArray *paths_of(Arena *arena, const Implementation *code) {
    GPtrArray *paths = arena_list(arena);
    LIST_FOR_EACH (const Snippet, source, code->sources) {
        g_autofree char *path = g_canonicalize_filename(source->text, code->directory);
        g_ptr_array_add(paths, (char *)folder_resolve(arena, path));
    }
    return paths;
}

static void add_sources(Arena *arena, Implementation *code, const char *const *sources) {
    GPtrArray *known = paths_of(arena, code);
    for (; sources && *sources; sources++)
        if (words_add_once(known, folder_resolve(arena, *sources)))
            g_ptr_array_add(code->sources, word_at(arena, code->place, *sources));
}

static bool add_build_flags(const Input *input, Description *description, GError **error) {
    Arena *arena = description->arena;
    Implementation *code = description->implementation;
    const CompileQuery query = {input->options->library.build_folder,
                                included_files(arena, code->directory, code->include),
                                paths_of(arena, code), input->options->inputs, code->place};
    CompileFlags found;
    if (!compile_commands_find(arena, &query, &found, error))
        return false;
    library_add_flags(arena, code->cflags, code->place, found.flags);
    if (found.has_rival)
        g_ptr_array_add(description->assumptions,
                        arena_printf(arena,
                                     "the build compiles %s in several ways, and the first of "
                                     "them in compile_commands.json is the one that matters",
                                     strrchr(found.source, '/') + 1));
    return true;
}

bool library_apply(const Input *input, Description *description, GError **error) {
    const LibraryOptions *library = &input->options->library;
    Implementation *code = description->implementation;
    if (!code)
        return true;
    add_sources(description->arena, code, library->sources);
    library_add_words(description->arena, code->libs, code->place, library->libs);
    library_add_words(description->arena, code->pkg_config, code->place, library->packages);
    return !library->build_folder || add_build_flags(input, description, error);
}
