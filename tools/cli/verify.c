#include "tools/cli/pair_command.h"

static const struct {
    const char *words;
    int exit_code;
} verdicts[] = {
    [VERDICT_UNSOUND] = {"unsound", ERROR_FINDING},
    [VERDICT_UNDECIDED] = {"undecided: it was not shown to be sound, so do not rely on it",
                           EXIT_PARTIAL},
    [VERDICT_SOUND] = {"sound; whether it is the weakest is not known", EXIT_DONE},
    [VERDICT_TOO_STRICT] = {"sound, but not the weakest", EXIT_DONE},
    [VERDICT_WEAKEST] = {"sound, and the weakest", EXIT_DONE},
};

static int summarise(GString *out, const PairQuery *query, const Result *result,
                     const QueryAnswer *answer) {
    const bool sound = answer->verdict >= VERDICT_SOUND;
    g_string_append_printf(out, "condition: %s\nverdict:   %s%s\n", query->condition,
                           verdicts[answer->verdict].words,
                           sound && result->model_free ? ", as far as tested" : "");
    if (answer->verdict == VERDICT_TOO_STRICT)
        g_string_append_printf(out, "labels:    %s\n", evidence_name(answer->evidence));
    else if (sound)
        g_string_append_printf(out, "labels:    %s, %s\n", evidence_name(answer->evidence),
                               precision_name(answer->precision));
    return verdicts[answer->verdict].exit_code;
}

static int run_verify(const Arguments *arguments, GError **error) {
    return pair_command_run(arguments, arguments_operand(arguments, 3), summarise, error);
}

const Command command_verify = {
    .name = "verify",
    .operands = "FILE [SOURCE.c]... A B CONDITION",
    .min_operands = 4,
    .max_operands = 4,
    .takes_sources = true,
    .summary = "check a hand-written condition",
    .details = "Exits with 0 if CONDITION is sound for operations A and B, and says whether it is "
               "the weakest; with 1 and a counterexample if it is not; with 2 if it does not parse "
               "or names what the view cannot see; and with 3 if neither could be shown.\n"
               "Put -- before a condition that begins with a minus sign.",
    .options = pair_command_options,
    .run = run_verify,
};
