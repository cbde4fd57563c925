/* spex concept */
#include "gen_spex/concept/learned.h"
#include "gen_spex/concept/oracle_program.h"
#include "ops/text/load.h"
#include "tools/cli/answer_file.h"
#include "tools/cli/command.h"
#include "tools/cli/concept_dialogue.h"
#include "tools/cli/output.h"

static const Option option_oracle = {
    .name = "oracle",
    .kind = OPTION_TEXT,
    .value = "COMMAND",
    .help = "let a program answer: it reads a JSON object a line, and writes `yes` or `no` a line",
};
static const Option option_answers = {
    .name = "answers",
    .kind = OPTION_FILE,
    .value = "FILE",
    .help = "go on from the answers in FILE, if it exists, and save new ones there",
};
static const Option option_exhaustive = {
    .name = "exhaustive",
    .help = "in the end, ask about every cell that is left",
};
static const Option option_format = {
    .name = "format",
    .kind = OPTION_CHOICE,
    .value = "table|json|afl",
    .fallback = "table",
    .help = "how to print the concept; afl is an AmiBroker formula, for a chart pattern",
};
static const Option option_patience = {
    .name = "timeout",
    .kind = OPTION_SECONDS,
    .value = "SECONDS",
    .max = 1000000,
    .help = "the time that the oracle may take over one answer (default: no limit)",
};

static char *(*const formats[])(const Learned *) = {learned_table, learned_json, learned_afl};

static Formula *teach(const Arguments *arguments, ConceptSpace *space, AnswerFile *saved,
                      GError **error) {
    const Concept *concept = space->concept;
    const char *command = option_text(arguments, &option_oracle);
    const double timeout =
        option_given(arguments, &option_patience) ? option_seconds(arguments, &option_patience) : 0;
    g_autoptr(OracleProgram) program =
        command ? program_start(concept, command, timeout, error) : NULL;
    if (command && !program)
        return NULL;
    if (!command)
        dialogue_begin(concept, saved->answers->len, saved->path);
    const ConceptLearner learner = {.space = space,
                                    .oracle = program ? program_oracle(program)
                                                      : dialogue_oracle(concept),
                                    .answers = saved->answers,
                                    .exhaustive = option_given(arguments, &option_exhaustive),
                                    .keep = answer_file_update,
                                    .keep_data = saved};
    Formula *formula = concept_learner_learn(&learner, error);
    if (formula && program && program_said_more(program))
        output_message(
            "the oracle wrote more lines than it was asked questions; if it answered one "
            "twice, the later answers were out of step and the formula is wrong");
    return formula;
}

static bool learn_and_print(const Arguments *arguments, ConceptSpace *space, AnswerFile *saved,
                            GError **error) {
    const size_t resumed = saved->answers->len;
    g_autoptr(Formula) formula = teach(arguments, space, saved, error);
    if (!formula || !answer_file_flush(saved, error))
        return false;
    const Learned learned = {space->concept, formula, saved->answers->len, resumed,
                             option_given(arguments, &option_exhaustive)};
    g_autofree char *text = formats[option_choice(arguments, &option_format)](&learned);
    return output_print(text, error);
}

static const Concept *load(const Arguments *arguments, Arena *arena, GError **error) {
    const Source *source = source_load(arena, arguments_operand(arguments, 0), error);
    const Concept *concept = source ? concept_read(arena, source, error) : NULL;
    const bool afl = formats[option_choice(arguments, &option_format)] == learned_afl;
    if (afl && concept != NULL && !concept->is_chart) {
        fail_at(error, concept->place,
                "--format afl is for chart patterns, and this has no `chart`");
        return NULL;
    }
    return concept;
}

static int run(const Arguments *arguments, GError **error) {
    g_autoptr(Smt) smt = smt_new();
    g_autoptr(Arena) arena = arena_new();
    const Concept *concept = load(arguments, arena, error);
    AnswerFile *saved =
        concept ? answer_file_open(arena, concept, option_text(arguments, &option_answers), error)
                : NULL;
    if (!saved)
        return ERROR_INPUT;
    if (!learn_and_print(arguments, concept_space_new(smt, arena, concept), saved, error)) {
        answer_file_save_after_failure(saved, *error);
        return ERROR_INPUT;
    }
    answer_file_close(saved);
    return EXIT_DONE;
}

const Command command_concept = {
    .name = "concept",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "learn any concept, or a chart pattern, by asking about examples",
    .details = "FILE gives variables, predicates over them and the shape of the concept; or one "
               "price series, for a chart pattern. "
               "Without --oracle, spex asks on the terminal.",
    .options = (const Option *const[]){&option_oracle, &option_answers, &option_exhaustive,
                                       &option_format, &option_patience, NULL},
    .run = run,
};
