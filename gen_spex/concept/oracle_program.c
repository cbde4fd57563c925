#include "gen_spex/concept/oracle_program.h"

#include <errno.h>
#include <glib-unix.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ANSWER_BYTES_MAX = 80 };     /* enough to quote a wrong answer */
enum { GRACE_MILLISECONDS = 1000 }; /* to exit by itself, before it is killed */

struct OracleProgram {
    const Concept *concept;
    double timeout;
    GPid pid; /* 0 once it has been waited for */
    int input, output, status;
};

OracleProgram *program_start(const Concept *concept, const char *command, double timeout,
                             GError **error) {
    g_auto(GStrv) words = NULL;
    g_autoptr(GError) cause = NULL;
    OracleProgram program = {.concept = concept, .timeout = timeout};
    if (!g_shell_parse_argv(command, NULL, &words, &cause) ||
        !g_spawn_async_with_pipes(NULL, words, NULL,
                                  G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, NULL, NULL,
                                  &program.pid, &program.input, &program.output, NULL, &cause)) {
        fail_at(error, (Place){0}, "cannot start the oracle `%s`: %s", command, cause->message);
        return NULL;
    }
    g_unix_set_fd_nonblocking(program.input, true, NULL);
    return g_memdup2(&program, sizeof program);
}

static bool has_ended_soon(OracleProgram *program) {
    for (int waited = 0; program->pid && waited < GRACE_MILLISECONDS; waited++) {
        if (waitpid(program->pid, &program->status, WNOHANG) != 0)
            program->pid = 0;
        else
            g_usleep(G_TIME_SPAN_MILLISECOND);
    }
    return !program->pid;
}

void program_free(OracleProgram *program) {
    if (!program)
        return;
    close(program->input);
    close(program->output);
    if (!has_ended_soon(program)) {
        kill(program->pid, SIGKILL);
        waitpid(program->pid, NULL, 0);
    }
    g_free(program);
}

static char *describe_end(OracleProgram *program) {
    if (!has_ended_soon(program))
        return g_strdup("closed its output");
    if (WIFSIGNALED(program->status))
        return g_strdup_printf("was killed (%s)", g_strsignal(WTERMSIG(program->status)));
    return g_strdup_printf("exited with status %d", WEXITSTATUS(program->status));
}

static bool await_output(const OracleProgram *program, gint64 deadline) {
    for (;;) {
        const gint64 left = (deadline - g_get_monotonic_time()) / G_TIME_SPAN_MILLISECOND;
        struct pollfd output = {.fd = program->output, .events = POLLIN};
        const int ready = poll(&output, 1, program->timeout > 0 ? (int)MAX(left, 0) : -1);
        if (ready >= 0 || errno != EINTR)
            return ready > 0;
    }
}

/* Returns what went wrong, or NULL. */
static char *read_line(OracleProgram *program, GString *line) {
    const gint64 deadline =
        g_get_monotonic_time() + (gint64)(program->timeout * G_TIME_SPAN_SECOND);
    for (char byte; line->len < ANSWER_BYTES_MAX; g_string_append_c(line, byte ? byte : '?')) {
        if (!await_output(program, deadline))
            return g_strdup_printf("gave no answer within %g s (does it flush its output?)",
                                   program->timeout);
        if (read(program->output, &byte, 1) != 1)
            return line->len > 0 ? NULL : describe_end(program);
        if (byte == '\n')
            break;
    }
    return NULL;
}

/* Returns what went wrong, or NULL. A program that has gone is noticed when reading. */
static char *exchange(OracleProgram *program, const char *question, bool *positive) {
    g_autofree char *sent = g_strconcat(question, "\n", NULL);
    const ssize_t written = write(program->input, sent, strlen(sent));
    if (written < 0 ? errno == EAGAIN : (size_t)written < strlen(sent))
        return g_strdup("does not read its questions");
    g_autoptr(GString) line = g_string_new(NULL);
    char *fault = read_line(program, line);
    const char *word = g_strstrip(line->str);
    *positive = g_ascii_strcasecmp(word, "yes") == 0;
    if (fault || *positive || g_ascii_strcasecmp(word, "no") == 0)
        return fault;
    g_autofree char *shown = g_strescape(word, NULL);
    return g_strdup_printf("said \"%s\" in place of `yes` or `no`", shown);
}

static Reply ask(void *data, const Point *point, size_t number, GError **error) {
    OracleProgram *program = data;
    g_autofree char *question = point_text(program->concept, point, true);
    bool positive = false;
    g_autofree char *fault = exchange(program, question, &positive);
    if (!fault)
        return positive ? REPLY_YES : REPLY_NO;
    fail_at(error, (Place){0}, "the oracle %s, at question %zu: %s", fault, number, question);
    return REPLY_FAILED;
}

bool program_said_more(OracleProgram *program) {
    struct pollfd output = {.fd = program->output, .events = POLLIN};
    char byte;
    return poll(&output, 1, 0) > 0 && read(program->output, &byte, 1) == 1;
}

ConceptOracle program_oracle(OracleProgram *program) {
    return (ConceptOracle){ask, program};
}
