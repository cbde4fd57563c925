#include "ops/run/state.h"

#include <string.h>

static size_t variable_count(const State *state) {
    return state->description->variables->len;
}

State *state_new(const Description *description) {
    State *state = g_malloc0(sizeof(State) + description->variables->len * sizeof(Store));
    state->description = description;
    for (size_t i = 0; i < variable_count(state); i++)
        state->stores[i].scalar = description_variable(description, i)->initial;
    return state;
}

State *state_copy(const State *state) {
    State *copy = state_new(state->description);
    state_assign(copy, state);
    return copy;
}

static void reserve(Store *store, size_t count) {
    if (count > store->capacity) {
        store->capacity = MAX(count, 2 * store->capacity);
        store->entries = g_renew(Entry, store->entries, store->capacity);
    }
}

void state_assign(State *to, const State *from) {
    to->truncated = from->truncated;
    for (size_t i = 0; i < variable_count(from); i++) {
        Store *store = &to->stores[i];
        store->scalar = from->stores[i].scalar;
        store->n_entries = from->stores[i].n_entries;
        reserve(store, store->n_entries);
        if (store->n_entries)
            memcpy(store->entries, from->stores[i].entries, store->n_entries * sizeof(Entry));
    }
}

void state_free(State *state) {
    for (size_t i = 0; i < variable_count(state); i++)
        g_free(state->stores[i].entries);
    g_free(state);
}

/* The first entry from `at` on that a call could notice. */
static size_t next_visible(const Store *store, const Variable *variable, size_t at) {
    while (!variable->keys_matter && at < store->n_entries && store->entries[at].value == 0)
        at++;
    return at;
}

static bool store_equal(const Store *x, const Store *y, const Variable *variable) {
    if (variable->keys_matter && x->scalar != y->scalar)
        return false;
    for (size_t i = 0, j = 0;; i++, j++) {
        i = next_visible(x, variable, i);
        j = next_visible(y, variable, j);
        if (i == x->n_entries || j == y->n_entries)
            return i == x->n_entries && j == y->n_entries;
        if (x->entries[i].key != y->entries[j].key || x->entries[i].value != y->entries[j].value)
            return false;
    }
}

bool state_equal(const State *one, const State *other) {
    for (size_t i = 0; i < variable_count(one); i++) {
        const Variable *variable = description_variable(one->description, i);
        if (variable->observed && !store_equal(&one->stores[i], &other->stores[i], variable))
            return false;
    }
    return true;
}

guint state_hash(const State *state) {
    enum { MIXER = 1000003 };
    guint hash = 0;
    for (size_t i = 0; i < variable_count(state); i++) {
        const Variable *variable = description_variable(state->description, i);
        const Store *store = &state->stores[i];
        if (!variable->observed)
            continue;
        hash = hash * MIXER + (variable->keys_matter ? (guint)store->scalar : 0);
        for (size_t at = 0; (at = next_visible(store, variable, at)) < store->n_entries; at++)
            hash = (hash * MIXER + (guint)store->entries[at].key) * MIXER +
                   (guint)store->entries[at].value;
    }
    return hash;
}

static void print_entry(GString *out, const Variable *variable, const Entry *entry) {
    if (variable->key)
        type_print_value(out, variable->key, entry->key);
    if (variable->shape == SHAPE_BAG && entry->value > 1)
        g_string_append_printf(out, " x%s", number_text(entry->value).digits);
    if (variable->value)
        type_print_value(g_string_append(out, variable->key ? ": " : ""), variable->value,
                         entry->value);
}

static void print_collection(GString *out, const Variable *variable, const Store *store) {
    enum { SHOWN_AT_EACH_END = 4 };
    g_string_append_c(out, variable->shape == SHAPE_SEQ ? '[' : '{');
    for (size_t i = 0; i < store->n_entries; i++) {
        g_string_append(out, i ? ", " : "");
        if (i == SHOWN_AT_EACH_END && store->n_entries - i > SHOWN_AT_EACH_END + 1) {
            g_string_append_printf(out, "%zu more, ", store->n_entries - i - SHOWN_AT_EACH_END);
            i = store->n_entries - SHOWN_AT_EACH_END;
        }
        print_entry(out, variable, &store->entries[i]);
    }
    g_string_append_c(out, variable->shape == SHAPE_SEQ ? ']' : '}');
}

char *state_text(const State *state) {
    GString *out = g_string_new(NULL);
    for (size_t i = 0; i < variable_count(state); i++) {
        const Variable *variable = description_variable(state->description, i);
        g_string_append_printf(out, "%s%s = ", i ? ", " : "", variable->name);
        if (variable->shape == SHAPE_SCALAR)
            type_print_value(out, variable->value, state->stores[i].scalar);
        else
            print_collection(out, variable, &state->stores[i]);
    }
    return g_string_free(out, FALSE);
}

static void insert_at(Store *store, size_t at, Entry entry) {
    reserve(store, store->n_entries + 1);
    memmove(store->entries + at + 1, store->entries + at, (store->n_entries - at) * sizeof(Entry));
    store->entries[at] = entry;
    store->n_entries++;
    store->scalar++;
}

static void remove_at(Store *store, size_t at) {
    store->n_entries--;
    store->scalar--;
    memmove(store->entries + at, store->entries + at + 1, (store->n_entries - at) * sizeof(Entry));
}

/* The entry for `key`, or NULL; *at is where it stands or would stand. */
static Entry *find_key(const Store *store, Number key, size_t *at) {
    size_t low = 0, high = store->n_entries;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (store->entries[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    *at = low;
    return low < store->n_entries && store->entries[low].key == key ? &store->entries[low] : NULL;
}

static void change_copies(Store *store, Shape shape, Number key, int change) {
    size_t at = 0;
    Entry *entry = find_key(store, key, &at);
    if (entry && shape == SHAPE_BAG && entry->value + change > 0) {
        entry->value += change;
        store->scalar += change;
    } else if (entry && change < 0) {
        remove_at(store, at);
    } else if (!entry && change > 0) {
        insert_at(store, at, (Entry){key, 1});
    }
}

static const Entry *find_element(const Store *store, Shape shape, Number element) {
    if (shape != SHAPE_SEQ)
        return find_key(store, element, &(size_t){0});
    for (size_t i = 0; i < store->n_entries; i++)
        if (store->entries[i].value == element)
            return &store->entries[i];
    return NULL;
}

/* What is not there reads as 0. */
static Entry entry_at(Store *store, Number index, bool remove) {
    if (index < 0 || index >= (Number)store->n_entries)
        return (Entry){0, 0};
    const Entry entry = store->entries[index];
    if (remove)
        remove_at(store, (size_t)index);
    return entry;
}

static Number value_at(Store *store, Shape shape, Number key) {
    if (shape == SHAPE_SEQ)
        return entry_at(store, key, false).value;
    const Entry *entry = find_element(store, shape, key);
    return entry ? entry->value : 0;
}

/* The index of the first or the last copy in a seq, or -1. */
static Number index_of(const Store *store, Number element, bool last) {
    for (size_t step = 0; step < store->n_entries; step++) {
        const size_t at = last ? store->n_entries - 1 - step : step;
        if (store->entries[at].value == element)
            return (Number)at;
    }
    return -1;
}

static Number copies_of(const Store *store, Number element) {
    Number count = 0;
    for (size_t i = 0; i < store->n_entries; i++)
        count += store->entries[i].value == element;
    return count;
}

/* How many keys lie below `limit`. */
static size_t rank_of(const Store *store, Number limit) {
    size_t at = 0;
    find_key(store, limit, &at);
    return at;
}

static Number neighbour(Store *store, ExprKind method, Number key) {
    size_t at = 0;
    const bool present = find_key(store, key, &at) != NULL;
    if (method != EXPR_FIRST_ABSENT)
        return entry_at(store, (Number)at - (method == EXPR_FLOOR && !present), false).key;
    for (; at < store->n_entries && store->entries[at].key == key; at++)
        key++;
    return key;
}

Number store_apply(Store *store, Shape shape, ExprKind method, Number argument) {
    const Number last = (Number)store->n_entries - 1;
    switch (method) {
    case EXPR_IN:
        return find_element(store, shape, argument) != NULL;
    case EXPR_INDEX:
        return value_at(store, shape, argument);
    case EXPR_COUNT:
        return shape == SHAPE_SEQ ? copies_of(store, argument) : value_at(store, shape, argument);
    CASE_ANY_SEARCH:
        return index_of(store, argument, method == EXPR_LAST_INDEX_OF);
    CASE_ANY_NEIGHBOUR:
        return neighbour(store, method, argument);
    case EXPR_REMOVE_AT:
        return entry_at(store, argument, true).value;
    case EXPR_SIZE:
        return store->scalar;
    case EXPR_MIN:
    case EXPR_MAX:
        return entry_at(store, method == EXPR_MIN ? 0 : last, false).key;
    case EXPR_FRONT:
    case EXPR_POP_FRONT:
        return entry_at(store, 0, method == EXPR_POP_FRONT).value;
    case EXPR_BACK:
    case EXPR_POP_BACK:
        return entry_at(store, last, method == EXPR_POP_BACK).value;
    case EXPR_CLEAR:
        return store->scalar = store->n_entries = 0;
    case EXPR_INSERT:
    case EXPR_REMOVE:
        if (shape == SHAPE_SEQ)
            entry_at(store, index_of(store, argument, false), true);
        else
            change_copies(store, shape, argument, method == EXPR_INSERT ? 1 : -1);
        return 0;
    case EXPR_PUSH_FRONT:
    case EXPR_PUSH_BACK:
        insert_at(store, method == EXPR_PUSH_FRONT ? 0 : store->n_entries, (Entry){0, argument});
        return 0;
    CASE_TWO_ARGUMENTS:
    CASE_NOT_A_METHOD:
        break;
    }
    g_assert_not_reached();
}

/* Puts `count` keys from `low` on in the place of the entries [from, to). */
static void replace_entries(Store *store, size_t from, size_t to, Number low, size_t count) {
    const size_t after = store->n_entries - to;
    reserve(store, from + count + after + 1);
    memmove(store->entries + from + count, store->entries + to, after * sizeof(Entry));
    for (size_t i = 0; i < count; i++)
        store->entries[from + i] = (Entry){low + (Number)i, 1};
    store->scalar = store->n_entries = from + count + after;
}

Value state_apply_two(State *state, size_t slot, ExprKind method, Value first, Value second) {
    Store *store = &state->stores[slot];
    if (method == EXPR_INSERT_AT) {
        if (first >= 0 && first <= store->scalar)
            insert_at(store, (size_t)first, (Entry){0, second});
        return 0;
    }
    const Type *type = description_variable(state->description, slot)->key;
    const Number low = method == EXPR_ADD_RANGE ? MAX(first, type->min) : first;
    const Number high = method == EXPR_ADD_RANGE ? MIN(second, type->max + 1) : second;
    if (low >= high)
        return 0;
    const size_t from = rank_of(store, low), to = rank_of(store, high);
    if (method == EXPR_COUNT_RANGE)
        return (Number)(to - from);
    const Number added = method == EXPR_ADD_RANGE ? high - low : 0;
    if (added && store->scalar - (Number)(to - from) + added > RANGE_SIZE_MAX)
        state->truncated = true;
    else
        replace_entries(store, from, to, low, (size_t)added);
    return 0;
}

void store_put(Store *store, Shape shape, Number key, Number value) {
    if (shape == SHAPE_SEQ) {
        if (key >= 0 && key < store->scalar)
            store->entries[key].value = value;
        return;
    }
    size_t at = 0;
    Entry *entry = find_key(store, key, &at);
    if (entry)
        entry->value = value;
    else
        insert_at(store, at, (Entry){key, value});
}
