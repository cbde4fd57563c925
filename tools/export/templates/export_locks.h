/* Abstract locks for transactions on @NAME@. Written by `spex export --format locks`.
 *
@LABELS@
 *
 * Before each call, a transaction takes that call's locks with @PREFIX@_try_OPERATION. It keeps
 * them all until it commits, or has undone its calls. Z3 has proved that two calls whose condition
 * is false take conflicting modes of one key. So the calls of two transactions that both hold their
 * locks commute. The object must still make each call atomic.
 *
@PAIRS@ */
#ifndef @PREFIX@_INCLUDED
#define @PREFIX@_INCLUDED

#include <sched.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Keys that hash to one stripe share its locks, which can only add conflicts. */
#ifndef SPEX_LOCK_STRIPES
#define SPEX_LOCK_STRIPES 256
#endif

@TYPES@enum { @PREFIX@_MODES = @MODES@ };

/* A mode is an operation, its [key], and a test of its arguments. */
static inline bool @PREFIX@_conflict(size_t mode, size_t other) {
    static const bool conflicts[@PREFIX@_MODES][@PREFIX@_MODES] = {
@CONFLICTS@    };
    return conflicts[mode][other];
}

typedef struct __attribute__((aligned(64))) { /* so that two stripes share no cache line */
    bool busy;
    unsigned holders[@PREFIX@_MODES];
} @PREFIX@_stripe;

/* The locks of one object. All zero is a table in which none is held. */
typedef struct {
    @PREFIX@_stripe stripes[SPEX_LOCK_STRIPES];
} @PREFIX@_table;

/* What one transaction holds. Set `table`, and leave the rest zero. After a release it can serve
 * the next transaction. */
typedef struct {
    @PREFIX@_table *table;
    size_t count;
    unsigned stripes[SPEX_LOCK_STRIPES]; /* the first `count` are those in which it holds a mode */
    bool holds[SPEX_LOCK_STRIPES][@PREFIX@_MODES];
} @PREFIX@_owner;

static inline @PREFIX@_stripe *@PREFIX@_enter(@PREFIX@_table *table, size_t index) {
    while (__atomic_test_and_set(&table->stripes[index].busy, __ATOMIC_ACQUIRE))
        sched_yield();
    return &table->stripes[index];
}

/* False if another owner holds a conflicting mode. It never waits for an owner, so there is no
 * deadlock. */
static inline bool @PREFIX@_acquire(@PREFIX@_owner *owner, size_t mode, uint64_t hash) {
    const unsigned index = (unsigned)(hash % SPEX_LOCK_STRIPES);
    bool *holds = owner->holds[index], granted = true, listed = false;
    if (holds[mode])
        return true;
    @PREFIX@_stripe *stripe = @PREFIX@_enter(owner->table, index);
    for (size_t other = 0; other < @PREFIX@_MODES; other++) {
        if (@PREFIX@_conflict(mode, other) && stripe->holders[other] > (unsigned)holds[other])
            granted = false;
        listed = listed || holds[other];
    }
    stripe->holders[mode] += (unsigned)granted;
    __atomic_clear(&stripe->busy, __ATOMIC_RELEASE);
    holds[mode] = granted;
    if (granted && !listed)
        owner->stripes[owner->count++] = index;
    return granted;
}

/* Gives up all that the owner holds. */
static inline void @PREFIX@_release(@PREFIX@_owner *owner) {
    while (owner->count > 0) {
        const unsigned index = owner->stripes[--owner->count];
        @PREFIX@_stripe *stripe = @PREFIX@_enter(owner->table, index);
        for (size_t mode = 0; mode < @PREFIX@_MODES; mode++) {
            stripe->holders[mode] -= (unsigned)owner->holds[index][mode];
            owner->holds[index][mode] = false;
        }
        __atomic_clear(&stripe->busy, __ATOMIC_RELEASE);
    }
}

static inline uint64_t @PREFIX@_mix(uint64_t hash, uint64_t value) {
    hash = (hash + value + 1) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 32;
}

static inline uint64_t @PREFIX@_mix_text(uint64_t hash, const char *text) {
    while (text && *text)
        hash = @PREFIX@_mix(hash, (unsigned char)*text++);
    return hash;
}

static inline uint64_t @PREFIX@_mix_bytes(uint64_t hash, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++)
        hash = @PREFIX@_mix(hash, ((const unsigned char *)data)[i]);
    return hash;
}

@HELPERS@
/* Each of these takes the locks of one call. If it returns false, do not make the call. The owner
 * may then hold some of them, until its release. */@ACQUIRES@
typedef enum {
    @PREFIX@_nothing@UNDOERS@
} @PREFIX@_undoer;

/* A call that undoes another: `op` says which member of `as` holds its arguments. Strings and bytes
 * are not copied. */
typedef struct {
    @PREFIX@_undoer op;
    union {
        char spex_unused;
@MEMBERS@    } as;
} @PREFIX@_inverse;

/* Each of these takes the arguments and results of a call, and gives the call that is proved to
 * restore the model's state straight after it. An operation that changes nothing has none. */
@UNDOS@
#endif
