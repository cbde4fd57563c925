/* The plausible ways to drive a header with no tags. Names and types propose them here, a trial on
 * the code decides among them (harness/explore/trial), and settle.h describes what was decided. */
#pragma once

#include "ops/read/header/binding.h"
#include "ops/read/header/items.h"
#include "ops/read/header/naming.h"

/* Each is compiled into the trial, which takes time. */
enum { PROPOSED_FUNCTIONS_MAX = 120 };

/* A way to make the object. */
typedef struct {
    const CallBinding *create;
    const char *call; /* just the function's call, for people; NULL if there is no function */
    CallConvention convention;
    Number size;   /* what was made up for its capacities; 0 if it takes none */
    bool is_plain; /* it is given no callback or pointer */
} Constructor;

/* A way to end it. */
typedef struct {
    const CallBinding *destroy;
    bool
        of_allocated; /* for the constructors whose CallBinding.allocates is set, or for the rest */
} Destructor;

/* A way to call a function as an operation. */
typedef struct CallVariant CallVariant;
struct CallVariant {
    CallBinding binding;
    const char *guard, *requirement; /* or NULL */
    guint64 constructors;            /* the bit of each that it goes with */
    bool is_plain;                   /* every argument has the one meaning that its type gives it */
    bool sees_null_only;             /* of a pointer that comes back, nothing more is read */
    bool must_give_item;    /* if this is right, `ret` is sometimes an item that was put in */
    bool competes;          /* it is tried even if an earlier variant works, as it may see more */
    const char *must_write; /* an output that, if this is right, is not always 0; or NULL */
    /* Where a callback visits entries, and they are compared as a bag: the same in their order. */
    const CallVariant *in_order;
};

typedef struct {
    const Declaration *declaration; /* NULL for a member of the object that may serve in guards */
    const char *name;               /* less its prefix */
    Purpose purpose;
    bool is_core;        /* its name is that of a container's basic operation, and little more */
    size_t order;        /* of its declaration */
    GPtrArray *variants; /* of CallVariant *, the likeliest first */
    const char *refusal; /* why it has none */
} ProposedFunction;

struct Proposal {
    Library library;
    const Unit *unit;
    GPtrArray *constructors; /* of Constructor *, the likeliest first */
    GPtrArray *destructors;  /* of Destructor *, likewise */
    GPtrArray *functions;    /* of ProposedFunction *, the core first */
    const Proposal *next;    /* for another type, should this one prove dead; or NULL */
};

/* For the type that input->options names, or else the likeliest. It lives in the input's arena. */
const Proposal *proposal_new(const Input *input, const Unit *unit, GError **error);

static inline const ProposedFunction *proposal_function(const Proposal *proposal, size_t index) {
    return g_ptr_array_index(proposal->functions, index);
}
