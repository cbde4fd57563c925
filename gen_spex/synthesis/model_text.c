#include "gen_spex/synthesis/model_text.h"

#include "gen_spex/synthesis/names.h"

#include <string.h>

typedef struct {
    Arena *arena;
    const Guess *guess;
    const Description *bare;
    json_t *model;
} ModelWriter;

static const char *name_in_model(const json_t *model, Number number) {
    const char *name;
    json_t *value;
    json_object_foreach(json_object_get(model, "constants"), name, value) {
        if (g_str_equal(json_string_value(value), number_text(number).digits))
            return name;
    }
    return NULL;
}

const char *model_text_number(Arena *arena, const json_t *model, const Description *bare,
                              Number number) {
    const char *name = name_in_model(model, number);
    if (!name && (number < 0 || number > 1)) {
        name = names_of_number(arena, bare, number);
        name = name && names_find_constant(bare, name) ? name : NULL;
    }
    return arena_strdup(arena, name ? name : number_text(number).digits);
}

/* Gives the number the header's name for it, or else `otherwise` if that is not NULL. */
static void name_number(const ModelWriter *writer, Number number, const char *otherwise) {
    json_t *constants = json_object_get(writer->model, "constants");
    if (name_in_model(writer->model, number) || number == 0 || number == 1)
        return;
    const char *name = names_of_number(writer->arena, writer->bare, number);
    if (!name && otherwise)
        name = names_unused(writer->arena, writer->bare, otherwise);
    if (name && !names_find_constant(writer->bare, name) && !json_object_get(constants, name))
        json_object_set_new(constants, name, json_string(number_text(number).digits));
}

static void name_term(const ModelWriter *writer, const Term *term) {
    if (term && (term->is_threshold || term->number < 0))
        name_number(writer, term->number, term->is_capacity ? "capacity" : NULL);
}

static void name_numbers(const ModelWriter *writer, const Program *program) {
    for (size_t i = 0; i < program->n_requirements; i++)
        name_term(writer, program->requirements[i]);
    for (size_t i = 0; i < program->n_rules; i++) {
        name_term(writer, program->rules[i].test);
        for (size_t j = 0; j < FIELDS_MAX; j++)
            name_term(writer, program->rules[i].results[j]);
    }
}

static const char *filled_in(const ModelWriter *writer, const char *text, Number number) {
    if (!strstr(text, NUMBER_MARK))
        return text;
    const char *name = model_text_number(writer->arena, writer->model, writer->bare, number);
    return arena_own(writer->arena, grammar_fill_in(text, name), g_free);
}

static const char *term_text(const ModelWriter *writer, const Term *term) {
    return filled_in(writer, term->text, term->number);
}

/* A status goes by the name that its enum gives it. */
static const char *result_text(const ModelWriter *writer, const Term *term, const Type *type) {
    for (size_t i = 0; g_str_equal(term->text, NUMBER_MARK) && i < type->n_members; i++)
        if (type->members[i].value == term->number &&
            names_find_constant(writer->bare, type->members[i].name))
            return type->members[i].name;
    return term_text(writer, term);
}

/* The effect as an expression, if it takes out and gives just what `value` reads; or NULL. */
static const char *taking_text(const ModelWriter *writer, const Term *value, const char *effect) {
    const bool pops = (value->expr->kind == EXPR_FRONT && strstr(effect, ".pop_front();")) ||
                      (value->expr->kind == EXPR_BACK && strstr(effect, ".pop_back();"));
    return pops && !strchr(effect, '\n')
               ? arena_printf(writer->arena, "%.*s", (int)strlen(effect) - 1, effect)
               : NULL;
}

/* The statements of a rule, as strings. Results are over the state before, so they come first. */
static GPtrArray *statements_of(const ModelWriter *writer, const Operation *op, const Rule *rule) {
    Arena *arena = writer->arena;
    GPtrArray *lines = arena_list(arena);
    for (size_t i = op->n_args + op->returns; i < op->n_fields; i++)
        if (rule->results[i])
            g_ptr_array_add(
                lines, arena_printf(arena, "%s = %s;", op->fields[i].name,
                                    result_text(writer, rule->results[i], op->fields[i].type)));
    const char *effect = filled_in(writer, rule->effect->text, rule->effect->number);
    const Term *value = op->returns ? rule->results[op->n_args] : NULL;
    const char *returned = value ? result_text(writer, value, op->fields[op->n_args].type) : NULL;
    if (value && taking_text(writer, value, effect)) {
        returned = taking_text(writer, value, effect);
        effect = "";
    } else if (value && *effect && expr_contains(value->expr, EXPR_STATE)) {
        const ExprKind kind = value->expr->kind;
        const char *name = names_unused(
            arena, writer->bare, kind == EXPR_INDEX || kind == EXPR_STATE ? "before" : "result");
        g_ptr_array_add(lines, arena_printf(arena, "let %s = %s;", name, returned));
        returned = name;
    }
    g_auto(GStrv) effects = g_strsplit(effect, "\n", -1);
    for (size_t i = 0; effects[i]; i++)
        g_ptr_array_add(lines, arena_strdup(arena, effects[i]));
    if (returned)
        g_ptr_array_add(lines, arena_printf(arena, "return %s;", returned));
    else if (rule->test || lines->len == 0)
        g_ptr_array_add(lines, "return;");
    return lines;
}

static bool have_same_body(const Rule *one, const Rule *other) {
    return one->effect == other->effect &&
           memcmp(one->results, other->results, sizeof one->results) == 0;
}

static char *body_text(const ModelWriter *writer, const Operation *op, const Program *program) {
    GString *text = g_string_new(NULL);
    for (const Rule *rule = program->rules; rule < program->rules + program->n_rules; rule++) {
        if (rule->test) {
            g_string_append_printf(text, "if (%s", term_text(writer, rule->test));
            for (; rule[1].test && have_same_body(rule, rule + 1); rule++)
                g_string_append_printf(text, " || %s", term_text(writer, rule[1].test));
        }
        GPtrArray *lines = statements_of(writer, op, rule);
        const Rule *next = rule + 1;
        if (rule->test && !op->returns && lines->len == 2 && program->n_rules == 2 &&
            g_str_equal(statements_of(writer, op, next)->pdata[0], "return;"))
            return g_string_free(g_string_append(g_string_append(text, ") "), lines->pdata[0]),
                                 FALSE);
        const bool has_braces = rule->test && lines->len > 1;
        g_string_append(text, has_braces ? ") {\n" : rule->test ? ") " : "");
        LIST_FOR_EACH (const char, line, lines)
            g_string_append_printf(text, "%s%s\n", has_braces ? "  " : "", line);
        g_string_append(text, has_braces ? "}\n" : "");
    }
    return g_strchomp(g_string_free(text, FALSE));
}

static json_t *operation_json(const ModelWriter *writer, const Operation *op) {
    const Program *program = guess_program(writer->guess, op);
    const Expr *given = writer->guess->recorder->batches->requirement[op->index];
    g_autofree char *first = given ? expr_text(given) : NULL;
    g_autoptr(GString) requirement = g_string_new(first);
    if (given && program->n_requirements && (given->kind == EXPR_OR || given->kind == EXPR_CHOICE))
        g_string_printf(requirement, "(%s)", first);
    for (size_t i = 0; i < program->n_requirements; i++)
        g_string_append_printf(requirement, "%s%s", requirement->len ? " && " : "",
                               term_text(writer, program->requirements[i]));
    g_autofree char *body = body_text(writer, op, program);
    return json_pack("{ss* ss}", "requires", requirement->len ? requirement->str : NULL, "model",
                     body);
}

static const char *unfit_reason(const ModelWriter *writer, const OperationGuess *guessed) {
    if (!guessed->grammar)
        return "it crashed or hung while a model was being inferred";
    const char *reason = guessed->program.gives_effect ? "no model was found for what it answers"
                                                       : "no model was found for what it does";
    if (guessed->tells_apart)
        return arena_printf(
            writer->arena,
            "%s, and it can tell apart two orders of calls that commute in the model", reason);
    return guessed->counterexample
               ? arena_printf(writer->arena, "%s: %s", reason, guessed->counterexample)
               : reason;
}

json_t *model_text_of(const Guess *guess) {
    g_autoptr(Arena) arena = arena_new();
    const Variable *variable = &guess->seed->variable;
    g_autofree char *type = variable_type_text(variable);
    const ModelWriter writer = {arena, guess, guess->recorder->description,
                                json_pack("{s{} s{ss} s{} s{}}", "constants", "state",
                                          variable->name, type, "operations", "unfit")};
    LIST_FOR_EACH (const Operation, op, writer.bare->operations)
        if (program_is_whole(guess_program(guess, op)))
            name_numbers(&writer, guess_program(guess, op));
    LIST_FOR_EACH (const Operation, op, writer.bare->operations) {
        const bool fits = program_is_whole(guess_program(guess, op));
        json_object_set_new(json_object_get(writer.model, fits ? "operations" : "unfit"), op->name,
                            fits ? operation_json(&writer, op)
                                 : json_string(unfit_reason(&writer, &guess->ops[op->index])));
    }
    return writer.model;
}
