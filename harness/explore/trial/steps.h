/* The steps of a trial, in the order in which they are taken. Each adds to trial->decision. */
#pragma once

#include "harness/explore/trial/experiment.h"

/* Keeps the constructor under which the object is most plainly alive, and the destructor that frees
 * most. Sets the trial's writer and reader. Returns why no constructor works, or NULL. */
const char *choose_lifecycle(Trial *trial);

/* Keeps the first of a function's variants, from `first` on, that works on a few plain calls. */
void choose_variant(Trial *trial, size_t function, guint first);

/* Finds a function that counts the items, for guards. */
void choose_counter(Trial *trial);

/* Finds in which states, and with which arguments, a function must not be called. `constants`
 * (Number) are those of the library's text. */
void infer_guards(Trial *trial, size_t function, const GArray *constants);

/* Runs random scripts until they pass, and each time leaves out the least important function that a
 * failure needs. Returns whether any call's results ever changed, so that the object is alive. */
bool stress_operations(Trial *trial, const GArray *constants);

/* Sets aside the functions that show how the object is stored. */
void set_aside_layout(Trial *trial);

/* Whether some operation can tell two values apart that the writer puts in. */
bool written_values_show(Trial *trial);

/* Whether a failure of this function on plain arguments can only be the library's. */
static inline bool trial_trusts_calls_of(const Trial *trial, size_t function) {
    return trial_constructor(trial)->is_plain && trial_variant(trial, function)->is_plain &&
           proposal_function(trial->proposal, function)->is_core;
}
