/* The proof is by induction on the number of calls so far, `age`. A variable is *slow* at some rate
 * if it never exceeds its initial value by more than rate * age, and so is every size that no range
 * adds to. */
#include "gen_spex/spaces/model/wrapping.h"

#include "ops/smt/call.h"
#include "ops/smt/operators.h"

enum { STEPS_MAX = 200000 }; /* of Z3's; what is harder to prove is taken to wrap */
/* At the lower rate, a sum of a few slow values still fits 32 bits. The other is the highest that
 * the type allows. */
enum { LOW_RATE = 256, RATES = 2 };

typedef struct {
    Smt *smt;
    const Description *description;
    Facts *facts;
    bool slow[VARIABLES_MAX][RATES];
    size_t growth; /* more than any call adds to a collection */
} WrapSearch;

typedef struct {
    SymbolicCall call;
    Z3_ast age;
} AgedCall;

void wrapping_assume_none(const Description *description, Facts *facts) {
    for (guint slot = 0; slot < description->variables->len; slot++)
        facts->of[slot] |= FACT_KEYS_FIT | FACT_VALUES_FIT;
    for (guint i = 0; i < description->operations->len; i++)
        facts->results_fit[i] = G_MAXUINT16;
}

static Number rate_of(const Variable *variable, size_t rate) {
    const Number highest = (variable->value->max - variable->initial) / CALLS_HORIZON;
    return rate ? highest : MIN(highest, LOW_RATE);
}

static Z3_ast at_most(Smt *smt, Z3_ast term, Number start, Number rate, Z3_ast age) {
    Z3_ast grown = smt_binary(smt, EXPR_MULTIPLY, SORT_INT, smt_int(smt, rate), age);
    return smt_le(smt, term, smt_add(smt, smt_int(smt, start), grown));
}

static void assume_slow(const WrapSearch *search, const AgedCall *step, const Reading *reading) {
    const Variable *variable = description_variable(search->description, reading->slot);
    Theory *theory = step->call.theory;
    if (reading->method == EXPR_SIZE && !variable_uses(variable, EXPR_ADD_RANGE))
        theory_assume(
            theory, at_most(search->smt, reading->constant, 0, (Number)search->growth, step->age));
    for (size_t rate = 0; rate < RATES; rate++)
        if ((reading->method == EXPR_STATE || reading->method == EXPR_INDEX) &&
            search->slow[reading->slot][rate])
            theory_assume(theory, at_most(search->smt, reading->constant, variable->initial,
                                          rate_of(variable, rate), step->age));
}

static bool is_plain_integer(const Type *type) {
    return type && type->sort == SORT_INT && !type->n_members;
}

/* No value has left its type yet: an unsigned one fits or wraps, and a signed one may not leave. */
static Facts within_types(const Description *description, const Facts *proved) {
    Facts facts = *proved;
    for (guint slot = 0; slot < description->variables->len; slot++) {
        const Variable *variable = description_variable(description, slot);
        if (is_plain_integer(variable->key))
            facts.of[slot] |= FACT_KEY_MIN | FACT_KEY_MAX;
        if (is_plain_integer(variable->value))
            facts.of[slot] |= FACT_VALUE_MIN | FACT_VALUE_MAX;
    }
    return facts;
}

static AgedCall aged_call(const WrapSearch *search, Arena *arena, const Operation *op) {
    Smt *smt = search->smt;
    const Facts facts = within_types(search->description, search->facts);
    const AgedCall step = {symbolic_call_new(smt, arena, search->description, &facts, op),
                           smt_fresh(smt, "age", smt->ints)};
    theory_limit(step.call.theory, STEPS_MAX);
    theory_assume(step.call.theory, smt_le(smt, smt_int(smt, 0), step.age));
    ARRAY_FOR_EACH (const Reading, reading, symbolic_readings(step.call.before))
        assume_slow(search, &step, reading);
    return step;
}

static Z3_ast overflows(Smt *smt, const Conversion *conversion) {
    return smt_and(smt, conversion->guard,
                   smt_not(smt, smt_admits(smt, conversion->type, conversion->term)));
}

static bool may_happen_early(const AgedCall *step, Z3_ast event) {
    Smt *smt = step->call.theory->smt;
    Z3_ast early = smt_lt(smt, step->age, smt_int(smt, CALLS_HORIZON));
    return theory_check_one(step->call.theory, smt_and(smt, event, early)) != Z3_L_FALSE;
}

/* Returns whether the value turns out not to be slow at a rate at which it was taken to be. */
static bool drop_rates(WrapSearch *search, const AgedCall *step, const Conversion *stored) {
    Smt *smt = search->smt;
    const Variable *variable = description_variable(search->description, stored->index);
    Z3_ast later = smt_add(smt, step->age, smt_int(smt, 1));
    bool dropped = false;
    for (size_t rate = 0; rate < RATES; rate++) {
        bool *slow = &search->slow[stored->index][rate];
        Z3_ast kept = at_most(smt, stored->term, variable->initial, rate_of(variable, rate), later);
        if (!*slow || !may_happen_early(step, smt_and(smt, stored->guard, smt_not(smt, kept))))
            continue;
        *slow = false;
        dropped = true;
    }
    return dropped;
}

typedef enum { KEPT_ALL, DROPPED_RATE, DROPPED_VARIABLE } Dropped;

static Dropped check_operation(WrapSearch *search, const Operation *op) {
    g_autoptr(Arena) arena = arena_new();
    const AgedCall step = aged_call(search, arena, op);
    Facts *facts = search->facts;
    Dropped dropped = KEPT_ALL;
    Z3_ast any = search->smt->no;
    ARRAY_FOR_EACH (const Conversion, conversion, symbolic_unwrapped(step.call.after)) {
        Z3_ast event = overflows(search->smt, conversion);
        if (!may_happen_early(&step, event)) {
            any = smt_or(search->smt, any, event);
            if (!conversion->op && !conversion->is_key && drop_rates(search, &step, conversion))
                dropped = DROPPED_RATE;
        } else if (conversion->op) {
            facts->results_fit[op->index] &= (guint16) ~(1U << conversion->index);
        } else {
            facts->of[conversion->index] &=
                (guint8) ~(conversion->is_key ? FACT_KEYS_FIT : FACT_VALUES_FIT);
            return DROPPED_VARIABLE;
        }
    }
    facts->wraps_late[op->index] = theory_check_one(step.call.theory, any) != Z3_L_FALSE;
    return dropped;
}

static void count_change(void *data, const Expr *expr) {
    *(size_t *)data += expr_mutates(expr->kind) || expr->kind == EXPR_INDEX;
}

static bool has_unsigned(const Description *description, const Operation *op) {
    for (size_t i = op->n_args; i < op->n_fields; i++)
        if (type_wraps(op->fields[i].type))
            return true;
    LIST_FOR_EACH (const Variable, variable, description->variables)
        if (type_wraps(variable->key) || type_wraps(variable->value))
            return true;
    return false;
}

bool wrapping_find(Smt *smt, const Description *description, Facts *facts) {
    WrapSearch search = {smt, description, facts, {{false}}, 0};
    for (guint slot = 0; slot < description->variables->len; slot++)
        for (size_t rate = 0; rate < RATES; rate++)
            search.slow[slot][rate] = type_wraps(description_variable(description, slot)->value) &&
                                      facts->of[slot] & FACT_VALUES_FIT;
    LIST_FOR_EACH (const Operation, op, description->operations) {
        size_t changes = 0;
        operation_visit(op, count_change, &changes);
        search.growth = MAX(search.growth, changes);
    }
    const size_t count = description->operations->len;
    for (size_t i = 0, unchanged = 0; unchanged < count; i = (i + 1) % count) {
        const Operation *op = description_op(description, i);
        const Dropped dropped =
            has_unsigned(description, op) ? check_operation(&search, op) : KEPT_ALL;
        if (dropped == DROPPED_VARIABLE)
            return true;
        unchanged = dropped == KEPT_ALL ? unchanged + 1 : 0;
    }
    return false;
}

/* The same facts, but that every unsigned value wraps when it must. */
static Facts always_wrapping(const Description *description, const Facts *proved) {
    Facts facts = *proved;
    for (guint slot = 0; slot < description->variables->len; slot++)
        facts.of[slot] &= FACT_ALL;
    for (guint i = 0; i < description->operations->len; i++)
        facts.results_fit[i] = 0;
    return facts;
}

void wrapping_note(Smt *smt, const Inference *inference, const Expr *condition, Pair *pair) {
    enum { SIZE_BITS = 62 }; /* no memory holds a larger collection */
    const Description *description = inference->description;
    const Facts *facts = &inference->facts;
    if (!facts->wraps_late[pair->a] && !facts->wraps_late[pair->b])
        return;
    g_autoptr(Arena) arena = arena_new();
    const Facts wrapping = always_wrapping(description, facts);
    PairFormula *formula =
        pair_formula_new(smt, arena, description, &wrapping, description_op(description, pair->a),
                         description_op(description, pair->b));
    if (inference->movers)
        pair_formula_keep_order(formula);
    Z3_ast admitted = pair_formula_encode(formula, condition);
    ARRAY_FOR_EACH (const Reading, reading, symbolic_readings(formula->start))
        if (reading->method == EXPR_SIZE)
            theory_assume(formula->theory,
                          smt_le(smt, reading->constant, smt_int(smt, (Number)1 << SIZE_BITS)));
    theory_limit(formula->theory, STEPS_MAX);
    if (theory_check_one(formula->theory, smt_and(smt, admitted, formula->conflicts)) != Z3_L_FALSE)
        pair_note(pair, "this may not hold once an unsigned value wraps, which takes over a "
                        "million calls; a cast in the model makes spex allow for it");
}
