/* Takes shared literals out in front, and writes the result. */
#include "gen_spex/learner/formula.h"

/* Among so few cubes, each of the commonest literals is tried in front; among more, the first. */
enum { CUBES_TO_TRY_TIES = 5 };

/* A literal, and (unless `rest` is NULL) a disjunction of further terms. */
typedef struct Factor Factor;
struct Factor {
    size_t predicate;
    bool positive;
    size_t atoms; /* its own and those of `rest` */
    Factor *rest;
    Factor *next; /* in the disjunction that it belongs to */
};

static void terms_free(Factor *term) {
    while (term) {
        Factor *next = term->next;
        terms_free(term->rest);
        g_free(term);
        term = next;
    }
}

static size_t terms_atoms(const Factor *term) {
    size_t atoms = 0;
    for (; term; term = term->next)
        atoms += term->atoms;
    return atoms;
}

static bool has_literal(const Cube *cube, size_t predicate, bool positive) {
    return bits_has(&cube->care, predicate) && bits_has(&cube->value, predicate) == positive;
}

/* Sets commonest[value] to the predicates whose literal most cubes have. Returns how many do. */
static size_t find_commonest(const Cube *cubes, size_t count, Bits *commonest) {
    Bits support = {0};
    for (size_t i = 0; i < count; i++)
        support = bits_or(&support, &cubes[i].care);
    size_t most = 0;
    BITS_FOR_EACH (predicate, &support) {
        size_t uses[2] = {0};
        for (size_t i = 0; i < count; i++)
            uses[bits_has(&cubes[i].value, predicate)] += bits_has(&cubes[i].care, predicate);
        if (MAX(uses[false], uses[true]) > most) {
            most = MAX(uses[false], uses[true]);
            commonest[false] = commonest[true] = (Bits){0};
        }
        bits_put(&commonest[false], predicate, uses[false] == most);
        bits_put(&commonest[true], predicate, uses[true] == most);
    }
    return most;
}

static void insert_by_length(Factor **list, Factor *term) {
    while (*list && ((*list)->atoms != term->atoms ? (*list)->atoms < term->atoms
                                                   : (*list)->predicate <= term->predicate))
        list = &(*list)->next;
    term->next = *list;
    *list = term;
}

static Factor *factor(const Cube *cubes, size_t count);

/* Takes one literal out of the cubes that have it, and factors both those and the others. */
static Factor *factor_by(const Cube *cubes, size_t count, size_t predicate, bool positive) {
    g_autofree Cube *sorted = g_new(Cube, count);
    size_t with = 0, without = count;
    for (size_t i = 0; i < count; i++) {
        if (has_literal(&cubes[i], predicate, positive)) {
            sorted[with] = cubes[i];
            cube_drop(&sorted[with++], predicate);
        } else {
            sorted[--without] = cubes[i];
        }
    }
    Factor *term = g_new(Factor, 1), *terms = factor(sorted + with, count - with);
    *term = (Factor){.predicate = predicate, .positive = positive, .rest = factor(sorted, with)};
    term->atoms = 1 + terms_atoms(term->rest);
    insert_by_length(&terms, term);
    return terms;
}

/* NULL if the disjunction of the cubes is a constant. */
static Factor *factor(const Cube *cubes, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (bits_empty(&cubes[i].care))
            return NULL;
    Bits commonest[2] = {0};
    const size_t most = find_commonest(cubes, count, commonest);
    const bool try_all = count <= CUBES_TO_TRY_TIES && 1 < most && most < count;
    const Bits predicates = bits_or(&commonest[false], &commonest[true]);
    Factor *best = NULL;
    BITS_FOR_EACH (predicate, &predicates) {
        Factor *terms = factor_by(cubes, count, predicate, bits_has(&commonest[true], predicate));
        const bool better = !best || terms_atoms(terms) < terms_atoms(best);
        terms_free(better ? best : terms);
        best = better ? terms : best;
        if (!try_all)
            break;
    }
    return best;
}

static Factor *formula_terms(const Formula *formula) {
    return factor((const Cube *)formula->cubes->data, formula->cubes->len);
}

size_t formula_atoms(const Formula *formula) {
    Factor *terms = formula_terms(formula);
    const size_t atoms = terms_atoms(terms);
    terms_free(terms);
    return atoms;
}

typedef struct {
    GString *out;
    LiteralText *literal;
    void *data;
    bool negated; /* so && and || change places, and every literal its sign */
} FormulaWriter;

static bool is_conjunction(const char *text) {
    for (int depth = 0; *text; text++) {
        depth += (*text == '(') - (*text == ')');
        if (depth == 0 && g_str_has_prefix(text, "&&"))
            return true;
    }
    return false;
}

static void write_literal(const FormulaWriter *writer, const Factor *term, bool in_disjunction) {
    const char *text =
        writer->literal(writer->data, term->predicate, term->positive != writer->negated);
    const bool enclose = in_disjunction && is_conjunction(text);
    g_string_append_printf(writer->out, enclose ? "(%s)" : "%s", text);
}

static void write_terms(const FormulaWriter *writer, const Factor *terms);

static void write_term(const FormulaWriter *writer, const Factor *term) {
    const char *joint = writer->negated ? " || " : " && ";
    write_literal(writer, term, writer->negated && term->rest);
    for (term = term->rest; term && !term->next; term = term->rest) {
        g_string_append(writer->out, joint);
        write_literal(writer, term, writer->negated);
    }
    if (term) {
        g_string_append_printf(writer->out, "%s(", joint);
        write_terms(writer, term);
        g_string_append_c(writer->out, ')');
    }
}

/* There are at least two. */
static void write_terms(const FormulaWriter *writer, const Factor *terms) {
    for (const Factor *term = terms; term; term = term->next) {
        if (term != terms)
            g_string_append(writer->out, writer->negated ? " && " : " || ");
        if (term->rest) {
            g_string_append_c(writer->out, '(');
            write_term(writer, term);
            g_string_append_c(writer->out, ')');
        } else {
            write_literal(writer, term, !writer->negated);
        }
    }
}

char *formula_text(const Formula *formula, LiteralText *literal, void *data) {
    const FormulaWriter writer = {g_string_new(NULL), literal, data, formula->negated};
    Factor *terms = formula_terms(formula);
    if (!terms)
        g_string_append(writer.out,
                        (formula->cubes->len > 0) != formula->negated ? "true" : "false");
    else if (terms->next)
        write_terms(&writer, terms);
    else
        write_term(&writer, terms);
    terms_free(terms);
    return g_string_free(writer.out, false);
}
