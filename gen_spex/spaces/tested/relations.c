#include "gen_spex/spaces/tested/relations.h"

#include "ops/lang/vocabulary.h"

enum {
    AT_ONCE_MAX = 3,   /* predicates added for one execution */
    ADDED_MAX = 16,    /* and for one pair */
    NUMBERS_MAX = 48,  /* constants of the C that are tried */
    TERMS_IN_SUMS = 8, /* the sums to try grow as the fourth power of this */
    SCORED_MAX = 300,  /* frames on which a relation is scored */
    EVIDENCE_MIN = 8,  /* Some relation or other fits fewer conflicts than this by chance. */
    MODULUS_MAX = 1 << 16,
    SHARE_KEPT = 8, /* Several predicates that keep less than 1 in so many only list cases. */
};

/* What each step of complexity takes off a score, and what is left of the score of a relation that
 * keeps no other commuting execution. */
static const double complexity_cost = 0.12, least_share = 0.02;

/* left[0] + left[1] `compare` right[0] + right[1] + constant, where any but left[0] may be missing.
 * With `by`, it is left[0] `by` constant == right[0] `by` constant, or == 0. */
typedef struct {
    const VisibleValue *left[2], *right[2];
    ExprKind compare, by; /* `by` is EXPR_REMAINDER, EXPR_DIVIDE or 0 */
    Number constant;
    int complexity;
} Relation;

typedef struct {
    const Number *frame;
    GPtrArray *conflicts, *commuting; /* of frames: those still on the side of `frame` */
    bool at_once;                     /* it must rule out all the conflicts */
    Relation best;
    double best_score;
} RelationChooser;

static Number value_of(const VisibleValue *term, const Number *frame) {
    return term ? frame[term->expr->slot] : 0;
}

static bool relation_holds(const Relation *relation, const Number *frame) {
    const Number left = value_of(relation->left[0], frame) + value_of(relation->left[1], frame);
    const Number right = value_of(relation->right[0], frame) + value_of(relation->right[1], frame);
    const Number constant = relation->constant;
    if (relation->by)
        return relation->by == EXPR_DIVIDE ? left / constant == right / constant
                                           : (left - right) % constant == 0;
    return relation->compare == EXPR_EQUAL  ? left == right + constant
           : relation->compare == EXPR_LESS ? left < right + constant
                                            : left > right + constant;
}

static Expr *combine(Arena *arena, ExprKind kind, Expr *x, Expr *y) {
    return x && y ? expr_new(arena, kind, expr_is_comparison(kind) ? SORT_BOOL : SORT_INT, x, y)
           : x    ? x
                  : y;
}

static Expr *sum_expr(Arena *arena, const VisibleValue *const terms[2]) {
    return combine(arena, EXPR_ADD, terms[0] ? terms[0]->expr : NULL,
                   terms[1] ? terms[1]->expr : NULL);
}

static Expr *relation_expr(Arena *arena, const Relation *relation) {
    Expr *left = sum_expr(arena, relation->left), *right = sum_expr(arena, relation->right);
    const Number constant = relation->constant;
    Expr *number = expr_literal(arena, SORT_INT, right ? ABS(constant) : constant);
    /* With C's rounding, x % m == y % m says that m divides x - y only if neither is negative. */
    if (relation->by == EXPR_DIVIDE ||
        (relation->by && right && relation->left[0]->type->min == 0 &&
         relation->right[0]->type->min == 0))
        return combine(arena, EXPR_EQUAL, combine(arena, relation->by, left, number),
                       combine(arena, relation->by, right, number));
    if (relation->by)
        return combine(
            arena, EXPR_EQUAL,
            combine(arena, EXPR_REMAINDER, combine(arena, EXPR_SUBTRACT, left, right), number),
            expr_literal(arena, SORT_INT, 0));
    if (right && constant < 0)
        left = combine(arena, EXPR_ADD, left, number);
    else if (!right || constant > 0)
        right = combine(arena, EXPR_ADD, right, number);
    return combine(arena, relation->compare, left, right);
}

/* The share of `frames`, or of a sample of them, on which the relation has `value`. */
static double share_with(const Relation *relation, const GPtrArray *frames, bool value) {
    const guint step = 1 + frames->len / SCORED_MAX;
    size_t with = 0, all = 0;
    for (guint i = 0; i < frames->len; i += step, all++)
        with += relation_holds(relation, frames->pdata[i]) == value;
    return (double)with / (double)MAX(all, 1);
}

static void consider(RelationChooser *chooser, Relation relation) {
    const bool value = relation_holds(&relation, chooser->frame);
    const double ruled_out = share_with(&relation, chooser->conflicts, !value);
    double score = ruled_out * ruled_out * (ruled_out == 1 ? 2 : 1) /
                   (1 + complexity_cost * relation.complexity);
    if (ruled_out < 1 && (relation.by || chooser->at_once))
        return;
    if (score > chooser->best_score)
        score *= least_share + (1 - least_share) * share_with(&relation, chooser->commuting, value);
    if (score > chooser->best_score) {
        chooser->best = relation;
        chooser->best_score = score;
    }
}

static void consider_orders(RelationChooser *chooser, Relation relation) {
    static const ExprKind comparisons[] = {EXPR_LESS, EXPR_GREATER, EXPR_EQUAL};
    for (size_t i = 0; i < G_N_ELEMENTS(comparisons); i++) {
        relation.compare = comparisons[i];
        consider(chooser, relation);
    }
}

static void consider_offsets(RelationChooser *chooser, Relation relation, const GArray *constants) {
    const int complexity = relation.complexity;
    for (relation.constant = -2; relation.constant <= 2; relation.constant++) {
        relation.complexity = complexity + (int)ABS(relation.constant);
        consider_orders(chooser, relation);
    }
    for (guint i = 0; constants && i < constants->len; i++)
        for (int variant = 0; variant < (relation.right[0] ? 6 : 3); variant++) {
            relation.constant =
                (g_array_index(constants, Number, i) + variant % 3 - 1) * (variant < 3 ? 1 : -1);
            relation.complexity =
                complexity + 2 + (variant % 3 != 1) + 2 * (relation.right[0] != NULL);
            consider_orders(chooser, relation);
        }
}

/* `y` may be NULL. */
static void consider_remainders(RelationChooser *chooser, const VisibleValue *x,
                                const VisibleValue *y, const GArray *constants) {
    for (guint i = 0; i < 2 * constants->len; i++) {
        /* A mask is one less than its modulus, and a shift is its logarithm. */
        const Number constant = g_array_index(constants, Number, i / 2);
        const bool is_mask = constant > 0 && !(constant & (constant + 1));
        const Number modulus = i % 2 == 0                      ? constant + is_mask
                               : constant > 0 && constant < 16 ? 1 << constant
                                                               : constant;
        if (modulus < 2 || modulus > MODULUS_MAX)
            continue;
        consider(chooser, (Relation){{x}, {y}, EXPR_EQUAL, EXPR_REMAINDER, modulus, 4});
        if (y)
            consider(chooser, (Relation){{x}, {y}, EXPR_EQUAL, EXPR_DIVIDE, modulus, 5});
    }
}

static void consider_sum(RelationChooser *chooser, const VisibleValue *const *numbers, size_t count,
                         size_t x, size_t y, const GArray *constants) {
    consider_offsets(chooser, (Relation){{numbers[x], numbers[y]}, .complexity = 1}, constants);
    for (size_t z = 0; z < count; z++) {
        if (z == x || z == y)
            continue;
        consider_offsets(chooser,
                         (Relation){{numbers[x], numbers[y]}, {numbers[z]}, .complexity = 1}, NULL);
        for (size_t w = z + 1; w < count && z > x; w++)
            if (w != y)
                consider_orders(chooser, (Relation){{numbers[x], numbers[y]},
                                                    {numbers[z], numbers[w]},
                                                    .complexity = 3});
    }
}

static void consider_alone(RelationChooser *chooser, const VisibleValue *x,
                           const GArray *constants) {
    consider_offsets(chooser, (Relation){.left = {x}}, constants);
    consider(chooser, (Relation){{x}, {NULL}, EXPR_EQUAL, 0, x->type->min, 2});
    consider(chooser, (Relation){{x}, {NULL}, EXPR_EQUAL, 0, x->type->max, 2});
}

/* Values of different kinds are only compared, and only numeric ones are added. */
static void consider_together(RelationChooser *chooser, const VisibleValue *terms, size_t n_terms,
                              const GArray *constants) {
    const VisibleValue *numbers[PAIR_SLOTS_MAX];
    size_t count = 0;
    for (const VisibleValue *x = terms; x < terms + n_terms; x++) {
        const bool is_int = x->type->sort == SORT_INT;
        for (const VisibleValue *y = x + 1; y < terms + n_terms; y++) {
            const Relation plain = {{x}, {y}, EXPR_EQUAL, .complexity = 1 + (x->kind != y->kind)};
            if (x->type->sort == y->type->sort)
                (is_int ? consider_orders : consider)(chooser, plain);
            if (is_int && x->kind == y->kind && y->type->sort == SORT_INT)
                consider_remainders(chooser, x, y, constants);
        }
        if (is_int)
            consider_remainders(chooser, x, NULL, constants);
        if (x->kind->numeric && count < TERMS_IN_SUMS)
            numbers[count++] = x;
    }
    for (size_t x = 0; x < count; x++)
        for (size_t y = x + 1; y < count; y++) {
            consider_offsets(chooser, (Relation){.left = {numbers[x]}, .right = {numbers[y]}},
                             constants);
            consider_sum(chooser, numbers, count, x, y, constants);
        }
}

static void keep_alike(GPtrArray *frames, const Relation *relation, const Number *frame) {
    guint kept = 0;
    for (guint i = 0; i < frames->len; i++)
        if (relation_holds(relation, frames->pdata[i]) == relation_holds(relation, frame))
            frames->pdata[kept++] = frames->pdata[i];
    g_ptr_array_set_size(frames, (gint)kept);
}

/* The first of the C's, and the last, which exploring found. */
static GArray *constants_to_try(const CodeProfile *profile) {
    GArray *constants = g_array_new(FALSE, FALSE, sizeof(Number));
    numbers_add_once(constants, 2);
    for (guint i = 0, count = profile->constants->len; i < count; i++)
        if (i < NUMBERS_MAX || count - i <= NUMBERS_MAX / 4)
            numbers_add_once(constants, g_array_index(profile->constants, Number, i));
    return constants;
}

/* A constant that matters to one argument is likely to matter to the others of its kind. */
static void add(TestedSpace *space, Relation relation, const VisibleValue *terms, size_t n_terms) {
    const VisibleValue *first = relation.left[0];
    g_assert(first);
    const bool alone = !relation.left[1] && !relation.right[0] && !first->is_result;
    for (const VisibleValue *term = terms; term < terms + n_terms; term++) {
        relation.left[0] = term;
        if (term == first ||
            (alone && !term->is_result && term->kind == first->kind && term->type == first->type))
            tested_rows_add_predicate(space, relation_expr(space->space.arena, &relation),
                                      (guint8)(WEIGHT_DERIVED + relation.complexity));
    }
}

bool relations_add(TestedSpace *space, const Number *frame, const Cube *cube, Trust trust) {
    g_autoptr(GArray) rows = tested_rows_list(space, &(Query){.cube = *cube});
    g_autoptr(GArray) constants = constants_to_try(space->observed->profile);
    g_autoptr(GPtrArray) conflicts = g_ptr_array_new(), commuting = g_ptr_array_new();
    for (guint i = 0; i < rows->len; i++) {
        const TestedRow *row = &space->rows[g_array_index(rows, size_t, i)];
        if (row->observation->witnesses[false] || !row->doubted)
            g_ptr_array_add(row->observation->witnesses[false] ? conflicts : commuting,
                            (Number *)row->observation->frame);
    }
    VisibleValue terms[PAIR_SLOTS_MAX];
    Relation chosen[AT_ONCE_MAX];
    const size_t n_terms = tested_rows_terms(space, terms), n_commuting = commuting->len;
    size_t count = 0;
    while (conflicts->len && count < AT_ONCE_MAX) {
        RelationChooser chooser = {.frame = frame,
                                   .conflicts = conflicts,
                                   .commuting = commuting,
                                   .at_once = trust != TRUST_FULL};
        for (size_t i = 0; i < n_terms; i++)
            if (terms[i].type->sort == SORT_INT)
                consider_alone(&chooser, &terms[i], constants);
        if (trust == TRUST_FULL || (trust == TRUST_SOME && conflicts->len >= EVIDENCE_MIN))
            consider_together(&chooser, terms, n_terms, constants);
        if (chooser.best_score == 0)
            return false;
        keep_alike(conflicts, &chooser.best, frame);
        keep_alike(commuting, &chooser.best, frame);
        chosen[count++] = chooser.best;
    }
    if (conflicts->len || (count > 1 && (size_t)commuting->len * SHARE_KEPT < n_commuting) ||
        space->space.n_predicates + count > space->n_usual + ADDED_MAX)
        return false;
    for (size_t i = 0; i < count; i++)
        add(space, chosen[i], terms, n_terms);
    return true;
}
