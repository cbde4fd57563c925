/* The solver's state is made concrete, and the interpreter looks for calls that build it. Where
 * that fails, the solver is asked for the calls. Either way the interpreter has the last word. */
#include "gen_spex/spaces/model/concretise.h"

#include "ops/run/orders.h"
#include "ops/run/reach.h"
#include "ops/run/suffix.h"
#include "ops/smt/unroll.h"

/* How many calls the solver is asked for. Each one more makes the formula much harder. */
enum { SETUP_FROM_NEAREST = 2, SETUP_SHALLOW = 3, SETUP_DEEP = 6 };
enum { SUFFIX_SHORT = 2, SUFFIX_LONG = 4 };

typedef struct {
    ModelSpace *space;
    const Query *query;
    Z3_ast also;
} Goal;

static Execution *execution_in(const PairFormula *pair, Z3_model model) {
    Execution *execution = execution_new();
    execution->a.op = pair->a;
    execution->b.op = pair->b;
    execution->b_first = smt_holds(pair->smt, model, pair->b_first);
    for (size_t i = 0; i < pair->a->n_fields; i++)
        execution->a.values[i] = smt_number(pair->smt, model, pair->frame[i]);
    for (size_t i = 0; i < pair->b->n_fields; i++)
        execution->b.values[i] = smt_number(pair->smt, model, pair->frame[pair->a->n_fields + i]);
    return execution;
}

static bool shows_difference(const ModelSpace *space, const Execution *execution) {
    g_autoptr(Script) ab = execution_trace(space->walk.description, execution, false);
    g_autoptr(Script) ba = execution_trace(space->walk.description, execution, true);
    bool in_range = true;
    for (int side = 0; space->walk.in_range && side < 2; side++) {
        g_autoptr(State) state = state_new(space->walk.description);
        in_range &= interpret_script(state, side ? ba : ab) == script_length(side ? ba : ab);
    }
    return in_range && !execution_traces_agree(execution, ab, ba);
}

static Hints argument_hints(const ModelSpace *space, const Execution *execution) {
    Hints hints = {.count = 0};
    for (int side = 0; side < 2; side++) {
        const Call *call = side ? &execution->b : &execution->a;
        for (size_t i = 0; i < call->op->n_args; i++)
            hints_add(&hints, kinds_of_field(space->walk.kinds, call->op, i), call->values[i]);
    }
    return hints;
}

/* Each call that moves the elements of a seq multiplies what has to be said of the others. */
static bool moves_elements(const Description *description) {
    LIST_FOR_EACH (const Variable, variable, description->variables)
        if (variable_is_indexed(variable) &&
            (variable_uses(variable, EXPR_REMOVE) || variable_uses(variable, EXPR_REMOVE_AT) ||
             variable_uses(variable, EXPR_INSERT_AT)))
            return true;
    return false;
}

static bool add_suffix(const ModelSpace *space, Execution *execution, const State *one,
                       const State *other) {
    const Hints hints = argument_hints(space, execution);
    g_autoptr(Script) found = suffix_find(&space->walk, one, other, &hints);
    if (found) {
        script_extend(execution->suffix, found);
        return true;
    }
    const size_t most = moves_elements(space->walk.description) ? SUFFIX_SHORT : SUFFIX_LONG;
    for (size_t steps = SUFFIX_SHORT; steps <= most; steps += SUFFIX_SHORT) {
        g_autoptr(Script) chosen =
            unroll_suffix(space->pair->smt, one, other, &space->inference->facts, steps);
        if (chosen)
            script_extend(execution->suffix, chosen);
        if (chosen && shows_difference(space, execution))
            return true;
        script_truncate(execution->suffix, 0);
    }
    return false;
}

/* So that the code, too, is seen to end alike in both orders: some calls that only read. */
static void add_readers(const ModelSpace *space, Execution *execution, const State *end) {
    enum { READERS_MAX = 12, EACH_MAX = 2 }; /* in all, and of one operation */
    const Description *description = space->walk.description;
    const Hints hints = argument_hints(space, execution);
    g_autoptr(State) state = state_copy(end);
    Script *suffix = execution->suffix;
    for (guint i = 0; i < description->operations->len && script_length(suffix) < READERS_MAX;
         i++) {
        if (description_op(description, i)->mutates)
            continue;
        CandidateCalls calls;
        candidate_calls_start(&calls, &space->walk, description_op(description, i), &hints);
        Call call;
        for (int n = 0; n < EACH_MAX && candidate_calls_next(&calls, &call); n++)
            if (walk_step(&space->walk, state, &call))
                script_append(suffix, &call);
    }
}

static bool satisfies_query(const Goal *goal, const ModelSample *found) {
    const Query *query = goal->query;
    if (query->want != WANT_ANY && found->sample.commutes != (query->want == WANT_COMMUTING))
        return false;
    const Bits support = query_support(query);
    Bits cell = {{0}};
    bool overflow = false;
    BITS_FOR_EACH (i, &support)
        bits_put(&cell, i,
                 interpret_expr(goal->space->exprs[i], found->start, found->frame, &overflow));
    return !overflow && query_admits(query, &cell);
}

/* Makes `found` the execution, if from `start` it goes as the solver said. Takes neither. */
static bool confirm(const Goal *goal, const Execution *proposed, const State *start, bool built,
                    ModelSample *found) {
    ModelSpace *space = goal->space;
    Arena *arena = space->space.arena;
    g_auto(Orders) orders = orders_run(start, proposed);
    const OrderRun own = orders.own, other = orders.other;
    const bool as_said =
        call_same_results(&own.a, &proposed->a) && call_same_results(&own.b, &proposed->b);
    if (!own.allowed || own.end->truncated || other.end->truncated ||
        (space->inference->view == VIEW_CALLS && !as_said) ||
        (built && space->walk.in_range && (own.overflowed || other.overflowed)))
        return false;
    g_autoptr(Execution) execution = execution_copy(proposed);
    execution->a = own.a;
    execution->b = own.b;
    ModelSample tried = {.start = start, .model = found->model};
    tried.sample.commutes = orders_commute(&orders);
    execution_frame(execution, tried.frame);
    if (!satisfies_query(goal, &tried))
        return false;
    *found = tried;
    found->start = arena_own(arena, state_copy(start), (GDestroyNotify)state_free);
    if (!built)
        return true;
    if (tried.sample.commutes)
        add_readers(space, execution, own.end);
    else if (orders_agree(&orders) && !add_suffix(space, execution, own.end, other.end))
        found->sample.missing = MISSING_SUFFIX;
    found->sample.key = arena_own(arena, execution_encode(execution), g_free);
    found->sample.execution =
        arena_own(arena, g_steal_pointer(&execution), (GDestroyNotify)execution_free);
    return true;
}

static bool confirm_script(const Goal *goal, const Execution *proposed, ModelSample *found) {
    const Walk *walk = &goal->space->walk;
    g_autoptr(State) state = state_new(walk->description);
    for (size_t i = 0; i < script_length(proposed->setup); i++) {
        Call call = script_get(proposed->setup, i);
        if (!walk_step(walk, state, &call))
            return false;
    }
    return confirm(goal, proposed, state, true, found);
}

static void add_fields(GPtrArray *terms, const PairFormula *pair) {
    for (size_t slot = 0; slot < pair->a->n_fields + pair->b->n_fields; slot++)
        g_ptr_array_add(terms, pair->frame[slot]);
}

/* Asks the solver for the execution from `anchor`, which `setup` builds, after `steps` more calls.
 */
static bool solve_from(const Goal *goal, const State *anchor, const Script *setup, size_t steps,
                       ModelSample *found) {
    const ModelSpace *space = goal->space;
    const Description *description = space->walk.description;
    if (walk_expired(&space->walk))
        return false;
    g_autoptr(Arena) arena = arena_new();
    Theory *theory = unroll_theory(space->pair->smt, arena, description);
    Symbolic *start = symbolic_of(theory, anchor, &space->inference->facts);
    const Unrolled *unrolled = unroll(theory, description, start, steps);
    PairFormula *pair =
        pair_formula_from(theory, description, start, space->pair->a, space->pair->b);
    if (space->inference->movers)
        pair_formula_keep_order(pair);
    QueryEncoding encoding = {
        pair->smt, pair->commutes, pair->conflicts, space->encoding.look_alikes, {NULL}};
    const Bits support = query_support(goal->query);
    BITS_FOR_EACH (i, &support)
        encoding.predicates[i] = pair_formula_encode(pair, space->exprs[i]);
    g_autoptr(GPtrArray) formulas = query_encode(&encoding, goal->query);
    g_ptr_array_add(formulas, goal->also);
    if (theory_check(theory, formulas) != Z3_L_TRUE)
        return false;
    add_fields(unrolled->arguments, pair);
    Z3_model model = theory_small_model(theory, formulas, unrolled->arguments);
    g_autoptr(Execution) proposed = execution_in(pair, model);
    script_extend(proposed->setup, setup);
    unroll_read(unrolled, model, proposed->setup);
    return confirm_script(goal, proposed, found);
}

/* Where many states cannot be built, the solver is asked for less and less. */
static bool build(const Goal *goal, Execution *proposed, const State *target, ModelSample *found) {
    enum { FAILURES_BEFORE_SHALLOW = 4, FAILURES_BEFORE_NONE = 16 };
    ModelSpace *space = goal->space;
    g_autoptr(State) initial = state_new(space->walk.description);
    g_autoptr(State) nearest = state_copy(initial);
    g_autoptr(Script) nothing = script_new();
    g_autoptr(Script) setup = target ? reach_state(&space->walk, target, nearest) : script_new();
    script_extend(proposed->setup, setup);
    const bool moved = script_length(setup) > 0;
    const bool deep =
        space->failed_builds < FAILURES_BEFORE_SHALLOW && !moves_elements(space->walk.description);
    const bool shallow = space->failed_builds < FAILURES_BEFORE_NONE;
    return confirm(goal, proposed, nearest, true, found) ||
           solve_from(goal, nearest, setup, 0, found) ||
           (shallow && solve_from(goal, initial, nothing, SETUP_SHALLOW, found)) ||
           (moved && deep && solve_from(goal, nearest, setup, SETUP_FROM_NEAREST, found)) ||
           (deep && solve_from(goal, initial, nothing, SETUP_DEEP, found));
}

/* No script was found: the model answers, from the concrete state if the interpreter agrees. */
static void leave_unbuilt(const Goal *goal, const Execution *proposed, const State *target,
                          ModelSample *found) {
    ModelSpace *space = goal->space;
    Arena *arena = space->space.arena;
    if (!target || !confirm(goal, proposed, target, false, found)) {
        found->sample.commutes = smt_holds(space->pair->smt, found->model, space->pair->commutes);
        execution_frame(proposed, found->frame);
    }
    found->sample.missing = MISSING_SETUP;
    found->sample.key = arena_printf(arena, "unbuilt %zu", space->failed_builds++);
    found->sample.state = target ? arena_own(arena, state_text(target), g_free) : NULL;
}

SearchResult concretise_execution(ModelSpace *space, const Query *query, Z3_ast also,
                                  Sample **sample) {
    const Goal goal = {space, query, also};
    Theory *theory = space->pair->theory;
    g_autoptr(GPtrArray) formulas = query_encode(&space->encoding, query);
    g_ptr_array_add(formulas, also);
    g_autoptr(GPtrArray) terms = symbolic_constants(space->pair->start);
    add_fields(terms, space->pair);
    symbolic_add_fillers(space->pair->start, terms);
    Z3_model model = NULL;
    const SearchResult search =
        search_result_of(theory_solve_small(theory, formulas, terms, &model));
    if (search != SEARCH_FOUND)
        return search;
    ModelSample *found = arena_alloc(theory->arena, ModelSample, 1);
    found->model = model;
    g_autoptr(State) target = symbolic_concretise(space->pair->start, found->model);
    g_autoptr(Execution) proposed = execution_in(space->pair, found->model);
    if (!build(&goal, proposed, target, found))
        leave_unbuilt(&goal, proposed, target, found);
    *sample = &found->sample;
    /* A search that the deadline cut short says nothing of whether the execution exists. */
    return found->sample.missing != MISSING_NOTHING && walk_expired(&space->walk) ? SEARCH_GAVE_UP
                                                                                  : search;
}
