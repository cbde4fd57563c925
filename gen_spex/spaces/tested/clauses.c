#include "gen_spex/spaces/tested/clauses.h"

#include "harness/explore/later_calls.h"
#include "harness/explore/sweep.h"

enum {
    ATOMS_MAX = 12,
    CLAUSES_MAX = 32,     /* from so many on, space_clauses may have left some out */
    TRIAL_CALLS = 100000, /* for one clause, and as much again for each reason to doubt it */
    DOUBTS_MAX = 4,
    SWEEP_CALLS = 50000,
    SPREAD_CALLS = 40000,
    BORDERS_EXAMINED = 400, /* of the simplest conflicts beside a clause */
    /* Percent of the rows beyond a literal that must have a conflict: for a usual literal, and for
     * one that was chosen to fit. */
    CONFLICTS_BEYOND_USUAL = 3,
    CONFLICTS_BEYOND_FITTED = 20,
    UNEXPLAINED_MAX = 3, /* rows beyond a relation that commute too, for each that it admits */
};

static bool is_fitted(const TestedSpace *space, size_t predicate) {
    const guint8 weight = space->space.predicates[predicate].weight;
    return weight >= WEIGHT_DERIVED && weight < WEIGHT_TERSE;
}

/* Whether it mentions a result; or else an integer argument. */
static bool mentions(const Observations *observed, const Expr *expr, bool result) {
    if (expr->kind == EXPR_LOCAL) {
        const size_t split = observed->a->n_fields;
        const Operation *op = expr->slot < split ? observed->a : observed->b;
        const size_t field = expr->slot < split ? expr->slot : expr->slot - split;
        return field < op->n_args ? !result && type_is_quantity(op->fields[field].type) : result;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        if (mentions(observed, expr->operands[i], result))
            return true;
    return false;
}

/* Whether it tells some numbers from others, as `a.k == 0` and `a.k < b.k` do. */
static bool singles_out(const TestedSpace *space, size_t predicate) {
    return is_fitted(space, predicate) ||
           (space->space.predicates[predicate].weight >= WEIGHT_ORDER &&
            mentions(space->observed, space->exprs[predicate], false));
}

static bool has_any(const TestedSpace *space, const Bits *predicates,
                    bool (*test)(const TestedSpace *space, size_t predicate)) {
    BITS_FOR_EACH (predicate, predicates)
        if (test(space, predicate))
            return true;
    return false;
}

bool clauses_are_plain(const TestedSpace *space, const Formula *condition) {
    const Bits support = formula_support(condition);
    return !has_any(space, &support, singles_out);
}

static char *text_of(const TestedSpace *space, const Cube *clause) {
    g_autoptr(Formula) alone = formula_new();
    formula_add(alone, clause);
    return space_text(&space->space, alone);
}

static bool has_earned(const TestedSpace *space, const Cube *clause) {
    g_autofree char *text = text_of(space, clause);
    return g_hash_table_contains(space->history->earned, text);
}

/* How many rows this clause alone admits. */
static size_t own_rows(TestedSpace *space, const Formula *clauses, guint index) {
    g_autoptr(Formula) others = formula_copy(clauses);
    g_array_remove_index(others->cubes, index);
    g_autofree Rows *rows = tested_rows_matching(
        space, &(Query){.cube = *formula_cube(clauses, index), .fails = others});
    return columns_count(&space->columns, rows);
}

/* Where conflicts are rare all around, as between keys under a hash, any small region has none in
 * the sample. Its trial would find none either, and so prove nothing. And a relation that is the
 * reason why calls commute covers a good part of those that do. */
static bool marks_a_boundary(TestedSpace *space, const Formula *clauses, guint index,
                             size_t predicate) {
    Cube flipped = *formula_cube(clauses, index);
    cube_put(&flipped, predicate, !bits_has(&flipped.value, predicate));
    g_autofree Rows *beyond =
        tested_rows_matching(space, &(Query){.cube = flipped, .fails = clauses});
    size_t rows = 0, conflicts = 0;
    FOR_EACH_ROW(at, space, beyond) {
        rows++;
        conflicts += space->rows[at].observation->witnesses[false] || space->rows[at].presumed;
    }
    const bool fitted = is_fitted(space, predicate);
    const bool is_relation = fitted || space->space.predicates[predicate].weight == WEIGHT_ORDER;
    return 100 * conflicts >= rows * (fitted ? CONFLICTS_BEYOND_FITTED : CONFLICTS_BEYOND_USUAL) &&
           (!is_relation || rows - conflicts <= UNEXPLAINED_MAX * own_rows(space, clauses, index));
}

static bool can_be_tried(TestedSpace *space, const Formula *clauses, guint index) {
    const Cube *clause = formula_cube(clauses, index);
    const bool is_welcome = tested_rows_have_patience(space) || has_earned(space, clause);
    BITS_FOR_EACH (predicate, &clause->care)
        if (singles_out(space, predicate) &&
            !(is_welcome && marks_a_boundary(space, clauses, index, predicate)))
            return false;
    return true;
}

/* Drops the clauses that admit the fewest rows for their length, until the rest are short enough
 * and each admits some. */
static void shorten(TestedSpace *space, Formula *clauses) {
    while (clauses->cubes->len) {
        guint worst = 0;
        double least = G_MAXDOUBLE;
        for (guint i = 0; i < clauses->cubes->len; i++) {
            const double worth = (double)own_rows(space, clauses, i) /
                                 (double)(1 + bits_count(&formula_cube(clauses, i)->care));
            worst = worth <= least ? i : worst;
            least = MIN(worth, least);
        }
        if (least > 0 && formula_atoms(clauses) <= ATOMS_MAX)
            return;
        g_array_remove_index(clauses->cubes, worst);
    }
}

const char *clauses_prune(TestedSpace *space, Formula *condition) {
    g_autoptr(Formula) all = space_clauses(condition), clauses = formula_new();
    const guint count = all->cubes->len;
    for (guint i = 0; i < count; i++)
        if (can_be_tried(space, all, i))
            formula_add(clauses, formula_cube(all, i));
    const bool dropped = clauses->cubes->len < count;
    if (!dropped && count < CLAUSES_MAX && formula_atoms(condition) <= ATOMS_MAX)
        return NULL;
    shorten(space, clauses);
    condition->negated = false;
    g_array_append_vals(g_array_set_size(condition->cubes, 0), clauses->cubes->data,
                        clauses->cubes->len);
    return dropped ? "some calls were only seen to commute, and a formula for them might merely "
                     "fit the samples"
                   : "some calls that commute are left out, to keep the condition short";
}

/* The conjunction of the clause's literals; without `with_results`, of those that mention none. */
static const Expr *expr_of(const TestedSpace *space, const Cube *clause, bool with_results) {
    Arena *arena = space->space.arena;
    Expr *all = expr_literal(arena, SORT_BOOL, true);
    BITS_FOR_EACH (predicate, &clause->care) {
        Expr *literal = (Expr *)space->exprs[predicate];
        if (!with_results && mentions(space->observed, literal, true))
            continue;
        if (!bits_has(&clause->value, predicate))
            literal = expr_new(arena, EXPR_NOT, SORT_BOOL, literal, NULL);
        all = expr_new(arena, EXPR_AND, SORT_BOOL, all, literal);
    }
    return all;
}

static void add_landmark(void *landmarks, const Expr *expr) {
    if (expr->kind == EXPR_LITERAL && expr->sort == SORT_INT)
        numbers_add_with_neighbours(landmarks, expr->value);
}

/* Its `inside` is empty if no row satisfies the clause. */
static ClauseRegion region_of(TestedSpace *space, const Cube *clause, GRand *random) {
    Arena *arena = space->space.arena;
    GPtrArray *inside = arena_list(arena), *near = arena_list(arena);
    GPtrArray *bordering = arena_list(arena);
    GArray *landmarks = arena_array(arena, sizeof(Number));
    const ClauseRegion region = {
        space->observed, expr_of(space, clause, false), landmarks, inside, near, bordering, random};
    expr_visit(region.on_arguments, add_landmark, landmarks);
    const Bits *cells = tested_rows_cells(space);
    for (size_t i = 0; i < space->n_rows; i++) {
        Observation *observation = space->rows[i].observation;
        const Bits violated = cube_violated(clause, &cells[i]);
        if (bits_empty(&violated))
            g_ptr_array_add(inside, observation);
        if (!observation->witnesses[false] || bits_count(&violated) > 1)
            continue;
        g_ptr_array_add(near, observation);
        if (near->len < BORDERS_EXAMINED && has_any(space, &violated, singles_out) &&
            region_borders_on(&region, &observation->witnesses[false]->execution))
            g_ptr_array_add(bordering, observation);
    }
    return region;
}

void clauses_spread_conflicts(TestedSpace *space) {
    const Observations *observed = space->observed;
    ClauseRegion region = region_of(space, &(Cube){{{0}}, {{0}}}, observed->random);
    const bool is_mixed = region.conflicts->len && region.conflicts->len < region.inside->len;
    region.inside = region.conflicts;
    if (is_mixed && (count_quantities(observed->a) || count_quantities(observed->b)))
        region_search(&region, observations_claim_allowance(observed, SPREAD_CALLS));
}

static void record_earned(TestedSpace *space, const Cube *clause) {
    PairHistory *history = space->history;
    g_hash_table_add(history->earned,
                     arena_own(space->observed->arena, text_of(space, clause), g_free));
    BITS_FOR_EACH (predicate, &clause->care) {
        const Candidate relation = {(Expr *)space->exprs[predicate],
                                    space->space.predicates[predicate].weight};
        if (is_fitted(space, predicate))
            g_array_append_val(history->earned_relations, relation);
    }
}

/* Each refuted attempt was a chance to pass by luck, so later ones are tried harder. */
static bool survives(TestedSpace *space, const Cube *clause) {
    Observations *observed = space->observed;
    const ClauseRegion region = region_of(space, clause, observed->random);
    if (region.inside->len == 0 || has_earned(space, clause))
        return true;
    const size_t doubts = has_any(space, &clause->care, singles_out) +
                          has_any(space, &clause->care, is_fitted) + space->history->refutations;
    const size_t variety = MAX(count_quantities(observed->a) + count_quantities(observed->b), 2);
    observations_set_target(observed, (SearchTarget){.condition = expr_of(space, clause, true)});
    const guint64 calls =
        observations_allowance(observed, TRIAL_CALLS * (variety / 2 + MIN(doubts, DOUBTS_MAX)));
    /* However large the table is, a fitted clause gets a full trial. */
    region_search(&region,
                  has_any(space, &clause->care, is_fitted) ? MAX(calls, TRIAL_CALLS) : calls);
    if (!observed->hits)
        sweep_region(&region, observations_allowance(observed, SWEEP_CALLS));
    const bool survived = observed->hits == 0;
    observations_set_target(observed, (SearchTarget){0});
    if (survived && !observed->batches->hurried)
        record_earned(space, clause);
    return survived;
}

bool clauses_survive(TestedSpace *space, const Formula *condition) {
    g_autoptr(Formula) clauses = space_clauses(condition);
    bool all = true, fitted_failed = false;
    ARRAY_FOR_EACH (const Cube, clause, clauses->cubes)
        if (!survives(space, clause)) {
            all = false;
            fitted_failed |= has_any(space, &clause->care, is_fitted);
        }
    space->history->fitted_refutations += fitted_failed;
    return all;
}

GPtrArray *clauses_shown_by(TestedSpace *space, const Formula *condition, const GPtrArray *ops) {
    g_autoptr(Formula) clauses = space_clauses(condition);
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    GPtrArray *showing = g_ptr_array_new();
    LIST_FOR_EACH (Operation, op, ops)
        ARRAY_FOR_EACH (const Cube, clause, clauses->cubes) {
            const ClauseRegion region = region_of(space, clause, random);
            if (region.inside->len && !g_ptr_array_find(showing, op, NULL) &&
                later_calls_show_order(&region, expr_of(space, clause, true), op))
                g_ptr_array_add(showing, op);
        }
    return showing;
}
