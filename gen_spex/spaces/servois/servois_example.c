#include "gen_spex/spaces/servois/servois_example.h"

#include "ops/read/servois/valuation.h"

static bool is_allowed(const Valuation *valuation, bool b_first, bool of_b) {
    const Executions *executions = valuation->executions;
    return valuation_of(valuation, executions->steps[b_first][of_b]->allowed) !=
           executions->smt->no;
}

/* NULL if the call before it was not allowed. */
static const char *outcome_text(const Valuation *valuation, bool b_first, bool of_b) {
    const Executions *executions = valuation->executions;
    if (of_b != b_first && !is_allowed(valuation, b_first, b_first))
        return NULL;
    const GPtrArray *fields = executions->steps[b_first][of_b]->fields;
    return is_allowed(valuation, b_first, of_b)
               ? valuation_results(valuation, of_b ? executions->b : executions->a,
                                   (const Z3_ast *)fields->pdata)
               : "not allowed";
}

/* Returns whether the orders differ in it. */
static bool add_call(Example *example, const Valuation *valuation, bool of_b) {
    g_autofree char *call =
        g_strconcat(of_b ? "b: " : "a: ", valuation_call(valuation, of_b), NULL);
    const char *ab = outcome_text(valuation, false, of_b),
               *ba = outcome_text(valuation, true, of_b);
    const bool differs = !example->commutes && ab && ba && !g_str_equal(ab, ba);
    example_add_row(example, call, ab ? ab : "not reached", ba ? ba : "not reached", differs);
    return differs || !ab || !ba;
}

static void add_field(Example *example, const Valuation *valuation, guint index) {
    const Executions *executions = valuation->executions;
    Smt *smt = executions->smt;
    Z3_ast ab = g_ptr_array_index(executions->steps[false][true]->state, index);
    Z3_ast ba = g_ptr_array_index(executions->steps[true][false]->state, index);
    if (valuation_of(valuation, smt_eq(smt, ab, ba)) == smt->yes)
        return;
    const bool whole =
        g_str_equal(valuation_text(valuation, ab, false), valuation_text(valuation, ba, false));
    const char *one = valuation_text(valuation, ab, whole),
               *other = valuation_text(valuation, ba, whole);
    const GPtrArray *fields = executions->semantics->description->relational->state;
    g_autofree char *name = g_strconcat("then ", declared_at(fields, index)->name, NULL);
    if (!g_str_equal(one, other))
        example_add_row(example, name, one, other, true);
}

Example *servois_example(const Executions *executions, Z3_model model, bool commutes) {
    Smt *smt = executions->smt;
    const Valuation valuation = valuation_new(executions, model, !commutes);
    Example *example = example_new();
    example->commutes = commutes;
    example->b_first = smt_holds(smt, model, executions->b_first);
    example->setup = g_strdup("");
    example->state = g_strdup(valuation_state(&valuation));
    bool told = add_call(example, &valuation, false);
    told |= add_call(example, &valuation, true);
    if (commutes || told)
        return example;
    if (valuation_of(&valuation, executions_postcondition(executions)) == smt->no)
        example_add_row(example, "postcondition", "false", "", true);
    else
        for (guint i = 0; i < executions->semantics->state->len; i++)
            add_field(example, &valuation, i);
    return example;
}
