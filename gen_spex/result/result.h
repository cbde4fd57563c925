/* All that was learned about one description in one view, and its file. */
#pragma once

#include "gen_spex/result/document.h"
#include "gen_spex/result/pair.h"

enum { RESULT_FORMAT = 1 };

typedef struct {
    Arena *arena;
    const Description *description; /* checked; owned by a result that was read */
    View view;
    /* It has every ordered pair, and a condition says when a then b may become b then a. */
    bool movers;
    bool audited;          /* real code was run */
    bool model_free;       /* no model was used, even if the description has one */
    bool atomicity_tested; /* calls were run from several threads at once */
    bool has_caveats;      /* false for a file from before results listed what was left out */
    GPtrArray *notes;      /* of strings: what holds for every pair */
    GPtrArray *bounds;     /* of strings: how far a model-free result was tested */
    GPtrArray *pairs;      /* of Pair *, by `a` and then by `b`; some may be left out */
    json_t *coverage;      /* the code that never ran, as the file has it; or NULL */
    json_t *inferred; /* the model that was inferred from the code, as the file has it; or NULL */
} Result;

/* With no pairs. `description` must outlive it. */
Result *result_new(const Description *description, View view);
void result_free(Result *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Result, result_free)

/* From the key "coverage" of `object`, if it has one. */
void result_take_coverage(Result *result, const json_t *object);
/* A line on what the audit never ran; or NULL. With no model, the bounds say it. */
const char *result_never_run(const Result *result);

/* Takes `pair`, parses its condition and domain, and puts it in its place. */
bool result_add_pair(Result *result, Pair *pair, GError **error);
/* The least b of the pairs that have this a. */
static inline size_t result_first_partner(const Result *result, size_t a) {
    return result->movers ? 0 : a;
}

/* The pair of operations a and b, with a <= b except among movers; or NULL. */
const Pair *result_find_pair(const Result *result, size_t a, size_t b);
/* Its condition; for a pair that the result leaves out, `false`, in `arena`. */
const Expr *result_condition(Arena *arena, const Result *result, size_t a, size_t b);
/* "audited" or "none". */
const char *result_implementation(const Result *result);
bool result_is_partial(const Result *result);
bool result_timed_out(const Result *result);

/* Of a result of movers: whether the operation always moves to the right of every operation, or
 * else to the left. */
bool result_always_moves(const Result *result, size_t op, bool right);
/* Sentences (strings, in `arena`) that name those operations; none unless it is of movers. */
GPtrArray *result_outright_movers(Arena *arena, const Result *result);
/* "commute when", or what stands above the conditions of movers. */
const char *result_heading(const Result *result);

/* NAME.json for the calls view, NAME.VIEW.json for the others; for movers, with .movers.json. */
char *result_file_name(const char *name, View view, bool movers);

json_t *result_to_json(const Result *result);
/* The bytes of its file. */
char *result_text(const Result *result);

/* These rebuild the description from the result alone. */
Result *result_from_json(json_t *json, GError **error);
Result *result_read(const char *path, GError **error);
