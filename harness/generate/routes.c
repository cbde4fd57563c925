#include "harness/generate/routes.h"

#include "ops/run/interpret.h"

enum {
    PARTS_MAX = 24,         /* into which a route is split, if one call could go the whole way */
    STEPS_MAX = 400,        /* enough for arguments of 8 bits to add up to 16 */
    WRAP_STEPS_MAX = 70000, /* past 16 bits, one at a time */
    TRIAL_STEPS = 32,       /* from which the length of the whole route is foreseen */
    FAILURES_MAX = 12,      /* in a row, after which nothing is taken to lead there */
    MULTIPLES = 4,          /* of a divisor that are aimed for */
    NODES_MAX = 200, /* of an expression with its `let`s written out, which can be exponential */
};

typedef struct {
    Arena *arena;
    const Description *description;
    GArray *boundaries;
    const Operation *op;
    bool *wraps;       /* for each variable, whether it has its BOUNDARY_WRAP */
    const Expr **lets; /* by slot */
    size_t nodes;
} BoundaryFinder;

/* `expr` in terms of the state and the arguments alone, or NULL. */
static Expr *written_out(BoundaryFinder *finder, const Expr *expr) {
    if (++finder->nodes > NODES_MAX || expr_mutates(expr->kind))
        return NULL;
    if (expr->kind == EXPR_LOCAL && expr->slot >= finder->op->n_args)
        return finder->lets[expr->slot] ? written_out(finder, finder->lets[expr->slot]) : NULL;
    Expr *copy = arena_alloc(finder->arena, Expr, 1);
    *copy = *expr;
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        if (!(copy->operands[i] = written_out(finder, expr->operands[i])))
            return NULL;
    return copy;
}

static bool reads_numbers(const Expr *expr) {
    bool reads = expr->kind == EXPR_STATE;
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        reads |= expr->kind != EXPR_SIZE && reads_numbers(expr->operands[i]);
    return reads;
}

static void consider(void *data, const Expr *expr) {
    BoundaryFinder *finder = data;
    const bool periodic = expr->kind == EXPR_DIVIDE || expr->kind == EXPR_REMAINDER;
    if (!(periodic || expr_is_comparison(expr->kind)) || expr->operands[0]->sort != SORT_INT)
        return;
    finder->nodes = 0;
    const Expr *whole = written_out(finder, expr);
    if (whole && reads_numbers(whole)) {
        const Boundary boundary = {finder->op, whole->operands[0], whole->operands[1],
                                   periodic ? BOUNDARY_DIVISION : BOUNDARY_COMPARISON};
        g_array_append_val(finder->boundaries, boundary);
    }
}

/* One for each variable is enough. */
static void consider_wrap(BoundaryFinder *finder, const Stmt *assignment) {
    const Expr *target = assignment->target;
    const Expr *stored = target->kind == EXPR_INDEX ? target->operands[0] : target;
    if (stored->kind != EXPR_STATE ||
        (assignment->op == EXPR_EQUAL && !expr_contains(assignment->value, EXPR_STATE)))
        return;
    const Type *type = description_variable(finder->description, stored->slot)->value;
    finder->nodes = 0;
    const Expr *left = written_out(finder, target);
    if (left && !finder->wraps[stored->slot] && type->sort == SORT_INT && type->min == 0 &&
        !type_is_choice(type)) {
        const Boundary boundary = {finder->op, left,
                                   expr_literal(finder->arena, SORT_INT, type->max), BOUNDARY_WRAP};
        g_array_append_val(finder->boundaries, boundary);
        finder->wraps[stored->slot] = true;
    }
}

static void read_statements(BoundaryFinder *finder, const Stmt *first) {
    for (const Stmt *stmt = first; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_LET)
            finder->lets[stmt->target->slot] = stmt->value;
        if (stmt->kind == STMT_ASSIGN)
            consider_wrap(finder, stmt);
        read_statements(finder, stmt->body);
        read_statements(finder, stmt->otherwise);
    }
}

GArray *routes_boundaries(Arena *arena, const Description *description) {
    GArray *boundaries = arena_array(arena, sizeof(Boundary));
    bool *wraps = arena_alloc(arena, bool, description->variables->len);
    LIST_FOR_EACH (const Operation, op, description->operations) {
        BoundaryFinder finder = {
            arena, description, boundaries,
            op,    wraps,       .lets = arena_alloc(arena, const Expr *, op->frame_size)};
        read_statements(&finder, op->model);
        operation_visit(op, consider, &finder);
    }
    return boundaries;
}

typedef struct {
    ScriptBuilder *builder;
    const Boundary *boundary;
    Call test;       /* of the boundary's operation */
    Number multiple; /* of `right` that is aimed for */
    State *scratch;
} Route;

/* Exact up to 64 bits. */
static long double gap_in(const Route *route, const State *state) {
    const Value *frame = route->test.values;
    return (long double)interpret_expr(route->boundary->left, state, frame, NULL) -
           (long double)route->multiple *
               (long double)interpret_expr(route->boundary->right, state, frame, NULL);
}

static long double gap_after(const Route *route, Call call) {
    state_assign(route->scratch, route->builder->state);
    const bool done = interpret_call(route->scratch, &call) == STEP_DONE;
    return gap_in(route, done ? route->scratch : route->builder->state);
}

/* Sets one argument by the secant method. Where the goal is beyond one call, it goes most of the
 * way that one can. */
static void aim(const Route *route, Call *call, long double goal) {
    GRand *random = route->builder->value_random;
    size_t field = 0;
    for (size_t i = 0, count = 0; i < call->op->n_args; i++)
        if (call->op->fields[i].type->sort == SORT_INT && !draw_below(random, ++count))
            field = i;
    const Type *type = call->op->fields[field].type;
    Call further = *call;
    further.values[field] = type_mutate(type, call->values[field], 1);
    const long double here = gap_after(route, *call), slope = gap_after(route, further) - here;
    if (type->sort != SORT_INT || slope == 0)
        return;
    const long double wanted = (long double)call->values[field] + (goal - here) / slope;
    const long double held = CLAMP(wanted, (long double)type->min, (long double)type->max);
    call->values[field] = type_draw(
        type, (Number)(held == wanted ? held : held * g_rand_double_range(random, .5, 1)));
}

static long double distance(long double x, long double y) {
    return x < y ? y - x : x - y;
}

/* Adds a call if it finds one that takes the gap nearer to `goal`. With `may_idle`, it also adds
 * one that leaves the gap as it is, as a pop does that makes room for the next push. */
static bool step_towards(const Route *route, long double goal, bool may_idle) {
    ScriptBuilder *builder = route->builder;
    const Operation *op = NULL;
    size_t count = 0;
    LIST_FOR_EACH (const Operation, each, builder->description->operations)
        if (each->mutates && !draw_below(builder->op_random, ++count))
            op = each;
    if (!op)
        return false;
    Call call = script_builder_draw(builder, op, &(DrawPlan){0});
    if (op->n_args)
        aim(route, &call, goal);
    const long double gain =
        distance(gap_in(route, builder->state), goal) - distance(gap_after(route, call), goal);
    return (gain > 0 || (gain == 0 && may_idle)) && script_builder_add(builder, &call) && gain > 0;
}

static bool go_to(const Route *route, long double end, size_t steps_max) {
    ScriptBuilder *builder = route->builder;
    const size_t failures_max = (size_t)FAILURES_MAX * builder->description->operations->len;
    const long double whole = distance(gap_in(route, builder->state), end);
    size_t parts = 1 + draw_below(builder->value_random, PARTS_MAX);
    for (size_t steps = 0, failures = 0; steps < steps_max && failures < failures_max;) {
        const long double gap = gap_in(route, builder->state), covered = whole - distance(gap, end);
        if (gap == end || (steps == TRIAL_STEPS && covered * steps_max < whole * TRIAL_STEPS))
            return gap == end;
        const long double share = g_rand_double(builder->value_random) * 2 / (double)parts;
        const bool is_last = parts == 1 || failures > FAILURES_MAX;
        const bool moved =
            step_towards(route, is_last ? end : gap + (end - gap) * share, failures > 1);
        failures = moved ? 0 : failures + 1;
        steps += moved;
        parts -= moved && parts > 1;
    }
    return false;
}

bool routes_take(ScriptBuilder *builder, const Boundary *boundary) {
    static const int ends[] = {0, 0, -1, 1};
    GRand *random = builder->value_random;
    const bool wraps = boundary->kind == BOUNDARY_WRAP;
    g_autoptr(State) scratch = state_new(builder->description);
    Route route = {builder, boundary, .multiple = 1, .scratch = scratch};
    route.test = script_builder_draw(builder, boundary->op, &(DrawPlan){0});
    if (boundary->kind == BOUNDARY_DIVISION)
        route.multiple += (Number)draw_below(random, MULTIPLES);
    const long double end = wraps ? -1 : ends[draw_below(random, G_N_ELEMENTS(ends))];
    /* A route that begins at its end first goes away from it, by as much as a short can hold. */
    if (distance(gap_in(&route, builder->state), end) <= 1)
        for (size_t i = 0; i < FAILURES_MAX / 2; i++)
            step_towards(&route, g_rand_int_range(random, G_MININT16, G_MAXINT16), false);
    if (!go_to(&route, end, wraps ? WRAP_STEPS_MAX : STEPS_MAX))
        return false;
    script_builder_add(builder, &route.test);
    return true;
}
