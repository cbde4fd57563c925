#include "tools/export/c/arithmetic.h"

#include "export_templates.h"
#include "tools/export/accessor.h"
#include "tools/export/compose.h"

/* The bits of magnitude in an int64_t, and in a digit of the type in export_wide.h. */
enum { SMALL_BITS = 63, LIMB_BITS = 32 };

/* The type in which an integer is computed. */
typedef enum { INT_TYPE_SIGNED, INT_TYPE_UNSIGNED, INT_TYPE_WIDE } IntType;

typedef struct {
    Arithmetic *arithmetic;
    const CSlot *frame;
    const char *prefix;
} Printer;

#define text_of(printer, ...) arena_printf((printer)->arithmetic->arena, __VA_ARGS__)

Arithmetic arithmetic_new(Arena *arena, const Description *description, Names *names) {
    g_auto(GStrv) helpers = g_strsplit(
        "i64 u64 quotient remainder same wide wide_i64 wide_u64 wide_low wide_negative wide_negate "
        "wide_add wide_subtract wide_compare wide_multiply wide_quotient wide_remainder "
        "wide_append LIMBS shift_left shift_right unsigned_shift_left unsigned_shift_right "
        "wide_complement wide_and wide_or wide_xor wide_shift_left wide_shift_right same_bytes",
        " ", -1);
    for (char **helper = helpers; *helper; helper++)
        names_of(names, *helper);
    return (Arithmetic){.arena = arena, .description = description, .names = names};
}

static bool is_literal(const Expr *expr) {
    return expr->kind == EXPR_LITERAL || expr->kind == EXPR_CONSTANT;
}

static Extent extent_of_range(Number min, Number max) {
    return (Extent){number_bits(MAX(ABS(min), ABS(max))), min < 0,
                    min < 0 ? min >= G_MININT64 && max <= G_MAXINT64 : max <= G_MAXUINT64};
}

static Extent extent_of_type(const Type *type) {
    /* The export may be compiled where char has the other signedness. */
    return g_str_equal(type->c_name, "char") ? extent_of_range(G_MININT8, G_MAXUINT8)
                                             : extent_of_range(type->min, type->max);
}

/* Never less than that of an operand, so that a result's type holds its operands too. */
static Extent extent_of_operation(ExprKind kind, Extent x, Extent y) {
    const bool carries = kind == EXPR_ADD || kind == EXPR_SUBTRACT;
    const unsigned bits = kind == EXPR_MULTIPLY ? x.bits + y.bits : MAX(x.bits, y.bits) + carries;
    return (Extent){bits, x.negative || y.negative || kind == EXPR_SUBTRACT || kind == EXPR_NEGATE,
                    bits <= SMALL_BITS};
}

static Extent extent_of_bits(unsigned bits, bool negative) {
    return (Extent){bits, negative, bits <= SMALL_BITS + (unsigned)!negative};
}

/* In two's complement, a negative result may be the next power of two. */
static Extent extent_of_bit_operation(const Expr *expr, Extent x, Extent y) {
    if (expr->kind == EXPR_SHIFT_RIGHT)
        return x;
    if (expr->kind == EXPR_SHIFT_LEFT) {
        const Expr *count = expr->operands[1];
        const Number most = is_literal(count) ? count->value : SHIFT_LIMIT;
        return extent_of_bits(x.bits + (unsigned)CLAMP(most, 0, SHIFT_LIMIT - 1), x.negative);
    }
    const bool negative = x.negative || y.negative || expr->kind == EXPR_COMPLEMENT;
    return extent_of_bits(MAX(x.bits, y.bits) + negative, negative);
}

Extent arithmetic_extent(const Description *description, const Expr *expr, const CSlot *frame) {
    if (expr->sort != SORT_INT)
        return (Extent){1, false, true};
    switch (expr->kind) {
    case EXPR_LITERAL:
    case EXPR_CONSTANT:
        return extent_of_range(expr->value, expr->value);
    case EXPR_LOCAL:
        return extent_of_type(frame[expr->slot].type);
    case EXPR_STATE:
    CASE_ANY_METHOD:
        if (expr->kind == EXPR_FIRST_ABSENT)
            return extent_of_operation(EXPR_ADD,
                                       arithmetic_extent(description, expr->operands[1], frame),
                                       extent_of_type(accessor_of(description, expr).returns));
        return extent_of_type(accessor_of(description, expr).returns);
    case EXPR_LENGTH:
        return extent_of_type(type_named("size_t", false));
    case EXPR_CAST:
        return extent_of_range(expr->value, expr->value + ((Number)1 << expr->slot) - 1);
    case EXPR_COMPLEMENT:
    CASE_ANY_BIT_OPERATOR : {
        const Extent x = arithmetic_extent(description, expr->operands[0], frame);
        return extent_of_bit_operation(
            expr, x,
            expr->operands[1] ? arithmetic_extent(description, expr->operands[1], frame) : x);
    }
    case EXPR_NOT:
    case EXPR_NEGATE:
    CASE_ANY_ARITHMETIC:
    CASE_ANY_SHORT_CIRCUIT : {
        Expr *const *operands = expr->operands + (expr->kind == EXPR_CHOICE);
        const Extent x = arithmetic_extent(description, operands[0], frame);
        return extent_of_operation(
            expr->kind, x, operands[1] ? arithmetic_extent(description, operands[1], frame) : x);
    }
    CASE_ANY_COMPARISON:
    case EXPR_NAME:
    case EXPR_BOUND:
    CASE_ANY_QUANTIFIER:
        break;
    }
    g_assert_not_reached();
}

static Extent extent(const Printer *printer, const Expr *expr) {
    return arithmetic_extent(printer->arithmetic->description, expr, printer->frame);
}

static IntType int_type_of(Extent size) {
    return !size.native                               ? INT_TYPE_WIDE
           : size.bits <= SMALL_BITS || size.negative ? INT_TYPE_SIGNED
                                                      : INT_TYPE_UNSIGNED;
}

static IntType common_int_type(Extent x, Extent y) {
    if (int_type_of(x) == INT_TYPE_SIGNED && int_type_of(y) == INT_TYPE_SIGNED)
        return INT_TYPE_SIGNED;
    return x.native && y.native && !x.negative && !y.negative ? INT_TYPE_UNSIGNED : INT_TYPE_WIDE;
}

static const char *print(Printer *printer, const Expr *expr);

static const char *print_number(Printer *printer, Number value) {
    if (!extent_of_range(value, value).native)
        return text_of(printer, "%s_wide_append(%s_wide_i64(%s), UINT64_C(%" G_GUINT64_FORMAT "))",
                       printer->prefix, printer->prefix, print_number(printer, value >> 64),
                       (guint64)value);
    if (value == G_MININT64)
        return "INT64_MIN";
    const char *form = value > G_MAXINT64 ? "UINT64_C" : "INT64_C";
    const NumberText text = number_text(value);
    if (ABS(value) <= G_MAXINT32)
        return text_of(printer, value < 0 ? "(%s)" : "%s", text.digits);
    return text_of(printer, value < 0 ? "(-%s(%s))" : "%s(%s)", form, text.digits + (value < 0));
}

/* Converts by calls and not by casts, through which compilers see a comparison that a type's range
 * decides, and warn. */
static const char *print_as(Printer *printer, const Expr *expr, IntType wanted) {
    const Extent size = extent(printer, expr);
    const IntType own = int_type_of(size);
    const char *text = print(printer, expr), *prefix = printer->prefix;
    if (wanted == INT_TYPE_WIDE) {
        unsigned *bits = &printer->arithmetic->wide_bits;
        *bits = MAX(*bits, MAX(size.bits, 64));
        return own == INT_TYPE_WIDE ? text
                                    : text_of(printer, "%s_wide_%s(%s)", prefix,
                                              own == INT_TYPE_SIGNED ? "i64" : "u64", text);
    }
    if (own == INT_TYPE_WIDE) /* such as a quotient of two uint64_t, under a bit operator */
        return text_of(printer, "%s_wide_low(%s)", prefix, text);
    if (wanted == INT_TYPE_UNSIGNED && own != wanted && expr->operands[0])
        return text_of(printer, "%s_u64((uint64_t)(%s))", prefix, text);
    if (wanted == INT_TYPE_UNSIGNED)
        return text_of(printer, "%s_u64(%s%s)", prefix, own == wanted ? "" : "(uint64_t)", text);
    return text_of(printer, "%s_i64(%s)", prefix, text);
}

/* A second operand in int64_t: the first has fixed the type. */
static const char *print_second(Printer *printer, const Expr *expr, IntType int_type) {
    return int_type == INT_TYPE_SIGNED && is_literal(expr) ? print(printer, expr)
                                                           : print_as(printer, expr, int_type);
}

static const char *print_arithmetic(Printer *printer, const Expr *expr) {
    static const char *const verbs[] = {
        [EXPR_NEGATE] = "negate",   [EXPR_MULTIPLY] = "multiply", [EXPR_ADD] = "add",
        [EXPR_DIVIDE] = "quotient", [EXPR_SUBTRACT] = "subtract", [EXPR_REMAINDER] = "remainder"};
    const IntType int_type = int_type_of(extent(printer, expr));
    const char *x = print_as(printer, expr->operands[0], int_type);
    const char *y = expr->operands[1] ? print_second(printer, expr->operands[1], int_type) : NULL;
    if (int_type == INT_TYPE_WIDE || expr->kind == EXPR_DIVIDE || expr->kind == EXPR_REMAINDER)
        return text_of(printer, "%s_%s%s(%s%s%s)", printer->prefix,
                       int_type == INT_TYPE_WIDE ? "wide_" : "", verbs[expr->kind], x,
                       y ? ", " : "", y ? y : "");
    return y ? text_of(printer, "%s %s %s", x, expr_syntax(expr->kind)->spelling, y)
             : text_of(printer, "-%s", x);
}

static const char *print_enclosed(Printer *printer, const Expr *expr) {
    const char *text = print(printer, expr);
    return expr->operands[0] && !accessor_reads(expr) ? text_of(printer, "(%s)", text) : text;
}

/* The low 64 bits, as a uint64_t. */
static const char *print_low_bits(Printer *printer, const Expr *expr) {
    const IntType own = int_type_of(extent(printer, expr));
    const char *text = print_as(printer, expr, own);
    return own == INT_TYPE_WIDE     ? text_of(printer, "%s_wide_low(%s)", printer->prefix, text)
           : own == INT_TYPE_SIGNED ? text_of(printer, "(uint64_t)%s", text)
                                    : text;
}

static const char *print_comparison(Printer *printer, ExprKind kind, const Expr *x, const Expr *y);

/* Whether the integer lies from `min` to `max`. */
static const char *print_within(Printer *printer, const Expr *expr, Number min, Number max) {
    Arena *arena = printer->arithmetic->arena;
    const char *above =
        print_comparison(printer, EXPR_GREATER_EQUAL, expr, expr_literal(arena, SORT_INT, min));
    return text_of(
        printer, "%s && %s", above,
        print_comparison(printer, EXPR_LESS_EQUAL, expr, expr_literal(arena, SORT_INT, max)));
}

/* As an int64_t, which is no count either where the expression is none. */
static const char *print_count(Printer *printer, const Expr *count) {
    if (int_type_of(extent(printer, count)) == INT_TYPE_SIGNED)
        return print(printer, count);
    return text_of(printer, "%s ? (int64_t)%s : -1",
                   print_within(printer, count, 0, SHIFT_LIMIT - 1),
                   print_low_bits(printer, count));
}

static const char *print_bit_operation(Printer *printer, const Expr *expr) {
    static const char *const verbs[] = {[EXPR_COMPLEMENT] = "complement",
                                        [EXPR_SHIFT_LEFT] = "shift_left",
                                        [EXPR_SHIFT_RIGHT] = "shift_right",
                                        [EXPR_BIT_AND] = "and",
                                        [EXPR_BIT_XOR] = "xor",
                                        [EXPR_BIT_OR] = "or"};
    static const char *const families[] = {
        [INT_TYPE_SIGNED] = "", [INT_TYPE_UNSIGNED] = "unsigned_", [INT_TYPE_WIDE] = "wide_"};
    const IntType int_type = int_type_of(extent(printer, expr));
    const bool shifts = expr->kind == EXPR_SHIFT_LEFT || expr->kind == EXPR_SHIFT_RIGHT;
    const Expr *second = expr->operands[1];
    const char *x = print_as(printer, expr->operands[0], int_type);
    const char *y = shifts   ? print_count(printer, second)
                    : second ? print_as(printer, second, int_type)
                             : NULL;
    printer->arithmetic->uses_bits |= shifts || int_type == INT_TYPE_WIDE;
    if (shifts || int_type == INT_TYPE_WIDE)
        return text_of(printer, "%s_%s%s(%s%s%s)", printer->prefix, families[int_type],
                       verbs[expr->kind], x, y ? ", " : "", y ? y : "");
    return y ? text_of(printer, "%s %s %s", x, expr_syntax(expr->kind)->spelling, y)
             : text_of(printer, "~%s", x);
}

static const char *print_reading(Printer *printer, const Expr *expr, const char *member);

/* The `data` or the `size` of a run of bytes. Null is the empty run. */
static const char *print_member(Printer *printer, const Expr *bytes, const char *member) {
    if (bytes->kind == EXPR_CHOICE) {
        const char *test = print_enclosed(printer, bytes->operands[0]);
        const char *then = print_member(printer, bytes->operands[1], member);
        return text_of(printer, "(%s ? %s : %s)", test, then,
                       print_member(printer, bytes->operands[2], member));
    }
    if (is_literal(bytes))
        return "0";
    return accessor_reads(bytes) ? print_reading(printer, bytes, member)
                                 : text_of(printer, "%s%s", print(printer, bytes), member);
}

static const char *print_bytes(Printer *printer, const Expr *bytes) {
    const char *data = print_member(printer, bytes, ".data");
    printer->arithmetic->compares_bytes = true;
    return text_of(printer, "%s, %s", data, print_member(printer, bytes, ".size"));
}

static bool are_like_fields(const Printer *printer, const Expr *x, const Expr *y) {
    return x->kind == EXPR_LOCAL && y->kind == EXPR_LOCAL && x->slot != y->slot &&
           g_str_equal(printer->frame[x->slot].type->c_name, printer->frame[y->slot].type->c_name);
}

static const char *print_comparison(Printer *printer, ExprKind kind, const Expr *x, const Expr *y) {
    const char *sign = expr_syntax(kind)->spelling, *prefix = printer->prefix;
    if (x->sort == SORT_STRING && y->sort == SORT_STRING)
        return text_of(printer, "%s%s_same(%s, %s)", kind == EXPR_EQUAL ? "" : "!", prefix,
                       print(printer, x), print(printer, y));
    if (x->sort == SORT_BYTES || y->sort == SORT_BYTES)
        return text_of(printer, "%s%s_same_bytes(%s, %s)", kind == EXPR_EQUAL ? "" : "!", prefix,
                       print_bytes(printer, x), print_bytes(printer, y));
    if (x->sort == SORT_BOOL)
        return text_of(printer, "%s_i64(%s) %s %s_i64(%s)", prefix, print(printer, x), sign, prefix,
                       print(printer, y));
    const bool one_field = x->kind == EXPR_LOCAL && y->kind == EXPR_LOCAL && x->slot == y->slot;
    if ((x->sort == SORT_POINTER && one_field) || (x->sort == SORT_NULL && y->sort == SORT_NULL))
        return kind == EXPR_EQUAL ? "true" : "false";
    if (x->sort != SORT_INT || are_like_fields(printer, x, y))
        return text_of(printer, "%s %s %s", print_enclosed(printer, x), sign,
                       print_enclosed(printer, y));
    const IntType int_type = common_int_type(extent(printer, x), extent(printer, y));
    const char *left = print_as(printer, x, int_type), *right = print_second(printer, y, int_type);
    return int_type == INT_TYPE_WIDE
               ? text_of(printer, "%s_wide_compare(%s, %s) %s 0", prefix, left, right, sign)
               : text_of(printer, "%s %s %s", left, sign, right);
}

static const char *print_logical_operand(Printer *printer, const Expr *parent, const Expr *expr) {
    const bool binds = expr->kind == parent->kind || expr->kind == EXPR_NOT ||
                       (parent->kind != EXPR_NOT && expr_is_comparison(expr->kind));
    return binds ? print(printer, expr) : print_enclosed(printer, expr);
}

static const char *print_choice(Printer *printer, const Expr *expr) {
    const char *branches[2];
    for (size_t i = 0; i < 2; i++)
        branches[i] = expr->sort == SORT_INT ? print_as(printer, expr->operands[i + 1],
                                                        int_type_of(extent(printer, expr)))
                                             : print_enclosed(printer, expr->operands[i + 1]);
    return text_of(printer, "%s ? %s : %s", print_enclosed(printer, expr->operands[0]), branches[0],
                   branches[1]);
}

static const char *zero_of(Sort sort) {
    switch (sort) {
    case SORT_BOOL:
        return "false";
    case SORT_INT:
        return "0";
    case SORT_STRING:
    case SORT_POINTER:
    case SORT_BYTES:
    case SORT_NULL:
        return "NULL";
    case SORT_VOID:
    case SORT_REAL:
    case SORT_FOREIGN:
        break;
    }
    g_assert_not_reached();
}

/* What the accessor would say of a key that its type cannot hold. */
static const char *print_beyond(Printer *printer, const char *function, const Type *type,
                                const Expr *expr) {
    if (expr->kind == EXPR_INDEX_OF || expr->kind == EXPR_LAST_INDEX_OF)
        return "-1";
    if (expr->kind != EXPR_CEILING && expr->kind != EXPR_FLOOR)
        return expr->sort == SORT_BYTES ? "0" : zero_of(expr->sort);
    const bool up = expr->kind == EXPR_CEILING;
    const Expr *end =
        expr_literal(printer->arithmetic->arena, SORT_INT, up ? type->min : type->max);
    const char *before =
        print_comparison(printer, up ? EXPR_LESS : EXPR_GREATER, expr->operands[1], end);
    return text_of(printer, "%s ? %s(state, %s) : 0", before, function, print(printer, end));
}

/* A key that its type cannot hold is in no collection, so the accessor is not asked about it. */
static const char *print_lookup(Printer *printer, const char *function, const Type *type,
                                const Expr *expr, const char *member) {
    const Expr *key = expr->operands[1];
    const bool fits = key->sort != SORT_INT ||
                      (key->kind == EXPR_LOCAL &&
                       g_str_equal(printer->frame[key->slot].type->c_name, type->c_name)) ||
                      (is_literal(key) && type_holds(type, key->value));
    if (fits)
        return text_of(printer, "%s(state, %s)%s", function, print(printer, key), member);
    const char *value = print(printer, key);
    if (!extent(printer, key).native)
        value = text_of(printer, "%s_wide_low(%s)", printer->prefix, value);
    return text_of(printer, "(%s ? %s(state, (%s)(%s))%s : %s)",
                   print_within(printer, key, type->min, type->max), function, names_type(type),
                   value, member, print_beyond(printer, function, type, expr));
}

static const char *print_reading(Printer *printer, const Expr *expr, const char *member) {
    const Accessor accessor = accessor_of(printer->arithmetic->description, expr);
    const char *function =
        names_of(printer->arithmetic->names, accessor.variable->name, accessor.method);
    if (!accessor.parameter)
        return text_of(printer, "%s(state)%s", function, member);
    const char *lookup = print_lookup(printer, function, accessor.parameter, expr, member);
    if (expr->kind != EXPR_FIRST_ABSENT)
        return lookup;
    const char *from = print_as(printer, expr->operands[1], INT_TYPE_WIDE);
    Arithmetic *arithmetic = printer->arithmetic;
    arithmetic->wide_bits = MAX(arithmetic->wide_bits, extent(printer, expr).bits);
    return text_of(printer, "%s_wide_add(%s, %s_wide_u64(%s))", printer->prefix, from,
                   printer->prefix, lookup);
}

static const char *print(Printer *printer, const Expr *expr) {
    Expr *const *operands = expr->operands;
    switch (expr->sort == SORT_NULL ? EXPR_LITERAL : expr->kind) {
    case EXPR_LITERAL:
    case EXPR_CONSTANT:
        return expr->sort == SORT_INT ? print_number(printer, expr->value)
               : expr->value          ? "true"
                                      : zero_of(expr->sort);
    case EXPR_STATE:
    CASE_ANY_METHOD:
        return print_reading(printer, expr, "");
    case EXPR_LOCAL:
        return printer->frame[expr->slot].text;
    case EXPR_NOT:
        return text_of(printer, "!%s", print_logical_operand(printer, expr, operands[0]));
    case EXPR_AND:
    case EXPR_OR:
        return text_of(printer, "%s %s %s", print_logical_operand(printer, expr, operands[0]),
                       expr_syntax(expr->kind)->spelling,
                       print_logical_operand(printer, expr, operands[1]));
    case EXPR_CHOICE:
        return print_choice(printer, expr);
    CASE_ANY_COMPARISON:
        return print_comparison(printer, expr->kind, operands[0], operands[1]);
    case EXPR_LENGTH:
        return print_member(printer, operands[0], ".size");
    case EXPR_CAST:
        return text_of(printer, "(%sint%zu_t)%s", expr->value < 0 ? "" : "u", expr->slot,
                       print_low_bits(printer, operands[0]));
    case EXPR_COMPLEMENT:
    CASE_ANY_BIT_OPERATOR:
        return print_bit_operation(printer, expr);
    case EXPR_NEGATE:
    CASE_ANY_ARITHMETIC:
        return print_arithmetic(printer, expr);
    case EXPR_NAME:
    case EXPR_BOUND:
    CASE_ANY_QUANTIFIER:
        break;
    }
    g_assert_not_reached();
}

const char *arithmetic_text(Arithmetic *arithmetic, const Expr *expr, const CSlot *frame) {
    return print(&(Printer){arithmetic, frame, names_prefix(arithmetic->names)}, expr);
}

const char *arithmetic_helpers(const Arithmetic *arithmetic) {
    GString *out = compose_buffer(arithmetic->arena);
    const char *prefix = names_prefix(arithmetic->names);
    compose_fill(out, template_export_helpers_h, "PREFIX", prefix);
    /* One bit more for the sign, and one for the difference that compares two values. */
    const unsigned limbs = (arithmetic->wide_bits + 2 + LIMB_BITS - 1) / LIMB_BITS;
    if (arithmetic->wide_bits)
        compose_fill(out, template_export_wide_h, "PREFIX", prefix, "LIMBS",
                     number_text(limbs).digits);
    if (arithmetic->uses_bits)
        compose_fill(out, template_export_bits_h, "PREFIX", prefix);
    if (arithmetic->uses_bits && arithmetic->wide_bits)
        compose_fill(out, template_export_wide_bits_h, "PREFIX", prefix);
    if (arithmetic->compares_bytes)
        compose_fill(out, template_export_bytes_h, "PREFIX", prefix);
    return out->str;
}
