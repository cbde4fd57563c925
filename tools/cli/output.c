#include "tools/cli/output.h"

#include "tools/cli/command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_to_write(const char *name, GError **error) {
    return fail_at(error, (Place){0}, "cannot write %s: %s", name, g_strerror(errno));
}

static bool write_all(int descriptor, const char *text) {
    for (size_t left = strlen(text); left > 0;) {
        const ssize_t written = write(descriptor, text, left);
        if (written >= 0) {
            text += written;
            left -= (size_t)written;
        } else if (errno == EAGAIN) {
            g_poll(&(GPollFD){descriptor, G_IO_OUT, 0}, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

bool output_print(const char *text, GError **error) {
    return write_all(STDOUT_FILENO, text) || fail_to_write("the standard output", error);
}

static bool write_in_place(const char *path, const char *text, GError **error) {
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return fail_to_write(path, error);
    const bool written = write_all(descriptor, text) || fail_to_write(path, error);
    close(descriptor);
    return written;
}

/* Signals wait, so that Ctrl-C cannot leave the temporary file behind. */
static bool replace(const char *path, const char *text, int mode, GError **error) {
    sigset_t all, former;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &former);
    const bool replaced = g_file_set_contents_full(
        path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING, mode,
        error);
    sigprocmask(SIG_SETMASK, &former, NULL);
    return replaced;
}

bool output_write(const char *path, const char *text, GError **error) {
    if (!path || g_str_equal(path, "-") || g_str_equal(path, "/dev/stdout"))
        return output_print(text, error);
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return write_in_place(path, text, error);
    g_autofree char *target = realpath(path, NULL);
    g_autoptr(GError) cause = NULL;
    if (replace(target ? target : path, text, exists ? (int)(status.st_mode & 0777) : 0666, &cause))
        return true;
    /* GLib's message names its temporary file, and ends with the reason. */
    const char *reason = g_strrstr(cause->message, ": ");
    return fail_at(error, (Place){0}, "cannot write %s: %s", path,
                   reason ? reason + 2 : cause->message);
}

bool output_colour(int descriptor) {
    const char *refused = g_getenv("NO_COLOR");
    return isatty(descriptor) && !(refused && *refused) && g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

size_t output_width(int descriptor) {
    enum { USUAL_COLUMNS = 80 };
    struct winsize size;
    return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col
                                                                        : USUAL_COLUMNS;
}

int output_error(const GError *error) {
    /* A message with a place says "error:" itself, and editors look for the place at the start. */
    const char *label = strstr(error->message, ": error: ");
    const bool placed = label && label < strchrnul(error->message, '\n');
    const bool finding = g_error_matches(error, SPEX_ERROR, ERROR_FINDING);
    const char *prefix = finding ? "spex: " : "spex: error: ";
    fprintf(stderr, "%s%s%s", placed ? "" : prefix, error->message,
            g_str_has_suffix(error->message, "\n") ? "" : "\n");
    return finding ? ERROR_FINDING : ERROR_INPUT;
}

void output_message(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    fprintf(stderr, "spex: %s\n", message);
}

int exit_worst(int one, int other) {
    static const int rank[] = {
        [EXIT_DONE] = 0, [EXIT_PARTIAL] = 1, [ERROR_FINDING] = 2, [ERROR_INPUT] = 3};
    return rank[one] >= rank[other] ? one : other;
}
