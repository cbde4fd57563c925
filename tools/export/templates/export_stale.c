
/* ---- The caller's lock ----
 *
 * The lock orders every two calls, so no stand-in races. What can go wrong is that a thread checks
 * under one hold of the lock and acts under the next. That is reported when another thread's call
 * has come between the two, and conflicts with both. */

/* How many of a thread's last calls are looked at for its checks, and how many checks are kept. */
enum { SPEX_LOOK_BACK = 64, SPEX_CHECKS_MAX = 8 };

void *__tsan_get_current_fiber(void);
void *__tsan_create_fiber(unsigned flags);
void __tsan_destroy_fiber(void *fiber);
void __tsan_switch_to_fiber(void *fiber, unsigned flags);

SPEX_UNSEEN bool spex_conflict(const spex_record *one, const spex_record *other) {
    const spex_word whole = (spex_word)&spex_call.object->whole + SPEX_WRITES;
    for (size_t i = 0; i < one->n_touches; i++)
        for (size_t j = 0; j < other->n_touches; j++) {
            const spex_word x = one->touches[i], y = other->touches[j];
            if ((x ^ y) <= SPEX_WRITES && ((x | y) & SPEX_WRITES) == SPEX_WRITES)
                return true;
        }
    return spex_has_touch(one, whole) || spex_has_touch(other, whole);
}

/* This thread's checks of the object since it last acted on it, the latest first. */
SPEX_UNSEEN size_t spex_own_checks(spex_record *checks) {
    const spex_ring *ring = spex_own_ring;
    size_t count = 0;
    for (spex_word age = 1; age <= SPEX_LOOK_BACK && count < SPEX_CHECKS_MAX; age++) {
        spex_record *call = &checks[count];
        if (!spex_recall(ring, ring->count, age, call) || call->thread != ring->thread)
            break;
        if (call->object != spex_call.object->serial)
            continue;
        if (!spex_operations[call->operation].is_check)
            break;
        count++;
    }
    return count;
}

/* The check that `call` has made stale; NULL if there is none, or the thread has checked again. */
SPEX_UNSEEN const spex_record *spex_spoiled(const spex_record *checks, size_t count,
                                            const spex_record *call) {
    for (size_t i = 0; i < count; i++)
        if (spex_conflict(&checks[i], call))
            return checks[i].stamp < call->stamp ? &checks[i] : NULL;
    return NULL;
}

/* If `act` follows a stale check, says so in spex_watched and returns a new stand-in. */
SPEX_UNSEEN spex_stand_in *spex_find_stale_check(const spex_record *act) {
    static __thread spex_record checks[SPEX_CHECKS_MAX], other;
    const size_t count = spex_operations[act->operation].is_check ? 0 : spex_own_checks(checks);
    for (const spex_ring *ring = SPEX_GET(spex_rings); count > 0 && ring; ring = ring->next) {
        const spex_word calls = ring == spex_own_ring ? 0 : SPEX_GET(ring->count);
        for (spex_word age = 0;
             spex_recall(ring, calls, age, &other) && other.stamp > checks[count - 1].stamp;
             age++) {
            if (other.object != act->object || !spex_conflict(&other, act))
                continue;
            spex_watched.check = spex_spoiled(checks, count, &other);
            spex_watched.intruder = &other;
            const spex_word key[] = {SPEX_STALE, act->stamp};
            if (spex_watched.check)
                return (spex_stand_in *)(spex_intern(spex_call.object, key, 2, 1) + 2);
        }
    }
    return NULL;
}

/* Makes a race with a fiber, so that this is a report like any other: with a stack, an exit code,
 * and suppressions. */
SPEX_FRAME static void spex_act_on_checks(const spex_record *act) {
    enum { NO_ORDERING = 1 };
    spex_stand_in *word = spex_find_stale_check(act);
    if (!word)
        return;
    void *own = __tsan_get_current_fiber(), *other = __tsan_create_fiber(0);
    __tsan_switch_to_fiber(other, NO_ORDERING);
    SPEX_WRITE(word);
    __tsan_switch_to_fiber(own, NO_ORDERING);
    SPEX_WRITE(word);
    __tsan_destroy_fiber(other);
    spex_watched.check = NULL;
}

/* ThreadSanitizer cannot see into GLib's GMutex, so it is told. These are weak, since a program may
 * have no GLib, or several shims. */
#define SPEX_GLIB(result, name, ...)                                                               \
    __attribute__((weak)) result __real_##name(__VA_ARGS__);                                       \
    result __wrap_##name(__VA_ARGS__);                                                             \
    __attribute__((weak)) result __wrap_##name(__VA_ARGS__)

SPEX_GLIB(void, g_mutex_lock, void *mutex) {
    if (!__real_g_mutex_lock) {
        spex_say("spex: the linker dropped GLib; link with -Wl,--no-as-needed\n");
        abort();
    }
    __real_g_mutex_lock(mutex);
    __tsan_acquire(mutex);
}

SPEX_GLIB(int, g_mutex_trylock, void *mutex) {
    const int locked = __real_g_mutex_trylock(mutex);
    if (locked)
        __tsan_acquire(mutex);
    return locked;
}

SPEX_GLIB(void, g_mutex_unlock, void *mutex) {
    __tsan_release(mutex);
    __real_g_mutex_unlock(mutex);
}

SPEX_GLIB(void, g_cond_wait, void *condition, void *mutex) {
    __tsan_release(mutex);
    __real_g_cond_wait(condition, mutex);
    __tsan_acquire(mutex);
}

SPEX_GLIB(int, g_cond_wait_until, void *condition, void *mutex, int64_t end) {
    __tsan_release(mutex);
    const int signalled = __real_g_cond_wait_until(condition, mutex, end);
    __tsan_acquire(mutex);
    return signalled;
}
