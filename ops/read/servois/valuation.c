#include "ops/read/servois/valuation.h"

#include "ops/read/servois/smtlib.h"

enum { VALUE_BYTES_MAX = 400 }; /* a few lines; a longer value is shown as "..." */

Z3_ast valuation_of(const Valuation *valuation, Z3_ast term) {
    const Executions *executions = valuation->executions;
    return smt_evaluate(executions->smt, valuation->model,
                        valuation->rival ? executions_with_other_choices(executions, term) : term);
}

static void add_indices(Valuation *valuation, Z3_ast term) {
    Smt *smt = valuation->executions->smt;
    g_autoptr(GPtrArray) parts = term_parts(smt, term, false);
    LIST_FOR_EACH (Ast, part, parts) {
        if (term_kind(smt, part) != Z3_OP_SELECT && term_kind(smt, part) != Z3_OP_STORE)
            continue;
        Z3_ast index = valuation_of(valuation, term_operand(smt, part, 1));
        if (!g_ptr_array_find(valuation->indices, index, NULL))
            g_ptr_array_add(valuation->indices, index);
    }
}

Valuation valuation_new(const Executions *executions, Z3_model model, bool rival) {
    Valuation valuation = {executions, model, arena_list(executions->arena), rival};
    add_indices(&valuation, executions->semantics->precondition);
    for (int i = 0; i < 4; i++) {
        const MethodTransition *step = executions->steps[i / 2][i % 2];
        add_indices(&valuation, transition_valid(executions->smt, step));
        add_indices(&valuation, step->allowed);
        LIST_FOR_EACH (Ast, field, step->state)
            add_indices(&valuation, field);
        LIST_FOR_EACH (Ast, field, step->fields)
            add_indices(&valuation, field);
    }
    return valuation;
}

static const char *joined(Arena *arena, GPtrArray *texts) {
    g_ptr_array_add(texts, NULL);
    return arena_own(arena, g_strjoinv(", ", (char **)texts->pdata), g_free);
}

static const char *array_text(const Valuation *valuation, Z3_ast array, bool whole) {
    Smt *smt = valuation->executions->smt;
    Arena *arena = valuation->executions->arena;
    Valuation own = *valuation;
    Z3_ast rest = array;
    while (term_kind(smt, rest) == Z3_OP_STORE)
        rest = term_operand(smt, rest, 0);
    if (whole) {
        own.indices = arena_list(arena);
        add_indices(&own, array);
    }
    Z3_sort sort = term_sort(smt, array);
    const bool is_set =
        Z3_get_array_sort_range(smt->z3, sort) == smt->bools &&
        (!whole || (term_arity(smt, rest) && term_operand(smt, rest, 0) == smt->no));
    GPtrArray *entries = arena_list(arena);
    LIST_FOR_EACH (Ast, index, own.indices) {
        if (term_sort(smt, index) != Z3_get_array_sort_domain(smt->z3, sort))
            continue;
        Z3_ast element = Z3_mk_select(smt->z3, array, index);
        const char *key = valuation_text(valuation, index, whole);
        if (!is_set)
            g_ptr_array_add(entries, arena_printf(arena, "%s: %s", key,
                                                  valuation_text(valuation, element, whole)));
        else if (valuation_of(valuation, element) == smt->yes)
            g_ptr_array_add(entries, (char *)key);
    }
    g_ptr_array_sort(entries, compare_texts);
    if (whole && !is_set)
        g_ptr_array_add(
            entries, term_kind(smt, rest) == Z3_OP_CONST_ARRAY
                         ? arena_printf(arena, "else %s",
                                        valuation_text(valuation, term_operand(smt, rest, 0), true))
                         : "...");
    return arena_printf(arena, "{%s}", joined(arena, entries));
}

const char *valuation_text(const Valuation *valuation, Z3_ast term, bool whole) {
    const Executions *executions = valuation->executions;
    Smt *smt = executions->smt;
    Z3_ast value = valuation_of(valuation, term);
    Z3_ast number = opaque_number(executions->semantics->signature, value);
    if (number)
        return arena_printf(executions->arena, "%s%s", sort_text(smt, term_sort(smt, value)),
                            valuation_text(valuation, number, whole));
    if (term_sort_kind(smt, value) == Z3_ARRAY_SORT)
        return array_text(valuation, value, whole);
    if (term_kind(smt, value) == Z3_OP_ANUM)
        return arena_strdup(executions->arena, Z3_get_numeral_string(smt->z3, value));
    char *text = smtlib_text(smt, value, VALUE_BYTES_MAX);
    return text ? arena_own(executions->arena, text, g_free) : "...";
}

const char *valuation_state(const Valuation *valuation) {
    const Executions *executions = valuation->executions;
    Smt *smt = executions->smt;
    GPtrArray *fields = arena_list(executions->arena);
    for (size_t i = executions->a->n_args + executions->b->n_args; i < executions->given->len;
         i++) {
        Z3_ast field = g_ptr_array_index(executions->given, i);
        g_ptr_array_add(fields, arena_printf(executions->arena, "%s = %s",
                                             function_name(smt, term_function(smt, field)),
                                             valuation_text(valuation, field, false)));
    }
    return joined(executions->arena, fields);
}

static const char *list_text(const Valuation *valuation, const Z3_ast *terms, size_t count) {
    GPtrArray *texts = arena_list(valuation->executions->arena);
    for (size_t i = 0; i < count; i++)
        g_ptr_array_add(texts, (char *)valuation_text(valuation, terms[i], true));
    return joined(valuation->executions->arena, texts);
}

const char *valuation_call(const Valuation *valuation, bool of_b) {
    const Executions *executions = valuation->executions;
    const Operation *op = of_b ? executions->b : executions->a;
    const Z3_ast *frame = executions->frame + (of_b ? executions->a->n_fields : 0);
    return arena_printf(executions->arena, "%s(%s)", op->name,
                        list_text(valuation, frame, op->n_args));
}

const char *valuation_results(const Valuation *valuation, const Operation *op,
                              const Z3_ast *fields) {
    return op->returns ? list_text(valuation, fields + op->n_args, op->n_fields - op->n_args) : "";
}
