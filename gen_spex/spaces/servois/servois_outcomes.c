#include "gen_spex/spaces/servois/servois_outcomes.h"

#include "ops/read/servois/eliminate.h"

/* Asks for a conflict of which `extra` holds too, and keeps both if there is one. */
static bool try_assume(ServoisSpace *space, GPtrArray *formulas, Z3_ast extra, Z3_model *model) {
    g_ptr_array_add(formulas, extra);
    Z3_model found = *model;
    if (smt_holds(space->encoding.smt, found, extra) ||
        decide(space->decider, formulas, &found) == Z3_L_TRUE) {
        *model = found;
        return true;
    }
    g_ptr_array_remove_index(formulas, formulas->len - 1);
    return false;
}

/* The choice as it is, and if it is a number, one more and one less. */
static GPtrArray *neighbours(Smt *smt, Z3_ast choice) {
    GPtrArray *near = g_ptr_array_new();
    g_ptr_array_add(near, choice);
    const Z3_sort_kind kind = term_sort_kind(smt, choice);
    if (kind == Z3_BOOL_SORT)
        g_ptr_array_add(near, smt_not(smt, choice));
    for (int by = 1; by >= -1 && (kind == Z3_INT_SORT || kind == Z3_REAL_SORT); by -= 2)
        g_ptr_array_add(near, smt_add(smt, choice, Z3_mk_int(smt->z3, by, term_sort(smt, choice))));
    return near;
}

/* Other choices that make a conflict, as terms over the choices that did not. The fewer of them are
 * plain values, the more executions they serve for. */
static GPtrArray *find_rival_choices(ServoisSpace *space, GPtrArray *formulas, Z3_model *model) {
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    GPtrArray *rival_choices = g_ptr_array_new();
    for (guint i = 0; i < executions->choices->len; i++) {
        Z3_ast rival = g_ptr_array_index(executions->other_choices, i);
        g_autoptr(GPtrArray) near = neighbours(smt, g_ptr_array_index(executions->choices, i));
        guint k = 0;
        while (k < near->len &&
               !try_assume(space, formulas, smt_eq(smt, rival, near->pdata[k]), model))
            k++;
        g_ptr_array_add(rival_choices, k < near->len ? near->pdata[k] : NULL);
    }
    for (guint i = 0; i < rival_choices->len; i++)
        if (!rival_choices->pdata[i])
            rival_choices->pdata[i] =
                smt_evaluate(smt, *model, executions->other_choices->pdata[i]);
    return rival_choices;
}

static void rule_out(ServoisSpace *space, GPtrArray *formulas, Z3_model *model) {
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    g_autoptr(GPtrArray) rival_choices = find_rival_choices(space, formulas, model);
    Z3_ast instance =
        term_substitute(smt, executions->conflict, executions->other_choices, rival_choices);
    Z3_ast region = eliminate_region(smt, *model, executions->conflict, space->fixed);
    space->encoding.commutes =
        smt_and(smt, space->encoding.commutes, smt_not(smt, smt_or(smt, instance, region)));
}

SearchResult outcomes_find_conflict(ServoisSpace *space, Z3_model *model) {
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    const bool determined = executions->choices->len == 0;
    /* A quantifier may leave it neither true nor false. */
    Z3_ast verdict = determined ? smt_evaluate(smt, *model, executions->conflict) : NULL;
    if (verdict == smt->yes || verdict == smt->no)
        return verdict == smt->yes ? SEARCH_FOUND : SEARCH_NONE;
    g_autoptr(GPtrArray) formulas = g_ptr_array_new();
    g_ptr_array_add(formulas, executions->conflict);
    g_ptr_array_add(formulas, term_pin(smt, *model, space->fixed));
    g_ptr_array_add(formulas, term_pin(smt, *model, space->seen));
    g_ptr_array_add(formulas, term_pin(smt, *model, executions->choices));
    const SearchResult search = search_result_of(decide(space->decider, formulas, model));
    if (search == SEARCH_FOUND && !determined)
        rule_out(space, formulas, model);
    return search;
}
