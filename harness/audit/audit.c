/* The order of an audit: the shortest scripts first, so that a fault is met in its simplest form.
 */
#include "harness/audit/audit.h"

#include "harness/audit/collisions.h"
#include "harness/audit/sizes.h"
#include "harness/audit/sweeps.h"

/* These are for an effort of 1. */
enum {
    SECONDS_MAX = 20,
    SEARCH_BUDGET = 12000, /* as by search_cost */
    FINDINGS_MAX = 4,
};

/* The values that the search took from the code's comparisons become edges, like the model's. */
static void try_search(ScriptQueue *queue) {
    GArray *edges = queue->builder->generator->boundaries->edges;
    const guint known = edges->len;
    script_queue_flush(queue);
    search_run(queue->search, SEARCH_BUDGET);
    ARRAY_FOR_EACH (const Number, operand, queue->search->operands)
        numbers_add_once(edges, *operand);
    sweeps_try_edges(queue, known);
}

static void try_round(ScriptQueue *queue, size_t round) {
    g_autoptr(GArray) thresholds = g_array_new(FALSE, FALSE, sizeof(Number));
    sweeps_try_walks(queue);
    sweeps_try_routes(queue);
    try_search(queue);
    sweeps_try_random_sets(queue);
    script_queue_flush(queue);
    collisions_try(queue);
    script_queue_flush(queue);
    sizes_try(queue, thresholds);
    sweeps_try_growth(queue, thresholds);
    sweeps_try_long(queue, round);
}

static void try_everything(ScriptQueue *queue, const Script *remembered, AuditReport *report) {
    if (remembered) {
        Script *script = script_copy(remembered);
        code_oracle_keep_allowed(queue->oracle, script);
        script_queue_add(queue, script);
        script_queue_flush(queue);
    }
    sweeps_try_short(queue);
    sweeps_try_edges(queue, 0);
    for (size_t round = 0; round < queue->effort && !script_queue_is_over(queue); round++)
        try_round(queue, round);
    *report = (AuditReport){.kept_globals = script_queue_is_over(queue)
                                                ? queue->oracle->keeps_globals
                                                : !sweeps_objects_are_independent(queue)};
    report->scripts = queue->scripts;
    report->calls = queue->calls;
    report->cut_short = queue->cut_short;
    report->left_out_overflow = queue->builder->met_overflow;
    for (size_t i = queue->builder->description->operations->len; i-- > 0;)
        if (queue->builder->effects[i].calls == 0) {
            report->never_called = true;
            report->uncalled = i;
        }
}

/* The operation of a finding that the rest of the audit can best do without, or NULL: the last one
 * that acts and does not fill, or else the one that showed the fault. */
static const Operation *suspect(const ScriptBuilder *builder, const Script *finding) {
    const size_t length = script_length(finding);
    for (size_t i = length; i-- > 0;) {
        const Operation *op = script_at(finding, i).op;
        if (operation_may_act(op) && !op_effects_fill(&builder->effects[op->index]))
            return op;
    }
    return length ? script_at(finding, length - 1).op : NULL;
}

/* Whether it is only another way to see the same fault. Two short findings are often alike by
 * chance, but not two long ones. */
static bool has_same_setup(const Script *one, const Script *other) {
    enum { LONG_FINDING = 20 };
    const size_t length = script_length(one);
    bool same = length > LONG_FINDING && length == script_length(other);
    for (size_t i = 0; same && i + 1 < length; i++)
        same = script_at(one, i).op == script_at(other, i).op;
    return same;
}

static void append_finding(GError *error, const GPtrArray *left_out, const char *finding) {
    GString *text = g_string_new(error->message);
    g_string_append(text, "\n\nwith no calls of ");
    LIST_FOR_EACH (const Operation, op, left_out)
        g_string_append_printf(text, "%s`%s`", op_index ? " or " : "", op->name);
    g_string_append_printf(text, ", the audit also found:\n%s", finding);
    g_free(error->message);
    error->message = g_string_free(text, FALSE);
}

/* Audits again without an operation of each finding, and adds what that finds to first->error. */
static void find_others(Arena *arena, const ScriptQueue *first, guint64 seed) {
    CodeOracle *oracle = first->oracle;
    Script *first_failure = script_copy(oracle->failure);
    GPtrArray *left_out = arena_list(arena);
    const Operation *op = suspect(first->builder, first_failure);
    while (op && left_out->len + 1 < MIN(FINDINGS_MAX, oracle->description->operations->len)) {
        ScriptQueue *queue = script_queue_new(arena, oracle, seed, 1, first->deadline);
        g_ptr_array_add(left_out, (void *)op);
        LIST_FOR_EACH (const Operation, each, left_out)
            queue->builder->effects[each->index].left_out = true;
        try_everything(queue, NULL, &(AuditReport){0});
        g_autoptr(GError) error = queue->error;
        const bool found = g_error_matches(error, SPEX_ERROR, ERROR_FINDING);
        op = found ? suspect(queue->builder, oracle->failure) : NULL;
        if (op && !has_same_setup(first_failure, oracle->failure))
            append_finding(first->error, left_out, error->message);
    }
    script_free(oracle->failure);
    oracle->failure = first_failure;
}

bool audit_run(CodeOracle *oracle, const AuditOptions *options, AuditReport *report,
               GError **error) {
    g_assert(oracle->description->has_model);
    g_autoptr(Arena) arena = arena_new();
    const size_t effort = MAX(options->effort, 1);
    ScriptQueue *queue = script_queue_new(arena, oracle, options->seed, effort,
                                          g_get_monotonic_time() +
                                              (gint64)effort * SECONDS_MAX * G_TIME_SPAN_SECOND);
    try_everything(queue, options->remember, report ? report : &(AuditReport){0});
    if (!queue->error)
        return true;
    if (!oracle->stops_at_first && g_error_matches(queue->error, SPEX_ERROR, ERROR_FINDING))
        find_others(arena, queue, options->seed);
    g_propagate_error(error, queue->error);
    return false;
}
