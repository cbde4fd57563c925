/* Infers a model from code that has none: guesses one, tries hard to refute it, and mends it for as
 * long as a short program explains each counterexample. */
#pragma once

#include "gen_spex/synthesis/inferred_model.h"

typedef struct {
    const char *folder;              /* of the description's harness, built with INSTRUMENT_CODE */
    const char *const *preprocessor; /* as in BuildOptions */
    guint64 seed;
    unsigned effort; /* of the audit; the other tests grow with it */
    double seconds;  /* after which there is no model */
    /* Whether an operation may be left out that changes the state in a way that the model does not
     * follow. The model then says nothing of objects on which that has been called. */
    bool may_leave_out_writers;
} SynthesisOptions;

/* Any model that `description` has is ignored. The answer has either
 *
 *     "model"    see inferred_model.h; with "bounds" and "notes", sentences on how it was tested,
 *                and "pair_notes", see layout_notes.h
 *     "reason"   why there is none, to follow "no model was found: "
 *
 * and perhaps "suspicion", a sentence that shows a rare script on which the code departs from a
 * model that explains the rest. A crash or a hang is only a reason. */
json_t *synthesis_run(const Description *description, const SynthesisOptions *options);
