#include "tools/bench/cost.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds_used(const struct rusage *usage) {
    return (double)(usage->ru_utime.tv_sec + usage->ru_stime.tv_sec) +
           (double)(usage->ru_utime.tv_usec + usage->ru_stime.tv_usec) / G_USEC_PER_SEC;
}

/* What a program writes is kept in memory, so that it never waits for a reader. */
static char *take_text(int file) {
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", file);
    char *text = NULL;
    g_file_get_contents(path, &text, NULL, NULL);
    close(file);
    return text ? text : g_strdup("");
}

char *cost_capture_run(RunCost *cost, const char *folder, const char *const *argv, GError **error) {
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "XDG_CACHE_HOME", folder, TRUE);
    const int out = memfd_create("out", MFD_CLOEXEC), err = memfd_create("err", MFD_CLOEXEC);
    const gint64 start = g_get_monotonic_time();
    GPid child = 0;
    int status = 0;
    struct rusage usage = {0};
    const bool succeeded = g_spawn_async_with_fds(folder, (char **)argv, environment,
                                                  G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD,
                                                  NULL, NULL, &child, -1, out, err, NULL) &&
                           wait4(child, &status, 0, &usage) == child && status == 0;
    cost->wall += (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    cost->processor += seconds_used(&usage);
    cost->megabytes = MAX(cost->megabytes, (double)usage.ru_maxrss / 1024);
    g_autofree char *printed = take_text(out), *messages = take_text(err);
    if (succeeded)
        return g_steal_pointer(&printed);
    fail_at(error, (Place){0}, "`%s %s ...` failed\n%s", argv[0], argv[1], messages);
    return NULL;
}

bool cost_add_run(RunCost *cost, const char *folder, const char *const *argv, GError **error) {
    g_autofree char *printed = cost_capture_run(cost, folder, argv, error);
    return printed != NULL;
}

double cost_processor_now(void) {
    struct rusage own, children;
    getrusage(RUSAGE_SELF, &own);
    getrusage(RUSAGE_CHILDREN, &children);
    return seconds_used(&own) + seconds_used(&children);
}

static void remove_folder(void *folder) {
    cost_add_run(&(RunCost){0}, "/", (const char *const[]){"rm", "-r", "--", folder, NULL}, NULL);
    g_free(folder);
}

const char *cost_folder(Arena *arena, GError **error) {
    return arena_own(arena, g_dir_make_tmp("spex-bench-XXXXXX", error), remove_folder);
}
