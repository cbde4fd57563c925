#include "tools/export/tsan/literals.h"

#include "tools/export/c/arithmetic.h"
#include "tools/export/compose.h"

enum { MEMBERS_MAX = 8 }; /* of one enum that get a test, so that other fields have room */

typedef struct {
    const Result *result;
    Arena *arena;
    const Operation *ops[SIDES];
    CSlot frame[PAIR_SLOTS_MAX];
    ClauseLiterals literals;
    GPtrArray *seen; /* of texts */
    size_t n_equalities;
    guint32 compared; /* the slots in comparisons that no literal expresses */
} LiteralCollector;

static void note_slot(void *slots, const Expr *expr) {
    if (expr->kind == EXPR_LOCAL)
        *(guint32 *)slots |= 1U << expr->slot;
}

guint32 literals_slots(const Expr *expr) {
    guint32 slots = 0;
    expr_visit(expr, note_slot, &slots);
    return slots;
}

/* The one call that `expr` mentions, or SIDES for both. With neither, it may as well be a. */
static size_t side_of(const LiteralCollector *collector, const Expr *expr) {
    const guint32 slots = literals_slots(expr), of_a = (1U << collector->ops[SIDE_A]->n_fields) - 1;
    return !(slots & ~of_a) ? SIDE_A : !(slots & of_a) ? SIDE_B : SIDES;
}

static Expr *own_term(const LiteralCollector *collector, size_t side, const Expr *expr) {
    Expr *copy = arena_alloc(collector->arena, Expr, 1);
    *copy = *expr;
    if (expr->kind == EXPR_LOCAL) {
        copy->slot -= side == SIDE_B ? collector->ops[SIDE_A]->n_fields : 0;
        copy->name = collector->ops[side]->fields[copy->slot].name;
    }
    for (size_t i = 0; i < 3 && expr->operands[i]; i++)
        copy->operands[i] = own_term(collector, side, expr->operands[i]);
    return copy;
}

static bool add(LiteralCollector *collector, ClauseLiteral literal) {
    GString *text = compose_buffer(collector->arena);
    for (size_t side = 0; side < SIDES; side++, g_string_append_c(text, ';'))
        if (literal.terms[side])
            expr_print(text, literal.terms[side]);
    ClauseLiterals *literals = &collector->literals;
    if (literals->count == LITERALS_MAX ||
        compose_intern(collector->seen, text->str) < literals->count)
        return false;
    literals->items[literals->count++] = literal;
    return true;
}

static void add_test(LiteralCollector *collector, size_t side, Expr *term) {
    ClauseLiteral test = {0}, negation = {0};
    test.terms[side] = term;
    negation.terms[side] = expr_negation(collector->arena, term);
    add(collector, test);
    add(collector, negation);
}

static void add_equality(LiteralCollector *collector, const Expr *x, const Expr *y) {
    const size_t side = side_of(collector, x), other = side_of(collector, y);
    const Description *description = collector->result->description;
    const Extent one = arithmetic_extent(description, x, collector->frame);
    const Extent two = arithmetic_extent(description, y, collector->frame);
    /* Only a field has a word that stands for its content. */
    const bool computed_bytes =
        x->sort == SORT_BYTES && (x->kind != EXPR_LOCAL || y->kind != EXPR_LOCAL);
    if (side == SIDES || other == SIDES || computed_bytes || !one.native || !two.native ||
        collector->n_equalities == EQUALITIES_MAX)
        return;
    ClauseLiteral equality = {.signs_differ = one.negative != two.negative &&
                                              (one.negative ? two.bits : one.bits) == 64};
    equality.terms[side] = own_term(collector, side, x);
    equality.terms[other] = own_term(collector, other, y);
    collector->n_equalities += add(collector, equality);
}

static void collect(LiteralCollector *collector, const Expr *expr) {
    if (!literals_slots(expr))
        return;
    const size_t side = side_of(collector, expr);
    if (side != SIDES && expr->sort == SORT_BOOL) {
        add_test(collector, side, own_term(collector, side, expr));
        return;
    }
    if (expr_is_comparison(expr->kind) && expr->operands[0]->sort != SORT_BOOL) {
        collector->compared |= literals_slots(expr);
        if (expr->kind == EXPR_EQUAL || expr->kind == EXPR_NOT_EQUAL)
            add_equality(collector, expr->operands[0], expr->operands[1]);
    }
    for (size_t i = 0; i < 3 && expr->operands[i]; i++)
        collect(collector, expr->operands[i]);
}

/* An enum's members are its usual values. Of other types, only 0 is known to be. */
static void add_value_tests(LiteralCollector *collector, size_t side, Expr *field,
                            const Type *type) {
    Arena *arena = collector->arena;
    for (size_t i = 0; i < CLAMP(type->n_members, 1, MEMBERS_MAX); i++) {
        Expr *value = expr_literal(arena, type->sort == SORT_INT ? SORT_INT : SORT_NULL,
                                   type->n_members ? type->members[i].value : 0);
        add_test(collector, side, expr_new(arena, EXPR_EQUAL, SORT_BOOL, field, value));
    }
}

/* Two pops conflict when their results differ, which no clause can say. But then one of the results
 * is not 0, and so two pops of an empty queue need not be reported. */
static void add_spare_tests(LiteralCollector *collector, size_t side) {
    Arena *arena = collector->arena;
    const Operation *op = collector->ops[side];
    const guint32 compared = collector->compared >> (side ? collector->ops[SIDE_A]->n_fields : 0);
    for (size_t i = 0; i < op->n_fields; i++) {
        if (!view_sees_field(collector->result->view, op, i))
            continue;
        const Sort sort = op->fields[i].type->sort;
        Expr *field = expr_local(arena, op->fields[i].name, i, sort);
        if (sort == SORT_BOOL)
            add_test(collector, side, field);
        else if (compared >> i & 1)
            add_value_tests(collector, side, field, op->fields[i].type);
    }
}

ClauseLiterals literals_of(Arena *arena, const Result *result, const Operation *a,
                           const Operation *b, const Expr *condition) {
    LiteralCollector collector = {
        .result = result, .arena = arena, .ops = {a, b}, .seen = arena_list(arena)};
    for (size_t slot = 0; slot < a->n_fields + b->n_fields; slot++)
        collector.frame[slot].type = export_field(a, b, slot)->type;
    collect(&collector, condition);
    collector.literals.n_plain = collector.literals.count;
    add_spare_tests(&collector, SIDE_A);
    add_spare_tests(&collector, SIDE_B);
    return collector.literals;
}
