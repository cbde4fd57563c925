/* libclang gets the flags that it shares with gcc. Others may be errors to it, or mean something
 * else, so the harness's compiler is asked which macros they change, and libclang gets those. */
#include "ops/read/header/flags.h"

#include "ops/read/header/libclang.h"
#include "ops/read/header/resource_folder.h"
#include "ops/read/library.h"
#include "ops/toolchain/c_file.h"
#include "ops/toolchain/compile_commands.h"
#include "ops/toolchain/include_path.h"

#include <string.h>

/* Each has an operand, in the same word or the next. */
static const char *const preprocessing[] = {"-D",        "-U",         "-I",       "-isystem",
                                            "-iquote",   "-idirafter", "-include", "-imacros",
                                            "--sysroot", NULL};
/* These choose the dialect, or the sizes of types. */
static const char *const shared[] = {"-std=",
                                     "-ansi",
                                     "-pthread",
                                     "-march=",
                                     "-O",
                                     "-nostdinc",
                                     "-fsigned-char",
                                     "-funsigned-char",
                                     "-fno-signed-char",
                                     "-fno-unsigned-char",
                                     "-fshort-enums",
                                     "-fno-short-enums",
                                     "-fshort-wchar",
                                     "-fpack-struct",
                                     "-fms-extensions",
                                     "-mms-bitfields",
                                     "-fgnu89-inline",
                                     NULL};
/* With _OPENMP, a header would include an omp.h that libclang does not have. */
static const char *const ignored[] = {"-W", "-g", "-pipe", "-pedantic", "-fopenmp", NULL};

typedef struct {
    GPtrArray *compiler; /* the words that start it */
    GPtrArray *preprocessing, *shared, *others;
} SortedFlags;

static bool starts_with_any(const char *word, const char *const *prefixes) {
    while (*prefixes && !g_str_has_prefix(word, *prefixes))
        prefixes++;
    return *prefixes;
}

/* NULL for a flag that does not matter. */
static GPtrArray *list_for(const SortedFlags *sorted, const char *flag) {
    if (flag_is_for_cxx_only(flag) ||
        (starts_with_any(flag, ignored) && !g_str_has_prefix(flag, "-Wp,")))
        return NULL;
    if (starts_with_any(flag, preprocessing))
        return sorted->preprocessing;
    return starts_with_any(flag, shared) ? sorted->shared : sorted->others;
}

/* `words` begin with the compiler. */
static SortedFlags sort_flags(Arena *arena, const GPtrArray *words) {
    const SortedFlags sorted = {arena_list(arena), arena_list(arena), arena_list(arena),
                                arena_list(arena)};
    guint i = 0;
    for (; i < words->len && !strchr("-@", *(const char *)words->pdata[i]); i++)
        words_add(sorted.compiler, words->pdata[i]);
    for (; i < words->len; i++) {
        const char *word = words->pdata[i];
        const bool has_operand =
            g_strv_contains(preprocessing, word) || g_str_has_prefix(word, "-X");
        GPtrArray *list = list_for(&sorted, word);
        const char *operand = has_operand && ++i < words->len ? words->pdata[i] : NULL;
        if (list && (operand || !has_operand))
            words_add(list, word, operand);
    }
    return sorted;
}

static CommandOutput ask_compiler(const Input *input, const SortedFlags *sorted,
                                  const GPtrArray *more, const char *question) {
    GPtrArray *words = arena_list(input->arena);
    g_ptr_array_extend(words, sorted->compiler, NULL, NULL);
    g_ptr_array_extend(words, sorted->shared, NULL, NULL);
    if (more)
        g_ptr_array_extend(words, (GPtrArray *)more, NULL, NULL);
    words_add(words, question, "-E", "-xc", "/dev/null");
    return command_line_run(input->arena, words, input->directory, NULL);
}

/* Adds -D or -U for each macro that has a line in `lines` which `others` lacks. */
static void add_differing(Arena *arena, GPtrArray *flags, const char *lines, const char *others,
                          bool to_define) {
    const GPtrArray *macros = text_matches(arena, "^#define (.*\\n)", lines);
    LIST_FOR_EACH (const char, macro, macros) {
        const int length = (int)strcspn(macro, to_define ? " \n" : " (\n");
        const char *value = macro + length + (macro[length] == ' ');
        if (!strstr(others, arena_printf(arena, "#define %s", macro)))
            words_add(flags, to_define ? arena_printf(arena, "-D%.*s=%.*s", length, macro,
                                                      (int)strcspn(value, "\n"), value)
                                       : arena_printf(arena, "-U%.*s", length, macro));
    }
}

/* If the compiler refuses a flag, building the harness will say so. */
static bool add_changed_macros(const Input *input, const SortedFlags *sorted, GPtrArray *flags,
                               GError **error) {
    if (sorted->others->len == 0)
        return true;
    const CommandOutput with = ask_compiler(input, sorted, sorted->others, "-dM");
    const CommandOutput without = ask_compiler(input, sorted, NULL, "-dM");
    if (!with.succeeded || !without.succeeded)
        return true;
    if (strstr(with.out, "#define __SIZEOF_POINTER__ 4"))
        return fail_narrow_target(error, (Place){input->source, 0});
    add_differing(input->arena, flags, without.out, with.out, false);
    add_differing(input->arena, flags, with.out, without.out, true);
    return true;
}

/* Where libclang has come without its own stddef.h, the compiler's will do. */
static bool add_builtin_headers(const Input *input, const SortedFlags *sorted, GPtrArray *flags,
                                GError **error) {
    const Libclang *clang = libclang_load(input->arena, error);
    if (!clang)
        return false;
    const char *folder = resource_folder_find(input->arena, clang->path);
    if (folder) {
        words_add(flags, "-resource-dir", folder);
        return true;
    }
    const CommandOutput answer = ask_compiler(input, sorted, NULL, "-print-file-name=include");
    if (answer.out[0] == '/')
        words_add(flags, "-isystem", g_strchomp(arena_strdup(input->arena, answer.out)));
    return true;
}

static bool add_library_flags(CommandLine *command, const Input *input, const GPtrArray *cflags,
                              const GPtrArray *packages, GError **error) {
    const LibraryOptions *library = &input->options->library;
    Arena *arena = input->arena;
    GPtrArray *headers = arena_list(arena), *sources = arena_list(arena);
    GPtrArray *all_cflags = arena_list(arena), *all_packages = arena_list(arena);
    g_autofree char *name = g_path_get_basename(input->source->path);
    words_add(headers, arena_printf(arena, "%s/%s", input->directory, name));
    for (const char *const *source = library->sources; source && *source; source++)
        words_add(sources, *source);
    const CompileQuery query = {
        library->build_folder, headers, sources, input->options->inputs, {input->source, 0}};
    CompileFlags found = {.flags = arena_list(arena)};
    if (library->build_folder && !compile_commands_find(arena, &query, &found, error))
        return false;
    library_add_flags(arena, all_cflags, (Place){0}, found.flags);
    g_ptr_array_extend(all_cflags, (GPtrArray *)cflags, NULL, NULL);
    g_ptr_array_extend(all_packages, (GPtrArray *)packages, NULL, NULL);
    library_add_words(arena, all_packages, (Place){0}, library->packages);
    if (!command_line_add_cflags(command, all_cflags, input->options->preprocessor, error) ||
        !command_line_add_packages(command, all_packages, false, error))
        return false;
    include_path_add(command, headers, sources);
    return true;
}

GPtrArray *header_flags(const Input *input, const GPtrArray *cflags, const GPtrArray *packages,
                        GError **error) {
    CommandLine command = command_line_new(input->arena, input->directory);
    if (!command_line_add_compiler(&command, error) ||
        !add_library_flags(&command, input, cflags, packages, error))
        return NULL;
    const SortedFlags sorted = sort_flags(input->arena, command.words);
    GPtrArray *flags = arena_list(input->arena);
    g_ptr_array_extend(flags, sorted.shared, NULL, NULL);
    if (!add_changed_macros(input, &sorted, flags, error))
        return NULL;
    g_ptr_array_extend(flags, sorted.preprocessing, NULL, NULL);
    return add_builtin_headers(input, &sorted, flags, error) ? flags : NULL;
}
