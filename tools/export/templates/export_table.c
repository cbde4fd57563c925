/* ---- The table of stand-ins ----
 *
 * A stand-in is a word that calls touch, so that ThreadSanitizer sees a data race exactly where
 * they conflict. It must not see this table's locks, which would order the calls: so none of this
 * is instrumented, and the C library, which it intercepts, is used only while it looks away. */
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef __clang__
#if !__has_feature(thread_sanitizer) || !__has_attribute(disable_sanitizer_instrumentation)
#error "compile this with -fsanitize=thread, and with gcc or with clang 14 or later"
#endif
#define SPEX_UNINSTRUMENTED __attribute__((disable_sanitizer_instrumentation))
#else
#ifndef __SANITIZE_THREAD__
#error "compile this with -fsanitize=thread"
#endif
#define SPEX_UNINSTRUMENTED __attribute__((no_sanitize_thread))
#endif
#define SPEX_UNSEEN SPEX_UNINSTRUMENTED static
#pragma GCC diagnostic ignored "-Wunused-function"

void __tsan_mutex_pre_signal(void *address, unsigned flags);
void __tsan_mutex_post_signal(void *address, unsigned flags);
void __tsan_acquire(void *address);
void __tsan_release(void *address);

typedef uintptr_t spex_word;
_Static_assert(sizeof(spex_word) == 8, "a word must hold any field");

/* ThreadSanitizer lets a thread's read replace its record of an atomic store of the same size, and
 * would then miss another thread's read. So each kind of access has a size of its own. */
typedef union {
    uint8_t stored;
    uint16_t loaded;
    uint64_t written;
} spex_stand_in;

enum { SPEX_STORES = 1, SPEX_LOADS = 2, SPEX_WRITES = SPEX_STORES | SPEX_LOADS };

#define SPEX_STORE(at) __atomic_store_n(&(at)->stored, 0, __ATOMIC_RELAXED)
#define SPEX_LOAD(at)                                                                              \
    do {                                                                                           \
        const uint16_t spex_loaded = *(volatile uint16_t *)&(at)->loaded;                          \
        __asm__ volatile("" : : "r"(spex_loaded));                                                 \
    } while (0)
#define SPEX_WRITE(at) (*(volatile uint64_t *)&(at)->written = 0)

typedef struct spex_entry {
    struct spex_entry *next;
    spex_word hash;
    size_t length;
    spex_word *key; /* in an object's table, the key's stand-ins follow it */
} spex_entry;

typedef struct {
    bool locked;
    size_t count, size;
    spex_entry **buckets;
} spex_table;

typedef struct spex_block {
    struct spex_block *previous;
    size_t used, size;
    spex_word words[];
} spex_block;

typedef struct {
    spex_entry entry;
    spex_word self;
    size_t pins;       /* one for the table of objects, and one for each call under way */
    spex_word serial;  /* no other object has had it */
    size_t references; /* the program's */
    spex_word dropped; /* orders the dropping of references, as their own count does */
    bool ignored;
    spex_table keys;
    spex_block *block;
    spex_stand_in whole; /* every call loads it, so a write conflicts with them all */
    spex_stand_in keyless[SPEX_KEYLESS];
} spex_object;

enum { SPEX_SHARD_BITS = 6, SPEX_BLOCK_MIN = 32, SPEX_BLOCK_MAX = 8192 };
static spex_table spex_objects[1 << SPEX_SHARD_BITS];
static spex_word spex_serials;

/* Between these two ThreadSanitizer ignores the thread's accesses and its synchronisation. They do
 * what AnnotateIgnoreSync and AnnotateIgnoreReads do, without recording a stack each time. */
SPEX_UNSEEN void spex_hide(void) {
    __tsan_mutex_pre_signal(NULL, 0);
}

SPEX_UNSEEN void spex_reveal(void) {
    __tsan_mutex_post_signal(NULL, 0);
}

SPEX_UNSEEN void spex_say(const char *message) {
    while (*message && write(STDERR_FILENO, message, 1) == 1)
        message++;
}

/* Only while hidden: memory that is allocated then has no history, whatever it was before. */
SPEX_UNSEEN void *spex_allocate(size_t size) {
    void *memory = calloc(1, size);
    if (!memory) {
        spex_say("spex: no memory for stand-ins\n");
        abort();
    }
    return memory;
}

SPEX_UNSEEN void spex_lock(spex_table *table) {
    while (__atomic_test_and_set(&table->locked, __ATOMIC_ACQUIRE))
        sched_yield();
}

SPEX_UNSEEN void spex_unlock(spex_table *table) {
    __atomic_clear(&table->locked, __ATOMIC_RELEASE);
}

SPEX_UNSEEN spex_word spex_hash(const spex_word *key, size_t length) {
    spex_word hash = length;
    for (size_t i = 0; i < length; i++) {
        hash = (hash ^ key[i]) * 0x9e3779b97f4a7c15;
        hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15;
        hash ^= hash >> 32;
    }
    return hash;
}

/* The link that leads to the key's entry, or NULL. */
SPEX_UNSEEN spex_entry **spex_find(spex_table *table, spex_word hash, const spex_word *key,
                                   size_t length) {
    if (table->size == 0)
        return NULL;
    for (spex_entry **link = &table->buckets[hash & (table->size - 1)]; *link;
         link = &(*link)->next) {
        bool same = (*link)->hash == hash && (*link)->length == length;
        for (size_t i = 0; same && i < length; i++)
            same = (*link)->key[i] == key[i];
        if (same)
            return link;
    }
    return NULL;
}

SPEX_UNSEEN void spex_link(spex_entry **buckets, size_t size, spex_entry *entry) {
    entry->next = buckets[entry->hash & (size - 1)];
    buckets[entry->hash & (size - 1)] = entry;
}

/* Only while hidden. Entries never move. */
SPEX_UNSEEN void spex_insert(spex_table *table, spex_entry *entry) {
    if (table->count++ == table->size) {
        const size_t size = table->size ? 2 * table->size : 8;
        spex_entry **buckets = spex_allocate(size * sizeof *buckets);
        for (size_t i = 0; i < table->size; i++)
            for (spex_entry *old = table->buckets[i], *next; old; old = next) {
                next = old->next;
                spex_link(buckets, size, old);
            }
        free(table->buckets);
        table->buckets = buckets;
        table->size = size;
    }
    spex_link(table->buckets, table->size, entry);
}

/* Only while hidden. The words last as long as the object. */
SPEX_UNSEEN spex_word *spex_carve(spex_object *object, size_t count) {
    spex_block *block = object->block;
    if (!block || block->size - block->used < count) {
        const size_t usual = !block                         ? SPEX_BLOCK_MIN
                             : block->size < SPEX_BLOCK_MAX ? 2 * block->size
                                                            : SPEX_BLOCK_MAX;
        block = spex_allocate(sizeof *block + (usual + count) * sizeof(spex_word));
        block->previous = object->block;
        block->size = usual + count;
        object->block = block;
    }
    block->used += count;
    return block->words + block->used - count;
}

/* The object's copy of `key`, which `stand_ins` words follow. */
SPEX_UNSEEN spex_word *spex_intern(spex_object *object, const spex_word *key, size_t length,
                                   size_t stand_ins) {
    const spex_word hash = spex_hash(key, length);
    spex_lock(&object->keys);
    spex_entry **link = spex_find(&object->keys, hash, key, length), *entry = link ? *link : NULL;
    if (!entry) {
        spex_hide();
        entry = (spex_entry *)spex_carve(object, sizeof *entry / sizeof *key + length + stand_ins);
        *entry = (spex_entry){NULL, hash, length, (spex_word *)(entry + 1)};
        for (size_t i = 0; i < length; i++)
            entry->key[i] = key[i];
        spex_insert(&object->keys, entry);
        spex_reveal();
    }
    spex_unlock(&object->keys);
    return entry->key;
}

/* The record of the object at `self`, made if need be. It lasts until spex_unpin. */
SPEX_UNSEEN spex_object *spex_pin(spex_word self) {
    const spex_word hash = spex_hash(&self, 1);
    spex_table *shard = &spex_objects[hash >> (64 - SPEX_SHARD_BITS)];
    spex_lock(shard);
    spex_entry **link = spex_find(shard, hash, &self, 1);
    spex_object *object = link ? (spex_object *)*link : NULL;
    if (!object) {
        spex_hide();
        object = spex_allocate(sizeof *object);
        object->entry = (spex_entry){NULL, hash, 1, &object->self};
        object->self = self;
        object->serial = __atomic_add_fetch(&spex_serials, 1, __ATOMIC_RELAXED);
        object->pins = object->references = 1;
        object->ignored = SPEX_ONLY_CREATED;
        spex_insert(shard, &object->entry);
        spex_reveal();
    }
    __atomic_fetch_add(&object->pins, 1, __ATOMIC_RELAXED);
    spex_unlock(shard);
    return object;
}

/* Takes the record of `self` out of the table, with the table's pin; NULL if there is none. */
SPEX_UNSEEN spex_object *spex_remove(spex_word self) {
    const spex_word hash = spex_hash(&self, 1);
    spex_table *shard = &spex_objects[hash >> (64 - SPEX_SHARD_BITS)];
    spex_lock(shard);
    spex_entry **link = spex_find(shard, hash, &self, 1), *entry = link ? *link : NULL;
    if (entry) {
        *link = entry->next;
        shard->count--;
    }
    spex_unlock(shard);
    return (spex_object *)entry;
}

SPEX_UNSEEN void spex_unpin(spex_object *object) {
    if (!object || __atomic_sub_fetch(&object->pins, 1, __ATOMIC_ACQ_REL) > 0)
        return;
    spex_hide();
    for (spex_block *block = object->block, *previous; block; block = previous) {
        previous = block->previous;
        free(block);
    }
    free(object->keys.buckets);
    free(object);
    spex_reveal();
}
