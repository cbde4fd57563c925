#include "tools/cli/concept_dialogue.h"

#include "gen_spex/concept/chart.h"

#include <stdio.h>
#include <unistd.h>

static const char keys[] = "Answer y (yes) or n (no); u takes back the last answer, and q stops.\n";

static void show(const Concept *concept, const Point *point) {
    if (concept->is_chart) {
        g_autofree char *chart = chart_draw(concept, point);
        fputs(chart, stderr);
        return;
    }
    for (size_t i = 0; i < concept->n_variables; i++) {
        g_autofree char *value = expr_text(point->values[i]);
        fprintf(stderr, "%s%s = %s", i ? ", " : "  ", concept->names[i], value);
    }
    fputc('\n', stderr);
}

/* Whether the learner may have to try every cell before it has anything to generalise from. */
static bool lacks_a_start(const Concept *concept) {
    for (size_t i = 0; i < concept->examples->len; i++)
        if (((const Point *)concept->examples->pdata[i])->positive ==
            (concept->shape == CONCEPT_CONJUNCTION))
            return false;
    return concept->negations && concept->shape != CONCEPT_ANY;
}

void dialogue_begin(const Concept *concept, size_t resumed, const char *answers_path) {
    fprintf(stderr, "Learning `%s`.\n", concept->name);
    if (concept->is_chart) {
        fputs("The turning points of your example, ranked by price:\n", stderr);
        show(concept, concept->examples->pdata[0]);
    }
    if (lacks_a_start(concept))
        fprintf(stderr, "One `%s` example in the file would save many questions.\n",
                concept->shape == CONCEPT_CONJUNCTION ? "positive" : "negative");
    if (resumed)
        fprintf(stderr, "Going on from %zu saved answer%s.\n", resumed, resumed == 1 ? "" : "s");
    fprintf(stderr, "Answers are saved in %s as you go.\n", answers_path);
    fputs(keys, stderr);
}

/* The first letter of the word that was typed, 'q' at the end of the input, or 0 for nonsense. */
static char read_key(void) {
    static const char *const words[] = {"yes", "no", "undo", "quit"};
    g_autofree char *line = NULL;
    size_t capacity = 0;
    const bool ended = getline(&line, &capacity, stdin) < 0;
    if (ended || !isatty(STDIN_FILENO)) /* so no newline was echoed */
        fputc('\n', stderr);
    if (ended)
        return 'q';
    g_autofree char *word = g_ascii_strdown(g_strstrip(line), -1);
    for (size_t i = 0; *word && i < G_N_ELEMENTS(words); i++)
        if (g_str_has_prefix(words[i], word))
            return *word;
    return 0;
}

static Reply ask(void *data, const Point *point, size_t number, GError **error) {
    const Concept *concept = data;
    fprintf(stderr, "\nQuestion %zu\n", number);
    show(concept, point);
    for (;;) {
        fprintf(stderr, "Is this an example of `%s`? [y/n/u/q] ", concept->name);
        const char key = read_key();
        if (key == 'y' || key == 'n')
            return key == 'y' ? REPLY_YES : REPLY_NO;
        if (key == 'u' && number > 1)
            return REPLY_UNDO;
        if (key == 'q') {
            fail_at(error, (Place){0}, "stopped at question %zu, before the concept was learned",
                    number);
            return REPLY_FAILED;
        }
        fputs(key == 'u' ? "There is no answer to take back.\n" : keys, stderr);
    }
}

ConceptOracle dialogue_oracle(const Concept *concept) {
    return (ConceptOracle){ask, (void *)concept};
}
