#include "harness/build/command.h"

#include <string.h>

static bool add_compiler(CommandLine *command, const Implementation *code, GError **error) {
    const GPtrArray *words = command_line_split(command->arena, "CC", g_getenv("CC"), error);
    if (!words)
        return false;
    const char *name = words->len ? g_ptr_array_index(words, 0) : "cc";
    g_autofree char *path = g_find_program_in_path(name);
    if (!path)
        return fail_at(error, code->place,
                       "no C compiler: `%s` was not found; install gcc or clang, or set CC", name);
    command_line_add(command,
                     strchr(name, '/') ? command_line_path(command, name, command->here) : name);
    for (guint i = 1; i < words->len; i++)
        command_line_add(command, g_ptr_array_index(words, i));
    return true;
}

static bool add_sources(CommandLine *command, const Implementation *code, GError **error) {
    LIST_FOR_EACH (const Snippet, source, code->sources) {
        const char *path = command_line_path(command, source->text, code->directory);
        if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
            return fail_at(error, snippet_place(source, 0),
                           "there is no file `%s`; paths are relative to %s", source->text,
                           code->directory);
        command_line_add(command, path);
    }
    return true;
}

/* These come first, so that the user's own flags overrule them. */
static void add_defaults(CommandLine *command, const BuildOptions *options) {
    const char *const always[] = {"-O0", "-Dmain=spex_unused_main"};
    const char *const sanitizing[] = {"-g", "-fsanitize=address,undefined",
                                      "-fno-sanitize-recover=all"};
    for (size_t i = 0; i < G_N_ELEMENTS(always); i++)
        command_line_add(command, always[i]);
    for (size_t i = 0; options && options->sanitize && i < G_N_ELEMENTS(sanitizing); i++)
        command_line_add(command, sanitizing[i]);
}

GPtrArray *harness_command(Arena *arena, const Description *description,
                           const BuildOptions *options, const char *source, const char *program,
                           GError **error) {
    const Implementation *code = description->implementation;
    CommandLine command = command_line_new(arena, code->directory);
    if (!add_compiler(&command, code, error))
        return NULL;
    add_defaults(&command, options);
    if (!command_line_add_cflags(&command, code->cflags, options ? options->preprocessor : NULL,
                                 error))
        return NULL;
    command_line_add(&command, source);
    if (!add_sources(&command, code, error) ||
        !command_line_add_libs(&command, code->libs, error) ||
        !command_line_add_packages(&command, code->pkg_config, true, error))
        return NULL;
    command_line_add(&command, "-o");
    command_line_add(&command, program);
    return command.words;
}
