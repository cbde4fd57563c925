#include "gen_spex/synthesis/synthesis.h"

#include "gen_spex/synthesis/congruence.h"
#include "gen_spex/synthesis/first_guess.h"
#include "gen_spex/synthesis/fit.h"
#include "gen_spex/synthesis/invariant.h"
#include "gen_spex/synthesis/layout_notes.h"
#include "gen_spex/synthesis/model_text.h"
#include "gen_spex/synthesis/refine.h"
#include "gen_spex/synthesis/refute.h"
#include "harness/audit/audit.h"
#include "harness/generate/draw.h"
#include "ops/toolchain/integers.h"

enum {
    GUESSES_MAX = 7,         /* that are taken beyond their results */
    COVERED_PER_BREAKER = 4, /* see may_leave_out */
    OVERFILL = 8,         /* a cache that is given so many times what it holds forgets most of it */
    FILLS_IN_TIME = 100,  /* one fill may take this share of all the time */
    RESTARTS_MAX = 3,     /* each without an operation that crashed */
    SHRINK_CALLS = 3000,  /* for a mistake that is to be learned from */
    SHOWN_CALLS = 300000, /* for one that is to be shown */
};

/* A guess that explains fewer short random scripts than this is just wrong, and not nearly right.
 */
static const double explained_min = 2.0 / 3;

/* The tests that a guess must pass, the cheapest first. */
typedef enum {
    TEST_SMALL_WALKS,
    TEST_COLLIDING_WALKS,
    TEST_EDGE_WALKS,
    TEST_NEIGHBOURS,
    TEST_FILLING,
    TEST_AUDIT,
} GuessTest;

typedef struct {
    Arena *arena;
    const SynthesisOptions *options;
    Recorder recorder;
    const char *reason, *suspicion;
    double suspicion_share; /* how much the guess behind it explains */
    size_t filled;
    AuditReport audit;
    bool audit_failed; /* in a way that no script shows again */
} Synthesis;

static bool gives_results(const Program *program) {
    return program->gives_results;
}

/* A program that ignores the state fits under any guess, so it speaks for none. */
static bool uses_state(const Program *program) {
    return program_is_whole(program) &&
           (program_observes(program) || program_change(program) != EFFECT_NONE);
}

/* Whether the model's states are all that there are, whatever calls of it are made. Its results
 * need not be known, but then no proof sees its effect, so that must keep any invariant. */
static bool stays_in_model(const Program *program) {
    return program_is_whole(program) ||
           (program->gives_effect && program_change(program) != EFFECT_STORES);
}

static bool is_usable(const Synthesis *synthesis, const Guess *guess) {
    return !synthesis->recorder.stopped && guess_is_alive(guess) &&
           (synthesis->options->may_leave_out_writers ||
            guess_count(guess, stays_in_model) == synthesis->recorder.operations->len);
}

/* The audit's script is of the operations of `described`. */
static Recording *replay_failure(const Guess *guess, const Script *failure) {
    g_autoptr(Script) script = script_new();
    for (size_t i = 0; failure && i < script_length(failure); i++) {
        Call call = script_get(failure, i);
        call.op = description_op(guess->recorder->description, call.op->index);
        script_append(script, &call);
    }
    return refute_by_script(guess, script);
}

static Recording *refute_by_audit(Synthesis *synthesis, const Guess *guess) {
    const SynthesisOptions *options = synthesis->options;
    g_autoptr(json_t) model = model_text_of(guess);
    g_autoptr(Description) described =
        inferred_model_apply(model, guess->recorder->description, UNFIT_FORBIDDEN, NULL);
    synthesis->audit_failed = !described;
    if (!described)
        return NULL;
    g_autoptr(CodeOracle) oracle = code_oracle_new(described, options->folder);
    const AuditOptions audit = {.seed = options->seed, .effort = options->effort};
    g_autoptr(GError) error = NULL;
    if (audit_run(oracle, &audit, &synthesis->audit, &error)) {
        synthesis->audit_failed = synthesis->audit.cut_short || synthesis->audit.kept_globals;
        return NULL;
    }
    Recording *mistake = replay_failure(guess, code_oracle_failure(oracle));
    synthesis->audit_failed = !mistake;
    return mistake;
}

static Recording *refute(Synthesis *synthesis, const Guess *guess, GuessTest test) {
    const unsigned effort = MAX(synthesis->options->effort, 1);
    switch (test) {
    case TEST_SMALL_WALKS:
        return refute_by_walks(guess, VALUES_SMALL);
    case TEST_COLLIDING_WALKS:
        return refute_by_walks(guess, VALUES_COLLIDING);
    case TEST_EDGE_WALKS:
        return refute_by_walks(guess, VALUES_EDGES);
    case TEST_NEIGHBOURS:
        return refute_by_neighbours(guess, effort);
    case TEST_FILLING:
        return refute_by_filling(guess, effort, &synthesis->filled);
    case TEST_AUDIT:
        return refute_by_audit(synthesis, guess);
    }
    g_assert_not_reached();
}

/* Keeps the mistake as a likely bug, if the guess explains nearly everything else. Code that
 * keeps forgetting is a cache, and means to. */
static void suspect(Synthesis *synthesis, const Guess *guess, const Recording *mistake) {
    if (guess_count(guess, stays_in_model) < synthesis->recorder.operations->len ||
        !mistake->made[script_length(mistake->script) - 1])
        return;
    const double share = refute_share_explained(guess);
    if (share < explained_min || (synthesis->suspicion && synthesis->suspicion_share > share - 0.1))
        return;
    g_autoptr(Recording) shrunk = refine_shrink(guess, mistake, SHOWN_CALLS);
    if (refute_share_kept(guess, MIN(OVERFILL * script_length(shrunk->script), SHOWN_CALLS)) <
        explained_min)
        return;
    g_autofree char *type = variable_type_text(&guess->seed->variable);
    synthesis->suspicion_share = share;
    synthesis->suspicion = arena_printf(
        synthesis->arena,
        "the code nearly always answers as a %s would; if it is meant to, this is likely a bug: %s",
        type, refine_mistake_in_words(guess, shrunk));
}

/* Gives up on the operation that could not be mended, and returns whether the rest may stand.
 *
 * A reader that goes wrong on the plainest scripts computes something that the grammar lacks. One
 * that goes wrong only later shows that the state is not quite what the guess says. */
static bool give_up_on(Synthesis *synthesis, Guess *guess, const Recording *mistake, Misfit misfit,
                       GuessTest test) {
    const bool is_plain_reader = misfit.results_only && test == TEST_SMALL_WALKS;
    if (!is_plain_reader)
        suspect(synthesis, guess, mistake);
    OperationGuess *guessed = &guess->ops[misfit.op->index];
    guessed->counterexample = refine_mistake_in_words(guess, mistake);
    if (misfit.results_only && !is_plain_reader)
        return false;
    if (!is_plain_reader || !guessed->program.gives_results ||
        !fit_program(guess, misfit.op, false, true))
        guessed->program = (Program){0};
    return true;
}

/* Mends the guess until it passes the tests up to `last`, all in a row. */
static bool withstands(Synthesis *synthesis, Guess *guess, GuessTest last) {
    for (GuessTest test = TEST_SMALL_WALKS; is_usable(synthesis, guess);) {
        g_autoptr(Recording) found = refute(synthesis, guess, test);
        if (!found && test++ == last)
            return !synthesis->recorder.stopped && !synthesis->audit_failed;
        if (!found)
            continue;
        g_autoptr(Recording) mistake = refine_shrink(guess, found, SHRINK_CALLS);
        Misfit misfit = {0};
        if (!refine_guess(guess, mistake, &misfit) &&
            (synthesis->recorder.stopped || !give_up_on(synthesis, guess, mistake, misfit, test)))
            return false;
        test = TEST_SMALL_WALKS;
    }
    return false;
}

static int compare_promise(const void *one, const void *other) {
    const Guess *x = *(Guess *const *)one, *y = *(Guess *const *)other;
    return (int)(guess_count(y, gives_results) + guess_count(y, program_observes)) -
           (int)(guess_count(x, gives_results) + guess_count(x, program_observes));
}

/* A guess for each seed under which something can be observed, the most promising first. */
static GPtrArray *first_guesses(Synthesis *synthesis) {
    GPtrArray *guesses = g_ptr_array_new_with_free_func((GDestroyNotify)guess_free);
    const GArray *seeds = seeds_propose(synthesis->arena, &synthesis->recorder);
    ARRAY_FOR_EACH (const Seed, seed, seeds) {
        Guess *guess = synthesis->recorder.stopped ? NULL : guess_new(&synthesis->recorder, seed);
        if (!guess)
            continue;
        g_ptr_array_add(guesses, guess);
        first_guess_results(guess);
        if (guess_count(guess, program_observes) == 0 ||
            !guess_program(guess, seed->op)->gives_results)
            g_ptr_array_remove(guesses, guess);
    }
    g_ptr_array_sort(guesses, compare_promise);
    return guesses;
}

/* Then the second is there only in case the first leads nowhere. */
static bool is_alike(const Seed *one, const Seed *other) {
    return one->op != other->op && one->variable.shape == other->variable.shape &&
           one->variable.shape != SHAPE_SEQ && one->variable.key == other->variable.key &&
           one->variable.value == other->variable.value && one->overwrites == other->overwrites;
}

/* Of those that withstand the quick tests, the one that explains the most operations; or NULL. One
 * that has had to drop more writers than it explains is of some sideline of the code. */
static Guess *best_guess(Synthesis *synthesis, const GPtrArray *guesses) {
    const size_t all = synthesis->recorder.operations->len;
    Guess *best = NULL;
    const char *best_suspicion = NULL;
    for (guint i = 0; i < MIN(guesses->len, GUESSES_MAX); i++) {
        Guess *guess = guesses->pdata[i];
        const size_t to_beat = best ? guess_count(best, uses_state) : 0;
        if (best && (guess_count(guess, gives_results) <= guess_count(best, program_is_whole) ||
                     is_alike(guess->seed, best->seed)))
            continue;
        const char *earlier = synthesis->suspicion;
        first_guess_effects(guess, !synthesis->options->may_leave_out_writers);
        if (guess_count(guess, uses_state) > to_beat &&
            withstands(synthesis, guess, TEST_EDGE_WALKS) &&
            (!first_guess_again(guess) || withstands(synthesis, guess, TEST_EDGE_WALKS)) &&
            guess_count(guess, uses_state) >
                MAX(to_beat, all - guess_count(guess, program_gives_effect))) {
            best = guess;
            best_suspicion = synthesis->suspicion == earlier ? NULL : synthesis->suspicion;
        }
    }
    if (best)
        synthesis->suspicion = best_suspicion;
    return best;
}

/* A draft may leave out a few operations that see more than its model has, as it sets aside those
 * that show the layout. But the model must hold all that it is given. */
static bool may_leave_out(const Synthesis *synthesis, const Guess *guess, size_t breakers) {
    const Seed *seed = guess->seed;
    bool covers_breaker = false;
    LIST_FOR_EACH (const Operation, op, synthesis->recorder.operations)
        covers_breaker |=
            guess->ops[op->index].tells_apart && program_is_whole(guess_program(guess, op));
    return synthesis->options->may_leave_out_writers && !covers_breaker &&
           seed->op->n_args == (size_t)(seed->key >= 0) + (size_t)(seed->value >= 0) &&
           breakers * COVERED_PER_BREAKER <= guess_count(guess, program_is_whole);
}

/* Whether no operation that the model lacks can see more of the state than the model has. */
static bool is_enough(Synthesis *synthesis, Guess *guess) {
    g_autoptr(json_t) model = model_text_of(guess);
    g_autoptr(Description) described =
        inferred_model_apply(model, guess->recorder->description, UNFIT_LEFT_OUT, NULL);
    if (!described)
        return false;
    const size_t breakers = congruence_count_breakers(guess, described);
    if (breakers == 0 || may_leave_out(synthesis, guess, breakers))
        return !synthesis->recorder.stopped;
    const char *name = "equal";
    LIST_FOR_EACH (const Operation, op, synthesis->recorder.operations)
        name = guess->ops[op->index].tells_apart ? op->name : name;
    synthesis->reason =
        arena_printf(synthesis->arena,
                     "`%s` tells apart objects that the best guess takes to be the same", name);
    return false;
}

static json_t *answer_with(const Synthesis *synthesis, const Guess *guess) {
    json_t *model = model_text_of(guess);
    invariant_add(guess, model, synthesis->options->seconds);
    /* Whether a longer fill is made depends on the machine, and a result must not. */
    enum { FILL_REPORTED_MAX = 1096 };
    const char *bound = arena_printf(synthesis->arena,
                                     "the inferred model gave the code's answers in an audit, in "
                                     "random scripts, and in fills of at least %zu calls",
                                     MIN(synthesis->filled, (size_t)FILL_REPORTED_MAX));
    const char *origin = arena_printf(
        synthesis->arena,
        "a model was inferred from the code%s follow from it; `spex init --model` writes it down",
        inferred_model_covers_all(model)
            ? ", and the conditions"
            : " for some operations, and the conditions of their pairs");
    const char *overflow = "the conditions do not cover values that overflow their signed C types, "
                           "which C leaves undefined";
    return json_pack("{so s[s] s[ss*] so*}", "model", model, "bounds", bound, "notes", origin,
                     synthesis->audit.left_out_overflow ? overflow : NULL, "pair_notes",
                     synthesis->options->may_leave_out_writers ? NULL : layout_notes_of(guess));
}

static json_t *find_model(Synthesis *synthesis) {
    g_autoptr(GPtrArray) guesses = first_guesses(synthesis);
    Guess *guess = best_guess(synthesis, guesses);
    synthesis->reason = "no short program over one collection or number explains the code";
    if (!guess || !is_enough(synthesis, guess))
        return NULL;
    const size_t covered = guess_count(guess, program_is_whole);
    if (!withstands(synthesis, guess, TEST_AUDIT) ||
        (guess_count(guess, program_is_whole) < covered && !is_enough(synthesis, guess)))
        return NULL;
    return answer_with(synthesis, guess);
}

static json_t *find_model_around_crashes(Synthesis *synthesis) {
    Recorder *recorder = &synthesis->recorder;
    for (size_t restarts = 0;; restarts++) {
        json_t *answer = find_model(synthesis);
        const Operation *crashed = recorder->crashed;
        if (answer)
            return answer;
        if (recorder->stopped)
            synthesis->reason =
                crashed ? arena_printf(synthesis->arena, "`%s` crashed or hung", crashed->name)
                        : "time ran out, or the code failed outside its operations";
        if (!crashed || restarts == RESTARTS_MAX || !synthesis->options->may_leave_out_writers)
            return json_pack("{ss}", "reason", synthesis->reason);
        g_ptr_array_remove(recorder->operations, (Operation *)crashed);
        recorder->crashed = NULL;
        recorder->stopped = false;
    }
}

json_t *synthesis_run(const Description *description, const SynthesisOptions *options) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) integers = description_integers(description, options->preprocessor, true);
    Synthesis synthesis = {
        arena, options,
        .recorder = {.description = description,
                     .batches = batch_new(arena, description, options->folder),
                     .random = draw_random_new(arena, (guint32)options->seed),
                     .integers = integers,
                     .operations = arena_list(arena),
                     .fill_time =
                         (gint64)(MIN(options->seconds, 1e9) * G_USEC_PER_SEC / FILLS_IN_TIME),
                     .deadline = g_get_monotonic_time() +
                                 (gint64)(MIN(options->seconds, 1e9) * G_USEC_PER_SEC)}};
    g_ptr_array_extend(synthesis.recorder.operations, description->operations, NULL, NULL);
    json_t *answer = find_model_around_crashes(&synthesis);
    if (synthesis.suspicion)
        json_object_set_new(answer, "suspicion", json_string(synthesis.suspicion));
    return answer;
}
