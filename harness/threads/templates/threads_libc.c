
/* The rest of the C library that the scheduler stands in for: the heap, copying, time, chance and
 * a thread's identity. With these, a run depends on its schedule alone. */
#include <malloc.h>
#include <sys/time.h>

void __real_free(void *);
void *__real_realloc(void *, size_t);
void *__real_memmove(void *, const void *, size_t);
size_t __real_malloc_usable_size(void *);

void *__wrap_malloc(size_t size) {
    return spex_heap_allocate(size, spex_granule, 0);
}

void *__wrap_calloc(size_t count, size_t size) {
    return __builtin_mul_overflow(count, size, &size) ? 0
                                                      : spex_heap_allocate(size, spex_granule, 1);
}

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    return spex_heap_allocate(size, alignment > spex_granule ? alignment : spex_granule, 0);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size) {
    return *block = __wrap_aligned_alloc(alignment, size), 0;
}

size_t __wrap_malloc_usable_size(void *block) {
    return spex_in_heap(block) ? ((spex_header *)block)[-1].size : __real_malloc_usable_size(block);
}

/* It counts as writing the whole block. */
void __wrap_free(void *block) {
    if (!spex_in_heap(block)) {
        __real_free(block);
        return;
    }
    if (!*spex_freed_mark(block))
        spex_access(spex_caller, block, __wrap_malloc_usable_size(block), 1);
    if (*spex_freed_mark(block))
        spex_end_run(spex_ending_double_free);
    spex_heap_release(block);
}

void *__wrap_realloc(void *block, size_t size) {
    if (!block)
        return __wrap_malloc(size);
    if (!spex_in_heap(block))
        return __real_realloc(block, size);
    const size_t old_size = __wrap_malloc_usable_size(block);
    spex_access(spex_caller, block, old_size, 1);
    void *moved = size ? __wrap_malloc(size) : 0;
    if (moved)
        __real_memcpy(moved, block, size < old_size ? size : old_size);
    spex_heap_release(block);
    return moved;
}

void *__wrap_reallocarray(void *block, size_t count, size_t size) {
    return __builtin_mul_overflow(count, size, &size) ? 0 : __wrap_realloc(block, size);
}

char *__wrap_strndup(const char *text, size_t most) {
    spex_access(spex_caller, text, 1, 0);
    const size_t length = strnlen(text, most);
    return __real_memcpy(spex_heap_allocate(length + 1, spex_granule, 1), text, length);
}

char *__wrap_strdup(const char *text) {
    return __wrap_strndup(text, PTRDIFF_MAX);
}

void *__wrap_memmove(void *to, const void *from, size_t size) {
    spex_access(spex_caller, from, size, 0);
    spex_access((char *)spex_caller + 1, to, size, 1);
    if (size && spex_now.in_code)
        spex_check_live(from);
    return __real_memmove(to, from, size);
}

void *__wrap_memset(void *to, int byte, size_t size) {
    spex_access(spex_caller, to, size, 1);
    return __real_memset(to, byte, size);
}

spex_alias(memalign, aligned_alloc);
spex_alias(memcpy, memmove);
void *__tsan_memcpy(void *, const void *, size_t) __attribute__((alias("__wrap_memmove")));
void *__tsan_memmove(void *, const void *, size_t) __attribute__((alias("__wrap_memmove")));
void *__tsan_memset(void *, int, size_t) __attribute__((alias("__wrap_memset")));

/* Every clock is this one, which moves when it is read and when a thread sleeps. */
int __wrap_clock_gettime(clockid_t clock, struct timespec *time) {
    enum { tick = 1000, second = 1000000000 };
    spex_world.nanoseconds += tick;
    *time = (struct timespec){(time_t)(spex_world.nanoseconds / second),
                              (long)(spex_world.nanoseconds % second)};
    return 0;
}

int __wrap_gettimeofday(struct timeval *time, void *zone) {
    struct timespec now;
    __wrap_clock_gettime(CLOCK_REALTIME, &now);
    *time = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
    return 0;
}

int __wrap_timespec_get(struct timespec *time, int base) {
    return __wrap_clock_gettime(CLOCK_REALTIME, time), base;
}

time_t __wrap_time(time_t *copy) {
    struct timespec now;
    __wrap_clock_gettime(CLOCK_REALTIME, &now);
    return copy ? *copy = now.tv_sec : now.tv_sec;
}

int __wrap_sched_yield(void) {
    return spex_yield(), 0;
}

int __wrap_nanosleep(const struct timespec *duration, struct timespec *rest) {
    spex_world.nanoseconds += spex_nanoseconds(duration);
    return spex_yield(), 0;
}

int __wrap_usleep(useconds_t microseconds) {
    return __wrap_nanosleep(&(struct timespec){0, microseconds * 1000L}, 0);
}

unsigned __wrap_sleep(unsigned seconds) {
    return (unsigned)__wrap_nanosleep(&(struct timespec){seconds, 0}, 0);
}

spex_alias(thrd_yield, sched_yield);
spex_alias(thrd_sleep, nanosleep);

long __wrap_random(void) {
    return spex_random_below(&spex_world.random, RAND_MAX + 1U);
}

void __wrap_srandom(unsigned seed) {
    spex_world.random = seed;
}

spex_alias(rand, random);
spex_alias(srand, srandom);

pthread_t __wrap_pthread_self(void) {
    return (pthread_t)spex_world.locals[spex_now.running % spex_host];
}

pid_t __wrap_gettid(void) {
    return spex_owner();
}

/* No thread ends, so no destructor is called. */
int __wrap_pthread_key_create(pthread_key_t *key, void (*destructor)(void *)) {
    if (spex_world.n_keys == spex_keys_max)
        _exit(spex_status_unschedulable);
    return *key = spex_world.n_keys++, 0;
}

int __wrap_pthread_key_delete(pthread_key_t key) {
    return 0;
}

void *__wrap_pthread_getspecific(pthread_key_t key) {
    return spex_world.specific[spex_now.running % spex_host][key % spex_keys_max];
}

int __wrap_pthread_setspecific(pthread_key_t key, const void *value) {
    return spex_world.specific[spex_now.running % spex_host][key % spex_keys_max] = (void *)value,
                                                                   0;
}

spex_alias(thrd_current, pthread_self);
spex_alias(tss_create, pthread_key_create);
spex_alias(tss_delete, pthread_key_delete);
spex_alias(tss_get, pthread_getspecific);
spex_alias(tss_set, pthread_setspecific);

/* Code that calls one of these is run under real threads. */
void __wrap_pthread_create(void) {
    _exit(spex_status_unschedulable);
}

spex_alias(thrd_create, pthread_create);
spex_alias(pthread_barrier_wait, pthread_create);
spex_alias(pthread_cond_clockwait, pthread_create);
spex_alias(pthread_mutex_clocklock, pthread_create);
spex_alias(pthread_rwlock_clockrdlock, pthread_create);
spex_alias(pthread_rwlock_clockwrlock, pthread_create);
spex_alias(sem_clockwait, pthread_create);
spex_alias(mmap, pthread_create);
spex_alias(mmap64, pthread_create);
spex_alias(pipe, pthread_create);
int __wrap_eventfd(void) __attribute__((alias("__wrap_pthread_create")));
