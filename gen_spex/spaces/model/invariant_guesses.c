#include "gen_spex/spaces/model/invariant_guesses.h"

#include "ops/lang/fold.h"
#include "ops/lang/kinds.h"
#include "ops/run/interpret.h"

#include <string.h>

/* Guesses grow with the square of the quantities, times the constants, and each one that is left
 * takes part in every proof of the others. */
enum { QUANTITIES_MAX = 10, ELEMENTS_MAX = 12, LIMITS_MAX = 10, GUESSES_MAX = 80 };
/* Walks are cheap beside a proof, and the states stay small enough to test often. */
enum { WALKS = 12, WALK_LENGTH = 60 };

/* A value of the state, as an invariant writes it. */
typedef struct {
    const char *text;
    const char *prefix; /* the quantifier that binds it, or "" */
    const Variable *variable;
    const Kind *kind;
    Sort sort;
} Subject;

typedef struct {
    Arena *arena;
    const Description *description;
    const Kinds *kinds;
    Scope *scope;
    GArray *quantities, *elements; /* of Subject: integer scalars and sizes; keys and values */
    GArray *limits;                /* of Number: the constants that the models name, rising */
    GPtrArray *states, *guesses;
} Guesser;

static void add_limit(Guesser *guesser, Number value) {
    guint at = 0;
    while (at < guesser->limits->len && g_array_index(guesser->limits, Number, at) < value)
        at++;
    if (guesser->limits->len < LIMITS_MAX && ABS(value) <= G_MAXUINT64 &&
        (at == guesser->limits->len || g_array_index(guesser->limits, Number, at) != value))
        g_array_insert_val(guesser->limits, at, value);
}

static void note_limits(void *data, const Expr *expr) {
    if (expr_is_constant(expr))
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        if (expr->operands[i]->sort == SORT_INT && expr_is_constant(expr->operands[i]))
            add_limit(data, fold_constant(expr->operands[i], NULL));
}

/* Mostly small, so that calls meet; sometimes at a limit, or far from all. */
static Value draw_argument(const Guesser *guesser, GRand *rand, const Type *type) {
    enum { SMALL = 4, FAR = 100000, ONE_IN = 4 };
    Number number = g_rand_int_range(rand, 0, SMALL);
    if (g_rand_int_range(rand, 0, ONE_IN) == 0) {
        const int choice = g_rand_int_range(rand, -1, (int)guesser->limits->len);
        number = choice < 0 ? g_rand_int_range(rand, -FAR, FAR)
                            : g_array_index(guesser->limits, Number, choice) +
                                  g_rand_int_range(rand, -1, 2);
    }
    return type_draw(type, number);
}

static size_t largest_collection(const State *state) {
    size_t most = 0;
    for (guint slot = 0; slot < state->description->variables->len; slot++)
        most = MAX(most, state->stores[slot].n_entries);
    return most;
}

/* A call is often repeated, which fills collections and takes counters to their limits. */
static void walk(Guesser *guesser, GRand *rand) {
    const Description *description = guesser->description;
    const State *last = g_ptr_array_index(guesser->states, 0);
    const Operation *op = NULL;
    for (int step = 0; step < WALK_LENGTH; step++) {
        if (!op || !op->mutates || g_rand_boolean(rand))
            op = description_op(
                description, (size_t)g_rand_int_range(rand, 0, (int)description->operations->len));
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] = draw_argument(guesser, rand, op->fields[i].type);
        g_autoptr(State) next = state_copy(last);
        if (!op->mutates || interpret_call(next, &call) != STEP_DONE || state_equal(next, last) ||
            largest_collection(next) > WALK_LENGTH)
            continue;
        last = arena_own(guesser->arena, g_steal_pointer(&next), (GDestroyNotify)state_free);
        g_ptr_array_add(guesser->states, (State *)last);
    }
}

/* Keeps it if every state agrees, and returns whether they do. */
G_GNUC_PRINTF(2, 3) static bool guess(Guesser *guesser, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_own(guesser->arena, g_strdup_vprintf(format, arguments), g_free);
    va_end(arguments);
    const Snippet snippet = {text, NULL, NULL};
    Expr *expr = check_text(guesser->scope, &snippet, SORT_BOOL, NULL);
    if (!expr || guesser->guesses->len == GUESSES_MAX)
        return false;
    LIST_FOR_EACH (const State, state, guesser->states)
        if (!interpret_expr(expr, state, NULL, NULL))
            return false;
    g_ptr_array_add(guesser->guesses, expr);
    return true;
}

/* The walks may not have reached a bound, so the next looser ones are guessed too. */
static void guess_bounds(Guesser *guesser, const Subject *subject, size_t most) {
    const GArray *limits = guesser->limits;
    size_t above = 0, below = 0;
    for (guint i = 0; i < limits->len; i++) {
        const NumberText high = number_text(g_array_index(limits, Number, i));
        const NumberText low = number_text(g_array_index(limits, Number, limits->len - 1 - i));
        for (int strict = 1; strict >= 0 && above < most; strict--)
            above += guess(guesser, "%s%s %s %s", subject->prefix, subject->text,
                           strict ? "<" : "<=", high.digits);
        if (below < most && (*subject->prefix || subject->variable->shape == SHAPE_SCALAR))
            below += guess(guesser, "%s%s >= %s", subject->prefix, subject->text, low.digits);
    }
}

static void guess_first_bound(Guesser *guesser, const char *text) {
    ARRAY_FOR_EACH (const Number, limit, guesser->limits)
        if (*limit > 0 && (guess(guesser, "%s == %s", text, number_text(*limit).digits) ||
                           guess(guesser, "%s <= %s", text, number_text(*limit).digits)))
            return;
}

static void guess_between(Guesser *guesser, const Subject *x, const Subject *y) {
    if (guess(guesser, "%s == %s", x->text, y->text))
        return;
    if (guess(guesser, "%s <= %s", x->text, y->text))
        guess_first_bound(guesser, arena_printf(guesser->arena, "%s - %s", y->text, x->text));
    if (guess(guesser, "%s <= %s", y->text, x->text))
        guess_first_bound(guesser, arena_printf(guesser->arena, "%s - %s", x->text, y->text));
    guess_first_bound(guesser, arena_printf(guesser->arena, "%s + %s", x->text, y->text));
}

static void guess_membership(Guesser *guesser, const Subject *element) {
    const Description *description = guesser->description;
    for (guint slot = 0; slot < description->variables->len; slot++) {
        const Variable *other = description_variable(description, slot);
        if (other == element->variable || other->shape == SHAPE_SCALAR || !other->observed ||
            kinds_of_part(guesser->kinds, slot, other->key ? PART_KEY : PART_VALUE) !=
                element->kind)
            continue;
        if (!guess(guesser, "%s%s in %s", element->prefix, element->text, other->name))
            guess(guesser, "%s!(%s in %s)", element->prefix, element->text, other->name);
    }
}

static void guess_of_element(Guesser *guesser, const Subject *element) {
    enum { BOUNDS_EACH = 2 };
    const Variable *variable = element->variable;
    guess_membership(guesser, element);
    if (variable_is_indexed(variable))
        guess(guesser, "%s%s.count(%s) == 1", element->prefix, variable->name, element->text);
    if (element->sort == SORT_POINTER || element->sort == SORT_INT)
        guess(guesser, "%s%s != %s", element->prefix, element->text,
              element->sort == SORT_INT ? "0" : "null");
    if (element->sort != SORT_INT)
        return;
    ARRAY_FOR_EACH (const Subject, quantity, guesser->quantities)
        if (quantity->kind == element->kind &&
            !guess(guesser, "%s%s < %s", element->prefix, element->text, quantity->text))
            guess(guesser, "%s%s <= %s", element->prefix, element->text, quantity->text);
    guess_bounds(guesser, element, BOUNDS_EACH);
}

static void guess_of_flag(Guesser *guesser, const Variable *flag) {
    ARRAY_FOR_EACH (const Subject, quantity, guesser->quantities)
        for (int set = 0; set < 2; set++)
            for (int zero = 0; zero < 2; zero++)
                guess(guesser, "%s%s || %s %s 0", set ? "!" : "", flag->name, quantity->text,
                      zero ? "==" : "!=");
}

static void add_subject(GArray *subjects, guint most, Subject subject) {
    if (subjects->len < most)
        g_array_append_val(subjects, subject);
}

static void add_subjects(Guesser *guesser, size_t slot, const char *bound) {
    Arena *arena = guesser->arena;
    const Variable *variable = description_variable(guesser->description, slot);
    const Kind *values = kinds_of_part(guesser->kinds, slot, PART_VALUE);
    const char *name = variable->name;
    if (variable->shape == SHAPE_SCALAR) {
        if (variable->value->sort == SORT_INT)
            add_subject(guesser->quantities, QUANTITIES_MAX,
                        (Subject){name, "", variable, values, SORT_INT});
        add_limit(guesser, variable->initial);
        return;
    }
    const char *prefix = arena_printf(arena, "forall (%s in %s) ", bound, name);
    add_subject(guesser->quantities, QUANTITIES_MAX,
                (Subject){arena_printf(arena, "%s.size()", name), "", variable,
                          kinds_of_part(guesser->kinds, slot, PART_SIZE), SORT_INT});
    if (variable->key)
        add_subject(guesser->elements, ELEMENTS_MAX,
                    (Subject){bound, prefix, variable,
                              kinds_of_part(guesser->kinds, slot, PART_KEY), variable->key->sort});
    if (variable->value)
        add_subject(guesser->elements, ELEMENTS_MAX,
                    (Subject){variable->key ? arena_printf(arena, "%s[%s]", name, bound) : bound,
                              prefix, variable, values, variable->value->sort});
}

/* A name for the element that hides no variable. */
static const char *bound_name(Arena *arena, const Description *description) {
    size_t longest = 0;
    LIST_FOR_EACH (const Variable, variable, description->variables)
        longest = *variable->name == 'x' ? MAX(longest, strlen(variable->name)) : longest;
    return arena_own(arena, g_strnfill(longest + 1, 'x'), g_free);
}

static void guess_all(Guesser *guesser) {
    enum { BOUNDS_EACH = 4 };
    const GArray *quantities = guesser->quantities;
    ARRAY_FOR_EACH (const Subject, quantity, quantities)
        guess_bounds(guesser, quantity, BOUNDS_EACH);
    ARRAY_FOR_EACH (const Subject, element, guesser->elements)
        guess_of_element(guesser, element);
    for (guint i = 0; i < quantities->len; i++)
        for (guint j = i + 1; j < quantities->len; j++)
            guess_between(guesser, &g_array_index(quantities, Subject, i),
                          &g_array_index(quantities, Subject, j));
    LIST_FOR_EACH (const Variable, variable, guesser->description->variables)
        if (variable->observed && variable->shape == SHAPE_SCALAR &&
            variable->value->sort == SORT_BOOL)
            guess_of_flag(guesser, variable);
}

GPtrArray *invariant_guesses(Arena *arena, const Description *description) {
    Guesser guesser = {arena,
                       description,
                       kinds_infer(arena, description),
                       description_scope(description, arena),
                       arena_array(arena, sizeof(Subject)),
                       arena_array(arena, sizeof(Subject)),
                       arena_array(arena, sizeof(Number)),
                       arena_list(arena),
                       arena_list(arena)};
    add_limit(&guesser, 0);
    const char *bound = bound_name(arena, description);
    for (guint slot = 0; slot < description->variables->len; slot++)
        if (description_variable(description, slot)->observed)
            add_subjects(&guesser, slot, bound);
    LIST_FOR_EACH (const Operation, op, description->operations)
        operation_visit(op, note_limits, &guesser);
    g_ptr_array_add(guesser.states,
                    arena_own(arena, state_new(description), (GDestroyNotify)state_free));
    g_autoptr(GRand) rand = g_rand_new_with_seed(0);
    for (int i = 0; i < WALKS; i++)
        walk(&guesser, rand);
    guess_all(&guesser);
    return guesser.guesses;
}
