#include "ops/lang/english.h"
#include "tools/cli/pair_session.h"

/* A condition in SMT-LIB is left as it is. */
static void append_words(GString *out, const PairSession *pair_session) {
    const LoadedDescription *loaded = pair_session->loaded;
    const Snippet text =
        snippet_whole(pair_session->arena, "condition", pair_session->pair->condition);
    const Expr *condition =
        condition_parse(pair_session->arena, loaded->description, pair_session->a, pair_session->b,
                        loaded->view, &text, NULL);
    if (!condition)
        return;
    const bool exact = pair_session->pair->precision == PRECISION_EXACT;
    g_autofree char *words = condition_in_words(condition);
    if (condition->kind != EXPR_LITERAL)
        g_string_append_printf(out, "in words:  they %s when %s\n",
                               exact ? "commute" : "are sure to commute", words);
    else
        g_string_append_printf(out, "in words:  they %s\n",
                               condition->value ? "always commute"
                               : exact          ? "never commute"
                                                : "are never sure to commute");
}

static int run_explain(const Arguments *arguments, GError **error) {
    g_autoptr(PairSession) pair_session = pair_session_open(arguments, error);
    const GPtrArray *exhibits =
        pair_session ? explain_pair(pair_session->space, pair_session->pair, error) : NULL;
    if (!exhibits)
        return ERROR_INPUT;
    infer_note_unproved(&pair_session->inference, pair_session->space, pair_session->pair);
    const Pair *pair = pair_session->pair;
    g_autoptr(GString) out = pair_session_heading(pair_session);
    g_string_append_printf(out, "condition: %s\n", pair->condition);
    append_words(out, pair_session);
    g_string_append_printf(out, "labels:    %s, %s\n", evidence_name(pair->evidence),
                           precision_name(pair->precision));
    if (!pair_session_report(pair_session, arguments, out, exhibits, error))
        return ERROR_INPUT;
    return pair->precision == PRECISION_PARTIAL ? EXIT_PARTIAL : EXIT_DONE;
}

const Command command_explain = {
    .name = "explain",
    .operands = "FILE A B",
    .min_operands = 3,
    .max_operands = 3,
    .summary = "show why two operations commute when they do",
    .details = "Prints the condition of operations A and B, a small run of both orders for each of "
               "its clauses, and one that does not commute. For a conservative pair it adds two "
               "executions that look alike, of which only one commutes.",
    .options = pair_session_options,
    .run = run_explain,
};
