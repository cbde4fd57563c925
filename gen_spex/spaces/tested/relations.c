#include "gen_spex/spaces/tested/relations.h"

#include "ops/lang/fold.h"
#include "ops/lang/types/bytes.h"

enum {
    AT_ONCE_MAX = 3,     /* predicates added for one execution */
    ADDED_MAX = 16,      /* and for one pair */
    NUMBERS_MAX = 48,    /* constants of the C that are tried */
    TERMS_IN_SUMS = 8,   /* the sums to try grow as the fourth power of this */
    SCORED_MAX = 300,    /* frames on which a relation is scored */
    EVIDENCE_MIN = 8,    /* Some relation or other fits fewer conflicts than this by chance. */
    REFUTATIONS_MAX = 4, /* of clauses with relations; more would only converge on the sample */
    MODULUS_MAX = 1 << 16,
    SHARE_KEPT = 8, /* Several predicates that keep less than 1 in so many only list cases. */
};

/* What each step of complexity takes off a score, and what is left of the score of a relation that
 * keeps no other commuting execution. */
static const double complexity_cost = 0.12, least_share = 0.02;

/* In all but the first, x is left[0], y is right[0] and c is the constant. */
typedef enum {
    FORM_SUMS,           /* left[0] + left[1] `compare` right[0] + right[1] + c */
    FORM_SAME_REMAINDER, /* x % c == y % c; with no y, x % c == 0 */
    FORM_SAME_QUOTIENT,  /* x / c == y / c */
    FORM_REMAINDER,      /* x % c == y */
    FORM_QUOTIENT,       /* x / c == y */
    FORM_NO_COMMON_BIT,  /* (x & y) == 0; with no y, (x & c) == 0 */
    FORM_BIT_IS_CLEAR,   /* (x >> y % c & 1) == 0 */
} RelationForm;

/* Any term but left[0] may be missing. */
typedef struct {
    const VisibleValue *left[2], *right[2];
    ExprKind compare;
    RelationForm form;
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
    const Number value = term ? frame[term->expr->slot] : 0;
    return term && term->is_size ? (Number)bytes_size(value) : value;
}

static bool relation_holds(const Relation *relation, const Number *frame) {
    const Number x = value_of(relation->left[0], frame) + value_of(relation->left[1], frame);
    const Number y = value_of(relation->right[0], frame) + value_of(relation->right[1], frame);
    const Number c = relation->constant;
    switch (relation->form) {
    case FORM_SAME_REMAINDER:
        return (x - y) % c == 0;
    case FORM_SAME_QUOTIENT:
        return x / c == y / c;
    case FORM_REMAINDER:
        return x % c == y;
    case FORM_QUOTIENT:
        return x / c == y;
    case FORM_NO_COMMON_BIT:
        return (x & (relation->right[0] ? y : c)) == 0;
    case FORM_BIT_IS_CLEAR:
        return (fold_binary(EXPR_SHIFT_RIGHT, x, y % c, &(bool){false}) & 1) == 0;
    case FORM_SUMS:
        break;
    }
    return relation->compare == EXPR_EQUAL  ? x == y + c
           : relation->compare == EXPR_LESS ? x < y + c
                                            : x > y + c;
}

static Expr *combine(Arena *arena, ExprKind kind, Expr *x, Expr *y) {
    return x && y ? expr_new(arena, kind, expr_is_comparison(kind) ? SORT_BOOL : SORT_INT, x, y)
           : x    ? x
                  : y;
}

static Expr *sum_expr(const TestedSpace *space, const VisibleValue *const terms[2]) {
    return combine(space->observed->arena, EXPR_ADD,
                   terms[0] ? tested_rows_term_expr(space, terms[0]) : NULL,
                   terms[1] ? tested_rows_term_expr(space, terms[1]) : NULL);
}

/* With no negative number beside a term. */
static Expr *comparison_expr(Arena *arena, const Relation *relation, Expr *x, Expr *y) {
    const Number c = relation->constant;
    Expr *number = expr_literal(arena, SORT_INT, y ? ABS(c) : c);
    if (y && c < 0)
        x = combine(arena, EXPR_ADD, x, number);
    else if (!y || c > 0)
        y = combine(arena, EXPR_ADD, y, number);
    return combine(arena, relation->compare, x, y);
}

static Expr *relation_expr(const TestedSpace *space, const Relation *relation) {
    Arena *arena = space->observed->arena;
    Expr *x = sum_expr(space, relation->left), *y = sum_expr(space, relation->right);
    Expr *c = expr_literal(arena, SORT_INT, relation->constant);
    Expr *left = NULL, *right = expr_literal(arena, SORT_INT, 0);
    switch (relation->form) {
    case FORM_SUMS:
        return comparison_expr(arena, relation, x, y);
    case FORM_SAME_REMAINDER:
        /* With C's rounding, x % c == y % c says that c divides x - y only if neither is below 0.
         */
        if (y && relation->left[0]->type->min == 0 && relation->right[0]->type->min == 0)
            right = combine(arena, EXPR_REMAINDER, g_steal_pointer(&y), c);
        left = combine(arena, EXPR_REMAINDER, combine(arena, EXPR_SUBTRACT, x, y), c);
        break;
    case FORM_SAME_QUOTIENT:
    case FORM_QUOTIENT:
        left = combine(arena, EXPR_DIVIDE, x, c);
        right = relation->form == FORM_QUOTIENT ? y : combine(arena, EXPR_DIVIDE, y, c);
        break;
    case FORM_REMAINDER:
        left = combine(arena, EXPR_REMAINDER, x, c);
        right = y;
        break;
    case FORM_NO_COMMON_BIT:
        left = combine(arena, EXPR_BIT_AND, x, y ? y : c);
        break;
    case FORM_BIT_IS_CLEAR:
        left = combine(arena, EXPR_SHIFT_RIGHT, x, combine(arena, EXPR_REMAINDER, y, c));
        left = combine(arena, EXPR_BIT_AND, left, expr_literal(arena, SORT_INT, 1));
        break;
    }
    return combine(arena, EXPR_EQUAL, left, right);
}

/* The share of `frames`, or of a sample of them, on which the relation has `value`; or 0 as soon as
 * it is plain that the share is below `least`. */
static double share_with(const Relation *relation, const GPtrArray *frames, bool value,
                         double least) {
    const guint step = 1 + frames->len / SCORED_MAX, all = (frames->len + step - 1) / step;
    size_t without = 0;
    for (guint i = 0; i < frames->len; i += step)
        if (relation_holds(relation, frames->pdata[i]) != value &&
            (double)(all - ++without) < least * all)
            return 0;
    return (double)(all - without) / MAX(all, 1);
}

static void consider(RelationChooser *chooser, Relation relation) {
    const bool value = relation_holds(&relation, chooser->frame);
    const double cost = 1 + complexity_cost * relation.complexity;
    const bool wholly = relation.form != FORM_SUMS || chooser->at_once;
    const double ruled_out = share_with(&relation, chooser->conflicts, !value,
                                        wholly ? 1 : MIN(chooser->best_score * cost, 1));
    double score = ruled_out * ruled_out * (ruled_out == 1 ? 2 : 1) / cost;
    if (score > chooser->best_score)
        score *=
            least_share + (1 - least_share) * share_with(&relation, chooser->commuting, value, 0);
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
        consider(chooser, (Relation){{x}, {y}, EXPR_EQUAL, FORM_SAME_REMAINDER, modulus, 4});
        if (!y) {
            consider(chooser, (Relation){{x}, {y}, EXPR_EQUAL, FORM_NO_COMMON_BIT, constant, 5});
            continue;
        }
        consider(chooser, (Relation){{x}, {y}, EXPR_EQUAL, FORM_SAME_QUOTIENT, modulus, 5});
        for (RelationForm form = FORM_REMAINDER; form <= FORM_QUOTIENT; form++) {
            consider(chooser, (Relation){{x}, {y}, EXPR_EQUAL, form, modulus, 5});
            consider(chooser, (Relation){{y}, {x}, EXPR_EQUAL, form, modulus, 5});
        }
    }
}

/* How wide it is. */
static Number bits_of(const Type *type) {
    return g_bit_storage((gulong)(type->max - type->min));
}

static void consider_bits(RelationChooser *chooser, const VisibleValue *x, const VisibleValue *y) {
    consider(chooser, (Relation){{x}, {y}, EXPR_EQUAL, FORM_NO_COMMON_BIT, 0, 3});
    consider(chooser, (Relation){{x}, {y}, EXPR_EQUAL, FORM_BIT_IS_CLEAR, bits_of(x->type), 5});
    consider(chooser, (Relation){{y}, {x}, EXPR_EQUAL, FORM_BIT_IS_CLEAR, bits_of(y->type), 5});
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
    consider(chooser, (Relation){{x}, {NULL}, EXPR_EQUAL, FORM_SUMS, x->type->min, 2});
    consider(chooser, (Relation){{x}, {NULL}, EXPR_EQUAL, FORM_SUMS, x->type->max, 2});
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
            if (is_int && x->kind == y->kind && y->type->sort == SORT_INT) {
                consider_remainders(chooser, x, y, constants);
                consider_bits(chooser, x, y);
            }
        }
        if (is_int)
            consider_remainders(chooser, x, NULL, constants);
        if ((x->kind->numeric || x->is_size) && count < TERMS_IN_SUMS)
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

/* The first of the C's; the last, which exploring found; and the first that it compares with. */
static GArray *constants_to_try(const CodeProfile *profile) {
    GArray *constants = g_array_new(FALSE, FALSE, sizeof(Number));
    numbers_add_once(constants, 2);
    for (guint i = 0, count = profile->constants->len; i < count; i++)
        if (i < NUMBERS_MAX || count - i <= NUMBERS_MAX / 4)
            numbers_add_once(constants, g_array_index(profile->constants, Number, i));
    g_array_append_vals(constants, profile->operands->data,
                        MIN(profile->operands->len, NUMBERS_MAX / 4));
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
            tested_rows_add_predicate(space, relation_expr(space, &relation),
                                      (guint8)(WEIGHT_DERIVED + relation.complexity));
    }
}

/* No status and no digest is among them, and bytes are followed by their size. */
static size_t related_terms(const TestedSpace *space, VisibleValue *terms) {
    VisibleValue all[PAIR_SLOTS_MAX];
    size_t count = 0;
    for (size_t i = 0, n_all = tested_rows_terms(space, all); i < n_all; i++) {
        if (all[i].use != USE_VALUE || count + 2 > PAIR_SLOTS_MAX)
            continue;
        terms[count++] = all[i];
        all[i].is_size = all[i].type->sort == SORT_BYTES;
        if (all[i].is_size) {
            all[i].type = type_named("size_t", false);
            terms[count++] = all[i];
        }
    }
    return count;
}

bool relations_add(TestedSpace *space, const Number *frame, const Cube *cube, Trust trust) {
    if (space->history->fitted_refutations >= REFUTATIONS_MAX ||
        space->space.n_predicates >= space->n_usual + ADDED_MAX)
        return false;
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
    const size_t n_terms = related_terms(space, terms), n_commuting = commuting->len;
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
