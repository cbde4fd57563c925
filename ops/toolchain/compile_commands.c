#include "ops/toolchain/compile_commands.h"

#include "ops/text/load.h"
#include "ops/toolchain/c_file.h"
#include "ops/toolchain/command_line.h"

#include <jansson.h>
#include <string.h>

enum { RESPONSE_FILES_MAX = 64 }; /* in one command; they may name each other */

typedef struct {
    size_t number;                /* from 1 */
    const char *directory, *file; /* absolute */
    const json_t *command;        /* a string, or an array of them */
} CompileEntry;

typedef struct {
    Arena *arena;
    const CompileQuery *query;
    const char *path;
    GArray *entries;
} Database;

static const char *real_path(Arena *arena, const char *path, const char *base) {
    char *joined =
        g_path_is_absolute(path) ? (char *)path : arena_printf(arena, "%s/%s", base, path);
    char *real = realpath(joined, NULL);
    return real ? arena_own(arena, real, free)
                : arena_own(arena, g_canonicalize_filename(joined, NULL), g_free);
}

static void note_input(const Database *database, const char *path) {
    if (database->query->inputs && g_file_test(path, G_FILE_TEST_IS_REGULAR))
        g_ptr_array_add(database->query->inputs, g_strdup(path));
}

static bool fail_entry(const Database *database, size_t number, const char *cause, GError **error) {
    return fail_at(error, (Place){0}, "%s: entry %zu %s", database->path, number, cause);
}

static bool is_list_of_strings(const json_t *list) {
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!json_is_string(json_array_get(list, i)))
            return false;
    return json_array_size(list) > 0;
}

static bool add_entry(Database *database, const json_t *item, GError **error) {
    const char *directory = json_string_value(json_object_get(item, "directory"));
    const char *file = json_string_value(json_object_get(item, "file"));
    const json_t *arguments = json_object_get(item, "arguments");
    CompileEntry entry = {.number = database->entries->len + 1,
                          .command = arguments ? arguments : json_object_get(item, "command")};
    if (!directory || !file)
        return fail_entry(database, entry.number, "needs the strings `directory` and `file`",
                          error);
    if (arguments ? !is_list_of_strings(arguments) : !json_is_string(entry.command))
        return fail_entry(database, entry.number,
                          "needs `arguments`, a list of strings, or `command`, a string", error);
    entry.directory = real_path(database->arena, directory, database->query->build_folder);
    entry.file = real_path(database->arena, file, entry.directory);
    g_array_append_val(database->entries, entry);
    return true;
}

static void release_json(void *json) {
    json_decref(json);
}

static bool read_entries(Database *database, GError **error) {
    if (!g_file_test(database->path, G_FILE_TEST_EXISTS))
        return fail_at(error, (Place){0},
                       "there is no %s\nCMake writes it with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, "
                       "Meson always, and `bear -- make` for any other build.",
                       database->path);
    const Source *source = source_load(database->arena, database->path, error);
    if (!source)
        return false;
    note_input(database, database->path);
    json_error_t fault;
    json_t *root = json_loadb(source->text, source->length, JSON_DECODE_ANY, &fault);
    if (!root)
        return fail_at(error, (Place){source, (size_t)MAX(fault.position - 1, 0)},
                       "this is not JSON: %s", fault.text);
    arena_own(database->arena, root, release_json);
    if (!json_is_array(root))
        return fail_at(error, (Place){source, 0}, "this should be a list of compile commands");
    for (size_t i = 0; i < json_array_size(root); i++)
        if (!add_entry(database, json_array_get(root, i), error))
            return false;
    return true;
}

/* Puts the words of `text` into `words` at `at`. */
static bool insert_words(Arena *arena, GPtrArray *words, guint at, const char *text) {
    g_auto(GStrv) parts = NULL;
    g_autoptr(GError) error = NULL;
    if (!g_shell_parse_argv(text, NULL, &parts, &error))
        return error->code == G_SHELL_ERROR_EMPTY_STRING;
    for (guint i = 0; parts[i]; i++)
        g_ptr_array_insert(words, (gint)(at + i), arena_strdup(arena, parts[i]));
    return true;
}

/* The whole command, with each @FILE replaced by the words in it; or NULL. */
static GPtrArray *words_of(const Database *database, const CompileEntry *entry, GError **error) {
    Arena *arena = database->arena;
    GPtrArray *words = arena_list(arena);
    const char *cause = NULL;
    for (size_t i = 0; i < json_array_size(entry->command); i++)
        words_add(words, json_string_value(json_array_get(entry->command, i)));
    if (words->len == 0 && !insert_words(arena, words, 0, json_string_value(entry->command)))
        cause = "has a quote that is not closed";
    for (guint i = 0, n_files = 0; !cause && i < words->len;) {
        if (*(const char *)words->pdata[i] != '@') {
            i++;
            continue;
        }
        const char *word = g_ptr_array_remove_index(words, i);
        const char *path = real_path(arena, word + 1, entry->directory);
        note_input(database, path);
        if (++n_files > RESPONSE_FILES_MAX || !g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
            !insert_words(arena, words, i, c_file_text(arena, path)))
            cause = arena_printf(arena, "takes flags from %s, which cannot be read", path);
    }
    return !cause || fail_entry(database, entry->number, cause, error) ? words : NULL;
}

static bool matches_any(const char *word, const char *const *patterns) {
    while (*patterns && !g_pattern_match_simple(*patterns, word))
        patterns++;
    return *patterns;
}

static bool has_operand(const char *flag) {
    static const char *const flags[] = {
        "-o",          "-x",       "-D",           "-U",       "-I",       "-L",
        "-l",          "-B",       "-MF",          "-MT",      "-MQ",      "-MJ",
        "-isystem",    "-iquote",  "-idirafter",   "-include", "-imacros", "-isysroot",
        "--sysroot",   "-target",  "--param",      "-mllvm",   "-Xclang",  "-Xpreprocessor",
        "-Xassembler", "-Xlinker", "-include-pch", NULL};
    return g_strv_contains(flags, flag);
}

/* The others say what to write, link or report, and not what the code does. */
static bool is_wanted(const char *word) {
    static const char *const exceptions[] = {"-Wp,-D*", "-Wp,-U*", "-Wa,*", "-Wno-*", NULL};
    static const char *const unwanted[] = {"-c",
                                           "-S",
                                           "-E",
                                           "--",
                                           "-o*",
                                           "-x*",
                                           "-l*",
                                           "-L*",
                                           "-shared",
                                           "-Xlinker",
                                           "-Xclang",
                                           "-include-pch",
                                           "-M*",
                                           "-W*",
                                           "-g*",
                                           "-pg",
                                           "-pedantic*",
                                           "-flto*",
                                           "--coverage",
                                           "-fprofile-*",
                                           "-fsanitize*",
                                           "-fplugin*",
                                           "-fanalyzer",
                                           "-ftest-coverage",
                                           "-fcoverage*",
                                           "-save-temps*",
                                           "-fdiagnostics-*",
                                           "-fcolor-*",
                                           "-fsyntax-only",
                                           NULL};
    return word[0] == '-' && (matches_any(word, exceptions) || !matches_any(word, unwanted));
}

/* CMake has clang include a precompiled header by `-Xclang -include -Xclang FILE`. */
static bool forces_header(const GPtrArray *words, guint at) {
    return at + 3 < words->len && g_str_equal(words->pdata[at], "-Xclang") &&
           g_str_equal(words->pdata[at + 1], "-include");
}

static GPtrArray *flags_of(const Database *database, const CompileEntry *entry, GError **error) {
    const GPtrArray *words = words_of(database, entry, error);
    if (!words)
        return NULL;
    GPtrArray *kept = arena_list(database->arena);
    for (guint i = 0; i < words->len; i++) {
        const char *word = words->pdata[i];
        if (forces_header(words, i))
            words_add(kept, "-include", words->pdata[i + 3]);
        const char *operand = has_operand(word) && i + 1 < words->len ? words->pdata[++i] : NULL;
        if (is_wanted(word))
            words_add(kept, word, operand);
    }
    CommandLine command = command_line_new(database->arena, entry->directory);
    command_line_add_flags(&command, kept, entry->directory);
    return command.words;
}

/* The reasons for which an entry goes with a file, the best first. */
typedef enum { LINK_SAME_FILE, LINK_NAMESAKE, LINK_INCLUDES, LINK_SEES } Link;

static bool includes(const Database *database, const CompileEntry *entry, const char *header) {
    g_autoptr(Arena) arena = arena_new();
    const GPtrArray *names = c_file_includes(arena, c_file_text(arena, entry->file));
    g_autofree char *folder = g_path_get_dirname(entry->file);
    note_input(database, entry->file);
    LIST_FOR_EACH (const char, name, names) {
        const char *beside = real_path(arena, name + 1, folder);
        if (*name == '"' && g_file_test(beside, G_FILE_TEST_EXISTS)
                ? g_str_equal(beside, header)
                : folder_before(arena, header, name + 1) != NULL)
            return true;
    }
    return false;
}

static bool lies_below(const char *path, const char *folder) {
    return g_str_has_prefix(path, folder) && path[strlen(folder)] == '/';
}

/* Whether the entry could include `header`, perhaps through another. */
static bool sees(const Database *database, const CompileEntry *entry, const char *header) {
    g_autofree char *folder = g_path_get_dirname(entry->file);
    const GPtrArray *flags = flags_of(database, entry, NULL);
    for (guint i = 0; flags && i < flags->len; i++)
        if (*(const char *)flags->pdata[i] == '/' &&
            lies_below(header, real_path(database->arena, flags->pdata[i], NULL)))
            return true;
    return lies_below(header, folder);
}

static bool is_linked(const Database *database, const CompileEntry *entry, const char *file,
                      Link link) {
    switch (link) {
    case LINK_SAME_FILE:
        return g_str_equal(entry->file, file);
    case LINK_NAMESAKE:
        return g_str_equal(c_file_stem(database->arena, entry->file),
                           c_file_stem(database->arena, file)) &&
               includes(database, entry, file);
    case LINK_INCLUDES:
        return includes(database, entry, file);
    case LINK_SEES:
        return c_file_is_source(entry->file) && sees(database, entry, file);
    }
    g_assert_not_reached();
}

/* Of equals, the one that lies nearest to the file, and then the first. */
static const CompileEntry *choose_entry(const Database *database) {
    for (Link link = LINK_SAME_FILE; link <= LINK_SEES; link++) {
        const CompileQuery *query = database->query;
        const GPtrArray *files = link == LINK_SAME_FILE ? query->sources : query->headers;
        LIST_FOR_EACH (const char, named, files) {
            const char *file = real_path(database->arena, named, NULL);
            const CompileEntry *best = NULL;
            ARRAY_FOR_EACH (const CompileEntry, entry, database->entries)
                if ((!best || shared_folder_length(entry->file, file) >
                                  shared_folder_length(best->file, file)) &&
                    is_linked(database, entry, file, link))
                    best = entry;
            if (best)
                return best;
        }
    }
    return NULL;
}

static bool are_equal(const GPtrArray *one, const GPtrArray *other) {
    for (guint i = 0; i < one->len && i < other->len; i++)
        if (!g_str_equal(one->pdata[i], other->pdata[i]))
            return false;
    return one->len == other->len;
}

bool compile_commands_find(Arena *arena, const CompileQuery *query, CompileFlags *found,
                           GError **error) {
    Database database = {arena, query,
                         arena_printf(arena, "%s/compile_commands.json", query->build_folder),
                         arena_array(arena, sizeof(CompileEntry))};
    if (!read_entries(&database, error))
        return false;
    const CompileEntry *chosen = choose_entry(&database);
    if (!chosen)
        return fail_at(error, query->place,
                       "%s compiles no source of this code, nor any file that could include it; "
                       "check the folder of -p, or name such a source",
                       database.path);
    *found = (CompileFlags){chosen->file, flags_of(&database, chosen, error), false};
    ARRAY_FOR_EACH (const CompileEntry, entry, database.entries) {
        const GPtrArray *flags = found->flags && g_str_equal(entry->file, chosen->file)
                                     ? flags_of(&database, entry, NULL)
                                     : NULL;
        found->has_rival |= flags && !are_equal(flags, found->flags);
    }
    return found->flags != NULL;
}
