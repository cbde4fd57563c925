/* The syntax tree of models and conditions. */
#pragma once

#include "ops/lang/type.h"

typedef enum {
    /* leaves */
    EXPR_LITERAL,  /* value; a real is value / 10^slot */
    EXPR_NAME,     /* not yet checked; becomes one of the next four */
    EXPR_CONSTANT, /* name, value */
    EXPR_LOCAL,    /* name, slot in the frame: an argument, output, `let`, or `a.k` */
    EXPR_STATE,    /* name, slot among the state's variables */
    EXPR_BOUND,    /* name; slot is how many quantifiers lie outside the one that binds it */
    /* one operand */
    EXPR_NOT,
    EXPR_NEGATE,
    EXPR_COMPLEMENT,
    EXPR_CAST,   /* into the integers of `slot` bits of which `value` is the least */
    EXPR_LENGTH, /* size() of bytes */
    /* two */
    EXPR_MULTIPLY,
    EXPR_DIVIDE,
    EXPR_REMAINDER,
    EXPR_ADD,
    EXPR_SUBTRACT,
    EXPR_SHIFT_LEFT,
    EXPR_SHIFT_RIGHT,
    EXPR_BIT_AND,
    EXPR_BIT_XOR,
    EXPR_BIT_OR,
    EXPR_LESS,
    EXPR_LESS_EQUAL,
    EXPR_GREATER,
    EXPR_GREATER_EQUAL,
    EXPR_EQUAL,
    EXPR_NOT_EQUAL,
    EXPR_AND,
    EXPR_OR,
    /* three */
    EXPR_CHOICE,
    /* the collection and the test; name and slot are those of the EXPR_BOUND */
    EXPR_FORALL,
    EXPR_EXISTS,
    /* the collection, an EXPR_STATE, then the arguments */
    EXPR_IN,
    EXPR_INDEX,
    EXPR_SIZE,
    EXPR_COUNT,
    EXPR_MIN,
    EXPR_MAX,
    EXPR_FRONT,
    EXPR_BACK,
    EXPR_INDEX_OF,
    EXPR_LAST_INDEX_OF,
    EXPR_CEILING,
    EXPR_FLOOR,
    EXPR_FIRST_ABSENT,
    EXPR_COUNT_RANGE,
    /* likewise, and these change it */
    EXPR_CLEAR,
    EXPR_INSERT, /* add(x) */
    EXPR_REMOVE,
    EXPR_ADD_RANGE,
    EXPR_REMOVE_RANGE,
    EXPR_INSERT_AT,
    EXPR_REMOVE_AT,
    EXPR_PUSH_FRONT,
    EXPR_PUSH_BACK,
    EXPR_POP_FRONT,
    EXPR_POP_BACK,
} ExprKind;

/* A switch over ExprKind has no `default`, so that the compiler points at each place where a new
 * kind must be handled. These labels stand for the kinds that a switch treats alike. */
// clang-format off
#define CASE_ANY_LEAF \
    case EXPR_LITERAL: case EXPR_NAME: case EXPR_CONSTANT: case EXPR_LOCAL: case EXPR_STATE: \
    case EXPR_BOUND
#define CASE_ANY_UNARY \
    case EXPR_NOT: case EXPR_NEGATE: case EXPR_COMPLEMENT: case EXPR_CAST: case EXPR_LENGTH
#define CASE_ANY_ARITHMETIC \
    case EXPR_MULTIPLY: case EXPR_DIVIDE: case EXPR_REMAINDER: case EXPR_ADD: case EXPR_SUBTRACT
#define CASE_ANY_SHIFT case EXPR_SHIFT_LEFT: case EXPR_SHIFT_RIGHT
#define CASE_ANY_BITWISE case EXPR_BIT_AND: case EXPR_BIT_XOR: case EXPR_BIT_OR
#define CASE_ANY_BIT_OPERATOR CASE_ANY_SHIFT: CASE_ANY_BITWISE
#define CASE_ANY_ORDERING \
    case EXPR_LESS: case EXPR_LESS_EQUAL: case EXPR_GREATER: case EXPR_GREATER_EQUAL
#define CASE_ANY_COMPARISON CASE_ANY_ORDERING: case EXPR_EQUAL: case EXPR_NOT_EQUAL
#define CASE_ANY_SHORT_CIRCUIT case EXPR_AND: case EXPR_OR: case EXPR_CHOICE
#define CASE_ANY_QUANTIFIER case EXPR_FORALL: case EXPR_EXISTS
#define CASE_ANY_SEARCH case EXPR_INDEX_OF: case EXPR_LAST_INDEX_OF
#define CASE_ANY_NEIGHBOUR case EXPR_CEILING: case EXPR_FLOOR: case EXPR_FIRST_ABSENT
#define CASE_TWO_ARGUMENTS \
    case EXPR_COUNT_RANGE: case EXPR_ADD_RANGE: case EXPR_REMOVE_RANGE: case EXPR_INSERT_AT
#define CASE_ANY_METHOD \
    CASE_ANY_SEARCH: CASE_ANY_NEIGHBOUR: CASE_TWO_ARGUMENTS: case EXPR_REMOVE_AT: \
    case EXPR_IN: case EXPR_INDEX: case EXPR_SIZE: case EXPR_COUNT: case EXPR_MIN: case EXPR_MAX: \
    case EXPR_FRONT: case EXPR_BACK: case EXPR_CLEAR: case EXPR_INSERT: case EXPR_REMOVE: \
    case EXPR_PUSH_FRONT: case EXPR_PUSH_BACK: case EXPR_POP_FRONT: case EXPR_POP_BACK
#define CASE_NOT_A_METHOD \
    CASE_ANY_LEAF: CASE_ANY_UNARY: CASE_ANY_ARITHMETIC: CASE_ANY_BIT_OPERATOR: \
    CASE_ANY_COMPARISON: CASE_ANY_SHORT_CIRCUIT: CASE_ANY_QUANTIFIER
#define CASE_NOT_BINARY \
    CASE_ANY_LEAF: CASE_ANY_UNARY: CASE_ANY_SHORT_CIRCUIT: CASE_ANY_QUANTIFIER: CASE_ANY_METHOD
// clang-format on

/* A shift by a count that is negative, or not below this, gives 0. C leaves it undefined. */
enum { SHIFT_LIMIT = 64 };
enum { QUANTIFIERS_MAX = 3 }; /* within each other; each multiplies the solver's work */

typedef struct Expr Expr;
struct Expr {
    ExprKind kind;
    Sort sort;       /* set by the checker; SORT_VOID for a collection */
    unsigned height; /* set by the parser, which limits it */
    Place place;
    const char *name;
    Number value;
    size_t slot;
    Expr *operands[3]; /* NULL after the last */
};

typedef enum {
    STMT_LET,    /* target, value */
    STMT_ASSIGN, /* target, value; `op` is EXPR_EQUAL for =, EXPR_ADD for +=, and so on */
    STMT_IF,     /* value, body, otherwise */
    STMT_BLOCK,  /* body */
    STMT_RETURN, /* value, or NULL */
    STMT_CALL,   /* value */
} StmtKind;

typedef struct Stmt Stmt;
struct Stmt {
    StmtKind kind;
    Place place;
    ExprKind op;
    Expr *target, *value;
    Stmt *body, *otherwise; /* each the first of a list, or NULL */
    Stmt *next;
};

/* How an operator or a method is written and typed. */
typedef struct {
    const char *spelling;
    int precedence;  /* of an operator, higher binding tighter; 0 for a method */
    unsigned shapes; /* of a method: the bit 1 << shape for each collection that has it */
    unsigned n_arguments;
} Syntax;

const Syntax *expr_syntax(ExprKind kind);
/* As a description writes it: "set", "map". */
const char *shape_name(Shape shape);
bool expr_is_comparison(ExprKind kind);
bool expr_is_bit_operator(ExprKind kind); /* of two operands */
bool expr_on_collection(ExprKind kind);
bool expr_mutates(ExprKind kind);
bool expr_is_quantifier(ExprKind kind);
/* Whether the method takes integers that it compares with the keys, and that need not be keys. */
bool expr_takes_limits(ExprKind kind);
/* Whether the description applies `method` to the variable anywhere. */
bool variable_uses(const Variable *variable, ExprKind method);

/* The type that a collection's method takes an argument in; NULL for a position or a limit. */
const Type *expr_argument_type(const Variable *variable, ExprKind method, size_t argument);

/* Makers of checked trees, for code that derives expressions. Operands may be shared. */
Expr *expr_new(Arena *arena, ExprKind kind, Sort sort, Expr *first, Expr *second);
Expr *expr_literal(Arena *arena, Sort sort, Number value);
Expr *expr_local(Arena *arena, const char *name, size_t slot, Sort sort);
/* `type` is one of C's integer types. `operand` may be filled in later. */
Expr *expr_cast(Arena *arena, const Type *type, Expr *operand);
/* The negation as a person would write it: `x <= y` for `y < x`, and De Morgan's laws applied. */
Expr *expr_negation(Arena *arena, Expr *expr);

/* Whether any node of `expr` is of this kind. */
bool expr_contains(const Expr *expr, ExprKind kind);

/* Whether it mentions no variable. */
bool expr_is_constant(const Expr *expr);

typedef void ExprVisitor(void *data, const Expr *expr);
/* Calls `visit` on every node, operands first. Either may be NULL. */
void expr_visit(const Expr *expr, ExprVisitor *visit, void *data);
void stmt_visit(const Stmt *first, ExprVisitor *visit, void *data);

/* Text that parses back to the same tree, with parentheses where C needs them and around && in ||.
 */
void expr_print(GString *out, const Expr *expr);
char *expr_text(const Expr *expr);
/* The list of statements, on one line. */
char *stmt_text(const Stmt *first);
