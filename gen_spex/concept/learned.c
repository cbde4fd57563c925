#include "gen_spex/concept/learned.h"

#include "concept_templates.h"

#include <jansson.h>

typedef struct {
    const Concept *concept;
    Arena *arena;
    bool alone; /* the formula is one literal */
} LiteralPrinter;

static const char *literal_text(void *data, size_t index, bool positive) {
    const LiteralPrinter *printer = data;
    Expr *predicate = printer->concept->predicates->pdata[index];
    const Expr *literal = positive ? predicate : expr_negation(printer->arena, predicate);
    g_autofree char *text = expr_text(literal);
    const bool loose = literal->kind == EXPR_OR || literal->kind == EXPR_CHOICE;
    return arena_printf(printer->arena, loose && !printer->alone ? "(%s)" : "%s", text);
}

char *learned_condition(const Learned *learned) {
    g_autoptr(Arena) arena = arena_new();
    LiteralPrinter printer = {learned->concept, arena, formula_atoms(learned->formula) == 1};
    return formula_text(learned->formula, literal_text, &printer);
}

typedef struct {
    const char *name, *note;
} Certainty;

static Certainty certainty_of(const Learned *learned) {
    if (learned->exhaustive)
        return (Certainty){
            "exhaustive",
            "Every cell was asked about: this is exact if the predicates can express the concept."};
    if (learned->concept->shape == CONCEPT_ANY)
        return (Certainty){"unchecked", "This fits every answer, but Gen-SPEX alone can be wrong "
                                        "elsewhere; --exhaustive asks about every cell left."};
    return (Certainty){"exact",
                       "This is exact if the concept has this shape over these predicates."};
}

char *learned_table(const Learned *learned) {
    g_autofree char *condition = learned_condition(learned);
    return g_strdup_printf("concept    %s\nshape      %s\ncondition  %s\nquestions  %zu\n\n%s\n",
                           learned->concept->name, concept_shape_name(learned->concept->shape),
                           condition, learned->questions, certainty_of(learned).note);
}

char *learned_json(const Learned *learned) {
    g_autofree char *condition = learned_condition(learned);
    const Certainty certainty = certainty_of(learned);
    json_auto_t *object = json_pack(
        "{si ss ss ss sI sI ss ss}", "spex", 1, "concept", learned->concept->name, "shape",
        concept_shape_name(learned->concept->shape), "condition", condition, "questions",
        (json_int_t)learned->questions, "resumed", (json_int_t)learned->resumed, "certainty",
        certainty.name, "note", certainty.note);
    g_autofree char *text = json_dumps(object, JSON_INDENT(2));
    return g_strconcat(text, "\n", NULL);
}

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

char *learned_afl(const Learned *learned) {
    const Concept *concept = learned->concept;
    const Formula *pattern = learned->formula;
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
