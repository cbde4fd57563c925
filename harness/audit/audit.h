/* The audit: tests that the code answers as its model does, on generated scripts of calls. */
#pragma once

#include "harness/audit/oracle.h"

typedef struct {
    guint64 seed;
    unsigned effort;        /* 1 on every run; N is about N times as long */
    const Script *remember; /* a script that failed before, to be run first; or NULL */
} AuditOptions;

typedef struct {
    size_t scripts, calls;
    bool left_out_overflow; /* some calls were not made: signed values would have overflowed */
    bool kept_globals;      /* objects disturbed each other, at once or one after another */
    bool cut_short;         /* the code is so slow that time ran out before the scripts did */
    bool never_called;      /* no script met the `requires` of the operation `uncalled` */
    size_t uncalled;
} AuditReport;

/* For a description with a model. Fails with an ERROR_FINDING that shows the shrunk calls of
 * each of a few faults; code_oracle_failure has those of the first. `report` may be NULL. */
bool audit_run(CodeOracle *oracle, const AuditOptions *options, AuditReport *report,
               GError **error);
