#include "ops/toolchain/integers.h"

#include "ops/text/load.h"
#include "ops/toolchain/c_tokens.h"

#include <string.h>

enum { FILES_MAX = 64 }; /* so that a large library's tree is not read whole */

typedef struct {
    Arena *arena;
    GPtrArray *folders; /* where an included file is looked for */
    GPtrArray *paths;   /* the files found so far, scanned in this order */
    guint scanned;      /* how many of them */
    GArray *integers;
} Scan;

static void add_integer(Scan *scan, Number value) {
    for (guint i = 0; i < scan->integers->len; i++)
        if (g_array_index(scan->integers, Number, i) == value)
            return;
    if (scan->integers->len < INTEGERS_MAX)
        g_array_append_val(scan->integers, value);
}

static bool add_file_in(Scan *scan, const char *folder, const char *name) {
    char *path = arena_own(scan->arena, g_canonicalize_filename(name, folder), g_free);
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return false;
    if (scan->paths->len < FILES_MAX &&
        !g_ptr_array_find_with_equal_func(scan->paths, path, g_str_equal, NULL))
        g_ptr_array_add(scan->paths, path);
    return true;
}

static void add_file(Scan *scan, const char *folder, const char *name) {
    bool found = add_file_in(scan, folder, name);
    for (guint i = 0; !found && i < scan->folders->len; i++)
        found = add_file_in(scan, g_ptr_array_index(scan->folders, i), name);
}

static bool literal_value(const char *text, CToken token, Number *value) {
    g_autofree char *word = token.kind == C_TOKEN_NUMBER ? c_token_text(text, token) : NULL;
    char *suffix = NULL;
    if (!word)
        return false;
    const bool binary = g_ascii_strncasecmp(word, "0b", 2) == 0;
    *value = g_ascii_strtoull(word + (binary ? 2 : 0), &suffix, binary ? 2 : 0);
    return !suffix[strspn(suffix, "uUlL")];
}

/* Reads the literal at *token, or the shift that starts there, and leaves *token at its end. */
static bool read_integer(const char *text, CToken *token, Number *value) {
    if (!literal_value(text, *token, value))
        return false;
    const size_t next = c_token_next(text, token->to).from;
    Number shift = 0;
    if (g_str_has_prefix(text + next, "<<") &&
        literal_value(text, c_token_next(text, next + 2), &shift) && shift < 64 &&
        *value <= G_MAXUINT64 >> shift) {
        *token = c_token_next(text, next + 2);
        *value <<= shift;
    }
    return true;
}

/* Adds the members that have no `=` in the enum whose keyword ends at `at`. */
static void scan_enum(Scan *scan, const char *text, size_t at) {
    CToken token = c_token_next(text, at);
    if (token.kind == C_TOKEN_WORD)
        token = c_token_next(text, token.to);
    Number value = -1;
    for (char sign = text[token.from]; sign == '{' || sign == ','; sign = text[token.from]) {
        const CToken name = c_token_next(text, token.to);
        if (name.kind != C_TOKEN_WORD)
            return;
        token = c_token_next(text, name.to);
        if (text[token.from] != '=') {
            add_integer(scan, ++value);
            continue;
        }
        token = c_token_next(text, token.to);
        const bool negative = text[token.from] == '-';
        token = negative ? c_token_next(text, token.to) : token;
        if (!read_integer(text, &token, &value))
            return;
        value = negative ? -value : value;
        token = c_token_next(text, token.to);
    }
}

/* `folder` is where the text's own includes are looked for first. */
static void scan_text(Scan *scan, const char *text, const char *folder) {
    CToken before = {C_TOKEN_END, 0, 0};
    for (CToken token = c_token_next(text ? text : "", 0); text && token.kind != C_TOKEN_END;
         before = token, token = c_token_next(text, token.to)) {
        Number value = 0;
        if (read_integer(text, &token, &value)) {
            add_integer(scan, c_token_is(text, before, "-") ? -value : value);
        } else if (c_token_is(text, token, "enum")) {
            scan_enum(scan, text, token.to);
        } else if (token.kind == C_TOKEN_QUOTED && c_token_is(text, before, "include")) {
            g_autofree char *name = c_token_text(text, token);
            name[strlen(name) - 1] = '\0';
            add_file(scan, folder, name + (*name != '\0'));
        }
    }
}

static void scan_flag(Scan *scan, const char *flag, const char *folder) {
    if (g_str_has_prefix(flag, "-I"))
        g_ptr_array_add(scan->folders,
                        arena_own(scan->arena, g_canonicalize_filename(flag + 2, folder), g_free));
    if (g_str_has_prefix(flag, "-D"))
        scan_text(scan, strchr(flag, '='), folder);
}

static const char *word_at(const GPtrArray *words, guint index) {
    return ((const Snippet *)g_ptr_array_index(words, index))->text;
}

/* Scans the files in `names`, and those that they lead to. */
static void scan_files(Scan *scan, const GPtrArray *names, const char *folder) {
    for (guint i = 0; i < names->len; i++)
        add_file(scan, folder, word_at(names, i));
    while (scan->scanned < scan->paths->len) {
        const char *path = g_ptr_array_index(scan->paths, scan->scanned++);
        const Source *source = source_load(scan->arena, path, NULL);
        g_autofree char *own_folder = g_path_get_dirname(path);
        scan_text(scan, source ? source->text : NULL, own_folder);
    }
}

GArray *description_integers(const Description *description, const char *const *preprocessor,
                             bool with_sources) {
    g_autoptr(Arena) arena = arena_new();
    Scan scan = {arena, arena_list(arena), arena_list(arena), 0,
                 g_array_new(false, false, sizeof(Number))};
    LIST_FOR_EACH (const Constant, constant, description->constants)
        if (constant->sort == SORT_INT)
            add_integer(&scan, constant->value);
    const Implementation *code = description->implementation;
    if (!code)
        return scan.integers;
    for (size_t i = 0; preprocessor && preprocessor[i]; i++)
        scan_flag(&scan, preprocessor[i], code->directory);
    for (guint i = 0; i < code->cflags->len; i++)
        scan_flag(&scan, word_at(code->cflags, i), code->directory);
    scan_text(&scan, code->create.text, code->directory);
    scan_text(&scan, code->prelude.text, code->directory);
    for (guint i = 0; i < description->operations->len; i++) {
        scan_text(&scan, description_op(description, i)->call.text, code->directory);
        scan_text(&scan, description_op(description, i)->guard.text, code->directory);
    }
    scan_files(&scan, code->include, code->directory);
    if (with_sources)
        scan_files(&scan, code->sources, code->directory);
    return scan.integers;
}
