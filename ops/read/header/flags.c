#include "ops/read/header/flags.h"

#include "ops/toolchain/command_line.h"

/* Other flags may be gcc's alone, and would be errors to libclang. Each of the first has an
 * operand, in the same word or the next. */
static const char *const with_operand[] = {
    "-D", "-U", "-I", "-isystem", "-iquote", "-idirafter", "-include", "-imacros", NULL};
static const char *const alone[] = {"-std=",         "-ansi",           "-pthread",
                                    "-march=",       "-fsigned-char",   "-funsigned-char",
                                    "-fshort-enums", "-fms-extensions", NULL};

static bool starts_with_any(const char *word, const char *const *prefixes) {
    while (*prefixes && !g_str_has_prefix(word, *prefixes))
        prefixes++;
    return *prefixes;
}

/* `words` from `first` on. */
static void keep_known(const GPtrArray *words, guint first, GPtrArray *flags) {
    for (guint i = first; i < words->len; i++) {
        char *word = g_ptr_array_index(words, i);
        if (!g_strv_contains(with_operand, word)) {
            if (starts_with_any(word, with_operand) || starts_with_any(word, alone))
                g_ptr_array_add(flags, word);
        } else if (++i < words->len) {
            g_ptr_array_add(flags, word);
            g_ptr_array_add(flags, g_ptr_array_index(words, i));
        }
    }
}

GPtrArray *header_flags(const Input *input, const GPtrArray *cflags, const GPtrArray *packages,
                        GError **error) {
    CommandLine command = command_line_new(input->arena, input->directory);
    const GPtrArray *compiler = command_line_split(input->arena, "CC", g_getenv("CC"), error);
    if (!compiler ||
        !command_line_add_cflags(&command, cflags, input->options->preprocessor, error) ||
        !command_line_add_packages(&command, packages, false, error))
        return NULL;
    GPtrArray *flags = arena_list(input->arena);
    keep_known(compiler, 1, flags);
    keep_known(command.words, 0, flags);
    return flags;
}
