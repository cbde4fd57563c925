/* Writes a harness and compiles it. */
#include "harness/build/command.h"
#include "harness/build/diagnose.h"

#include <string.h>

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

static void add_step_inputs(Inputs *inputs, Arena *arena, const GPtrArray *words,
                            CommandOutput output) {
    for (guint i = 1; i < words->len; i++)
        add_input(inputs, g_ptr_array_index(words, i));
    add_listed_inputs(inputs, output.err);
    add_listed_inputs(inputs, output.out);
    add_forced_inputs(inputs, arena, words);
}

/* The output of the step that failed, or of the last. */
static CommandOutput run_steps(const BuildCommand *command, const char *program,
                               Instrumentation instrument, Inputs *inputs) {
    const GPtrArray *steps =
        build_command_steps(command, arena_printf(command->arena, "%s.c", program), program);
    CommandOutput output = {0};
    LIST_FOR_EACH (GPtrArray, words, steps) {
        const bool links = words_index + 1 == steps->len;
        instrumentation_add_flags(words, instrument);
        if (inputs->paths)
            words_add(words, "-H", links ? "-Wl,--trace" : NULL);
        output = (links ? build_command_run_linker : build_command_run)(command, words,
                                                                        inputs->directory);
        if (!output.succeeded)
            return output;
        if (inputs->paths)
            add_step_inputs(inputs, command->arena, words, output);
    }
    output.succeeded = g_file_test(program, G_FILE_TEST_EXISTS);
    return output;
}

bool harness_build(const Description *description, const BuildOptions *options,
                   const char *directory, GPtrArray *inputs, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *home = g_canonicalize_filename(directory, NULL);
    const char *program = arena_own(arena, harness_program(home), g_free);
    const char *source = arena_printf(arena, "%s.c", program);
    GPtrArray *origins = arena_list(arena);
    BuildCommand command;
    if (!build_command_init(&command, arena, description, options, error) ||
        !glue_write_harness(source, description, NULL, arena, origins, error))
        return false;
    Inputs found = {inputs, arena_table(arena, g_str_hash, g_str_equal), command.directory, home};
    const Instrumentation instrument = options ? options->instrument : INSTRUMENT_NOTHING;
    if (instrument != INSTRUMENT_NOTHING &&
        run_steps(&command, program, instrument, &found).succeeded)
        return true;
    const CommandOutput output = run_steps(&command, program, INSTRUMENT_NOTHING, &found);
    return output.succeeded || diagnose_build(description, origins, output.err, error);
}
