/* Turns a run that went wrong into a finding, with or without a model: confirms it in a process of
 * its own, shrinks it, and tells a steady fault from code that answers differently twice. */
#pragma once

#include "harness/triage/run_compare.h"

typedef struct {
    Runner *runner;
    /* Takes the calls that may not be made out of a script. With a model, fills in its results. */
    void (*keep_allowed)(const void *data, Script *script);
    const void *data;
    bool isolated; /* the runs that went wrong had a process each */
} Triage;

/* Starts zeroed, and owns its scripts, which end at the fault. */
typedef struct {
    Run run;
    Script *expected; /* the same calls with the model's results; NULL with no model */
    Run second;       /* another run of them that differs; if there is none, it has no script */
} Failure;

void failure_clear(Failure *failure);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Failure, failure_clear)

/* These two fill in `failure`. They return false, and leave it unshrunk, if it was seen only in a
 * shared process, where the globals that other scripts left behind may be the cause. */

/* `run` crashed, hung or exited; or it differs from `expected`, which is NULL with no model. */
bool triage_run(const Triage *triage, const Run *run, const Script *expected, Failure *failure);
/* Two runs of the same calls, with no model, first differ at `index`. */
bool triage_difference(const Triage *triage, const Run *one, const Run *other, size_t index,
                       Failure *failure);

/* Sets an ERROR_FINDING, and returns a copy of the calls that replay it. */
Script *failure_report(const Failure *failure, const Description *description, GError **error);
