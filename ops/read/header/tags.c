#include "ops/read/header/tags.h"

#include "ops/lang/parse.h"
#include "ops/toolchain/c_tokens.h"

#include <string.h>

static const struct {
    const char *word;
    const char *example; /* of what must follow; NULL if nothing need */
} grammar[] = {
    [TAG_STRUCTURE] = {"structure", "queue"},
    [TAG_STATE] = {"state", "items: seq<int>"},
    [TAG_INVARIANT] = {"invariant", "items.size() <= 8"},
    [TAG_SOURCES] = {"sources", "queue.c"},
    [TAG_CFLAGS] = {"cflags", "-DNDEBUG"},
    [TAG_LIBS] = {"libs", "-lm"},
    [TAG_PKG_CONFIG] = {"pkg-config", "glib-2.0"},
    [TAG_EQUAL] = {"equal", "self->count == other->count"},
    [TAG_THREAD_SAFE] = {"thread-safe", NULL},
    [TAG_CREATE] = {"create", NULL},
    [TAG_DESTROY] = {"destroy", NULL},
    [TAG_OP] = {"op", NULL},
    [TAG_REQUIRES] = {"requires", "k != 0"},
    [TAG_GUARD] = {"guard", "queue_size(self) > 0"},
    [TAG_BYTES] = {"bytes", "key"},
    [TAG_ROLE] = {"role", "producer"},

};

const char *tag_word(TagKind kind) {
    return grammar[kind].word;
}

bool tag_is_about_operation(TagKind kind) {
    return kind == TAG_OP || kind == TAG_REQUIRES || kind == TAG_GUARD || kind == TAG_BYTES ||
           kind == TAG_ROLE;
}

typedef struct {
    Arena *arena;
    const Source *source;
    char *text; /* the source's, with the leaders of the comments so far turned into spaces */
    GPtrArray *words, *tags;
    GError **error;
} Scanner;

typedef struct {
    size_t from, to;
    bool documents, trailing;
} Comment;

static bool opens_documentation(const char *text) {
    return text[0] == '/' && (text[1] == '/' || text[1] == '*') &&
           (text[2] == text[1] || text[2] == '!');
}

static size_t skip_blanks(const char *text, size_t at) {
    return at + strspn(text + at, " \t");
}

/* Blanks the opening of a comment, and returns where its text starts. */
static size_t blank_opening(char *text, CToken token) {
    const char repeated[] = {text[token.from + 1], '\0'};
    size_t at = token.from + 1 + strspn(text + token.from + 1, repeated);
    at += text[at] == '!';
    at += text[at] == '<';
    at = MIN(at, token.to);
    memset(text + token.from, ' ', at - token.from);
    return at;
}

/* In a comment whose lines have no leading stars, a star that starts a line is a product. */
static void blank_block(char *text, CToken token) {
    size_t at = blank_opening(text, token), end = token.to;
    end -= end > at && text[end - 1] == '/';
    while (end > at && text[end - 1] == '*')
        end--;
    memset(text + end, ' ', token.to - end);
    bool first = true, starred = false;
    for (const char *line; (line = memchr(text + at, '\n', end - at));) {
        at = MIN(skip_blanks(text, (size_t)(line - text) + 1), end);
        if (at == end || text[at] == '\n')
            continue;
        starred = first ? text[at] == '*' : starred;
        first = false;
        if (text[at] == '*' && (starred || text[skip_blanks(text, at + 1)] == '@'))
            memset(text + at, ' ', strspn(text + at, "*"));
    }
}

/* Documenting line comments on consecutive lines are one comment. */
static Comment take_comment(Scanner *scanner, CToken token) {
    const char *text = scanner->source->text;
    const bool documents = opens_documentation(text + token.from);
    const bool trailing = documents && text[token.from + 3] == '<';
    const size_t from = token.from;
    if (text[from + 1] == '*')
        blank_block(scanner->text, token);
    while (text[from + 1] == '/') {
        blank_opening(scanner->text, token);
        const size_t next = text[token.to] ? skip_blanks(text, token.to + 1) : token.to;
        if (!documents || !opens_documentation(text + next) || text[next + 1] != '/' ||
            (trailing && text[next + 3] != '<'))
            break;
        token = c_token_at(text, next);
    }
    return (Comment){from, token.to, documents, trailing};
}

static bool starts_line(const char *text, size_t at, const Comment *comment) {
    while (at > comment->from && (text[at - 1] == ' ' || text[at - 1] == '\t'))
        at--;
    return at == comment->from || text[at - 1] == '\n';
}

/* The next Doxygen command, ours or another, or the end of the comment. */
static size_t find_command(const char *text, size_t at, const Comment *comment) {
    for (; at + 1 < comment->to; at++)
        if ((text[at] == '@' || (text[at] == '\\' && starts_line(text, at, comment))) &&
            g_ascii_isspace(text[at - 1]) &&
            (g_ascii_isalpha(text[at + 1]) || text[at + 1] == '{' || text[at + 1] == '}' ||
             g_str_has_prefix(text + at, "@ spex ")))
            return at;
    return comment->to;
}

static size_t skip_space(const char *text, size_t at, size_t to) {
    while (at < to && g_ascii_isspace(text[at]))
        at++;
    return at;
}

static size_t word_end(const char *text, size_t at, size_t to) {
    while (at < to && (g_ascii_isalnum(text[at]) || text[at] == '_' || text[at] == '-'))
        at++;
    return at;
}

static size_t line_end(const char *text, size_t at, size_t to) {
    const char *end = memchr(text + at, '\n', to - at);
    return end ? (size_t)(end - text) : to;
}

/* [from, to) without white space around it; no text if nothing else is there. */
static Snippet cut(Scanner *scanner, size_t from, size_t to) {
    from = skip_space(scanner->text, from, to);
    while (to > from && g_ascii_isspace(scanner->text[to - 1]))
        to--;
    if (from == to)
        return (Snippet){0};
    guint32 *offsets = arena_alloc(scanner->arena, guint32, to - from + 1);
    for (size_t i = from; i <= to; i++)
        offsets[i - from] = (guint32)i;
    char *text = arena_own(scanner->arena, g_strndup(scanner->text + from, to - from), g_free);
    return (Snippet){text, scanner->source, offsets};
}

/* A word on the tag's line is the name unless it starts a statement. */
static void split_op(Scanner *scanner, Tag *tag, size_t from, size_t to) {
    const char *text = scanner->text;
    const size_t start = MIN(skip_blanks(text, from), to);
    size_t end = word_end(text, start, to);
    end -= end > start && text[end - 1] == '-';
    const size_t next = skip_space(text, end, to);
    const Snippet name = cut(scanner, start, end);
    const bool is_word = name.text && (parse_is_name(name.text) || strchr(name.text, '-'));
    if (is_word && (next == to || !strchr(".[=+-", text[next]))) {
        tag->name = name;
        from = end + (end < to && text[end] == ':');
    }
    tag->body = cut(scanner, from, to);
}

/* Prose may follow a tag that needs no more than its own line. */
static bool split_tag(Scanner *scanner, Tag *tag, size_t from, size_t to) {
    const char *text = scanner->text, *colon = memchr(text + from, ':', to - from);
    const size_t start = skip_space(text, from, to);
    switch (tag->kind) {
    case TAG_THREAD_SAFE:
        return true;
    case TAG_STRUCTURE:
    case TAG_ROLE:

        tag->name = cut(scanner, from, line_end(text, from, to));
        return tag->name.text;
    case TAG_STATE:
        if (colon) {
            tag->name = cut(scanner, from, (size_t)(colon - text));
            tag->body = cut(scanner, (size_t)(colon - text) + 1, to);
        }
        return tag->name.text && tag->body.text;
    case TAG_CREATE:
    case TAG_DESTROY:
        tag->body =
            cut(scanner, from, start < to && text[start] == '(' ? to : line_end(text, from, to));
        return true;
    case TAG_OP:
        split_op(scanner, tag, from, to);
        return true;
    case TAG_INVARIANT:
    case TAG_SOURCES:
    case TAG_CFLAGS:
    case TAG_LIBS:
    case TAG_PKG_CONFIG:
    case TAG_EQUAL:
    case TAG_REQUIRES:
    case TAG_GUARD:
    case TAG_BYTES:
        break;
    }
    tag->body = cut(scanner, from, to);
    return tag->body.text;
}

static bool is_typo_of_spex(const char *word) {
    g_autoptr(Arena) arena = arena_new();
    GPtrArray *known = arena_list(arena);
    g_ptr_array_add(known, "spex");
    return *suggest_name(arena, word, known);
}

static bool fail_unknown_tag(Scanner *scanner, Place place, const char *word) {
    g_autoptr(GString) all = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(grammar); i++)
        g_string_append_printf(all, "%s%s", i ? ", " : "", grammar[i].word);
    return fail_at(scanner->error, place, "unknown tag `@spex %s`%s\nThe tags are: %s.", word,
                   suggest_name(scanner->arena, word, scanner->words), all->str);
}

/* The command at [at, to): adds it if it is ours, and passes over it if it is another's. */
static bool scan_command(Scanner *scanner, const Comment *comment, size_t at, size_t to) {
    const char *text = scanner->text;
    const Place place = {scanner->source, at};
    const size_t command_line_end = word_end(text, at + 1, to);
    const size_t word_from = MIN(skip_blanks(text, command_line_end), to);
    const size_t from = word_end(text, word_from, to);
    g_autofree char *command = g_strndup(text + at + 1, command_line_end - at - 1);
    g_autofree char *word = g_strndup(text + word_from, from - word_from);
    guint kind = 0;
    const bool known = g_ptr_array_find_with_equal_func(scanner->words, word, g_str_equal, &kind);
    const bool ours = g_str_equal(command, "spex");
    if (!comment->documents)
        return !(ours && known && starts_line(text, at, comment)) ||
               fail_at(scanner->error, place,
                       "tags are read only in documentation comments; open this one with `/**` or "
                       "`///`");
    if (!*command && g_str_equal(word, "spex"))
        return fail_at(scanner->error, place, "write `@spex` with no space after the `@`");
    if (!ours)
        return !(g_str_has_prefix(command, "spex") || (known && is_typo_of_spex(command))) ||
               fail_at(scanner->error, place, "unknown tag `@%s`; write `@spex`, then a space",
                       command);
    if (!known)
        return fail_unknown_tag(scanner, place, word);
    if (scanner->tags->len == TAGS_MAX)
        return fail_at(scanner->error, place, "a header may have at most %d tags", TAGS_MAX);
    Tag *tag = arena_alloc(scanner->arena, Tag, 1);
    *tag = (Tag){.kind = (TagKind)kind,
                 .place = place,
                 .comment_from = comment->from,
                 .comment_to = comment->to,
                 .trailing = comment->trailing};
    g_ptr_array_add(scanner->tags, tag);
    return split_tag(scanner, tag, from, to) ||
           fail_at(scanner->error, place, "`@spex %s` is incomplete; write, say, `@spex %s %s`",
                   word, word, grammar[kind].example);
}

static bool scan_comment(Scanner *scanner, const Comment *comment) {
    for (size_t at = find_command(scanner->text, comment->from + 1, comment); at < comment->to;) {
        const size_t next = find_command(scanner->text, at + 1, comment);
        if (!scan_command(scanner, comment, at, next))
            return false;
        at = next;
    }
    return true;
}

GPtrArray *tags_scan(Arena *arena, const Source *source, GError **error) {
    g_autofree char *text = g_strdup(source->text);
    Scanner scanner = {arena, source, text, arena_list(arena), arena_list(arena), error};
    for (size_t i = 0; i < G_N_ELEMENTS(grammar); i++)
        g_ptr_array_add(scanner.words, (char *)grammar[i].word);
    for (size_t at = 0; at < source->length;) {
        const CToken token = c_token_at(source->text, at);
        at = token.to;
        if (token.kind != C_TOKEN_COMMENT)
            continue;
        const Comment comment = take_comment(&scanner, token);
        if (!scan_comment(&scanner, &comment))
            return NULL;
        at = comment.to;
    }
    return scanner.tags;
}
