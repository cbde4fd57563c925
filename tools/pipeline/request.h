/* What a command asks of the pipeline: which views and pairs to learn, and with what limits. */
#pragma once

#include "gen_spex/result/pair.h"
#include "harness/build/build.h"
#include "ops/read/read.h"

/* The bit 1 << view for each view. */
typedef unsigned ViewSet;

enum {
    VIEW_COUNT = VIEW_STATE + 1,
    VIEWS_DEFAULT = 0,           /* the description's default view */
    VIEWS_ALL = 1 << VIEW_COUNT, /* every view that the description supports */
};

/* What `explain` or `verify` asks about one pair. */
typedef struct {
    const char *a, *b;     /* names of operations; their order counts only for movers */
    const char *condition; /* to verify; NULL to learn one and explain it */
    bool wants_replay, colour;
} PairQuery;

typedef struct {
    const char *const *preprocessor; /* as in BuildOptions */
    LibraryOptions library;
    const char *structure; /* the only description of a file to take; or NULL */
    ViewSet views;
    /* From a description's name to a ViewSet * that takes the place of `views`; or NULL. */
    GHashTable *views_by_name;
    const GPtrArray *pairs; /* of strings "A,B"; NULL for all */
    /* Answered in place of learning `pairs`; or NULL. It needs one view, and no cache. */
    const PairQuery *query;
    double timeout; /* seconds for each pair */
    guint64 seed;
    unsigned effort; /* of the audit */
    unsigned jobs;
    bool sanitize, no_model, movers;
    bool infer; /* with no model, look for one before exploring; or after describe_only's trial */
    bool describe_only; /* stop once the description is known, after any trial; needs no cache */
    bool ignore_tags;   /* as in ReadOptions */
    const char *cache;  /* its folder; NULL for no cache */
} Request;

/* Whether the description is learned from its code alone. */
bool request_is_model_free(const Request *request, const Description *description);
/* Whether a model is looked for first. */
bool request_infers(const Request *request, const Description *description);
/* The views wanted of this description, each by its own bit. */
ViewSet request_views(const Request *request, const Description *description);
/* Whether the description can be learned as asked. */
bool request_check(const Request *request, const Description *description, GError **error);

/* With no instrumentation. */
BuildOptions request_build_options(const Request *request);

/* The kinds of job, by how long they may take. */
typedef enum {
    WORK_SOLVE, /* the model's invariant, or one pair */
    WORK_BUILD, /* compiling, or a trial */
    WORK_RUN,   /* the audit; or exploring, up to its next pair */
} WorkKind;

/* The seconds after which such a job is killed. */
double request_limit(const Request *request, WorkKind kind);

/* The pairs wanted, as PairIndex, in the order of a result; NULL if one names no operation. */
GArray *request_pairs(const Request *request, const Description *description, GError **error);

/* Reads the file, and keeps the descriptions that are wanted, which for a query must be one.
 * `inputs` is as in ReadOptions. */
GPtrArray *request_read(const Request *request, const char *path, GPtrArray *inputs,
                        GError **error);
