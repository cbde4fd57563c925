
/* The scheduler. One thread runs at a time, and each access, atomic operation and lock is a step,
 * before which another may be chosen. */

enum {
    spex_choices_max = 1024,
    spex_words_max = 1 << 11,
    spex_probes_max = 16,
    spex_locks_max = 32,
    spex_recent_max = 256,
    spex_sites_seen_max = 1 << 14,
    spex_changes_max = 3,
    /* A thread that takes this many steps in a row that it has taken before is spinning. */
    spex_spin_steps = 10,
    spex_spin_repeats = 4, /* and after this many, preempting it shows nothing new */
    /* No thread runs for much longer than this while others could. Past it, the turns vary in
     * length, so that threads which get in each other's way do not do so for ever. */
    spex_quantum = 2000
};

typedef enum {
    spex_step_private, /* no other thread can tell when it is taken */
    spex_step_shared,
    spex_step_yield,
    spex_step_last
} spex_step_kind;

typedef struct {
    const volatile int *busy; /* it cannot go on while this is not 0 */
    int is_timed;             /* but may give up */
    int is_fresh;             /* its call has taken no shared step yet */
    int priority;
    unsigned call;
    unsigned locks, write_locks; /* a bit for each that it holds */
} spex_thread;

/* A step at which other threads could have been chosen. */
typedef struct {
    unsigned step;
    unsigned char others, preempts;
} spex_choice;

/* How the threads have used a word of memory, in all runs so far. */
typedef struct {
    unsigned address, locks; /* those that were held at every access */
    unsigned char users, is_written, is_shared;
} spex_word;

static struct {
    int in_code; /* the code is running, and not the runtime */
    int is_concurrent, is_random, has_ended, lost_choices;
    unsigned running, alive, steps, last_return, last_switch, call_start, patience;
    void (*body)(unsigned thread);
    spex_thread threads[spex_host];

    const spex_schedule *schedule;
    unsigned n_followed, next_forced;
    unsigned n_choices;
    spex_choice choices[spex_choices_max];
    unsigned shared_steps, changes[spex_changes_max];
    int lowest_priority;

    unsigned turn, repeats, repeats_allowed;
    uint64_t recent[spex_recent_max];

    unsigned n_locks, n_shared_words;
    const void *locks[spex_locks_max];
    spex_word words[spex_words_max];

    int is_profiling, reached_new_code;
    char sites_seen[spex_sites_seen_max];
} spex_now;

static inline spex_thread *spex_this_thread(void) {
    return &spex_now.threads[spex_now.running];
}

static void spex_mark(spex_moment_kind kind, unsigned thread) {
    const int index = spex_add_moment(kind, thread, spex_now.threads[thread].call);
    if (index >= 0 && spex_io->plan.method == spex_method_single)
        spex_walk_frames(thread, __builtin_frame_address(0), spex_io->frames[index], 0);
}

static void spex_begin_turn(void) {
    spex_now.turn++;
    spex_now.repeats = 0;
    spex_now.last_switch = spex_now.steps;
    spex_now.repeats_allowed = spex_spin_steps;
    if (spex_now.steps - spex_now.last_return > spex_quantum / 2)
        spex_now.repeats_allowed += spex_mix(spex_now.steps, 1) >> 59;
}

static void spex_switch_to(unsigned thread) {
    const unsigned from = spex_now.running;
    spex_now.running = thread;
    spex_begin_turn();
    if (thread != from)
        spex_context_switch(from, thread);
}

/* The threads are left where they are. */
spex_cold static void spex_end_run(spex_ending ending) {
    if (!spex_now.body) /* in a constructor */
        abort();
    spex_now.in_code = 0;
    if (ending != spex_ending_deadlock)
        spex_mark(spex_moment_fails, spex_now.running);
    spex_io->current.ending = ending;
    spex_now.has_ended = 1;
    spex_switch_to(spex_host);
}

static unsigned spex_runnable(void) {
    unsigned runnable = 0;
    for (unsigned alive = spex_now.alive; alive; alive &= alive - 1) {
        const spex_thread *thread = &spex_now.threads[__builtin_ctz(alive)];
        runnable |= !thread->busy || !*thread->busy ? alive & -alive : 0;
    }
    return runnable;
}

/* The first of `threads` after the running one, going round. */
static unsigned spex_next_of(unsigned threads) {
    const unsigned later = threads & ~((2U << spex_now.running) - 1);
    return (unsigned)__builtin_ctz(later ? later : threads);
}

/* Ends one timed wait, and returns that thread's bit; or 0. */
spex_cold static unsigned spex_time_out(unsigned runnable) {
    unsigned timed = 0;
    for (unsigned i = 0; i < spex_host; i++)
        timed |= spex_now.threads[i].is_timed ? 1U << i & spex_now.alive & ~runnable : 0;
    if (!timed)
        return 0;
    spex_now.threads[spex_next_of(timed)].busy = 0;
    return 1U << spex_next_of(timed);
}

/* The thread of the highest priority runs. At a few steps, and when it yields, it drops to the
 * lowest. */
static unsigned spex_choose_by_priority(spex_step_kind kind, unsigned runnable) {
    int drops = kind == spex_step_yield;
    for (unsigned i = 0; i < spex_changes_max; i++)
        drops |= spex_now.changes[i] == spex_now.shared_steps;
    if (drops && spex_now.running < spex_host)
        spex_this_thread()->priority = --spex_now.lowest_priority;
    unsigned best = (unsigned)__builtin_ctz(runnable);
    for (unsigned i = best + 1; i < spex_threads_max; i++)
        if (runnable >> i & 1 && spex_now.threads[i].priority > spex_now.threads[best].priority)
            best = i;
    return best;
}

static void spex_follow(unsigned n_followed) {
    const spex_schedule *schedule = spex_now.schedule;
    spex_now.n_followed = n_followed;
    spex_now.next_forced = n_followed < schedule->count ? schedule->switches[n_followed].step : 0;
}

static unsigned spex_choose(spex_step_kind kind, unsigned runnable, unsigned usual, int is_free) {
    spex_schedule *taken = &spex_io->current.schedule;
    const unsigned others =
        runnable & ~(1U << usual) & ~(kind == spex_step_yield ? 1U << spex_now.running : 0);
    unsigned chosen = usual;
    spex_now.shared_steps++;
    if (spex_now.steps == spex_now.next_forced) {
        chosen = spex_now.schedule->switches[spex_now.n_followed].thread;
        spex_follow(spex_now.n_followed + 1);
    } else if (spex_now.is_random) {
        chosen = spex_choose_by_priority(kind, runnable);
    } else if (others && !spex_now.next_forced && spex_now.n_choices < spex_choices_max) {
        spex_now.choices[spex_now.n_choices++] = (spex_choice){spex_now.steps, others, !is_free};
    } else if (others && !spex_now.next_forced) {
        spex_now.lost_choices = 1;
    }
    if (chosen == usual || !(runnable >> chosen & 1) || taken->count == spex_switches_max)
        return usual;
    taken->switches[taken->count].step = spex_now.steps;
    taken->switches[taken->count++].thread = chosen;
    return chosen;
}

static void spex_reschedule(spex_step_kind kind) {
    const unsigned running = spex_now.running, self = 1U << running;
    unsigned runnable = spex_runnable();
    const int waits = kind != spex_step_last && !(runnable & self);
    const int is_stalled = spex_now.steps - spex_now.last_return > spex_quantum;
    if (!runnable || (kind == spex_step_yield && (runnable == self || is_stalled)))
        runnable |= spex_time_out(runnable);
    if (waits)
        spex_mark(spex_moment_waits, running);
    if (!runnable)
        spex_end_run(spex_ending_deadlock);
    const int goes_on = kind <= spex_step_shared && !waits;
    unsigned next = goes_on ? running : spex_next_of(runnable);
    if (spex_now.is_concurrent)
        next = spex_choose(kind, runnable, next, waits || kind == spex_step_last);
    if (next != running && !waits && kind != spex_step_last)
        spex_mark(goes_on ? spex_moment_preempted : spex_moment_yields, running);
    if (next != running || !goes_on)
        spex_switch_to(next);
}

static inline void spex_count_step(void) {
    if (++spex_now.steps - spex_now.last_return > spex_now.patience)
        spex_end_run(spex_ending_livelock);
}

/* `site` tells this step from others, to see whether the thread is going round in circles. */
static inline void spex_step_at(spex_step_kind kind, uint64_t site) {
    spex_thread *thread = spex_this_thread();
    const uint64_t hash = site * 0x9e3779b97f4a7c15U, key = hash + spex_now.turn;
    uint64_t *recent = &spex_now.recent[(hash >> 48) % spex_recent_max];
    spex_now.repeats = *recent == key ? spex_now.repeats + 1 : 0;
    *recent = key;
    spex_count_step();
    if (kind == spex_step_shared && (thread->is_fresh || spex_now.repeats >= spex_spin_repeats)) {
        thread->is_fresh = 0; /* Stopping it before the call began was as good. */
        kind = spex_step_private;
    }
    if (spex_now.repeats >= spex_now.repeats_allowed ||
        spex_now.steps - spex_now.last_switch > spex_quantum + spex_now.repeats_allowed)
        kind = spex_step_yield;
    if (kind == spex_step_private && spex_now.steps != spex_now.next_forced &&
        !(thread->busy && *thread->busy))
        return;
    spex_now.in_code = 0;
    spex_reschedule(kind);
    spex_now.in_code = 1;
}

/* Accesses to a word matter to the order only if two threads use it, one writes, and no lock is
 * held at them all. */
static inline int spex_is_shared(const volatile void *address, int writes) {
    const unsigned key = (unsigned)((uintptr_t)address / sizeof(void *)) + 1;
    const spex_thread *thread = spex_this_thread();
    for (unsigned i = 0; i < spex_probes_max; i++) {
        spex_word *word = &spex_now.words[((key * 0x9e3779b1U >> 16) + i) % spex_words_max];
        if (!word->address)
            *word = (spex_word){key, ~0U, 0, 0, 0};
        if (word->address != key)
            continue;
        word->locks &= writes ? thread->write_locks : thread->locks;
        word->users |= 1U << spex_now.running;
        word->is_written |= writes;
        if (!word->is_shared && word->is_written && !word->locks && word->users & (word->users - 1))
            word->is_shared = 1, spex_now.n_shared_words++;
        return word->is_shared;
    }
    return 1;
}

static inline void spex_check_live(const volatile void *address) {
    if (spex_in_heap(address) && *spex_freed_mark(address))
        spex_end_run(spex_ending_use_after_free);
}

static inline uint64_t spex_site(const void *caller, const volatile void *address) {
    if (spex_now.is_profiling) {
        char *seen = &spex_now.sites_seen[(uintptr_t)caller / 4 % spex_sites_seen_max];
        spex_now.reached_new_code |= !*seen;
        *seen = 1;
    }
    return (uintptr_t)caller << 32 ^ (uintptr_t)address;
}

/* Before a plain load or store. */
static void spex_access(const void *caller, const volatile void *address, size_t size, int writes) {
    enum { words_followed = 64 }; /* a longer access counts as shared */
    if (!spex_now.in_code)
        return;
    const uint64_t site = spex_site(caller, address);
    if (spex_now.is_concurrent) {
        const uintptr_t end = (uintptr_t)address + size;
        uintptr_t word = (uintptr_t)address / sizeof(void *) * sizeof(void *);
        int is_shared = 0;
        for (unsigned i = 0; i < words_followed && word < end; i++, word += sizeof(void *))
            is_shared |= spex_is_shared((void *)word, writes);
        spex_step_at(is_shared || word < end ? spex_step_shared : spex_step_private, site);
    } else {
        spex_count_step();
    }
    if (!size || !spex_in_heap(address))
        return;
    spex_check_live(address);
    if (size > spex_heap_bytes ||
        (char *)address + size > spex_world.heap + spex_world.heap_used + spex_page)
        spex_end_run(spex_ending_overrun);
}

/* Before an atomic operation, or one on a lock. */
static void spex_synchronise(const void *caller, const volatile void *address) {
    if (!spex_now.in_code)
        return;
    if (spex_now.is_concurrent && address) /* Plain accesses to it are shared from now on. */
        spex_is_shared(address, 1);
    spex_step_at(spex_step_shared, spex_site(caller, address));
    spex_check_live(address);
}

/* Waits until *busy is 0. A timed wait gives up, and returns 0, when no other thread gets on. */
static int spex_await(const void *caller, const volatile void *object, const volatile int *busy,
                      int is_timed) {
    if (!spex_now.in_code)
        return !*busy;
    spex_thread *thread = spex_this_thread();
    spex_check_live(object);
    thread->busy = busy;
    thread->is_timed = is_timed;
    spex_step_at(spex_step_shared, spex_site(caller, object));
    thread->busy = 0;
    thread->is_timed = 0;
    spex_check_live(object);
    return !*busy;
}

static void spex_yield(void) {
    if (!spex_now.in_code)
        return;
    const int is_stalled = spex_now.steps - spex_now.last_return > spex_quantum / 2;
    const int varies = is_stalled && spex_mix(spex_now.steps, 2) >> 63;
    spex_step_at(varies ? spex_step_private : spex_step_yield, 0);
}

/* Notes that the running thread holds `lock`, for reading or for writing too, or not at all. */
static void spex_hold(const void *lock, int reads, int writes) {
    unsigned index = 0;
    while (index < spex_now.n_locks && spex_now.locks[index] != lock)
        index++;
    if (!spex_now.is_concurrent || index == spex_locks_max)
        return;
    spex_now.locks[index] = lock;
    spex_now.n_locks += index == spex_now.n_locks;
    spex_thread *thread = spex_this_thread();
    thread->locks = (thread->locks & ~(1U << index)) | (unsigned)reads << index;
    thread->write_locks = (thread->write_locks & ~(1U << index)) | (unsigned)writes << index;
}

static void spex_thread_main(void) {
    spex_now.body(spex_now.running);
    spex_now.alive &= ~(1U << spex_now.running);
    spex_now.steps++;
    if (spex_now.alive)
        spex_reschedule(spex_step_last);
    spex_switch_to(spex_host);
}

static int spex_run_threads(unsigned threads, void (*body)(unsigned thread)) {
    spex_now.is_concurrent = (threads & (threads - 1)) != 0;
    spex_now.has_ended = 0;
    spex_now.patience = threads >> spex_main_thread ? spex_patience_max : spex_io->plan.patience;
    spex_now.alive = threads;
    spex_now.body = body;
    spex_now.running = spex_host;
    spex_now.last_return = ++spex_now.steps;
    for (unsigned i = 0; i < spex_host; i++)
        if (threads >> i & 1) {
            spex_now.threads[i] = (spex_thread){.priority = spex_now.threads[i].priority};
            spex_context_start(i, spex_thread_main);
        }
    if (threads)
        spex_reschedule(spex_step_last);
    return !spex_now.has_ended;
}

static void spex_begin_call(void) {
    spex_now.steps++;
    spex_reschedule(spex_step_shared);
}

static int spex_perform(unsigned action, spex_value *values) {
    spex_this_thread()->is_fresh = 1;
    spex_this_thread()->call = spex_io->current.at;
    spex_begin_turn();
    spex_now.in_code = 1;
    const int made = spex_code_actions[action](spex_code_objects[0], values);
    spex_now.in_code = 0;
    spex_now.last_return = spex_now.steps;
    return made;
}

/* Is told of no call before each call of the setup, and of that call afterwards. */
static void spex_note_work(spex_planned_call *call) {
    if (call) {
        call->work = spex_now.steps - spex_now.call_start;
        call->reached_new_code = (char)spex_now.reached_new_code;
    }
    spex_now.is_profiling = !call;
    spex_now.call_start = spex_now.steps;
    spex_now.reached_new_code = 0;
}

const char *spex_keep_content(const void *bytes, unsigned long length) {
    spex_now.in_code = 0;
    const char *copy = spex_intern(bytes, length);
    spex_now.in_code = 1;
    return copy - spex_content_base;
}
