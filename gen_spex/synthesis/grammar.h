/* The tests, values and effects from which the model of one operation is put together. They are
 * written in the model language, over one state variable and the operation's arguments. */
#pragma once

#include "gen_spex/synthesis/recorder.h"
#include "ops/run/state.h"

/* In the text of a term or an effect, this stands for its `number`, which may get a name. */
#define NUMBER_MARK "#"

typedef struct {
    const char *text;
    const Expr *expr;
    unsigned cost; /* of those that fit, the cheapest is taken */
    Number number;
    bool is_threshold; /* a test against a number at which the code was seen to change its ways */
    bool is_capacity;  /* and it is the size of the collection that is tested */
} Term;

typedef enum {
    EFFECT_NONE,
    EFFECT_REMOVES, /* it can only take elements out of a collection */
    EFFECT_STORES,
} EffectKind;

typedef struct {
    const char *text;
    Operation op; /* whose model is this effect alone */
    unsigned cost;
    Number number;
    EffectKind change;
} Effect;

typedef struct {
    Arena *arena;
    const Variable *variable;
    const Operation *op;
    Scope *scope;
    GHashTable *known;                      /* the texts so far, with their numbers written in */
    GPtrArray *tests, *values, *quantities; /* of Term *; a quantity may get a threshold */
    GPtrArray *effects;                     /* of Effect *; NULL until grammar_effects is called */
} Grammar;

/* `state` has the one variable. Lives in `arena`. */
Grammar *grammar_new(Arena *arena, const Description *state, const Operation *op);
const GPtrArray *grammar_effects(Grammar *grammar);
/* The effect of this text, or NULL if the types do not allow it. */
const Effect *grammar_find_effect(Grammar *grammar, const char *text);

/* Adds the call's results as constants, and what they leave of the size as a room that is left. */
void grammar_add_results(Grammar *grammar, const State *before, const Call *call);
/* Adds tests of each quantity against the value that it has at this call. */
void grammar_add_thresholds(Grammar *grammar, const Recorder *recorder, const State *before,
                            const Call *call);

/* `text` with `number` for its NUMBER_MARK, for g_free. */
char *grammar_fill_in(const char *text, const char *number);
