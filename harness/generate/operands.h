/* Takes values from the operands of the code's comparisons. It needs no model. */
#pragma once

#include "harness/run/trace.h"
#include "ops/run/script.h"

/* Adds to `constants` (Number) each constant with which the code compared something. */
void operands_constants(const Trace *trace, GArray *constants);

/* Appends the calls (Call) that operands_solve wants to see made: `call`, and then, for each
 * integer argument, a few that differ in that alone. It appends none if there is no such argument.
 */
void operands_probes(const Call *call, GArray *probes);

/* A call that should make the two sides of a comparison equal. */
typedef struct {
    Call call;
    size_t field;  /* the argument that was solved for */
    guint32 site;  /* as by event_equal_site */
    bool constant; /* the other side is a constant of the code */
} Solution;

/* `trace` is of WATCH_CALL. Wherever a later call differs from the first that was watched in one
 * integer argument, and an operand moved with it, this appends a Solution. It sees through sums,
 * products, shifts, masks and exclusive ors, but not through a hash. */
void operands_solve(const Script *script, const Trace *trace, GArray *solutions);
