#include "tools/cache/build_dependencies.h"

#include "harness/build/command.h"
#include "ops/toolchain/c_file.h"
#include "tools/cache/dependencies.h"

#include <stdio.h>
#include <string.h>

/* Sets of strings. */
typedef struct {
    GHashTable *folders, *names;
} SearchPath;

typedef struct {
    Arena *arena;
    const char *base; /* where the compiler ran */
    Dependencies *deps;
    SearchPath headers, libraries, programs;
} BuildScan;

static GHashTable *set_new(Arena *arena) {
    return arena_own(arena, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                     (GDestroyNotify)g_hash_table_unref);
}

static SearchPath search_new(Arena *arena) {
    return (SearchPath){set_new(arena), set_new(arena)};
}

static const char *absolute(BuildScan *scan, const char *path) {
    return g_path_is_absolute(path) ? path : arena_printf(scan->arena, "%s/%s", scan->base, path);
}

static void add_folder(BuildScan *scan, SearchPath *search, const char *folder) {
    g_hash_table_add(search->folders, g_strdup(absolute(scan, folder)));
}

/* `list` is as PATH is, or NULL. */
static void add_folder_list(BuildScan *scan, SearchPath *search, const char *list) {
    g_auto(GStrv) folders = g_strsplit(list ? list : "", ":", -1);
    for (char **folder = folders; *folder; folder++)
        add_folder(scan, search, *folder);
}

static void add_names(SearchPath *search, const char *const *names) {
    for (; *names; names++)
        g_hash_table_add(search->names, g_strdup(*names));
}

static void add_matching_folders(BuildScan *scan, SearchPath *search, const char *pattern,
                                 const char *text) {
    const GPtrArray *found = text_matches(scan->arena, pattern, text);
    for (guint i = 0; i < found->len; i++)
        add_folder(scan, search, g_ptr_array_index(found, i));
}

static bool is_thin_archive(const char *path) {
    static const char magic[] = "!<thin>\n";
    char start[sizeof magic] = "";
    FILE *file = fopen(path, "rbe");
    const bool thin = file && fgets(start, sizeof start, file) && g_str_equal(start, magic);
    if (file)
        fclose(file);
    return thin;
}

/* A thin archive only names its members, and the linker does not list them among its inputs. */
static void add_members(BuildScan *scan, const char *archive) {
    GPtrArray *words = arena_list(scan->arena);
    g_ptr_array_add(words, "ar");
    g_ptr_array_add(words, "t");
    g_ptr_array_add(words, (char *)archive);
    const CommandOutput listing = command_line_run(scan->arena, words, "/", NULL);
    if (!listing.succeeded) {
        dependencies_add_unknown(scan->deps);
        return;
    }
    const GPtrArray *members = text_matches(scan->arena, "^(.+)$", listing.out);
    for (guint i = 0; i < members->len; i++)
        dependencies_add_file(scan->deps, g_ptr_array_index(members, i));
}

static void add_library(BuildScan *scan, const char *path) {
    dependencies_add_file(scan->deps, path);
    if (is_thin_archive(path))
        add_members(scan, path);
    g_hash_table_add(scan->libraries.folders, g_path_get_dirname(path));
    g_hash_table_add(scan->libraries.names, g_path_get_basename(path));
}

static void add_word(BuildScan *scan, const char *word) {
    if (word[0] == '/' && !g_file_test(word, G_FILE_TEST_IS_REGULAR)) {
        add_folder(scan, &scan->headers, word);
        add_folder(scan, &scan->libraries, word);
    } else if (g_str_has_prefix(word, "-l")) {
        g_hash_table_add(scan->libraries.names, g_strdup_printf("lib%s.so", word + 2));
        g_hash_table_add(scan->libraries.names, g_strdup_printf("lib%s.a", word + 2));
    } else if (word[0] != '/') {
        /* A flag may name a file of its own: @flags, -specs=x, -Wl,-T,script. */
        g_auto(GStrv) parts = g_strsplit_set(word, "@=,", -1);
        for (char **part = parts; *part; part++)
            if (g_file_test(absolute(scan, *part), G_FILE_TEST_IS_REGULAR))
                dependencies_add_file(scan->deps, absolute(scan, *part));
            else if (**part == '/')
                add_folder(scan, &scan->libraries, *part);
    }
}

/* With -v, gcc and clang say which program does the work, and where they look for files. */
static bool ask_compiler(BuildScan *scan, const GPtrArray *words, const char *language) {
    GPtrArray *query = arena_list(scan->arena);
    g_ptr_array_extend(query, (GPtrArray *)words, NULL, NULL);
    words_add(query, "-E", "-v", "-x", language, "/dev/null");
    const CommandOutput output = command_line_run(scan->arena, query, scan->base, NULL);
    const char *list = strstr(output.err, "search starts here:");
    if (!output.succeeded || !list)
        return false;
    add_matching_folders(scan, &scan->headers, "^ (\\S.*)$", list);
    add_matching_folders(scan, &scan->headers, "^ignoring .* directory \"(.*)\"$", output.err);
    const GPtrArray *lists = text_matches(scan->arena, "^LIBRARY_PATH=(.*)$", output.err);
    add_folder_list(scan, &scan->libraries, lists->len ? lists->pdata[0] : NULL);
    lists = text_matches(scan->arena, "^COMPILER_PATH=(.*)$", output.err);
    add_folder_list(scan, &scan->programs, lists->len ? lists->pdata[0] : NULL);
    const GPtrArray *workers =
        text_matches(scan->arena, "^ \"?(/[^\"\n]*?)\"? -(E|cc1) ", output.err);
    for (guint i = 0; i < workers->len; i++)
        dependencies_add_file(scan->deps, g_ptr_array_index(workers, i));
    return true;
}

/* A wrapper such as ccache finds the compiler by the words after its own name. */
static void add_programs(BuildScan *scan, const GPtrArray *words) {
    add_folder_list(scan, &scan->programs, g_getenv("PATH"));
    add_names(&scan->programs, (const char *const[]){"as", "ld", "ld.bfd", "ld.gold", "ld.lld",
                                                     "cc1", "cc1plus", "collect2", NULL});
    for (guint i = 0; i < words->len && *(const char *)words->pdata[i] != '-'; i++)
        g_hash_table_add(scan->programs.names, g_strdup(g_ptr_array_index(words, i)));
}

/* Under this variable the loader lists what it would load, and does not run the program. */
static void add_loaded_libraries(BuildScan *scan, const char *folder) {
    char *argv[] = {arena_own(scan->arena, harness_program(folder), g_free), NULL};
    g_auto(GStrv) environment =
        g_environ_setenv(g_get_environ(), "LD_TRACE_LOADED_OBJECTS", "1", TRUE);
    g_autofree char *listing = NULL;
    g_spawn_sync(NULL, argv, environment, G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL, &listing, NULL,
                 NULL, NULL);
    const GPtrArray *paths =
        text_matches(scan->arena, "^\t(?:.* => )?(.*/.*) \\(0x", listing ? listing : "");
    g_autofree char *here = g_get_current_dir();
    scan->base = here;
    for (guint i = 0; i < paths->len; i++)
        add_library(scan, absolute(scan, g_ptr_array_index(paths, i)));
    add_folder_list(scan, &scan->libraries, g_getenv("LD_LIBRARY_PATH"));
    scan->base = NULL;
    add_folder_list(scan, &scan->libraries, "/etc:/usr/local/lib");
    add_names(&scan->libraries, (const char *const[]){"ld.so.cache", "ld.so.preload", NULL});
}

/* A header that is only asked about, or that its guard kept out, is not among the inputs. */
static void add_source(BuildScan *scan, const char *path) {
    dependencies_add_file(scan->deps, path);
    g_hash_table_add(scan->headers.folders, g_path_get_dirname(path));
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return;
    /* No one reports the files that the assembler reads, and their names may be made by macros. */
    if (strstr(text, ".incbin") || strstr(text, ".include \"") || strstr(text, ".include \\\""))
        dependencies_add_unknown(scan->deps);
    const GPtrArray *names = text_matches(
        scan->arena, "(?:__has_include\\w*\\s*\\(\\s*[\"<]|#\\s*include\\s*\")([^\">\n]+)", text);
    for (guint i = 0; i < names->len; i++)
        g_hash_table_add(scan->headers.names, g_strdup(g_ptr_array_index(names, i)));
}

static bool is_library(const char *path) {
    return g_str_has_suffix(path, ".a") || g_str_has_suffix(path, ".o") ||
           g_str_has_suffix(path, ".so") || strstr(strrchr(path, '/'), ".so.");
}

/* A header may have been included by what follows any of the folders in its path. */
static void add_header_names(BuildScan *scan, const char *path) {
    GHashTableIter folders;
    g_hash_table_iter_init(&folders, scan->headers.folders);
    for (char *folder; g_hash_table_iter_next(&folders, (void **)&folder, NULL);) {
        if (!g_str_has_prefix(path, folder))
            continue;
        const char *rest = path + strlen(folder);
        if (*rest == '/' || g_str_has_suffix(folder, "/"))
            g_hash_table_add(scan->headers.names, g_strdup(rest + strspn(rest, "/")));
    }
}

static void add_inputs(BuildScan *scan, const GPtrArray *inputs) {
    LIST_FOR_EACH (const char, path, inputs)
        if (g_file_test(path, G_FILE_TEST_IS_DIR))
            dependencies_add_sources_in(scan->deps, path);
        else
            (is_library(path) ? add_library : add_source)(scan, path);
    for (guint i = 0; i < inputs->len; i++)
        if (!is_library(g_ptr_array_index(inputs, i)))
            add_header_names(scan, g_ptr_array_index(inputs, i));
}

static void add_packages(BuildScan *scan, const GPtrArray *packages) {
    if (packages->len == 0)
        return;
    const char *program = g_getenv("PKG_CONFIG");
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add_many(builder, program ? program : "pkg-config", "--cflags", "--libs", "--",
                            NULL);
    for (guint i = 0; i < packages->len; i++)
        g_strv_builder_add(builder, ((const Snippet *)g_ptr_array_index(packages, i))->text);
    g_auto(GStrv) argv = g_strv_builder_end(builder);
    dependencies_add_command(scan->deps, ".", (const char *const *)argv);
}

json_t *build_dependencies_record(const Description *description, const BuildOptions *options,
                                  const char *folder, const GPtrArray *inputs, gint64 started) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Dependencies) deps = dependencies_new(started);
    BuildScan scan = {arena,
                      description->implementation->directory,
                      deps,
                      search_new(arena),
                      search_new(arena),
                      search_new(arena)};
    BuildCommand command;
    if (!build_command_init(&command, arena, description, options, NULL) ||
        !ask_compiler(&scan, command.c, "c"))
        return NULL;
    const GPtrArray *steps = build_command_steps(&command, "SOURCE", "PROGRAM");
    if (steps->len > 1 && !ask_compiler(&scan, command.cxx, "c++"))
        return NULL;
    LIST_FOR_EACH (const GPtrArray, words, steps)
        for (guint i = 1; i < words->len; i++)
            add_word(&scan, g_ptr_array_index(words, i));
    add_programs(&scan, command.c);
    add_inputs(&scan, inputs);
    add_packages(&scan, description->implementation->pkg_config);
    add_folder_list(&scan, &scan.libraries, g_getenv("LIBRARY_PATH"));
    add_loaded_libraries(&scan, folder);
    const SearchPath searches[] = {scan.headers, scan.libraries, scan.programs};
    for (size_t i = 0; i < G_N_ELEMENTS(searches); i++)
        dependencies_add_search(deps, searches[i].folders, searches[i].names);
    return dependencies_record(deps);
}
