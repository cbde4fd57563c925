#include "gen_spex/spaces/tested/unconfirmed.h"

#include "gen_spex/spaces/tested/relations.h"
#include "harness/explore/mutate.h"

enum {
    SEARCH_CALLS = 25000,           /* for one look-alike */
    SEARCH_CALLS_IF_MIXED = 300000, /* more, since finding none would add a predicate */
    SEARCH_CALLS_MAX = 2000000,     /* for one pair; after that, most are doubted unsearched */
    BELIEVED_MAX = 16,         /* rows; a condition that needs more would be too long to keep */
    REFUTATIONS_TOLERATED = 2, /* after these, relations are probably being fitted to samples */
    TINY = 3,                  /* short scripts cover the values up to this magnitude, */
    TINY_SETUP = 5,       /* and setups of about this length, so a search among them is trusted */
    EASY_POSITION = 40,   /* changes to a setup often fill this far */
    DISPROVED_ENOUGH = 6, /* of one group, after which the rest are doubted unsearched */
    DISPROVED_AT_CONSTANT = 2, /* fewer, since each constant makes a group of its own */
    MAJOR_EXTRA = 3, /* the further distance between cells that differ in a flag or an equality */
};

static bool is_near_constant(const CodeProfile *profile, Number value) {
    for (guint i = 0; i < profile->constants->len; i++)
        if (ABS(g_array_index(profile->constants, Number, i) - value) <= 1)
            return true;
    return false;
}

/* get(1000000) commutes with set(1000000, v) on every list that was built, but not on all. */
static bool is_out_of_reach(const TestedSpace *space, const Observation *observation) {
    const Observations *observed = space->observed;
    const CodeProfile *profile = observed->profile;
    for (size_t i = 0; i < observation->n_slots; i++) {
        const size_t split = observed->a->n_fields, field = i < split ? i : i - split;
        const Operation *op = i < split ? observed->a : observed->b;
        const Number value = observation->frame[i],
                     ceiling = profile->ops[op->index].ceilings[field];
        if (field < op->n_args && generator_field(profile->generator, op, field)->kind->numeric &&
            value > EASY_POSITION && !(ceiling && value > ceiling && value <= ceiling + 2) &&
            (value >= (Number)profile->generator->reach || !is_near_constant(profile, value)))
            return true;
    }
    return false;
}

/* Its cell, and the constants of the C that it shows: each may be a case of its own. */
static guint64 group_of(TestedSpace *space, size_t row, bool *at_constant) {
    const Observation *observation = space->rows[row].observation;
    const CodeProfile *profile = space->observed->profile;
    guint64 group = bits_key_hash(&tested_rows_cells(space)[row]);
    for (size_t i = 0; i < observation->n_slots; i++) {
        const Number value = observation->frame[i];
        const bool notable =
            ABS(value) > TINY && (is_near_constant(profile, value) ||
                                  numbers_contain(profile->generator->boundaries->limits, value));
        group = digest_add(group, notable ? value : 0);
        *at_constant |= notable;
    }
    return group;
}

static bool is_tiny(const Observation *observation) {
    for (size_t i = 0; i < observation->n_slots; i++)
        if (ABS(observation->frame[i]) > TINY)
            return false;
    return script_length(observation_any(observation)->execution.setup) <= TINY_SETUP;
}

typedef struct {
    size_t distance, row;
} Neighbour;

static int by_distance(const void *one, const void *other) {
    return (int)((const Neighbour *)one)->distance - (int)((const Neighbour *)other)->distance;
}

/* In how many predicates two cells differ, flags and equalities counting for more. */
static size_t distance(const Bits *one, const Bits *other, const Bits *major) {
    const Bits difference = bits_xor(one, other), in_major = bits_and(&difference, major);
    return bits_count(&difference) + MAJOR_EXTRA * bits_count(&in_major);
}

GPtrArray *unconfirmed_neighbours(TestedSpace *space, size_t row, bool *mixed) {
    enum { NEAREST = 6, FURTHER = 6 }; /* the further ones at ranks that double */
    g_autoptr(GArray) ranked = g_array_new(FALSE, FALSE, sizeof(Neighbour));
    const Bits *cells = tested_rows_cells(space);
    Bits major = {{0}};
    for (size_t i = 0; i < space->space.n_predicates; i++)
        bits_put(&major, i, space->space.predicates[i].weight <= WEIGHT_FLAG);
    for (size_t i = 0; i < space->n_rows; i++)
        if (space->rows[i].observation->witnesses[false]) {
            const Neighbour neighbour = {distance(&cells[row], &cells[i], &major), i};
            g_array_append_val(ranked, neighbour);
        }
    g_array_sort(ranked, by_distance);
    *mixed = ranked->len && g_array_index(ranked, Neighbour, 0).distance == 0;
    GPtrArray *neighbours = g_ptr_array_new();
    for (size_t i = 0; i < ranked->len && neighbours->len < NEAREST + FURTHER;
         i += i < NEAREST ? 1 : i)
        g_ptr_array_add(neighbours,
                        space->rows[g_array_index(ranked, Neighbour, i).row].observation);
    return neighbours;
}

/* `mixed` is set as by unconfirmed_neighbours, unless the look-alike is known already. */
static bool search(TestedSpace *space, size_t row, bool *mixed) {
    Observations *observed = space->observed;
    Observation *observation = space->rows[row].observation;
    if (observation->witnesses[false])
        return true;
    g_autoptr(GPtrArray) neighbours = unconfirmed_neighbours(space, row, mixed);
    const guint64 before = observed->batches->spent;
    const bool found = mutate_look_alike(observed, observation, neighbours,
                                         *mixed ? SEARCH_CALLS_IF_MIXED : SEARCH_CALLS);
    space->history->search_calls += observed->batches->spent - before;
    return found;
}

static guint64 search_budget(const TestedSpace *space) {
    return observations_claim_allowance(space->observed, SEARCH_CALLS_MAX);
}

bool unconfirmed_search(TestedSpace *space, size_t row) {
    if (space->history->search_calls > 2 * search_budget(space))
        return space->rows[row].observation->witnesses[false];
    return search(space, row, &(bool){false});
}

bool unconfirmed_explain(TestedSpace *space, size_t row, const Cube *cube, bool needed) {
    const Observation *observation = space->rows[row].observation;
    if (is_tiny(observation))
        return needed && relations_add(space, observation->frame, cube, TRUST_FULL);
    /* Unless needed: several comparisons may fit by chance where one constant is the cause. */
    return relations_add(
        space, observation->frame, cube,
        needed && space->history->refutations < REFUTATIONS_TOLERATED ? TRUST_SOME : TRUST_LITTLE);
}

static bool is_explained(TestedSpace *space, size_t row) {
    const Bits all = bits_below(space->space.n_predicates);
    const Cube cell = cube_of(&tested_rows_cells(space)[row], &all);
    return unconfirmed_explain(space, row, &cell, true);
}

void unconfirmed_examine(TestedSpace *space, size_t row) {
    const Observation *observation = space->rows[row].observation;
    bool at_constant = false, mixed = false;
    void *group = GSIZE_TO_POINTER(group_of(space, row, &at_constant));
    const guint disproved = GPOINTER_TO_UINT(g_hash_table_lookup(space->disproved, group));
    const guint64 budget = search_budget(space);
    const guint64 spent = observation->searched ? 0 : space->history->search_calls;
    const bool over_budget = spent > budget;
    const guint enough = over_budget   ? !at_constant
                         : at_constant ? DISPROVED_AT_CONSTANT
                                       : DISPROVED_ENOUGH;
    space->observed->batches->hurried |= space_expired(&space->space);
    space->rows[row].presumed =
        disproved && disproved >= enough && (over_budget || !is_tiny(observation));
    if (space_expired(&space->space) || is_out_of_reach(space, observation) ||
        space->rows[row].presumed || enough == 0 || spent > 2 * budget ||
        space->n_believed >= BELIEVED_MAX)
        space->rows[row].doubted = true;
    else if (search(space, row, &mixed))
        g_hash_table_insert(space->disproved, group, GUINT_TO_POINTER(disproved + 1));
    else if (mixed && !is_tiny(observation))
        space->rows[row].doubted = !is_explained(space, row);
    space->n_believed += !space->rows[row].doubted && !observation->witnesses[false];
}
