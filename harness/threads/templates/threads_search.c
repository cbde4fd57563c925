
/* Chooses the schedules of a scenario: every one with few preemptions, and then random ones. */
#include <signal.h>
#include <ucontext.h>

/* What a run costs besides its steps, and what restoring a page does, both counted in steps. */
enum { spex_run_cost = 60, spex_page_cost = 10 };

static spex_schedule spex_wanted;
static int spex_setup_went_well;

static int spex_begin_run(void) {
    if (!spex_setup_went_well)
        return 0;
    const unsigned pages = spex_snapshot_restore();
    spex_clear_history(spex_stage_threads);
    __real_memset(spex_sleepers, 0, sizeof spex_sleepers);
    spex_io->totals.steps += spex_now.steps + spex_run_cost + pages * spex_page_cost;
    spex_now.steps = spex_now.n_choices = spex_now.shared_steps = 0;
    spex_follow(0);
    return 1;
}

/* Runs spex_wanted, and each schedule that departs from it later with at most `preemptions` more.
 * False if the search is to stop. */
static int spex_run_departures(unsigned preemptions) {
    if (spex_io->totals.steps > spex_io->plan.steps || !spex_run_concurrently())
        return 0;
    const unsigned n_choices = spex_now.n_choices, depth = spex_wanted.count;
    spex_choice choices[n_choices + 1];
    __real_memcpy(choices, spex_now.choices, n_choices * sizeof *choices);
    spex_now.lost_choices |= depth == spex_switches_max && n_choices;
    for (unsigned i = 0; i < n_choices && depth < spex_switches_max; i++)
        for (unsigned others = choices[i].others; others && choices[i].preempts <= preemptions;
             others &= others - 1) {
            spex_wanted.count = depth + 1;
            spex_wanted.switches[depth].step = choices[i].step;
            spex_wanted.switches[depth].thread = (unsigned)__builtin_ctz(others);
            if (!spex_run_departures(preemptions - choices[i].preempts))
                return 0;
        }
    return 1;
}

/* A word that turns out to be shared gives new places to preempt, so that bound is run again. */
spex_cold static int spex_search_in_full(void) {
    for (unsigned bound = 0; bound <= spex_io->plan.bound;) {
        const unsigned n_shared_words = spex_now.n_shared_words;
        spex_wanted.count = 0;
        if (!spex_run_departures(bound))
            return 0;
        bound += bound == 0 || spex_now.n_shared_words == n_shared_words;
    }
    return !spex_now.lost_choices;
}

spex_cold static void spex_search_at_random(void) {
    const unsigned long end = spex_io->totals.steps + spex_io->plan.random_steps;
    uint64_t random = spex_io->plan.seed;
    spex_wanted.count = 0;
    spex_now.is_random = 1;
    while (spex_io->totals.steps < end) {
        const unsigned n_changes = 1 + spex_random_below(&random, spex_changes_max);
        for (unsigned i = 0; i < spex_changes_max; i++)
            spex_now.changes[i] =
                i < n_changes ? 1 + spex_random_below(&random, spex_now.shared_steps + 1) : 0;
        for (unsigned i = 0; i < spex_threads_max; i++)
            spex_now.threads[i].priority = (int)spex_random_below(&random, INT32_MAX);
        spex_now.lowest_priority = 0;
        if (!spex_run_concurrently())
            return;
    }
}

/* Notes where the code crashed, and lets it. */
spex_cold static void spex_on_signal(int number, siginfo_t *cause, void *context) {
    const greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    if (number == SIGSEGV && spex_snapshot_save_page(cause->si_addr))
        return;
    if (spex_now.in_code) {
        const int index =
            spex_add_moment(spex_moment_fails, spex_now.running, spex_this_thread()->call);
        spex_io->frames[index][0] = (unsigned)registers[REG_RIP];
        spex_walk_frames(spex_now.running, (void **)registers[REG_RBP], spex_io->frames[index], 1);
    }
    signal(number, SIG_DFL);
    raise(number);
}

spex_cold static void spex_catch_signals(void) {
    static char stack[1 << 16];
    const int numbers[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL};
    const struct sigaction action = {.sa_sigaction = spex_on_signal,
                                     .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, 0);
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        sigaction(numbers[i], &action, 0);
}

spex_cold static void spex_run_plan(void) {
    const spex_plan *plan = &spex_io->plan;
    if (!spex_snapshot.is_watching) {
        spex_catch_signals();
        if (plan->has_locals)
            spex_locals_init();
    }
    spex_snapshot_reset();
    __real_memset(&spex_now, 0, sizeof spex_now);
    __real_memset(spex_sleepers, 0, sizeof spex_sleepers);
    spex_wanted.count = 0;
    spex_now.schedule = plan->method == spex_method_single ? &plan->schedule : &spex_wanted;
    spex_clear_history(spex_stage_create);
    spex_setup_went_well = spex_run_threads(1U << spex_main_thread, spex_setup_body);
    spex_snapshot_take();
    if (plan->method == spex_method_single || !spex_setup_went_well)
        spex_run_concurrently();
    else if (plan->method == spex_method_serial)
        spex_run_serially(1);
    else if (!(spex_io->totals.exhausted = spex_search_in_full()) &&
             spex_io->current.ending == spex_ending_complete &&
             spex_io->totals.n_histories < spex_histories_max)
        spex_search_at_random();
    spex_io->totals.steps += spex_now.steps;
}
