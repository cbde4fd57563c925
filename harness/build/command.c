#include "harness/build/command.h"

#include "ops/toolchain/c_file.h"
#include "ops/toolchain/include_path.h"

#include <string.h>

static bool add_compiler(CommandLine *command, const Implementation *code, GError **error) {
    if (!command_line_add_compiler(command, error))
        return false;
    const char *name = g_ptr_array_index(command->words, 0);
    g_autofree char *path = g_find_program_in_path(name);
    return path ||
           fail_at(error, code->place,
                   "no C compiler: `%s` was not found; install gcc or clang, or set CC", name);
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

static void add_all_but(GPtrArray *words, const GPtrArray *flags,
                        bool (*is_left_out)(const char *)) {
    LIST_FOR_EACH (char, flag, flags)
        if (!is_left_out(flag))
            g_ptr_array_add(words, flag);
}

/* The C compiler's driver compiles C++ as well, so both languages get the same family. */
static bool init_compilers(BuildCommand *command, const Implementation *code,
                           const GPtrArray *flags, GError **error) {
    CommandLine c = command_line_new(command->arena, code->directory);
    CommandLine cxx = command_line_new(command->arena, code->directory);
    if (!add_compiler(&c, code, error))
        return false;
    add_all_but(cxx.words, c.words, flag_is_for_c_only);
    command_line_add(&cxx, "-std=gnu++17");
    add_all_but(command->c = c.words, flags, flag_is_for_cxx_only);
    add_all_but(command->cxx = cxx.words, flags, flag_is_for_c_only);
    return command_line_add_variable(&cxx, "CXXFLAGS", error);
}

bool build_command_init(BuildCommand *command, Arena *arena, const Description *description,
                        const BuildOptions *options, GError **error) {
    const Implementation *code = description->implementation;
    CommandLine flags = command_line_new(arena, code->directory);
    CommandLine sources = command_line_new(arena, code->directory);
    CommandLine libs = command_line_new(arena, code->directory);
    *command = (BuildCommand){arena, code->directory, .sources = sources.words, .libs = libs.words};
    add_defaults(&flags, options);
    if (!command_line_add_cflags(&flags, code->cflags, options ? options->preprocessor : NULL,
                                 error) ||
        !command_line_add_packages(&flags, code->pkg_config, false, error) ||
        !add_sources(&sources, code, error))
        return false;
    include_path_add(&flags, included_files(arena, code->directory, code->include), sources.words);
    return init_compilers(command, code, flags.words, error) &&
           command_line_add_libs(&libs, code->libs, error) &&
           command_line_add_packages(&libs, code->pkg_config, true, error);
}

static GPtrArray *copy_words(const BuildCommand *command, const GPtrArray *words) {
    GPtrArray *copy = arena_list(command->arena);
    g_ptr_array_extend(copy, (GPtrArray *)words, NULL, NULL);
    return copy;
}

GPtrArray *build_command_compile(const BuildCommand *command, const char *source,
                                 const char *object) {
    GPtrArray *words = copy_words(command, c_file_is_cxx(source) ? command->cxx : command->c);
    words_add(words, "-c", source, "-o", object);
    return words;
}

GPtrArray *build_command_link(const BuildCommand *command, const GPtrArray *files, bool has_cxx,
                              const char *program) {
    GPtrArray *words = copy_words(command, command->c);
    g_ptr_array_extend(words, (GPtrArray *)files, NULL, NULL);
    g_ptr_array_extend(words, command->libs, NULL, NULL);
    if (has_cxx)
        words_add(words, words_contain(command->cxx, "-stdlib=libc++") ? "-lc++" : "-lstdc++",
                  "-lm");
    /* A project's compile flags come without the link flags that go with them. */
    if (words_contain(command->c, "-fno-pie") || words_contain(command->c, "-fno-pic"))
        words_add(words, "-no-pie");
    words_add(words, "-o", program);
    return words;
}

GPtrArray *build_command_steps(const BuildCommand *command, const char *source,
                               const char *program) {
    GPtrArray *steps = arena_list(command->arena), *files = arena_list(command->arena);
    words_add(files, source);
    LIST_FOR_EACH (const char, file, command->sources) {
        const char *object = arena_printf(command->arena, "%s-%u.o", program, steps->len + 1);
        if (c_file_is_cxx(file))
            g_ptr_array_add(steps, build_command_compile(command, file, object));
        words_add(files, c_file_is_cxx(file) ? object : file);
    }
    g_ptr_array_add(steps, build_command_link(command, files, steps->len > 0, program));
    return steps;
}

CommandOutput build_command_run(const BuildCommand *command, const GPtrArray *words,
                                const char *folder) {
    GPtrArray *all = copy_words(command, words);
    words_add(all, "-pipe", "-fdiagnostics-color=never");
    return command_line_run(command->arena, all, command->directory, folder);
}

/* gold links a harness in two thirds of the time that the default linker takes. */
static bool may_use_gold(const GPtrArray *words) {
    LIST_FOR_EACH (const char, word, words)
        if (g_str_has_prefix(word, "-fuse-ld"))
            return false;
    g_autofree char *gold = g_find_program_in_path("ld.gold");
    return gold != NULL;
}

CommandOutput build_command_run_linker(const BuildCommand *command, const GPtrArray *words,
                                       const char *folder) {
    if (may_use_gold(words)) {
        GPtrArray *with_gold = copy_words(command, words);
        words_add(with_gold, "-fuse-ld=gold");
        const CommandOutput output = build_command_run(command, with_gold, folder);
        if (output.succeeded || strstr(output.err, "undefined reference"))
            return output;
    }
    return build_command_run(command, words, folder);
}

GPtrArray *harness_commands(Arena *arena, const Description *description,
                            const BuildOptions *options, const char *source, const char *program,
                            GError **error) {
    BuildCommand command;
    return build_command_init(&command, arena, description, options, error)
               ? build_command_steps(&command, source, program)
               : NULL;
}

char *harness_program(const char *directory) {
    return g_build_filename(directory, HARNESS_PROGRAM, NULL);
}
