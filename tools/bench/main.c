/* spex_bench [--check] [SECTION]... */
#include "tools/bench/section.h"
#include "tools/cli/command.h"
#include "tools/cli/output.h"

/* `speed` is first: a child's peak memory is never less than that of the process that forked it. */
#define SECTIONS(X)                                                                                \
    X(speed)                                                                                       \
    X(steps)                                                                                       \
    X(patterns)                                                                                    \
    X(pairs)                                                                                       \
    X(stages)                                                                                      \
    X(waiting)                                                                                     \
    X(shim)                                                                                        \
    X(threads)

#define DECLARE(name) extern const Section section_##name;
#define ADDRESS(name) &section_##name,
#define WORD(name) " " #name

SECTIONS(DECLARE)
static const Section *const sections[] = {SECTIONS(ADDRESS)};

static const Option option_check = {
    .name = "check",
    .help = "write nothing, and exit 1 if a table that holds no times is out of date",
};
static const Option option_folder = {
    .letter = 'o',
    .kind = OPTION_FOLDER,
    .value = "DIR",
    .fallback = SPEX_SOURCE_DIR "/results",
    .help = "where the tables go",
};
static const Command command = {
    .name = "bench",
    .operands = "[SECTION]...",
    .max_operands = G_MAXSIZE,
    .options = (const Option *const[]){&option_check, &option_folder, NULL},
};

static bool is_current(const char *path, const char *text, GError **error) {
    g_autofree char *kept = NULL;
    if (g_file_get_contents(path, &kept, NULL, NULL) && g_str_equal(kept, text))
        return true;
    g_set_error(error, SPEX_ERROR, ERROR_FINDING, "%s is out of date; spex_bench writes it anew",
                path);
    return false;
}

static bool run_section(const Section *section, const Arguments *arguments, GError **error) {
    const bool check = option_given(arguments, &option_check);
    if (check && !section->repeatable)
        return true;
    g_autoptr(GString) text = g_string_new(NULL);
    g_string_printf(text,
                    "# %s\n\nWritten by `spex_bench %s`; docs/benchmark.md gives the method.\n\n",
                    section->title, section->name);
    if (!section->run(text, error) || !output_print(text->str, error) || !output_print("\n", error))
        return false;
    const char *folder = option_text(arguments, &option_folder);
    g_autofree char *path = g_strdup_printf("%s/benchmark-%s.md", folder, section->name);
    if (check)
        return is_current(path, text->str, error);
    g_mkdir_with_parents(folder, 0777);
    return output_write(path, text->str, error);
}

static const Section *find_section(const char *name, GError **error) {
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++)
        if (g_str_equal(sections[i]->name, name))
            return sections[i];
    fail_at(error, (Place){0}, "there is no section `%s`; there are:" SECTIONS(WORD), name);
    return NULL;
}

static bool run(const Arguments *arguments, GError **error) {
    if (arguments->wants_help)
        return output_print(
            "usage: spex_bench [--check] [-o DIR] [SECTION]...\nsections:" SECTIONS(WORD) "\n",
            error);
    const size_t named = arguments->operands->len;
    for (size_t i = 0; i < (named ? named : G_N_ELEMENTS(sections)); i++) {
        const Section *section =
            named ? find_section(arguments_operand(arguments, i), error) : sections[i];
        if (!section || !run_section(section, arguments, error))
            return false;
    }
    return true;
}

int main(int argc, char **argv) {
    g_autoptr(GError) error = NULL;
    g_autoptr(Arguments) arguments = arguments_parse(&command, argc, argv, &error);
    return arguments && run(arguments, &error) ? EXIT_DONE : output_error(error);
}
