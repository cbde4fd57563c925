#include "gen_spex/synthesis/fit.h"

#include "gen_spex/synthesis/decision_list.h"

/* The calls that show an effect are judged by programs that may still be wrong, and the code may
 * have a fault. So one sample in this many may go unexplained until a counterexample insists. */
enum { SAMPLES_PER_UNEXPLAINED = 3 };

static SampleSet only(guint index) {
    return (SampleSet)1 << index;
}

static const Value *values_of(const CallSample *sample) {
    return script_at(sample->calls->script, 0).values;
}

/* Adds the choice, unless one that costs no more is right for just the same samples. */
static void offer(GArray *choices, Choice choice) {
    ARRAY_FOR_EACH (Choice, known, choices)
        if (known->holds == choice.holds) {
            *known = choice.cost < known->cost ? choice : *known;
            return;
        }
    if (choice.holds)
        g_array_append_val(choices, choice);
}

/* Offers each term for the samples in which it is true; or with a `field`, has that one's value. */
static void offer_terms(GArray *choices, const GPtrArray *terms, const GPtrArray *samples,
                        const Operation *op, const Field *field) {
    LIST_FOR_EACH (const Term, term, terms) {
        const Sort sort = term->expr->sort, wanted = field ? field->type->sort : SORT_BOOL;
        if (sort != wanted && !(sort == SORT_NULL && wanted != SORT_INT && wanted != SORT_BOOL))
            continue;
        Choice choice = {0, term->cost, term};
        LIST_FOR_EACH (const CallSample, sample, samples) {
            const Value *values = values_of(sample);
            const Value value = interpret_expr(term->expr, sample->before, values, NULL);
            if (value == (field ? values[field - op->fields] : true))
                choice.holds |= only(sample_index);
        }
        offer(choices, choice);
    }
}

static GArray *result_choices(Arena *arena, const OperationGuess *guessed, size_t index) {
    const Grammar *grammar = guessed->grammar;
    const Operation *op = grammar->op;
    GArray *choices = arena_array(arena, sizeof(Choice));
    Choice unassigned = {0};
    LIST_FOR_EACH (const CallSample, sample, guessed->samples)
        unassigned.holds |= values_of(sample)[index] == 0 ? only(sample_index) : 0;
    if (!op->returns || index > op->n_args)
        offer(choices, unassigned);
    offer_terms(choices, grammar->values, guessed->samples, op, &op->fields[index]);
    offer_terms(choices, grammar->tests, guessed->samples, op, &op->fields[index]);
    return choices;
}

/* An effect is right for a sample if the later calls answer as the state that it leaves says. */
static GArray *effect_choices(Arena *arena, const Guess *guess, const OperationGuess *guessed) {
    GArray *choices = arena_array(arena, sizeof(Choice));
    g_autoptr(State) state = state_new(guess->state);
    const GPtrArray *effects = grammar_effects(guessed->grammar);
    SampleSet unchanged = 0; /* those for which no effect, which comes first, is right */
    LIST_FOR_EACH (const Effect, effect, effects) {
        Choice choice = {0, effect->cost, effect};
        LIST_FOR_EACH (const CallSample, sample, guessed->samples) {
            state_assign(state, sample->before);
            if (!effect_apply(effect, state, values_of(sample)))
                continue;
            if (effect_index > 0 && state_equal(state, sample->before))
                choice.holds |= unchanged & only(sample_index);
            else if (guess_agrees_until(guess, state, sample->calls, 1) ==
                     script_length(sample->calls->script))
                choice.holds |= only(sample_index);
        }
        unchanged = effect_index == 0 ? choice.holds : unchanged;
        offer(choices, choice);
    }
    return choices;
}

/* Takes the samples that no effect explains out of *samples, if they may be passed over. */
static bool drop_unexplained(const GArray *effects, SampleSet required, SampleSet *samples) {
    SampleSet unexplained = *samples;
    ARRAY_FOR_EACH (const Choice, effect, effects)
        unexplained &= ~effect->holds;
    const bool are_few =
        sample_set_count(unexplained) * SAMPLES_PER_UNEXPLAINED <= sample_set_count(*samples);
    *samples &= ~unexplained;
    return are_few && !(unexplained & required);
}

bool fit_program(Guess *guess, const Operation *op, bool results, bool effect) {
    g_autoptr(Arena) arena = arena_new();
    OperationGuess *guessed = &guess->ops[op->index];
    SampleSet made = 0, refused = 0, required = 0;
    LIST_FOR_EACH (const CallSample, sample, guessed->samples) {
        *(sample->calls->made[0] ? &made : &refused) |= only(sample_index);
        required |= sample->is_required ? only(sample_index) : 0;
    }
    Choices choices = {.tests = arena_array(arena, sizeof(Choice))};
    offer_terms(choices.tests, guessed->grammar->tests, guessed->samples, op, NULL);
    Program program = {.gives_results = results, .gives_effect = effect};
    if (!made || !decision_list_requirements(&choices, made, refused, &program))
        return false;
    for (size_t i = op->n_args; results && i < op->n_fields; i++)
        choices.results[i] = result_choices(arena, guessed, i);
    choices.effects = effect ? effect_choices(arena, guess, guessed) : NULL;
    if ((effect && !drop_unexplained(choices.effects, required, &made)) ||
        !decision_list_rules(&choices, made, &program))
        return false;
    guessed->program = program;
    return true;
}
