/* From SMT-LIB to Z3's sorts and terms. Z3's own parser never sees the text, so it can do nothing
 * but denote, and each name is resolved where it stands, so none can be captured. */
#pragma once

#include "ops/read/servois/operators.h"

/* A function of a preamble. A call of it is its body, with the operands for the parameters. */
typedef struct {
    GPtrArray *parameters; /* of Z3_ast: constants */
    Z3_ast body;
} PreambleFunction;

/* A declared sort has `sort`; a defined one has the other two. */
typedef struct {
    Z3_sort sort;
    const Sexp *parameters, *body;
} SortName;

/* What a preamble declares and defines. */
typedef struct {
    Smt *smt;
    Arena *arena;
    GHashTable *sorts;     /* a name to its SortName */
    GHashTable *functions; /* a name to its PreambleFunction; "is-C" tests for constructor C */
    GPtrArray *opaque;     /* of Z3_sort: those of `declare-sort` */
    GPtrArray *constants;  /* of Z3_ast: those declared */
    GPtrArray *axioms;     /* of Z3_ast */
    GString *declarations; /* the commands that declare the sorts and functions, a line each */
} Signature;

/* The variables in scope, innermost first; NULL for none. */
typedef struct ScopeEntry ScopeEntry;
struct ScopeEntry {
    const char *name;
    Z3_ast term;
    const char *forbidden; /* or NULL; else why it may not be used, to follow its name */
    const ScopeEntry *outer;
};

ScopeEntry *scope_bind(Arena *arena, const ScopeEntry *outer, const char *name, Z3_ast term);
const ScopeEntry *scope_find(const ScopeEntry *scope, const char *name);

/* For sorting a GPtrArray of strings. */
int compare_texts(const void *one, const void *other);

bool sort_is_built_in(const char *name);
Z3_sort sort_read(const Signature *signature, const Sexp *sexp, GError **error);
/* The same, where each name in the list `parameters` stands for the one of `values` (Z3_sort). */
Z3_sort sort_read_with(const Signature *signature, const Sexp *sexp, const Sexp *parameters,
                       const GPtrArray *values, GError **error);

/* Binds a new constant, which it adds to `constants`, for each (NAME SORT) in `list`. */
bool variables_read(const Signature *signature, const Sexp *list, const ScopeEntry **scope,
                    GPtrArray *constants, GError **error);

Z3_ast term_read(const Signature *signature, const ScopeEntry *scope, const Sexp *sexp,
                 GError **error);
/* The same, where `what` wants a term of this sort. */
Z3_ast term_read_as(const Signature *signature, const ScopeEntry *scope, const Sexp *sexp,
                    Z3_sort sort, const char *what, GError **error);
/* What a variable or a constant stands for. */
Z3_ast term_named(const Signature *signature, const ScopeEntry *scope, const char *name,
                  Place place, GError **error);
/* Whether a term may be a list that starts with this symbol. */
bool term_may_start(const Signature *signature, const char *symbol);
