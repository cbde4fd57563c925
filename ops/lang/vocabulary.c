#include "ops/lang/vocabulary.h"

/* Candidates grow with the square of the terms, and must leave room among PREDICATES_MAX for those
 * that are derived later. Everyday pairs stay far below these bounds. */
enum { TERMS_MAX = 40, KEYS_MAX = 6, CONSTANTS_EACH_MAX = 6, CANDIDATES_MAX = 250 };

/* A value that the view can see. */
typedef struct {
    Expr *expr;
    const Kind *kind;
    guint8 weight; /* added to that of each predicate over it */
    bool is_result;
} VisibleTerm;

typedef struct {
    size_t slot;
    Expr *expr;
} Key;

typedef struct {
    Arena *arena;
    const Description *description;
    const Kinds *kinds;
    const Operation *ops[2];
    View view;
    int side;         /* whose model is being walked */
    guint64 *methods; /* for each variable, the bit of each ExprKind that a or b applies to it */
    GArray *terms, *candidates;
    /* For each slot of its frame, what `let` gives it, unless that is made of other locals. */
    const Expr **lets;
    size_t defining;
    GArray *keys[2]; /* of Key: where a, and b, touch the collections */
} VocabularyBuilder;

Expr *vocabulary_field(Arena *arena, const Operation *a, const Operation *b, int side,
                       size_t field) {
    const Field *named = &(side ? b : a)->fields[field];
    g_autofree char *name = g_strconcat(side ? "b." : "a.", named->name, NULL);
    return expr_local(arena, name, (side ? a->n_fields : 0) + field, named->type->sort);
}

Expr *vocabulary_reading(Arena *arena, const Description *description, size_t slot, ExprKind method,
                         Expr *argument) {
    const Variable *variable = description_variable(description, slot);
    Expr *state = expr_new(arena, EXPR_STATE, SORT_VOID, NULL, NULL);
    state->name = variable->name;
    state->slot = slot;
    Expr *reading =
        method == EXPR_STATE ? state : expr_new(arena, method, SORT_INT, state, argument);
    if (method == EXPR_IN)
        reading->sort = SORT_BOOL;
    else if (method == EXPR_STATE || method == EXPR_INDEX || method == EXPR_FRONT ||
             method == EXPR_BACK)
        reading->sort = variable->value->sort;
    return reading;
}

static void offer(VocabularyBuilder *builder, Expr *expr, int weight) {
    const Candidate candidate = {expr, (guint8)weight};
    g_array_append_val(builder->candidates, candidate);
}

static void offer_comparison(VocabularyBuilder *builder, ExprKind kind, Expr *x, Expr *y,
                             int weight) {
    offer(builder, expr_new(builder->arena, kind, SORT_BOOL, x, y), weight);
}

static void add_term(VocabularyBuilder *builder, VisibleTerm term) {
    if (builder->terms->len < TERMS_MAX)
        g_array_append_val(builder->terms, term);
}

static void add_reading(VocabularyBuilder *builder, size_t slot, ExprKind method, Part part,
                        const VisibleTerm *argument) {
    Expr *reading = vocabulary_reading(builder->arena, builder->description, slot, method,
                                       argument ? argument->expr : NULL);
    const guint8 weight = argument ? argument->weight : method != EXPR_STATE;
    if (method == EXPR_IN)
        offer(builder, reading, WEIGHT_FLAG + weight);
    else
        add_term(builder,
                 (VisibleTerm){reading, kinds_of_part(builder->kinds, slot, part), weight, false});
}

static void note_method(void *data, const Expr *expr) {
    VocabularyBuilder *builder = data;
    if (expr->kind == EXPR_STATE || expr_on_collection(expr->kind))
        builder->methods[(expr->operands[0] ? expr->operands[0] : expr)->slot] |= 1ULL
                                                                                  << expr->kind;
}

static bool uses(const VocabularyBuilder *builder, size_t slot, ExprKind method) {
    return description_variable(builder->description, slot)->observed &&
           (builder->methods[slot] >> method & 1);
}

static void add_plain_readings(VocabularyBuilder *builder, size_t slot) {
    if (description_variable(builder->description, slot)->shape == SHAPE_SCALAR) {
        add_reading(builder, slot, EXPR_STATE, PART_VALUE, NULL);
        return;
    }
    add_reading(builder, slot, EXPR_SIZE, PART_SIZE, NULL);
    for (ExprKind end = EXPR_MIN; end <= EXPR_MAX; end++)
        if (uses(builder, slot, end))
            add_reading(builder, slot, end, PART_KEY, NULL);
    if (uses(builder, slot, EXPR_FRONT) || uses(builder, slot, EXPR_POP_FRONT))
        add_reading(builder, slot, EXPR_FRONT, PART_VALUE, NULL);
    if (uses(builder, slot, EXPR_BACK) || uses(builder, slot, EXPR_POP_BACK))
        add_reading(builder, slot, EXPR_BACK, PART_VALUE, NULL);
}

static void add_searches(VocabularyBuilder *builder, size_t slot, const VisibleTerm *element) {
    const bool removes = uses(builder, slot, EXPR_REMOVE);
    const bool pops = uses(builder, slot, EXPR_POP_FRONT) || uses(builder, slot, EXPR_POP_BACK) ||
                      uses(builder, slot, EXPR_REMOVE_AT);
    if (uses(builder, slot, EXPR_IN) || removes)
        add_reading(builder, slot, EXPR_IN, PART_VALUE, element);
    if (uses(builder, slot, EXPR_COUNT) || removes || (pops && uses(builder, slot, EXPR_IN)))
        add_reading(builder, slot, EXPR_COUNT, PART_COUNT, element);
    for (ExprKind search = EXPR_INDEX_OF; search <= EXPR_LAST_INDEX_OF; search++)
        if (uses(builder, slot, search))
            add_reading(builder, slot, search, PART_SIZE, element);
}

/* Whether a range is full is said by first_absent, and whether it is empty by ceiling. */
static void add_neighbours(VocabularyBuilder *builder, size_t slot, const VisibleTerm *key) {
    if (uses(builder, slot, EXPR_CEILING) || uses(builder, slot, EXPR_REMOVE_RANGE))
        add_reading(builder, slot, EXPR_CEILING, PART_KEY, key);
    if (uses(builder, slot, EXPR_FLOOR))
        add_reading(builder, slot, EXPR_FLOOR, PART_KEY, key);
    if (uses(builder, slot, EXPR_FIRST_ABSENT) || uses(builder, slot, EXPR_ADD_RANGE))
        add_reading(builder, slot, EXPR_FIRST_ABSENT, PART_KEY, key);
}

static void add_lookups(VocabularyBuilder *builder, size_t slot, const VisibleTerm *key) {
    const Variable *variable = description_variable(builder->description, slot);
    if (variable_is_indexed(variable)) {
        if (key->kind == kinds_of_part(builder->kinds, slot, PART_VALUE))
            add_searches(builder, slot, key);
        if (key->kind == kinds_of_part(builder->kinds, slot, PART_SIZE) &&
            key->expr->kind != EXPR_SIZE &&
            (uses(builder, slot, EXPR_INDEX) || uses(builder, slot, EXPR_REMOVE_AT) ||
             uses(builder, slot, EXPR_INSERT_AT)))
            add_reading(builder, slot, EXPR_INDEX, PART_VALUE, key);
    } else if (variable->key && key->kind == kinds_of_part(builder->kinds, slot, PART_KEY)) {
        if (key->expr->kind != EXPR_MIN && key->expr->kind != EXPR_MAX)
            add_reading(builder, slot, EXPR_IN, PART_KEY, key);
        add_neighbours(builder, slot, key);
        if (variable_counts_copies(variable))
            add_reading(builder, slot, EXPR_COUNT, PART_COUNT, key);
        if (variable->value && uses(builder, slot, EXPR_INDEX))
            add_reading(builder, slot, EXPR_INDEX, PART_VALUE, key);
    }
}

static void add_state_terms(VocabularyBuilder *builder) {
    const size_t count = builder->description->variables->len;
    for (size_t slot = 0; slot < count; slot++)
        if (uses(builder, slot, EXPR_STATE))
            add_plain_readings(builder, slot);
    const guint keys = builder->terms->len;
    for (size_t slot = 0; slot < count; slot++)
        for (guint i = 0; i < keys && uses(builder, slot, EXPR_STATE); i++) {
            const VisibleTerm key = g_array_index(builder->terms, VisibleTerm, i);
            add_lookups(builder, slot, &key);
        }
}

static void offer_disjoint(VocabularyBuilder *builder, Expr *x, Expr *y, int weight) {
    Arena *arena = builder->arena;
    offer_comparison(builder, EXPR_EQUAL, expr_new(arena, EXPR_BIT_AND, SORT_INT, x, y),
                     expr_literal(arena, SORT_INT, 0), weight);
}

/* That they share no bit, and that one has all the bits of the other. */
static void offer_overlaps(VocabularyBuilder *builder, Expr *x, Expr *y, int weight) {
    Arena *arena = builder->arena;
    offer_disjoint(builder, x, y, WEIGHT_OVERLAP + weight);
    offer_disjoint(builder, x, expr_new(arena, EXPR_COMPLEMENT, SORT_INT, y, NULL),
                   WEIGHT_OVERLAP + weight + 1);
    offer_disjoint(builder, y, expr_new(arena, EXPR_COMPLEMENT, SORT_INT, x, NULL),
                   WEIGHT_OVERLAP + weight + 1);
}

static void offer_between(VocabularyBuilder *builder, const VisibleTerm *x, const VisibleTerm *y) {
    const int weight = x->weight + y->weight;
    if (x->expr->sort == SORT_BOOL && y->expr->sort == SORT_BOOL) {
        const bool stored = x->kind == y->kind && !(x->is_result && y->is_result);
        offer_comparison(builder, EXPR_EQUAL, x->expr, y->expr,
                         stored ? WEIGHT_ORDER + weight : WEIGHT_TERSE);
        return;
    }
    if (x->kind != y->kind || x->expr->sort != y->expr->sort)
        return;
    offer_comparison(builder, EXPR_EQUAL, x->expr, y->expr, WEIGHT_EQUALITY + weight);
    if (x->kind->bitwise)
        offer_overlaps(builder, x->expr, y->expr, weight);
    if (x->kind->ordered) {
        offer_comparison(builder, EXPR_LESS, x->expr, y->expr, WEIGHT_ORDER + weight);
        offer_comparison(builder, EXPR_LESS, y->expr, x->expr, WEIGHT_ORDER + weight);
    }
}

static void offer_alone(VocabularyBuilder *builder, const VisibleTerm *term) {
    const int weight = WEIGHT_CONSTANT + term->weight;
    if (term->expr->sort == SORT_BOOL)
        offer(builder, term->expr, WEIGHT_FLAG + term->weight);
    for (guint i = 0; i < MIN(term->kind->constants->len, CONSTANTS_EACH_MAX); i++) {
        Expr *constant = g_ptr_array_index(term->kind->constants, i);
        offer_comparison(builder, EXPR_EQUAL, term->expr, constant, weight);
        if (term->kind->ordered) {
            offer_comparison(builder, EXPR_LESS, term->expr, constant, weight + 1);
            offer_comparison(builder, EXPR_GREATER, term->expr, constant, weight + 1);
        }
    }
}

/* `expr` over the arguments of the side being walked, or NULL if the view cannot see all of it. */
static Expr *seen_from_outside(const VocabularyBuilder *builder, const Expr *expr) {
    if (expr->kind == EXPR_LOCAL && builder->lets[expr->slot])
        return seen_from_outside(builder, builder->lets[expr->slot]);
    if (expr->kind == EXPR_LOCAL)
        return expr->slot < builder->ops[builder->side]->n_args
                   ? vocabulary_field(builder->arena, builder->ops[0], builder->ops[1],
                                      builder->side, expr->slot)
                   : NULL;
    if (expr_mutates(expr->kind) || expr->kind == EXPR_BOUND || expr_is_quantifier(expr->kind) ||
        expr->kind == EXPR_COUNT_RANGE || (expr->kind == EXPR_STATE && builder->view != VIEW_STATE))
        return NULL;
    Expr *copy = arena_alloc(builder->arena, Expr, 1);
    *copy = *expr;
    for (size_t i = 0; i < G_N_ELEMENTS(copy->operands) && copy->operands[i]; i++) {
        copy->operands[i] = seen_from_outside(builder, expr->operands[i]);
        if (!copy->operands[i])
            return NULL;
    }
    return copy;
}

static void offer_branch(void *data, const Expr *expr) {
    VocabularyBuilder *builder = data;
    Expr *test = expr_is_comparison(expr->kind) || expr->kind == EXPR_IN
                     ? seen_from_outside(builder, expr)
                     : NULL;
    if (test)
        offer(builder, test->kind == EXPR_NOT_EQUAL ? expr_negation(builder->arena, test) : test,
              WEIGHT_BRANCH);
}

static void note_key(void *data, const Expr *expr) {
    VocabularyBuilder *builder = data;
    if (!expr_on_collection(expr->kind) || !expr->operands[1] ||
        expr->operands[1]->sort != SORT_INT || expr->kind == EXPR_PUSH_FRONT ||
        expr->kind == EXPR_PUSH_BACK || builder->keys[builder->side]->len == KEYS_MAX)
        return;
    const Key key = {expr->operands[0]->slot, seen_from_outside(builder, expr->operands[1])};
    if (key.expr && !expr_is_constant(key.expr))
        g_array_append_val(builder->keys[builder->side], key);
}

/* Calls meet where their keys are equal, however those are computed. */
static void offer_collisions(VocabularyBuilder *builder) {
    for (guint i = 0; i < builder->keys[0]->len; i++)
        for (guint j = 0; j < builder->keys[1]->len; j++) {
            const Key *x = &g_array_index(builder->keys[0], Key, i);
            const Key *y = &g_array_index(builder->keys[1], Key, j);
            const bool computed = x->expr->kind < EXPR_CHOICE && y->expr->kind < EXPR_CHOICE &&
                                  (x->expr->operands[0] || y->expr->operands[0]);
            if (x->slot == y->slot && computed)
                offer_comparison(builder, EXPR_EQUAL, x->expr, y->expr, WEIGHT_FLAG);
        }
}

static void note_local(void *data, const Expr *expr) {
    const VocabularyBuilder *builder = data;
    if (expr->kind == EXPR_LOCAL && expr->slot >= builder->ops[builder->side]->n_args)
        builder->lets[builder->defining] = NULL;
}

static void note_lets(VocabularyBuilder *builder, const Stmt *first) {
    for (const Stmt *stmt = first; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_LET) {
            builder->defining = stmt->target->slot;
            builder->lets[builder->defining] = stmt->value;
            expr_visit(stmt->value, note_local, builder);
        }
        note_lets(builder, stmt->body);
        note_lets(builder, stmt->otherwise);
    }
}

static void walk_models(VocabularyBuilder *builder, ExprVisitor *visit) {
    for (builder->side = 0; builder->side < 2; builder->side++) {
        const Operation *op = builder->ops[builder->side];
        builder->lets = arena_alloc(builder->arena, const Expr *, op->frame_size);
        note_lets(builder, op->model);
        operation_visit(op, visit, builder);
    }
}

static int by_weight(const void *one, const void *other) {
    return ((const Candidate *)one)->weight - ((const Candidate *)other)->weight;
}

GArray *vocabulary_candidates(Arena *arena, const Description *description, const Kinds *kinds,
                              const Operation *a, const Operation *b, View view) {
    g_autoptr(GArray) terms = g_array_new(FALSE, FALSE, sizeof(VisibleTerm));
    GArray *candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    g_autoptr(GArray) keys_of_a = g_array_new(FALSE, FALSE, sizeof(Key));
    g_autoptr(GArray) keys_of_b = g_array_new(FALSE, FALSE, sizeof(Key));
    VocabularyBuilder builder = {.arena = arena,
                                 .description = description,
                                 .kinds = kinds,
                                 .ops = {a, b},
                                 .view = view,
                                 .methods =
                                     arena_alloc(arena, guint64, description->variables->len),
                                 .terms = terms,
                                 .candidates = candidates,
                                 .keys = {keys_of_a, keys_of_b}};
    for (int side = 0; side < 2; side++) {
        const Operation *op = builder.ops[side];
        for (size_t i = 0; i < op->n_fields && view_sees_field(view, op, i); i++)
            add_term(&builder, (VisibleTerm){vocabulary_field(arena, a, b, side, i),
                                             kinds_of_field(kinds, op, i), 0, i >= op->n_args});
    }
    if (view == VIEW_STATE) {
        walk_models(&builder, note_method);
        add_state_terms(&builder);
    }
    for (guint i = 0; i < terms->len; i++) {
        for (guint j = i + 1; j < terms->len; j++)
            offer_between(&builder, &g_array_index(terms, VisibleTerm, i),
                          &g_array_index(terms, VisibleTerm, j));
        offer_alone(&builder, &g_array_index(terms, VisibleTerm, i));
    }
    walk_models(&builder, offer_branch);
    walk_models(&builder, note_key);
    offer_collisions(&builder);
    g_array_sort(candidates, by_weight);
    g_array_set_size(candidates, MIN(candidates->len, CANDIDATES_MAX));
    return arena_own(arena, candidates, (GDestroyNotify)g_array_unref);
}
