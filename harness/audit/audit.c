/* The scripts of an audit, the shortest first, so that a fault is met in its simplest form. */
#include "harness/audit/audit.h"

#include "harness/generate/odd_strings.h"
#include "harness/generate/routes.h"
#include "harness/generate/script_phases.h"

/* Sizes are for an effort of 1. */
enum {
    BATCH_CALLS = 6000, /* between looks at the clock */
    SHORT_SCRIPTS = 400,
    SHORT_LENGTH_MAX = 12,
    WALKS = 240,
    RANDOM_SETS = 160,
    WALK_LENGTH_MAX = 48,
    REPEATS = 260,            /* past a count of 8 bits */
    MIXED_SIZE = 600,         /* past a table of 512 */
    LARGE_SIZE = 1100,        /* past a table of 1,024 */
    CAPACITY_MAX = 10000,     /* a greater one is filled only with more effort */
    LARGEST_SIZE = 70000,     /* past a count of 16 bits */
    BEYOND = 8,               /* further calls at a capacity */
    COLLECTIONS_MAX = 4,      /* that are all filled to a capacity */
    CHURNED = 300,            /* values through a small state: past a table of 256 */
    CHURN_CALLS_MAX = 220000, /* about three for each of LARGEST_SIZE values */
    EFFORT_FOR_LARGEST = 10,
    SECONDS_MAX = 20,
};

typedef struct {
    CodeOracle *oracle;
    ScriptBuilder *builder;
    size_t effort;
    AuditReport *report;
    GPtrArray *pending; /* of Script * */
    size_t pending_calls;
    gint64 deadline;
    GError *error;
} Audit;

static bool is_over(const Audit *audit) {
    return audit->error || audit->report->cut_short;
}

static void flush(Audit *audit) {
    if (!is_over(audit) && audit->pending->len) {
        audit->report->cut_short = g_get_monotonic_time() > audit->deadline;
        if (!is_over(audit) &&
            code_oracle_check(audit->oracle, audit->pending, true, &audit->error)) {
            audit->report->scripts += audit->pending->len;
            audit->report->calls += audit->pending_calls;
        }
    }
    g_ptr_array_set_size(audit->pending, 0);
    audit->pending_calls = 0;
}

/* Takes `script`. Batches start small and grow, so that slow code meets the deadline in time. */
static void submit(Audit *audit, Script *script) {
    enum { FIRST_BATCH_CALLS = 200, GROWTH = 8 };
    g_ptr_array_add(audit->pending, script);
    audit->pending_calls += script_length(script);
    if (audit->pending_calls >=
        CLAMP(GROWTH * audit->report->calls, FIRST_BATCH_CALLS, BATCH_CALLS))
        flush(audit);
}

static void begin(Audit *audit, size_t style) {
    ScriptBuilder *builder = audit->builder;
    script_builder_begin(builder, value_pool_draw(builder->generator, builder->value_random,
                                                  (PoolStyle)(style % POOL_STYLES)));
}

static void finish(Audit *audit) {
    phase_finish(audit->builder);
    submit(audit, script_builder_end(audit->builder));
}

/* Every operation with 1 or 2 for each of its first arguments. */
static Script *short_alphabet(const Description *description) {
    enum { VARIED_MAX = 3 };
    Script *alphabet = script_new();
    for (size_t i = 0; i < description->operations->len; i++) {
        Call call = {.op = description_op(description, i)};
        for (unsigned bits = 0; bits < 1U << MIN(call.op->n_args, VARIED_MAX); bits++) {
            for (size_t j = 0; j < call.op->n_args; j++)
                call.values[j] = type_draw(call.op->fields[j].type, 1 + (bits >> j & 1));
            script_append(alphabet, &call);
        }
    }
    return alphabet;
}

static void try_all_short(Audit *audit) {
    g_autoptr(Script) alphabet = short_alphabet(audit->builder->description);
    const size_t letters = script_length(alphabet);
    size_t length = 1, count = letters;
    for (; length < SHORT_LENGTH_MAX && count * letters <= SHORT_SCRIPTS * audit->effort; length++)
        count *= letters;
    for (size_t word = 0; word < count && !is_over(audit); word++) {
        script_builder_begin(audit->builder,
                             (ValuePool){.values = {1, 2}, .count = 2, .stride = 1});
        for (size_t i = 0, rest = word; i < length; i++, rest /= letters) {
            Call call = script_get(alphabet, rest % letters);
            script_builder_add(audit->builder, &call);
        }
        finish(audit);
    }
}

static void try_walks(Audit *audit) {
    static const PoolStyle styles[] = {POOL_SMALL, POOL_COLLIDING, POOL_EDGES, POOL_COLLIDING,
                                       POOL_SCATTERED};
    const size_t count = MAX(WALKS, 16 * audit->builder->description->operations->len);
    for (size_t i = 0; i < count && !is_over(audit); i++) {
        begin(audit, styles[i % G_N_ELEMENTS(styles)]);
        phase_random_walk(audit->builder, 8 + (WALK_LENGTH_MAX - 8) * i / count);
        finish(audit);
    }
}

/* Each edge goes through each argument of each operation, twice if it writes, and is asked for. */
static void try_edges(Audit *audit) {
    ScriptBuilder *builder = audit->builder;
    const GArray *edges = builder->generator->boundaries->edges;
    for (guint i = 0; i < edges->len && !is_over(audit); i++) {
        const Number edge = g_array_index(edges, Number, i);
        script_builder_begin(builder, (ValuePool){.values = {edge, 1}, .count = 2, .stride = 1});
        LIST_FOR_EACH (const Operation, op, builder->description->operations) {
            for (size_t k = 0; k < op->n_args * (op->mutates ? 2 : 1); k++) {
                Call call = script_builder_draw(builder, op, &(DrawPlan){0});
                call.values[k % op->n_args] = type_draw(op->fields[k % op->n_args].type, edge);
                if (script_builder_add(builder, &call) && op->mutates)
                    phase_read(builder, call.values[0]);
            }
        }
        finish(audit);
    }
}

/* One value recurs, so that the calls of a route and its test mean the same key. */
static void try_routes(Audit *audit, const GArray *boundaries) {
    enum { ROUTES = 80, ROUTE_CALLS = 2400, MISSES_MAX = 3 };
    ScriptBuilder *builder = audit->builder;
    ARRAY_FOR_EACH (const Boundary, boundary, boundaries)
        for (size_t i = 0, calls = 0, arrivals = 0;
             i < ROUTES && calls < ROUTE_CALLS && i < MISSES_MAX * (1 + arrivals) &&
             !is_over(audit);
             i++) {
            script_builder_begin(builder, (ValuePool){.values = {1}, .count = 1, .stride = 1});
            const bool arrived = routes_take(builder, boundary);
            phase_inspect(builder);
            if (arrived && boundary->kind == BOUNDARY_WRAP)
                phase_step_on(builder);
            arrivals += arrived;
            calls += script_length(builder->script);
            submit(audit, script_builder_end(builder));
        }
}

/* The members of each group meet each other in one state, the shortest strings first. */
static void try_odd_strings(Audit *audit) {
    ScriptBuilder *builder = audit->builder;
    for (size_t group = 0; group < ODD_GROUPS && !is_over(audit); group++) {
        if (!odd_group_is_tried(group, audit->effort))
            continue;
        ValuePool pool = {.count = ODD_GROUP_SIZE, .next = ODD_GROUP_SIZE + 1, .stride = 1};
        const size_t first = draw_below(builder->value_random, ODD_GROUP_SIZE);
        for (size_t i = 0; i < ODD_GROUP_SIZE; i++)
            pool.values[i] = 1 + (first + i) % ODD_GROUP_SIZE;
        script_builder_begin(builder, pool);
        for (size_t i = 0; i < ODD_GROUP_SIZE; i++)
            phase_pass_value(builder, SORT_STRING, pool.values[i]);
        phase_inspect(builder);
        phase_random_walk(builder, (size_t)2 * ODD_GROUP_SIZE);
        phase_finish(builder);
        odd_group_substitute(group, builder->script);
        submit(audit, script_builder_end(builder));
    }
}

/* Fills; then perhaps half drains, refills and walks at random, so that what was deleted comes
 * back. */
static void try_size(Audit *audit, size_t size, size_t style, bool refill) {
    ScriptBuilder *builder = audit->builder;
    begin(audit, style);
    const Number first = builder->pool.next;
    if (refill && (size > REPEATS || style % 2))
        phase_fill_with_removals(builder, size);
    else
        phase_fill(builder, size);
    if (refill) {
        phase_inspect(builder);
        phase_drain(builder, 1 + (size_t)MIN(builder->size, (Number)size) / 2);
        builder->pool.next = first + builder->pool.stride * (Number)(size / 2);
        phase_fill(builder, size * 2 / 3);
        phase_inspect(builder);
        phase_random_walk(builder, MIN(size, WALK_LENGTH_MAX));
    }
    finish(audit);
}

/* No choice of keys collides under a good hash; many small tables of random keys do by chance. */
static void try_random_sets(Audit *audit) {
    for (size_t i = 0; i < RANDOM_SETS && !is_over(audit); i++)
        try_size(audit, 4 + 9 * i / RANDOM_SETS, POOL_SCATTERED, false);
}

static void try_growth(Audit *audit) {
    static const size_t sizes[] = {5, 7, 9, 13, 17, 25, 34, 50, 70, 140};
    const size_t first_style = draw_below(audit->builder->value_random, POOL_STYLES);
    for (size_t i = 0; i < G_N_ELEMENTS(sizes) && !is_over(audit); i++)
        for (size_t j = 0; j < (sizes[i] < WALK_LENGTH_MAX ? POOL_STYLES : 2); j++)
            try_size(audit, sizes[i], first_style + i + j, true);
}

/* Fills an object again, and further, after it was drained or `clear` was called. */
static void try_reuse(Audit *audit, size_t size, const Operation *clear) {
    ScriptBuilder *builder = audit->builder;
    begin(audit, draw_below(builder->value_random, POOL_STYLES));
    const ValuePool pool = builder->pool;
    phase_fill(builder, size);
    phase_drain(builder, clear ? size / 4 : script_length(builder->script));
    if (clear)
        script_builder_call(builder, clear, &(DrawPlan){0});
    phase_read(builder, pool.values[0]);
    phase_look_up_earlier(builder);
    builder->pool = pool;
    phase_fill(builder, clear ? MIN(2 * size + 1, WALK_LENGTH_MAX) : 2 * size + 1);
    finish(audit);
}

static void try_reuses(Audit *audit) {
    static const size_t sizes[] = {4, 9, 20, 70, 400};
    const Description *description = audit->builder->description;
    for (size_t i = 0; i < G_N_ELEMENTS(sizes) && !is_over(audit); i++) {
        if (sizes[i] < REPEATS * audit->effort)
            try_reuse(audit, sizes[i], NULL);
        for (size_t j = 0; j < description->operations->len; j++)
            if (audit->builder->effects[j].clears)
                try_reuse(audit, sizes[i], description_op(description, j));
    }
}

/* The greatest constant, within reach, with which the model compares its state. */
static size_t greatest_capacity(const Audit *audit) {
    const GArray *capacities = audit->builder->generator->boundaries->capacities;
    Number greatest = 0;
    for (guint i = 0; i < capacities->len; i++) {
        const Number capacity = g_array_index(capacities, Number, i);
        if (capacity <= (Number)MIN(CAPACITY_MAX * audit->effort, LARGEST_SIZE))
            greatest = MAX(greatest, capacity);
    }
    return (size_t)greatest;
}

/* The very same call again and again, which also takes a count to its bound. */
static void try_repeats(Audit *audit) {
    ScriptBuilder *builder = audit->builder;
    const size_t repeats = MAX(REPEATS, greatest_capacity(audit) + BEYOND);
    for (size_t i = 0; i < builder->description->operations->len && !is_over(audit); i++) {
        const Operation *op = description_op(builder->description, i);
        script_builder_begin(builder,
                             (ValuePool){.values = {1}, .count = 1, .next = 1, .stride = 1});
        phase_fill(builder, 2);
        for (size_t j = 0; j < (op->mutates ? repeats : REPEATS / 8); j++)
            script_builder_call(builder, op, &(DrawPlan){0});
        finish(audit);
    }
}

/* A small state through which many values pass: indices wrap, and tombstones pile up. */
static void try_churn(Audit *audit, size_t size, PoolStyle style, size_t values) {
    ScriptBuilder *builder = audit->builder;
    begin(audit, style);
    phase_fill(builder, size);
    for (size_t passed = 0, count = 0; passed < values; passed += count) {
        const Number before = builder->size;
        phase_fill(builder, 1 + draw_below(builder->op_random, 6));
        count = (size_t)CLAMP(builder->size - before, 1, 6);
        phase_drain(builder, count);
        /* Nothing takes values out, or most calls change nothing. */
        if (builder->size > (Number)size + CHURNED ||
            script_length(builder->script) > CHURN_CALLS_MAX)
            break;
    }
    finish(audit);
}

/* Serial numbers, which fill whole words and nodes; then scattered keys, which collide and reach
 * the ends of a table. */
static void try_mixed(Audit *audit, size_t size) {
    ScriptBuilder *builder = audit->builder;
    begin(audit, POOL_SMALL);
    builder->pool.next = 0;
    builder->pool.stride = 1;
    phase_fill(builder, size / 4);
    phase_inspect(builder);
    builder->pool.stride = 0;
    phase_fill_with_removals(builder, size - size / 4);
    finish(audit);
}

/* A capacity is reached, and passed if it can be, even where the calls are spread over several
 * collections. */
static void try_large(Audit *audit, size_t round) {
    const Description *description = audit->builder->description;
    const size_t style = round % 2 ? POOL_SCATTERED : POOL_SMALL;
    const size_t reached = greatest_capacity(audit);
    size_t collections = 0;
    for (size_t i = 0; i < description->variables->len; i++)
        collections += description_variable(description, i)->shape != SHAPE_SCALAR;
    /* The last round of a long audit also looks for limits of which the model knows nothing. */
    const size_t size = round + 1 < audit->effort ? LARGE_SIZE : LARGE_SIZE * audit->effort;
    if (reached > WALK_LENGTH_MAX && (round < 2 || reached < CAPACITY_MAX))
        try_size(audit, (reached + BEYOND) * CLAMP(collections, 1, COLLECTIONS_MAX), style, true);
    if (reached < size)
        try_size(audit, MIN(size, LARGEST_SIZE), style, round > 0);
}

static Script *write_mixed_script(Audit *audit) {
    ScriptBuilder *builder = audit->builder;
    script_builder_begin(builder,
                         (ValuePool){.values = {1, 2, 3}, .count = 3, .next = 1, .stride = 1});
    for (size_t i = 0; i < 4; i++) {
        phase_fill(builder, 1 + draw_below(builder->op_random, 8));
        phase_random_walk(builder, WALK_LENGTH_MAX / 2);
    }
    phase_finish(builder);
    return script_builder_end(builder);
}

/* Objects that disturb each other are no finding, since a library may be meant to have only one.
 * Both scripts are first run by themselves, so that any other fault is reported as what it is. */
static void try_two_objects(Audit *audit) {
    g_autoptr(Script) one = write_mixed_script(audit), other = write_mixed_script(audit);
    submit(audit, script_copy(one));
    submit(audit, script_copy(other));
    flush(audit);
    audit->report->kept_globals =
        audit->oracle->keeps_globals ||
        (!is_over(audit) && !code_oracle_objects_are_independent(audit->oracle, one, other));
}

static void try_everything(Audit *audit, const Script *remembered) {
    if (remembered) {
        Script *script = script_copy(remembered);
        code_oracle_keep_allowed(audit->oracle, script);
        submit(audit, script);
        flush(audit);
    }
    try_all_short(audit);
    try_edges(audit);
    for (size_t round = 0; round < audit->effort && !is_over(audit); round++) {
        try_walks(audit);
        g_autoptr(Arena) arena = arena_new();
        try_routes(audit, routes_boundaries(arena, audit->builder->description));
        try_random_sets(audit);
        try_growth(audit);
        if (round == 0)
            try_repeats(audit);
        if (round < 2 && odd_strings_apply(audit->builder->description))
            try_odd_strings(audit);
        try_reuses(audit);
        try_churn(audit, 2, POOL_SMALL, round == 1 ? LARGEST_SIZE : LARGE_SIZE);
        try_churn(audit, 8, POOL_SCATTERED, CHURNED);
        try_mixed(audit, MIXED_SIZE);
        try_large(audit, round);
    }
    if (audit->effort >= EFFORT_FOR_LARGEST && !is_over(audit))
        try_size(audit, LARGEST_SIZE, POOL_SMALL, false);
    try_two_objects(audit);
}

bool audit_run(CodeOracle *oracle, const AuditOptions *options, AuditReport *report,
               GError **error) {
    const Description *description = oracle->description;
    g_assert(description->has_model);
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GPtrArray) pending = g_ptr_array_new_with_free_func((GDestroyNotify)script_free);
    const size_t effort = MAX(options->effort, 1);
    AuditReport summary = {0};
    Audit audit = {.oracle = oracle,
                   .builder = script_builder_new(arena, description, options->seed),
                   .effort = effort,
                   .report = &summary,
                   .pending = pending,
                   .deadline =
                       g_get_monotonic_time() + (gint64)effort * SECONDS_MAX * G_TIME_SPAN_SECOND};
    try_everything(&audit, options->remember);
    summary.left_out_overflow = audit.builder->met_overflow;
    for (size_t i = description->operations->len; i-- > 0;)
        if (audit.builder->effects[i].calls == 0) {
            summary.never_called = true;
            summary.uncalled = i;
        }
    if (report)
        *report = summary;
    if (audit.error)
        g_propagate_error(error, audit.error);
    return audit.error == NULL;
}
