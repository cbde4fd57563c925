#include "ops/toolchain/command_line.h"

#include "ops/text/shell_words.h"

#include <string.h>

/* Flags that take a path, in the same word or the next. */
static const char *const path_flags[] = {"-I",         "-L",       "-isystem", "-iquote",
                                         "-idirafter", "-include", "-imacros"};

void words_add_array(GPtrArray *words, const char *const *more, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (more[i])
            g_ptr_array_add(words, (char *)more[i]);
}

bool words_contain(const GPtrArray *words, const char *word) {
    return g_ptr_array_find_with_equal_func((GPtrArray *)words, word, g_str_equal, NULL);
}

bool words_add_once(GPtrArray *words, const char *word) {
    if (!word || words_contain(words, word))
        return false;
    g_ptr_array_add(words, (char *)word);
    return true;
}

CommandOutput command_line_run(Arena *arena, const GPtrArray *words, const char *directory,
                               const char *temporary) {
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "LC_ALL", "C", TRUE);
    if (temporary)
        environment = g_environ_setenv(environment, "TMPDIR", temporary, TRUE);
    char **argv = arena_alloc(arena, char *, words->len + 1);
    memcpy(argv, words->pdata, words->len * sizeof *argv);
    g_autoptr(GError) error = NULL;
    char *out = NULL, *err = NULL;
    int status = 0;
    if (!g_spawn_sync(directory, argv, environment, G_SPAWN_SEARCH_PATH, NULL, NULL, &out, &err,
                      &status, &error))
        return (CommandOutput){false, "", arena_strdup(arena, error->message)};
    return (CommandOutput){status == 0, arena_own(arena, out, g_free),
                           arena_own(arena, err, g_free)};
}

CommandLine command_line_new(Arena *arena, const char *directory) {
    return (CommandLine){arena, directory, arena_own(arena, g_get_current_dir(), g_free),
                         arena_list(arena)};
}

void command_line_add(CommandLine *command, const char *word) {
    g_ptr_array_add(command->words, arena_strdup(command->arena, word));
}

const char *command_line_path(CommandLine *command, const char *path, const char *base) {
    if (g_path_is_absolute(path))
        return path;
    return arena_own(command->arena, g_build_filename(base, path, NULL), g_free);
}

/* So that the harness finds, when it runs, the shared libraries that it was linked with. */
static void add_run_path(CommandLine *command, const char *directory) {
    const char *const words[] = {"-Xlinker", "-rpath", "-Xlinker", directory};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        command_line_add(command, words[i]);
}

static void add_path_flag(CommandLine *command, const char *flag, const char *path,
                          const char *base) {
    const char *full = command_line_path(command, path, base);
    const bool is_searched_for = g_str_equal(flag, "-include") || g_str_equal(flag, "-imacros");
    command_line_add(command, flag);
    command_line_add(command,
                     is_searched_for && !g_file_test(full, G_FILE_TEST_EXISTS) ? path : full);
    if (g_str_equal(flag, "-L"))
        add_run_path(command, full);
}

static void add_file_or_word(CommandLine *command, const char *word, const char *base) {
    const char *path = command_line_path(command, word, base);
    const bool is_file = word[0] != '-' && g_file_test(path, G_FILE_TEST_IS_REGULAR);
    command_line_add(command, is_file ? path : word);
    if (is_file && (g_str_has_suffix(word, ".so") || strstr(word, ".so.")))
        add_run_path(command, arena_own(command->arena, g_path_get_dirname(path), g_free));
}

/* Which warnings are errors is settled in the glue: a project's rules are not for generated C. And
 * spex needs the harness's symbols. */
static bool is_overruled(const char *word) {
    return g_str_has_prefix(word, "-Werror") || g_str_equal(word, "-pedantic-errors") ||
           g_str_equal(word, "-w") || g_str_equal(word, "-s") || g_str_equal(word, "-Wl,-s") ||
           g_str_equal(word, "-Wl,--strip-all");
}

static const char *path_flag_of(const char *word) {
    for (size_t i = 0; i < G_N_ELEMENTS(path_flags); i++)
        if (g_str_has_prefix(word, path_flags[i]))
            return path_flags[i];
    return NULL;
}

void command_line_add_flags(CommandLine *command, const GPtrArray *words, const char *base) {
    for (guint i = 0; i < words->len; i++) {
        const char *word = g_ptr_array_index(words, i), *flag = path_flag_of(word);
        if (flag && word[strlen(flag)])
            add_path_flag(command, flag, word + strlen(flag), base);
        else if (flag && i + 1 < words->len)
            add_path_flag(command, flag, g_ptr_array_index(words, ++i), base);
        else if (!is_overruled(word))
            add_file_or_word(command, word, base);
    }
}

/* Adds the words of `text`, split as by a shell; an open quote is an error at its place. */
static bool split(Arena *arena, const Snippet *text, GPtrArray *words, GError **error) {
    GPtrArray *snippets = arena_list(arena);
    if (text->text[strspn(text->text, " \t\n")] && !words_split(arena, text, snippets, error))
        return false;
    for (guint i = 0; i < snippets->len; i++)
        g_ptr_array_add(words, (char *)((Snippet *)g_ptr_array_index(snippets, i))->text);
    return true;
}

GPtrArray *command_line_split(Arena *arena, const char *name, const char *text, GError **error) {
    GPtrArray *words = arena_list(arena);
    const Snippet snippet = snippet_whole(arena, name, text ? text : "");
    return split(arena, &snippet, words, error) ? words : NULL;
}

bool command_line_add_compiler(CommandLine *command, GError **error) {
    const GPtrArray *words = command_line_split(command->arena, "CC", g_getenv("CC"), error);
    if (!words)
        return false;
    const char *program = words->len ? g_ptr_array_index(words, 0) : "cc";
    command_line_add(command, strchr(program, '/')
                                  ? command_line_path(command, program, command->here)
                                  : program);
    for (guint i = 1; i < words->len; i++)
        command_line_add(command, g_ptr_array_index(words, i));
    return true;
}

bool command_line_add_variable(CommandLine *command, const char *name, GError **error) {
    const GPtrArray *words = command_line_split(command->arena, name, g_getenv(name), error);
    if (words)
        command_line_add_flags(command, words, command->here);
    return words != NULL;
}

/* An item is one word, unless it is plainly more, as "-I include" and "-DA -DB" are. */
static bool holds_several_words(const char *item) {
    const char *space = strchr(item, ' '), *flag = path_flag_of(item);
    return item[0] == '-' && space &&
           (strstr(item, " -") || space == item + (flag ? strlen(flag) : strlen("-D")));
}

static bool is_library_name(CommandLine *command, const char *item) {
    return item[0] != '-' && !strchr(item, '/') && !g_str_has_suffix(item, ".a") &&
           !g_str_has_suffix(item, ".o") && !strstr(item, ".so") &&
           !g_file_test(command_line_path(command, item, command->directory),
                        G_FILE_TEST_IS_REGULAR);
}

static bool add_items(CommandLine *command, const GPtrArray *items, bool are_libraries,
                      GError **error) {
    GPtrArray *words = arena_list(command->arena);
    const char *last = "";
    LIST_FOR_EACH (const Snippet, item, items) {
        const bool is_value = strlen(last) == strlen("-L") && last[0] == '-';
        if (are_libraries && !is_value && is_library_name(command, item->text))
            g_ptr_array_add(words, arena_printf(command->arena, "-l%s", item->text));
        else if (!holds_several_words(item->text))
            g_ptr_array_add(words, (char *)item->text);
        else if (!split(command->arena, item, words, error))
            return false;
        last = item->text;
    }
    command_line_add_flags(command, words, command->directory);
    return true;
}

/* The flags of `count` packages. */
static CommandOutput ask_pkg_config(CommandLine *command, Snippet *const *packages, size_t count,
                                    bool to_link) {
    const char *program = g_getenv("PKG_CONFIG");
    const char *const first[] = {program ? program : "pkg-config", to_link ? "--libs" : "--cflags",
                                 "--"};
    GPtrArray *words = arena_list(command->arena);
    for (size_t i = 0; i < G_N_ELEMENTS(first); i++)
        g_ptr_array_add(words, (char *)first[i]);
    for (size_t i = 0; i < count; i++)
        g_ptr_array_add(words, (char *)packages[i]->text);
    return command_line_run(command->arena, words, NULL, NULL);
}

bool command_line_add_packages(CommandLine *command, const GPtrArray *names, bool to_link,
                               GError **error) {
    Snippet *const *packages = (Snippet **)names->pdata;
    const size_t count = names->len;
    if (count == 0)
        return true;
    CommandOutput output = ask_pkg_config(command, packages, count, to_link);
    if (!output.succeeded) {
        size_t i = 0;
        while ((output = ask_pkg_config(command, packages + i, 1, to_link)).succeeded &&
               i + 1 < count)
            i++;
        return fail_at(error, snippet_place(packages[i], 0),
                       "pkg-config cannot give the flags of `%s`; install its development "
                       "package, or set PKG_CONFIG_PATH\n%.*s",
                       packages[i]->text, (int)strcspn(output.err, "\n"), output.err);
    }
    const GPtrArray *words = command_line_split(command->arena, "pkg-config", output.out, error);
    if (words)
        command_line_add_flags(command, words, command->here);
    return words != NULL;
}

bool command_line_add_cflags(CommandLine *command, const GPtrArray *cflags,
                             const char *const *preprocessor, GError **error) {
    words_add(command->words, "-pthread", "-iquote", command->directory);
    if (!command_line_add_variable(command, "CFLAGS", error) ||
        !add_items(command, cflags, false, error))
        return false;
    for (size_t i = 0; preprocessor && preprocessor[i]; i++)
        command_line_add(command, preprocessor[i]);
    return true;
}

bool command_line_add_libs(CommandLine *command, const GPtrArray *libs, GError **error) {
    return command_line_add_variable(command, "LDFLAGS", error) &&
           add_items(command, libs, true, error);
}

bool flag_is_for_cxx_only(const char *flag) {
    return (g_str_has_prefix(flag, "-std=") && strstr(flag, "++")) ||
           g_str_has_prefix(flag, "-stdlib=");
}

bool flag_is_for_c_only(const char *flag) {
    return (g_str_has_prefix(flag, "-std=") && !flag_is_for_cxx_only(flag)) ||
           g_str_equal(flag, "-ansi") || g_str_equal(flag, "-fgnu89-inline");
}

bool fail_narrow_target(GError **error, Place place) {
    return fail_at(error, place,
                   "the compiler makes 32-bit code, and spex needs a 64-bit target; leave -m32 and "
                   "its like out of CC, CFLAGS and `cflags`");
}
