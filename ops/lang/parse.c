/* Recursive descent. After the first error every token is the end, so the rules unwind without
 * checking, and the tree that they build is thrown away. */
#include "ops/lang/parse.h"

#include "ops/lang/lex.h"

#include <string.h>

typedef struct {
    Arena *arena;
    const Snippet *snippet;
    Token token;
    size_t previous_end;
    unsigned depth;
    GError *error;
} Parser;

static Place here(const Parser *parser) {
    return snippet_place(parser->snippet, parser->token.from);
}

static void fail(Parser *parser, Place place, const char *cause) {
    if (!parser->error)
        fail_at(&parser->error, place, "%s", cause);
    parser->token.kind = TOKEN_END;
}

static void advance(Parser *parser) {
    parser->previous_end = parser->token.to;
    if (parser->error ||
        !lex_token(parser->snippet, parser->token.to, &parser->token, &parser->error))
        parser->token.kind = TOKEN_END;
}

static bool at(const Parser *parser, const char *spelling) {
    const Token *token = &parser->token;
    return token->kind != TOKEN_END && strlen(spelling) == token->to - token->from &&
           strncmp(parser->snippet->text + token->from, spelling, token->to - token->from) == 0;
}

static bool take(Parser *parser, const char *spelling) {
    const bool found = at(parser, spelling);
    if (found)
        advance(parser);
    return found;
}

static const char *token_text(const Parser *parser) {
    const Token *token = &parser->token;
    return arena_own(parser->arena,
                     g_strndup(parser->snippet->text + token->from, token->to - token->from),
                     g_free);
}

/* What to write instead of C that the language leaves out. */
static const char *advice(const Parser *parser) {
    static const char *const table[][2] = {
        {"=", "; to compare, write `==`"},
        {"++", "; write `+= 1`"},
        {"*=", "; write `x = x * y`"},
        {"/=", "; write `x = x / y`"},
        {"->", "; a model names its own state, not the C object"},
        {"#", "; a comment begins with `//`"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(table); i++)
        if (at(parser, table[i][0]))
            return table[i][1];
    return "";
}

static void fail_expecting(Parser *parser, const char *wanted) {
    if (parser->error)
        return;
    if (parser->token.kind == TOKEN_END) {
        Place after = snippet_place(parser->snippet, MAX(parser->previous_end, 1) - 1);
        after.offset += parser->previous_end > 0;
        fail(parser, after, arena_printf(parser->arena, "expected %s, but the text ends", wanted));
    } else {
        fail(parser, here(parser),
             arena_printf(parser->arena, "expected %s, not `%.60s`%s", wanted, token_text(parser),
                          advice(parser)));
    }
}

static void expect(Parser *parser, const char *spelling) {
    if (!take(parser, spelling) && !parser->error)
        fail_expecting(parser, arena_printf(parser->arena, "`%s`", spelling));
}

static void fail_too_deep(Parser *parser) {
    fail(parser, here(parser),
         arena_printf(parser->arena, "nested more than %d deep; split it up with `let`",
                      NESTING_MAX));
}

static Expr *node(Parser *parser, ExprKind kind, Place place, Expr *x, Expr *y, Expr *z) {
    Expr *expr = expr_new(parser->arena, kind, SORT_VOID, x, y);
    expr->operands[2] = z;
    expr->place = place;
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        expr->height = MAX(expr->height, expr->operands[i]->height + 1);
    if (expr->height > NESTING_MAX)
        fail_too_deep(parser);
    return expr;
}

static Expr *expression(Parser *parser);

static Expr *name(Parser *parser) {
    Expr *expr = node(parser, EXPR_NAME, here(parser), NULL, NULL, NULL);
    expr->name = parser->error ? "" : token_text(parser);
    if (parser->token.kind == TOKEN_WORD && parse_is_name(expr->name))
        advance(parser);
    else
        fail_expecting(parser, "a name");
    return expr;
}

static Expr *primary(Parser *parser) {
    if (take(parser, "(")) {
        Expr *inner = expression(parser);
        expect(parser, ")");
        return inner;
    }
    const bool is_bool = at(parser, "true") || at(parser, "false");
    if (parser->token.kind == TOKEN_WORD && !is_bool && !at(parser, "null"))
        return name(parser);
    Expr *literal = node(parser, EXPR_LITERAL, here(parser), NULL, NULL, NULL);
    if (parser->token.kind == TOKEN_NUMBER) {
        literal->sort = parser->token.decimals ? SORT_REAL : SORT_INT;
        literal->value = parser->token.value;
        literal->slot = parser->token.decimals;
    } else if (parser->token.kind == TOKEN_WORD) {
        literal->sort = is_bool ? SORT_BOOL : SORT_NULL;
        literal->value = at(parser, "true");
    } else {
        fail_expecting(parser, "a value");
    }
    advance(parser);
    return literal;
}

static ExprKind method_named(Parser *parser, const Expr *method) {
    GPtrArray *known = arena_list(parser->arena);
    for (ExprKind kind = EXPR_SIZE; kind <= EXPR_POP_BACK; kind++) {
        if (strcmp(method->name, expr_syntax(kind)->spelling) == 0)
            return kind;
        g_ptr_array_add(known, (char *)expr_syntax(kind)->spelling);
    }
    const char *guess = suggest_name(parser->arena, method->name, known);
    g_ptr_array_add(known, NULL);
    g_autofree char *all = g_strjoinv(", ", (char **)known->pdata);
    fail(parser, method->place,
         arena_printf(parser->arena, "no collection has a method `%s`%s%s", method->name,
                      *guess ? guess : "; the methods are ", *guess ? "" : all));
    return EXPR_SIZE;
}

/* After the dot: a method call, or the rest of a name such as `a.item.key`. */
static Expr *member(Parser *parser, Expr *of) {
    const Expr *selected = name(parser);
    if (!at(parser, "(") && of->kind == EXPR_NAME) {
        of->name = arena_printf(parser->arena, "%s.%s", of->name, selected->name);
        return of;
    }
    expect(parser, "(");
    const ExprKind kind = method_named(parser, selected);
    Expr *arguments[2] = {NULL};
    for (unsigned i = 0; i < expr_syntax(kind)->n_arguments; i++) {
        if (i)
            expect(parser, ",");
        arguments[i] = expression(parser);
    }
    expect(parser, ")");
    return node(parser, kind, selected->place, of, arguments[0], arguments[1]);
}

static Expr *postfix(Parser *parser) {
    Expr *expr = primary(parser);
    for (;;) {
        const Place place = here(parser);
        if (take(parser, ".")) {
            expr = member(parser, expr);
        } else if (take(parser, "[")) {
            expr = node(parser, EXPR_INDEX, place, expr, expression(parser), NULL);
            expect(parser, "]");
        } else {
            return expr;
        }
    }
}

/* Reads `(type)` if an operand follows it. C's words for types are also names here, so only one
 * that ends in `_t` is taken for a type before a minus sign. */
static const Type *take_cast(Parser *parser) {
    if (!at(parser, "("))
        return NULL;
    Parser ahead = *parser;
    g_autoptr(GString) words = g_string_new(NULL);
    for (advance(&ahead); ahead.token.kind == TOKEN_WORD; advance(&ahead))
        g_string_append_printf(words, "%s%s", words->len ? " " : "", token_text(&ahead));
    const Type *type = take(&ahead, ")") ? type_named(words->str, false) : NULL;
    const bool operand_follows = (ahead.token.kind == TOKEN_WORD && !at(&ahead, "in")) ||
                                 ahead.token.kind == TOKEN_NUMBER || at(&ahead, "(") ||
                                 at(&ahead, "~") ||
                                 (at(&ahead, "-") && g_str_has_suffix(words->str, "_t"));
    g_clear_error(&ahead.error);
    if (!type || type->sort != SORT_INT || !operand_follows)
        return NULL;
    *parser = ahead;
    return type;
}

static Expr *unary(Parser *parser);

/* The two words are names too, but a name is never followed by a parenthesis. */
static bool take_quantifier(Parser *parser, ExprKind kind) {
    Parser ahead = *parser;
    const bool found = take(&ahead, expr_syntax(kind)->spelling) && take(&ahead, "(");
    if (found)
        *parser = ahead;
    else if (ahead.error != parser->error)
        g_error_free(ahead.error);
    return found;
}

static Expr *quantified(Parser *parser, ExprKind kind, Place place) {
    const Expr *bound = name(parser);
    expect(parser, "in");
    Expr *collection = name(parser);
    expect(parser, ")");
    Expr *quantifier = node(parser, kind, place, collection, expression(parser), NULL);
    quantifier->name = bound->name;
    return quantifier;
}

static Expr *prefixed(Parser *parser) {
    const Place place = here(parser);
    for (ExprKind kind = EXPR_FORALL; kind <= EXPR_EXISTS; kind++)
        if (take_quantifier(parser, kind))
            return quantified(parser, kind, place);
    for (ExprKind kind = EXPR_NOT; kind <= EXPR_COMPLEMENT; kind++)
        if (take(parser, expr_syntax(kind)->spelling))
            return node(parser, kind, place, unary(parser), NULL, NULL);
    const Type *type = take_cast(parser);
    if (!type)
        return postfix(parser);
    Expr *cast = expr_cast(parser->arena, type, unary(parser));
    cast->place = place;
    cast->height = cast->operands[0]->height + 1;
    return cast;
}

static Expr *unary(Parser *parser) {
    if (++parser->depth > NESTING_MAX)
        fail_too_deep(parser);
    Expr *expr = prefixed(parser);
    parser->depth--;
    return expr;
}

static bool at_binary_operator(const Parser *parser, ExprKind *kind) {
    for (*kind = EXPR_MULTIPLY; *kind <= EXPR_IN; ++*kind)
        if ((*kind < EXPR_CHOICE || *kind == EXPR_IN) && at(parser, expr_syntax(*kind)->spelling))
            return true;
    return false;
}

static Expr *binary(Parser *parser, int floor) {
    Expr *left = unary(parser);
    ExprKind kind = EXPR_ADD;
    while (at_binary_operator(parser, &kind) && expr_syntax(kind)->precedence > floor) {
        const Place place = here(parser);
        advance(parser);
        Expr *right = binary(parser, expr_syntax(kind)->precedence);
        left = kind == EXPR_IN ? node(parser, kind, place, right, left, NULL)
                               : node(parser, kind, place, left, right, NULL);
    }
    return left;
}

static Expr *expression(Parser *parser) {
    Expr *test = binary(parser, 0);
    const Place place = here(parser);
    if (!take(parser, "?"))
        return test;
    parser->depth++;
    Expr *then = expression(parser);
    expect(parser, ":");
    Expr *choice = node(parser, EXPR_CHOICE, place, test, then, expression(parser));
    parser->depth--;
    return choice;
}

static Stmt *statement(Parser *parser);

static Stmt *statement_list(Parser *parser) {
    Stmt *first = NULL;
    for (Stmt **link = &first; parser->token.kind != TOKEN_END && !at(parser, "}");)
        if (!take(parser, ";")) {
            *link = statement(parser);
            link = &(*link)->next;
        }
    return first;
}

static void if_statement(Parser *parser, Stmt *stmt) {
    stmt->kind = STMT_IF;
    expect(parser, "(");
    stmt->value = expression(parser);
    expect(parser, ")");
    stmt->body = statement(parser);
    stmt->otherwise = take(parser, "else") ? statement(parser) : NULL;
}

static bool take_assignment(Parser *parser, ExprKind *op) {
    for (ExprKind kind = EXPR_ADD; kind <= EXPR_BIT_OR; kind++) {
        char spelling[sizeof "<<="];
        g_snprintf(spelling, sizeof spelling, "%s=", expr_syntax(kind)->spelling);
        if (take(parser, spelling)) {
            *op = kind;
            return true;
        }
    }
    return take(parser, "=");
}

static void assignment_or_call(Parser *parser, Stmt *stmt) {
    stmt->kind = STMT_CALL;
    stmt->value = expression(parser);
    if (take_assignment(parser, &stmt->op)) {
        stmt->kind = STMT_ASSIGN;
        stmt->target = stmt->value;
        stmt->value = expression(parser);
    } else if (stmt->value->kind == EXPR_NAME && type_named(stmt->value->name, false)) {
        fail(parser, stmt->place, "a local variable is declared with `let`, and no type");
    }
}

static void simple_statement(Parser *parser, Stmt *stmt) {
    if (take(parser, "let")) {
        stmt->kind = STMT_LET;
        stmt->target = name(parser);
        expect(parser, "=");
        stmt->value = expression(parser);
    } else if (take(parser, "return")) {
        stmt->kind = STMT_RETURN;
        stmt->value = at(parser, ";") ? NULL : expression(parser);
    } else if (at(parser, "for") || at(parser, "while") || at(parser, "do")) {
        fail(parser, stmt->place, "a model has no loops; use the methods of a collection");
    } else {
        assignment_or_call(parser, stmt);
    }
    expect(parser, ";");
}

static Stmt *statement(Parser *parser) {
    if (++parser->depth > NESTING_MAX)
        fail_too_deep(parser);
    Stmt *stmt = arena_alloc(parser->arena, Stmt, 1);
    *stmt = (Stmt){.kind = STMT_BLOCK, .place = here(parser), .op = EXPR_EQUAL};
    if (take(parser, "{")) {
        stmt->body = statement_list(parser);
        expect(parser, "}");
    } else if (take(parser, "if")) {
        if_statement(parser, stmt);
    } else {
        simple_statement(parser, stmt);
    }
    parser->depth--;
    return stmt;
}

static void *finish(Parser *parser, void *tree, const char *instead, GError **error) {
    if (parser->token.kind != TOKEN_END)
        fail_expecting(parser, instead);
    if (!parser->error)
        return tree;
    g_propagate_error(error, parser->error);
    return NULL;
}

Expr *parse_expression(Arena *arena, const Snippet *snippet, GError **error) {
    Parser parser = {.arena = arena, .snippet = snippet};
    advance(&parser);
    Expr *expr = expression(&parser);
    return finish(&parser, expr, "an operator or the end of the expression", error);
}

Stmt *parse_statements(Arena *arena, const Snippet *snippet, GError **error) {
    Parser parser = {.arena = arena, .snippet = snippet};
    advance(&parser);
    Stmt *block = arena_alloc(arena, Stmt, 1);
    *block = (Stmt){.kind = STMT_BLOCK, .place = here(&parser)};
    block->body = statement_list(&parser);
    return finish(&parser, block, "a statement", error);
}

bool parse_is_identifier(const char *text) {
    return (g_ascii_isalpha(*text) || *text == '_') &&
           !text[strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_")];
}

bool parse_is_name(const char *text) {
    static const char *const words[] = {"true", "false", "null",   "in", "let",
                                        "if",   "else",  "return", NULL};
    return parse_is_identifier(text) && !g_strv_contains(words, text);
}
