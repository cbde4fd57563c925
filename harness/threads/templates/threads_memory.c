
/* The code's memory: a heap that hands out the same addresses on every run and knows what is freed,
 * and a snapshot from which each schedule starts. */
#include <sys/mman.h>

void *__real_memcpy(void *, const void *, size_t);
void *__real_memset(void *, int, size_t);

enum {
    spex_page = 4096,
    spex_granule = 16,
    spex_heap_bytes = 1 << 28,
    spex_small_classes = 64, /* one for each number of granules; above that, powers of two */
    spex_soiled_max = 4096,  /* bytes of a block that are filled with a pattern */
    spex_dirty_max = 1 << 14,
    spex_dirty_kept = 48, /* from one scenario to the next: a fault costs hundreds of copies */
    spex_keys_max = 64,
    spex_locals_bytes = 1 << 20 /* for a thread's thread-local variables and control block */
};

typedef struct spex_header {
    struct spex_header *next_free;
    unsigned size, size_class;
} spex_header;

/* What the runtime holds on the code's behalf, and so is restored with the code's variables. */
static struct {
    size_t heap_used;
    uint64_t random, nanoseconds;
    unsigned n_keys;
    spex_header *free_blocks[2 * spex_small_classes];
    void *specific[spex_threads_max + 1][spex_keys_max];
    char is_freed[spex_heap_bytes / spex_granule];
    char heap[spex_heap_bytes] __attribute__((aligned(spex_page)));
    char locals[spex_threads_max + 1][spex_locals_bytes];
} spex_world __attribute__((aligned(spex_page)));

extern char __data_start[], spex_runtime_variables[];

/* The pages that have been written to, with what each held at first and after the setup. */
static struct {
    int is_watching;
    unsigned count;
    char *pages[spex_dirty_max];
    struct {
        char first[spex_page], after_setup[spex_page];
    } copies[spex_dirty_max];
} spex_snapshot;

static inline int spex_in_heap(const volatile void *address) {
    return (uintptr_t)address - (uintptr_t)spex_world.heap < spex_heap_bytes;
}

static inline char *spex_freed_mark(const volatile void *address) {
    return &spex_world.is_freed[((uintptr_t)address - (uintptr_t)spex_world.heap) / spex_granule];
}

static size_t spex_granules(size_t size) {
    return size ? (size + spex_granule - 1) / spex_granule : 1;
}

static void spex_soil(void *block, int pattern, size_t size) {
    __real_memset(block, pattern, size < spex_soiled_max ? size : spex_soiled_max);
}

/* The block that was freed last is used first, as faults of the ABA kind need. */
static void *spex_heap_allocate(size_t size, size_t alignment, int zeroed) {
    if (size > spex_heap_bytes / 2 || alignment > spex_heap_bytes / 2)
        _exit(spex_status_unschedulable);
    size_t granules = spex_granules(size), size_class = granules;
    if (granules > spex_small_classes) {
        const int bits = 64 - __builtin_clzl(granules - 1);
        size_class = spex_small_classes + (size_t)bits;
        granules = (size_t)1 << bits;
    }
    spex_header *header = spex_world.free_blocks[size_class];
    const int is_reused = header && (uintptr_t)(header + 1) % alignment == 0;
    if (is_reused) {
        spex_world.free_blocks[size_class] = header->next_free;
        __real_memset(spex_freed_mark(header + 1), 0, spex_granules(header->size));
    } else {
        const uintptr_t start = (uintptr_t)spex_world.heap + spex_world.heap_used + sizeof *header;
        header = (spex_header *)((start + alignment - 1) / alignment * alignment) - 1;
        spex_world.heap_used = (size_t)((char *)(header + 1 + granules) - spex_world.heap);
        if (spex_world.heap_used > spex_heap_bytes)
            _exit(spex_status_unschedulable);
    }
    *header = (spex_header){0, (unsigned)size, (unsigned)size_class};
    if (!zeroed)
        spex_soil(header + 1, 0xa5, size);
    else if (is_reused)
        __real_memset(header + 1, 0, size);
    return header + 1;
}

static void spex_heap_release(void *block) {
    spex_header *header = (spex_header *)block - 1;
    spex_soil(block, 0xdd, header->size);
    __real_memset(spex_freed_mark(block), 1, spex_granules(header->size));
    header->next_free = spex_world.free_blocks[header->size_class];
    spex_world.free_blocks[header->size_class] = header;
}

static char *spex_page_of(const void *address) {
    return (char *)((uintptr_t)address / spex_page * spex_page);
}

/* Brings back the memory that the process began with. A page is copied only when it is first
 * written to, which its protection shows. */
spex_cold static void spex_snapshot_reset(void) {
    char *variables = spex_page_of(__data_start);
    for (unsigned i = 0; i < spex_snapshot.count; i++)
        __real_memcpy(spex_snapshot.pages[i], spex_snapshot.copies[i].first, spex_page);
    if (spex_snapshot.is_watching && spex_snapshot.count <= spex_dirty_kept)
        return;
    spex_snapshot.is_watching = 1;
    spex_snapshot.count = 0;
    if (mprotect(variables, (size_t)(spex_runtime_variables - variables), PROT_READ) ||
        mprotect(&spex_world, sizeof spex_world, PROT_READ))
        _exit(spex_status_unschedulable);
}

/* Whether the fault at `address` was such a write. */
spex_cold static int spex_snapshot_save_page(const void *address) {
    char *page = spex_page_of(address);
    if (!spex_snapshot.is_watching ||
        ((page < spex_page_of(__data_start) || page >= spex_runtime_variables) &&
         (uintptr_t)page - (uintptr_t)&spex_world >= sizeof spex_world))
        return 0;
    for (unsigned i = 0; i < spex_snapshot.count; i++)
        if (spex_snapshot.pages[i] == page) /* It is writable, so this was a jump into data. */
            return 0;
    if (spex_snapshot.count == spex_dirty_max || mprotect(page, spex_page, PROT_READ | PROT_WRITE))
        _exit(spex_status_unschedulable);
    __real_memcpy(spex_snapshot.copies[spex_snapshot.count].first, page, spex_page);
    __real_memcpy(spex_snapshot.copies[spex_snapshot.count].after_setup, page, spex_page);
    spex_snapshot.pages[spex_snapshot.count++] = page;
    return 1;
}

spex_cold static void spex_snapshot_take(void) {
    for (unsigned i = 0; i < spex_snapshot.count; i++)
        __real_memcpy(spex_snapshot.copies[i].after_setup, spex_snapshot.pages[i], spex_page);
}

/* Returns how many pages it took. Those above the heap's top were written in other scenarios. */
static unsigned spex_snapshot_restore(void) {
    const char *top = spex_world.heap + spex_world.heap_used;
    unsigned restored = 0;
    for (unsigned i = 0; i < spex_snapshot.count; i++)
        if (!spex_in_heap(spex_snapshot.pages[i]) || spex_snapshot.pages[i] < top) {
            __real_memcpy(spex_snapshot.pages[i], spex_snapshot.copies[i].after_setup, spex_page);
            restored++;
        }
    return restored;
}
