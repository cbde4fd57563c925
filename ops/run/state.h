/* A concrete state of a model. */
#pragma once

#include "ops/lang/description.h"

/* set: key, 1. bag: key, copies. map: key, value. All three sorted by key. seq: 0, element. */
typedef struct {
    Value key, value;
} Entry;

/* The value of one variable. */
typedef struct {
    Value scalar; /* of a collection, its size() */
    Entry *entries;
    size_t n_entries, capacity;
} Store;

/* Room for two whole blocks of 16 bits, which is where compressed bitmaps change their form. */
enum { RANGE_SIZE_MAX = 140000 };

typedef struct {
    const Description *description;
    bool truncated; /* add_range was asked for more than RANGE_SIZE_MAX, so this is no true state */
    Store stores[]; /* one for each variable */
} State;

State *state_new(const Description *description); /* the initial state */
State *state_copy(const State *state);
void state_assign(State *to, const State *from);
void state_free(State *state);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(State, state_free)

/* Equal but for what no call can observe (Variable.observed and .keys_matter). */
bool state_equal(const State *one, const State *other);
guint state_hash(const State *state);
/* As in "items = [1, 2], total = 3", with long collections cut short. */
char *state_text(const State *state);

/* Applies a collection's method, `in` or `[]`; `argument` is ignored where there is none. */
Value store_apply(Store *store, Shape shape, ExprKind method, Value argument);
/* The same for the methods that take two arguments. */
Value state_apply_two(State *state, size_t slot, ExprKind method, Value first, Value second);
/* c[key] = value, for a map or a seq. */
void store_put(Store *store, Shape shape, Value key, Value value);
