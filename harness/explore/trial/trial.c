#include "harness/explore/trial/trial.h"

#include "harness/explore/trial/steps.h"
#include "ops/read/header/describe.h"
#include "ops/toolchain/integers.h"

#include <glib/gstdio.h>
#include <string.h>

/* A table of more is neither read nor quickly learned; the least important functions go. */
enum { OPERATIONS_KEPT_MAX = 32 };

static void choose_variants(Trial *trial) {
    for (size_t i = 0; i < trial->n_functions; i++) {
        const Declaration *function = proposal_function(trial->proposal, i)->declaration;
        const Destructor *destructor =
            g_ptr_array_index(trial->proposal->destructors, trial->decision->destructor);
        if (trial_is_late(trial))
            trial_leave_out(trial, i, "there was no time to try it; raise --timeout");
        else if (!function || (function != trial_constructor(trial)->create->function &&
                               function != destructor->destroy->function))
            choose_variant(trial, i, 0);
    }
}

/* A floating-point result is compared only by its bits, which no condition could speak of. */
static void limit_operations(const Trial *trial) {
    size_t kept = 0;
    for (size_t i = 0; i < trial->n_functions; i++) {
        const Declaration *function = proposal_function(trial->proposal, i)->declaration;
        FunctionDecision *decided = &trial->decision->functions[i];
        if (!function || decided->fate != FUNCTION_OPERATION || (int)i == trial->decision->counter)
            continue;
        if (function->type->kind == C_FLOATING)
            trial_leave_out(trial, i, "it returns floating point");
        else if (++kept > OPERATIONS_KEPT_MAX)
            trial_leave_out(trial, i,
                            "there are too many functions; choose among them with --only");
    }
}

static bool has_faulty_function(const Trial *trial) {
    for (size_t i = 0; i < trial->n_functions; i++)
        if (trial->is_faulty[i])
            return true;
    return false;
}

/* One that --only or --skip leaves out is not proposed at all, and is the user's choice. */
static bool lacks_a_reader(const Trial *trial) {
    for (size_t i = 0; i < trial->n_functions; i++) {
        const ProposedFunction *function = proposal_function(trial->proposal, i);
        if (function->declaration && function->declaration->name[0] != '_' &&
            (function->purpose == PURPOSE_FIND || function->purpose == PURPOSE_REMOVE) &&
            trial->decision->functions[i].fate == FUNCTION_LEFT_OUT &&
            !strstr(trial->decision->functions[i].reason, "make or end"))
            return true;
    }
    return false;
}

static bool fail_as_dead(const Trial *trial, Place place, GError **error) {
    enum { REASONS_SHOWN = 8 };
    const Constructor *constructor = trial_constructor(trial);
    g_autoptr(GString) reasons = g_string_new(NULL);
    for (size_t i = 0, shown = 0; i < trial->n_functions && shown < REASONS_SHOWN; i++) {
        const ProposedFunction *function = proposal_function(trial->proposal, i);
        const char *reason = trial->decision->functions[i].reason;
        if (!function->declaration || !*reason ||
            function->declaration == constructor->create->function || strstr(reason, "make or end"))
            continue;
        g_string_append_printf(reasons, "\n  %s is left out: %s", function->declaration->name,
                               reason);
        shown++;
    }
    return fail_at(error, place,
                   "what spex put into a `%s` never came out again, so a table would say that "
                   "calls commute which may not\n"
                   "It was %s%s, which may not have worked; or its only writer or reader could not "
                   "be called.%s\n"
                   "Run `spex init --no-run` with the same words, and mend `create` or add the "
                   "missing `call` in its draft.",
                   trial->proposal->library.handle.name,
                   constructor->call ? "made by " : "made with no function",
                   constructor->call ? constructor->call : "", reasons->str);
}

static bool decide(Trial *trial, const Description *proposed, const BuildOptions *options,
                   GError **error) {
    const char *failure = choose_lifecycle(trial);
    if (failure && !trial->error)
        return fail_at(
            error, proposed->place,
            "spex could not make a `%s` with any arguments that it made up\n  %s\n"
            "Run `spex init --no-run` with the same words, and mend `create` in its draft.",
            trial->proposal->library.handle.name, failure);
    g_autoptr(GArray) constants = description_integers(proposed, options->preprocessor, false);
    choose_variants(trial);
    choose_counter(trial);
    for (size_t i = 0; i < trial->n_functions; i++)
        infer_guards(trial, i, constants);
    set_aside_layout(trial);
    limit_operations(trial);
    const bool is_alive = stress_operations(trial, constants);
    if (trial->error) {
        g_propagate_error(error, trial->error);
        return false;
    }
    if (!is_alive && trial_is_late(trial))
        return fail_at(error, proposed->place,
                       "there was no time to find out how to drive `%s`; raise --timeout",
                       trial->proposal->library.handle.name);
    const bool is_blind = lacks_a_reader(trial) && !written_values_show(trial);
    return (is_alive && !is_blind) || has_faulty_function(trial) ||
           fail_as_dead(trial, proposed->place, error);
}

static const char group[] = "trial";

static void put_words(GKeyFile *file, const char *key, const GPtrArray *words) {
    g_autoptr(GPtrArray) escaped = g_ptr_array_new_with_free_func(g_free);
    LIST_FOR_EACH (const char, word, words)
        g_ptr_array_add(escaped, g_strescape(word, NULL));
    if (escaped->len)
        g_key_file_set_string_list(file, group, key, (const char *const *)escaped->pdata,
                                   escaped->len);
}

static char *decision_text(const Decision *decision, const BuildReport *report) {
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_autofree char *bytes = g_base64_encode((const guchar *)decision, sizeof *decision);
    g_key_file_set_value(file, group, "decision", bytes);
    put_words(file, "sources", report->sources);
    put_words(file, "cflags", report->cflags);
    put_words(file, "libs", report->libs);
    put_words(file, "searched", report->searched);
    return g_key_file_to_data(file, NULL, NULL);
}

static char *try_proposal(const Description *proposed, const Proposal *proposal, guint index,
                          const BuildOptions *options, const char *folder, gint64 deadline,
                          GError **error) {
    g_autoptr(Arena) arena = arena_new();
    const char *own_folder = arena_printf(arena, "%s/%u", folder, index);
    g_mkdir(own_folder, 0700);
    const CandidatesHarness *harness =
        candidates_harness_build(arena, proposed, proposal, options, own_folder, error);
    if (!harness)
        return NULL;
    g_autoptr(Runner) runner = runner_new(harness->description, own_folder);
    Trial trial = {arena,
                   proposal,
                   harness,
                   runner,
                   RUN_HASTY,
                   deadline,
                   .decision = arena_alloc(arena, Decision, 1),
                   .n_functions = MIN(proposal->functions->len, PROPOSED_FUNCTIONS_MAX)};
    trial.decision->proposal = index;
    trial.decision->was_tried = true;
    trial.decision->counter = -1;
    return decide(&trial, proposed, options, error)
               ? decision_text(trial.decision, &harness->report)
               : NULL;
}

/* If no type can be driven, the error is that of the likeliest. */
char *trial_run(const Description *proposed, const BuildOptions *options, const char *folder,
                double seconds, GError **error) {
    const gint64 deadline = g_get_monotonic_time() + (gint64)(seconds * G_USEC_PER_SEC);
    g_autoptr(GError) first_error = NULL;
    guint index = 0;
    for (const Proposal *proposal = proposed->proposal; proposal; proposal = proposal->next) {
        char *decision = try_proposal(proposed, proposal, index++, options, folder, deadline,
                                      first_error ? NULL : &first_error);
        if (decision)
            return decision;
    }
    g_propagate_error(error, g_steal_pointer(&first_error));
    return NULL;
}

/* Returns the last parts of the words, for people. */
static const char *take_words(GKeyFile *file, const char *key, Description *description,
                              GPtrArray *list) {
    g_auto(GStrv) words = g_key_file_get_string_list(file, group, key, NULL, NULL);
    GString *names = g_string_new(NULL);
    for (char **escaped = words; escaped && *escaped; escaped++) {
        g_autofree char *word = g_strcompress(*escaped), *name = g_path_get_basename(word);
        describe_word(description->arena, list, description->place, word);
        g_string_append_printf(names, "%s%s", names->len ? ", " : "", name);
    }
    return arena_finish(description->arena, names);
}

Description *trial_settle(const Description *proposed, const char *text, GError **error) {
    g_autofree Decision *decision = g_new0(Decision, 1);
    g_autoptr(GKeyFile) file = g_key_file_new();
    if (text) {
        g_key_file_load_from_data(file, text, strlen(text), G_KEY_FILE_NONE, NULL);
        g_autofree char *encoded = g_key_file_get_value(file, group, "decision", NULL);
        gsize size = 0;
        g_autofree guchar *bytes = g_base64_decode(encoded, &size);
        g_assert(size == sizeof *decision);
        memcpy(decision, bytes, size);
    } else {
        decision_guess(proposed->proposal, decision);
    }
    Description *description = settle(proposed, decision, error);
    if (!description)
        return NULL;
    Implementation *code = description->implementation;
    const char *sources = take_words(file, "sources", description, code->sources);
    take_words(file, "cflags", description, code->cflags);
    take_words(file, "libs", description, code->libs);
    if (*sources)
        g_ptr_array_add(description->assumptions,
                        arena_printf(description->arena, "the code is in %s", sources));
    return description;
}

void trial_add_inputs(const char *decision, GPtrArray *inputs) {
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_key_file_load_from_data(file, decision, strlen(decision), G_KEY_FILE_NONE, NULL);
    g_auto(GStrv) folders = g_key_file_get_string_list(file, group, "searched", NULL, NULL);
    for (char **escaped = folders; escaped && *escaped; escaped++)
        g_ptr_array_add(inputs, g_strcompress(*escaped));
}
