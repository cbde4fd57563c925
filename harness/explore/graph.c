#include "harness/explore/graph.h"

enum {
    MOVES_OF_OPERATION = 64, /* every call of three arguments over four values */
    DEPTH_MAX = 7,
    BUDGET_OF_OPERATION = 120000, /* calls, to build the graph */
    BUDGET_OPERATIONS_MAX = 12,
    SURVEY_BUDGET = 500000, /* calls, for one pair */
    SURVEY_STEPS = 400000,  /* pairs of moves looked up, which costs no calls */
    PAIRS_IN_FULL = 30,     /* in a larger table the graph is shallow, whatever is spent on it */
    THRIFT_MAX = 4,
    BATCH_RUNS = 256,
};

static const guint refused = G_MAXUINT;

typedef struct {
    guint parent, move, depth;
} GraphNode;

typedef struct {
    guint target; /* or `refused` */
    guint64 answer;
} GraphEdge;

struct StateGraph {
    const CodeProfile *profile;
    Script *moves;      /* every call over the few values, operation by operation */
    size_t *first_move; /* of each operation, and then their number */
    GArray *nodes;
    GArray *edges; /* one for each move, from each of the first nodes */
};

static size_t n_moves(const StateGraph *graph) {
    return script_length(graph->moves);
}

static size_t n_expanded(const StateGraph *graph) {
    return n_moves(graph) ? graph->edges->len / n_moves(graph) : graph->nodes->len;
}

static const GraphNode *node_at(const StateGraph *graph, size_t index) {
    return &g_array_index(graph->nodes, GraphNode, index);
}

static void add_moves(StateGraph *graph, const Operation *op) {
    size_t total = 1;
    for (size_t i = 0; i < op->n_args; i++)
        total *= generator_field(graph->profile->generator, op, i)->n_few;
    for (size_t n = 0; n < MIN(total, MOVES_OF_OPERATION); n++) {
        Call call = {.op = op};
        size_t digits = total <= MOVES_OF_OPERATION ? n : digest_add(0, (Number)n);
        for (size_t i = 0; i < op->n_args; i++) {
            const FieldUsage *usage = generator_field(graph->profile->generator, op, i);
            call.values[i] = usage->few[digits % usage->n_few];
            digits /= usage->n_few;
        }
        generator_append(graph->profile->generator, &call, graph->moves);
    }
    graph->first_move[op->index + 1] = n_moves(graph);
}

static void write_path(const StateGraph *graph, size_t index, Script *script) {
    if (index == 0)
        return;
    const Call move = script_get(graph->moves, node_at(graph, index)->move);
    write_path(graph, node_at(graph, index)->parent, script);
    script_append(script, &move);
}

typedef struct {
    StateGraph *graph;
    BatchRunner *batches;
    GPtrArray *suffixes;   /* of Script *, one for each probe in use */
    GHashTable *by_digest; /* from what the suffixes answer to the index of a node, plus 1 */
} GraphBuilder;

static void add_probing(const GraphBuilder *builder, const Script *path) {
    for (guint i = 0; i < builder->suffixes->len; i++) {
        Script *script = batch_add(builder->batches);
        script_extend(script, path);
        script_extend(script, g_ptr_array_index(builder->suffixes, i));
    }
}

/* The node for the state that the runs from `first_run` on have probed, which may be `node`. */
static guint merge(const GraphBuilder *builder, size_t first_run, GraphNode node) {
    guint64 digest = 0;
    for (size_t i = 0; i < builder->suffixes->len; i++) {
        const Run *run = batch_result(builder->batches, first_run + i);
        digest = digest_add(digest, run_digest(run, node.depth, script_length(run->script)));
    }
    guint known =
        GPOINTER_TO_UINT(g_hash_table_lookup(builder->by_digest, GSIZE_TO_POINTER(digest)));
    if (!known) {
        known = g_array_append_val(builder->graph->nodes, node)->len;
        g_hash_table_insert(builder->by_digest, GSIZE_TO_POINTER(digest), GUINT_TO_POINTER(known));
    }
    return known - 1;
}

/* Follows every move from the nodes in [from, to). */
static void expand(const GraphBuilder *builder, size_t from, size_t to) {
    StateGraph *graph = builder->graph;
    g_autoptr(Script) path = script_new();
    batch_clear(builder->batches);
    for (size_t index = from; index < to; index++) {
        script_truncate(path, 0);
        write_path(graph, index, path);
        for (size_t i = 0; i < n_moves(graph); i++) {
            const Call move = script_get(graph->moves, i);
            script_truncate(path, node_at(graph, index)->depth);
            script_append(path, &move);
            add_probing(builder, path);
        }
    }
    for (size_t i = 0; i < (to - from) * n_moves(graph) && (i || batch_run(builder->batches));
         i++) {
        const size_t parent = from + i / n_moves(graph), first_run = i * builder->suffixes->len;
        const GraphNode node = {(guint)parent, (guint)(i % n_moves(graph)),
                                node_at(graph, parent)->depth + 1};
        const Run *run = batch_result(builder->batches, first_run);
        const GraphEdge edge = {run->made[node.depth - 1] ? merge(builder, first_run, node)
                                                          : refused,
                                run_digest(run, node.depth - 1, node.depth)};
        g_array_append_val(graph->edges, edge);
    }
}

static GPtrArray *suffixes_of(const CodeProfile *profile) {
    GPtrArray *suffixes = arena_list(profile->arena);
    ProbeContext *context = probe_context_new(profile->arena, profile);
    probe_context_set_plain(context, DEPTH_MAX);
    for (guint i = 0; i < profile->in_use->len; i++) {
        g_ptr_array_add(suffixes, arena_script(profile->arena));
        probe_write(&g_array_index(profile->in_use, Probe, i), context, suffixes->pdata[i]);
    }
    return suffixes;
}

static void search(StateGraph *graph) {
    const CodeProfile *profile = graph->profile;
    GPtrArray *suffixes = suffixes_of(profile);
    g_autoptr(GHashTable) by_digest = g_hash_table_new(NULL, NULL);
    g_autoptr(Script) nothing = script_new();
    const GraphBuilder builder = {graph, profile->batches, suffixes, by_digest};
    const Budget budget = batch_budget(
        profile->batches, profile->scale * BUDGET_OF_OPERATION *
                              MIN(generator_n_ops(profile->generator), BUDGET_OPERATIONS_MAX) /
                              code_profile_thrift(profile, PAIRS_IN_FULL, THRIFT_MAX));
    batch_clear(profile->batches);
    add_probing(&builder, nothing);
    if (batch_run(profile->batches))
        merge(&builder, 0, (GraphNode){0});
    const size_t at_once = 1 + BATCH_RUNS / (n_moves(graph) * suffixes->len + 1);
    for (size_t next = 0; (next = n_expanded(graph)) < graph->nodes->len &&
                          node_at(graph, next)->depth < DEPTH_MAX &&
                          batch_affords(profile->batches, &budget);)
        expand(&builder, next, MIN(next + at_once, graph->nodes->len));
}

StateGraph *graph_explore(const CodeProfile *profile) {
    Arena *arena = profile->arena;
    StateGraph *graph = arena_alloc(arena, StateGraph, 1);
    *graph =
        (StateGraph){profile, arena_script(arena),
                     arena_alloc(arena, size_t, generator_n_ops(profile->generator) + 1),
                     arena_array(arena, sizeof(GraphNode)), arena_array(arena, sizeof(GraphEdge))};
    for (size_t i = 0; i < generator_n_ops(profile->generator); i++)
        add_moves(graph, description_op(profile->description, i));
    search(graph);
    return graph;
}

GraphExtent graph_extent(const StateGraph *graph) {
    const size_t count = graph->nodes->len, expanded = n_expanded(graph);
    return (GraphExtent){count, count ? node_at(graph, MIN(expanded, count - 1))->depth : 0,
                         expanded == count};
}

/* One order of two moves. */
typedef struct {
    guint target; /* or `refused` */
    guint64 answers[2];
} TwoMoves;

/* False if it leaves the graph. */
static bool follow(const StateGraph *graph, size_t from, size_t first, size_t second,
                   TwoMoves *route) {
    const GraphEdge *edges = (const GraphEdge *)graph->edges->data;
    const GraphEdge *one = &edges[from * n_moves(graph) + first];
    *route = (TwoMoves){refused, {0}};
    if (one->target == refused)
        return true;
    if ((one->target + 1) * n_moves(graph) > graph->edges->len)
        return false;
    const GraphEdge *two = &edges[one->target * n_moves(graph) + second];
    *route = (TwoMoves){two->target, {one->answer, two->answer}};
    return true;
}

static bool is_unseen(const StateGraph *graph, View view, size_t from, size_t x, size_t y,
                      GHashTable *seen) {
    TwoMoves ab, ba;
    if (!follow(graph, from, x, y, &ab) || !follow(graph, from, y, x, &ba))
        return false;
    const bool commutes =
        ab.target == ba.target && ab.answers[0] == ba.answers[1] && ab.answers[1] == ba.answers[0];
    bool unseen = false;
    for (size_t b_first = 0; b_first < 2; b_first++) {
        const TwoMoves *route = b_first ? &ba : &ab;
        guint64 key = digest_add(digest_add(commutes, (Number)x), (Number)y);
        if (view == VIEW_CALLS)
            key = digest_add(digest_add(key, route->answers[b_first]), route->answers[!b_first]);
        unseen |= route->target != refused && g_hash_table_add(seen, GSIZE_TO_POINTER(key));
    }
    return unseen;
}

void graph_survey(const StateGraph *graph, Observations *observed) {
    const size_t *of_a = &graph->first_move[observed->a->index];
    const size_t *of_b = &graph->first_move[observed->b->index];
    const guint64 scale = graph->profile->scale;
    const Budget budget =
        batch_budget(observed->batches, observations_allowance(observed, SURVEY_BUDGET));
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(Script) setup = script_new();
    for (size_t from = 0, steps = 0; from < n_expanded(graph) && steps < SURVEY_STEPS * scale &&
                                     batch_affords(observed->batches, &budget);
         from++) {
        script_truncate(setup, 0);
        write_path(graph, from, setup);
        for (size_t x = of_a[0]; x < of_a[1]; x++)
            for (size_t y = of_a == of_b && !graph->profile->movers ? x : of_b[0]; y < of_b[1];
                 y++, steps++) {
                if (!is_unseen(graph, observed->view, from, x, y, seen))
                    continue;
                const Call a = script_get(graph->moves, x), b = script_get(graph->moves, y);
                observations_try(observed, setup, &a, &b);
            }
    }
    observations_flush(observed);
}
