/* What the ThreadSanitizer shim adds to a loop of nothing but calls. */
#include "tools/bench/cost.h"
#include "tools/bench/section.h"

#define SPECS SPEX_SOURCE_DIR "/specs"
#define COMPILE "cc", "-g", "-O1", "-fsanitize=thread", ("-I" SPECS)
#define BUILD                                                                                      \
    COMPILE, (SPECS "/set.c"), (SPECS "/map.c"),                                                   \
        (SPEX_SOURCE_DIR "/tools/bench/templates/shim_loop.c")

enum { RUNS = 5 };

typedef struct {
    const char *structure, *keys, *threads;
} TimedLoop;

#define run_in(folder, error, ...)                                                                 \
    cost_add_run(&(RunCost){0}, folder, (const char *const[]){__VA_ARGS__, NULL}, error)

static bool export_shim(const char *folder, const char *name, GError **error) {
    g_autofree char *result = g_strdup_printf(SPEX_SOURCE_DIR "/results/%s.json", name);
    g_autofree char *shim = g_strdup_printf("%s_tsan.c", name);
    return run_in(folder, error, SPEX_PROGRAM, "export", result, "--format", "tsan", "-o", shim,
                  "--link-flags", name);
}

static bool add_row(GString *rows, const char *folder, TimedLoop loop, GError **error) {
    static const char *const programs[] = {"./plain", "./shimmed"};
    double least[] = {G_MAXDOUBLE, G_MAXDOUBLE};
    for (int i = 0; i < 2 * RUNS; i++) {
        const char *const argv[] = {programs[i % 2], loop.structure, loop.keys, loop.threads, NULL};
        g_autofree char *time = cost_capture_run(&(RunCost){0}, folder, argv, error);
        if (!time)
            return false;
        least[i % 2] = MIN(least[i % 2], g_ascii_strtod(time, NULL));
    }
    g_string_append_printf(rows, "%s|%s|%s|%.0f|%.0f|%.1f\n", loop.structure, loop.keys,
                           loop.threads, least[0], least[1], least[1] / least[0]);
    return true;
}

static bool measure(GString *rows, const char *folder, GError **error) {
    static const TimedLoop loops[] = {{"set", "1000", "1"},   {"set", "1000", "2"},
                                      {"set", "400000", "1"}, {"map", "1000", "1"},
                                      {"map", "400000", "1"}, {"counter", "1", "1"}};
    bool good =
        export_shim(folder, "set", error) && export_shim(folder, "map", error) &&
        export_shim(folder, "counter", error) &&
        run_in(folder, error, COMPILE, "-c", "set_tsan.c", "map_tsan.c", "counter_tsan.c") &&
        run_in(folder, error, BUILD, "-o", "plain") &&
        run_in(folder, error, BUILD, "-I.", "-DSPEX_DECLARE_HOOKS", "set_tsan.o", "map_tsan.o",
               "counter_tsan.o", "@set", "@map", "-o", "shimmed");
    for (size_t i = 0; good && i < G_N_ELEMENTS(loops); i++)
        good = add_row(rows, folder, loops[i], error);
    return good;
}

static bool run(GString *out, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    const char *folder = cost_folder(arena, error);
    g_autoptr(GString) rows =
        g_string_new("structure|keys a thread|threads|plain (ns)|with the shim (ns)|ratio\n");
    if (!folder || !measure(rows, folder, error))
        return false;
    markdown_table(out, rows->str, 1);
    g_string_append_printf(out,
                           "\nProcessor time of one call under `cc -O1 -fsanitize=thread`, the "
                           "least of %d runs, on %s.\n",
                           RUNS, machine_text());
    return true;
}

const Section section_shim = {"shim", "The cost of the ThreadSanitizer shim", false, run};
