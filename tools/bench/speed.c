/* Whole runs of the program, against each other and against compiling alone. */
#include "tools/bench/cost.h"
#include "tools/bench/section.h"

#include <stdlib.h>

#define SPEC(name) (SPEX_SOURCE_DIR "/specs/" name)
#define PAPER SPEC("set.yaml"), SPEC("queue.yaml"), SPEC("register.yaml"), SPEC("map.yaml")
#define LEARN SPEX_PROGRAM, "learn"
#define COMPILE "cc", "-O1", "main.c", "-o", "floor"

enum { ROUNDS = 7, COMMANDS_MAX = 4, WORDS_MAX = 9 };

typedef struct {
    const char *name;
    const char *commands[COMMANDS_MAX][WORDS_MAX]; /* run one after another */
} Workload;

enum { FLOOR, COLD, CACHED, NARROW, WIDE };

static const Workload workloads[] = {
    [FLOOR] = {"the C of the paper's four structures, compiled alone",
               {{COMPILE, SPEC("set.c")},
                {COMPILE, SPEC("queue.c")},
                {COMPILE},
                {COMPILE, SPEC("map.c")}}},
    [COLD] = {"the paper's four, cold", {{LEARN, PAPER, "--no-cache"}}},
    [CACHED] = {"the paper's four, cached", {{LEARN, PAPER}}},
    [NARROW] = {"12 operations, 78 pairs", {{LEARN, "narrow.yaml", "--no-cache"}}},
    [WIDE] = {"40 operations, 820 pairs", {{LEARN, "wide.yaml", "--no-cache"}}},
    {"the paper's four, with no model", {{LEARN, PAPER, "--no-cache", "--no-model"}}},
    {"array_list, with no model", {{LEARN, SPEC("array_list.yaml"), "--no-cache"}}},
    {"ghashtable", {{LEARN, SPEC("ghashtable.yaml"), "--no-cache"}}},
    {"gasyncqueue", {{LEARN, SPEC("gasyncqueue.yaml"), "--no-cache"}}},
    {"ck_hs", {{LEARN, SPEC("ck_hs.yaml"), "--no-cache"}}},
    {"ck_ring", {{LEARN, SPEC("ck_ring.yaml"), "--no-cache"}}},
    {"cds_lfht", {{LEARN, SPEC("cds_lfht.yaml"), "--no-cache"}}},
    {"uthash", {{LEARN, SPEC("uthash.yaml"), "--no-cache"}}},
    {"roaring", {{LEARN, SPEC("roaring.yaml"), "--no-cache"}}},
};

static bool run_workload(const Workload *workload, const char *folder, RunCost *cost,
                         GError **error) {
    for (size_t i = 0; i < COMMANDS_MAX && workload->commands[i][0]; i++)
        if (!cost_add_run(cost, folder, workload->commands[i], error))
            return false;
    return true;
}

static bool write_in(const char *folder, const char *name, const char *text, GError **error) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    return g_file_set_contents(path, text, -1, error);
}

static bool measure(RunCost costs[][ROUNDS], const char *folder, GError **error) {
    g_autofree char *narrow = wide_description(12), *wide = wide_description(40);
    if (!write_in(folder, "main.c", "int main(void) { return 0; }\n", error) ||
        !write_in(folder, "narrow.yaml", narrow, error) ||
        !write_in(folder, "wide.yaml", wide, error) ||
        !run_workload(&workloads[CACHED], folder, &(RunCost){0}, error))
        return false;
    for (size_t round = 0; round < ROUNDS; round++)
        for (size_t i = 0; i < G_N_ELEMENTS(workloads); i++)
            if (!run_workload(&workloads[i], folder, &costs[i][round], error))
                return false;
    return true;
}

static int by_wall(const void *one, const void *other) {
    const double x = ((const RunCost *)one)->wall, y = ((const RunCost *)other)->wall;
    return (x > y) - (x < y);
}

static bool run(GString *out, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    RunCost costs[G_N_ELEMENTS(workloads)][ROUNDS] = {0};
    const char *folder = cost_folder(arena, error);
    if (!folder || !measure(costs, folder, error))
        return false;
    double wall[G_N_ELEMENTS(workloads)];
    g_autoptr(GString) rows =
        g_string_new("run|seconds|against compiling|processor seconds|largest process (MB)\n");
    for (size_t i = 0; i < G_N_ELEMENTS(workloads); i++) {
        qsort(costs[i], ROUNDS, sizeof(RunCost), by_wall);
        const RunCost *median = &costs[i][ROUNDS / 2];
        wall[i] = median->wall;
        g_string_append_printf(rows, "%s|%.2f|%.2f|%.2f|%.0f\n", workloads[i].name, wall[i],
                               wall[i] / wall[FLOOR], median->processor, median->megabytes);
    }
    markdown_table(
        out,
        arena_printf(arena,
                     "ratio|measured|aim\ncold / compiling alone|%.2f|at most 2\n"
                     "cached / cold|%.2f|at most 0.25\n820 pairs / 78 pairs|%.1f|10.5 is linear\n",
                     wall[COLD] / wall[FLOOR], wall[CACHED] / wall[COLD],
                     wall[WIDE] / wall[NARROW]),
        1);
    markdown_table(g_string_append_c(out, '\n'), rows->str, 1);
    g_string_append_printf(out, "\nThe median of %d rounds, on %s.\n", ROUNDS, machine_text());
    return true;
}

const Section section_speed = {"speed", "Speed and memory", false, run};
