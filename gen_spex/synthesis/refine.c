#include "gen_spex/synthesis/refine.h"

#include "gen_spex/synthesis/fit.h"
#include "gen_spex/synthesis/inspect.h"
#include "gen_spex/synthesis/refute.h"
#include "harness/triage/shrink.h"

enum {
    REFINEMENTS_MAX = 10, /* of one operation: beyond this it is being fitted to accidents */
    VARIATIONS = 6,       /* further samples in the state of a counterexample */
    SMALL_MAX = 8,
};

typedef struct {
    const Guess *guess;
    Recording *best;
    size_t until; /* the recorder's count of calls at which to stop */
} MistakeSearch;

static bool is_still_mistaken(Script *candidate, void *data) {
    MistakeSearch *search = data;
    const Recorder *recorder = search->guess->recorder;
    if (recorder->calls > search->until)
        return false;
    for (size_t i = 0; i < script_length(candidate); i++) {
        const Call call = script_get(candidate, i);
        if (!batch_allows(recorder->batches, &call))
            return false;
    }
    Recording *mistake = refute_by_script(search->guess, candidate);
    if (!mistake)
        return false;
    script_truncate(candidate, script_length(mistake->script));
    recording_free(search->best);
    search->best = mistake;
    return true;
}

/* Whether it is still a mistake with `to` for each integer argument that is `from`. */
static bool try_replacing(MistakeSearch *search, Number from, Number to) {
    g_autoptr(Script) candidate = script_copy(search->best->script);
    for (size_t i = 0; i < script_length(candidate); i++) {
        const CallInPlace call = script_at(candidate, i);
        for (size_t j = 0; j < call.op->n_args; j++)
            if (call.values[j] == from && call.op->fields[j].type->sort == SORT_INT)
                call.values[j] = type_draw(call.op->fields[j].type, to);
    }
    return is_still_mistaken(candidate, search);
}

/* Brings each large argument to the very value at which the code changes its ways. */
static void bisect_arguments(MistakeSearch *search) {
    for (size_t i = 0; i < script_length(search->best->script); i++) {
        const Call call = script_get(search->best->script, i);
        for (size_t j = 0; j < call.op->n_args; j++) {
            Number right = 0, wrong = call.values[j];
            if (call.op->fields[j].type->sort != SORT_INT || (wrong >= -1 && wrong <= SMALL_MAX))
                continue;
            /* Most arguments are at their limit already, which one run shows. */
            for (Number middle = wrong + (wrong < 0 ? 1 : -1); middle != right && middle != wrong;
                 middle = right + (wrong - right) / 2)
                if (try_replacing(search, wrong, middle))
                    wrong = middle;
                else
                    right = middle;
        }
    }
}

Recording *refine_shrink(const Guess *guess, const Recording *mistake, size_t calls) {
    MistakeSearch search = {guess, recording_part(mistake, 0, script_length(mistake->script)),
                            guess->recorder->calls + calls};
    script_free(script_shrink(mistake->script, is_still_mistaken, &search));
    search.until = guess->recorder->calls + calls;
    if (script_length(search.best->script) < (size_t)SMALL_MAX * SMALL_MAX)
        bisect_arguments(&search);
    return search.best;
}

static void print_answer(GString *text, const Call *call, Step step) {
    if (step == STEP_DONE && call->op->n_fields > call->op->n_args)
        call_print_results(g_string_append(text, "gives "), call);
    else
        g_string_append(text, step == STEP_DONE        ? "allows it"
                              : step == STEP_FORBIDDEN ? "refuses it"
                                                       : "overflows");
}

const char *refine_mistake_in_words(const Guess *guess, const Recording *mistake) {
    const size_t last = script_length(mistake->script) - 1;
    g_autoptr(State) state = state_new(guess->state);
    guess_run(guess, state, mistake->script, last);
    const Call seen = script_get(mistake->script, last);
    Call expected = seen;
    const Step step = program_step(guess_program(guess, seen.op), seen.op, state, expected.values);
    GString *text = g_string_new("at the end of ");
    g_string_append_printf(text, "%s, the code ", scripts_in_words(guess->arena, mistake->script));
    print_answer(text, &seen, mistake->made[last] ? STEP_DONE : STEP_FORBIDDEN);
    print_answer(g_string_append(text, " and the model "), &expected, step);
    return arena_finish(guess->arena, text);
}

/* Runs the first `count` calls of `script`, then `extra` if it is given, and inspects the state. */
static Recording *record_inspected(const Observers *observers, const Script *script, size_t count,
                                   const Script *extra) {
    const Guess *guess = observers->guess;
    Recording *recording = recording_new();
    script_extend(recording->script, script);
    script_truncate(recording->script, count);
    g_autoptr(State) state = state_new(guess->state);
    guess_run(guess, state, script, count);
    if (extra)
        script_extend(recording->script, extra);
    inspect_append(observers, recording->script, state, true);
    if (!recorder_run(guess->recorder, &recording, 1))
        script_truncate(recording->script, 0);
    return recording;
}

static bool is_explained(const Guess *guess, const Recording *recording) {
    return guess_first_mistake(guess, recording) == script_length(recording->script);
}

/* Finds a call after which, but not before which, the state can be seen to be wrong, as far as
 * `last`, the call that differs, and the observers show. Sets *at to its index. NULL if even a new
 * object seems wrong. */
static Recording *find_wrong_effect(const Observers *observers, const Recording *mistake,
                                    const Script *last, size_t *at) {
    size_t right = 0, wrong = script_length(mistake->script) - 1;
    g_autoptr(Recording) fresh = record_inspected(observers, mistake->script, 0, last);
    if (wrong == 0 || !is_explained(observers->guess, fresh))
        return NULL;
    Recording *shown = record_inspected(observers, mistake->script, wrong, last);
    while (wrong - right > 1) {
        const size_t middle = right + (wrong - right) / 2;
        g_autoptr(Recording) tried = record_inspected(observers, mistake->script, middle, last);
        if (is_explained(observers->guess, tried)) {
            right = middle;
            continue;
        }
        wrong = middle;
        recording_free(shown);
        shown = g_steal_pointer(&tried);
    }
    *at = right;
    return shown;
}

/* Samples of the same operation in the same state, and in the state before, with other arguments.
 * They tell a limit on the state from one on an argument. */
static void add_variations(Guess *guess, const Observers *observers, const Script *script,
                           size_t at) {
    const Call call = script_get(script, at);
    Number pool[FIELDS_MAX + 4] = {1, 2, SMALL_MAX + 1, call.op->n_args ? call.values[0] - 1 : 0};
    for (size_t i = 0; i < call.op->n_args; i++)
        pool[4 + i] = call.values[i];
    for (size_t i = 0; i < (call.op->n_args ? VARIATIONS : 2); i++) {
        const size_t count = at - (at > 0 && i % 3 == 0);
        g_autoptr(Script) other = script_new();
        if (!recorder_append_drawn(guess->recorder, other, call.op, pool, 4 + call.op->n_args))
            continue;
        g_autoptr(Recording) recording = record_inspected(observers, script, count, other);
        g_autoptr(State) before = state_new(guess->state);
        guess_run(guess, before, script, count);
        if (!guess->recorder->stopped)
            guess_add_sample(guess, before, recording, count, false);
    }
}

/* Fits the operation of the call at `at` again. If that fails, the new samples are forgotten. */
static bool refit(Guess *guess, const Observers *observers, const Recording *recording, size_t at) {
    if (guess->recorder->stopped)
        return false;
    const Call call = script_get(recording->script, at);
    OperationGuess *guessed = &guess->ops[call.op->index];
    const bool results = guessed->program.gives_results;
    g_autoptr(State) before = state_new(guess->state);
    guess_run(guess, before, recording->script, at);
    guess_add_sample(guess, before, recording, at, true);
    const void *first_new = guessed->samples->pdata[guessed->samples->len - 1];
    const Program old = guessed->program;
    grammar_add_thresholds(guessed->grammar, guess->recorder, before, &call);
    bool fits =
        guessed->refinements < REFINEMENTS_MAX && fit_program(guess, call.op, results, true);
    if (fits) {
        guessed->program = old;
        add_variations(guess, observers, recording->script, at);
        fits = fit_program(guess, call.op, results, true);
    }
    guint kept = 0;
    if (!fits && g_ptr_array_find(guessed->samples, first_new, &kept))
        g_ptr_array_set_size(guessed->samples, (gint)kept);
    guessed->refinements += fits;
    return fits;
}

/* Whether the other operations of the script get on without this one, which the seed cannot be. */
static bool is_needed_to_fail(const Guess *guess, const Script *script, const Operation *op) {
    g_autoptr(GPtrArray) others = g_ptr_array_new();
    for (size_t i = 0; i < script_length(script); i++)
        if (script_at(script, i).op != op)
            g_ptr_array_add(others, (Operation *)script_at(script, i).op);
    if (op == guess->seed->op || op == script_at(script, script_length(script) - 1).op)
        return false;
    g_autoptr(Recording) mistake = refute_by_walks_of(guess, others);
    return !mistake;
}

/* The effect of an earlier call is suspected first: blaming a reader for a writer's limit would
 * explain this script, and no other. The suspect does not judge its own effect where others can. */
bool refine_guess(Guess *guess, const Recording *mistake, Misfit *misfit) {
    g_autoptr(Arena) arena = arena_new();
    const size_t last = script_length(mistake->script) - 1;
    const Operation *answerer = script_at(mistake->script, last).op;
    const Observers all = observers_of(arena, guess, NULL);
    const Observers others = observers_of(arena, guess, answerer);
    g_autoptr(Recording) question = recording_part(mistake, last, last + 1);
    size_t at = 0;
    g_autoptr(Recording) shown = find_wrong_effect(&all, mistake, question->script, &at);
    if (shown && refit(guess, &all, shown, at))
        return true;
    const bool has_others = !observers_are_none(&others);
    g_autoptr(Recording) unasked = record_inspected(&others, mistake->script, last, NULL);
    const bool state_is_right = !shown || is_explained(guess, unasked);
    const bool judges_itself =
        !has_others || program_change(guess_program(guess, answerer)) == EFFECT_REMOVES;
    const Observers *judges = judges_itself ? &all : &others;
    g_autoptr(Recording) asked = record_inspected(judges, mistake->script, last, question->script);
    if (state_is_right && refit(guess, judges, asked, last))
        return true;
    const Operation *suspect = shown ? script_at(mistake->script, at).op : NULL;
    const bool only_answers = answerer == guess->seed->op || !mistake->made[last] ||
                              program_change(guess_program(guess, answerer)) == EFFECT_NONE;
    const bool is_guilty =
        suspect && (!state_is_right || !has_others ||
                    (only_answers && is_needed_to_fail(guess, mistake->script, suspect)));
    *misfit = is_guilty ? (Misfit){suspect, false} : (Misfit){answerer, only_answers};
    return false;
}
