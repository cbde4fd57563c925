#include "gen_spex/concept/chart.h"

#include <string.h>

/* Each ordered pair of points is a predicate. */
enum { POINTS_MAX = 23 };
G_STATIC_ASSERT(POINTS_MAX *(POINTS_MAX - 1) <= PREDICATES_MAX);

/* The first price, each peak and trough, and the last price. A level stretch counts once. */
static GArray *turning_points(Arena *arena, const Node *series, GError **error) {
    if (!node_expect(series, NODE_LIST, "a chart", error))
        return NULL;
    GArray *turns = arena_array(arena, sizeof(double));
    for (size_t i = 0; i < node_size(series); i++) {
        if (!decimal_read(arena, node_value(series, i), "a price", error))
            return NULL;
        const double price = g_ascii_strtod(node_value(series, i)->text.text, NULL);
        double *prices = (double *)turns->data;
        const size_t count = turns->len;
        if (count > 0 && price == prices[count - 1])
            continue;
        if (count > 1 && (prices[count - 2] < prices[count - 1]) == (prices[count - 1] < price))
            prices[count - 1] = price;
        else
            g_array_append_val(turns, price);
    }
    return turns;
}

static Point *ranked(Arena *arena, const GArray *turns, Place place) {
    const double *prices = (const double *)turns->data;
    Point *point = arena_alloc(arena, Point, 1);
    *point = (Point){.place = place, .positive = true};
    for (size_t i = 0; i < turns->len; i++) {
        Number rank = 1;
        for (size_t j = 0; j < turns->len; j++) {
            size_t first = 0;
            while (prices[first] != prices[j])
                first++;
            rank += first == j && prices[j] < prices[i];
        }
        point->values[i] = expr_literal(arena, SORT_INT, rank);
    }
    return point;
}

bool chart_read(Arena *arena, Concept *concept, const Node *series, GError **error) {
    const GArray *turns = turning_points(arena, series, error);
    if (!turns)
        return false;
    if (turns->len < 2 || turns->len > POINTS_MAX)
        return fail_at(
            error, series->place,
            "a chart needs from 2 to %d turning points, counting its two ends, and this has %u",
            POINTS_MAX, turns->len);
    concept->is_chart = concept->negations = true;
    concept->shape = CONCEPT_CONJUNCTION;
    concept->n_variables = turns->len;
    Expr *points[POINTS_MAX];
    for (size_t i = 0; i < turns->len; i++) {
        concept->names[i] = arena_printf(arena, "p%zu", i);
        concept->types[i] = (Type){.name = "rank", .sort = SORT_INT, .min = 1, .max = turns->len};
        points[i] = expr_local(arena, concept->names[i], i, SORT_INT);
    }
    for (size_t i = 0; i < turns->len; i++)
        for (size_t j = 0; j < turns->len; j++)
            if (i != j)
                g_ptr_array_add(concept->predicates,
                                expr_new(arena, EXPR_LESS, SORT_BOOL, points[i], points[j]));
    g_ptr_array_add(concept->examples, ranked(arena, turns, series->place));
    return true;
}

Point *chart_point_read(Arena *arena, const Concept *concept, const Node *series, GError **error) {
    const GArray *turns = turning_points(arena, series, error);
    if (turns && turns->len == concept->n_variables)
        return ranked(arena, turns, series->place);
    if (turns)
        fail_at(error, series->place, "this chart has %u turning points, but `chart` has %zu",
                turns->len, concept->n_variables);
    return NULL;
}

/* Ranks are two lines apart, so that a line shows between neighbouring ones. */
enum { LINES_PER_RANK = 2, MARGIN = 2, SCREEN_WIDTH = 76 };

typedef struct {
    char lines[POINTS_MAX * LINES_PER_RANK][2 * SCREEN_WIDTH];
    int step; /* the columns from one point to the next */
} Canvas;

static int height_of(const Point *point, size_t index) {
    return ((int)point->values[index]->value - 1) * LINES_PER_RANK;
}

static void draw_segment(Canvas *canvas, int left, int from, int to) {
    const int rise = ABS(to - from);
    if (rise == 0)
        memset(&canvas->lines[from][left], '-', (size_t)canvas->step);
    for (int i = 1; i < rise; i++)
        canvas->lines[from + (to > from ? i : -i)][left + (i * canvas->step + rise / 2) / rise] =
            to > from ? '/' : '\\';
}

char *chart_draw(const Concept *concept, const Point *point) {
    const int count = (int)concept->n_variables;
    Canvas canvas = {.step = CLAMP(SCREEN_WIDTH / count, 4, 8)};
    memset(canvas.lines, ' ', sizeof canvas.lines);
    int top = 0;
    for (int i = 0; i < count; i++) {
        const int left = MARGIN + i * canvas.step, height = height_of(point, (size_t)i);
        if (i + 1 < count)
            draw_segment(&canvas, left, height, height_of(point, (size_t)i + 1));
        canvas.lines[height][left] = 'o';
        top = MAX(top, height);
    }
    GString *text = g_string_new(NULL);
    for (int height = top; height >= 0; height--) {
        canvas.lines[height][sizeof canvas.lines[height] - 1] = '\0';
        if (height % LINES_PER_RANK == 0)
            g_string_append_printf(text, "%4d", height / LINES_PER_RANK + 1);
        else
            g_string_append(text, "    ");
        g_string_append_printf(text, " |%s\n", g_strchomp(canvas.lines[height]));
    }
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, "%*s", i ? canvas.step : MARGIN + 8, concept->names[i]);
    return g_string_free(g_string_append_c(text, '\n'), false);
}
