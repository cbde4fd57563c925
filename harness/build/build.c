/* Writes a harness and compiles it. */
#include "harness/build/command.h"
#include "harness/build/diagnose.h"
#include "harness_templates.h"

#include <string.h>

static bool write_source(const Description *description, const char *path, Arena *arena,
                         GPtrArray *origins, GError **error) {
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GError) failure = NULL;
    glue_write_support(text);
    g_string_append_printf(text, "%s%s", template_harness_protocol_h, template_harness_driver_c);
    glue_write(text, description, arena, origins);
    return g_file_set_contents_full(path, text->str, (gssize)text->len,
                                    G_FILE_SET_CONTENTS_CONSISTENT |
                                        G_FILE_SET_CONTENTS_ONLY_EXISTING,
                                    0600, &failure) ||
           fail_at(error, (Place){0}, "cannot write the harness: %s", failure->message);
}

/* gold links a harness in two thirds of the time that the default linker takes. */
static bool may_use_gold(const GPtrArray *words) {
    for (guint i = 0; i < words->len; i++)
        if (g_str_has_prefix(g_ptr_array_index(words, i), "-fuse-ld"))
            return false;
    g_autofree char *gold = g_find_program_in_path("ld.gold");
    return gold != NULL;
}

static CommandOutput compile(Arena *arena, GPtrArray *words, const char *from,
                             const char *directory) {
    if (may_use_gold(words)) {
        g_ptr_array_add(words, "-fuse-ld=gold");
        const CommandOutput output = command_line_run(arena, words, from, directory);
        g_ptr_array_remove_index(words, words->len - 1);
        if (output.succeeded)
            return output;
    }
    return command_line_run(arena, words, from, directory);
}

typedef struct {
    GPtrArray *paths;
    GHashTable *seen;
    const char *from, *directory;
} Inputs;

static void add_input(Inputs *inputs, const char *name) {
    g_autofree char *path =
        g_path_is_absolute(name) ? g_strdup(name) : g_build_filename(inputs->from, name, NULL);
    const bool is_generated =
        g_str_has_prefix(path, inputs->directory) && path[strlen(inputs->directory)] == '/';
    if (is_generated || g_hash_table_contains(inputs->seen, path) ||
        !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return;
    g_hash_table_add(inputs->seen, path);
    g_ptr_array_add(inputs->paths, g_steal_pointer(&path));
}

/* -H prints each header after some dots; --trace prints each file linked, and may add in
 * parentheses the member of an archive. */
static void add_listed_inputs(Inputs *inputs, const char *listing) {
    g_auto(GStrv) lines = g_strsplit(listing, "\n", -1);
    for (char **line = lines; *line; line++) {
        const size_t dots = strspn(*line, ".");
        char *name = *line + (dots && (*line)[dots] == ' ' ? dots + 1 : 0);
        add_input(inputs, name);
        if (g_str_has_suffix(name, ")") && strrchr(name, '(')) {
            *strrchr(name, '(') = '\0';
            add_input(inputs, name);
        }
    }
}

/* -H says nothing of a header that comes by -include, nor of what that includes. */
static void add_forced_inputs(Inputs *inputs, Arena *arena, const GPtrArray *words) {
    GPtrArray *listing = arena_list(arena);
    bool forces = false;
    LIST_FOR_EACH (char, word, words) {
        forces |= g_str_equal(word, "-include") || g_str_equal(word, "-imacros");
        if (g_str_equal(word, "-o"))
            break;
        g_ptr_array_add(listing, word);
    }
    if (!forces)
        return;
    g_ptr_array_add(listing, "-M");
    g_autoptr(GString) rules =
        g_string_new(command_line_run(arena, listing, inputs->from, inputs->directory).out);
    g_string_replace(rules, " ", "\n", 0);
    g_string_replace(rules, "\\\n\n", "\n", 0);
    g_string_replace(rules, "\\\n", " ", 0);
    add_listed_inputs(inputs, rules->str);
}

char *harness_program(const char *directory) {
    return g_build_filename(directory, HARNESS_PROGRAM, NULL);
}

bool harness_build(const Description *description, const BuildOptions *options,
                   const char *directory, GPtrArray *inputs, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *home = g_canonicalize_filename(directory, NULL);
    const char *program = arena_own(arena, harness_program(home), g_free);
    const char *source = arena_printf(arena, "%s.c", program);
    const char *from = description->implementation->directory;
    GPtrArray *origins = arena_list(arena);
    GPtrArray *words = harness_command(arena, description, options, source, program, error);
    if (!words || !write_source(description, source, arena, origins, error))
        return false;
    g_ptr_array_add(words, "-pipe");
    g_ptr_array_add(words, "-fdiagnostics-color=never");
    if (inputs) {
        g_ptr_array_add(words, "-H");
        g_ptr_array_add(words, "-Wl,--trace");
    }
    const CommandOutput output = compile(arena, words, from, home);
    if (!output.succeeded || !g_file_test(program, G_FILE_TEST_EXISTS))
        return diagnose_build(description, origins, output.err, error);
    if (inputs) {
        g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
        Inputs found = {inputs, seen, from, home};
        for (guint i = 1; i < words->len; i++)
            add_input(&found, g_ptr_array_index(words, i));
        add_listed_inputs(&found, output.err);
        add_listed_inputs(&found, output.out);
        add_forced_inputs(&found, arena, words);
    }
    return true;
}
