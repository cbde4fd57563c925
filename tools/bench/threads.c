/* How fast the scheduler is, and how surely it tells racy code from correct code. */
#include "harness/threads/threads.h"
#include "ops/read/read.h"
#include "tools/bench/cost.h"
#include "tools/bench/section.h"

#define PLANTED SPEX_SOURCE_DIR "/tests/harness/threads/data/"

enum { SEEDS = 10 };

typedef struct {
    unsigned findings;
    guint64 schedules;
    double compiling, running, longest; /* seconds of processor time */
} SeedTally;

static bool add_seed(const Description *description, const ThreadsOptions *options,
                     SeedTally *tally, GError **error) {
    const double start = cost_processor_now();
    g_autoptr(GError) failure = NULL;
    Arena *arena = arena_new();
    ThreadsReport report;
    threads_test(arena, description, options, &report, &failure);
    arena_free(arena); /* which ends the harness, so that its time is counted */
    tally->findings += failure != NULL;
    tally->schedules += report.schedules;
    tally->running += cost_processor_now() - start;
    tally->longest = MAX(tally->longest, cost_processor_now() - start);
    if (!failure || failure->code == ERROR_FINDING)
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

static bool run_seeds(const char *path, bool with_fault, SeedTally *tally, GError **error) {
    const char *const flags[] = {with_fault ? "-DFAULT" : NULL, NULL};
    g_autoptr(GPtrArray) descriptions = read_descriptions(path, NULL, error);
    g_autoptr(Arena) arena = arena_new();
    ThreadsOptions options = {.build.preprocessor = flags, .effort = 1};
    if (!descriptions || !(options.directory = cost_folder(arena, error)))
        return false;
    const double start = cost_processor_now();
    options.program = threaded_build(arena, descriptions->pdata[0], &options.build,
                                     options.directory, NULL, error);
    *tally = (SeedTally){.compiling = cost_processor_now() - start};
    while (options.program && options.seed < SEEDS &&
           add_seed(descriptions->pdata[0], &options, tally, error))
        options.seed++;
    return options.seed == SEEDS;
}

static bool append_speed(GString *out, GError **error) {
    SeedTally tally;
    if (!run_seeds(SPEX_SOURCE_DIR "/specs/set.yaml", false, &tally, error))
        return false;
    g_string_append_printf(out,
                           "On specs/set.c, %.0f schedules a second are run and checked. A run "
                           "takes %.2f s, after %.2f s of compiling; %u of %d had a finding.\n\n",
                           (double)tally.schedules / tally.running, tally.running / SEEDS,
                           tally.compiling, tally.findings, SEEDS);
    return true;
}

static bool run(GString *out, GError **error) {
    static const char *const names[] = {"aba",        "assembly",    "double_checked", "freed",
                                        "lock_order", "lost_wakeup", "queue_lock",     "resize",
                                        "seqlock",    "stripes"};
    g_autoptr(GString) rows =
        g_string_new("planted fault|found|longest (s)|reports once mended|schedules once mended\n");
    if (!append_speed(out, error))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_strconcat(PLANTED, names[i], ".yaml", NULL);
        SeedTally faulty, mended;
        if (!run_seeds(path, true, &faulty, error) || !run_seeds(path, false, &mended, error))
            return false;
        g_string_append_printf(rows, "%s|%u|%.2f|%u|%" G_GUINT64_FORMAT "\n", names[i],
                               faulty.findings, faulty.longest, mended.findings, mended.schedules);
    }
    markdown_table(out, rows->str, 1);
    g_string_append_printf(out,
                           "\nOver seeds 0 to %d. Processor time, with shrinking and without "
                           "compiling, on %s.\n",
                           SEEDS - 1, machine_text());
    return true;
}

const Section section_threads = {"threads", "Testing atomicity", false, run};
