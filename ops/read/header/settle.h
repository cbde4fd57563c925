/* What a trial decided about a proposal, and the description that follows from it. */
#pragma once

#include "ops/read/header/proposal.h"

typedef enum { FUNCTION_LEFT_OUT, FUNCTION_OPERATION, FUNCTION_LAYOUT } FunctionFate;

/* How an argument must stand to the number of items. */
typedef enum { INDEX_FREE, INDEX_BELOW_COUNT, INDEX_UP_TO_COUNT } IndexGuard;

/* The values that an argument may have; of bytes, their sizes. */
typedef struct {
    Number least, greatest;
    bool has_least, has_greatest;
    IndexGuard index;
} ArgumentBounds;

enum { REASON_BYTES_MAX = 200 };

typedef struct {
    FunctionFate fate;
    guint variant;
    bool in_order;   /* what it visits is compared in order, which is that of inserting */
    bool needs_item; /* it must not be called when the object is empty */
    Number full_at;  /* nor when it has so many items; or 0 */
    ArgumentBounds bounds[FIELDS_MAX];
    char reason[REASON_BYTES_MAX]; /* why it is left out */
} FunctionDecision;

/* Plain bytes, so that it can cross a pipe. The numbers are indices into the proposal's lists. */
typedef struct {
    guint proposal; /* how often to follow Proposal.next */
    guint constructor, destructor;
    int counter;           /* the function that guards call, or -1 */
    bool counts_emptiness; /* it says whether the object is empty, and not how many items it has */
    bool was_tried;
    int overruns; /* 1 more than a function that goes a little past the end of a block, or 0 */
    FunctionDecision functions[PROPOSED_FUNCTIONS_MAX];
} Decision;

/* With no trial: the likeliest way to do everything. */
void decision_guess(const Proposal *proposal, Decision *decision);

/* A description with the name, the files and the flags of `proposed`, and the object's type. */
Description *settle_begin(const Description *proposed, const Proposal *proposal);

/* The checked description. `proposed` must outlive it. */
Description *settle(const Description *proposed, const Decision *decision, GError **error);
