/* What spex and a harness share. spex lays out steps in memory that both have mapped and sends a
 * byte; the harness answers with an int, which is spex_reply_waiting or a worker's wait status. */
enum {
    spex_socket_fd = 100,
    spex_memory_fd = 101,
    spex_values_max = 1 << 22,
    spex_data_max = 1 << 28,
    spex_events_max = 1 << 22,
    spex_step_events_max = 512,
    spex_sites_max = 1 << 23, /* bytes of code, beyond which sites share their numbers */
    spex_reply_waiting = -1
};

/* Indices of the table of actions. Operations follow, in their order. */
enum { spex_action_create, spex_action_destroy, spex_action_equal, spex_action_operations };

/* As Watch and EventKind in harness/run/trace.h. */
enum { spex_watch_work, spex_watch_new, spex_watch_run, spex_watch_call, spex_watch_memory };
enum {
    spex_event_block,
    spex_event_comparison,
    spex_event_constant,
    spex_event_load,
    spex_event_store
};

/* The marks of a site, whose number is its address less that of __sanitizer_cov_trace_pc. */
enum { spex_site_ran = 1, spex_site_reported = 2 };

typedef struct {
    long x, y;
    unsigned site;
    char kind;
    unsigned char size;
} spex_event;

/* Takes the room of one value, and its own values follow it. */
typedef struct {
    unsigned events_end, work; /* set by the harness: the events so far, and this step's blocks */
    unsigned short action;
    char n_values, object, watch;
    char skippable; /* if its guard is false, the later steps are taken all the same */
    char done;      /* set by the harness, unless this guard or an earlier one was false */
} spex_step;

typedef union {
    spex_step step;
    spex_value value;
} spex_slot;

typedef struct {
    volatile unsigned long at; /* the slot of the step that is being taken */
    unsigned long end;
    int stay;               /* the worker is to wait for more steps, and not to exit */
    int soil;               /* a new worker is to call spex_soil_heap */
    volatile int worker;    /* its process id; 0 until the program has started one */
    volatile int in_main;   /* the worker has come through the constructors */
    int traced;             /* it was compiled with SPEX_TRACE */
    unsigned long data_end; /* of the arguments' bytes, and then of the results' too */
    unsigned events_end;
    spex_slot slots[spex_values_max];
    /* Pages that are never touched cost nothing. */
    char data[spex_data_max];
    spex_event events[spex_events_max];
    char sites[spex_sites_max];
} spex_memory;
