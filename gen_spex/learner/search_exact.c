/* Iterative deepening over the number of atoms.
 *
 * Some cube must hold the hardest `on` cell that is left, and some literal of that cube must be
 * false of the closest `off` cell that it still holds: those are the branches. A cube may begin,
 * for nothing, with literals of one earlier cube, since they are written once. The search sees only
 * an excerpt of the sample; a cell that refutes a formula joins it, and the search starts over. */
#include "gen_spex/learner/excerpt.h"

enum { ATOMS_MAX = 8 };

typedef struct {
    const Literal *literals[ATOMS_MAX];
    size_t size;
} Draft;

typedef struct {
    const LabelledCells *sample;
    Best *best;
    gint64 steps;     /* that are left */
    Chosen cells[2];  /* off, then on */
    Excerpt sides[2]; /* for cubes, then for clauses */
    bool filled[2];
    bool negated; /* the side being searched */
    bool restart; /* a cell has joined the excerpt */
    Draft drafts[ATOMS_MAX];
} Exact;

/* Where a branch stands. */
typedef struct {
    size_t cube;       /* the draft being built */
    size_t atoms;      /* that may be added to it */
    size_t later;      /* and that are kept for later cubes */
    size_t seed;       /* the `on` cell that it must hold */
    guint64 uncovered; /* by the cubes before it */
    guint64 on, off;   /* what it holds so far */
} Branch;

static const Excerpt *side(const Exact *exact) {
    return &exact->sides[exact->negated];
}

static bool interrupted(const Exact *exact) {
    return exact->steps <= 0 || exact->restart;
}

/* If `formula` is wrong on a cell of this kind, lets that join the excerpt. */
static bool refuted(Exact *exact, const Formula *formula, bool on) {
    const LabelledCells facing = sample_facing(exact->sample, !on);
    Chosen *chosen = &exact->cells[on];
    if (chosen->count == facing.n_on)
        return false;
    for (size_t i = 0; i < facing.n_on; i++, exact->steps -= 4) {
        if (formula_holds(formula, &facing.on[i]) == on)
            continue;
        if (chosen->count == EXCERPT_CELLS)
            exact->steps = 0;
        else
            chosen->cells[chosen->count++] = &facing.on[i];
        exact->restart = true;
        return true;
    }
    return false;
}

static void offer(Exact *exact, size_t n_cubes) {
    g_autoptr(Formula) formula = formula_new();
    formula->negated = exact->negated;
    for (const Draft *draft = exact->drafts; draft < exact->drafts + n_cubes; draft++) {
        Cube cube = {0};
        for (size_t i = 0; i < draft->size; i++)
            cube_put(&cube, draft->literals[i]->predicate, draft->literals[i]->value);
        formula_add(formula, &cube);
    }
    exact->steps -= 500;
    if (exact->best->formula && !cost_less(cost_of(exact->sample, formula), exact->best->cost))
        return;
    const bool wrong_on = refuted(exact, formula, true), wrong_off = refuted(exact, formula, false);
    if (!wrong_on && !wrong_off)
        best_offer(exact->best, exact->sample, formula);
}

/* Leaves in `set` what every one of `cells` has in `rows`. False if that is nothing. */
static bool intersect(Exact *exact, Literals *set, const Literals *rows, guint64 cells) {
    const size_t words = side(exact)->words;
    for (; cells; cells &= cells - 1) {
        const Literals *row = &rows[__builtin_ctzll(cells)];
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

static void next_cube(Exact *exact, size_t cube, size_t atoms, guint64 uncovered);

/* Tries each way to finish the cube with just branch.atoms of `allowed`. */
static void extend(Exact *exact, Branch branch, Literals allowed) {
    const Excerpt *excerpt = side(exact);
    exact->steps -= 10;
    if (!branch.off || branch.atoms == 0) {
        if (!branch.off && branch.atoms == 0)
            next_cube(exact, branch.cube + 1, branch.later, branch.uncovered & ~branch.on);
        return;
    }
    const guint64 closest = (guint64)1 << first_in(excerpt->closest_off[branch.seed], branch.off);
    Literals choices = allowed;
    if (!intersect(exact, &choices, excerpt->false_off, branch.atoms == 1 ? branch.off : closest))
        return;
    Draft *draft = &exact->drafts[branch.cube];
    for (size_t i = 0; i < excerpt->words; i++) {
        for (guint64 word = choices.words[i]; word && !interrupted(exact); word &= word - 1) {
            const Literal *literal = &excerpt->literals[i * 64 + (size_t)__builtin_ctzll(word)];
            allowed.words[i] &= ~(word & -word); /* the branches after this one do without it */
            Branch next = branch;
            next.atoms--;
            next.on &= literal->on;
            next.off &= literal->off;
            draft->literals[draft->size++] = literal;
            extend(exact, next, allowed);
            draft->size--;
        }
    }
}

/* Begins the cube with `shared`, and tries each split of branch.atoms between it and the rest. */
static void begin_cube(Exact *exact, Branch branch, const Draft *shared) {
    const Excerpt *excerpt = side(exact);
    for (size_t i = 0; i < shared->size; i++) {
        branch.on &= shared->literals[i]->on;
        branch.off &= shared->literals[i]->off;
    }
    if (!((branch.on >> branch.seed) & 1))
        return;
    exact->drafts[branch.cube] = *shared;
    Literals allowed = excerpt->true_on[branch.seed];
    const size_t atoms = branch.atoms;
    for (branch.atoms = 1; branch.atoms <= atoms; branch.atoms++) {
        branch.later = atoms - branch.atoms;
        if (branch.later > 0 || (!(branch.uncovered & ~branch.on) &&
                                 intersect(exact, &allowed, excerpt->true_on, branch.uncovered)))
            extend(exact, branch, allowed);
    }
}

static void next_cube(Exact *exact, size_t cube, size_t atoms, guint64 uncovered) {
    if (!uncovered || atoms == 0) {
        if (!uncovered && atoms == 0)
            offer(exact, cube);
        return;
    }
    const Excerpt *excerpt = side(exact);
    const Branch branch = {.cube = cube,
                           .atoms = atoms,
                           .seed = first_in(excerpt->hardest_on, uncovered),
                           .uncovered = uncovered,
                           .on = excerpt->all_on,
                           .off = excerpt->all_off};
    begin_cube(exact, branch, &(Draft){0});
    for (const Draft *earlier = exact->drafts; earlier < exact->drafts + cube; earlier++) {
        for (unsigned subset = 1; subset + 1 < 1U << earlier->size; subset++) {
            Draft shared = {0};
            for (size_t i = 0; i < earlier->size; i++)
                if ((subset >> i) & 1)
                    shared.literals[shared.size++] = earlier->literals[i];
            exact->steps -= 10;
            begin_cube(exact, branch, &shared);
        }
    }
}

static void search_side(Exact *exact, bool negated, size_t atoms) {
    const LabelledCells facing = sample_facing(exact->sample, negated);
    exact->negated = negated;
    if (!exact->filled[negated])
        exact->steps -= (gint64)excerpt_fill(&exact->sides[negated], &facing,
                                             &exact->cells[!negated], &exact->cells[negated]);
    exact->filled[negated] = true;
    next_cube(exact, 0, atoms, side(exact)->all_on);
}

bool search_exact(const LabelledCells *sample, size_t steps, Best *best) {
    g_autofree Exact *exact = g_new0(Exact, 1);
    exact->sample = sample;
    exact->best = best;
    exact->steps = (gint64)steps;
    exact->cells[false] = excerpt_choose(sample->off, sample->n_off);
    exact->cells[true] = excerpt_choose(sample->on, sample->n_on);
    for (size_t atoms = 1; atoms <= ATOMS_MAX && exact->steps > 0;) {
        search_side(exact, false, atoms);
        if (!interrupted(exact) && atoms > 3) /* shorter clauses read as cubes do */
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
