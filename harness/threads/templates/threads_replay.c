
/* Runs the scenario that follows, prints what happens, and exits with 1 if that is what spex
 * reported. */
#include <stdio.h>

typedef struct {
    const char *text;
    const char *kinds; /* a letter for each result: integer, pointer or content */
    unsigned action, guarded_action, n_args;
    unsigned after;                     /* a bit for each call that had returned before it began */
    spex_value values[spex_fields_max]; /* with the results that were reported */
} spex_reported_call;

extern const spex_plan spex_reported_plan;
extern const spex_reported_call spex_reported_calls[];
extern const int spex_repeats; /* real threads may need many tries */
extern const int spex_reported_results;

static void spex_load(spex_exchange *exchange) {
    exchange->plan = spex_reported_plan;

    for (unsigned i = 0, at = 0; i < exchange->plan.n_calls; i++) {
        const spex_reported_call *call = &spex_reported_calls[i];
        const unsigned n_values = call->n_args + (unsigned)strlen(call->kinds);
        exchange->calls[i] =
            (spex_planned_call){call->action, call->guarded_action, call->n_args, n_values, at};
        for (unsigned j = 0; j < n_values; j++)
            exchange->values[at++] = call->values[j];
        exchange->plan.n_values = at;
    }
}

static const spex_value *spex_results_of(unsigned call) {
    return &spex_io->values[spex_io->calls[call].first_value + spex_io->calls[call].n_args];
}

static int spex_is_same_value(char kind, const spex_value *value, const spex_value *reported) {
    if (kind == 'p' && value->number < 0)
        return reported->number > spex_identity_max;
    if (kind != 'c' || !value->content.at || !reported->content.at)
        return value->number == reported->number;
    return value->content.length == reported->content.length &&
           !memcmp(value->content.at, reported->content.at, value->content.length);
}

static int spex_is_as_reported(void) {
    const spex_history *history = &spex_io->current;
    const unsigned first = spex_io->plan.starts[0];
    unsigned returned = 0;
    int is_same = spex_reported_results;
    for (const spex_moment *at = history->moments; at < history->moments + history->n_moments; at++)
        if (at->kind == spex_moment_return)
            returned |= 1U << (at->call - first);
        else if (at->kind == spex_moment_call)
            is_same &= !(spex_reported_calls[at->call].after & ~returned);
    for (unsigned i = first; i < spex_io->plan.n_calls; i++) {
        const spex_reported_call *call = &spex_reported_calls[i];
        for (unsigned j = 0; call->kinds[j]; j++)
            is_same &= spex_is_same_value(call->kinds[j], &spex_results_of(i)[j],
                                          &call->values[call->n_args + j]);
    }
    return is_same || history->ending != spex_ending_complete;
}

static void spex_print_results(unsigned call) {
    const char *kinds = spex_reported_calls[call].kinds;
    printf("%s", spex_reported_calls[call].text);
    for (unsigned i = 0; kinds[i]; i++) {
        const spex_value *value = &spex_results_of(call)[i];
        printf(i ? ", " : " gives ");
        if (kinds[i] == 'c' && value->content.at)
            printf("\"%.*s\"", (int)value->content.length, value->content.at);
        else if (value->number < 0)
            printf("%lld", (long long)value->number);
        else
            printf("%llu", (unsigned long long)value->number);
    }
    printf(*kinds ? "\n" : " returns\n");
}

static void spex_print_history(void) {
    static const char *const events[] = {"", "", "is preempted", "waits", "yields", "fails"};
    static const char *const endings[] = {
        "",          "", "deadlock\n", "livelock\n", "use of freed memory\n", "double free\n",
        "overrun\n", ""};
    const spex_history *history = &spex_io->current;
    const spex_plan *plan = &spex_io->plan;
    for (const spex_moment *at = history->moments; at < history->moments + history->n_moments;
         at++) {
        if (at->thread == spex_main_thread)
            continue;
        printf("thread %d: ", at->thread + 1);
        if (at->kind == spex_moment_return)
            spex_print_results(at->call);
        else if (at->kind == spex_moment_call)
            printf("%s begins\n", spex_reported_calls[at->call].text);
        else
            printf("%s\n", events[at->kind]);
    }
    for (unsigned i = plan->starts[plan->n_threads];
         history->ending == spex_ending_complete && i < plan->n_calls; i++) {
        printf("then: ");
        spex_print_results(i);
    }
    printf("%s", endings[history->ending]);
}

int main(void) {
    static spex_exchange exchange;
    static volatile unsigned long progress;
    int is_as_reported = 0;
    spex_load(&exchange);

    for (int i = 0; i < spex_repeats && !is_as_reported; i++) {
        exchange.totals.n_histories = 0;
        exchange.content_end = 1;
        spex_attach(&exchange, 0, &progress);
        spex_run_plan();
        is_as_reported = spex_is_as_reported();
    }
    spex_print_history();
    puts(is_as_reported ? "The fault is there." : "The fault that spex reported did not show.");
    fflush(stdout);
    _exit(is_as_reported);
}
