/* Tests that a structure's calls are atomic: runs them from several threads at once, and checks
 * that each history is one that some order of the calls, taken one at a time, would give. */
#pragma once

#include "harness/threads/threaded_build.h"

typedef struct {
    BuildOptions build;
    const char
        *directory; /* exists, and is the caller's to remove; only new folders are made in it */
    guint64 seed;
    unsigned effort;                /* 1 on every run; N is about N times as long */
    bool is_brief;                  /* a third as long, as befits a part of every audit */
    bool no_model;                  /* compare with the code itself, even if there is a model */
    const ThreadedProgram *program; /* one that is built already, or NULL */
} ThreadsOptions;

typedef struct {
    bool real_threads; /* and not the scheduler, so another run may differ */
    size_t scenarios;  /* 0 if atomicity could not be tested at all */
    guint64 schedules;
    const char *summary; /* a sentence, with no full stop, that says how much was tried */
    GPtrArray *notes;    /* of such strings: what was not */
    const char *replay;  /* of a finding: a C program that repeats it */
} ThreadsReport;

/* The description must have an implementation. Fails with an ERROR_FINDING on a history that no
 * order explains, a deadlock, a livelock, a crash, or a use of freed memory. What `report` points
 * to lives in `arena`. */
bool threads_test(Arena *arena, const Description *description, const ThreadsOptions *options,
                  ThreadsReport *report, GError **error);
