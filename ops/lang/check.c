#include "ops/lang/check.h"

#include "ops/lang/parse.h"

#include <string.h>

typedef struct {
    const char *name;
    ExprKind kind; /* EXPR_NAME if it is forbidden */
    Sort sort;
    Number value;
    size_t slot;
    bool assignable;
    const Variable *variable;
    const char *reason;
} Symbol;

struct Scope {
    Arena *arena;
    GArray *symbols;
    size_t frame_size;
    bool integers_only;
    size_t quantifiers; /* around what is being checked */
};

typedef struct {
    Scope *scope;
    bool may_mutate;
    Sort returns;
    GError **error;
} TypeChecker;

Scope *scope_new(Arena *arena) {
    Scope *scope = arena_alloc(arena, Scope, 1);
    scope->arena = arena;
    scope->symbols = arena_array(arena, sizeof(Symbol));
    return scope;
}

static void declare(Scope *scope, const char *name, Symbol symbol) {
    symbol.name = arena_strdup(scope->arena, name);
    g_array_append_val(scope->symbols, symbol);
}

void scope_add_constant(Scope *scope, const char *name, Sort sort, Number value) {
    declare(scope, name, (Symbol){.kind = EXPR_CONSTANT, .sort = sort, .value = value});
}

void scope_add_state(Scope *scope, const Variable *variable, size_t slot) {
    const bool scalar = variable->shape == SHAPE_SCALAR;
    declare(scope, variable->name,
            (Symbol){.kind = EXPR_STATE,
                     .sort = scalar ? variable->value->sort : SORT_VOID,
                     .slot = slot,
                     .assignable = scalar,
                     .variable = variable});
}

void scope_add_local(Scope *scope, const char *name, Sort sort, bool assignable) {
    declare(scope, name,
            (Symbol){.kind = EXPR_LOCAL,
                     .sort = sort,
                     .slot = scope->frame_size++,
                     .assignable = assignable});
}

void scope_forbid(Scope *scope, const char *name, const char *reason) {
    declare(scope, name, (Symbol){.kind = EXPR_NAME, .reason = arena_strdup(scope->arena, reason)});
}

void scope_forbid_reals(Scope *scope) {
    scope->integers_only = true;
}

size_t scope_frame_size(const Scope *scope) {
    return scope->frame_size;
}

static const Symbol *lookup(const Scope *scope, const char *name) {
    for (guint i = scope->symbols->len; i-- > 0;)
        if (strcmp(g_array_index(scope->symbols, Symbol, i).name, name) == 0)
            return &g_array_index(scope->symbols, Symbol, i);
    return NULL;
}

static bool fail_unknown(const TypeChecker *checker, const Expr *expr) {
    enum { LISTED_MAX = 12 };
    const Scope *scope = checker->scope;
    GPtrArray *known = arena_list(scope->arena);
    g_autoptr(GString) listed = g_string_new(NULL);
    ARRAY_FOR_EACH (const Symbol, symbol, scope->symbols) {
        if (lookup(scope, symbol->name)->kind == EXPR_NAME)
            continue;
        g_ptr_array_add(known, (char *)symbol->name);
        if (known->len <= LISTED_MAX)
            g_string_append_printf(listed, "%s%s", listed->len ? ", " : "; the names here are ",
                                   symbol->name);
    }
    g_string_append(listed, known->len > LISTED_MAX ? ", ..." : "");
    static const char *const literals[] = {"true", "false", "null"};
    for (size_t i = 0; i < G_N_ELEMENTS(literals); i++)
        g_ptr_array_add(known, (char *)literals[i]);
    const char *guess = suggest_name(scope->arena, expr->name, known);
    return fail_at(checker->error, expr->place, "unknown name `%s`%s", expr->name,
                   *guess ? guess : listed->str);
}

static const Symbol *resolve(const TypeChecker *checker, Expr *expr) {
    const Symbol *symbol = lookup(checker->scope, expr->name);
    if (!symbol) {
        fail_unknown(checker, expr);
        return NULL;
    }
    if (symbol->kind == EXPR_NAME) {
        fail_at(checker->error, expr->place, "`%s` %s", expr->name, symbol->reason);
        return NULL;
    }
    expr->kind = symbol->kind;
    expr->sort = symbol->sort;
    expr->value = symbol->value;
    expr->slot = symbol->slot;
    return symbol;
}

static bool is_number(Sort sort) {
    return sort == SORT_INT || sort == SORT_REAL;
}

static bool fits(Sort given, Sort wanted) {
    return given == wanted || (given == SORT_INT && wanted == SORT_REAL) ||
           (given == SORT_NULL &&
            (wanted == SORT_STRING || wanted == SORT_POINTER || wanted == SORT_BYTES));
}

static bool fail_mismatch(const TypeChecker *checker, const Expr *expr, Sort wanted) {
    g_autofree char *text = expr_text(expr);
    const char *advice = "";
    if (wanted == SORT_BOOL)
        advice = is_number(expr->sort) ? "; compare it with 0" : "; compare it with null";
    else if (wanted == SORT_INT && expr->sort == SORT_BOOL)
        advice = "; bool and the integers do not mix, so write `... ? 1 : 0`";
    return fail_at(checker->error, expr->place, "`%.80s` is %s, where %s is needed%s", text,
                   sort_name(expr->sort), sort_name(wanted), advice);
}

static bool check_node(const TypeChecker *checker, Expr *expr);

static bool check_value(const TypeChecker *checker, Expr *expr) {
    if (!check_node(checker, expr))
        return false;
    if (expr->kind == EXPR_STATE && expr->sort == SORT_VOID)
        return fail_at(checker->error, expr->place,
                       "`%s` is a collection, not a value; use one of its methods", expr->name);
    if (expr->sort == SORT_VOID)
        return fail_at(checker->error, expr->place, "`%s` gives no value",
                       expr_syntax(expr->kind)->spelling);
    return true;
}

static bool check_as(const TypeChecker *checker, Expr *expr, Sort wanted) {
    return check_value(checker, expr) &&
           (fits(expr->sort, wanted) || fail_mismatch(checker, expr, wanted));
}

static bool check_number(const TypeChecker *checker, Expr *expr) {
    return check_value(checker, expr) &&
           (is_number(expr->sort) || fail_mismatch(checker, expr, SORT_INT));
}

/* Two values that must be of one sort, which is stored in *common. */
static bool check_alike(const TypeChecker *checker, Expr *x, Expr *y, Sort *common) {
    if (!check_value(checker, x) || !check_value(checker, y))
        return false;
    *common = fits(x->sort, y->sort) ? y->sort : x->sort;
    return fits(y->sort, *common) || fail_mismatch(checker, y, *common);
}

static const Variable *check_collection(const TypeChecker *checker, const Expr *method) {
    const Syntax *syntax = expr_syntax(method->kind);
    Expr *of = method->operands[0];
    const Symbol *symbol = of->kind == EXPR_NAME ? resolve(checker, of) : NULL;
    if (!symbol && of->kind == EXPR_NAME)
        return NULL;
    const Variable *variable = symbol ? symbol->variable : NULL;
    if (!variable || variable->shape == SHAPE_SCALAR)
        fail_at(checker->error, of->place, "`%s` needs a collection of the state",
                syntax->spelling);
    else if (!(syntax->shapes & (1U << variable->shape)))
        fail_at(checker->error, method->place, "`%s` is a %s, which has no `%s`", variable->name,
                shape_name(variable->shape), syntax->spelling);
    else if (expr_mutates(method->kind) && !checker->may_mutate)
        fail_at(checker->error, method->place,
                "`%s` changes the state, which only a model may do, outside any quantifier",
                syntax->spelling);
    else
        return variable;
    return NULL;
}

static Sort method_sort(ExprKind kind, Sort element, const Variable *variable) {
    switch (kind) {
    case EXPR_IN:
        return SORT_BOOL;
    case EXPR_SIZE:
    case EXPR_COUNT:
    case EXPR_COUNT_RANGE:
    CASE_ANY_SEARCH:
    CASE_ANY_NEIGHBOUR:
        return SORT_INT;
    case EXPR_INDEX:
        return variable->value->sort;
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_FRONT:
    case EXPR_BACK:
    case EXPR_POP_FRONT:
    case EXPR_POP_BACK:
    case EXPR_REMOVE_AT:
        return element;
    case EXPR_CLEAR:
    case EXPR_INSERT:
    case EXPR_REMOVE:
    case EXPR_ADD_RANGE:
    case EXPR_REMOVE_RANGE:
    case EXPR_INSERT_AT:
    case EXPR_PUSH_FRONT:
    case EXPR_PUSH_BACK:
        return SORT_VOID;
    CASE_NOT_A_METHOD:
        break;
    }
    g_assert_not_reached();
}

static bool names_collection(const TypeChecker *checker, const Expr *expr) {
    const Symbol *symbol = expr->kind == EXPR_NAME ? lookup(checker->scope, expr->name) : NULL;
    return symbol && symbol->variable && symbol->variable->shape != SHAPE_SCALAR;
}

static bool check_length(const TypeChecker *checker, Expr *expr) {
    expr->kind = EXPR_LENGTH;
    expr->sort = SORT_INT;
    return check_value(checker, expr->operands[0]) &&
           (expr->operands[0]->sort == SORT_BYTES ||
            fail_at(checker->error, expr->operands[0]->place,
                    "`size` needs a collection of the state, or bytes"));
}

static bool check_method(const TypeChecker *checker, Expr *expr) {
    if (expr->kind == EXPR_SIZE && !names_collection(checker, expr->operands[0]))
        return check_length(checker, expr);
    const Variable *variable = check_collection(checker, expr);
    if (!variable)
        return false;
    const Sort element = (variable->key ? variable->key : variable->value)->sort;
    if ((expr->kind == EXPR_MIN || expr->kind == EXPR_MAX || expr_takes_limits(expr->kind)) &&
        element != SORT_INT)
        return fail_at(checker->error, expr->place, "only integers have an order, and %s has none",
                       sort_name(element));
    expr->sort = method_sort(expr->kind, element, variable);
    for (size_t i = 0; i < expr_syntax(expr->kind)->n_arguments; i++)
        if (!check_as(checker, expr->operands[i + 1],
                      expr_argument_type(variable, expr->kind, i) ? element : SORT_INT))
            return false;
    return true;
}

static bool check_quantifier(const TypeChecker *checker, Expr *expr) {
    Scope *scope = checker->scope;
    const Variable *variable = check_collection(checker, expr);
    if (!variable)
        return false;
    if (scope->quantifiers == QUANTIFIERS_MAX)
        return fail_at(checker->error, expr->place, "more than %d quantifiers within each other",
                       QUANTIFIERS_MAX);
    expr->sort = SORT_BOOL;
    expr->slot = scope->quantifiers++;
    declare(scope, expr->name,
            (Symbol){.kind = EXPR_BOUND,
                     .sort = (variable->key ? variable->key : variable->value)->sort,
                     .slot = expr->slot});
    const bool valid = check_as(&(TypeChecker){.scope = scope, .error = checker->error},
                                expr->operands[1], SORT_BOOL);
    g_array_set_size(scope->symbols, scope->symbols->len - 1);
    scope->quantifiers--;
    return valid;
}

static bool check_arithmetic(const TypeChecker *checker, Expr *expr) {
    Expr *x = expr->operands[0], *y = expr->operands[1];
    if (expr_is_bit_operator(expr->kind) &&
        (expr_is_comparison(x->kind) || expr_is_comparison(y->kind)))
        return fail_at(checker->error, expr->place,
                       "`%s` needs integers, and a comparison is a bool; as in C, write "
                       "`(x & y) == 0` with its parentheses, and join tests with `&&` or `||`",
                       expr_syntax(expr->kind)->spelling);
    if (!check_number(checker, x) || (y && !check_number(checker, y)))
        return false;
    const bool real = x->sort == SORT_REAL || (y && y->sort == SORT_REAL);
    if (real && (expr->kind == EXPR_REMAINDER || expr->kind == EXPR_COMPLEMENT ||
                 expr->kind == EXPR_CAST || expr_is_bit_operator(expr->kind)))
        return fail_at(checker->error, expr->place, "`%s` needs integers",
                       expr_syntax(expr->kind)->spelling);
    expr->sort = expr_is_comparison(expr->kind) ? SORT_BOOL : real ? SORT_REAL : SORT_INT;
    return true;
}

static bool check_node(const TypeChecker *checker, Expr *expr) {
    Expr *const *operands = expr->operands;
    Sort compared = SORT_VOID;
    switch (expr->kind) {
    case EXPR_LITERAL:
        return expr->sort != SORT_REAL || !checker->scope->integers_only ||
               fail_at(checker->error, expr->place, "models and conditions have integers only");
    case EXPR_NAME:
    case EXPR_CONSTANT:
    case EXPR_LOCAL:
    case EXPR_STATE:
    case EXPR_BOUND:
        return resolve(checker, expr) != NULL;
    case EXPR_NOT:
    case EXPR_AND:
    case EXPR_OR:
        expr->sort = SORT_BOOL;
        return check_as(checker, operands[0], SORT_BOOL) &&
               (!operands[1] || check_as(checker, operands[1], SORT_BOOL));
    case EXPR_EQUAL:
    case EXPR_NOT_EQUAL:
        expr->sort = SORT_BOOL;
        return check_alike(checker, operands[0], operands[1], &compared);
    case EXPR_CHOICE:
        return check_as(checker, operands[0], SORT_BOOL) &&
               check_alike(checker, operands[1], operands[2], &expr->sort);
    case EXPR_LENGTH:
        return check_length(checker, expr);
    case EXPR_NEGATE:
    case EXPR_COMPLEMENT:
    case EXPR_CAST:
    CASE_ANY_ARITHMETIC:
    CASE_ANY_BIT_OPERATOR:
    CASE_ANY_ORDERING:
        return check_arithmetic(checker, expr);
    CASE_ANY_QUANTIFIER:
        return check_quantifier(checker, expr);
    CASE_ANY_METHOD:
        return check_method(checker, expr);
    }
    g_assert_not_reached();
}

Expr *check_text(Scope *scope, const Snippet *snippet, Sort wanted, GError **error) {
    Expr *expr = parse_expression(scope->arena, snippet, error);
    return expr && check_as(&(TypeChecker){.scope = scope, .error = error}, expr, wanted) ? expr
                                                                                          : NULL;
}

static bool check_let(const TypeChecker *checker, const Stmt *stmt) {
    const Symbol *earlier = lookup(checker->scope, stmt->target->name);
    if (earlier && earlier->kind != EXPR_NAME)
        return fail_at(checker->error, stmt->target->place,
                       "`%s` is already declared; choose another name, or assign it without `let`",
                       stmt->target->name);
    if (!check_value(checker, stmt->value))
        return false;
    const Sort sort = stmt->value->sort == SORT_NULL ? SORT_POINTER : stmt->value->sort;
    scope_add_local(checker->scope, stmt->target->name, sort, true);
    return resolve(checker, stmt->target) != NULL;
}

static bool check_assignment(const TypeChecker *checker, const Stmt *stmt) {
    Expr *target = stmt->target;
    if (!check_value(checker, target))
        return false;
    if (target->kind != EXPR_INDEX &&
        !(!target->operands[0] && target->name && lookup(checker->scope, target->name)->assignable))
        return fail_at(checker->error, target->place,
                       "only a variable, an output or `c[k]` can be assigned");
    if (stmt->op != EXPR_EQUAL && target->sort != SORT_INT)
        return fail_mismatch(checker, target, SORT_INT);
    return check_as(checker, stmt->value, target->sort);
}

static bool check_return(const TypeChecker *checker, const Stmt *stmt) {
    if (stmt->value && checker->returns == SORT_VOID)
        return fail_at(checker->error, stmt->place,
                       "this returns a value, but the operation declares none; add `returns`");
    if (!stmt->value && checker->returns != SORT_VOID)
        return fail_at(checker->error, stmt->place, "this must return %s",
                       sort_name(checker->returns));
    return !stmt->value || check_as(checker, stmt->value, checker->returns);
}

static bool check_statements(const TypeChecker *checker, const Stmt *first);

static bool check_statement(const TypeChecker *checker, const Stmt *stmt) {
    switch (stmt->kind) {
    case STMT_LET:
        return check_let(checker, stmt);
    case STMT_ASSIGN:
        return check_assignment(checker, stmt);
    case STMT_RETURN:
        return check_return(checker, stmt);
    case STMT_CALL:
        return check_node(checker, stmt->value) &&
               (expr_mutates(stmt->value->kind) ||
                fail_at(checker->error, stmt->place,
                        "this statement does nothing; is `return` or an assignment missing?"));
    case STMT_IF:
    case STMT_BLOCK:
        return (!stmt->value || check_as(checker, stmt->value, SORT_BOOL)) &&
               check_statements(checker, stmt->body) && check_statements(checker, stmt->otherwise);
    }
    g_assert_not_reached();
}

static bool check_statements(const TypeChecker *checker, const Stmt *first) {
    const guint outer = checker->scope->symbols->len;
    for (const Stmt *stmt = first; stmt; stmt = stmt->next)
        if (!check_statement(checker, stmt))
            return false;
    g_array_set_size(checker->scope->symbols, outer);
    return true;
}

/* The statement after which some path leaves this list without returning, or NULL. */
static const Stmt *falls_through(const Stmt *first) {
    const Stmt *open = NULL;
    for (const Stmt *stmt = first; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_RETURN)
            return NULL;
        open = stmt;
        if (stmt->body && (stmt->kind == STMT_BLOCK || stmt->otherwise)) {
            open = falls_through(stmt->body);
            open = open ? open : falls_through(stmt->otherwise);
        }
        if (!open)
            return NULL;
    }
    return open;
}

bool check_model(Scope *scope, Stmt *model, Sort returns, GError **error) {
    const TypeChecker checker = {
        .scope = scope, .may_mutate = true, .returns = returns, .error = error};
    if (!check_statements(&checker, model))
        return false;
    const Stmt *open = returns == SORT_VOID ? NULL : falls_through(model);
    return !open || fail_at(error, open->place,
                            "a path through the model ends after this with no `return`; it must "
                            "return %s",
                            sort_name(returns));
}
