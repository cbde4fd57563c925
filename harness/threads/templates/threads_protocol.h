/* What spex and a threaded harness share: a scenario, what to do with it, and what came of it.
 * Calls are numbered through the setup, each thread in turn, and the later calls. */
enum {
    spex_threads_max = 4,
    spex_setup_max = 5000,
    spex_observed_max = 32, /* the threads' calls and the later ones, which are a bit each */
    spex_calls_max = spex_setup_max + spex_observed_max,
    spex_fields_max = 16,
    spex_switches_max = 48,
    spex_moments_max = 160,
    spex_frames_max = 12,
    spex_histories_max = 4096,
    spex_results_max = 1 << 20,
    spex_content_max = 1 << 24,
    spex_patience_max = 30000000,  /* steps of one call, which take about half a second */
    spex_status_unschedulable = 86 /* a worker's exit status, if the code needs real threads */
};

typedef enum {
    spex_method_serial, /* every order of the calls, one call at a time */
    spex_method_search,
    spex_method_single /* the plan's schedule alone */
} spex_method;

typedef enum {
    spex_ending_complete,
    spex_ending_refused, /* in a serial run, a guard was false */
    spex_ending_deadlock,
    spex_ending_livelock,
    spex_ending_use_after_free,
    spex_ending_double_free,
    spex_ending_overrun, /* an access far beyond the end of the heap */
    spex_ending_fatal    /* the process ended; also what a history says while it is being made */
} spex_ending;

typedef enum {
    spex_stage_create,
    spex_stage_setup,
    spex_stage_threads,
    spex_stage_later,
    spex_stage_destroy
} spex_stage;

typedef enum {
    spex_moment_call,
    spex_moment_return,
    spex_moment_preempted,
    spex_moment_waits,
    spex_moment_yields,
    spex_moment_fails
} spex_moment_kind;

typedef struct {
    unsigned char kind, thread;
    unsigned short call;
} spex_moment;

/* Where a run departs from the usual choice, which is to let a thread go on for as long as it can
 * and then to take the next. */
typedef struct {
    unsigned count;
    struct {
        unsigned step, thread;
    } switches[spex_switches_max];
} spex_schedule;

typedef struct {
    spex_ending ending;
    spex_stage stage;
    unsigned at;      /* the call that was begun last */
    unsigned skipped; /* a bit for each later call whose guard was false, from the first thread's */
    unsigned n_moments;
    spex_moment moments[spex_moments_max];
    spex_schedule schedule;
} spex_history;

typedef struct {
    unsigned short action, guarded_action, n_args, n_values;
    unsigned first_value;
    /* Set for a call of the setup. */
    unsigned work;
    char made, reached_new_code;
} spex_planned_call;

typedef struct {
    spex_method method;
    unsigned n_threads, n_calls, n_values;
    unsigned starts[spex_threads_max + 1]; /* of each thread's calls, and of the later ones */
    int destroys, has_locals;
    unsigned bound;      /* on preemptions */
    unsigned long steps; /* that a search may take up to that bound; with real threads, rounds */
    unsigned long random_steps; /* and then with random priorities, if it did not get through */
    unsigned patience;          /* steps with no return, after which it is a livelock */
    unsigned long seed;
    spex_schedule schedule;
} spex_plan;

typedef struct {
    unsigned long schedules, steps;
    unsigned long overlapped; /* schedules in which two calls were under way at once */
    int exhausted;            /* every schedule up to the bound was run */
    unsigned n_histories;
} spex_totals;

typedef struct {
    spex_plan plan;
    spex_totals totals;
    spex_history current;
    unsigned frames[spex_moments_max][spex_frames_max]; /* of a single run: where each moment was */
    unsigned long content_end;
    spex_planned_call calls[spex_calls_max];
    spex_value values[spex_calls_max * spex_fields_max]; /* with the results of `current` */
    /* Those that differ in a result or in what returned before what. Each has a copy of the values
     * from the first thread's on. */
    spex_history histories[spex_histories_max];
    spex_value results[spex_results_max];
    char content[spex_content_max];
} spex_exchange;
