/* The types of arguments, results and state variables. What a kind of type does with its values is
 * in a file of its own, under types/. */
#pragma once

#include "ops/lang/value.h"
#include "ops/text/source.h"

typedef enum {
    SORT_VOID,
    SORT_BOOL,
    SORT_INT,
    SORT_STRING,
    SORT_POINTER,
    SORT_BYTES,
    SORT_NULL,    /* of the literal alone */
    SORT_REAL,    /* in concepts alone */
    SORT_FOREIGN, /* an SMT-LIB sort of a Servois file */
} Sort;

typedef struct {
    const char *name;
    Number value;
} Enumerator;

typedef struct Type Type;

/* An argument, a result, or a member of a record. */
typedef struct {
    const char *name;
    Place place;
    const Type *type;
    /* Of an operation's field that is a member of a record, and so is called `item.key`: the
     * record, whose members are next to each other among the fields. */
    const Type *record;
} Field;

struct Type {
    const char *name;   /* as a description spells it: "unsigned long", "string" */
    const char *c_name; /* needs only <stdbool.h>, <stddef.h>, <stdint.h> and <sys/types.h> */
    Sort sort;
    Number min, max;           /* what an argument ranges over */
    const Enumerator *members; /* of a C enum: an argument takes only these values */
    size_t n_members;
    /* Of a record, whose sort is SORT_VOID. It takes one value for each member, so the learner, the
     * solver and the generator see scalars alone. */
    const Field *fields;
    size_t n_fields;
};

/* The built-in type of this name, or NULL. C's spellings are all understood ("long unsigned int"),
 * and also "real" when `in_concept`. */
const Type *type_named(const char *name, bool in_concept);
/* The same for a description, with an error that says what to write instead. */
const Type *type_parse(Arena *arena, const Snippet *snippet, GError **error);
/* A C enum called `name` and stored as `base`; copies `members`. */
const Type *type_enum(Arena *arena, const char *name, const Type *base, const Enumerator *members,
                      size_t n_members);

/* A record of these members, which are not records; copies `fields`. */
const Type *type_record(Arena *arena, const Field *fields, size_t n_fields);

/* Whether an argument may be `value`. */
bool type_admits(const Type *type, Value value);
/* Whether C can hold `value` in this type; unlike an argument, a result may be a null string. */
bool type_holds(const Type *type, Value value);
/* Whether it is one of C's unsigned integer types, in which a value wraps where it does not fit. */
static inline bool type_wraps(const Type *type) {
    return type && type->sort == SORT_INT && type->min == 0 && !type->n_members;
}

/* An argument made from any number: the number itself where that is a plain value of the type. */
Value type_draw(const Type *type, Number number);
/* An argument that lies `step` away from `value`, in whatever sense suits the type. */
Value type_mutate(const Type *type, Value value, Number step);
/* Any argument or result, for people: 5, true, null, "s1", p1, or an enumerator's name. */
void type_print_value(GString *out, const Type *type, Value value);
const char *sort_name(Sort sort);

typedef enum { SHAPE_SCALAR, SHAPE_SET, SHAPE_BAG, SHAPE_MAP, SHAPE_SEQ } Shape;
enum { SHAPES = SHAPE_SEQ + 1 };

/* A part of the model's state. */
typedef struct {
    const char *name;
    Place place;
    Shape shape;
    const Type *key;    /* the elements of a set or bag, the keys of a map; else NULL */
    const Type *value;  /* a scalar, the values of a map, the elements of a seq; else NULL */
    Value initial;      /* of a scalar */
    bool observed;      /* false where no result or `requires` can depend on it */
    bool keys_matter;   /* false for a map in which a stored 0 cannot be told from no entry */
    bool bitwise_value; /* the models take its values as bits; see kinds.h */
    guint64 methods;    /* see variable_uses */
} Variable;

/* Code that serves every collection asks these, or whether there is a `key` or a `value`. */
static inline bool variable_is_indexed(const Variable *variable) {
    return variable->shape != SHAPE_SCALAR && !variable->key;
}

static inline bool variable_counts_copies(const Variable *variable) {
    return variable->shape == SHAPE_BAG;
}
