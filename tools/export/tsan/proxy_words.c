/* Roles are the nodes of a graph and clauses its edges. A proxy word takes care of a complete
 * bipartite subgraph: one side stores, the other loads, and a role on both sides writes. */
#include "tools/export/tsan/proxy_words.h"

#include "tools/export/compose.h"

typedef enum { EDGE_NONE, EDGE_OPEN, EDGE_DONE } RoleEdge;

typedef struct {
    GPtrArray *roles; /* of ClauseRole * */
    guint8 *edges;    /* of RoleEdge: a square, the same on both sides of its diagonal */
} RoleGraph;

static guint8 *edge(const RoleGraph *graph, size_t x, size_t y) {
    return &graph->edges[x * graph->roles->len + y];
}

static RoleGraph graph_of(Arena *arena, const GPtrArray *clauses) {
    RoleGraph graph = {arena_list(arena), NULL};
    GPtrArray *texts = arena_list(arena);
    size_t *ends = arena_alloc(arena, size_t, (size_t)SIDES * clauses->len);
    for (size_t i = 0; i < (size_t)SIDES * clauses->len; i++) {
        const ClauseRole *role = ((const Clause *)clauses->pdata[i / SIDES])->roles[i % SIDES];
        ends[i] = compose_intern(texts, role->text);
        if (ends[i] == graph.roles->len)
            g_ptr_array_add(graph.roles, (ClauseRole *)role);
    }
    graph.edges = arena_alloc(arena, guint8, (size_t)texts->len * texts->len);
    for (size_t i = 0; i < (size_t)SIDES * clauses->len; i++)
        *edge(&graph, ends[i], ends[i ^ 1]) = EDGE_OPEN;
    return graph;
}

static size_t open_edges(const RoleGraph *graph, size_t x) {
    size_t count = 0;
    for (size_t y = 0; y < graph->roles->len; y++)
        count += *edge(graph, x, y) == EDGE_OPEN;
    return count;
}

static size_t busiest_role(const RoleGraph *graph) {
    size_t busiest = 0, most = 0;
    for (size_t x = 0; x < graph->roles->len; x++) {
        const size_t count = open_edges(graph, x);
        busiest = count > most ? x : busiest;
        most = MAX(most, count);
    }
    return most ? busiest : graph->roles->len;
}

/* Whether `x` conflicts with every role that loads, and that is yet to be seen to for some. */
static bool can_store(const RoleGraph *graph, const guint8 *accesses, size_t x) {
    bool useful = false;
    for (size_t y = 0; y < graph->roles->len; y++) {
        if (accesses[y] & ACCESS_LOAD && *edge(graph, x, y) == EDGE_NONE)
            return false;
        useful |= accesses[y] & ACCESS_LOAD && *edge(graph, x, y) == EDGE_OPEN;
    }
    return useful;
}

static void add_proxy_word(const RoleGraph *graph, size_t seed, ProxyWords *proxy_words) {
    const size_t count = graph->roles->len;
    g_autofree guint8 *accesses = g_new0(guint8, count);
    for (size_t y = 0; y < count; y++)
        accesses[y] = *edge(graph, seed, y) == EDGE_OPEN ? ACCESS_LOAD : 0;
    for (size_t x = 0; x < count; x++)
        accesses[x] |= can_store(graph, accesses, x) ? ACCESS_STORE : 0;
    const size_t place =
        proxy_words->count[((const ClauseRole *)graph->roles->pdata[seed])->n_keys]++;
    for (size_t x = 0; x < count; x++) {
        const ProxyAccess touch = {graph->roles->pdata[x], accesses[x], place};
        if (accesses[x])
            g_array_append_val(proxy_words->touches, touch);
        for (size_t y = 0; y < count && accesses[x] & ACCESS_STORE; y++)
            if (accesses[y] & ACCESS_LOAD)
                *edge(graph, x, y) = *edge(graph, y, x) = EDGE_DONE;
    }
}

ProxyWords proxy_words_assign(Arena *arena, const GPtrArray *clauses) {
    ProxyWords proxy_words = {.touches = arena_array(arena, sizeof(ProxyAccess))};
    const RoleGraph graph = graph_of(arena, clauses);
    for (size_t seed; (seed = busiest_role(&graph)) < graph.roles->len;)
        add_proxy_word(&graph, seed, &proxy_words);
    return proxy_words;
}
