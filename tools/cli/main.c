#include "tools/cli/help.h"
#include "tools/cli/output.h"

#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

static void ignore_signal(G_GNUC_UNUSED int signal_number) {
}

static void prepare_process(void) {
    /* Writes then fail with an error that can be reported. Unlike SIG_IGN, a handler is not passed
     * on to the programs that spex starts. */
    const struct sigaction action = {.sa_handler = ignore_signal, .sa_flags = SA_RESTART};
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);
    signal(SIGCHLD, SIG_DFL); /* if it were ignored, nothing could be waited for */
    /* A closed standard descriptor would be handed out again, for a pipe or a result. */
    for (int descriptor = 0; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", O_RDONLY);
}

/* A Z3 context fills some 20 MB with tables. They cost far fewer page faults if the heap keeps
 * what is freed, and has huge pages to start with. */
static void prepare_heap(void) {
    enum { CONTEXT_BYTES = 24 << 20, OWN_MAPPING_BYTES = 32 << 20, KEPT_FREE_BYTES = 256 << 20 };
    mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_BYTES);
    mallopt(M_TRIM_THRESHOLD, KEPT_FREE_BYTES);
    char *block = malloc(CONTEXT_BYTES);
    madvise(block - (size_t)block % (size_t)getpagesize(), CONTEXT_BYTES, MADV_HUGEPAGE);
    free(block);
}

static const Command *find_command(const char *name, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    GPtrArray *known = arena_list(arena);
    for (const Command *const *command = command_list(); *command; command++) {
        if (g_str_equal((*command)->name, name))
            return *command;
        g_ptr_array_add(known, (char *)(*command)->name);
    }
    fail_at(error, (Place){0}, "there is no command `%s`%s\n`spex --help` lists the commands.",
            name, suggest_name(arena, name, known));
    return NULL;
}

static int print_help(const Command *command, GError **error) {
    g_autofree char *help = command ? help_command(command) : help_overview(command_list());
    return output_print(help, error) ? EXIT_DONE : ERROR_INPUT;
}

static int run_command(const Command *command, int argc, char **argv, GError **error) {
    g_autoptr(GError) misuse = NULL;
    g_autoptr(Arguments) arguments = arguments_parse(command, argc, argv, &misuse);
    if (!arguments) {
        fail_at(error, (Place){0}, "%s\n`spex %s --help` says more.", misuse->message,
                command->name);
        return ERROR_INPUT;
    }
    arguments->all = command_list();
    return arguments->wants_help ? print_help(command, error) : command->run(arguments, error);
}

static int run(int argc, char **argv, GError **error) {
    if (argc < 2) {
        g_autofree char *help = help_overview(command_list());
        fail_at(error, (Place){0}, "no command was given\n\n%s", help);
        return ERROR_INPUT;
    }
    if (g_str_equal(argv[1], "--version"))
        return output_print("spex " SPEX_VERSION "\n", error) ? EXIT_DONE : ERROR_INPUT;
    const bool help = g_strv_contains((const char *const[]){"--help", "-h", "help", NULL}, argv[1]);
    if (help && argc == 2)
        return print_help(NULL, error);
    const Command *command = find_command(argv[1 + help], error);
    if (!command)
        return ERROR_INPUT;
    return help ? print_help(command, error) : run_command(command, argc - 1, argv + 1, error);
}

int main(int argc, char **argv) {
    prepare_process();
    prepare_heap();
    g_autoptr(GError) error = NULL;
    const int code = run(argc, argv, &error);
    return error ? output_error(error) : code;
}
