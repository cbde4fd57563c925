/* A Z3 context with a deadline, and makers of terms that fold constants.
 *
 * Terms live as long as the context. What Z3 answers depends on every term that the context has
 * seen, so work whose bytes must be repeatable runs in a fork of a context that has done nothing
 * else. No thread exists unless a deadline is set. */
#pragma once

#include "ops/smt/word.h"

typedef struct Watchdog Watchdog;

typedef struct {
    Z3_context z3;
    Z3_sort bools, ints;
    Z3_ast yes, no;
    gint64 deadline; /* on g_get_monotonic_time's clock; 0 for none */
    Watchdog *watchdog;
    Words words;
    GHashTable *periods; /* the numerals by which smt_wrap has taken a remainder */
} Smt;

Smt *smt_new(void);
void smt_free(Smt *smt);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Smt, smt_free)

/* From `deadline` on, a running check is interrupted and later ones answer Z3_L_UNDEF. */
void smt_set_deadline(Smt *smt, gint64 deadline);
bool smt_expired(const Smt *smt);

/* A solver and a model that `arena` releases; free the arena before the context. */
Z3_solver smt_solver(Smt *smt, Arena *arena);
Z3_model smt_model(Smt *smt, Arena *arena, Z3_solver solver);
/* Z3_L_UNDEF if Z3 gave up or the deadline has passed. Assumptions may be any formulas. */
Z3_lbool smt_check(Smt *smt, Z3_solver solver, const Z3_ast *assumptions, size_t count);

/* Z3's model-based projection of `constants` (Z3_app) out of `formula`; NULL if it fails. */
Z3_ast smt_eliminate(Smt *smt, Z3_model model, const GPtrArray *constants, Z3_ast formula);

/* A new constant, different from all others. */
Z3_ast smt_fresh(Smt *smt, const char *prefix, Z3_sort sort);
/* The same for a value of `type`; with `bitwise`, an integer is a word, and so within its type. */
Z3_ast smt_variable(Smt *smt, const char *prefix, const Type *type, bool bitwise);
/* Bool for SORT_BOOL, Real for SORT_REAL, and Int for the rest. */
Z3_sort smt_sort(Smt *smt, Sort sort);
Z3_ast smt_int(Smt *smt, Number value);
Z3_ast smt_value(Smt *smt, Sort sort, Number value);

Z3_ast smt_not(Smt *smt, Z3_ast x);
Z3_ast smt_and(Smt *smt, Z3_ast x, Z3_ast y);
Z3_ast smt_or(Smt *smt, Z3_ast x, Z3_ast y);
Z3_ast smt_implies(Smt *smt, Z3_ast x, Z3_ast y);
Z3_ast smt_ite(Smt *smt, Z3_ast test, Z3_ast then, Z3_ast otherwise);
Z3_ast smt_eq(Smt *smt, Z3_ast x, Z3_ast y);
Z3_ast smt_lt(Smt *smt, Z3_ast x, Z3_ast y);
Z3_ast smt_le(Smt *smt, Z3_ast x, Z3_ast y);
Z3_ast smt_add(Smt *smt, Z3_ast x, Z3_ast y);
Z3_ast smt_sub(Smt *smt, Z3_ast x, Z3_ast y);

/* Whether `term` is an integer or Boolean literal that fits a Number, and if so its value. */
bool smt_is_literal(Smt *smt, Z3_ast term, Number *value);
/* The value of `term` in `model`, as a literal. */
Z3_ast smt_evaluate(Smt *smt, Z3_model model, Z3_ast term);
bool smt_holds(Smt *smt, Z3_model model, Z3_ast formula);
/* The same for an integer or Boolean term; clamped to +-2^126. */
Number smt_number(Smt *smt, Z3_model model, Z3_ast term);
