/* Iterative deepening over the number of atoms.
 *
 * Some cube must hold the hardest `on` cell that is left, and some literal of that cube must be
 * false of the closest `off` cell that it still holds: those are the branches. A cube may begin,
 * for nothing, with literals of one earlier cube, since they are written once. The search sees only
 * a subset of the cells; a cell that refutes a formula joins it, and the search starts over. */
#include "gen_spex/learner/cell_subset.h"

enum { ATOMS_MAX = 8 };         /* the steps seldom last for more */
enum { SAME_AS_CUBES_MAX = 3 }; /* clauses of so few atoms can be written as cubes too */
/* The steps charged for each piece of work; an operation on a word is one. */
enum { STEPS_PER_CELL = 4, STEPS_PER_BRANCH = 10, STEPS_PER_FORMULA = 500 };

typedef struct {
    const SubsetLiteral *literals[ATOMS_MAX];
    size_t size;
} PartialCube;

typedef struct {
    const LabelledCells *labelled;
    BestFormula *best;
    gint64 steps;         /* that are left */
    ChosenCells cells[2]; /* off, then on */
    CellSubset sides[2];  /* for cubes, then for clauses */
    bool filled[2];
    bool negated; /* the side being searched */
    bool restart; /* a cell has joined the subset */
    PartialCube partials[ATOMS_MAX];
} ExactSearch;

/* Where a branch stands. */
typedef struct {
    size_t cube;       /* the cube being built */
    size_t atoms;      /* that may be added to it */
    size_t later;      /* and that are kept for later cubes */
    size_t seed;       /* the `on` cell that it must hold */
    guint64 uncovered; /* by the cubes before it */
    guint64 on, off;   /* what it holds so far */
} SearchBranch;

static const CellSubset *side(const ExactSearch *exact) {
    return &exact->sides[exact->negated];
}

static bool interrupted(const ExactSearch *exact) {
    return exact->steps <= 0 || exact->restart;
}

/* If `formula` is wrong on a cell of this kind, lets that join the subset. */
static bool refuted(ExactSearch *exact, const Formula *formula, bool on) {
    const LabelledCells turned = labels_negated(exact->labelled, !on);
    ChosenCells *chosen = &exact->cells[on];
    if (chosen->count == turned.n_on)
        return false;
    for (size_t i = 0; i < turned.n_on; i++, exact->steps -= STEPS_PER_CELL) {
        if (formula_holds(formula, &turned.on[i]) == on)
            continue;
        if (chosen->count == SUBSET_CELLS)
            exact->steps = 0;
        else
            chosen->cells[chosen->count++] = &turned.on[i];
        exact->restart = true;
        return true;
    }
    return false;
}

static void offer(ExactSearch *exact, size_t n_cubes) {
    g_autoptr(Formula) formula = formula_new();
    formula->negated = exact->negated;
    for (const PartialCube *partial = exact->partials; partial < exact->partials + n_cubes;
         partial++) {
        Cube cube = {0};
        for (size_t i = 0; i < partial->size; i++)
            cube_put(&cube, partial->literals[i]->predicate, partial->literals[i]->value);
        formula_add(formula, &cube);
    }
    exact->steps -= STEPS_PER_FORMULA;
    if (exact->best->formula &&
        !formula_cost_less(formula_cost(exact->labelled, formula), exact->best->cost))
        return;
    const bool wrong_on = refuted(exact, formula, true), wrong_off = refuted(exact, formula, false);
    if (!wrong_on && !wrong_off)
        best_offer(exact->best, exact->labelled, formula);
}

/* Leaves in `set` what every one of `cells` has in `rows`. False if that is nothing. */
static bool intersect(ExactSearch *exact, LiteralMask *set, const LiteralMask *rows,
                      guint64 cells) {
    const size_t words = side(exact)->words;
    for (; cells; cells &= cells - 1) {
        const LiteralMask *row = &rows[__builtin_ctzll(cells)];
        guint64 any = 0;
        for (size_t i = 0; i < words; i++)
            any |= set->words[i] &= row->words[i];
        exact->steps -= (gint64)words;
        if (!any)
            return false;
    }
    return true;
}

static size_t first_in(const guint8 *order, guint64 cells) {
    while (!((cells >> *order) & 1))
        order++;
    return *order;
}

static void next_cube(ExactSearch *exact, size_t cube, size_t atoms, guint64 uncovered);

/* Tries each way to finish the cube with just branch.atoms of `allowed`. */
static void extend(ExactSearch *exact, SearchBranch branch, LiteralMask allowed) {
    const CellSubset *subset = side(exact);
    exact->steps -= STEPS_PER_BRANCH;
    if (!branch.off || branch.atoms == 0) {
        if (!branch.off && branch.atoms == 0)
            next_cube(exact, branch.cube + 1, branch.later, branch.uncovered & ~branch.on);
        return;
    }
    const guint64 closest = (guint64)1 << first_in(subset->closest_off[branch.seed], branch.off);
    LiteralMask choices = allowed;
    if (!intersect(exact, &choices, subset->false_off, branch.atoms == 1 ? branch.off : closest))
        return;
    PartialCube *partial = &exact->partials[branch.cube];
    for (size_t i = 0; i < subset->words; i++) {
        for (guint64 word = choices.words[i]; word && !interrupted(exact); word &= word - 1) {
            const SubsetLiteral *literal =
                &subset->literals[i * 64 + (size_t)__builtin_ctzll(word)];
            allowed.words[i] &= ~(word & -word); /* the branches after this one do without it */
            SearchBranch next = branch;
            next.atoms--;
            next.on &= literal->on;
            next.off &= literal->off;
            partial->literals[partial->size++] = literal;
            extend(exact, next, allowed);
            partial->size--;
        }
    }
}

/* Begins the cube with `shared`, and tries each split of branch.atoms between it and the rest. */
static void begin_cube(ExactSearch *exact, SearchBranch branch, const PartialCube *shared) {
    const CellSubset *subset = side(exact);
    for (size_t i = 0; i < shared->size; i++) {
        branch.on &= shared->literals[i]->on;
        branch.off &= shared->literals[i]->off;
    }
    if (!((branch.on >> branch.seed) & 1))
        return;
    exact->partials[branch.cube] = *shared;
    LiteralMask allowed = subset->true_on[branch.seed];
    const size_t atoms = branch.atoms;
    for (branch.atoms = 1; branch.atoms <= atoms; branch.atoms++) {
        branch.later = atoms - branch.atoms;
        if (branch.later > 0 || (!(branch.uncovered & ~branch.on) &&
                                 intersect(exact, &allowed, subset->true_on, branch.uncovered)))
            extend(exact, branch, allowed);
    }
}

static void next_cube(ExactSearch *exact, size_t cube, size_t atoms, guint64 uncovered) {
    if (!uncovered || atoms == 0) {
        if (!uncovered && atoms == 0)
            offer(exact, cube);
        return;
    }
    const CellSubset *subset = side(exact);
    const SearchBranch branch = {.cube = cube,
                                 .atoms = atoms,
                                 .seed = first_in(subset->hardest_on, uncovered),
                                 .uncovered = uncovered,
                                 .on = subset->all_on,
                                 .off = subset->all_off};
    begin_cube(exact, branch, &(PartialCube){0});
    for (const PartialCube *earlier = exact->partials; earlier < exact->partials + cube;
         earlier++) {
        for (unsigned mask = 1; mask + 1 < 1U << earlier->size; mask++) {
            PartialCube shared = {0};
            for (size_t i = 0; i < earlier->size; i++)
                if ((mask >> i) & 1)
                    shared.literals[shared.size++] = earlier->literals[i];
            exact->steps -= STEPS_PER_BRANCH;
            begin_cube(exact, branch, &shared);
        }
    }
}

static void search_side(ExactSearch *exact, bool negated, size_t atoms) {
    const LabelledCells turned = labels_negated(exact->labelled, negated);
    exact->negated = negated;
    if (!exact->filled[negated])
        exact->steps -= (gint64)cell_subset_fill(&exact->sides[negated], &turned,
                                                 &exact->cells[!negated], &exact->cells[negated]);
    exact->filled[negated] = true;
    next_cube(exact, 0, atoms, side(exact)->all_on);
}

bool search_exact(const LabelledCells *labelled, size_t steps, BestFormula *best) {
    g_autofree ExactSearch *exact = g_new0(ExactSearch, 1);
    exact->labelled = labelled;
    exact->best = best;
    exact->steps = (gint64)steps;
    exact->cells[false] = cell_subset_choose(labelled->off, labelled->n_off);
    exact->cells[true] = cell_subset_choose(labelled->on, labelled->n_on);
    for (size_t atoms = 1; atoms <= ATOMS_MAX && exact->steps > 0;) {
        search_side(exact, false, atoms);
        if (!interrupted(exact) && atoms > SAME_AS_CUBES_MAX)
            search_side(exact, true, atoms);
        if (exact->restart) {
            exact->restart = exact->filled[false] = exact->filled[true] = false;
        } else if (exact->steps > 0 && best->formula && best->cost.atoms <= atoms) {
            return true;
        } else {
            atoms++;
        }
    }
    return false;
}
