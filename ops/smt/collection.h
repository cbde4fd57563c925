/* How a collection is written as Z3 terms: the parts of a symbolic state (see symbolic.h) that the
 * encodings of sets, bags, maps and sequences share. */
#pragma once

#include "ops/smt/symbolic.h"

/* What a collection holds at one key. In a seq the key is a position, which does not move when the
 * front does. */
typedef struct {
    Z3_ast key;
    Z3_ast present;
    Z3_ast value; /* 0 where not present; a bag's count; NULL in a set */
} KeyPoint;

typedef enum {
    WRITE_POINT,  /* with no key, it is written at every key */
    WRITE_RANGE,  /* from its key up to `end` */
    WRITE_INSERT, /* in a seq: what was at its position or later moves up by one */
    WRITE_DELETE, /* and what was later moves down */
} WriteKind;

typedef struct Write Write;
struct Write {
    const Write *earlier;
    Z3_ast guard;
    KeyPoint point;
    WriteKind kind;
    Z3_ast end, ranks[2]; /* of a range; the ranks are those of its two limits before it */
};

typedef struct Base Base;
typedef struct Tally Tally;
typedef struct CollectionEncoding CollectionEncoding;

/* A variable at one moment. Plain data: a copy is a snapshot. */
typedef struct {
    Base *base;
    Z3_ast scalar; /* of a collection, its size */
    Z3_ast front;  /* the position of a seq's first element */
    const Write *writes;
    const Tally *tally; /* of a seq: what went in and what came out, for `count` */
} Version;

/* The answer to a method such as min, or to a quantifier, which must square with every point. */
typedef struct {
    Version of;
    ExprKind method;
    Z3_ast argument, answer;
    ElementTest test; /* of EXPR_FORALL */
    unsigned depth;   /* the theory's, when it was made */
} Universal;

/* A variable as it was at the start. */
struct Base {
    Theory *theory;
    const Variable *variable;
    const CollectionEncoding *encoding; /* NULL for a scalar */
    size_t slot;
    guint8 facts;
    const Store *concrete; /* or NULL, if it is unknown */
    Z3_ast size;
    Z3_ast seen_present, seen_absent; /* how much of the size the points account for */
    GPtrArray *points, *universals;
    GArray *depths;   /* of unsigned: the theory's depth when each point was made */
    GPtrArray *ranks; /* see ranks.h; NULL until one is needed */
    GArray *readings;
};

struct Symbolic {
    Arena *arena;
    Smt *smt;
    const Description *description;
    const Facts *facts;
    GArray *readings, *unwrapped;
    Version *versions;
};

/* How one kind of collection is encoded. */
struct CollectionEncoding {
    Z3_ast (*apply)(Version *version, Z3_ast guard, ExprKind method, Z3_ast argument);
    Z3_ast (*apply_two)(Version *version, Z3_ast guard, ExprKind method, Z3_ast first,
                        Z3_ast second);
    void (*put)(Version *version, Z3_ast guard, Z3_ast key, Z3_ast value);
    Z3_ast (*equal)(const Version *one, const Version *other);
    /* Makes the constants for a key of an unknown base, and asserts what ties them to its size. */
    KeyPoint (*unknown_point)(Base *base, Z3_ast key);
    /* Whether a point that was read of `version` is one of its elements. */
    Z3_ast (*is_element)(const Version *version, KeyPoint point);
    /* What `universal` says of such a point. */
    Z3_ast (*instance)(const Universal *universal, KeyPoint point);
    bool (*concretise)(const Base *base, Z3_model model, Store *store);
};

extern const CollectionEncoding keyed_encoding, seq_encoding;

/* That `term` keeps to the bound of `type` that `fact` names. */
Z3_ast range_fact_formula(Smt *smt, const Type *type, RangeFact fact, Z3_ast term);
/* What was at the key at the start. */
KeyPoint base_point(Base *base, Z3_ast key);
/* The point of a key that is not there. */
KeyPoint base_nothing(const Base *base, Z3_ast key);
/* A new constant that stands for `method` of the base, at `argument`. */
Z3_ast base_reading(Base *base, Sort sort, ExprKind method, Z3_ast argument);
/* That a key, or a value, is as its sort and the base's facts say. */
Z3_ast base_in_range(const Base *base, bool is_key, Z3_ast term);

KeyPoint version_read(const Version *version, Z3_ast key);
void version_write(Version *version, Write write);
bool version_same(const Version *one, const Version *other);
/* Whether an element of a seq may have changed its position. */
bool version_has_moves(const Version *version);
/* See symbolic_all. */
Z3_ast version_all(const Version *version, ElementTest test, Polarity polarity);
/* The constant that answers `method`; *is_new says whether it still has to be defined. */
Z3_ast version_universal(const Version *version, Sort sort, ExprKind method, Z3_ast argument,
                         bool *is_new);
