/* ---- Recent calls ----
 *
 * Each thread keeps its last calls in a ring, so that a report can show the other call of a race.
 * Only that thread writes there. Others read with no lock, and see from the stamp whether what they
 * read was written over meanwhile. */
#include <pthread.h>
#include <sys/syscall.h>

long syscall(long number, ...);

/* A thread that has ended leaves its ring for a new one only once there are this many. */
enum { SPEX_RING_CALLS = 1024, SPEX_RINGS_KEPT = 64 };

typedef struct {
    spex_word stamp; /* later calls have higher ones; 0 while it is being written */
    spex_word object, thread, operation, shown, n_touches;
    spex_word fields[SPEX_FIELDS_MAX];
    spex_word touches[SPEX_TOUCHES_MAX]; /* each a stand-in's address plus the kind of access */
} spex_record;

typedef struct spex_ring {
    struct spex_ring *next;
    spex_word left; /* when its thread ended, by spex_clock; 0 while it is in use */
    spex_word thread, count;
    spex_record records[SPEX_RING_CALLS];
} spex_ring;

static spex_ring *spex_rings;
static spex_word spex_clock;
static pthread_key_t spex_ring_key;
static bool spex_has_ring_key;
static __thread spex_ring *spex_own_ring;

#define SPEX_GET(word) __atomic_load_n(&(word), __ATOMIC_ACQUIRE)
#define SPEX_PUT(word, value) __atomic_store_n(&(word), value, __ATOMIC_RELEASE)

SPEX_UNSEEN spex_word spex_tick(void) {
    return __atomic_add_fetch(&spex_clock, 1, __ATOMIC_RELAXED);
}

SPEX_UNSEEN void spex_leave_ring(void *ring) {
    spex_own_ring = NULL;
    SPEX_PUT(((spex_ring *)ring)->left, spex_tick());
}

__attribute__((constructor)) SPEX_UNSEEN void spex_make_ring_key(void) {
    SPEX_PUT(spex_has_ring_key, pthread_key_create(&spex_ring_key, spex_leave_ring) == 0);
}

/* The one that was left longest ago, if there are enough; or NULL. */
SPEX_UNSEEN spex_ring *spex_reuse_ring(void) {
    spex_ring *oldest = NULL;
    spex_word count = 0, least = 0;
    for (spex_ring *ring = SPEX_GET(spex_rings); ring; ring = ring->next, count++) {
        const spex_word left = SPEX_GET(ring->left);
        if (left && (!oldest || left < least))
            oldest = ring, least = left;
    }
    const bool taken = oldest && count >= SPEX_RINGS_KEPT &&
                       __atomic_compare_exchange_n(&oldest->left, &least, 0, false,
                                                   __ATOMIC_ACQUIRE, __ATOMIC_RELAXED);
    return taken ? oldest : NULL;
}

SPEX_UNSEEN spex_ring *spex_take_ring(void) {
    spex_hide();
    spex_ring *ring = spex_reuse_ring();
    if (!ring) {
        ring = spex_allocate(sizeof *ring);
        ring->next = SPEX_GET(spex_rings);
        while (!__atomic_compare_exchange_n(&spex_rings, &ring->next, ring, false, __ATOMIC_ACQ_REL,
                                            __ATOMIC_ACQUIRE))
            continue;
    }
    ring->thread = (spex_word)syscall(SYS_gettid);
    if (SPEX_GET(spex_has_ring_key))
        pthread_setspecific(spex_ring_key, ring);
    spex_reveal();
    return spex_own_ring = ring;
}

/* Records the call under way, with no touches yet. Stamps of different threads can be compared
 * only under SPEX_CALLER_LOCKS, where a shared clock costs little beside the shared lock. */
SPEX_UNSEEN spex_record *spex_remember(unsigned operation) {
    spex_ring *ring = spex_own_ring ? spex_own_ring : spex_take_ring();
    spex_record *record = &ring->records[ring->count % SPEX_RING_CALLS];
    SPEX_PUT(record->stamp, 0);
    SPEX_PUT(record->object, spex_call.object->serial);
    SPEX_PUT(record->thread, ring->thread);
    SPEX_PUT(record->operation, operation);
    SPEX_PUT(record->shown, spex_call.shown & ~spex_call.unknown);
    SPEX_PUT(record->n_touches, 0);
    for (size_t i = 0; i < SPEX_FIELDS_MAX; i++)
        SPEX_PUT(record->fields[i], spex_call.fields[i]);
    SPEX_PUT(record->stamp, SPEX_CALLER_LOCKS ? spex_tick() : ring->count + 1);
    SPEX_PUT(ring->count, ring->count + 1);
    return record;
}

/* Notes a touch before it is made, and returns `at`. */
SPEX_UNSEEN spex_stand_in *spex_touching(spex_record *record, spex_stand_in *at, spex_word access) {
    if (record->n_touches < SPEX_TOUCHES_MAX) {
        SPEX_PUT(record->touches[record->n_touches], (spex_word)at + access);
        SPEX_PUT(record->n_touches, record->n_touches + 1);
    }
    return at;
}

/* Copies the call that came `age` before the ring's call number `count`; false if it is gone. */
SPEX_UNSEEN bool spex_recall(const spex_ring *ring, spex_word count, spex_word age,
                             spex_record *copy) {
    if (age >= count || age >= SPEX_RING_CALLS)
        return false;
    const spex_record *record = &ring->records[(count - 1 - age) % SPEX_RING_CALLS];
    for (size_t i = 0; i < sizeof *record / sizeof(spex_word); i++)
        ((spex_word *)copy)[i] = SPEX_GET(((const spex_word *)record)[i]);
    return copy->stamp != 0 && copy->stamp == SPEX_GET(record->stamp);
}
