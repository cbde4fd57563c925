#include "tools/cli/pair_session.h"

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

static void append_labels(GString *out, const Pair *pair, Verdict verdict) {
    if (verdict < VERDICT_SOUND)
        return;
    g_string_append_printf(out, "labels:    %s", evidence_name(pair->evidence));
    if (verdict != VERDICT_TOO_STRICT)
        g_string_append_printf(out, ", %s", precision_name(pair->precision));
    g_string_append_c(out, '\n');
}

static int run_verify(const Arguments *arguments, GError **error) {
    g_autoptr(PairSession) pair_session = pair_session_open(arguments, error);
    if (!pair_session)
        return ERROR_INPUT;
    const Snippet condition =
        snippet_whole(pair_session->arena, "CONDITION", arguments_operand(arguments, 3));
    Verification verification;
    if (!verify_condition(pair_session->space, pair_session->pair, &condition, &verification,
                          error))
        return ERROR_INPUT;
    infer_note_unproved(&pair_session->inference, pair_session->space, pair_session->pair);
    g_autoptr(GString) out = pair_session_heading(pair_session);
    const bool only_tested = pair_session->exploration && verification.verdict >= VERDICT_SOUND;
    g_string_append_printf(out, "condition: %s\nverdict:   %s%s\n", condition.text,
                           verdicts[verification.verdict].words,
                           only_tested ? ", as far as tested" : "");
    append_labels(out, pair_session->pair, verification.verdict);
    return pair_session_report(pair_session, arguments, out, verification.exhibits, error)
               ? verdicts[verification.verdict].exit_code
               : ERROR_INPUT;
}

const Command command_verify = {
    .name = "verify",
    .operands = "FILE A B CONDITION",
    .min_operands = 4,
    .max_operands = 4,
    .summary = "check a hand-written condition",
    .details = "Exits with 0 if CONDITION is sound for operations A and B, and says whether it is "
               "the weakest; with 1 and a counterexample if it is not; with 2 if it does not parse "
               "or names what the view cannot see; and with 3 if neither could be shown.\n"
               "Put -- before a condition that begins with a minus sign.",
    .options = pair_session_options,
    .run = run_verify,
};
