#include "gen_spex/result/matrix.h"

#include "gen_spex/result/caveats.h"
#include "gen_spex/result/table.h"

#include <string.h>

enum {
    LISTED_OPERATIONS_MAX = 12, /* their 78 rows are two screens */
    NAMED_PAIRS_MAX = 4,        /* in front of a note that many share */
    INDENT = 2,
};

typedef struct {
    Arena *arena;
    const Result *result;
    GString *out;
    bool colour;
    size_t width;
    GPtrArray *conditions; /* of strings, but for `true` and `false`, as they first occur */
    GHashTable *codes;     /* from each condition to its code */
    int number_width, name_width, cell_width;
} Matrix;

bool matrix_is_better(const Result *result) {
    const size_t most = LISTED_OPERATIONS_MAX;
    return result->pairs->len > (result->movers ? most * most : most * (most + 1) / 2);
}

/* A to Z, then AA, AB and so on. */
static const char *letter_code(Arena *arena, size_t index) {
    enum { LETTERS = 26 };
    return arena_printf(arena, "%s%c",
                        index < LETTERS ? "" : letter_code(arena, index / LETTERS - 1),
                        (char)('A' + index % LETTERS));
}

static const char *cell_text(const Matrix *matrix, const Pair *pair) {
    static const char *const marks[] = {
        [PRECISION_EXACT] = "", [PRECISION_CONSERVATIVE] = "~", [PRECISION_PARTIAL] = "!"};
    if (!pair)
        return "?";
    const char *code = g_hash_table_lookup(matrix->codes, pair->condition);
    return arena_printf(matrix->arena, "%s%s", code, marks[pair->precision]);
}

static TextStyle cell_style(const Pair *pair) {
    if (!pair || pair->precision == PRECISION_PARTIAL)
        return STYLE_RED;
    return g_str_equal(pair->condition, "true")    ? STYLE_GREEN
           : g_str_equal(pair->condition, "false") ? STYLE_FAINT
                                                   : STYLE_BOLD;
}

static void assign_codes(Matrix *matrix) {
    g_hash_table_insert(matrix->codes, "true", "+");
    g_hash_table_insert(matrix->codes, "false", "-");
    LIST_FOR_EACH (const Pair, pair, matrix->result->pairs)
        if (!g_hash_table_contains(matrix->codes, pair->condition)) {
            g_hash_table_insert(matrix->codes, pair->condition,
                                (char *)letter_code(matrix->arena, matrix->conditions->len));
            g_ptr_array_add(matrix->conditions, pair->condition);
        }
}

static void measure(Matrix *matrix) {
    const GPtrArray *operations = matrix->result->description->operations;
    matrix->number_width = matrix->cell_width = (int)strlen(number_text(operations->len).digits);
    LIST_FOR_EACH (const Operation, op, operations)
        matrix->name_width = MAX(matrix->name_width, (int)strlen(op->name));
    LIST_FOR_EACH (const Pair, pair, matrix->result->pairs)
        matrix->cell_width = MAX(matrix->cell_width, (int)strlen(cell_text(matrix, pair)));
}

static int label_width(const Matrix *matrix) {
    return INDENT + matrix->number_width + 1 + matrix->name_width + 1;
}

static void end_line(const Matrix *matrix) {
    while (g_str_has_suffix(matrix->out->str + matrix->out->len - 1, " "))
        g_string_truncate(matrix->out, matrix->out->len - 1);
    g_string_append_c(matrix->out, '\n');
}

static void append_cell(const Matrix *matrix, TextStyle style, const char *text) {
    table_append_styled(g_string_append_c(matrix->out, ' '), matrix->colour, style, text);
    g_string_append_printf(matrix->out, "%*s", matrix->cell_width - (int)strlen(text), "");
}

/* The columns [from, to), and the rows that have a cell in them. */
static void append_block(const Matrix *matrix, size_t from, size_t to) {
    g_string_append_printf(matrix->out, "\n%*s", label_width(matrix), "");
    for (size_t b = from; b < to; b++)
        append_cell(matrix, STYLE_FAINT, number_text(b + 1).digits);
    end_line(matrix);
    const Result *result = matrix->result;
    for (size_t a = 0;
         a < result->description->operations->len && result_first_partner(result, a) < to; a++) {
        g_string_append_printf(matrix->out, "%*zu %-*s ", INDENT + matrix->number_width, a + 1,
                               matrix->name_width,
                               description_op(matrix->result->description, a)->name);
        for (size_t b = from; b < to; b++) {
            const Pair *pair = result_find_pair(matrix->result, a, b);
            const bool blank = b < result_first_partner(result, a);
            append_cell(matrix, blank ? STYLE_PLAIN : cell_style(pair),
                        blank ? "" : cell_text(matrix, pair));
        }
        end_line(matrix);
    }
}

static void append_blocks(const Matrix *matrix) {
    const size_t count = matrix->result->description->operations->len;
    const size_t room = matrix->width - MIN(matrix->width, (size_t)label_width(matrix));
    const size_t columns = MAX(room / (size_t)(matrix->cell_width + 1), 1);
    for (size_t from = 0; from < count; from += columns)
        append_block(matrix, from, MIN(from + columns, count));
    g_string_append_c(matrix->out, '\n');
}

/* `label`, then `text` broken into lines. */
static void append_entry(const Matrix *matrix, TextStyle style, const char *label,
                         const char *text) {
    enum { HANGING = 3 * INDENT };
    table_append_styled(matrix->out, matrix->colour, style, label);
    size_t column = strlen(label);
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    for (char **word = words; *word; word++) {
        if (column > HANGING && column + 1 + strlen(*word) > matrix->width) {
            column = HANGING - 1;
            g_string_append_printf(matrix->out, "\n%*s", (int)column, "");
        }
        g_string_append_printf(matrix->out, " %s", *word);
        column += 1 + strlen(*word);
    }
    g_string_append_c(matrix->out, '\n');
}

static void append_key(const Matrix *matrix) {
    const Result *result = matrix->result;
    const Pair *first = result->pairs->pdata[0];
    append_entry(
        matrix, STYLE_PLAIN, " ",
        arena_printf(matrix->arena,
                     "The row is a and the column is b. %s always (+), never (-), or under the "
                     "condition of that letter. A cell is %s and exact, unless it is marked "
                     "conservative (~) or partial (!).",
                     result->movers ? "Then a moves right of b" : "They commute",
                     evidence_name(first->evidence)));
    LIST_FOR_EACH (const char, condition, matrix->conditions)
        append_entry(matrix, STYLE_BOLD,
                     arena_printf(matrix->arena, "%*s%-*s", INDENT, "", matrix->cell_width,
                                  (const char *)g_hash_table_lookup(matrix->codes, condition)),
                     condition);
}

static void append_pair_notes(const Matrix *matrix) {
    Arena *arena = matrix->arena;
    const Result *result = matrix->result;
    const Pair *first = result->pairs->pdata[0];
    GPtrArray *groups = arena_list(arena);
    LIST_FOR_EACH (const Pair, pair, result->pairs) {
        const char *name =
            arena_printf(arena, "%s/%s", description_op(result->description, pair->a)->name,
                         description_op(result->description, pair->b)->name);
        if (pair->evidence != first->evidence)
            caveats_group(arena, groups, evidence_name(pair->evidence), name);
        LIST_FOR_EACH (const char, note, pair->notes)
            caveats_group(arena, groups, note, name);
    }
    LIST_FOR_EACH (const NameGroup, group, groups)
        append_entry(matrix, STYLE_YELLOW, "  note on",
                     arena_printf(arena, "%s: %s",
                                  caveats_list(arena, group->names, NAMED_PAIRS_MAX), group->text));
}

char *matrix_text(const Result *result, bool colour, size_t width) {
    g_autoptr(Arena) arena = arena_new();
    Matrix matrix = {.arena = arena,
                     .result = result,
                     .out = g_string_new(NULL),
                     .colour = colour,
                     .width = width,
                     .conditions = arena_list(arena),
                     .codes = arena_table(arena, g_str_hash, g_str_equal)};
    assign_codes(&matrix);
    measure(&matrix);
    append_entry(&matrix, STYLE_BOLD, arena_printf(arena, "%s:", result->description->name),
                 arena_own(arena, table_subtitle(result), g_free));
    append_blocks(&matrix);
    append_key(&matrix);
    const GPtrArray *outright = result_outright_movers(arena, result);
    LIST_FOR_EACH (const char, sentence, outright)
        append_entry(&matrix, STYLE_YELLOW, "  outright:", sentence);
    LIST_FOR_EACH (const char, bound, result->bounds)
        append_entry(&matrix, STYLE_YELLOW, "  bound:", bound);
    LIST_FOR_EACH (const char, note, result->notes)
        append_entry(&matrix, STYLE_YELLOW, "  note:", note);
    if (result_never_run(result))
        append_entry(&matrix, STYLE_YELLOW, "  audit:", result_never_run(result));
    append_pair_notes(&matrix);
    return g_string_free(matrix.out, FALSE);
}
