#include "harness/run/hang_detector.h"

#include <string.h>
#include <time.h>

gint64 process_cpu_time(GPid pid) {
    clockid_t clock;
    struct timespec time;
    if (clock_getcpuclockid(pid, &clock) != 0 || clock_gettime(clock, &time) != 0)
        return 0;
    return time.tv_sec * G_USEC_PER_SEC + time.tv_nsec / 1000;
}

static gint64 cpu_ms(GPid pid) {
    return process_cpu_time(pid) / 1000;
}

static bool thread_is_active(const char *tasks, const char *id) {
    g_autofree char *path = g_build_filename(tasks, id, "stat", NULL);
    g_autofree char *status = NULL;
    const char *name_end =
        g_file_get_contents(path, &status, NULL, NULL) ? strrchr(status, ')') : NULL;
    return name_end && (g_str_has_prefix(name_end, ") R") || g_str_has_prefix(name_end, ") D"));
}

/* Whether no thread runs, waits for a processor, or waits for the disk. */
static bool is_blocked(GPid pid) {
    g_autofree char *tasks = g_strdup_printf("/proc/%d/task", pid);
    g_autoptr(GDir) threads = g_dir_open(tasks, 0, NULL);
    for (const char *id; threads && (id = g_dir_read_name(threads));)
        if (thread_is_active(tasks, id))
            return false;
    return true;
}

bool hang_detector_tick(HangDetector *detector, GPid worker, size_t position, Hang *hang) {
    const GPid pid = worker ? worker : detector->server;
    if (pid != detector->pid || position != detector->position) {
        *detector = (HangDetector){detector->short_limits,
                                   detector->traced,
                                   detector->server,
                                   pid,
                                   position,
                                   cpu_ms(pid),
                                   0};
        return false;
    }
    const gint64 divisor = detector->short_limits ? HANG_LIMIT_DIVISOR : 1;
    const gint64 factor =
        detector->traced && !detector->short_limits ? HANG_LIMIT_TRACED_FACTOR : 1;
    /* A server that has yet to fork the next worker may be short of time too. */
    if (is_blocked(detector->server) && is_blocked(pid))
        detector->blocked_ms += HANG_LIMIT_TICK_MS;
    *hang = detector->blocked_ms >= HANG_LIMIT_BLOCKED_MS / divisor ? HANG_BLOCKED : HANG_BUSY;
    return *hang == HANG_BLOCKED ||
           cpu_ms(pid) - detector->cpu_ms_before >= HANG_LIMIT_BUSY_MS * factor / divisor;
}
