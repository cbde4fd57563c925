/* A description: what a structure's operations mean, and how its C is called. Every reader makes
 * one the same way: description_new, the description_add_ functions and the snippet fields, then
 * description_check. After that it does not change. */
#pragma once

#include "ops/lang/check.h"
#include "ops/lang/variable.h"

enum {
    FIELDS_MAX = 16, /* the arguments and results of one operation */
    CONSTANTS_MAX = 1000,
    VARIABLES_MAX = 256,
    OPERATIONS_MAX = 1000,
};

typedef struct {
    const char *name;
    Sort sort; /* SORT_INT or SORT_BOOL */
    Number value;
    bool from_header; /* the C has it already, as a macro or an enumerator */
} Constant;

/* A C function as its header declares it. Only the header reader knows this. */
typedef struct {
    const char *name;    /* NULL if unknown */
    const char *returns; /* the C type, as spelled */
    /* Of each parameter: its C type as spelled, and what is passed: "self", an argument's name,
     * "&" and an output's name, or C text. */
    GPtrArray *parameter_types, *parameter_values;
    bool external; /* not static or inline, so the linker can wrap it */
} Prototype;

typedef struct {
    const char *name;
    Place place;
    size_t index;
    /* The arguments; then "ret" if it returns; then the outputs. A call's values, and the first
     * slots of the model's frame, are in this order. */
    Field fields[FIELDS_MAX];
    size_t n_args, n_fields;
    bool returns;

    Snippet requires_text, model_text;
    Snippet call, guard; /* C */
    Prototype prototype;
    /* Two calls whose operations have the same role never overlap, and a call whose role is
     * "exclusive" overlaps no other. NULL for none. */
    const char *role;

    /* Set by description_check. */
    Expr *requirement; /* or NULL */
    Stmt *model;       /* NULL if the description has no model */
    size_t frame_size;
    bool mutates;             /* the model holds a statement that changes the state */
    bool bitwise[FIELDS_MAX]; /* the models take this field as bits; see kinds.h */
} Operation;

typedef struct {
    Place place;
    const char *directory; /* absolute; `include`, `sources` and the flags are relative to it */
    GPtrArray *include, *sources, *cflags, *libs, *pkg_config; /* of Snippet * */
    Snippet prelude, type, create, destroy, equal;             /* C */
    Prototype create_prototype, destroy_prototype;
    bool thread_safe; /* claimed by the description, so the audit tests it */
} Implementation;

/* A further call by which programs use the object. spex never makes it; a ThreadSanitizer shim
 * watches for it. */
typedef struct {
    const char *acts_as; /* "create", "destroy", "retain", or an operation's name */
    Snippet call;        /* C */
} EntryPoint;

/* A function of the library that no operation stands for. */
typedef struct {
    const char *function, *reason;
} LeftOut;

/* The ways in which a header with no tags might be driven: see ops/read/header/proposal.h. */
typedef struct Proposal Proposal;

/* The SMT-LIB meaning of a Servois file. */
typedef struct Relational Relational;

typedef struct {
    Arena *arena; /* owns all of this */
    const Source *source;
    const char *name;
    Place place;
    GPtrArray *constants;  /* of Constant * */
    GPtrArray *enums;      /* of Type *: those that a YAML description declares */
    GPtrArray *variables;  /* of Variable * */
    GPtrArray *operations; /* of Operation * */
    Snippet invariant_text;
    Implementation *implementation; /* or NULL */
    const Relational *relational;   /* or NULL */
    GPtrArray *entry_points;        /* of EntryPoint * */
    /* These three are what every answer rests on, and travel with it. */
    GPtrArray *assumptions; /* of strings: what was guessed or made up, a sentence each */
    GPtrArray *left_out;    /* of LeftOut * */
    /* Of Operation *, indexed on from `operations`: calls that show the layout of the object, such
     * as its capacity or the order of a visit. They have no model and no pairs, and are not used to
     * tell states apart; a pair whose order they would show gets a note. */
    GPtrArray *layout;
    const Proposal *proposal; /* if not NULL, this is yet to be settled by a trial, and is empty */

    /* Set by description_check. */
    Expr *invariant; /* or NULL */
    bool has_model;
} Description;

Description *description_new(void);
void description_free(Description *description);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Description, description_free)

/* These copy names, and fail at `place` on a name that is not one, a duplicate, or a limit. */
Constant *description_add_constant(Description *description, const char *name, Place place,
                                   Sort sort, Number value, GError **error);
/* `type` is as in "map<int, string>" or "int = 5", and may mention constants added before. */
bool description_add_variable(Description *description, const char *name, Place place,
                              const Snippet *type, GError **error);
Operation *description_add_operation(Description *description, const char *name, Place place,
                                     GError **error);
/* The same for `layout`, once all other operations are there. */
Operation *description_add_layout(Description *description, const char *name, Place place,
                                  GError **error);
/* With empty lists. */
Implementation *description_add_implementation(Description *description, Place place);

typedef enum { FIELD_ARGUMENT, FIELD_RETURN, FIELD_OUTPUT } FieldRole;
/* In any order of roles. The name of a FIELD_RETURN is ignored. A record, which cannot be one,
 * adds a field for each member. */
bool operation_add_field(Description *description, Operation *op, FieldRole role, const char *name,
                         Place place, const Type *type, GError **error);

/* The argument or output that begins at op->fields[index], as it was declared: that field, or the
 * record of which it is the first member. Its name lives in `arena`. */
Field operation_declared_field(Arena *arena, const Operation *op, size_t index);

/* How many fields a value of this type takes. */
static inline size_t type_width(const Type *type) {
    return MAX(type->n_fields, 1);
}

/* Parses and type-checks the invariant, `requires` and models. Either every operation has a model
 * or none has. Whether the C snippets that are needed are there is the reader's to check. */
bool description_check(Description *description, GError **error);

/* Visits every expression of its `requires` and its model. */
void operation_visit(const Operation *op, ExprVisitor *visit, void *data);

/* A new scope that holds the constants and the state. */
Scope *description_scope(const Description *description, Arena *arena);

static inline const Operation *description_op(const Description *description, size_t index) {
    return g_ptr_array_index(description->operations, index);
}

static inline const Variable *description_variable(const Description *description, size_t slot) {
    return g_ptr_array_index(description->variables, slot);
}

/* NULL, with an error that lists the operations, if there is none of this name. */
const Operation *description_find_op(const Description *description, const char *name,
                                     GError **error);
