#include "tools/pipeline/workspace.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const int ending_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};

struct Workspace {
    Arena *arena;
    char *path;
    unsigned folders;
    pid_t owner, cleaner;
    int wake_pipe; /* the cleaner waits for a byte from this pipe, or for its end */
    struct sigaction former[G_N_ELEMENTS(ending_signals)];
};

/* A signal handler has no other way to find it. */
static const Workspace *volatile current;

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *status,
                        G_GNUC_UNUSED int kind, G_GNUC_UNUSED struct FTW *walk) {
    remove(path);
    return 0;
}

/* A compiler that is still dying may add a file while the folder is being emptied. */
static void remove_folder(const char *path) {
    enum { ATTEMPTS = 100, PAUSE_MICROSECONDS = 10000, OPEN_FOLDERS = 16 }; /* a second in all */
    for (int i = 0; i < ATTEMPTS; i++) {
        nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
        if (access(path, F_OK) != 0)
            return;
        g_usleep(PAUSE_MICROSECONDS);
    }
}

/* The ending signals are blocked here, and stay so. */
G_GNUC_NORETURN static void run_cleaner(const char *path, int wake_pipe) {
    if (setpgid(0, 0) != 0)
        _exit(1);
    char byte;
    while (read(wake_pipe, &byte, 1) < 0 && errno == EINTR)
        continue;
    kill(0, SIGTERM);
    remove_folder(path);
    kill(0, SIGKILL);
    _exit(0);
}

/* Safe in a signal handler. */
static void await_cleaner(const Workspace *workspace) {
    if (write(workspace->wake_pipe, "", 1) == 1)
        while (waitpid(workspace->cleaner, NULL, 0) < 0 && errno == EINTR)
            continue;
}

static void end_by_signal(int number) {
    if (current && current->owner == getpid())
        await_cleaner(current);
    signal(number, SIG_DFL);
    raise(number);
}

static sigset_t ending_set(void) {
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < G_N_ELEMENTS(ending_signals); i++)
        sigaddset(&set, ending_signals[i]);
    return set;
}

static void catch_signals(Workspace *workspace) {
    const struct sigaction action = {.sa_handler = end_by_signal, .sa_mask = ending_set()};
    current = workspace;
    for (size_t i = 0; i < G_N_ELEMENTS(ending_signals); i++) {
        sigaction(ending_signals[i], NULL, &workspace->former[i]);
        if (workspace->former[i].sa_handler != SIG_IGN) /* as under nohup */
            sigaction(ending_signals[i], &action, NULL);
    }
}

static bool start_cleaner(Workspace *workspace) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    workspace->wake_pipe = ends[1];
    workspace->cleaner = fork();
    if (workspace->cleaner <= 0)
        close(ends[1]);
    if (workspace->cleaner == 0)
        run_cleaner(workspace->path, ends[0]);
    close(ends[0]);
    /* Here too, so that the group exists before any child can try to join it. */
    return workspace->cleaner > 0 && setpgid(workspace->cleaner, 0) == 0;
}

static bool set_up(Workspace *workspace, GError **error) {
    if (!g_mkdtemp(workspace->path))
        return fail_at(error, (Place){0},
                       "cannot make a temporary folder in %s: %s; set TMPDIR to another folder",
                       g_get_tmp_dir(), g_strerror(errno));
    if (!start_cleaner(workspace)) {
        fail_at(error, (Place){0}, "cannot start a process: %s", g_strerror(errno));
        rmdir(workspace->path);
        return false;
    }
    catch_signals(workspace);
    return true;
}

Workspace *workspace_new(GError **error) {
    assert(!current);
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *parent = g_canonicalize_filename(g_get_tmp_dir(), NULL);
    Workspace *workspace = arena_alloc(arena, Workspace, 1);
    *workspace = (Workspace){
        .arena = arena, .path = arena_printf(arena, "%s/spex-XXXXXX", parent), .owner = getpid()};
    sigset_t ending = ending_set(), former;
    sigprocmask(SIG_BLOCK, &ending, &former);
    const bool ready = set_up(workspace, error);
    sigprocmask(SIG_SETMASK, &former, NULL);
    if (!ready)
        return NULL;
    arena = NULL;
    return workspace;
}

void workspace_free(Workspace *workspace) {
    sigset_t ending = ending_set(), former;
    sigprocmask(SIG_BLOCK, &ending, &former);
    await_cleaner(workspace);
    close(workspace->wake_pipe);
    for (size_t i = 0; i < G_N_ELEMENTS(ending_signals); i++)
        sigaction(ending_signals[i], &workspace->former[i], NULL);
    current = NULL;
    sigprocmask(SIG_SETMASK, &former, NULL);
    arena_free(workspace->arena);
}

const char *workspace_add_folder(Workspace *workspace, GError **error) {
    const char *path =
        arena_printf(workspace->arena, "%s/%u", workspace->path, ++workspace->folders);
    if (mkdir(path, 0700) == 0)
        return path;
    fail_at(error, (Place){0}, "cannot make %s: %s", path, g_strerror(errno));
    return NULL;
}

void workspace_join(const Workspace *workspace) {
    setpgid(0, workspace->cleaner);
    g_setenv("TMPDIR", workspace->path, TRUE);
}
