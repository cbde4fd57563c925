#include "concept_templates.h"
#include "gen_spex/concept/chart.h"

/* The example's turning points alternate, so its first step decides. */
static const char *kind_of(const Concept *concept, size_t index) {
    const Point *chart = concept->examples->pdata[0];
    const bool falls_first = chart->values[1]->value < chart->values[0]->value;
    return (index % 2 == 0) == falls_first ? "Peak" : "Trough";
}

static char *points_text(const Concept *concept) {
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < concept->n_variables; i++)
        g_string_append_printf(text, "%s = %s(Price, Swing, %zu);\n", concept->names[i],
                               kind_of(concept, i), (concept->n_variables - 1 - i) / 2 + 1);
    return g_string_free(text, false);
}

static char *conditions_text(const Concept *concept, const Cube *cube) {
    GString *text = g_string_new(NULL);
    BITS_FOR_EACH (index, &cube->care) {
        const Expr *less = concept->predicates->pdata[index];
        const char *low = less->operands[0]->name, *high = less->operands[1]->name;
        if (bits_has(&cube->value, index))
            g_string_append_printf(text, "\n    AND %s < %s * Shrink", low, high);
        else
            g_string_append_printf(text, "\n    AND %s * Shrink <= %s", high, low);
    }
    return g_string_free(text, false);
}

char *chart_afl(const Concept *concept, const Formula *pattern) {
    g_assert(concept->is_chart && pattern->cubes->len == 1 && !pattern->negated);
    g_autofree char *points = points_text(concept);
    g_autofree char *conditions = conditions_text(concept, formula_cube(pattern, 0));
    GString *text = g_string_new(template_pattern_afl);
    g_string_replace(text, "@NAME@", concept->name, 1);
    g_string_replace(text, "@POINTS@", points, 1);
    g_string_replace(text, "@LAST@", kind_of(concept, concept->n_variables - 1), 1);
    g_string_replace(text, "@CONDITIONS@", conditions, 1);
    return g_string_free(text, false);
}
