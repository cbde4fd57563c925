
/* Makes a scenario's calls and records histories, under the scheduler and under real threads. */
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define spex_cold __attribute__((cold, noinline))

extern spex_action *const spex_code_actions[];
extern void *const spex_code_objects[2];
void spex_set_content_base(unsigned long base);

enum { spex_create_action, spex_destroy_action };
enum { spex_main_thread = spex_threads_max }; /* makes the calls before and after the others' */
enum { spex_digests_max = 2 * spex_histories_max, spex_contents_max = 1 << 10 };

static spex_exchange *spex_io;
static unsigned long spex_content_base;
static volatile unsigned long *spex_progress; /* is raised after each run */
static uint64_t spex_digests[spex_digests_max];

typedef struct {
    const char *at;
    unsigned long length;
} spex_kept_content;

static spex_kept_content spex_contents[spex_contents_max];

/* The scheduler and real threads each define these. */
static int spex_perform(unsigned action, spex_value *values);
static void spex_begin_call(void);
static void spex_note_work(spex_planned_call *call);
/* Runs `body` on each thread whose bit is set. False if the run has ended otherwise than by that.
 */
static int spex_run_threads(unsigned threads, void (*body)(unsigned thread));
/* Brings about the state after the setup, and says whether that went well. */
static int spex_begin_run(void);

static inline uint64_t spex_mix(uint64_t digest, uint64_t word) {
    digest = (digest ^ word) * 0x9e3779b97f4a7c15U;
    return digest ^ digest >> 29;
}

static inline unsigned spex_random_below(uint64_t *state, unsigned count) {
    *state += 0x9e3779b97f4a7c15U;
    return (unsigned)((spex_mix(spex_mix(0, *state), 1) >> 32) * count >> 32);
}

/* Equal results get one copy, so that histories can be compared without a look at it. */
spex_cold static const char *spex_intern(const char *bytes, unsigned long length) {
    spex_kept_content *known = spex_contents;
    uint64_t digest = length;
    for (unsigned long i = 0; i < length; i++)
        digest = spex_mix(digest, (unsigned char)bytes[i]);
    const size_t slot = digest % spex_contents_max;
    if (known[slot].at && known[slot].length == length && !memcmp(known[slot].at, bytes, length))
        return known[slot].at;
    if (length >= spex_content_max - spex_io->content_end)
        _exit(spex_status_unschedulable);
    known[slot].at = memcpy(spex_io->content + spex_io->content_end, bytes, length);
    known[slot].length = length;
    spex_io->content_end += length + 1;
    return known[slot].at;
}

/* Returns its index, or -1 if it was left out: half of the room is kept for calls and returns. */
static int spex_add_moment(spex_moment_kind kind, unsigned thread, unsigned call) {
    spex_history *history = &spex_io->current;
    if (kind > spex_moment_return && kind != spex_moment_fails &&
        history->n_moments >= spex_moments_max / 2)
        return -1;
    const unsigned index = __atomic_fetch_add(&history->n_moments, 1, __ATOMIC_SEQ_CST);
    history->moments[index] = (spex_moment){kind, thread, call};
    return (int)index;
}

/* The values lie on the thread's own stack while the code works on them. */
static int spex_make_call(unsigned index, int guarded) {
    const spex_planned_call *call = &spex_io->calls[index];
    spex_value *shared = &spex_io->values[call->first_value], own[spex_fields_max];
    for (unsigned i = 0; i < call->n_values; i++)
        own[i].number = i < call->n_args ? shared[i].number : 0;
    spex_io->current.at = index;
    const int made = spex_perform(guarded ? call->guarded_action : call->action, own);
    for (unsigned i = call->n_args; i < call->n_values; i++)
        shared[i] = own[i];
    return made;
}

static int spex_make_timed_call(unsigned thread, unsigned index, int guarded) {
    spex_add_moment(spex_moment_call, thread, index);
    const int made = spex_make_call(index, guarded);
    if (made)
        spex_add_moment(spex_moment_return, thread, index);
    return made;
}

static void spex_setup_body(unsigned thread) {
    (void)thread;
    spex_io->current.stage = spex_stage_create;
    spex_perform(spex_create_action, 0);
    spex_io->current.stage = spex_stage_setup;
    for (unsigned i = 0; i < spex_io->plan.starts[0]; i++) {
        spex_note_work(0);
        spex_io->calls[i].made = (char)spex_make_call(i, 1);
        spex_note_work(&spex_io->calls[i]);
    }
}

static void spex_thread_body(unsigned thread) {
    const unsigned *starts = spex_io->plan.starts;
    for (unsigned i = starts[thread]; i < starts[thread + 1]; i++) {
        if (i > starts[thread])
            spex_begin_call();
        spex_make_timed_call(thread, i, 0);
    }
}

static void spex_later_body(unsigned thread) {
    const spex_plan *plan = &spex_io->plan;
    (void)thread;
    spex_io->current.stage = spex_stage_later;
    for (unsigned i = plan->starts[plan->n_threads]; i < plan->n_calls; i++)
        spex_io->current.skipped |= (unsigned)!spex_make_call(i, 1) << (i - plan->starts[0]);
    spex_io->current.stage = spex_stage_destroy;
    if (plan->destroys)
        spex_perform(spex_destroy_action, 0);
}

static void spex_clear_history(spex_stage stage) {
    spex_history *history = &spex_io->current;
    history->ending = spex_ending_fatal;
    history->stage = stage;
    history->skipped = history->n_moments = history->schedule.count = 0;
}

static unsigned spex_first_observed_value(void) {
    const spex_plan *plan = &spex_io->plan;
    return plan->starts[0] < plan->n_calls ? spex_io->calls[plan->starts[0]].first_value
                                           : plan->n_values;
}

/* Of the results, and of which calls had returned when each began. */
static uint64_t spex_history_digest(int *overlaps) {
    const spex_history *history = &spex_io->current;
    uint64_t digest = 0, begun = 0, returned = 0;
    for (unsigned i = 0; i < history->n_moments; i++) {
        const spex_moment moment = history->moments[i];
        if (moment.kind == spex_moment_return)
            returned |= 1U << (moment.call - spex_io->plan.starts[0]);
        if (moment.kind == spex_moment_call) {
            *overlaps |= begun != returned;
            begun |= 1U << (moment.call - spex_io->plan.starts[0]);
            digest += spex_mix(spex_mix(1, moment.call), returned);
        }
    }
    digest = spex_mix(spex_mix(digest, history->skipped), history->ending);
    for (unsigned i = spex_first_observed_value();
         history->ending == spex_ending_complete && i < spex_io->plan.n_values; i++) {
        const spex_value *value = &spex_io->values[i];
        digest = spex_mix(spex_mix(digest, (uintptr_t)value->content.at), value->content.length);
    }
    return digest | 1;
}

/* Keeps the current history, if it is new. False if there is no room for more. */
static int spex_record(void) {
    spex_totals *totals = &spex_io->totals;
    const unsigned first = spex_first_observed_value(), width = spex_io->plan.n_values - first;
    int overlaps = 0;
    const uint64_t digest = spex_history_digest(&overlaps);
    size_t slot = (digest >> 1) % spex_digests_max;
    totals->schedules++;
    totals->overlapped += (unsigned)overlaps;
    ++*spex_progress;
    while (spex_digests[slot] && spex_digests[slot] != digest)
        slot = (slot + 1) % spex_digests_max;
    if (spex_digests[slot])
        return 1;
    spex_digests[slot] = digest;
    spex_io->histories[totals->n_histories] = spex_io->current;
    memcpy(&spex_io->results[totals->n_histories++ * width], &spex_io->values[first],
           width * sizeof(spex_value));
    return totals->n_histories < spex_histories_max &&
           (totals->n_histories + 1) * width <= spex_results_max;
}

static void spex_finish_run(void) {
    if (spex_run_threads(1U << spex_main_thread, spex_later_body))
        spex_io->current.ending = spex_ending_complete;
}

/* Whether a search should go on. */
static int spex_run_concurrently(void) {
    if (spex_begin_run() && spex_run_threads((1U << spex_io->plan.n_threads) - 1, spex_thread_body))
        spex_finish_run();
    return spex_record() && spex_io->current.ending == spex_ending_complete;
}

static unsigned spex_next_calls[spex_threads_max];

static void spex_one_call_body(unsigned thread) {
    if (!spex_make_timed_call(thread, spex_next_calls[thread]++, 1))
        spex_io->current.ending = spex_ending_refused;
}

/* `order` names the thread of each call. Returns how many calls returned. */
spex_cold static unsigned spex_run_in_order(const unsigned *order, unsigned length) {
    unsigned done = 0;
    if (!spex_begin_run())
        return 0;
    memcpy(spex_next_calls, spex_io->plan.starts, sizeof spex_next_calls);
    while (done < length && spex_run_threads(1U << order[done], spex_one_call_body) &&
           spex_io->current.ending != spex_ending_refused)
        done++;
    if (done == length)
        spex_finish_run();
    return done;
}

/* Runs each order that begins with the first `depth` entries of `order`, of whose threads `left`
 * calls remain. Returns the least number of calls that returned in one, so that the orders that
 * would stop at the same call are passed over. */
spex_cold static unsigned spex_run_orders(unsigned *order, unsigned depth, unsigned *left,
                                          unsigned repeats) {
    const spex_plan *plan = &spex_io->plan;
    const unsigned length = plan->starts[plan->n_threads] - plan->starts[0];
    unsigned done = length;
    for (unsigned i = 0; depth == length && i < repeats; i++) {
        done = spex_run_in_order(order, length);
        if (!spex_record()) {
            spex_io->totals.exhausted = 0;
            return 0;
        }
    }
    for (unsigned thread = 0; depth < length && thread < plan->n_threads; thread++) {
        if (!left[thread])
            continue;
        order[depth] = thread;
        left[thread]--;
        done = spex_run_orders(order, depth + 1, left, repeats);
        left[thread]++;
        if (done < depth || !spex_io->totals.exhausted)
            break;
    }
    return done;
}

spex_cold static void spex_run_serially(unsigned repeats) {
    unsigned order[spex_observed_max], left[spex_threads_max];
    for (unsigned i = 0; i < spex_io->plan.n_threads; i++)
        left[i] = spex_io->plan.starts[i + 1] - spex_io->plan.starts[i];
    spex_io->totals.exhausted = 1;
    spex_run_orders(order, 0, left, repeats);
}

spex_cold static void spex_attach(spex_exchange *exchange, unsigned long content_base,
                                  volatile unsigned long *progress) {
    spex_io = exchange;
    spex_content_base = content_base;
    spex_progress = progress;
    memset(spex_digests, 0, sizeof spex_digests);
    memset(spex_contents, 0, sizeof spex_contents);
    spex_set_content_base(content_base);
}
