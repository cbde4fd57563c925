#include "tools/cli/options.h"

const Option option_include = {
    .letter = 'I',
    .kind = OPTION_FOLDER,
    .value = "DIR",
    .repeats = true,
    .help = "look for headers in DIR too",
};
const Option option_define = {
    .letter = 'D',
    .kind = OPTION_TEXT,
    .value = "NAME[=VALUE]",
    .repeats = true,
    .help = "define a macro in the C",
};
const Option option_library = {
    .letter = 'l',
    .kind = OPTION_TEXT,
    .value = "LIB",
    .repeats = true,
    .help = "link with this library",
};
const Option option_library_folder = {
    .letter = 'L',
    .kind = OPTION_FOLDER,
    .value = "DIR",
    .repeats = true,
    .help = "look for libraries in DIR too",
};
const Option option_package = {
    .name = "pkg-config",
    .kind = OPTION_TEXT,
    .value = "PACKAGE",
    .repeats = true,
    .help = "compile and link with this package's flags",
};
const Option option_build_folder = {
    .letter = 'p',
    .kind = OPTION_FOLDER,
    .value = "BUILD_DIR",
    .help = "take flags and source files from BUILD_DIR/compile_commands.json",
};
const Option option_type = {
    .name = "type",
    .kind = OPTION_TEXT,
    .value = "NAME",
    .help = "in a header with no tags, the structure's type, which may come from a file that it "
            "includes",
};
const Option option_only = {
    .name = "only",
    .kind = OPTION_TEXT,
    .value = "F,G",
    .repeats = true,
    .help = "in a header with no tags, make operations of these C functions alone",
};
const Option option_skip = {
    .name = "skip",
    .kind = OPTION_TEXT,
    .value = "F,G",
    .repeats = true,
    .help = "in a header with no tags, leave these C functions out",
};
const Option option_structure = {
    .name = "structure",
    .kind = OPTION_TEXT,
    .value = "NAME",
    .help = "of the structures in a header, take only this one",
};
const Option option_view = {
    .name = "view",
    .kind = OPTION_CHOICE,
    .value = "calls|args|state",
    .help = "what a condition may mention: arguments and results, arguments alone, or arguments "
            "and the state (default: calls, or state for a Servois file)",
};
const Option option_output_file = {
    .name = "output",
    .letter = 'o',
    .kind = OPTION_FILE,
    .value = "FILE",
    .help = "write to FILE, whole or not at all, in place of the standard output",
};
const Option option_report_format = {
    .name = "format",
    .kind = OPTION_CHOICE,
    .value = "text|markdown|json",
    .fallback = "text",
    .help = "how the report is printed",
};
const Option option_timeout = {
    .name = "timeout",
    .kind = OPTION_SECONDS,
    .value = "SECONDS",
    .fallback = "60",
    .max = 1000000,
    .help = "the time allowed for each pair; the limits of compiling and of testing the code grow "
            "with it",
};
const Option option_seed = {
    .name = "seed",
    .kind = OPTION_INTEGER,
    .value = "N",
    .fallback = "0",
    .max = G_MAXUINT64,
    .help = "choose other random scripts to run on the code",
};
const Option option_jobs = {
    .name = "jobs",
    .letter = 'j',
    .kind = OPTION_INTEGER,
    .value = "N",
    .min = 1,
    .max = 512,
    .help = "run N jobs at once (default: one for each core)",
};
const Option option_audit = {
    .name = "audit",
    .kind = OPTION_INTEGER,
    .value = "N",
    .fallback = "1",
    .min = 1,
    .max = 100000,
    .help = "audit the code, or with no model explore it, about N times as long",
};
const Option option_no_cache = {
    .name = "no-cache",
    .help = "neither read nor write the cache",
};
const Option option_no_infer = {
    .name = "no-infer",
    .help = "with no model, do not try to infer one, and explore every pair",
};
const Option option_no_model = {
    .name = "no-model",
    .help = "ignore the model, and learn by testing the code alone",
};
const Option option_movers = {
    .name = "movers",
    .help = "take pairs in order: a condition says when a then b may be replaced by b then a",
};
const Option option_sanitize = {
    .name = "sanitize",
    .help = "build the code with AddressSanitizer and UndefinedBehaviorSanitizer",
};

/* Not canonicalised: "link/.." is not ".". */
static const char *absolute(Arena *arena, const char *path) {
    g_autofree char *here = g_get_current_dir();
    return g_path_is_absolute(path) ? path : arena_printf(arena, "%s/%s", here, path);
}

/* `values` may be NULL, here and below. */
static void add_words(Arena *arena, GPtrArray *words, const char *prefix, const GPtrArray *values) {
    for (guint i = 0; values && i < values->len; i++)
        g_ptr_array_add(words, arena_printf(arena, "%s%s", prefix, (char *)values->pdata[i]));
}

static void add_paths(Arena *arena, GPtrArray *words, const char *prefix, const GPtrArray *paths) {
    for (guint i = 0; paths && i < paths->len; i++)
        g_ptr_array_add(words,
                        arena_printf(arena, "%s%s", prefix, absolute(arena, paths->pdata[i])));
}

static const char *const *terminated(GPtrArray *words) {
    g_ptr_array_add(words, NULL);
    return (const char *const *)words->pdata;
}

static const char *const *terminated_or_null(GPtrArray *words) {
    return words->len > 0 ? terminated(words) : NULL;
}

/* The names in values such as "f,g"; NULL if the option was not given. */
static const char *const *split_names(Arena *arena, const GPtrArray *values) {
    if (!values)
        return NULL;
    GPtrArray *names = arena_list(arena);
    LIST_FOR_EACH (const char, value, values) {
        g_auto(GStrv) parts = g_strsplit_set(value, ", ", -1);
        for (char **part = parts; *part; part++)
            if (**part)
                g_ptr_array_add(names, arena_strdup(arena, *part));
    }
    return terminated(names);
}

const char *const *options_preprocessor(Arena *arena, const Arguments *arguments) {
    GPtrArray *words = arena_list(arena);
    add_paths(arena, words, "-I", option_values(arguments, &option_include));
    add_words(arena, words, "-D", option_values(arguments, &option_define));
    return terminated(words);
}

LibraryOptions options_library(Arena *arena, const Arguments *arguments) {
    GPtrArray *sources = arena_list(arena), *libs = arena_list(arena),
              *packages = arena_list(arena);
    add_paths(arena, sources, "", arguments->sources);
    add_paths(arena, libs, "-L", option_values(arguments, &option_library_folder));
    add_words(arena, libs, "-l", option_values(arguments, &option_library));
    add_words(arena, packages, "", option_values(arguments, &option_package));
    const char *build_folder = option_text(arguments, &option_build_folder);
    return (LibraryOptions){
        .type = option_text(arguments, &option_type),
        .only = split_names(arena, option_values(arguments, &option_only)),
        .skip = split_names(arena, option_values(arguments, &option_skip)),
        .sources = terminated_or_null(sources),
        .libs = terminated_or_null(libs),
        .packages = terminated_or_null(packages),
        .build_folder = build_folder ? absolute(arena, build_folder) : NULL,
    };
}
