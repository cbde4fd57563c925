/* The interface through which the learner searches the executions of one pair of operations. A
 * model, a Servois file and exploring the code each implement it. */
#pragma once

#include "gen_spex/learner/formula.h"
#include "gen_spex/result/pair.h"
#include "ops/run/execution.h"
#include "ops/smt/smt.h"

typedef struct {
    const char *text[2]; /* of its negation, and of itself; each binds as tightly as && */
    guint8 weight;       /* a Weight of ops/lang/vocabulary.h */
    bool narrow;         /* it says more when true than when false, as == and < do */
} Predicate;

/* Which calls of an execution could not be found. */
typedef enum {
    MISSING_NOTHING,
    MISSING_SETUP,  /* no calls were found that build its state, so it may not exist */
    MISSING_SUFFIX, /* the model's final states differ, but no later calls were found that show it
                     */
} MissingCalls;

/* An execution that a space has found. Each kind of space extends it. */
typedef struct {
    bool commutes;
    MissingCalls missing;
    const char *key;            /* equal for equal executions */
    const Execution *execution; /* NULL if it has no script */
    const char *state;          /* for people, where it is MISSING_SETUP; may be NULL */
    /* These are for the code that uses the space, and start as 0. */
    Bits cell;
    size_t known;                           /* how many predicates `cell` covers */
    bool has_look_alike, has_no_look_alike; /* neither, until one has been looked for */
} Sample;

typedef enum {
    WANT_ANY,
    WANT_CONFLICT,
    WANT_COMMUTING, /* a space may leave out those that it knows to have a look-alike */
} Want;

/* The executions that satisfy `cube` and `holds`, and not `fails`. The formulas may be NULL. */
typedef struct {
    Want want;
    Cube cube;
    const Formula *holds, *fails;
} Query;

typedef enum { SEARCH_FOUND, SEARCH_NONE, SEARCH_GAVE_UP } SearchResult;

typedef struct Space Space;

typedef struct {
    /* Whether there is such an execution; if `cell` is given, every predicate's value on one. */
    SearchResult (*exists)(Space *space, const Query *query, Bits *cell);
    /* Finds one, as small as may be. It lives as long as the space. */
    SearchResult (*find)(Space *space, const Query *query, Sample **sample);
    bool (*holds)(Space *space, const Sample *sample, size_t predicate);
    /* Puts it to the oracle, which has the last word on sample->commutes. False on a finding. */
    bool (*ask)(Space *space, Sample *sample, GError **error);
    /* NULL if it cannot be shown. */
    Example *(*show)(Space *space, const Sample *sample);
    /* Adds a whole condition as the last predicate. */
    bool (*add_condition)(Space *space, const Snippet *condition, GError **error);
    /* May add predicates that help to tell `commuting` from the conflicts that satisfy `cube`.
     * Unless `needed`, those that there are can do it, and it adds only what may do it better. */
    void (*refine)(Space *space, const Sample *commuting, const Cube *cube, bool needed);

    /* The rest may be NULL. */

    /* Finds a conflict that the view cannot tell from `commuting`. If there is one, WANT_COMMUTING
     * no longer finds that execution, nor any other for which the same reason holds. */
    SearchResult (*look_alike)(Space *space, const Sample *commuting, Sample **conflict);
    /* The predicates, added if need be, that decide which way the calls go in `commuting`. */
    Bits (*reasons)(Space *space, Sample *commuting);
    /* Whether means other than those of `exists` find a conflict of which the predicate holds. */
    bool (*refutes)(Space *space, size_t predicate);
    /* For an operation against itself, the execution with a and b exchanged; else NULL. */
    Sample *(*mirror)(Space *space, const Sample *sample);
    /* May make a learned condition stricter. Returns why it did, which makes the pair partial, or
     * NULL. */
    const char *(*prune)(Space *space, Formula *condition);
} SpaceClass;

/* Each kind of space starts with this. */
struct Space {
    const SpaceClass *class;
    Arena *arena;    /* holds the space, its predicates and its samples */
    gint64 deadline; /* on g_get_monotonic_time's clock; 0 for none */
    Smt *smt;        /* the solver, which has the same deadline; NULL if there is none */
    Predicate predicates[PREDICATES_MAX];
    size_t n_predicates;
};

bool space_expired(const Space *space);
/* Moves the deadline, if need be, so that there is time for one last proof. */
void space_allow_last_proof(Space *space);

/* False if it is there already, or there is no room; some is kept for `add_condition`. */
bool space_add_expr(Space *space, Expr *expr, guint8 weight);
/* The predicate that reads so, or whose negation does; n_predicates if there is none. */
size_t space_index(const Space *space, const char *text);
/* For `add_condition`: this one is always added. */
void space_add_condition(Space *space, const char *text);

/* The value of every predicate on it. */
const Bits *space_cell(Space *space, Sample *sample);
bool query_admits(const Query *query, const Bits *cell);
/* The predicates that it mentions. */
Bits query_support(const Query *query);
/* Whether the space has a second opinion, and that is against the condition last added. */
bool space_refutes_last_condition(Space *space);
char *space_text(const Space *space, const Formula *formula);
/* A new formula that is not negated, with its shortest cubes first. If `condition` is negated and
 * multiplies out to very many, only some of them. */
Formula *space_clauses(const Formula *condition);
