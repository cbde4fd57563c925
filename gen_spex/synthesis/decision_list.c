#include "gen_spex/synthesis/decision_list.h"

#include <string.h>

enum {
    COST_RULE = 2,
    /* These two lead to the usual style, in which a call first returns if there is nothing to do.
     */
    COST_EARLY_EFFECT = 1,
    COST_KEPT_TEST = 4,
    COST_NONE = 1 << 20,    /* of what cannot be done */
    SEARCH_STEPS_MAX = 4000 /* after which the best list so far stands */
};

typedef struct {
    const Choices *choices;
    Rule rules[RULES_MAX];
    Program *best;
    unsigned best_cost;
    size_t steps;
} RuleSearch;

unsigned sample_set_count(SampleSet set) {
    return (unsigned)(__builtin_popcountll((guint64)set) +
                      __builtin_popcountll((guint64)(set >> 64)));
}

bool decision_list_requirements(const Choices *choices, SampleSet made, SampleSet refused,
                                Program *program) {
    for (program->n_requirements = 0; refused; program->n_requirements++) {
        const Choice *best = NULL;
        unsigned most = 0;
        ARRAY_FOR_EACH (const Choice, test, choices->tests) {
            const unsigned count =
                made & ~test->holds ? 0 : sample_set_count(refused & ~test->holds);
            if (count > most || (best && count == most && test->cost < best->cost)) {
                best = test;
                most = count;
            }
        }
        if (!best || !made || program->n_requirements == REQUIREMENTS_MAX)
            return false;
        program->requirements[program->n_requirements] = best->item;
        refused &= best->holds;
    }
    return true;
}

/* Adds the cost of the cheapest choice that is right for all of `samples`, and returns its item. */
static const void *cheapest(const GArray *choices, SampleSet samples, unsigned *cost) {
    if (!choices || *cost >= COST_NONE)
        return NULL;
    const Choice *best = NULL;
    ARRAY_FOR_EACH (const Choice, choice, choices)
        if (!(samples & ~choice->holds) && (!best || choice->cost < best->cost))
            best = choice;
    *cost += best ? best->cost : COST_NONE;
    return best ? best->item : NULL;
}

/* The cost of one rule that serves all of `samples`; at least COST_NONE if there is none. */
static unsigned choose_body(const Choices *choices, SampleSet samples, Rule *rule) {
    unsigned cost = 0;
    rule->effect = cheapest(choices->effects, samples, &cost);
    for (size_t i = 0; i < FIELDS_MAX; i++)
        rule->results[i] = cheapest(choices->results[i], samples, &cost);
    if (cost >= COST_NONE || !rule->effect || rule->effect->change == EFFECT_NONE)
        return cost;
    for (size_t i = 0; i < FIELDS_MAX; i++)
        if (rule->results[i] && rule->results[i]->expr->sort == SORT_BOOL &&
            expr_contains(rule->results[i]->expr, EXPR_STATE))
            cost += COST_KEPT_TEST;
    return cost + (rule->test ? COST_EARLY_EFFECT : 0);
}

/* Whether a list of any length exists. A rule that can be taken never hurts, so no search is
 * needed, and most operations that do not fit are turned away here. */
static bool has_any_list(const Choices *choices, SampleSet samples) {
    Rule rule = {0};
    for (SampleSet before = 0; samples != before;) {
        before = samples;
        ARRAY_FOR_EACH (const Choice, test, choices->tests)
            if (samples & test->holds &&
                choose_body(choices, samples & test->holds, &rule) < COST_NONE)
                samples &= ~test->holds;
    }
    return choose_body(choices, samples, &rule) < COST_NONE;
}

static void search_rules(RuleSearch *search, SampleSet samples, size_t depth, size_t length,
                         unsigned cost, unsigned thresholds) {
    Rule *rule = &search->rules[depth];
    if (depth + 1 == length) {
        rule->test = NULL;
        cost += choose_body(search->choices, samples, rule);
        if (cost < search->best_cost) {
            search->best_cost = cost;
            search->best->n_rules = length;
            memcpy(search->best->rules, search->rules, sizeof search->rules);
        }
        return;
    }
    ARRAY_FOR_EACH (const Choice, test, search->choices->tests) {
        const SampleSet taken = samples & test->holds;
        const unsigned used = thresholds + ((const Term *)test->item)->is_threshold;
        if (!taken || taken == samples || used > THRESHOLDS_MAX || search->steps > SEARCH_STEPS_MAX)
            continue;
        rule->test = test->item;
        const unsigned sum =
            cost + COST_RULE + test->cost + choose_body(search->choices, taken, rule);
        if (sum >= search->best_cost)
            continue;
        search->steps++;
        search_rules(search, samples & ~taken, depth + 1, length, sum, used);
    }
}

bool decision_list_rules(const Choices *choices, SampleSet samples, Program *program) {
    if (!has_any_list(choices, samples))
        return false;
    RuleSearch search = {choices, .best = program, .best_cost = COST_NONE};
    for (size_t length = 1; length <= RULES_MAX; length++)
        search_rules(&search, samples, 0, length, 0, 0);
    return search.best_cost < COST_NONE;
}
