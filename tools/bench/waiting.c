/* How long the user waits for a question. */
#include "tools/bench/problem.h"

static bool add_row(GString *rows, const char *name, const GPtrArray *problems, const char *paper,
                    GError **error) {
    LearningEffort all = {0};
    for (size_t i = 0; problems && i < problems->len; i++) {
        LearningEffort effort;
        if (!problem_learn(problems->pdata[i], false, &effort, error))
            return false;
        all.questions += effort.questions;
        all.milliseconds += effort.milliseconds;
        all.longest_wait = MAX(all.longest_wait, effort.longest_wait);
    }
    g_string_append_printf(rows, "%s|%zu|%.1f|%.0f|%s\n", name, all.questions,
                           all.milliseconds / (double)all.questions, all.longest_wait, paper);
    return problems != NULL;
}

static bool run(GString *out, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GString) rows =
        g_string_new("concepts|questions|mean wait (ms)|longest (ms)|paper's mean (ms)\n");
    if (!add_row(rows, "steps", steps_problems(arena, error), "", error) ||
        !add_row(rows, "patterns", patterns_problems(arena, error), "180", error))
        return false;
    markdown_table(out, rows->str, 1);
    g_string_append_printf(
        out, "\nProcessor time, with the start-up counted into the first wait, on %s.\n",
        machine_text());
    return true;
}

const Section section_waiting = {"waiting", "Time to the next question", false, run};
