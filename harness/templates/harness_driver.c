
/* The harness is a server that forks a worker and reports how it ended; only workers run the
 * code. That goes for its constructors too, since a fork would lose their threads, timers and
 * children. */
int spex_atfork(void (*)(void), void (*)(void), void (*)(void)) __asm__("pthread_atfork");
void *spex_signal(int, void (*)(int)) __asm__("bsd_signal");

/* The same on every Linux. */
enum { spex_sighup = 1, spex_sigkill = 9, spex_set_death_signal = 1 };

extern spex_action *const spex_actions[];

static spex_memory *spex_shared;
static volatile long spex_worker;
static volatile int spex_is_stray;

/* For harness_trace.c. */
static unsigned long spex_blocks_run;
static unsigned short spex_period = 1;
static int spex_watch, spex_events_left;

/* With no room left, data_end says so, and spex reads no result. */
static const char *spex_keep(const void *bytes, unsigned long length) {
    const unsigned long at = spex_shared->data_end;
    spex_shared->data_end += length;
    if (length <= spex_data_max && at <= spex_data_max - length)
        __builtin_memcpy(spex_shared->data + at, bytes, length);
    return (const char *)at;
}

static int spex_receive(void) {
    char byte;
    return spex_syscall(SYS_read, (long)spex_socket_fd, &byte, 1L) == 1;
}

static int spex_send(int reply) {
    return spex_syscall(SYS_write, (long)spex_socket_fd, &reply, sizeof reply) > 0;
}

static void spex_die_with_parent(long signal_number) {
    spex_syscall(SYS_prctl, (long)spex_set_death_signal, signal_number);
}

/* The server leads a process group, which holds whatever the code has started. */
static void spex_end_all(int signal_number) {
    (void)signal_number;
    if (spex_worker > 0) {
        spex_syscall(SYS_kill, spex_worker, (long)spex_sigkill);
        spex_syscall(SYS_wait4, spex_worker, 0L, 0L, 0L);
    }
    spex_syscall(SYS_kill, 0L, (long)spex_sigkill);
}

static void spex_mark_stray(void) {
    spex_is_stray = 1;
    spex_die_with_parent(spex_sigkill);
}

static void spex_take_steps(spex_memory *memory) {
    const unsigned long end = memory->end;
    unsigned long at = memory->at;
    int allowed = 1;
    while (at < end) {
        const spex_step step = memory->slots[at].step;
        void *const object = spex_objects[(int)step.object];
        const int begins_run = step.action == spex_action_create && step.object == 0;
        allowed |= begins_run;
        if (begins_run || step.watch != spex_watch || step.watch == spex_watch_call)
            spex_period += 1 + (spex_period == 0xffff);
        spex_watch = step.watch;
        spex_events_left = spex_step_events_max;
        spex_blocks_run = 0;
        if (step.action < spex_action_equal)
            spex_actions[step.action](object, 0);
        else if (allowed)
            allowed = spex_actions[step.action](object, &memory->slots[at + 1].value);
        if (spex_is_stray) /* The code forked, and its child has returned as well. */
            spex_exit(0);
        memory->slots[at].step.done = (char)allowed;
        memory->slots[at].step.events_end = memory->events_end;
        memory->slots[at].step.work = (unsigned)spex_blocks_run;
        allowed |= step.skippable;
        memory->at = at += 1 + (unsigned long)step.n_values;
    }
}

/* Returns only in a worker. */
static void spex_serve(void) {
    const long address = spex_syscall(SYS_mmap, 0L, sizeof(spex_memory), (long)spex_read_write,
                                      (long)spex_map_shared, (long)spex_memory_fd, 0L);
    int status;
    if (address == -1)
        spex_exit(127);
    spex_shared = (spex_memory *)address;
    spex_data_start = (unsigned long)spex_shared->data;
#ifdef SPEX_TRACE
    spex_shared->traced = 1;
#endif
    spex_signal(spex_sighup, spex_end_all);
    spex_die_with_parent(spex_sighup);
    while (spex_receive()) {
        spex_shared->in_main = 0;
        spex_worker = spex_fork();
        if (spex_worker == 0) {
            spex_signal(spex_sighup, 0);
            spex_die_with_parent(spex_sigkill);
            spex_shared->worker = (int)spex_syscall(SYS_getpid);
            return;
        }
        if (spex_worker < 0 || spex_syscall(SYS_wait4, spex_worker, &status, 0L, 0L) < 0)
            spex_exit(127);
        spex_worker = 0;
        spex_send(status);
    }
    spex_end_all(0);
}

/* This list is run before any constructor, those of shared libraries included. */
__attribute__((section(".preinit_array"), used)) void (*spex_first_of_all)(void) = spex_serve;

spex_untraced int main(void) {
    spex_shared->in_main = 1;
    spex_atfork(0, 0, spex_mark_stray);
    if (spex_shared->soil)
        spex_soil_heap();
    do
        spex_take_steps(spex_shared);
    while (spex_shared->stay && spex_send(spex_reply_waiting) && spex_receive());
    spex_exit(0);
    return 0;
}
