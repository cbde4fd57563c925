#include "ops/read/servois/sexp.h"

#include <string.h>

static const char symbol_bytes[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "~!@$%^&*_-+=<>.?/";

typedef struct {
    Arena *arena;
    const Snippet *snippet;
    size_t at;
    GError **error;
} SexpReader;

static const char *rest(const SexpReader *reader) {
    return reader->snippet->text + reader->at;
}

static Place here(const SexpReader *reader) {
    return snippet_place(reader->snippet, reader->at);
}

/* Returns the next byte that is in neither white space nor a comment. */
static char skip_blanks(SexpReader *reader) {
    while (g_ascii_isspace(*rest(reader)) || *rest(reader) == ';')
        reader->at += *rest(reader) == ';' ? strcspn(rest(reader), "\n") : 1;
    return *rest(reader);
}

static Sexp *sexp_new(const SexpReader *reader) {
    Sexp *sexp = arena_alloc(reader->arena, Sexp, 1);
    *sexp = (Sexp){SEXP_LIST, here(reader), "", arena_list(reader->arena)};
    return sexp;
}

/* A string, in which a doubled quote stands for one, or a symbol between bars. */
static bool read_quoted(SexpReader *reader, Sexp *atom) {
    const char quote = *rest(reader);
    g_autoptr(GString) text = g_string_new(NULL);
    for (reader->at++; *rest(reader); reader->at++) {
        if (*rest(reader) == quote) {
            reader->at++;
            if (quote == '|' || *rest(reader) != quote) {
                atom->kind = quote == '|' ? SEXP_SYMBOL : SEXP_STRING;
                atom->text = arena_strdup(reader->arena, text->str);
                return true;
            }
        }
        g_string_append_c(text, *rest(reader));
    }
    return fail_at(reader->error, atom->place, "this `%c` is never closed", quote);
}

static bool read_word(SexpReader *reader, Sexp *atom) {
    const char *word = rest(reader);
    const size_t prefix = *word == '#' || *word == ':';
    const size_t length = prefix + strspn(word + prefix, symbol_bytes);
    if (length == 0)
        return fail_at(reader->error, atom->place, "unexpected character U+%04X in SMT-LIB",
                       g_utf8_get_char_validated(word, -1) & 0x1FFFFF);
    atom->kind = *word == '#' || g_ascii_isdigit(word[*word == '-']) ? SEXP_NUMBER : SEXP_SYMBOL;
    atom->text = arena_own(reader->arena, g_strndup(word, length), g_free);
    reader->at += length;
    return true;
}

static Sexp *read_item(SexpReader *reader, unsigned depth);

static bool read_list(SexpReader *reader, Sexp *list, unsigned depth) {
    if (depth == SEXP_DEPTH_MAX)
        return fail_at(reader->error, list->place, "nested more than %d deep", SEXP_DEPTH_MAX);
    for (reader->at++; skip_blanks(reader) != ')';) {
        if (!*rest(reader))
            return fail_at(reader->error, list->place, "this `(` is never closed");
        Sexp *item = read_item(reader, depth + 1);
        if (!item)
            return false;
        g_ptr_array_add(list->items, item);
    }
    reader->at++;
    return true;
}

static Sexp *read_item(SexpReader *reader, unsigned depth) {
    const char first = skip_blanks(reader);
    Sexp *sexp = sexp_new(reader);
    const bool read =
        !first         ? fail_at(reader->error, sexp->place, "expected SMT-LIB, but the text ends")
        : first == ')' ? fail_at(reader->error, sexp->place, "this `)` closes nothing")
        : first == '(' ? read_list(reader, sexp, depth)
        : first == '"' || first == '|' ? read_quoted(reader, sexp)
                                       : read_word(reader, sexp);
    return read ? sexp : NULL;
}

const Sexp *sexp_read(Arena *arena, const Snippet *snippet, size_t *at, GError **error) {
    SexpReader reader = {arena, snippet, *at, error};
    const Sexp *sexp = read_item(&reader, 0);
    *at = reader.at;
    return sexp;
}

const Sexp *sexp_parse(Arena *arena, const Snippet *snippet, GError **error) {
    SexpReader reader = {arena, snippet, 0, error};
    const Sexp *sexp = read_item(&reader, 0);
    if (!sexp || !skip_blanks(&reader))
        return sexp;
    const Sexp *more = read_item(&reader, 0);
    if (more)
        fail_at(error, more->place, "only one term may stand here; is a `(` missing before?");
    return NULL;
}

const Sexp *sexp_parse_all(Arena *arena, const Snippet *snippet, GError **error) {
    SexpReader reader = {arena, snippet, 0, error};
    Sexp *list = sexp_new(&reader);
    while (skip_blanks(&reader)) {
        Sexp *item = read_item(&reader, 0);
        if (!item)
            return NULL;
        g_ptr_array_add(list->items, item);
    }
    return list;
}

bool sexp_is(const Sexp *sexp, const char *symbol) {
    return sexp->kind == SEXP_SYMBOL && g_str_equal(sexp->text, symbol);
}

bool sexp_starts(const Sexp *sexp, const char *symbol) {
    return sexp_size(sexp) > 0 && sexp_is(sexp_item(sexp, 0), symbol);
}

bool sexp_fits(const Sexp *sexp, const char *kinds) {
    bool fits = sexp->kind == SEXP_LIST && sexp_size(sexp) == strlen(kinds);
    for (guint i = 0; fits && kinds[i]; i++)
        fits = kinds[i] == '.' || kinds[i] == "lsn\""[sexp_item(sexp, i)->kind];
    return fits;
}

void sexp_write_symbol(GString *out, const char *name) {
    const bool plain =
        *name && !name[strspn(name, symbol_bytes)] && !g_ascii_isdigit(name[*name == '-']);
    g_string_append_printf(out, plain ? "%s" : "|%s|", name);
}

void sexp_write(GString *out, const Sexp *sexp) {
    if (sexp->kind == SEXP_SYMBOL) {
        sexp_write_symbol(out, sexp->text);
    } else if (sexp->kind == SEXP_NUMBER) {
        g_string_append(out, sexp->text);
    } else if (sexp->kind == SEXP_STRING) {
        g_autoptr(GString) text = g_string_new(sexp->text);
        g_string_replace(text, "\"", "\"\"", 0);
        g_string_append_printf(out, "\"%s\"", text->str);
    } else {
        g_string_append_c(out, '(');
        for (guint i = 0; i < sexp_size(sexp); i++)
            sexp_write(g_string_append(out, i ? " " : ""), sexp_item(sexp, i));
        g_string_append_c(out, ')');
    }
}
