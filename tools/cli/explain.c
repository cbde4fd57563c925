#include "ops/lang/english.h"
#include "tools/cli/pair_command.h"

typedef struct {
    const char *does, *surely, *always, *never, *never_surely;
} Phrases;

static const Phrases of_commuting = {"they commute", "they are sure to commute",
                                     "they always commute", "they never commute",
                                     "they are never sure to commute"};
static const Phrases of_movers = {"a moves right of b", "a is sure to move right of b",
                                  "a always moves right of b", "a never moves right of b",
                                  "a is never sure to move right of b"};

/* A condition in SMT-LIB is left as it is. */
static void append_words(GString *out, const PairQuery *query, const Result *result,
                         const QueryAnswer *answer) {
    g_autoptr(Arena) arena = arena_new();
    const Description *description = result->description;
    const Snippet text = snippet_whole(arena, "condition", answer->condition);
    const Expr *condition = condition_parse(
        arena, description, description_find_op(description, query->a, NULL),
        description_find_op(description, query->b, NULL), result->view, &text, NULL);
    if (!condition)
        return;
    const bool exact = answer->precision == PRECISION_EXACT;
    g_autofree char *words = condition_in_words(condition);
    const Phrases *say = result->movers ? &of_movers : &of_commuting;
    if (condition->kind != EXPR_LITERAL)
        g_string_append_printf(out, "in words:  %s when %s\n", exact ? say->does : say->surely,
                               words);
    else
        g_string_append_printf(out, "in words:  %s\n",
                               condition->value ? say->always
                               : exact          ? say->never
                                                : say->never_surely);
}

static int summarise(GString *out, const PairQuery *query, const Result *result,
                     const QueryAnswer *answer) {
    g_string_append_printf(out, "condition: %s\n", answer->condition);
    append_words(out, query, result, answer);
    g_string_append_printf(out, "labels:    %s, %s\n", evidence_name(answer->evidence),
                           precision_name(answer->precision));
    return answer->precision == PRECISION_PARTIAL ? EXIT_PARTIAL : EXIT_DONE;
}

static int run_explain(const Arguments *arguments, GError **error) {
    return pair_command_run(arguments, NULL, summarise, error);
}

const Command command_explain = {
    .name = "explain",
    .operands = "FILE [SOURCE.c]... A B",
    .min_operands = 3,
    .max_operands = 3,
    .takes_sources = true,
    .summary = "show why two operations commute when they do",
    .details = "Prints the condition of operations A and B, a small run of both orders for each of "
               "its clauses, and one that does not commute. For a conservative pair it adds two "
               "executions that look alike, of which only one commutes.",
    .options = pair_command_options,
    .run = run_explain,
};
