#include "ops/read/servois/semantics.h"

static Z3_ast constant_for(const Signature *signature, const char *name, const Sexp *sort_sexp,
                           GError **error) {
    Z3_context z3 = signature->smt->z3;
    Z3_sort sort = sort_read(signature, sort_sexp, error);
    return sort ? Z3_mk_const(z3, Z3_mk_string_symbol(z3, name), sort) : NULL;
}

static GPtrArray *fresh_like(const Semantics *semantics, const GPtrArray *terms) {
    GPtrArray *fresh = arena_list(semantics->arena);
    LIST_FOR_EACH (Ast, term, terms)
        g_ptr_array_add(fresh,
                        smt_fresh(semantics->smt, "choice", term_sort(semantics->smt, term)));
    return fresh;
}

/* Binds the name of each field of the state, with `suffix`, to the one of `terms`. */
static const ScopeEntry *bind_state(const Semantics *semantics, const ScopeEntry *scope,
                                    const char *suffix, const GPtrArray *terms) {
    const GPtrArray *fields = semantics->description->relational->state;
    for (guint i = 0; i < fields->len; i++)
        scope =
            scope_bind(semantics->arena, scope,
                       arena_printf(semantics->arena, "%s%s", declared_at(fields, i)->name, suffix),
                       g_ptr_array_index(terms, i));
    return scope;
}

static bool declare_state(Semantics *semantics, GError **error) {
    const GPtrArray *fields = semantics->description->relational->state;
    LIST_FOR_EACH (const Declared, field, fields) {
        if (g_hash_table_contains(semantics->signature->functions, field->name))
            return fail_at(error, field->place, "the preamble has a `%s` too", field->name);
        if (!name_check_free(field->name, field->place, error))
            return false;
        Z3_ast constant = constant_for(semantics->signature, field->name, field->sort, error);
        if (!constant)
            return false;
        g_ptr_array_add(semantics->state, constant);
        g_ptr_array_add(semantics->other,
                        smt_fresh(semantics->smt, "other", term_sort(semantics->smt, constant)));
    }
    semantics->scope = bind_state(semantics, NULL, "", semantics->state);
    const ScopeEntry *after = bind_state(semantics, NULL, "_new", semantics->other);
    LIST_FOR_EACH (const Declared, field, fields)
        if (scope_find(after, field->name))
            return fail_at(error, field->place,
                           "in `ensures`, this would be the new value of another field");
    return true;
}

/* True where it was left out. */
static Z3_ast read_formula(const Semantics *semantics, const ScopeEntry *scope, const Sexp *sexp,
                           const char *what, GError **error) {
    Smt *smt = semantics->smt;
    return sexp ? term_read_as(semantics->signature, scope, sexp, smt->bools, what, error)
                : smt->yes;
}

static Z3_ast read_states_equal(const Semantics *semantics, GError **error) {
    Smt *smt = semantics->smt;
    const ScopeEntry *scope = bind_state(semantics, semantics->scope, "_new", semantics->other);
    scope = bind_state(semantics, scope, "_1", semantics->state);
    scope = bind_state(semantics, scope, "_2", semantics->other);
    const Sexp *written = semantics->description->relational->states_equal;
    Z3_ast equal = read_formula(semantics, scope, written, "states_equal", error);
    for (guint i = 0; !written && i < semantics->state->len; i++)
        equal = smt_and(smt, equal,
                        smt_eq(smt, semantics->state->pdata[i], semantics->other->pdata[i]));
    return equal;
}

const Semantics *semantics_new(Smt *smt, Arena *arena, const Description *description,
                               GError **error) {
    const Relational *file = description->relational;
    Semantics *self = arena_alloc(arena, Semantics, 1);
    *self = (Semantics){.smt = smt,
                        .arena = arena,
                        .description = description,
                        .signature = preamble_read(smt, arena, file->preamble, error),
                        .state = arena_list(arena),
                        .other = arena_list(arena)};
    if (!self->signature || !declare_state(self, error) ||
        !(self->states_equal = read_states_equal(self, error)) ||
        !(self->precondition =
              read_formula(self, self->scope, file->precondition, "precondition", error)) ||
        !(self->postcondition =
              read_formula(self, self->scope, file->postcondition, "postcondition", error)))
        return NULL;
    self->precondition = smt_and(smt, term_all(smt, self->signature->axioms), self->precondition);
    return self;
}

/* Where a formula holds, an output has this `value`, in which the output itself stands for the
 * cases that the formula leaves open. With that put for the output, only `rest` is left to hold. */
typedef struct {
    Z3_ast value, rest;
} OutputSolution;

static OutputSolution solve(Smt *smt, Z3_ast formula, Z3_ast output);

static OutputSolution solve_conjunction(Smt *smt, Z3_ast formula, Z3_ast output) {
    OutputSolution all = {output, smt->yes};
    for (unsigned i = 0; i < term_arity(smt, formula); i++) {
        Z3_ast conjunct = term_operand(smt, formula, i);
        if (term_mentions(smt, all.value, output)) {
            const OutputSolution one = solve(smt, conjunct, output);
            /* A later conjunct has its way only in the cases that the earlier ones leave open. */
            conjunct = all.value == output ? one.rest : conjunct;
            all.value = term_replace(smt, all.value, output, one.value);
        }
        all.rest = smt_and(smt, all.rest, conjunct);
    }
    return all;
}

static OutputSolution solve(Smt *smt, Z3_ast formula, Z3_ast output) {
    const Z3_decl_kind kind = term_kind(smt, formula);
    const OutputSolution open = {output, formula};
    if (formula == output || (kind == Z3_OP_NOT && term_operand(smt, formula, 0) == output))
        return (OutputSolution){smt_value(smt, SORT_BOOL, formula == output), smt->yes};
    if (!term_mentions(smt, formula, output))
        return open;
    if (kind == Z3_OP_AND)
        return solve_conjunction(smt, formula, output);
    for (unsigned side = 0; kind == Z3_OP_EQ && side < 2; side++)
        if (term_operand(smt, formula, side) == output &&
            !term_mentions(smt, term_operand(smt, formula, !side), output))
            return (OutputSolution){term_operand(smt, formula, !side), smt->yes};
    Z3_ast test = kind == Z3_OP_ITE || kind == Z3_OP_IMPLIES ? term_operand(smt, formula, 0) : NULL;
    if (!test || term_mentions(smt, test, output))
        return open;
    const OutputSolution then = solve(smt, term_operand(smt, formula, 1), output);
    const OutputSolution otherwise =
        solve(smt, kind == Z3_OP_ITE ? term_operand(smt, formula, 2) : smt->yes, output);
    return (OutputSolution){smt_ite(smt, test, then.value, otherwise.value),
                            smt_ite(smt, test, then.rest, otherwise.rest)};
}

static void transition_substitute(Smt *smt, MethodTransition *step, const GPtrArray *from,
                                  const GPtrArray *to) {
    step->allowed = term_substitute(smt, step->allowed, from, to);
    step->ensured = term_substitute(smt, step->ensured, from, to);
    for (guint i = 0; i < step->state->len; i++)
        step->state->pdata[i] = term_substitute(smt, step->state->pdata[i], from, to);
    for (guint i = 0; i < step->fields->len; i++)
        step->fields->pdata[i] = term_substitute(smt, step->fields->pdata[i], from, to);
}

/* At first every output is a choice. This keeps those that `ensured` does not determine. */
static void determine(Smt *smt, MethodTransition *step) {
    g_autoptr(GPtrArray) from = g_ptr_array_new(), to = g_ptr_array_new();
    g_ptr_array_set_size(from, 1);
    g_ptr_array_set_size(to, 1);
    for (guint i = 0; i < step->choices->len;) {
        const OutputSolution solution = solve(smt, step->ensured, step->choices->pdata[i]);
        from->pdata[0] = step->choices->pdata[i];
        to->pdata[0] = solution.value;
        step->ensured = solution.rest;
        transition_substitute(smt, step, from, to);
        if (term_mentions(smt, solution.value, from->pdata[0]))
            i++;
        else
            g_ptr_array_remove_index(step->choices, i);
    }
}

static bool declare_fields(const Semantics *semantics, const Operation *op, char call,
                           MethodTransition *step, GError **error) {
    Smt *smt = semantics->smt;
    const GPtrArray *fields = method_of(semantics->description, op)->fields;
    for (guint i = 0; i < fields->len; i++) {
        const char *name = arena_printf(semantics->arena, "%c.%s", call, op->fields[i].name);
        Z3_ast field =
            constant_for(semantics->signature, name, declared_at(fields, i)->sort, error);
        if (!field)
            return false;
        if (i >= op->n_args) {
            field = smt_fresh(smt, "choice", term_sort(smt, field));
            g_ptr_array_add(step->choices, field);
        }
        g_ptr_array_add(step->fields, field);
    }
    return true;
}

MethodTransition *transition_new(const Semantics *semantics, const Operation *op, char call,
                                 GError **error) {
    Arena *arena = semantics->arena;
    const Method *method = method_of(semantics->description, op);
    MethodTransition *step = arena_alloc(arena, MethodTransition, 1);
    *step = (MethodTransition){.state = fresh_like(semantics, semantics->state),
                               .fields = arena_list(arena),
                               .choices = arena_list(arena)};
    g_ptr_array_extend(step->choices, step->state, NULL, NULL);
    if (!declare_fields(semantics, op, call, step, error))
        return NULL;
    const ScopeEntry *before = semantics->scope;
    const ScopeEntry *after = bind_state(semantics, before, "_new", step->state);
    for (guint i = 0; i < op->n_fields; i++) {
        const char *name = declared_at(method->fields, i)->name;
        Z3_ast field = step->fields->pdata[i];
        after = scope_bind(arena, after, name, field);
        if (i < op->n_args) {
            const char *numbered = arena_printf(arena, "$%u", i + 1);
            after = scope_bind(arena, after, numbered, field);
            before = scope_bind(arena, scope_bind(arena, before, name, field), numbered, field);
        }
    }
    if (!(step->allowed =
              read_formula(semantics, before, method->requirement, "requires", error)) ||
        !(step->ensured = read_formula(semantics, after, method->ensures, "ensures", error)))
        return NULL;
    determine(semantics->smt, step);
    return step;
}

MethodTransition *transition_after(const Semantics *semantics, const MethodTransition *step,
                                   const MethodTransition *first) {
    Arena *arena = semantics->arena;
    MethodTransition *later = arena_alloc(arena, MethodTransition, 1);
    *later = (MethodTransition){step->allowed, arena_list(arena), arena_list(arena),
                                fresh_like(semantics, step->choices), step->ensured};
    g_ptr_array_extend(later->state, step->state, NULL, NULL);
    g_ptr_array_extend(later->fields, step->fields, NULL, NULL);
    transition_substitute(semantics->smt, later, step->choices, later->choices);
    transition_substitute(semantics->smt, later, semantics->state, first->state);
    return later;
}

Z3_ast transition_valid(Smt *smt, const MethodTransition *step) {
    return smt_implies(smt, step->allowed, step->ensured);
}
