
/* Running the calls, and showing what came of them. */
int spex_printf(const char *, ...) __asm__("printf");
int spex_flush(void *) __asm__("fflush");

enum {
    spex_fields_max = 16,
    spex_kept_max = 1 << 28,
    spex_seconds_max = 5,
    spex_sigalrm = 14,
    spex_map_anonymous = 0x20
};

/* How one kind of result is shown and compared. */
typedef struct {
    void (*print)(const spex_value *value);
    int has_content, ends_at_nul;
} spex_class;

typedef struct {
    const char *text; /* NULL after the last call */
    spex_action *action;
    int n_args;
    const spex_class *results[spex_fields_max + 1];
    const char *names[spex_fields_max];
    spex_value values[spex_fields_max]; /* the arguments, then the model's results */
} spex_call;

/* Memory that the processes which make the calls share with this one. */
static void *spex_share(unsigned long size) {
    const long address = spex_syscall(SYS_mmap, 0L, size, (long)spex_read_write,
                                      (long)(spex_map_shared | spex_map_anonymous), -1L, 0L);
    if (address == -1) {
        spex_printf("there is not enough memory for the calls\n");
        spex_flush(0);
        spex_exit(2);
    }
    return (void *)address;
}

static struct {
    unsigned long used;
    char bytes[spex_kept_max];
} * spex_kept;

static const char *spex_keep(const void *bytes, unsigned long length) {
    char *copy = spex_kept->bytes + spex_kept->used;
    if (length >= spex_kept_max - spex_kept->used)
        __builtin_abort();
    spex_kept->used += length + 1; /* A NUL follows. */
    return __builtin_memcpy(copy, bytes, length);
}

static void spex_print_integer(const spex_value *value) {
    if (value->number < 0)
        spex_printf("-%llu", (unsigned long long)-value->number);
    else
        spex_printf("%llu", (unsigned long long)value->number);
}

static void spex_print_bool(const spex_value *value) {
    if (value->number == 0 || value->number == 1)
        spex_printf(value->number ? "true" : "false");
    else
        spex_print_integer(value);
}

static void spex_print_pointer(const spex_value *value) {
    if (value->number > 0 && value->number <= spex_identity_max)
        spex_printf("p%d", (int)value->number);
    else
        spex_printf(value->number ? "an unknown pointer" : "null");
}

static void spex_print_content(const spex_value *value) {
    unsigned long i;
    spex_printf(value->content.at ? "\"" : "null");
    for (i = 0; i < value->content.length; i++) {
        const unsigned char byte = (unsigned char)value->content.at[i];
        spex_printf(byte >= ' ' && byte <= '~' ? "%c" : "\\%03o", byte);
    }
    spex_printf("%s", value->content.at ? "\"" : "");
}

static void spex_print_string(const spex_value *value) {
    spex_value text = *value;
    text.content.length = text.content.at ? __builtin_strlen(text.content.at) : 0;
    spex_print_content(&text);
}

__attribute__((unused)) static const spex_class spex_integer_class = {spex_print_integer, 0},
                                                spex_bool_class = {spex_print_bool, 0},
                                                spex_pointer_class = {spex_print_pointer, 0},
                                                spex_string_class = {spex_print_string, 1, 1},
                                                spex_bytes_class = {spex_print_content, 1};

static void spex_print_results(const spex_call *call) {
    int i;
    for (i = 0; call->results[i]; i++) {
        spex_printf("%s%s", i ? ", " : "", call->names[i]);
        call->results[i]->print(&call->values[call->n_args + i]);
    }
}

static int spex_same_value(const spex_class *kind, const spex_value *x, const spex_value *y) {
    if (!kind->has_content || !x->content.at || !y->content.at)
        return x->number == y->number;
    if (kind->ends_at_nul)
        return __builtin_strcmp(x->content.at, y->content.at) == 0;
    return x->content.length == y->content.length &&
           __builtin_memcmp(x->content.at, y->content.at, x->content.length) == 0;
}

static int spex_same_results(const spex_call *one, const spex_call *other) {
    int i;
    for (i = one->n_args; one->results[i - one->n_args]; i++)
        if (!spex_same_value(one->results[i - one->n_args], &one->values[i], &other->values[i]))
            return 0;
    return 1;
}

static void spex_announce(const char *text) {
    static const long timer[] = {0, 0, spex_seconds_max, 0}; /* a struct itimerval */
    spex_printf("    %s", text);
    spex_flush(0);
    spex_syscall(SYS_setitimer, 0L, timer, 0L);
}

/* Leaves the results in `calls`, and returns how many were not the model's. */
static int spex_make_calls(spex_call *calls) {
    int count, wrong = 0;
    spex_announce("create\n");
    spex_soil_heap();
    spex_actions[0](spex_objects[0], 0);
    for (count = 0; calls[count].text; count++) {
        spex_call *call = &calls[count];
        const spex_call model = *call;
        spex_announce(call->text);
        if (!call->action(spex_objects[0], call->values)) {
            spex_printf("  is refused by its guard");
            wrong++;
        } else if (*call->results) {
            spex_printf("  gives ");
            spex_print_results(call);
        }
        if (!spex_same_results(call, &model)) {
            spex_printf("  <-- expected ");
            spex_print_results(&model);
            wrong++;
        }
        spex_printf("\n");
    }
    spex_announce("destroy\n");
    spex_actions[1](spex_objects[0], 0);
    return wrong;
}

/* What the process that makes the calls hands back; the calls follow it. */
typedef union {
    int wrong;
    spex_value alignment;
} spex_log;

/* Set in a process that is to make calls. It returns from spex_replay at once, and goes on through
 * the code's constructors to main. */
static spex_call *spex_chosen;
static spex_log *spex_chosen_log;
static unsigned long spex_chosen_size;

static void spex_print_ending(int status) {
    const int signal_number = status & 0x7f;
    if (!signal_number)
        spex_printf("  <-- exits with status %d\n", status >> 8 & 0xff);
    else if (signal_number == spex_sigalrm)
        spex_printf("  <-- hangs\n");
    else
        spex_printf("  <-- crashes with signal %d\n", signal_number);
}

/* Makes the calls in a new process, since the code may keep globals, and leaves their results in
 * `calls`. Returns how many were not the model's, or -1 if the code crashed, hung or exited,
 * and in the new process. */
static int spex_run(spex_call *calls) {
    unsigned long size = 0;
    long child;
    int status = 0;
    spex_log *shared;
    while (calls[size++].text)
        continue;
    size *= sizeof *calls;
    if (!spex_kept)
        spex_kept = spex_share(sizeof *spex_kept);
    shared = spex_share(sizeof *shared + size);
    shared->wrong = -1;
    spex_flush(0);
    child = spex_fork();
    if (child == 0) {
        spex_chosen = calls;
        spex_chosen_log = shared;
        spex_chosen_size = size;
        return -1;
    }
    if (child < 0 || spex_syscall(SYS_wait4, child, &status, 0L, 0L) < 0) {
        spex_printf("cannot start a process for the calls\n");
        spex_flush(0);
        spex_exit(2);
    }
    if (shared->wrong < 0)
        spex_print_ending(status);
    else
        __builtin_memcpy(calls, shared + 1, size);
    return shared->wrong;
}

/* Returns the exit status. */
__attribute__((unused)) static int spex_show_script(spex_call *calls) {
    const int failed = spex_run(calls) != 0;
    if (!spex_chosen)
        spex_printf(failed ? "The code does not follow its model.\n"
                           : "The code follows its model here.\n");
    return failed;
}

/* The two calls of the pair are at `first` and the next index, swapped in `other`. A list ends
 * where the model allows no more calls. Returns the exit status. */
__attribute__((unused)) static int spex_show_orders(const char *title, spex_call *one,
                                                    spex_call *other, int first) {
    int i, wrong, other_wrong, same = 1;
    if (spex_chosen)
        return 0;
    spex_printf("%s\n  in one order:\n", title);
    wrong = spex_run(one);
    if (spex_chosen)
        return 0;
    spex_printf("  in the other:\n");
    other_wrong = spex_run(other);
    if (wrong < 0 || other_wrong < 0)
        return 1;
    for (i = 0; one[i].text && other[i].text;)
        i++;
    if (one[i].text || other[i].text || i < first + 2) {
        spex_printf("  The calls do not commute: %s is allowed in one order only.\n\n",
                    one[i].text ? one[i].text : other[i].text);
        return wrong || other_wrong;
    }
    for (i = first; one[i].text && same; i++)
        same = spex_same_results(&one[i], &other[i < first + 2 ? 2 * first + 1 - i : i]);
    if (same)
        spex_printf("  The calls commute.\n\n");
    else
        spex_printf("  The calls do not commute: the results of %s differ.\n\n", one[i - 1].text);
    return wrong || other_wrong;
}

/* Shows the calls at the end of this file, and returns the exit status. */
static int spex_replay(void);

static void spex_start(void) {
    const int status = spex_replay();
    if (!spex_chosen) {
        spex_flush(0);
        spex_exit(status);
    }
}

/* This list is run before any constructor, whose threads a fork would lose. */
__attribute__((section(".preinit_array"), used)) void (*spex_first_of_all)(void) = spex_start;

int main(void) {
    spex_chosen_log->wrong = spex_make_calls(spex_chosen);
    __builtin_memcpy(spex_chosen_log + 1, spex_chosen, spex_chosen_size);
    spex_exit(spex_flush(0));
    return 0;
}
