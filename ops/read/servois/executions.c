#include "ops/read/servois/executions.h"

#include "ops/read/servois/pointwise.h"

static const MethodTransition *last_step(const Executions *self, bool b_first) {
    return self->steps[b_first][!b_first];
}

/* The field in this slot of the frame, as it is in one order. */
static Z3_ast field_in(const Executions *self, bool b_first, size_t slot) {
    const bool of_b = slot >= self->a->n_fields;
    return self->steps[b_first][of_b]->fields->pdata[slot - (of_b ? self->a->n_fields : 0)];
}

static Z3_ast order_allowed(const Executions *self, bool b_first) {
    return smt_and(self->smt, self->steps[b_first][b_first]->allowed,
                   last_step(self, b_first)->allowed);
}

static Z3_ast order_valid(const Executions *self, bool b_first) {
    Smt *smt = self->smt;
    const MethodTransition *first = self->steps[b_first][b_first];
    Z3_ast both = smt_and(smt, first->ensured, transition_valid(smt, last_step(self, b_first)));
    return smt_implies(smt, first->allowed, both);
}

/* That the calls go in this order, with the results that the frame has. */
static Z3_ast order_taken(const Executions *self, bool b_first) {
    Smt *smt = self->smt;
    Z3_ast taken = order_allowed(self, b_first);
    for (size_t i = 0; self->view == VIEW_CALLS && i < self->a->n_fields + self->b->n_fields; i++)
        taken = smt_and(smt, taken, smt_eq(smt, self->frame[i], field_in(self, b_first, i)));
    return taken;
}

Z3_ast executions_postcondition(const Executions *executions) {
    const Semantics *semantics = executions->semantics;
    return term_substitute(executions->smt, semantics->postcondition, semantics->state,
                           last_step(executions, false)->state);
}

static Z3_ast orders_agree(const Executions *self) {
    Smt *smt = self->smt;
    const Semantics *semantics = self->semantics;
    Z3_ast agree = order_allowed(self, false);
    agree = smt_and(smt, agree, order_allowed(self, true));
    for (size_t i = 0; i < self->a->n_fields + self->b->n_fields; i++)
        agree = smt_and(smt, agree, smt_eq(smt, field_in(self, false, i), field_in(self, true, i)));
    Z3_ast equal = term_substitute(smt, semantics->states_equal, semantics->state,
                                   last_step(self, false)->state);
    equal = term_substitute(smt, equal, semantics->other, last_step(self, true)->state);
    agree = smt_and(smt, agree, equal);
    return smt_and(smt, agree, executions_postcondition(self));
}

static void declare_call(Executions *self, bool is_b) {
    Smt *smt = self->smt;
    const Operation *op = is_b ? self->b : self->a;
    Z3_ast *frame = self->frame + (is_b ? self->a->n_fields : 0);
    for (size_t i = 0; i < op->n_fields; i++) {
        const char *name = arena_printf(self->arena, "%c.%s", 'a' + is_b, op->fields[i].name);
        frame[i] = Z3_mk_const(smt->z3, Z3_mk_string_symbol(smt->z3, name),
                               term_sort(smt, self->steps[is_b][is_b]->fields->pdata[i]));
        if (i < op->n_args)
            g_ptr_array_add(self->given, frame[i]);
        if (view_sees_field(self->view, op, i))
            g_ptr_array_add(self->visible, frame[i]);
    }
}

static void declare_constants(Executions *self) {
    const Semantics *semantics = self->semantics;
    declare_call(self, false);
    declare_call(self, true);
    g_ptr_array_extend(self->given, semantics->state, NULL, NULL);
    g_ptr_array_extend(self->given, semantics->signature->constants, NULL, NULL);
    if (self->view == VIEW_STATE)
        g_ptr_array_extend(self->visible, semantics->state, NULL, NULL);
    g_ptr_array_extend(self->visible, semantics->signature->constants, NULL, NULL);
}

static void collect_choices(Executions *self) {
    Smt *smt = self->smt;
    g_autoptr(GPtrArray) parts = term_parts(smt, smt_and(smt, self->valid, self->agree), true);
    for (int turn = 0; turn < 4; turn++) {
        const bool b_first = turn % 2;
        const GPtrArray *choices = self->steps[b_first][turn < 2 ? b_first : !b_first]->choices;
        LIST_FOR_EACH (Ast, choice, choices) {
            if (!g_ptr_array_find(parts, choice, NULL))
                continue;
            g_ptr_array_add(self->choices, choice);
            g_ptr_array_add(self->other_choices, smt_fresh(smt, "rival", term_sort(smt, choice)));
        }
    }
}

Z3_ast executions_with_other_choices(const Executions *executions, Z3_ast term) {
    return term_substitute(executions->smt, term, executions->choices, executions->other_choices);
}

static void encode(Executions *self) {
    Smt *smt = self->smt;
    Z3_ast valid = order_valid(self, false);
    self->valid = pointwise(smt, smt_and(smt, valid, order_valid(self, true)));
    self->agree = pointwise(smt, orders_agree(self));
    collect_choices(self);
    Z3_ast a_goes_first = order_taken(self, false);
    Z3_ast taken = smt_ite(smt, self->b_first, order_taken(self, true), a_goes_first);
    self->domain = pointwise(smt, smt_and(smt, self->semantics->precondition, taken));
    self->domain = smt_and(smt, self->domain, self->valid);
    self->conflict = smt_not(smt, self->agree);
    if (self->choices->len)
        self->conflict =
            executions_with_other_choices(self, smt_and(smt, self->conflict, self->valid));
}

Executions *executions_new(Smt *smt, Arena *arena, const Description *description,
                           const Operation *a, const Operation *b, View view, GError **error) {
    const Semantics *semantics = semantics_new(smt, arena, description, error);
    const MethodTransition *call_a = semantics ? transition_new(semantics, a, 'a', error) : NULL;
    const MethodTransition *call_b = call_a ? transition_new(semantics, b, 'b', error) : NULL;
    if (!call_b)
        return NULL;
    Executions *self = arena_alloc(arena, Executions, 1);
    *self = (Executions){.smt = smt,
                         .arena = arena,
                         .semantics = semantics,
                         .a = a,
                         .b = b,
                         .view = view,
                         .steps = {{call_a, NULL}, {NULL, call_b}},
                         .b_first = smt_fresh(smt, "b_first", smt->bools),
                         .given = arena_list(arena),
                         .visible = arena_list(arena),
                         .choices = arena_list(arena),
                         .other_choices = arena_list(arena)};
    self->steps[false][true] = transition_after(semantics, call_b, call_a);
    self->steps[true][false] = transition_after(semantics, call_a, call_b);
    declare_constants(self);
    encode(self);
    return self;
}

void executions_keep_order(Executions *self) {
    self->domain = smt_and(self->smt, self->domain, smt_not(self->smt, self->b_first));
}

static const ScopeEntry *bind(const Executions *self, const ScopeEntry *scope, const char *name,
                              Z3_ast term, const char *role, View needed) {
    ScopeEntry *binding = scope_bind(self->arena, scope, name, term);
    if (!g_ptr_array_find(self->visible, term, NULL))
        binding->forbidden =
            arena_printf(self->arena, "is %s, which the `%s` view cannot see; use --view %s", role,
                         view_name(self->view), view_name(needed));
    return binding;
}

/* Binds the names of `op`, which a condition calls a (`side` 0) or b, to the fields of our call. */
static const ScopeEntry *bind_call(const Executions *self, const ScopeEntry *scope,
                                   const Description *version, const Operation *op, int side,
                                   bool to_b) {
    Arena *arena = self->arena;
    const Operation *own = to_b ? self->b : self->a;
    for (size_t i = 0; i < op->n_fields; i++) {
        const size_t at = i < op->n_args ? i : i - op->n_args + own->n_args;
        if (at >= (i < op->n_args ? own->n_args : own->n_fields))
            continue;
        const char *written = declared_at(method_of(version, op)->fields, i)->name;
        const char *names[] = {arena_printf(arena, "m%d_%s_%s", side + 1, op->name, written),
                               arena_printf(arena, "%c.%s", 'a' + side, written),
                               arena_printf(arena, "%c.%s", 'a' + side, op->fields[i].name)};
        for (size_t k = 0; k < G_N_ELEMENTS(names); k++)
            scope = bind(self, scope, names[k], self->frame[at + (to_b ? self->a->n_fields : 0)],
                         "a result", VIEW_CALLS);
    }
    return scope;
}

static const ScopeEntry *bind_state(const Executions *self, const ScopeEntry *scope,
                                    const Description *version) {
    const GPtrArray *old = version->relational->state;
    const GPtrArray *now = self->semantics->description->relational->state;
    for (guint i = 0; i < now->len; i++) {
        const char *name = declared_at(now, i)->name;
        if (i < old->len && !declared_find(old, name) &&
            !declared_find(now, declared_at(old, i)->name))
            name = declared_at(old, i)->name;
        scope = bind(self, scope, name, self->semantics->state->pdata[i], "part of the state",
                     VIEW_STATE);
    }
    return scope;
}

const ScopeEntry *executions_scope_of(const Executions *executions, const Description *version,
                                      const Operation *a, const Operation *b) {
    const bool swapped = !g_str_equal(a->name, executions->a->name);
    const ScopeEntry *scope = bind_call(executions, NULL, version, a, 0, swapped);
    scope = bind_call(executions, scope, version, b, 1, !swapped);
    return bind_state(executions, scope, version);
}

const ScopeEntry *executions_scope(const Executions *executions) {
    return executions_scope_of(executions, executions->semantics->description, executions->a,
                               executions->b);
}
