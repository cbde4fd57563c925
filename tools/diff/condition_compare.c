#include "tools/diff/condition_compare.h"

#include "ops/run/script.h"
#include "ops/smt/operators.h"

#include <string.h>

typedef struct {
    Smt *smt;
    Arena *arena;
    View view;
    const Operation *a, *b;
    Z3_solver solver;
    Z3_ast frame[PAIR_SLOTS_MAX];
    Symbolic *start;  /* NULL with no model */
    Z3_ast conflicts; /* that the execution does not commute, where that is known */
} ExecutionFormula;

static Z3_ast encode(const ExecutionFormula *domain, const Expr *condition) {
    return encode_expr(domain->smt, condition, domain->start, domain->frame);
}

static void take_model(ExecutionFormula *domain, const Result *result, const Facts *facts) {
    PairFormula *formula = pair_formula_new(domain->smt, domain->arena, result->description, facts,
                                            domain->a, domain->b);
    if (result->movers)
        pair_formula_keep_order(formula);
    domain->solver = formula->solver;
    domain->start = formula->start;
    domain->conflicts = formula->conflicts;
    memcpy(domain->frame, formula->frame, sizeof domain->frame);
}

static void add_fields(ExecutionFormula *domain, const Operation *op, bool bitwise, Z3_ast *frame) {
    Smt *smt = domain->smt;
    for (size_t i = 0; i < op->n_fields; i++) {
        const Type *type = op->fields[i].type;
        frame[i] = smt_variable(smt, op->fields[i].name, type, bitwise);
        Z3_ast fits = smt_admits(smt, type, frame[i]);
        /* Unlike an argument, a result may be a null string, or an enum's value with no name. */
        if (i >= op->n_args && type->sort != SORT_BOOL)
            fits = smt_and(smt, smt_le(smt, smt_int(smt, MIN(type->min, 0)), frame[i]),
                           smt_le(smt, frame[i], smt_int(smt, type->max)));
        Z3_solver_assert(smt->z3, domain->solver, fits);
    }
}

static void note_bitwise(void *data, const Expr *expr) {
    *(bool *)data |= expr_is_bit_operator(expr->kind) && !expr_is_constant(expr->operands[1]);
}

static void take_found_executions(ExecutionFormula *domain, const Pair *pair, const Expr *old) {
    bool bitwise = false;
    const Expr *const conditions[] = {old, pair->condition_tree, pair->domain_tree};
    for (size_t i = 0; i < G_N_ELEMENTS(conditions); i++)
        expr_visit(conditions[i], note_bitwise, &bitwise);
    domain->solver = smt_solver(domain->smt, domain->arena);
    domain->conflicts = domain->smt->yes;
    add_fields(domain, domain->a, bitwise, domain->frame);
    add_fields(domain, domain->b, bitwise, domain->frame + domain->a->n_fields);
    if (pair->domain_tree)
        Z3_solver_assert(domain->smt->z3, domain->solver, encode(domain, pair->domain_tree));
}

static Z3_ast within(Smt *smt, Z3_ast term, Number low, Number high) {
    if (Z3_get_sort(smt->z3, term) != smt->ints)
        return smt->yes;
    return smt_and(smt, smt_le(smt, smt_int(smt, low), term),
                   smt_le(smt, term, smt_int(smt, high)));
}

static Z3_ast all_within(const ExecutionFormula *domain, Number low, Number high) {
    Smt *smt = domain->smt;
    Z3_ast all = smt->yes;
    for (size_t i = 0; i < domain->a->n_fields + domain->b->n_fields; i++)
        all = smt_and(smt, all, within(smt, domain->frame[i], low, high));
    const GArray *readings = domain->start ? symbolic_readings(domain->start) : NULL;
    for (guint i = 0; readings && i < readings->len; i++)
        all =
            smt_and(smt, all, within(smt, g_array_index(readings, Reading, i).constant, low, high));
    return all;
}

static const char *call_text(const ExecutionFormula *domain, Z3_model model, const Operation *op,
                             const Z3_ast *frame) {
    Call call = {.op = op};
    for (size_t i = 0; i < op->n_fields; i++)
        call.values[i] = smt_number(domain->smt, model, frame[i]);
    g_autoptr(GString) text = g_string_new(NULL);
    call_print(text, &call);
    if (domain->view == VIEW_CALLS && op->n_fields > op->n_args)
        call_print_results(g_string_append(text, " -> "), &call);
    return arena_strdup(domain->arena, text->str);
}

static const CallPairText *calls_of(const ExecutionFormula *domain, Z3_model model) {
    CallPairText *calls = arena_alloc(domain->arena, CallPairText, 1);
    calls->a = call_text(domain, model, domain->a, domain->frame);
    calls->b = call_text(domain, model, domain->b, domain->frame + domain->a->n_fields);
    if (domain->view == VIEW_STATE && domain->start) {
        g_autoptr(State) state = symbolic_concretise(domain->start, model);
        calls->state = state ? arena_own(domain->arena, state_text(state), g_free)
                             : "a state too large to show";
    }
    return calls;
}

/* An execution of which `goal` holds. If it can be, it is one of which `telling` holds too, and has
 * small numbers. Clears *decided if the solver gives up. */
static const CallPairText *find(const ExecutionFormula *domain, Z3_ast goal, Z3_ast telling,
                                bool *decided) {
    Smt *smt = domain->smt;
    const Z3_lbool answer = smt_check(smt, domain->solver, &goal, 1);
    *decided &= answer != Z3_L_UNDEF;
    if (answer != Z3_L_TRUE)
        return NULL;
    Z3_model model = smt_model(smt, domain->arena, domain->solver);
    /* Ever narrower ranges, from four digits down to the numbers that are easiest to read. */
    const Z3_ast preferences[] = {telling, all_within(domain, -2000, 2000),
                                  all_within(domain, -9, 9), all_within(domain, 0, 9),
                                  all_within(domain, 0, 3)};
    for (size_t i = 0; i < G_N_ELEMENTS(preferences); i++) {
        Z3_ast preferred = smt_and(smt, goal, preferences[i]);
        if (smt_check(smt, domain->solver, &preferred, 1) == Z3_L_TRUE) {
            goal = preferred;
            model = smt_model(smt, domain->arena, domain->solver);
        }
    }
    return calls_of(domain, model);
}

ConditionDifference condition_compare(Smt *smt, Arena *arena, const Result *result,
                                      const Facts *facts, const Pair *pair, const Expr *old) {
    ExecutionFormula domain = {.smt = smt,
                               .arena = arena,
                               .view = result->view,
                               .a = description_op(result->description, pair->a),
                               .b = description_op(result->description, pair->b)};
    if (result->model_free)
        take_found_executions(&domain, pair, old);
    else
        take_model(&domain, result, facts);
    Z3_ast before = encode(&domain, old), now = encode(&domain, pair->condition_tree);
    ConditionDifference difference = {.decided = true};
    difference.less = find(&domain, smt_and(smt, before, smt_not(smt, now)), domain.conflicts,
                           &difference.decided);
    difference.more =
        find(&domain, smt_and(smt, now, smt_not(smt, before)), smt->yes, &difference.decided);
    return difference;
}
