#include "tools/cli/command.h"

#include <assert.h>
#include <getopt.h>
#include <string.h>

/* getopt_long returns this plus the option's index for a long option. */
enum { FIRST_LONG = 256 };

static bool find_choice(const Option *option, const char *text, size_t *place) {
    g_auto(GStrv) choices = g_strsplit(option->value, "|", -1);
    for (*place = 0; choices[*place]; ++*place)
        if (g_str_equal(choices[*place], text))
            return true;
    return false;
}

static bool parse_seconds(const Option *option, const char *text, double *seconds) {
    char *end = NULL;
    *seconds = g_ascii_strtod(text, &end);
    return *end == '\0' && *seconds > 0 && *seconds <= (double)option->max;
}

/* What the option takes, if `text` is not that; otherwise NULL. */
static const char *wanted_instead(Arena *arena, const Option *option, const char *text) {
    size_t place;
    double seconds;
    switch (option->kind) {
    case OPTION_FLAG:
        return NULL;
    case OPTION_CHOICE:
        return find_choice(option, text, &place) ? NULL : option->value;
    case OPTION_INTEGER:
        if (g_ascii_string_to_unsigned(text, 10, option->min, option->max, NULL, NULL))
            return NULL;
        return arena_printf(arena,
                            "a whole number from %" G_GUINT64_FORMAT " to %" G_GUINT64_FORMAT,
                            option->min, option->max);
    case OPTION_SECONDS:
        if (parse_seconds(option, text, &seconds))
            return NULL;
        return arena_printf(arena, "seconds, above 0 and at most %" G_GUINT64_FORMAT, option->max);
    case OPTION_TEXT:
    case OPTION_FILE:
    case OPTION_FOLDER:
        return *text ? NULL : option->value;
    }
    g_assert_not_reached();
}

static const char *spelling(Arena *arena, const Option *option) {
    return option->name ? arena_printf(arena, "--%s", option->name)
                        : arena_printf(arena, "-%c", option->letter);
}

static bool add_use(Arena *arena, Arguments *arguments, size_t index, const char *text,
                    GError **error) {
    const Option *option = arguments->command->options[index];
    assert(option);
    const char *wanted = wanted_instead(arena, option, text);
    if (wanted)
        return fail_at(error, (Place){0}, "%s takes %s, not `%s`", spelling(arena, option), wanted,
                       text);
    g_ptr_array_add(g_ptr_array_index(arguments->uses, index), (char *)text);
    return true;
}

static bool fail_on_option(Arena *arena, const Command *command, const char *word, GError **error) {
    if (optopt >= FIRST_LONG)
        return fail_at(error, (Place){0}, "%s takes no value",
                       spelling(arena, command->options[optopt - FIRST_LONG]));
    GPtrArray *known = arena_list(arena);
    for (const Option *const *option = command->options; *option; option++)
        g_ptr_array_add(known, (char *)spelling(arena, *option));
    const char *name = optopt ? arena_printf(arena, "-%c", optopt)
                              : arena_printf(arena, "%.*s", (int)strcspn(word, "="), word);
    return fail_at(error, (Place){0}, "`spex %s` has no option `%s`%s", command->name, name,
                   optopt ? "" : suggest_name(arena, name, known));
}

static size_t index_of_code(const Command *command, int code) {
    if (code >= FIRST_LONG)
        return (size_t)(code - FIRST_LONG);
    size_t index = 0;
    while (command->options[index] && command->options[index]->letter != code)
        index++;
    return index;
}

/* The table for getopt_long; its string of letters is appended to `letters`. */
static const struct option *getopt_table(Arena *arena, const Arguments *arguments,
                                         GString *letters) {
    struct option *table = arena_alloc(arena, struct option, arguments->uses->len + 2);
    struct option *next = table;
    *next++ = (struct option){"help", no_argument, NULL, 'h'};
    for (guint i = 0; arguments->command->options[i]; i++) {
        const Option *option = arguments->command->options[i];
        const bool takes_value = option->kind != OPTION_FLAG;
        if (option->name)
            *next++ = (struct option){option->name, takes_value, NULL, FIRST_LONG + (int)i};
        if (option->letter)
            g_string_append_printf(letters, "%c%s", option->letter, takes_value ? ":" : "");
    }
    return table;
}

static bool read_words(Arena *arena, Arguments *arguments, int argc, char **argv, GError **error) {
    /* The leading "-" hands over operands in place, even under POSIXLY_CORRECT. */
    g_autoptr(GString) letters = g_string_new("-:h");
    const struct option *table = getopt_table(arena, arguments, letters);
    optind = 0;
    for (int code; (code = getopt_long(argc, argv, letters->str, table, NULL)) != -1;) {
        if (code == 1)
            g_ptr_array_add(arguments->operands, optarg);
        else if (code == 'h')
            return arguments->wants_help = true;
        else if (code == ':')
            return fail_at(error, (Place){0}, "%s needs a value", argv[optind - 1]);
        else if (code == '?')
            return fail_on_option(arena, arguments->command, argv[optind - 1], error);
        else if (!add_use(arena, arguments, index_of_code(arguments->command, code),
                          optarg ? optarg : "", error))
            return false;
    }
    while (optind < argc)
        g_ptr_array_add(arguments->operands, argv[optind++]);
    return true;
}

static bool is_source(const char *word) {
    return g_regex_match_simple("\\.(c|cc|cpp|cxx)\\z", word, 0, 0);
}

/* The last words are the operands that follow the file, even if one looks like a source, as the
 * condition `a.c == b.c` does. */
static bool separate_sources(Arguments *arguments, GError **error) {
    GPtrArray *operands = arguments->operands;
    for (guint i = 0; i + arguments->command->min_operands <= operands->len;)
        if (is_source(operands->pdata[i]))
            g_ptr_array_add(arguments->sources, g_ptr_array_remove_index(operands, i));
        else
            i++;
    if (arguments->sources->len == 0 || operands->len >= arguments->command->min_operands)
        return true;
    return fail_at(error, (Place){0},
                   "%s is a source file; name the header that declares its functions first",
                   (const char *)arguments->sources->pdata[0]);
}

static bool check_complete(Arena *arena, const Arguments *arguments, GError **error) {
    const Command *command = arguments->command;
    if (arguments->operands->len < command->min_operands)
        return fail_at(error, (Place){0}, "`spex %s` needs %s", command->name, command->operands);
    if (arguments->operands->len > command->max_operands)
        return fail_at(error, (Place){0}, "`%s` is one word too many for `spex %s %s`",
                       arguments_operand(arguments, command->max_operands), command->name,
                       command->operands);
    for (const Option *const *option = command->options; *option; option++)
        if ((*option)->required && !option_given(arguments, *option))
            return fail_at(error, (Place){0}, "`spex %s` needs %s %s", command->name,
                           spelling(arena, *option), (*option)->value);
    return true;
}

Arguments *arguments_parse(const Command *command, int argc, char **argv, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Arguments) arguments = g_new0(Arguments, 1);
    arguments->command = command;
    arguments->operands = g_ptr_array_new();
    arguments->sources = g_ptr_array_new();
    arguments->uses = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    for (const Option *const *option = command->options; *option; option++)
        g_ptr_array_add(arguments->uses, g_ptr_array_new());
    if (!read_words(arena, arguments, argc, argv, error))
        return NULL;
    if (arguments->wants_help)
        return g_steal_pointer(&arguments);
    if ((command->takes_sources && !separate_sources(arguments, error)) ||
        !check_complete(arena, arguments, error))
        return NULL;
    return g_steal_pointer(&arguments);
}

void arguments_free(Arguments *arguments) {
    g_ptr_array_unref(arguments->operands);
    g_ptr_array_unref(arguments->sources);
    g_ptr_array_unref(arguments->uses);
    g_free(arguments);
}

const char *arguments_operand(const Arguments *arguments, size_t index) {
    return g_ptr_array_index(arguments->operands, index);
}

const GPtrArray *option_values(const Arguments *arguments, const Option *option) {
    for (guint i = 0; i < arguments->uses->len; i++) {
        const GPtrArray *values = g_ptr_array_index(arguments->uses, i);
        if (arguments->command->options[i] == option && values->len > 0)
            return values;
    }
    return NULL;
}

bool option_given(const Arguments *arguments, const Option *option) {
    return option_values(arguments, option) != NULL;
}

const char *option_text(const Arguments *arguments, const Option *option) {
    const GPtrArray *values = option_values(arguments, option);
    return values ? g_ptr_array_index(values, values->len - 1) : option->fallback;
}

guint64 option_integer(const Arguments *arguments, const Option *option) {
    return g_ascii_strtoull(option_text(arguments, option), NULL, 10);
}

double option_seconds(const Arguments *arguments, const Option *option) {
    return g_ascii_strtod(option_text(arguments, option), NULL);
}

size_t option_choice(const Arguments *arguments, const Option *option) {
    size_t place;
    find_choice(option, option_text(arguments, option), &place);
    return place;
}
