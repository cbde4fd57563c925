#include "gen_spex/concept/enumeration.h"

#include "gen_spex/concept/representatives.h"
#include "ops/run/interpret.h"

/* Past these the solver is used: values of one variable, predicates evaluated, and cells kept. */
enum { RANGE_MAX = 100001, STEPS_MAX = 20 * 1000 * 1000, CELLS_MAX = 100000 };

typedef struct {
    gint64 value;
    size_t kind; /* values of one kind agree on all predicates of this variable alone */
} AxisValue;

typedef struct {
    AxisValue *values; /* the roundest first */
    size_t count;
    GArray *kinds; /* of Bits: those of its own predicates that are true */
    Bits own;
} Axis;

struct Enumeration {
    Arena *arena;
    const Concept *concept;
    Axis axes[CONCEPT_VARIABLES_MAX];
    Bits joint; /* the predicates that are no variable's own */
    Number frame[CONCEPT_VARIABLES_MAX];
    GArray *cells;
    GHashTable *points; /* from a cell to its first frame */
    bool failed;
};

static guint64 variables_of(const Expr *expr) {
    guint64 variables = expr->kind == EXPR_LOCAL ? (guint64)1 << expr->slot : 0;
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        variables |= variables_of(expr->operands[i]);
    return variables;
}

static bool has_reals(const Expr *expr) {
    bool found = expr->sort == SORT_REAL;
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        found |= has_reals(expr->operands[i]);
    return found;
}

/* Sorts the predicates into own and joint ones. False if the interpreter cannot run them. */
static bool partition_predicates(Enumeration *enumeration) {
    for (size_t i = 0; i < enumeration->concept->predicates->len; i++) {
        const Expr *predicate = enumeration->concept->predicates->pdata[i];
        if (has_reals(predicate))
            return false;
        const guint64 variables = variables_of(predicate);
        const bool own = __builtin_popcountll(variables) == 1;
        bits_put(own ? &enumeration->axes[__builtin_ctzll(variables)].own : &enumeration->joint, i,
                 true);
    }
    return true;
}

/* Gives the axis its whole range, or else those of `representatives` that are in it. */
static bool choose_values(Enumeration *enumeration, size_t index, const GArray *representatives) {
    const Type *type = &enumeration->concept->types[index];
    const bool whole = !representatives || type->sort == SORT_BOOL;
    if (type->sort == SORT_REAL || (whole && type->max - type->min >= RANGE_MAX))
        return false;
    const size_t count = whole ? (size_t)(type->max - type->min) + 1 : representatives->len;
    Axis *axis = &enumeration->axes[index];
    axis->values = arena_alloc(enumeration->arena, AxisValue, count);
    axis->count = 0;
    for (size_t i = 0; i < count; i++) {
        const Number value = whole ? type->min + i : g_array_index(representatives, gint64, i);
        if (type_admits(type, value))
            axis->values[axis->count++].value = (gint64)value;
    }
    return true;
}

/* False if trying them all would take too long. `representatives` may be NULL. */
static bool choose_points(Enumeration *enumeration, const GArray *representatives) {
    double joint_steps = (double)bits_count(&enumeration->joint) + 1, own_steps = 0;
    for (size_t i = 0; i < enumeration->concept->n_variables; i++) {
        if (!choose_values(enumeration, i, representatives))
            return false;
        const Axis *axis = &enumeration->axes[i];
        joint_steps *= (double)axis->count;
        own_steps += (double)(axis->count * bits_count(&axis->own));
    }
    return joint_steps + own_steps <= STEPS_MAX;
}

static bool choose_representatives(Enumeration *enumeration) {
    g_autoptr(GArray) representatives = representatives_find(enumeration->concept, RANGE_MAX);
    return representatives && choose_points(enumeration, representatives);
}

/* Less for no minus sign, then for fewer digits, then for more trailing zeros. */
static int roughness(gint64 value) {
    int digits = 0, zeros = 0;
    for (gint64 rest = value; rest / 10 != 0; rest /= 10, digits++)
        zeros += zeros == digits && rest % 10 == 0;
    return (value < 0) * 10000 + digits * 100 - zeros;
}

static int by_roundness(const void *x, const void *y) {
    const gint64 left = ((const AxisValue *)x)->value, right = ((const AxisValue *)y)->value;
    if (roughness(left) != roughness(right))
        return roughness(left) - roughness(right);
    return ((left > right) - (left < right)) * (left < 0 ? -1 : 1);
}

static void evaluate(Enumeration *enumeration, const Bits *predicates, Bits *cell) {
    BITS_FOR_EACH (i, predicates)
        if (interpret_expr(enumeration->concept->predicates->pdata[i], NULL, enumeration->frame,
                           &enumeration->failed))
            bits_put(cell, i, true);
}

static GHashTable *new_cell_table(void) {
    return g_hash_table_new_full(bits_key_hash, bits_key_equal, g_free, NULL);
}

static void classify_values(Enumeration *enumeration, size_t index) {
    Axis *axis = &enumeration->axes[index];
    axis->kinds = arena_array(enumeration->arena, sizeof(Bits));
    g_autoptr(GHashTable) numbers = new_cell_table(); /* from a kind to its index, plus one */
    for (size_t i = 0; i < axis->count; i++) {
        enumeration->frame[index] = axis->values[i].value;
        Bits kind = {0};
        evaluate(enumeration, &axis->own, &kind);
        if (!g_hash_table_contains(numbers, &kind)) {
            g_array_append_val(axis->kinds, kind);
            g_hash_table_insert(numbers, g_memdup2(&kind, sizeof kind),
                                GSIZE_TO_POINTER(axis->kinds->len));
        }
        axis->values[i].kind = GPOINTER_TO_SIZE(g_hash_table_lookup(numbers, &kind)) - 1;
    }
    qsort(axis->values, axis->count, sizeof(AxisValue), by_roundness);
}

static void record(Enumeration *enumeration, const Bits *cell) {
    if (g_hash_table_contains(enumeration->points, cell))
        return;
    Number *frame =
        g_memdup2(enumeration->frame, enumeration->concept->n_variables * sizeof(Number));
    g_hash_table_insert(enumeration->points, g_memdup2(cell, sizeof *cell),
                        arena_own(enumeration->arena, frame, g_free));
    g_array_append_vals(enumeration->cells, cell, 1);
    enumeration->failed |= enumeration->cells->len > CELLS_MAX;
}

/* Tries every value of the variables from `index` on. `so_far` holds what the earlier ones decide.
 */
static void visit(Enumeration *enumeration, size_t index, const Bits *so_far) {
    const Axis *axis = &enumeration->axes[index];
    for (size_t i = 0; i < axis->count && !enumeration->failed; i++) {
        enumeration->frame[index] = axis->values[i].value;
        Bits cell = bits_or(so_far, &g_array_index(axis->kinds, Bits, axis->values[i].kind));
        if (index + 1 < enumeration->concept->n_variables) {
            visit(enumeration, index + 1, &cell);
        } else {
            evaluate(enumeration, &enumeration->joint, &cell);
            record(enumeration, &cell);
        }
    }
}

Enumeration *enumeration_new(Arena *arena, const Concept *concept) {
    Enumeration *enumeration = arena_alloc(arena, Enumeration, 1);
    enumeration->arena = arena;
    enumeration->concept = concept;
    if (!partition_predicates(enumeration) ||
        !(choose_points(enumeration, NULL) || choose_representatives(enumeration)))
        return NULL;
    enumeration->cells = arena_array(arena, sizeof(Bits));
    enumeration->points = arena_own(arena, new_cell_table(), (GDestroyNotify)g_hash_table_unref);
    for (size_t i = 0; i < concept->n_variables; i++)
        classify_values(enumeration, i);
    visit(enumeration, 0, &(Bits){0});
    return enumeration->failed ? NULL : enumeration;
}

Domain *enumeration_domain(const Enumeration *enumeration) {
    const Bits vocabulary = bits_below(enumeration->concept->predicates->len);
    return domain_of_cells(&vocabulary, (const Bits *)enumeration->cells->data,
                           enumeration->cells->len);
}

Point *enumeration_point(const Enumeration *enumeration, const Bits *cell) {
    const Number *frame = g_hash_table_lookup(enumeration->points, cell);
    Point *point = arena_alloc(enumeration->arena, Point, 1);
    for (size_t i = 0; i < enumeration->concept->n_variables; i++)
        point->values[i] =
            expr_literal(enumeration->arena, enumeration->concept->types[i].sort, frame[i]);
    return point;
}
