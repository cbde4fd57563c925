/* An inferred model as text, which passes between processes and is kept in results:
 *
 *     {"constants": {NAME: "8"}, "state": {NAME: TYPE}, "invariant": TEXT,
 *      "operations": {NAME: {"requires": TEXT, "model": TEXT}}, "unfit": {NAME: REASON}}
 *
 * `invariant` and `requires` may be missing. */
#pragma once

#include "gen_spex/result/document.h"
#include "ops/lang/description.h"

/* What becomes of the operations that the model does not cover. */
typedef enum {
    UNFIT_LEFT_OUT, /* they go under `left-out`, with their reasons */
    /* They have no fields and can never be called. Every operation keeps its index, so the harness
     * of the bare description serves. Such a description cannot be validated or shown. */
    UNFIT_FORBIDDEN,
    /* They stay, so no operation gets its model. The constants are added, for conditions. */
    UNFIT_KEPT,
} UnfitUse;

/* A checked copy of `bare` with this model in place of any that it has. `bare` must outlive it. */
Description *inferred_model_apply(const json_t *model, const Description *bare, UnfitUse use,
                                  GError **error);

bool inferred_model_covers(const json_t *model, const Operation *op);
bool inferred_model_covers_all(const json_t *model);
