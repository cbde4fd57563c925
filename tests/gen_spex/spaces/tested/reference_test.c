/* The bundled specs that have no model, judged by brute force on the structures written again. */
#include "ops/run/interpret.h"
#include "tests/gen_spex/spaces/tested/tested.h"

enum { ITEMS_MAX = 16, LRU_ENTRIES = 4, ELEMENTS = 16 };

/* Equal states are equal bytes. */
typedef struct {
    int count, keys[ITEMS_MAX], values[ITEMS_MAX];
} Items;

typedef struct {
    const char *file;
    /* False if the call is not allowed. */
    bool (*step)(Items *items, const char *name, Number *fields);
    /* First arguments, and second ones, are below these. Only calls with less than the greatest
     * first argument are held to be admitted, since for the rest a conflict may have no room. */
    int limits[2];
    int depth;
} Reference;

static int position_of(const int *numbers, int count, Number wanted) {
    for (int i = 0; i < count; i++)
        if (numbers[i] == wanted)
            return i;
    return -1;
}

static void put_in(Items *items, int at, int key, int value) {
    for (int i = items->count++; i > at; i--) {
        items->keys[i] = items->keys[i - 1];
        items->values[i] = items->values[i - 1];
    }
    items->keys[at] = key;
    items->values[at] = value;
}

static int take_out(Items *items, int at) {
    const int value = items->values[at];
    for (int i = at; i < items->count; i++) {
        items->keys[i] = items->keys[i + 1];
        items->values[i] = items->values[i + 1];
    }
    items->count--;
    return value;
}

static bool lru_step(Items *items, const char *name, Number *fields) {
    const int at = position_of(items->keys, items->count, fields[0]);
    if (g_str_equal(name, "size")) {
        fields[0] = items->count;
    } else if (g_str_equal(name, "put")) {
        if (at >= 0 || items->count == LRU_ENTRIES)
            take_out(items, MAX(at, 0));
        put_in(items, items->count, (int)fields[0], (int)fields[1]);
    } else if ((fields[1] = at >= 0) && !g_str_equal(name, "contains")) {
        const int value = take_out(items, at);
        if (g_str_equal(name, "get"))
            put_in(items, items->count, (int)fields[0], (int)(fields[2] = value));
    }
    return true;
}

/* values[x] is how far x is above the least element of its set; count is the number of unions. */
static bool union_find_step(Items *items, const char *name, Number *fields) {
    const int one = (int)fields[0] - items->values[fields[0]];
    const int other = (int)fields[1] - items->values[fields[1]];
    if (g_str_equal(name, "sets")) {
        fields[0] = ELEMENTS - items->count;
    } else if (g_str_equal(name, "connected")) {
        fields[2] = one == other;
    } else if ((fields[2] = one != other)) {
        items->count++;
        for (int x = 0; x < ELEMENTS; x++)
            if (x - items->values[x] == MAX(one, other))
                items->values[x] = x - MIN(one, other);
    }
    return true;
}

static bool array_list_step(Items *items, const char *name, Number *fields) {
    const int first = (int)fields[0];
    if (g_str_equal(name, "size"))
        fields[0] = items->count;
    else if (g_str_equal(name, "append"))
        put_in(items, items->count, 0, first);
    else if (g_str_equal(name, "index_of"))
        fields[1] = position_of(items->values, items->count, first);
    else if (first >= items->count + g_str_equal(name, "insert"))
        return false;
    else if (g_str_equal(name, "insert"))
        put_in(items, first, 0, (int)fields[1]);
    else if (g_str_equal(name, "get"))
        fields[1] = items->values[first];
    else if (g_str_equal(name, "remove"))
        fields[1] = take_out(items, first);
    else {
        fields[2] = items->values[first];
        items->values[first] = (int)fields[1];
    }
    return true;
}

static int count_calls(const Reference *reference, const Operation *op) {
    return (op->n_args > 0 ? reference->limits[0] : 1) *
           (op->n_args > 1 ? reference->limits[1] : 1);
}

/* Makes the call with this index, and leaves its values in `fields`. */
static bool make_call(const Reference *reference, const Operation *op, int index, Items *items,
                      Number *fields) {
    Number values[3] = {index % reference->limits[0], index / reference->limits[0]};
    const bool allowed = reference->step(items, op->name, values);
    memcpy(fields, values, op->n_fields * sizeof(Number));
    return allowed;
}

static GHashTable *table_of_bytes(void) {
    return g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
}

static GArray *states_of(const Reference *reference, const Description *description) {
    GArray *states = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(Items)), 1);
    g_autoptr(GHashTable) known = table_of_bytes();
    guint next = 0;
    for (int depth = 0; depth < reference->depth; depth++)
        for (const guint end = states->len; next < end; next++)
            for (size_t i = 0; i < description->operations->len; i++)
                for (int x = 0; x < count_calls(reference, description_op(description, i)); x++) {
                    Items items = g_array_index(states, Items, next);
                    if (make_call(reference, description_op(description, i), x, &items,
                                  (Number[3]){0}) &&
                        g_hash_table_add(known, g_bytes_new(&items, sizeof items)))
                        g_array_append_val(states, items);
                }
    return states;
}

enum { CONFLICTS = 1, COMMUTES = 2, HAS_ROOM = 4, SLOTS = 6 };

typedef struct {
    const Reference *reference;
    const Operation *a, *b;
    View view;
    GHashTable *seen; /* from frames to the flags above */
} BruteForce;

static void try_both_orders(const BruteForce *brute, const Items *start, int x, int y) {
    const Reference *reference = brute->reference;
    const size_t split = brute->a->n_fields;
    Items ends[2] = {*start, *start};
    Number frames[2][SLOTS] = {{0}};
    const bool allowed[] = {make_call(reference, brute->a, x, &ends[0], frames[0]) &&
                                make_call(reference, brute->b, y, &ends[0], frames[0] + split),
                            make_call(reference, brute->b, y, &ends[1], frames[1] + split) &&
                                make_call(reference, brute->a, x, &ends[1], frames[1])};
    const bool commutes = allowed[0] && allowed[1] &&
                          memcmp(frames[0], frames[1], sizeof frames[0]) == 0 &&
                          memcmp(&ends[0], &ends[1], sizeof ends[0]) == 0;
    const int greatest = reference->limits[0] - 1;
    const bool has_room = start->count < reference->depth - 1 && x % (greatest + 1) < greatest &&
                          y % (greatest + 1) < greatest;
    for (size_t order = 0; order < 2; order++) {
        for (size_t i = 0; i < SLOTS && brute->view == VIEW_ARGS; i++)
            frames[order][i] *=
                i < brute->a->n_args || (i >= split && i < split + brute->b->n_args);
        g_autoptr(GBytes) key = g_bytes_new(frames[order], sizeof frames[order]);
        const int flags = GPOINTER_TO_INT(g_hash_table_lookup(brute->seen, key)) |
                          (commutes ? COMMUTES : CONFLICTS) | (has_room ? HAS_ROOM : 0);
        if (allowed[order])
            g_hash_table_insert(brute->seen, g_bytes_ref(key), GINT_TO_POINTER(flags));
    }
}

static void check_pair(const Reference *reference, const Result *result, const Pair *pair,
                       const GArray *states) {
    g_autoptr(GHashTable) seen = table_of_bytes();
    const BruteForce brute = {reference, description_op(result->description, pair->a),
                              description_op(result->description, pair->b), result->view, seen};
    for (guint i = 0; i < states->len; i++)
        for (int x = 0; x < count_calls(reference, brute.a); x++)
            for (int y = 0; y < count_calls(reference, brute.b); y++)
                try_both_orders(&brute, &g_array_index(states, Items, i), x, y);
    bool sound = true, weakest = true, exact = true;
    GHashTableIter each;
    g_hash_table_iter_init(&each, seen);
    for (void *key, *value; g_hash_table_iter_next(&each, &key, &value);) {
        const int flags = GPOINTER_TO_INT(value);
        const bool admitted =
            interpret_expr(pair->condition_tree, NULL, g_bytes_get_data(key, NULL), NULL);
        sound &= !admitted || !(flags & CONFLICTS);
        weakest &= admitted || flags != (COMMUTES | HAS_ROOM);
        exact &= admitted || !(flags & COMMUTES);
    }
    cr_expect(sound && weakest && exact == (pair->precision == PRECISION_EXACT),
              "%s/%s, %s `%s`: sound %d, weakest %d, exact %d", brute.a->name, brute.b->name,
              precision_name(pair->precision), pair->condition, sound, weakest, exact);
}

static void check_all_pairs(const Reference *reference) {
    for (View view = VIEW_CALLS; view <= VIEW_ARGS; view++) {
        g_autoptr(Result) result = learned(reference->file, "--view", view_name(view));
        g_autoptr(GArray) states = states_of(reference, result->description);
        for (guint i = 0; i < result->pairs->len; i++)
            check_pair(reference, result, result->pairs->pdata[i], states);
    }
}

Test(explored_reference, lru_order_is_seen) {
    check_all_pairs(&(Reference){SPECS "lru.yaml", lru_step, {5, 2}, 4});
}

Test(explored_reference, union_find_shape_is_not_seen) {
    check_all_pairs(&(Reference){SPECS "union_find.yaml", union_find_step, {5, 5}, 4});
}

Test(explored_reference, array_list) {
    check_all_pairs(&(Reference){SPECS "array_list.yaml", array_list_step, {4, 4}, 4});
}
