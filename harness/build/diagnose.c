#include "harness/build/diagnose.h"

#include "ops/text/load.h"
#include "ops/toolchain/c_file.h"
#include "ops/toolchain/c_snippet.h"
#include "ops/toolchain/command_line.h"

#include <string.h>

enum { LINES_SHOWN_MAX = 12 };

typedef struct {
    Arena *arena;
    const Implementation *code;
    const GPtrArray *origins;
    char **lines;
} Diagnosis;

/* A line of the form "FILE:LINE:COLUMN: error: TEXT". Of any other line, `file` is empty. */
typedef struct {
    const char *file, *text;
    size_t line, column;
    bool is_error, is_note;
} Message;

/* The groups of the first match, the whole being group 0; or NULL. */
static char **match(Arena *arena, const char *pattern, const char *text) {
    g_autoptr(GRegex) regex = g_regex_new(pattern, 0, 0, NULL);
    g_autoptr(GMatchInfo) info = NULL;
    if (!g_regex_match(regex, text, 0, &info))
        return NULL;
    return arena_own(arena, g_match_info_fetch_all(info), (GDestroyNotify)g_strfreev);
}

static Message parse_message(Arena *arena, const char *line) {
    char **parts = match(arena,
                         "^(.+?):(\\d+):(?:(\\d+):)? (?:fatal )?(error|warning|note): "
                         "(.*?)(?: \\[-W[^ ]*\\])?$",
                         line);
    if (!parts)
        return (Message){.file = "", .text = ""};
    return (Message){.file = parts[1],
                     .line = g_ascii_strtoull(parts[2], NULL, 10),
                     .column = g_ascii_strtoull(parts[3], NULL, 10),
                     .is_error = g_str_equal(parts[4], "error"),
                     .is_note = g_str_equal(parts[4], "note"),
                     .text = parts[5]};
}

static const Origin *origin_named(const Diagnosis *diagnosis, const char *name) {
    LIST_FOR_EACH (const Origin, origin, diagnosis->origins)
        if (g_str_equal(origin->name, name))
            return origin;
    return NULL;
}

/* The byte of `text` that a message is about, or its end. gcc counts a tab as up to 8 columns in
 * the files that it can open, and clang as one; `tab` says which. */
static size_t offset_in(const char *text, const Message *message, size_t tab) {
    const char *at = text;
    for (size_t line = 1; line < message->line && *at; at++)
        line += *at == '\n';
    for (size_t column = 0; column + 1 < message->column && *at && *at != '\n'; at++)
        column = *at == '\t' ? (column / tab + 1) * tab : column + 1;
    return (size_t)(at - text);
}

static Place place_in_origin(const Origin *origin, const Message *message) {
    const Snippet *snippet = origin->snippet;
    return snippet_place(
        snippet, message->line >= ORIGIN_PREAMBLE_LINE ? 0 : offset_in(snippet->text, message, 1));
}

/* The compiler's words, with the user's names for the things that the glue has named. */
static const char *reword(Arena *arena, const char *text) {
    static const char *const changes[][2] = {
        {"control reaches end of non-void function", "this needs a `return` on every path"},
        {"no return statement in function returning non-void", "this needs a `return`"},
        {"*(spex_object *)spex_self", "self"},
        {"'spex_integer' {aka '__int128'}", "'integer'"},
        {"'spex_integer' (aka '__int128')", "'integer'"},
        {"const volatile void *", "void *"},
        {"'spex_object'", "'type'"},
        {"spex_first", "self"},
        {"spex_second", "other"},
    };
    GString *out = g_string_new(text);
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++)
        g_string_replace(out, changes[i][0], changes[i][1], 0);
    return arena_finish(arena, out);
}

static const char *advice(Arena *arena, const Origin *origin, const char *text) {
    const Operation *op = origin->op;
    if (strstr(text, "implicit declaration") || strstr(text, "undeclared function") ||
        strstr(text, "implicitly declaring"))
        return "\ncheck its spelling, or add the header that declares it to `include`";
    if (strstr(text, "No such file") || strstr(text, "file not found"))
        return "\npaths are relative to the description; add other folders with -I, `cflags` or "
               "`pkg-config`";
    if (op && origin->snippet == &op->call && op->returns &&
        (strstr(text, "return") || strstr(text, "spex_integer")))
        return arena_printf(arena, "\n`%s` is declared to return %s", op->name,
                            op->fields[op->n_args].type->name);
    return "";
}

/* An error inside a macro is reported where the macro was defined, with notes that lead back to
 * where it was used. Returns the last of these places that is in a snippet, or else the error's. */
static Message outermost(const Diagnosis *diagnosis, size_t index) {
    Message best = parse_message(diagnosis->arena, diagnosis->lines[index]);
    while (diagnosis->lines[++index]) {
        const Message note = parse_message(diagnosis->arena, diagnosis->lines[index]);
        if (*note.file && !note.is_note)
            break;
        if (g_str_has_prefix(note.text, "in expansion of macro") &&
            origin_named(diagnosis, note.file))
            best = note;
    }
    return best;
}

static bool is_from_gcc(const Diagnosis *diagnosis) {
    for (char **line = diagnosis->lines; *line; line++)
        if (g_str_has_suffix(*line, " generated."))
            return false;
    return true;
}

static bool fail_in_c(const Diagnosis *diagnosis, size_t index, GError **error) {
    Arena *arena = diagnosis->arena;
    const char *text = parse_message(arena, diagnosis->lines[index]).text;
    const Message where = outermost(diagnosis, index);
    const Origin *origin = origin_named(diagnosis, where.file);
    if (strstr(text, "spex needs a 64-bit target"))
        return fail_narrow_target(error, diagnosis->code->place);
    if (origin && origin->constant)
        return fail_at(error, snippet_place(origin->snippet, 0),
                       "libclang reads `%s` as %s, but the compiler that builds the code does not\n"
                       "It may depend on the compiler or on a sanitizer. Set CC=clang, or fix its "
                       "value with -D.",
                       origin->constant->name, number_text(origin->constant->value).digits);
    if (origin)
        return fail_at(error, place_in_origin(origin, &where), "%s%s", reword(arena, text),
                       advice(arena, origin, text));
    g_autofree char *path = g_canonicalize_filename(where.file, diagnosis->code->directory);
    const Source *source = strstr(path, "spex-harness") ? NULL : source_load(arena, path, NULL);
    if (!source)
        return fail_at(error, diagnosis->code->place, "the C does not compile: %s", text);
    const size_t offset = offset_in(source->text, &where, is_from_gcc(diagnosis) ? 8 : 1);
    return fail_at(error, (Place){source, offset}, "%s", text);
}

static bool fail_undefined(const Diagnosis *diagnosis, const char *symbol, GError **error) {
    Place place = diagnosis->code->place;
    for (guint i = diagnosis->origins->len; i-- > 0;) {
        const Snippet *snippet = ((Origin *)g_ptr_array_index(diagnosis->origins, i))->snippet;
        const char *at = c_snippet_find(snippet->text, snippet->text, symbol);
        if (at)
            place = snippet_place(snippet, (size_t)(at - snippet->text));
    }
    return fail_at(error, place,
                   "`%s` is declared but not defined; add its file to `sources`, or its library "
                   "to `libs` or `pkg-config`",
                   symbol);
}

/* The flag, library or source that `line` names; or else the whole implementation. */
static Place place_named_in(const Implementation *code, const char *line) {
    const GPtrArray *const lists[] = {code->cflags, code->libs, code->sources};
    const Snippet *best = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        LIST_FOR_EACH (const Snippet, item, lists[i])
            if (strstr(line, item->text) && (!best || strlen(item->text) > strlen(best->text)))
                best = item;
    return best ? snippet_place(best, 0) : code->place;
}

/* Leaves out the headers that -H lists, and the compiler's word that the linker failed. */
static bool is_telling(const char *line) {
    return *line && !(line[0] == '.' && line[strspn(line, ".")] == ' ') &&
           !g_file_test(line, G_FILE_TEST_EXISTS) && !g_str_has_prefix(line, "Multiple include") &&
           !g_str_has_prefix(line, "collect2:") && !strstr(line, "linker command failed");
}

static bool fail_with_output(const Diagnosis *diagnosis, GError **error) {
    g_autoptr(GString) shown = g_string_new(NULL);
    size_t count = 0;
    for (char **line = diagnosis->lines; *line && count < LINES_SHOWN_MAX; line++)
        if (is_telling(*line)) {
            g_string_append_printf(shown, "\n%s", *line);
            count++;
        }
    return fail_at(error, place_named_in(diagnosis->code, shown->str), "%s%s",
                   count ? "the C could not be built; the compiler says:"
                         : "the compiler failed and gave no reason; check CC",
                   shown->str);
}

static char **split_lines(Arena *arena, const char *messages) {
    g_autofree char *text = g_utf8_make_valid(messages, -1);
    return arena_own(arena, g_strsplit(text, "\n", -1), (GDestroyNotify)g_strfreev);
}

static bool is_error(Arena *arena, const char *line) {
    return strstr(line, "error: ") && parse_message(arena, line).is_error &&
           !strstr(line, "undefined reference");
}

GPtrArray *diagnose_undefined(Arena *arena, const char *messages) {
    const GPtrArray *all = text_matches(
        arena, "undefined (?:reference to (?:symbol )?[`']|(?:hidden )?symbol: )([\\w:]+)",
        messages);
    GPtrArray *symbols = arena_list(arena);
    LIST_FOR_EACH (const char, symbol, all)
        words_add_once(symbols, symbol);
    return symbols;
}

bool diagnose_build(const Description *description, const GPtrArray *origins, const char *messages,
                    GError **error) {
    g_autoptr(Arena) arena = arena_new();
    char **lines = split_lines(arena, messages);
    const Diagnosis diagnosis = {arena, description->implementation, origins, lines};
    for (size_t i = 0; lines[i]; i++)
        if (is_error(arena, lines[i]))
            return fail_in_c(&diagnosis, i, error);
    const GPtrArray *undefined = diagnose_undefined(arena, messages);
    return undefined->len ? fail_undefined(&diagnosis, undefined->pdata[0], error)
                          : fail_with_output(&diagnosis, error);
}

bool diagnose_operations(Arena *arena, const GPtrArray *origins, const char *messages,
                         const char **failures) {
    const Diagnosis diagnosis = {arena, NULL, origins, split_lines(arena, messages)};
    bool has_blamed = false;
    for (size_t i = 0; diagnosis.lines[i]; i++) {
        if (!is_error(arena, diagnosis.lines[i]))
            continue;
        const char *text = parse_message(arena, diagnosis.lines[i]).text;
        const Origin *origin = origin_named(&diagnosis, outermost(&diagnosis, i).file);
        if (!origin || !origin->op)
            break;
        if (!failures[origin->op->index]) {
            failures[origin->op->index] =
                arena_printf(arena, "its call does not compile: %s", reword(arena, text));
            has_blamed = true;
        }
    }
    return has_blamed;
}
