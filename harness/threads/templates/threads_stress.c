
/* Runs a scenario over and over on real threads, for code that the scheduler cannot see into. */
#include <sys/prctl.h>

enum {
    spex_barrier_spins = 2000, /* for which a thread waits for the others to start with it */
    spex_delay_spins = 200,
    spex_naps = 24, /* one function call in so many is followed by a short sleep */
    spex_scenario_nanoseconds =
        40000000, /* on a busy machine, time runs out before the rounds do */
};

static struct {
    sem_t go[spex_threads_max], done;
    void (*body)(unsigned thread);
    unsigned absent; /* threads that have not reached the barrier */
    int is_concurrent;
} spex_team;

static __thread uint64_t spex_thread_random;

static void spex_take(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0)
        continue;
}

static void spex_begin_call(void) {
    for (volatile unsigned i = spex_random_below(&spex_thread_random, spex_delay_spins); i; i--)
        continue;
}

/* What code that is compiled with -finstrument-functions calls. A sleep lets another thread in even
 * where they share a processor. */
void __cyg_profile_func_enter(void *function, void *caller) {
    if (spex_thread_random && spex_team.is_concurrent &&
        !spex_random_below(&spex_thread_random, spex_naps)) {
        const int number = errno;
        nanosleep(&(struct timespec){0, 1000 + spex_random_below(&spex_thread_random, 20000)}, 0);
        errno = number;
    }
}

void __cyg_profile_func_exit(void *, void *) __attribute__((alias("__cyg_profile_func_enter")));

int __real_pthread_mutex_lock(pthread_mutex_t *mutex);

int __wrap_pthread_mutex_lock(pthread_mutex_t *mutex) {
    __cyg_profile_func_enter(0, 0);
    return __real_pthread_mutex_lock(mutex);
}

static void *spex_serve_thread(void *argument) {
    const unsigned thread = (unsigned)(uintptr_t)argument;
    spex_thread_random = spex_mix(spex_io->plan.seed, thread) | 1;
    prctl(PR_SET_TIMERSLACK, 1);
    for (;;) {
        spex_take(&spex_team.go[thread]);
        __atomic_fetch_sub(&spex_team.absent, 1, __ATOMIC_SEQ_CST);
        for (unsigned i = 0;
             i < spex_barrier_spins && __atomic_load_n(&spex_team.absent, __ATOMIC_SEQ_CST); i++)
            continue;
        spex_begin_call();
        spex_team.body(thread);
        sem_post(&spex_team.done);
    }
    return 0;
}

static int spex_run_threads(unsigned threads, void (*body)(unsigned thread)) {
    if (threads >> spex_main_thread)
        return body(spex_main_thread), 1;
    const unsigned count = (unsigned)__builtin_popcount(threads);
    spex_team.body = body;
    spex_team.absent = count;
    spex_team.is_concurrent = count > 1;
    for (; threads; threads &= threads - 1)
        sem_post(&spex_team.go[__builtin_ctz(threads)]);
    for (unsigned i = 0; i < count; i++)
        spex_take(&spex_team.done);
    return 1;
}

static int spex_perform(unsigned action, spex_value *values) {
    return spex_code_actions[action](spex_code_objects[0], values);
}

static void spex_note_work(spex_planned_call *call) {
    if (call)
        call->work = 0, call->reached_new_code = 0;
}

static int spex_begin_run(void) {
    if (spex_io->current.ending == spex_ending_refused)
        spex_perform(spex_destroy_action, 0);
    spex_clear_history(spex_stage_create);
    spex_setup_body(spex_main_thread);
    spex_io->current.stage = spex_stage_threads;
    return 1;
}

const char *spex_keep_content(const void *bytes, unsigned long length) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    __real_pthread_mutex_lock(&mutex);
    const char *copy = spex_intern(bytes, length);
    pthread_mutex_unlock(&mutex);
    return copy - spex_content_base;
}

static long spex_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000 + now.tv_nsec;
}

static void spex_start_team(void) {
    static int is_started;
    pthread_t thread;
    if (is_started++)
        return;
    sem_init(&spex_team.done, 0, 0);
    for (uintptr_t i = 0; i < spex_io->plan.n_threads; i++)
        if (sem_init(&spex_team.go[i], 0, 0) ||
            pthread_create(&thread, 0, spex_serve_thread, (void *)i))
            _exit(spex_status_unschedulable);
}

/* Each serial order is run twice, which shows code whose answers do not depend on its calls alone.
 */
static void spex_run_plan(void) {
    const spex_plan *plan = &spex_io->plan;
    const long end = spex_clock() + spex_scenario_nanoseconds;
    spex_start_team();
    spex_clear_history(spex_stage_create);
    if (plan->method == spex_method_serial)
        spex_run_serially(2);
    else
        while (spex_run_concurrently() && plan->method == spex_method_search &&
               spex_io->totals.schedules < plan->steps && spex_clock() < end)
            continue;
}
