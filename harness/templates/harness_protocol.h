/* What spex and a harness share. spex lays out steps in memory that both have mapped and sends a
 * byte; the harness answers with an int, which is spex_reply_waiting or a worker's wait status. */
enum {
    spex_socket_fd = 100,
    spex_memory_fd = 101,
    spex_values_max = 1 << 22,
spex_data_max = 1 << 28,
spex_feedback_max = 1 << 22,
    spex_reply_waiting = -1
};

/* Indices of the table of actions. Operations follow, in their order. */
enum { spex_action_create, spex_action_destroy, spex_action_equal, spex_action_operations };

/* Takes the room of one value, and its own values follow it. */
typedef struct {
    int action, n_values;
    unsigned feedback_end; /* set by the harness: how many words of feedback there then were */
    char object;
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
    int stay;            /* the worker is to wait for more steps, and not to exit */
    int soil;            /* a new worker is to call spex_soil_heap */
    volatile int worker; /* its process id; 0 until the program has started one */
    unsigned long data_end; /* of the arguments' bytes, and then of the results' too */
    unsigned feedback_end;
    spex_slot slots[spex_values_max];
    /* Pages that are never touched cost nothing. */
    char data[spex_data_max];
    unsigned long feedback[spex_feedback_max]; /* what the calls gave to spex_feedback */
} spex_memory;
