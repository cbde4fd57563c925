#include "harness/run/process.h"

#include "harness/build/command.h"
#include "harness/run/hang_detector.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STDERR_BYTES_MAX = 16 << 20, STDERR_BYTES_READ = 32 << 10 };

static bool fail_to_start(GError **error, int number) {
    return fail_at(error, (Place){0}, "cannot start the compiled harness: %s%s", g_strerror(number),
                   number == EACCES ? "; set TMPDIR to a folder in which programs may run" : "");
}

/* A file in memory that cannot grow, or -1. Pages that are never touched cost nothing. It is not
 * given the number of a standard descriptor, even if one is closed. */
static int open_memory(const char *name, size_t size) {
    const int first = memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (first < 0)
        return -1;
    const bool is_sized = ftruncate(first, (off_t)size) == 0 &&
                          fcntl(first, F_ADD_SEALS, F_SEAL_GROW | F_SEAL_SHRINK) == 0;
    const int fd = is_sized ? fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
    close(first);
    return fd;
}

Process *process_new(GError **error) {
    Process *process = g_new0(Process, 1);
    process->memory_fd = open_memory("spex-steps", sizeof(spex_memory));
    process->stderr_fd = open_memory("spex-stderr", STDERR_BYTES_MAX);
    process->memory = process->memory_fd < 0 || process->stderr_fd < 0
                          ? MAP_FAILED
                          : mmap(NULL, sizeof(spex_memory), PROT_READ | PROT_WRITE, MAP_SHARED,
                                 process->memory_fd, 0);
    if (process->memory != MAP_FAILED)
        return process;
    fail_to_start(error, errno);
    process_free(process);
    return NULL;
}

/* Returns the server's wait status. On SIGHUP it reaps its worker, so that no zombie is left. */
static int stop(Process *process) {
    int status = 0;
    kill(process->server, process->memory->worker ? SIGHUP : SIGKILL);
    kill(process->server, SIGCONT);
    while (waitid(P_PID, (id_t)process->server, &(siginfo_t){0}, WEXITED | WNOWAIT) < 0 &&
           errno == EINTR)
        continue;
    kill(-process->server, SIGKILL); /* While it is not reaped, the group's id is still its own. */
    waitpid(process->server, &status, 0);
    close(process->socket_fd);
    process->server = 0;
    process->worker_waits = false;
    return status;
}

void process_free(Process *process) {
    if (process->server)
        stop(process);
    if (process->memory != MAP_FAILED)
        munmap(process->memory, sizeof(spex_memory));
    if (process->memory_fd >= 0)
        close(process->memory_fd);
    if (process->stderr_fd >= 0)
        close(process->stderr_fd);
    g_free(process);
}

static void arrange_files(posix_spawn_file_actions_t *files, const Process *process, int socket_fd,
                          const char *directory) {
    /* By way of the standard descriptors, since ours may have any numbers, the targets included. */
    posix_spawn_file_actions_adddup2(files, socket_fd, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(files, process->stderr_fd, STDERR_FILENO);
    posix_spawn_file_actions_adddup2(files, process->memory_fd, STDOUT_FILENO);
    posix_spawn_file_actions_addclosefrom_np(files, STDERR_FILENO + 1);
    posix_spawn_file_actions_adddup2(files, STDOUT_FILENO, spex_memory_fd);
    posix_spawn_file_actions_adddup2(files, STDIN_FILENO, spex_socket_fd);
    posix_spawn_file_actions_addopen(files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addopen(files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addchdir_np(files, directory);
}

static void arrange_signals(posix_spawnattr_t *attributes) {
    sigset_t signals;
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(attributes, &signals);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(attributes, &signals);
    posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF |
                                             POSIX_SPAWN_SETSIGMASK);
}

/* A sanitizer goes by the last setting of an option, so the user's come after the defaults. */
static GStrv with_defaults(GStrv environment, const char *name, const char *defaults) {
    g_autofree char *options = g_strjoin(":", defaults, g_environ_getenv(environment, name), NULL);
    return g_environ_setenv(environment, name, options, TRUE);
}

/* Returns 0 or an error number. posix_spawn does not copy this process, as GLib's spawning would.
 */
static int spawn(Process *process, int socket_fd, const char *directory) {
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "TMPDIR", directory, TRUE);
    environment = with_defaults(environment, "ASAN_OPTIONS", "detect_leaks=0:color=never");
    environment = with_defaults(environment, "UBSAN_OPTIONS", "color=never");
    char *const argv[] = {"./" HARNESS_PROGRAM, NULL};
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&attributes);
    arrange_files(&files, process, socket_fd, directory);
    arrange_signals(&attributes);
    /* Where the system allows it, code that hashes addresses takes the same paths on every run. */
    const unsigned long persona = (unsigned)personality(0xffffffff);
    personality(persona | ADDR_NO_RANDOMIZE);
    const int number =
        posix_spawn(&process->server, argv[0], &files, &attributes, argv, environment);
    personality(persona);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return number;
}

bool process_start(Process *process, const char *directory, GError **error) {
    int sockets[2];
    if (process->server)
        return true;
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) < 0)
        return fail_to_start(error, errno);
    process->memory->worker = 0;
    lseek(process->stderr_fd, 0, SEEK_SET);
    const int number = spawn(process, sockets[1], directory);
    close(sockets[1]);
    if (number) {
        close(sockets[0]);
        process->server = 0;
        return fail_to_start(error, number);
    }
    process->socket_fd = sockets[0];
    prlimit(process->server, RLIMIT_CORE, &(struct rlimit){0, 0}, NULL);
    return true;
}

/* False if the code hangs, and then *hang says how. */
static bool await_reply(Process *process, bool short_limits, Hang *hang) {
    struct pollfd reply = {.fd = process->socket_fd, .events = POLLIN};
    HangDetector detector = {.server = process->server};
    for (;;) {
        const int ready = poll(&reply, 1, HANG_LIMIT_TICK_MS);
        if (ready > 0)
            return true;
        /* Constructors are given their time even in haste, and apart from the first step's. */
        const spex_memory *memory = process->memory;
        detector.traced = memory->traced;
        detector.short_limits = short_limits && memory->in_main;
        if (ready == 0 && hang_detector_tick(&detector, memory->worker,
                                             memory->in_main ? memory->at : G_MAXSIZE, hang))
            return false;
    }
}

static Outcome outcome_of_status(int status) {
    return WIFSIGNALED(status) ? (Outcome){.kind = OUTCOME_CRASH, .code = WTERMSIG(status)}
                               : (Outcome){.kind = OUTCOME_EXIT, .code = WEXITSTATUS(status)};
}

Outcome process_run(Process *process, size_t end, bool stay, RunMode mode) {
    spex_memory *memory = process->memory;
    const bool was_waiting = process->worker_waits;
    Hang hang = HANG_BLOCKED;
    int reply = 0;
    memory->at = 0;
    memory->end = end;
    memory->stay = stay;
    memory->soil = mode != RUN_SHARED;
    if (memory->worker)
        lseek(process->stderr_fd, 0, SEEK_SET);
    send(process->socket_fd, "", 1, MSG_NOSIGNAL);
    if (!await_reply(process, mode == RUN_HASTY, &hang)) {
        stop(process);
        return (Outcome){.kind = OUTCOME_HANG, .code = (int)hang};
    }
    if (recv(process->socket_fd, &reply, sizeof reply, MSG_WAITALL) != sizeof reply)
        return outcome_of_status(stop(process));
    process->worker_waits = reply == spex_reply_waiting;
    if (process->worker_waits || (reply == 0 && memory->at == end))
        return (Outcome){.kind = OUTCOME_OK};
    if (was_waiting) /* It may have died idle, and then the server has started another. */
        stop(process);
    return outcome_of_status(reply);
}

void process_dismiss(Process *process) {
    if (process->worker_waits)
        process_run(process, 0, false, RUN_SHARED);
}

char *process_stderr(const Process *process) {
    char text[STDERR_BYTES_READ];
    const off_t end = lseek(process->stderr_fd, 0, SEEK_CUR);
    const off_t size = CLAMP(end, 0, STDERR_BYTES_READ);
    const ssize_t got = pread(process->stderr_fd, text, (size_t)size, end - size);
    return g_utf8_make_valid(got > 0 ? text : "", MAX(got, 0));
}
