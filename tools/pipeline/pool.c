#include "tools/pipeline/pool.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    Job job;
    pid_t pid;
    int pipe;
    gint64 deadline;
    GByteArray *answer;
} Running;

struct Pool {
    unsigned width;
    GQueue waiting;  /* of Job * */
    GArray *running; /* of Running */
    Workspace *workspace;
};

/* In a job, its pipe. Each part is a line, and the answer is what follows the last line. */
static FILE *to_parent;

static bool send_json(const json_t *json, const char *end) {
    return to_parent && json_dumpf(json, to_parent, JSON_COMPACT) == 0 &&
           fputs(end, to_parent) >= 0 && fflush(to_parent) == 0;
}

void pool_send_part(const json_t *part) {
    if (!send_json(part, "\n"))
        _exit(1);
}

static gint64 deadline_of(const Job *job) {
    return job->limit > 0 ? g_get_monotonic_time() + (gint64)(job->limit * G_USEC_PER_SEC)
                          : G_MAXINT64;
}

Pool *pool_new(unsigned width) {
    Pool *pool = g_new(Pool, 1);
    *pool = (Pool){width, G_QUEUE_INIT, g_array_new(FALSE, FALSE, sizeof(Running)), NULL};
    return pool;
}

/* Returns the wait status. */
static int reap(const Running *running, bool kill_first) {
    int status = 0;
    if (kill_first)
        kill(running->pid, SIGKILL);
    while (waitpid(running->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    close(running->pipe);
    g_byte_array_unref(running->answer);
    return status;
}

void pool_free(Pool *pool) {
    for (guint i = 0; i < pool->running->len; i++)
        reap(&g_array_index(pool->running, Running, i), true);
    g_array_unref(pool->running);
    g_queue_clear_full(&pool->waiting, g_free);
    g_clear_pointer(&pool->workspace, workspace_free);
    g_free(pool);
}

const char *pool_add_folder(Pool *pool, GError **error) {
    if (!pool->workspace)
        pool->workspace = workspace_new(error);
    return pool->workspace ? workspace_add_folder(pool->workspace, error) : NULL;
}

void pool_add(Pool *pool, Job job) {
    GList *before = pool->waiting.tail;
    while (before && ((const Job *)before->data)->order > job.order)
        before = before->prev;
    g_queue_insert_after(&pool->waiting, before, g_memdup2(&job, sizeof job));
}

G_GNUC_NORETURN static void run_child(const Pool *pool, const Job *job, pid_t parent, int pipe) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(1);
    if (pool->workspace)
        workspace_join(pool->workspace);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}); /* a core file would land beside the inputs */
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    to_parent = fdopen(pipe, "w");
    _exit(!send_json(job->run(job->data), ""));
}

/* On failure, errno says why. */
static bool start(Pool *pool, const Job *job) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    const pid_t parent = getpid(), pid = fork();
    if (pid == 0)
        run_child(pool, job, parent, ends[1]);
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return false;
    }
    const Running running = {*job, pid, ends[0], deadline_of(job), g_byte_array_new()};
    g_array_append_val(pool->running, running);
    return true;
}

static bool is_wanted(const Job *job) {
    return !job->wanted || job->wanted(job->data);
}

static void fill(Pool *pool) {
    while (pool->running->len < pool->width && pool->waiting.length > 0) {
        g_autofree Job *job = g_queue_pop_head(&pool->waiting);
        if (!is_wanted(job)) {
            job->finish(job->data, &(JobReport){.end = JOB_CANCELLED});
        } else if (start(pool, job)) {
            continue;
        } else if (pool->running->len > 0) {
            /* The machine has room for no more than these. */
            pool->width = pool->running->len;
            g_queue_push_head(&pool->waiting, g_steal_pointer(&job));
        } else {
            job->finish(job->data, &(JobReport){.end = JOB_CRASHED, .cause = g_strerror(errno)});
        }
    }
}

/* JOB_ANSWERED here means only that the pipe has ended. */
static void retire(Pool *pool, guint index, JobEnd end) {
    const Running running = g_array_index(pool->running, Running, index);
    g_array_remove_index(pool->running, index);
    g_autoptr(json_t) answer =
        json_loadb((const char *)running.answer->data, running.answer->len, 0, NULL);
    const int status = reap(&running, end != JOB_ANSWERED);
    JobReport report = {end, answer, NULL};
    if (end == JOB_ANSWERED && !answer) {
        report.end = JOB_CRASHED;
        report.cause = WIFSIGNALED(status) ? g_strsignal(WTERMSIG(status)) : "it ended early";
    }
    running.job.finish(running.job.data, &report);
}

/* The bytes before `from` hold no end of a line. */
static void accept_parts(const Running *running, guint from) {
    GByteArray *bytes = running->answer;
    for (const guint8 *end; (end = memchr(bytes->data + from, '\n', bytes->len - from)); from = 0) {
        const guint length = (guint)(end - bytes->data);
        g_autoptr(json_t) part = json_loadb((const char *)bytes->data, length, 0, NULL);
        running->job.accept_part(running->job.data, part);
        g_byte_array_remove_range(bytes, 0, length + 1);
    }
}

/* False at the end of the pipe. */
static bool receive(Running *running) {
    guint8 buffer[1 << 16]; /* as much as a pipe holds */
    const ssize_t count = read(running->pipe, buffer, sizeof buffer);
    if (count > 0) {
        g_byte_array_append(running->answer, buffer, (guint)count);
        accept_parts(running, running->answer->len - (guint)count);
        running->deadline = deadline_of(&running->job);
    }
    return count > 0 || (count < 0 && errno == EINTR);
}

static void watch(Pool *pool, double seconds) {
    const guint count = pool->running->len;
    g_autofree struct pollfd *pipes = g_new(struct pollfd, count);
    const gint64 now = g_get_monotonic_time();
    gint64 until = now + (gint64)(seconds * G_USEC_PER_SEC);
    for (guint i = 0; i < count; i++) {
        const Running *running = &g_array_index(pool->running, Running, i);
        pipes[i] = (struct pollfd){running->pipe, POLLIN, 0};
        until = MIN(until, is_wanted(&running->job) ? running->deadline : now);
    }
    poll(pipes, count, (int)((MAX(until - now, 0) + 999) / 1000));
    for (guint i = count; i-- > 0;) {
        Running *running = &g_array_index(pool->running, Running, i);
        if (!is_wanted(&running->job))
            retire(pool, i, JOB_CANCELLED);
        else if (pipes[i].revents && !receive(running))
            retire(pool, i, JOB_ANSWERED);
        else if (now >= running->deadline)
            retire(pool, i, JOB_OVERRAN);
    }
}

bool pool_step(Pool *pool, double seconds) {
    fill(pool);
    if (pool->running->len > 0)
        watch(pool, seconds);
    fill(pool);
    return pool->running->len > 0;
}
