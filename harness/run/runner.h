/* Runs scripts on the real code and says what came of them. It needs no model. */
#pragma once

#include "harness/run/trace.h"
#include "ops/run/script.h"

typedef enum {
    OUTCOME_NOT_RUN, /* an earlier run of the batch ended the process */
    OUTCOME_OK,
    OUTCOME_GUARDED, /* a `guard` was false; that call and the later ones were not made */
    /* The rest end the process. */
    OUTCOME_CRASH, /* `code` is the signal */
    OUTCOME_HANG,  /* `code` is a Hang */
    OUTCOME_EXIT,  /* `code` is the status */
    OUTCOME_SANITIZER,
} OutcomeKind;

typedef enum { HANG_BLOCKED, HANG_BUSY } Hang;

typedef enum { STAGE_START, STAGE_CREATE, STAGE_CALL, STAGE_EQUAL, STAGE_DESTROY } Stage;

typedef struct {
    OutcomeKind kind;
    Stage stage;  /* what the code was doing, unless all went well; STAGE_START is before main */
    size_t calls; /* how many returned, those of `other` counting after those of `script` */
    int code;
    const char
        *stderr_excerpt; /* from stderr, if the process ended; the runner owns them; or NULL */
} Outcome;

static inline bool outcome_is_fatal(const Outcome *outcome) {
    return outcome->kind >= OUTCOME_CRASH;
}

/* One script on a new object, which is destroyed afterwards.
 *
 * Results are exactly what the C gave, so they may lie outside their types (see type_holds). In
 * particular, a string that spex did not make is interned, and such pointers are numbered from
 * IDENTITY_MAX + 1 as they first appear in the run. */
typedef struct {
    Script *script; /* receives the results of the calls that returned */
    /* If given, this is run likewise on a second object, and the two are compared by the
     * description's `equal`, which must exist. */
    Script *other;
    Outcome outcome;
    bool equal;
    /* If given, a false guard skips that call alone, which counts as having returned zeros. This
     * receives whether each call of `script`, and then of `other`, was made. */
    bool *made;
    /* If given, and `other` is not, one of these calls is made on a second object before each call
     * of `script`. Their results are not read, and the outcome tells only whether all went well. */
    const Script *neighbour;
    Trace *trace; /* If given, receives what the code did in the calls that returned. */
} Run;

typedef enum {
    /* Fastest: runs share a process, with earlier batches too, and see each other's globals. Put no
     * trust in a surprise until it has been seen with RUN_ALONE. */
    RUN_SHARED,
    RUN_ALONE, /* each in a new process, in which malloc does not happen to give zeros */
    RUN_HASTY, /* the same, but a slow call may be taken for a hang: for shrinking a known one */
} RunMode;

typedef struct Runner Runner;

/* `directory` is that of harness_build. The program starts on first use, and dies with the runner
 * and with the calling thread. A runner must not be used on both sides of a fork. */
Runner *runner_new(const Description *description, const char *directory);
void runner_free(Runner *runner);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Runner, runner_free)

/* Makes the runs in order, up to the first fatal outcome. Nothing that the code does is an error;
 * failing to start the program is. Batches of a few thousand calls are the quickest. */
bool runner_run(Runner *runner, Run *runs, size_t count, RunMode mode, GError **error);

/* Has the next RUN_SHARED batch begin in a new process. */
void runner_refresh(Runner *runner);

const Description *runner_description(const Runner *runner);
const char *runner_directory(const Runner *runner);

/* Whether any run so far has come to this site of an Event. */
bool runner_has_reached(const Runner *runner, guint32 site);

/* Microseconds of processor time that the process of the last RUN_SHARED batch has used since it
 * began; 0 if it has ended. */
gint64 runner_cpu_time(const Runner *runner);
