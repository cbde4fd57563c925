#include "gen_spex/synthesis/invariant.h"

#include "gen_spex/spaces/inference.h"
#include "gen_spex/synthesis/model_text.h"
#include "gen_spex/synthesis/scripts.h"
#include "harness/generate/numbers.h"

enum { WALKS = 60, WALK_LENGTH = 24 };

typedef struct {
    Arena *arena;
    const Guess *guess;
    json_t *model;
    const Description *described; /* with no invariant */
    GArray *limits;               /* of Number: those in the model */
    GPtrArray *texts;             /* the candidates that are left */
} InvariantSearch;

static void note_limit(void *data, const Expr *expr) {
    if ((expr->kind == EXPR_LITERAL || expr->kind == EXPR_CONSTANT) && expr->sort == SORT_INT &&
        expr->value > 1)
        numbers_add_once(data, expr->value);
}

static void note_compared(void *data, const Expr *expr) {
    if (expr_is_comparison(expr->kind))
        expr_visit(expr, note_limit, data);
}

G_GNUC_PRINTF(2, 3) static void propose(InvariantSearch *search, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(search->texts,
                    arena_own(search->arena, g_strdup_vprintf(format, arguments), g_free));
    va_end(arguments);
}

static bool is_capacity(const Guess *guess, Number limit) {
    const Program *program = guess_program(guess, guess->seed->op);
    bool found = false;
    for (size_t i = 0; i < program->n_rules + program->n_requirements; i++) {
        const Term *test = i < program->n_rules ? program->rules[i].test
                                                : program->requirements[i - program->n_rules];
        found |= test && test->is_capacity && test->number == limit;
    }
    return found;
}

static void propose_all(InvariantSearch *search) {
    const Variable *variable = &search->guess->seed->variable;
    const char *name = variable->name;
    const Type *type = variable->key ? variable->key : variable->value;
    const bool is_scalar = variable->shape == SHAPE_SCALAR, is_integer = type->sort == SORT_INT;
    if (!is_scalar && (is_integer || type->sort == SORT_POINTER))
        propose(search, "!(%s in %s)", is_integer ? "0" : "null", name);
    if (is_integer && type->min < 0 && (is_scalar || variable->key))
        propose(search, is_scalar ? "%s >= 0" : "%s.min() >= 0", name);
    ARRAY_FOR_EACH (const Number, limit, search->limits) {
        const char *text = model_text_number(search->arena, search->model,
                                             search->guess->recorder->description, *limit);
        if (is_capacity(search->guess, *limit))
            propose(search, "%s.size() <= %s", name, text);
        else if (!is_integer || *limit >= type->max)
            continue;
        else if (is_scalar)
            propose(search, "%s <= %s", name, text);
        else if (variable->key)
            for (int strict = 1; strict >= 0; strict--)
                propose(search, "%s.max() %s %s", name, strict ? "<" : "<=", text);
    }
}

/* Running the model is far quicker than having the solver refute a candidate. */
static void drop_seen_false(InvariantSearch *search) {
    const Guess *guess = search->guess;
    g_autoptr(GPtrArray) operations = guess_select(guess, program_is_whole);
    g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func((GDestroyNotify)state_free);
    for (size_t i = 0; i < WALKS; i++) {
        WalkValues values = {{0, -1, 1}, 3};
        if (search->limits->len)
            values.values[values.count++] =
                g_array_index(search->limits, Number, i % search->limits->len) + (Number)(i % 2);
        g_autoptr(Script) script = script_new();
        scripts_append_walk(guess, script, operations, &values, 1 + i % WALK_LENGTH);
        g_ptr_array_add(states, state_new(guess->state));
        guess_run(guess, states->pdata[i], script, script_length(script));
    }
    Scope *scope = description_scope(search->described, search->arena);
    for (guint i = search->texts->len; i-- > 0;) {
        const Snippet text = snippet_at(search->arena, (Place){0}, search->texts->pdata[i]);
        const Expr *candidate = check_text(scope, &text, SORT_BOOL, NULL);
        bool holds = candidate != NULL;
        LIST_FOR_EACH (const State, state, states)
            holds = holds && interpret_expr(candidate, state, NULL, NULL);
        if (!holds)
            g_ptr_array_remove_index(search->texts, i);
    }
}

static bool is_proved(const InvariantSearch *search, Smt *smt, const char *text, double seconds) {
    json_object_set_new(search->model, "invariant", json_string(text));
    g_autoptr(Description) description = inferred_model_apply(
        search->model, search->guess->recorder->description, UNFIT_LEFT_OUT, NULL);
    Inference inference = {.description = description, .timeout = seconds};
    g_autoptr(GError) error = NULL;
    return description && infer_validate(smt, &inference, &error) &&
           !inference.facts.invariant_unproved;
}

void invariant_add(const Guess *guess, json_t *model, double seconds) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Description) described =
        inferred_model_apply(model, guess->recorder->description, UNFIT_LEFT_OUT, NULL);
    InvariantSearch search = {
        arena, guess, model, described, arena_array(arena, sizeof(Number)), arena_list(arena)};
    LIST_FOR_EACH (const Operation, op, described->operations)
        operation_visit(op, note_compared, search.limits);
    propose_all(&search);
    drop_seen_false(&search);
    g_autoptr(Smt) smt = search.texts->len ? smt_new() : NULL;
    const char *proved = NULL;
    LIST_FOR_EACH (const char, text, search.texts) {
        g_autoptr(GString) stricter = g_string_new(text);
        if (g_string_replace(stricter, " <= ", " < ", 1) && proved &&
            g_str_has_suffix(proved, stricter->str))
            continue;
        const char *more = proved ? arena_printf(arena, "%s && %s", proved, text) : text;
        proved = is_proved(&search, smt, more, seconds) ? more : proved;
    }
    json_object_del(model, "invariant");
    if (proved)
        json_object_set_new(model, "invariant", json_string(proved));
}
