
/* The scheduler's locks, condition variables and semaphores. The linker puts each __wrap_ function
 * in place of the C library's. Their state lies in the code's own objects. */
#include <linux/futex.h>
#include <threads.h>

#define spex_alias(name, other)                                                                    \
    __typeof__(name) __wrap_##name __attribute__((alias("__wrap_" #other)))

typedef const struct timespec *spex_deadline; /* or null */

static uint64_t spex_nanoseconds(const struct timespec *time) {
    return (uint64_t)time->tv_sec * 1000000000 + (uint64_t)time->tv_nsec;
}

static int spex_timed_out(spex_deadline deadline) {
    if (deadline && spex_world.nanoseconds < spex_nanoseconds(deadline))
        spex_world.nanoseconds = spex_nanoseconds(deadline);
    return ETIMEDOUT;
}

static int spex_owner(void) {
    return (int)spex_now.running + 1;
}

static int spex_lock(const void *caller, pthread_mutex_t *mutex, spex_deadline deadline) {
    const int kind = mutex->__data.__kind & 3, is_own = mutex->__data.__owner == spex_owner();
    if (is_own && kind == PTHREAD_MUTEX_ERRORCHECK)
        return EDEADLK;
    if (!(is_own && kind == PTHREAD_MUTEX_RECURSIVE) &&
        !spex_await(caller, mutex, &mutex->__data.__owner, deadline != 0))
        return spex_timed_out(deadline);
    mutex->__data.__owner = spex_owner();
    mutex->__data.__count++;
    spex_hold(mutex, 1, 1);
    return 0;
}

int __wrap_pthread_mutex_lock(pthread_mutex_t *mutex) {
    return spex_lock(spex_caller, mutex, 0);
}

int __wrap_pthread_mutex_timedlock(pthread_mutex_t *mutex, spex_deadline deadline) {
    return spex_lock(spex_caller, mutex, deadline);
}

int __wrap_pthread_mutex_trylock(pthread_mutex_t *mutex) {
    spex_synchronise(spex_caller, mutex);
    if (mutex->__data.__owner && (mutex->__data.__owner != spex_owner() ||
                                  (mutex->__data.__kind & 3) != PTHREAD_MUTEX_RECURSIVE))
        return EBUSY;
    mutex->__data.__owner = spex_owner();
    mutex->__data.__count++;
    spex_hold(mutex, 1, 1);
    return 0;
}

/* A release is a plain store: its place in the order matters only if a thread tries the lock. */
static void spex_release(const void *caller, const void *lock) {
    spex_access(caller, lock, 1, 1);
    spex_hold(lock, 0, 0);
}

int __wrap_pthread_mutex_unlock(pthread_mutex_t *mutex) {
    const int kind = mutex->__data.__kind & 3;
    if (mutex->__data.__owner != spex_owner() &&
        (kind == PTHREAD_MUTEX_ERRORCHECK || kind == PTHREAD_MUTEX_RECURSIVE))
        return spex_check_live(mutex), EPERM;
    if (kind == PTHREAD_MUTEX_RECURSIVE && mutex->__data.__count > 1)
        return mutex->__data.__count--, 0;
    spex_release(spex_caller, mutex);
    mutex->__data.__owner = 0;
    mutex->__data.__count = 0;
    return 0;
}

/* A spin lock is 0 while it is free. */
int __wrap_pthread_spin_init(pthread_spinlock_t *lock, int is_shared) {
    return *lock = 0;
}

int __wrap_pthread_spin_lock(pthread_spinlock_t *lock) {
    spex_await(spex_caller, lock, lock, 0);
    spex_hold((void *)lock, 1, 1);
    return *lock = 1, 0;
}

int __wrap_pthread_spin_trylock(pthread_spinlock_t *lock) {
    spex_synchronise(spex_caller, lock);
    if (*lock)
        return EBUSY;
    spex_hold((void *)lock, 1, 1);
    return *lock = 1, 0;
}

int __wrap_pthread_spin_unlock(pthread_spinlock_t *lock) {
    spex_release(spex_caller, (void *)lock);
    return *lock = 0;
}

typedef struct __attribute__((may_alias)) {
    int holders, writer;
} spex_rwlock;

static int spex_rwlock_take(const void *caller, pthread_rwlock_t *object, int writes, int tries,
                            spex_deadline deadline) {
    spex_rwlock *lock = (spex_rwlock *)object;
    const int *busy = writes ? &lock->holders : &lock->writer;
    if (tries)
        spex_synchronise(caller, lock);
    else if (lock->writer == spex_owner())
        return EDEADLK;
    if (tries ? *busy : !spex_await(caller, lock, busy, deadline != 0))
        return tries ? EBUSY : spex_timed_out(deadline);
    *lock = (spex_rwlock){lock->holders + 1, writes ? spex_owner() : 0};
    spex_hold(lock, 1, writes);
    return 0;
}

#define spex_rwlock_functions(mode, writes)                                                        \
    int __wrap_pthread_rwlock_##mode(pthread_rwlock_t *lock) {                                     \
        return spex_rwlock_take(spex_caller, lock, writes, 0, 0);                                  \
    }                                                                                              \
    int __wrap_pthread_rwlock_try##mode(pthread_rwlock_t *lock) {                                  \
        return spex_rwlock_take(spex_caller, lock, writes, 1, 0);                                  \
    }                                                                                              \
    int __wrap_pthread_rwlock_timed##mode(pthread_rwlock_t *lock, spex_deadline deadline) {        \
        return spex_rwlock_take(spex_caller, lock, writes, 0, deadline);                           \
    }

// clang-format off
spex_rwlock_functions(rdlock, 0)
spex_rwlock_functions(wrlock, 1)

int __wrap_pthread_rwlock_unlock(pthread_rwlock_t *object) {
    // clang-format on
    spex_rwlock *lock = (spex_rwlock *)object;
    spex_release(spex_caller, lock);
    *lock = (spex_rwlock){lock->holders - (lock->holders > 0), 0};
    return 0;
}

/* Threads that sleep on a condition variable or a futex are woken in the order of their arrival. */
static struct {
    const void *object;
    int is_asleep;
    unsigned since;
} spex_sleepers[spex_host + 1];

static void spex_fall_asleep(const void *object) {
    spex_sleepers[spex_now.running].object = object;
    spex_sleepers[spex_now.running].is_asleep = 1;
    spex_sleepers[spex_now.running].since = spex_now.steps;
}

static int spex_await_waking(const void *caller, int is_timed) {
    const unsigned self = spex_now.running;
    const int is_woken =
        spex_await(caller, &spex_sleepers[self], &spex_sleepers[self].is_asleep, is_timed);
    spex_sleepers[self].is_asleep = 0;
    return is_woken;
}

static long spex_wake(const void *caller, const void *object, long most) {
    spex_synchronise(caller, object);
    for (long woken = 0;; woken++) {
        int first = -1;
        for (int i = 0; i < spex_host; i++)
            if (spex_sleepers[i].is_asleep && spex_sleepers[i].object == object &&
                (first < 0 || spex_sleepers[i].since < spex_sleepers[first].since))
                first = i;
        if (first < 0 || woken == most)
            return woken;
        spex_sleepers[first].is_asleep = 0;
    }
}

int __wrap_pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                                  spex_deadline deadline) {
    spex_synchronise(spex_caller, condition);
    spex_fall_asleep(condition);
    __wrap_pthread_mutex_unlock(mutex);
    const int is_woken = spex_await_waking(spex_caller, deadline != 0);
    spex_lock(spex_caller, mutex, 0);
    return is_woken ? 0 : spex_timed_out(deadline);
}

int __wrap_pthread_cond_wait(pthread_cond_t *condition, pthread_mutex_t *mutex) {
    return __wrap_pthread_cond_timedwait(condition, mutex, 0);
}

int __wrap_pthread_cond_signal(pthread_cond_t *condition) {
    return spex_wake(spex_caller, condition, 1), 0;
}

int __wrap_pthread_cond_broadcast(pthread_cond_t *condition) {
    return spex_wake(spex_caller, condition, spex_host), 0;
}

static int spex_fail_with(int number) {
    return errno = number, -1;
}

long __wrap_syscall(long number, long a, long b, long c, long d, long e, long f) {
    if (number == SYS_gettid && spex_now.in_code)
        return spex_owner();
    if (number != SYS_futex || !spex_now.in_code)
        return __real_syscall(number, a, b, c, d, e, f);
    if ((b & FUTEX_CMD_MASK) == FUTEX_WAKE)
        return spex_wake(spex_caller, (void *)a, (int)c);
    if ((b & FUTEX_CMD_MASK) != FUTEX_WAIT)
        _exit(spex_status_unschedulable);
    spex_synchronise(spex_caller, (void *)a);
    if (*(int *)a != (int)c)
        return spex_fail_with(EAGAIN);
    spex_fall_asleep((void *)a);
    if (spex_await_waking(spex_caller, d != 0))
        return 0;
    spex_world.nanoseconds += spex_nanoseconds((spex_deadline)d);
    return spex_fail_with(ETIMEDOUT);
}

typedef struct __attribute__((may_alias)) {
    int value, is_empty;
} spex_semaphore;

static int spex_semaphore_add(sem_t *object, int amount) {
    spex_semaphore *semaphore = (spex_semaphore *)object;
    semaphore->value += amount;
    semaphore->is_empty = semaphore->value == 0;
    return 0;
}

int __wrap_sem_init(sem_t *semaphore, int is_shared, unsigned value) {
    *(spex_semaphore *)semaphore = (spex_semaphore){(int)value, value == 0};
    return 0;
}

int __wrap_sem_timedwait(sem_t *semaphore, spex_deadline deadline) {
    return spex_await(spex_caller, semaphore, &((spex_semaphore *)semaphore)->is_empty, !!deadline)
               ? spex_semaphore_add(semaphore, -1)
               : spex_fail_with(spex_timed_out(deadline));
}

int __wrap_sem_wait(sem_t *semaphore) {
    return __wrap_sem_timedwait(semaphore, 0);
}

int __wrap_sem_trywait(sem_t *semaphore) {
    spex_synchronise(spex_caller, semaphore);
    return ((spex_semaphore *)semaphore)->value ? spex_semaphore_add(semaphore, -1)
                                                : spex_fail_with(EAGAIN);
}

int __wrap_sem_post(sem_t *semaphore) {
    spex_synchronise(spex_caller, semaphore);
    return spex_semaphore_add(semaphore, 1);
}

int __wrap_sem_getvalue(sem_t *semaphore, int *value) {
    spex_synchronise(spex_caller, semaphore);
    return *value = ((spex_semaphore *)semaphore)->value, 0;
}

int __wrap_pthread_once(pthread_once_t *once, void (*function)(void)) {
    enum { running = 1, done = 2 };
    spex_synchronise(spex_caller, once);
    while (*once == running) {
        spex_fall_asleep(once);
        spex_await_waking(spex_caller, 0);
    }
    if (*once != done) {
        *once = running;
        function();
        spex_wake(spex_caller, once, spex_host);
        *once = done;
    }
    return 0;
}

/* The C library lays out the objects of <threads.h> as those of <pthread.h>. */
static int spex_c11_status(int number) {
    return !number               ? thrd_success
           : number == EBUSY     ? thrd_busy
           : number == ETIMEDOUT ? thrd_timedout
                                 : thrd_error;
}

int __wrap_mtx_trylock(mtx_t *mutex) {
    return spex_c11_status(__wrap_pthread_mutex_trylock((pthread_mutex_t *)mutex));
}

int __wrap_mtx_timedlock(mtx_t *mutex, spex_deadline deadline) {
    return spex_c11_status(spex_lock(spex_caller, (pthread_mutex_t *)mutex, deadline));
}

int __wrap_cnd_timedwait(cnd_t *condition, mtx_t *mutex, spex_deadline deadline) {
    return spex_c11_status(__wrap_pthread_cond_timedwait((pthread_cond_t *)condition,
                                                         (pthread_mutex_t *)mutex, deadline));
}

spex_alias(mtx_lock, pthread_mutex_lock);
spex_alias(mtx_unlock, pthread_mutex_unlock);
spex_alias(cnd_wait, pthread_cond_wait);
spex_alias(cnd_signal, pthread_cond_signal);
spex_alias(cnd_broadcast, pthread_cond_broadcast);
spex_alias(call_once, pthread_once);
