/* --format smt2: a define-fun for each pair. */
#include "export_templates.h"
#include "ops/read/servois/smtlib_export.h"
#include "tools/export/accessor.h"
#include "tools/export/c/arithmetic.h"
#include "tools/export/compose.h"
#include "tools/export/labels.h"

static const char *sort_text(const Type *type) {
    switch (type->sort) {
    case SORT_BOOL:
        return "Bool";
    case SORT_INT:
    case SORT_STRING:
    case SORT_POINTER:
    case SORT_BYTES:
    case SORT_NULL:
        return "Int";
    case SORT_VOID:
    case SORT_REAL:
    case SORT_FOREIGN:
        break;
    }
    g_assert_not_reached();
}

/* With a `/`, it is no name of a pair, and none of a solver's own, such as `set.insert`. */
static const char *accessor_name(const Export *export, Accessor accessor) {
    return arena_printf(export->arena, "%s/%s.%s", export->description->name,
                        accessor.variable->name, accessor.method);
}

static void write_literal(Export *export, const Expr *expr) {
    if (expr->sort == SORT_BOOL)
        export_printf(export, expr->value ? "true" : "false");
    else if (expr->value < 0)
        export_printf(export, "(- %s)", number_text(expr->value).digits + 1);
    else
        export_printf(export, "%s", number_text(expr->value).digits);
}

static void write_operator(Export *export, ExprKind kind) {
    static const char *const unlike_c[] = {
        [EXPR_NOT] = "not", [EXPR_EQUAL] = "=", [EXPR_NOT_EQUAL] = "distinct",
        [EXPR_AND] = "and", [EXPR_OR] = "or",   [EXPR_CHOICE] = "ite"};
    static const char *const defined[EXPR_CHOICE + 1] = {[EXPR_COMPLEMENT] = "complement",
                                                         [EXPR_LENGTH] = "size",
                                                         [EXPR_DIVIDE] = "quotient",
                                                         [EXPR_REMAINDER] = "remainder",
                                                         [EXPR_SHIFT_LEFT] = "shift_left",
                                                         [EXPR_SHIFT_RIGHT] = "shift_right",
                                                         [EXPR_BIT_AND] = "and",
                                                         [EXPR_BIT_XOR] = "xor",
                                                         [EXPR_BIT_OR] = "or"};
    if (defined[kind])
        export_printf(export, "(%s/%s", export->description->name, defined[kind]);
    else
        export_printf(export, "(%s", unlike_c[kind] ? unlike_c[kind] : expr_syntax(kind)->spelling);
}

static void write_term(Export *export, const Expr *expr);

static void write_cast(Export *export, const Expr *cast) {
    const NumberText period = number_text((Number)1 << cast->slot),
                     half = number_text(-cast->value);
    export_printf(export, cast->value ? "(- (mod (+ " : "(mod ");
    write_term(export, cast->operands[0]);
    if (cast->value)
        export_printf(export, " %s) %s) %s)", half.digits, period.digits, half.digits);
    else
        export_printf(export, " %s)", period.digits);
}

static void write_term(Export *export, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_LITERAL:
    case EXPR_CONSTANT:
        write_literal(export, expr);
        return;
    case EXPR_LOCAL:
        export_printf(export, "%s", expr->name);
        return;
    case EXPR_STATE:
    CASE_ANY_METHOD:
        if (expr->kind == EXPR_FIRST_ABSENT) {
            export_printf(export, "(+ ");
            write_term(export, expr->operands[1]);
            export_printf(export, " ");
        }
        export_printf(export, "(%s state",
                      accessor_name(export, accessor_of(export->description, expr)));
        break;
    case EXPR_CAST:
        write_cast(export, expr);
        return;
    case EXPR_NOT:
    case EXPR_NEGATE:
    case EXPR_COMPLEMENT:
    case EXPR_LENGTH:
    CASE_ANY_ARITHMETIC:
    CASE_ANY_BIT_OPERATOR:
    CASE_ANY_COMPARISON:
    CASE_ANY_SHORT_CIRCUIT:
        write_operator(export, expr->kind);
        break;
    case EXPR_NAME:
    case EXPR_BOUND:
    CASE_ANY_QUANTIFIER:
        g_assert_not_reached();
    }
    for (size_t i = accessor_reads(expr); i < 3 && expr->operands[i]; i++) {
        export_printf(export, " ");
        write_term(export, expr->operands[i]);
    }
    export_printf(export, expr->kind == EXPR_FIRST_ABSENT ? "))" : ")");
}

static void write_state(Export *export) {
    const char *name = export->description->name;
    export_printf(export, "\n; The state before both calls.\n(declare-sort %s/State 0)\n", name);
    const GPtrArray *accessors = accessor_list(export);
    LIST_FOR_EACH (const Accessor, accessor, accessors)
        export_printf(export, "(declare-fun %s (%s/State%s%s) %s) ; %s\n",
                      accessor_name(export, *accessor), name, accessor->parameter ? " " : "",
                      accessor->parameter ? sort_text(accessor->parameter) : "",
                      sort_text(accessor->returns), accessor->meaning);
}

static void add_parameters(const Export *export, GPtrArray *parameters, char call,
                           const Operation *op) {
    for (size_t i = 0; i < op->n_fields; i++)
        if (view_sees_field(export->result->view, op, i))
            g_ptr_array_add(parameters,
                            arena_printf(export->arena, "(%c.%s %s)", call, op->fields[i].name,
                                         sort_text(op->fields[i].type)));
}

static void write_head(Export *export, const Operation *a, const Operation *b,
                       const char *parameters) {
    export_printf(export, "\n");
    compose_paragraph(export->arena, export->out, "; ", ";   ",
                      label_pair(export, a->index, b->index));
    export_printf(export, "(define-fun %s.%s.%s %s Bool\n  ", export->description->name, a->name,
                  b->name, parameters);
}

static void write_pair(Export *export, const Operation *a, const Operation *b) {
    Arena *arena = export->arena;
    GPtrArray *parameters = arena_list(arena);
    if (export->result->view == VIEW_STATE)
        g_ptr_array_add(parameters,
                        arena_printf(arena, "(state %s/State)", export->description->name));
    add_parameters(export, parameters, 'a', a);
    add_parameters(export, parameters, 'b', b);
    write_head(export, a, b, arena_printf(arena, "(%s)", compose_join(arena, parameters, " ")));
    write_term(export, result_condition(export->arena, export->result, a->index, b->index));
    export_printf(export, ")\n");
}

/* What the conditions call, beyond SMT-LIB's own functions. */
typedef struct {
    const Description *description;
    CSlot frame[PAIR_SLOTS_MAX]; /* of the pair that is being looked at */
    bool division, size;
    unsigned width; /* of the bit-vectors; 0 if there is no bit operator */
} Definitions;

static void note_definition(void *data, const Expr *expr) {
    enum { WIDTH_MIN = 8 }; /* holds the count of any shift */
    Definitions *needed = data;
    needed->division |= expr->kind == EXPR_DIVIDE || expr->kind == EXPR_REMAINDER;
    needed->size |= expr->kind == EXPR_LENGTH;
    if (expr_is_bit_operator(expr->kind) || expr->kind == EXPR_COMPLEMENT) {
        const Extent extent = arithmetic_extent(needed->description, expr, needed->frame);
        needed->width = MAX(MAX(needed->width, WIDTH_MIN), extent.bits + 1);
    }
}

static void write_definitions(Export *export) {
    const Description *description = export->description;
    Definitions needed = {.description = description};
    LIST_FOR_EACH (const Pair, pair, export->result->pairs) {
        const Operation *a = description_op(description, pair->a);
        const Operation *b = description_op(description, pair->b);
        for (size_t slot = 0; slot < a->n_fields + b->n_fields; slot++)
            needed.frame[slot].type = export_field(a, b, slot)->type;
        expr_visit(pair->condition_tree, note_definition, &needed);
    }
    if (needed.division)
        compose_fill(export->out, template_export_division_smt2, "NAME", description->name);
    if (needed.width)
        compose_fill(export->out, template_export_bits_smt2, "NAME", description->name, "WIDTH",
                     number_text(needed.width).digits);
    if (needed.size)
        compose_fill(export->out, template_export_size_smt2, "NAME", description->name);
}

static void write_pairs(Export *export) {
    const Description *description = export->description;
    export_printf(export,
                  "\n; Strings and pointers are integers that stand for them; null is 0.\n");
    write_definitions(export);
    if (export->result->view == VIEW_STATE)
        write_state(export);
    for (size_t a = 0; a < description->operations->len; a++)
        for (size_t b = result_first_partner(export->result, a); b < description->operations->len;
             b++)
            write_pair(export, description_op(description, a), description_op(description, b));
}

/* Its conditions are over the file's own sorts and functions. */
static bool write_servois_pairs(Export *export, GError **error) {
    const Description *description = export->description;
    g_autoptr(Smt) smt = smt_new();
    for (size_t i = 0; i < description->operations->len; i++)
        for (size_t j = result_first_partner(export->result, i); j < description->operations->len;
             j++) {
            g_autoptr(Arena) arena = arena_new();
            const Operation *a = description_op(description, i),
                            *b = description_op(description, j);
            const Pair *pair = result_find_pair(export->result, i, j);
            ServoisScript script;
            if (!servois_script(smt, arena, description, a, b, export->result->view,
                                pair ? pair->condition : "false", &script, error))
                return false;
            if (i == 0 && j == 0)
                export_printf(export, "\n%s", script.declarations);
            write_head(export, a, b, script.parameters);
            export_printf(export, "%s)\n", script.condition);
        }
    return true;
}

bool export_smt2(Export *export, GError **error) {
    compose_fill(export->out, template_export_start_smt2, "NAME", export->description->name,
                 "RELATION", label_relation(export), "MEANING",
                 export->result->movers ? "then a call of B may be swapped"
                                        : "and a call of B commute",
                 "LABELS", label_comment(export, "; "));
    if (export->description->relational)
        return write_servois_pairs(export, error);
    write_pairs(export);
    return true;
}
