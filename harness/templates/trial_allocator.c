/* In a trial, each block of memory ends at a page that may not be touched, and none is used again.
 * So a wrong guess that reads past a block, or uses one that is freed, crashes at once, in a
 * prebuilt library too. */
enum {
    spex_page = 4096,
    spex_heap_bytes = 1 << 30,
    spex_block_header = 16,
    spex_protect_none = 0,
    spex_map_lazily = 0x4022, /* private, anonymous and with no swap reserved */
    spex_over_budget = 97     /* the exit status of code that allocates too much */
};

void *spex_libc_memalign(unsigned long, unsigned long) __asm__("__libc_memalign");
void *spex_libc_realloc(void *, unsigned long) __asm__("__libc_realloc");
void spex_libc_free(void *) __asm__("__libc_free");

static struct {
    char *start; /* 0 until the first object is made */
    unsigned long used, limit;
    long blocks;
    int pattern;
    unsigned long padding; /* after each block */
} spex_heap;

/* What the last call that takes no argument returned, and whether the next call is to be skipped.
 */
static long spex_count;
static int spex_skip;

static int spex_take_turn(void) {
    const int skip = spex_skip;
    spex_skip = 0;
    return !skip;
}

/* Runs that differ in `other` get other addresses, and other bytes in new memory. */
static void spex_begin_object(int other, int padded) {
    if (!spex_heap.start) {
        spex_heap.start =
            (char *)spex_syscall(SYS_mmap, 0L, (long)spex_heap_bytes, (long)spex_protect_none,
                                 (long)spex_map_lazily, -1L, 0L);
        spex_heap.used = other ? 37 * spex_page : 0;
    }
    spex_heap.pattern = other ? 0x5a : 0xa5;
    spex_heap.padding = padded ? spex_page : 0;
    spex_heap.limit = spex_heap_bytes;
    spex_generation++;
}

/* From here to the next object, the calls may take so many more pages. */
static void spex_allow_pages(unsigned long pages) {
    if (spex_heap.used + pages * spex_page < spex_heap_bytes)
        spex_heap.limit = spex_heap.used + pages * spex_page;
}

#if !defined __SANITIZE_ADDRESS__ && !defined __SANITIZE_THREAD__
static unsigned long *spex_size_of(void *block) {
    return (unsigned long *)((char *)block - spex_block_header);
}

static int spex_is_guarded(const void *block) {
    return spex_heap.start &&
           (unsigned long)block - (unsigned long)spex_heap.start < spex_heap_bytes;
}

/* Its pages are new, and so hold zeros. */
static void *spex_new_block(unsigned long alignment, unsigned long size) {
    unsigned long room, first;
    char *block;
    if (size > spex_heap_bytes || alignment > spex_heap_bytes)
        spex_exit(spex_over_budget);
    room = (size + spex_heap.padding + alignment + spex_block_header + spex_page - 1) / spex_page *
           spex_page;
    first = __sync_fetch_and_add(&spex_heap.used, room + spex_page);
    if (first + room + spex_page > spex_heap.limit ||
        spex_syscall(SYS_mprotect, spex_heap.start + first, room, (long)spex_read_write) != 0)
        spex_exit(spex_over_budget);
    block = (char *)(((unsigned long)spex_heap.start + first + room - size - spex_heap.padding) /
                     alignment * alignment);
    *spex_size_of(block) = size;
    spex_heap.blocks++;
    return block;
}

#define SPEX_REPLACES(name) __asm__(#name) __attribute__((weak))
void *spex_memalign(unsigned long, unsigned long) SPEX_REPLACES(memalign);
void *spex_aligned_alloc(unsigned long, unsigned long) SPEX_REPLACES(aligned_alloc);
int spex_posix_memalign(void **, unsigned long, unsigned long) SPEX_REPLACES(posix_memalign);
void *spex_malloc(unsigned long) SPEX_REPLACES(malloc);
void *spex_calloc(unsigned long, unsigned long) SPEX_REPLACES(calloc);
void *spex_realloc(void *, unsigned long) SPEX_REPLACES(realloc);
void spex_free(void *) SPEX_REPLACES(free);

static void *spex_dirty_block(unsigned long alignment, unsigned long size) {
    enum { spex_dirty_max = 1 << 16 }; /* more would take time, and seldom show more */
    if (!spex_heap.start)
        return spex_libc_memalign(alignment, size);
    return __builtin_memset(spex_new_block(alignment < 16 ? 16 : alignment, size),
                            spex_heap.pattern, size < spex_dirty_max ? size : spex_dirty_max);
}

void *spex_memalign(unsigned long alignment, unsigned long size) {
    return spex_dirty_block(alignment, size);
}

void *spex_aligned_alloc(unsigned long alignment, unsigned long size) {
    return spex_dirty_block(alignment, size);
}

int spex_posix_memalign(void **block, unsigned long alignment, unsigned long size) {
    *block = spex_dirty_block(alignment, size);
    return 0;
}

void *spex_malloc(unsigned long size) {
    return spex_dirty_block(16, size);
}

void *spex_calloc(unsigned long count, unsigned long size) {
    void *block;
    if (size && count > spex_heap_bytes / size)
        spex_exit(spex_over_budget);
    if (spex_heap.start)
        return spex_new_block(16, count * size);
    block = spex_libc_memalign(16, count * size);
    return block ? __builtin_memset(block, 0, count * size) : block;
}

static void spex_free_block(void *block) {
    unsigned long first;
    if (!spex_is_guarded(block)) {
        spex_libc_free(block);
        return;
    }
    first = (unsigned long)spex_size_of(block) / spex_page * spex_page;
    spex_syscall(SYS_mprotect, first, (unsigned long)block + *spex_size_of(block) - first,
                 (long)spex_protect_none);
    spex_heap.blocks--;
}

void spex_free(void *block) {
    spex_free_block(block);
}

void *spex_realloc(void *old, unsigned long size) {
    void *block;
    if (old && !spex_is_guarded(old))
        return spex_libc_realloc(old, size);
    block = spex_dirty_block(16, size);
    if (old)
        __builtin_memcpy(block, old, size < *spex_size_of(old) ? size : *spex_size_of(old));
    spex_free_block(old);
    return block;
}
#endif
