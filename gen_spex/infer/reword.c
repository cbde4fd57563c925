#include "gen_spex/infer/reword.h"

#include "gen_spex/learner/minimise.h"
#include "ops/lang/vocabulary.h"

enum { ATOM_COST = 10000 };   /* so that one atom outweighs the weights of a formula */
enum { PLAIN_ATOMS_MAX = 3 }; /* so short a formula gains nothing from terse predicates */

/* Cells, sorted by what the formula says of them. */
typedef struct {
    const Formula *formula;
    GArray *sides[2];
} SortedCells;

static SortedCells sorted_cells_new(const Formula *formula) {
    return (SortedCells){
        formula,
        {g_array_new(FALSE, FALSE, sizeof(Bits)), g_array_new(FALSE, FALSE, sizeof(Bits))}};
}

static void sorted_cells_clear(SortedCells *sorted) {
    g_array_unref(sorted->sides[false]);
    g_array_unref(sorted->sides[true]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SortedCells, sorted_cells_clear)

static void sorted_cells_add(SortedCells *sorted, const Bits *cell) {
    g_array_append_vals(sorted->sides[formula_holds(sorted->formula, cell)], cell, 1);
}

static Formula *shortest(const Space *space, const SortedCells *sorted, Bits vocabulary) {
    guint8 weights[PREDICATES_MAX];
    for (size_t i = 0; i < space->n_predicates; i++)
        weights[i] = space->predicates[i].weight;
    const GArray *on = sorted->sides[true], *off = sorted->sides[false];
    return minimise(&(LabelledCells){vocabulary, weights, (const Bits *)on->data,
                                     (const Bits *)off->data, on->len, off->len});
}

/* Adds a cell on which `guess` is wrong, in each direction that it is. */
static SearchResult refute(Space *space, SortedCells *sorted, const Formula *guess) {
    SearchResult outcome = SEARCH_NONE;
    for (int side = 0; side < 2; side++) {
        const Query query = {.want = WANT_ANY,
                             .holds = side ? guess : sorted->formula,
                             .fails = side ? sorted->formula : guess};
        Bits cell;
        const SearchResult search = space->class->exists(space, &query, &cell);
        if (search == SEARCH_GAVE_UP)
            return search;
        if (search == SEARCH_FOUND) {
            sorted_cells_add(sorted, &cell);
            outcome = search;
        }
    }
    return outcome;
}

/* Atoms count first, and then how unusual they are. */
static size_t cost_of(const Space *space, const Formula *formula) {
    size_t cost = formula_atoms(formula) * ATOM_COST;
    const Bits support = formula_support(formula);
    BITS_FOR_EACH (i, &support)
        cost += space->predicates[i].weight;
    return cost;
}

/* Guesses from more and more cells until a guess is right; NULL once they cost `limit` or more. */
static Formula *cheaper(Space *space, SortedCells *sorted, const Bits *vocabulary, size_t limit) {
    enum { GUESSES_MAX = 150 }; /* each costs a minimisation and two checks */
    for (int round = 0; round < GUESSES_MAX; round++) {
        g_autoptr(Formula) guess = shortest(space, sorted, *vocabulary);
        if (cost_of(space, guess) >= limit)
            break;
        const SearchResult search = refute(space, sorted, guess);
        if (search != SEARCH_FOUND)
            return search == SEARCH_NONE ? g_steal_pointer(&guess) : NULL;
    }
    return NULL;
}

static Formula *improve(Space *space, const Formula *plain) {
    const Bits all = bits_below(space->n_predicates);
    Bits usual = formula_support(plain);
    BITS_FOR_EACH (i, &all)
        if (space->predicates[i].weight != WEIGHT_TERSE)
            bits_put(&usual, i, true);
    g_auto(SortedCells) sorted = sorted_cells_new(plain);
    g_autoptr(Formula) better = cheaper(space, &sorted, &usual, cost_of(space, plain));
    const size_t atoms = formula_atoms(better ? better : plain);
    Formula *terse = atoms > PLAIN_ATOMS_MAX && !bits_equal(&usual, &all)
                         ? cheaper(space, &sorted, &all, (atoms - 1) * ATOM_COST)
                         : NULL;
    return terse ? terse : g_steal_pointer(&better);
}

Formula *reword(Space *space, const Cells *cells, const Formula *formula) {
    g_auto(SortedCells) sorted = sorted_cells_new(formula);
    for (guint i = 0; i < cells->all->len; i++)
        sorted_cells_add(&sorted, &g_array_index(cells->all, Bits, i));
    g_autoptr(Formula) plain = shortest(space, &sorted, cells->vocabulary);
    const bool has_choice = space->n_predicates > bits_count(&cells->vocabulary);
    Formula *better = has_choice && cost_of(space, plain) > ATOM_COST + WEIGHT_FLAG
                          ? improve(space, plain)
                          : NULL;
    return better ? better : g_steal_pointer(&plain);
}
