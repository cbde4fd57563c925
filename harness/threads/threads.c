#include "harness/threads/threads.h"

#include "harness/threads/fault_replay.h"
#include "harness/threads/fault_report.h"
#include "harness/threads/fault_shrink.h"
#include "harness/threads/scenario_generator.h"

/* The scheduler's work is counted in steps and not in time, so that a seed gives one report. */
enum {
    WORK_PER_EFFORT = 80000000, /* about a second */
    PREEMPTIONS = 2,            /* enough for nearly all faults that studies of real code found */
    FULL_SEARCH_STEPS = 120000,
    RANDOM_SEARCH_STEPS = 60000,
    REAL_THREADS_SECONDS = 2, /* for each unit of effort */
    REAL_THREADS_ROUNDS = 200,
    SLOW_CODE_SECONDS =
        6, /* of processor time for each unit, where much of the work takes no step */
    BRIEF_DIVISOR = 3,
    DRAW_WORK = 500,
    DOUBTS_MAX = 8, /* runs that looked wrong and were not confirmed, after which it stops */
};

typedef struct {
    Arena *arena;
    const ThreadsOptions *options;
    Examiner *examiner;
    bool is_real, is_cut_short;
    size_t draws, scenarios, exhausted, doubts;
    guint64 schedules, overlapped;
    bool *overlapped_ops; /* for each operation, whether a thread has called it */
} Campaign;

static spex_plan search_plan(const Campaign *campaign) {
    return (spex_plan){.method = spex_method_search,
                       .bound = PREEMPTIONS,
                       .steps = campaign->is_real ? REAL_THREADS_ROUNDS : FULL_SEARCH_STEPS,
                       .random_steps = RANDOM_SEARCH_STEPS,
                       .seed = campaign->options->seed * G_MAXUINT32 + campaign->draws};
}

static void count_scenario(Campaign *campaign, const Scenario *scenario,
                           const spex_totals *totals) {
    campaign->scenarios++;
    campaign->exhausted += totals->exhausted != 0;
    campaign->schedules += totals->schedules;
    campaign->overlapped += totals->overlapped;
    for (size_t i = 0; i < scenario_n_overlapping(scenario); i++)
        campaign->overlapped_ops[scenario_observed(scenario, i).op->index] = true;
}

/* NULL if the fault does not stand. */
static ThreadFault *triage_fault(Campaign *campaign, ThreadFault *fault) {
    Examiner *examiner = campaign->examiner;
    if (!examine_again(campaign->arena, examiner, fault)) {
        if (!examiner_has_stopped(examiner))
            examiner->unschedulable = "the code keeps state that the scheduler cannot restore";
        return NULL;
    }
    /* A call that is only slow would be slow to shrink. */
    const bool may_be_slow = fault->history.record->ending == spex_ending_livelock;
    ThreadFault *confirmed = may_be_slow && !examine_confirm(campaign->arena, examiner, fault)
                                 ? NULL
                                 : examine_confirm(campaign->arena, examiner,
                                                   fault_shrink(campaign->arena, examiner, fault,
                                                                search_plan(campaign)));
    campaign->doubts += !confirmed;
    return confirmed;
}

/* Of the scenarios in which all calls commute, every other one is passed over. */
static ThreadFault *try_scenario(Campaign *campaign, ScenarioGenerator *generator) {
    g_autoptr(Arena) arena = arena_new();
    Examiner *examiner = campaign->examiner;
    Scenario *scenario = scenario_draw(arena, generator);
    const SerialOrders *serial = scenario ? examine_orders(arena, examiner, scenario) : NULL;
    examiner->work += DRAW_WORK;
    if (++campaign->draws % 2 && serial && !serial_orders_differ(serial))
        return NULL;
    spex_totals totals = {0};
    ThreadFault *fault =
        serial ? examine_schedules(arena, examiner, serial, search_plan(campaign), &totals) : NULL;
    if (!fault) {
        if (serial)
            count_scenario(campaign, scenario, &totals);
        return NULL;
    }
    arena_own(campaign->arena, g_steal_pointer(&arena), (GDestroyNotify)arena_free);
    return triage_fault(campaign, fault);
}

static ThreadFault *find_fault(Campaign *campaign) {
    Examiner *examiner = campaign->examiner;
    const double effort =
        campaign->options->effort / (campaign->options->is_brief ? BRIEF_DIVISOR : 1.0);
    ScenarioGenerator *generator =
        scenario_generator_new(campaign->arena, examiner, campaign->options->seed);
    const guint64 work_limit = examiner->work + (guint64)(effort * WORK_PER_EFFORT);
    const gint64 deadline =
        g_get_monotonic_time() + (gint64)(effort * REAL_THREADS_SECONDS * G_USEC_PER_SEC);
    ThreadFault *fault = NULL;
    while (!fault && !examiner_has_stopped(examiner) && !campaign->is_cut_short &&
           (campaign->is_real ? g_get_monotonic_time() < deadline : examiner->work < work_limit)) {
        fault = try_scenario(campaign, generator);
        campaign->is_cut_short =
            campaign->doubts == DOUBTS_MAX ||
            (double)examiner->processor_time > effort * SLOW_CODE_SECONDS * G_USEC_PER_SEC;
    }
    return fault;
}

static const char *summary_of(const Campaign *campaign) {
    const char *judge =
        campaign->examiner->has_model ? "the model" : "the code, one call at a time";
    if (campaign->scenarios == 0)
        return "atomicity was not tested: no calls were found that may overlap and that return in "
               "every order";
    if (campaign->is_real)
        return arena_printf(campaign->arena,
                            "no fault in %" G_GUINT64_FORMAT " runs of %zu scenarios on real "
                            "threads, checked against %s; calls overlapped in %" G_GUINT64_FORMAT
                            " of the runs",
                            campaign->schedules, campaign->scenarios, judge, campaign->overlapped);
    return arena_printf(campaign->arena,
                        "no fault in %" G_GUINT64_FORMAT " schedules of %zu scenarios of up to %d "
                        "threads, checked against %s; %zu of the scenarios got every schedule with "
                        "up to %d preemptions",
                        campaign->schedules, campaign->scenarios, THREADS_MAX, judge,
                        campaign->exhausted, PREEMPTIONS);
}

static void note_operations_alone(const Campaign *campaign, GPtrArray *notes) {
    g_autoptr(GString) names = g_string_new(NULL);
    LIST_FOR_EACH (const Operation, op, campaign->examiner->description->operations)
        if (!campaign->overlapped_ops[op_index])
            g_string_append_printf(names, "%s`%s`", names->len ? ", " : "", op->name);
    if (names->len > 0)
        words_add(notes,
                  arena_printf(campaign->arena, "never run at the same time as another call: %s",
                               names->str));
}

static void note_roles(const Campaign *campaign, GPtrArray *notes) {
    const GPtrArray *ops = campaign->examiner->description->operations;
    GPtrArray *roles = arena_list(campaign->arena);
    LIST_FOR_EACH (const Operation, op, ops)
        if (op->role && !role_is_exclusive(op))
            words_add_once(roles, op->role);
    LIST_FOR_EACH (const char, role, roles) {
        g_autoptr(GString) names = g_string_new(NULL);
        LIST_FOR_EACH (const Operation, op, ops)
            if (g_strcmp0(op->role, role) == 0)
                g_string_append_printf(names, "%s`%s`", names->len ? ", " : "", op->name);
        words_add(notes, arena_printf(campaign->arena,
                                      "only one thread at a time has the role %s, and calls %s",
                                      role, names->str));
    }
}

static void write_notes(const Campaign *campaign, GPtrArray *notes) {
    if (campaign->is_real)
        words_add(notes, arena_printf(campaign->arena,
                                      "real threads were used, which meet few of the possible "
                                      "schedules, because %s",
                                      campaign->examiner->runner->program->why_real));
    else
        words_add(notes, "the scheduler is sequentially consistent, so faults that need a weaker "
                         "order of memory, such as a missing fence, are out of its reach");
    note_roles(campaign, notes);
    note_operations_alone(campaign, notes);
    if (campaign->is_cut_short)
        words_add(notes, "the code is so slow that the test of atomicity was cut short");
}

static bool conclude(const Campaign *campaign, const ThreadFault *fault, ThreadsReport *report,
                     GError **error) {
    Examiner *examiner = campaign->examiner;
    *report = (ThreadsReport){.real_threads = campaign->is_real,
                              .scenarios = campaign->scenarios,
                              .schedules = campaign->schedules,
                              .summary = summary_of(campaign),
                              .notes = arena_list(campaign->arena)};
    if (examiner->error) {
        g_propagate_error(error, g_steal_pointer(&examiner->error));
        return false;
    }
    if (fault) {
        fault_report(examiner, fault, error);
        report->replay = arena_own(campaign->arena, fault_replay(examiner, fault), g_free);
    } else if (campaign->scenarios > 0) {
        write_notes(campaign, report->notes);
    }
    return !fault;
}

/* With no model, nothing would keep a call from a state that its `requires` forbids. */
static bool check_guards(const Description *description, GError **error) {
    LIST_FOR_EACH (const Operation, op, description->operations)
        if (op->requirement && expr_contains(op->requirement, EXPR_STATE) && !op->guard.text)
            return fail_at(error, snippet_place(&op->requires_text, 0),
                           "with no model, `%s` needs a `guard` that says this in C", op->name);
    return true;
}

bool threads_test(Arena *arena, const Description *description, const ThreadsOptions *options,
                  ThreadsReport *report, GError **error) {
    const bool has_model = description->has_model && !options->no_model;
    *report = (ThreadsReport){0};
    if (!has_model && !check_guards(description, error))
        return false;
    for (const char *why_real = NULL;;) {
        const ThreadedProgram *program = options->program && !why_real
                                             ? options->program
                                             : threaded_build(arena, description, &options->build,
                                                              options->directory, why_real, error);
        Examiner *examiner = program ? examiner_new(arena, program, has_model, error) : NULL;
        if (!examiner)
            return false;
        Campaign campaign = {.arena = arena,
                             .options = options,
                             .examiner = examiner,
                             .is_real = program->threading == THREADING_REAL,
                             .overlapped_ops =
                                 arena_alloc(arena, bool, description->operations->len)};
        const ThreadFault *fault = find_fault(&campaign);
        if (!(why_real = examiner->unschedulable))
            return conclude(&campaign, fault, report, error);
    }
}
