#include "gen_spex/infer/split.h"

#include "ops/lang/vocabulary.h"

/* A literal's rank is the weight of its predicate with these added, and low ranks are preferred. */
enum {
    RANK_IN_VOCABULARY = -1, /* it is in use, so it makes no new cells */
    RANK_NARROW = 3,         /* a true == then follows flags and bounds, which cover more */
    RANK_DERIVED_FIRST = -WEIGHT_TERSE, /* before all the usual predicates */
    RANK_REASON = -2 * WEIGHT_TERSE,    /* and before those too */
};
/* New predicates come from one conflict at a time, and need never rule out all of them. */
enum { REFINEMENTS_MAX = 24 };
/* The usual predicates read best, but a condition that needs this many of them is found sooner by
 * following the paths through the models. */
enum { LARGE_VOCABULARY = 5 };

typedef struct {
    size_t predicate;
    int rank;
} Ranked;

typedef struct {
    Space *space;
    const Bits *cell;
    const Bits *vocabulary;
    Bits reasons; /* which come before all others */
} Splitter;

static bool rules_out_conflicts(const Splitter *splitter, const Bits *predicates) {
    const Query query = {.want = WANT_CONFLICT, .cube = cube_of(splitter->cell, predicates)};
    return splitter->space->class->exists(splitter->space, &query, NULL) == SEARCH_NONE;
}

/* Junker's QuickXplain. `base` and the list together rule out every conflict; returns a minimal
 * part of the list that does so with `base`, avoiding its later entries. */
static Bits needed_part(const Splitter *splitter, const Bits *base, bool base_grew,
                        const Ranked *list, size_t count) {
    Bits part = {{0}};
    if (count == 0 || (base_grew && rules_out_conflicts(splitter, base)))
        return part;
    if (count == 1) {
        bits_put(&part, list->predicate, true);
        return part;
    }
    const size_t half = count / 2;
    Bits wider = *base;
    for (size_t i = 0; i < half; i++)
        bits_put(&wider, list[i].predicate, true);
    const Bits late = needed_part(splitter, &wider, true, list + half, count - half);
    wider = bits_or(base, &late);
    const Bits early = needed_part(splitter, &wider, !bits_empty(&late), list, half);
    return bits_or(&early, &late);
}

static bool is_derived(const Predicate *predicate) {
    return predicate->weight >= WEIGHT_BRANCH && predicate->weight < WEIGHT_TERSE;
}

/* No one order of trying literals suits every model. */
typedef enum {
    WIDE_FIRST,    /* those that say little, as they make for cubes that cover much */
    LIGHT_FIRST,   /* x == y before x <= y and y <= x */
    DERIVED_FIRST, /* one sum before several bounds */
} Preference;

static int rank_of(const Splitter *splitter, size_t index, Preference preference) {
    const Predicate *predicate = &splitter->space->predicates[index];
    int rank = predicate->weight + bits_has(splitter->vocabulary, index) * RANK_IN_VOCABULARY;
    if (preference != LIGHT_FIRST && predicate->narrow && bits_has(splitter->cell, index))
        rank += RANK_NARROW;
    if (bits_has(&splitter->reasons, index))
        return rank + RANK_REASON;
    return preference == DERIVED_FIRST && is_derived(predicate) ? rank + RANK_DERIVED_FIRST : rank;
}

static int by_rank(const void *one, const void *other) {
    return ((const Ranked *)one)->rank - ((const Ranked *)other)->rank;
}

static Bits choose(const Splitter *splitter, Preference preference) {
    g_autoptr(GArray) list = g_array_new(FALSE, FALSE, sizeof(Ranked));
    for (size_t i = 0; i < splitter->space->n_predicates; i++) {
        const Ranked ranked = {i, rank_of(splitter, i, preference)};
        g_array_append_val(list, ranked);
    }
    g_array_sort(list, by_rank);
    return needed_part(splitter, &(Bits){{0}}, false, (const Ranked *)list->data, list->len);
}

/* Whether the space has more predicates afterwards. */
static bool refine(const Splitter *splitter, Sample *commuting, const Bits *within, bool needed) {
    Space *space = splitter->space;
    const size_t before = space->n_predicates;
    const Cube cube = cube_of(splitter->cell, within);
    space->class->refine(space, commuting, &cube, needed);
    space_cell(space, commuting);
    return space->n_predicates > before;
}

static bool has_derived(const Space *space) {
    for (size_t i = 0; i < space->n_predicates; i++)
        if (is_derived(&space->predicates[i]))
            return true;
    return false;
}

/* Whether an equality was passed over for its narrowness. */
static bool has_unused_equality(const Splitter *splitter, const Bits *chosen) {
    const Bits others = bits_without(splitter->cell, chosen);
    BITS_FOR_EACH (i, &others)
        if (splitter->space->predicates[i].narrow)
            return true;
    return false;
}

static void try_preference(const Splitter *splitter, Preference preference, Bits *best) {
    const Bits other = choose(splitter, preference);
    *best = bits_count(&other) < bits_count(best) ? other : *best;
}

static void shorten(const Splitter *splitter, Sample *commuting, Bits *best) {
    if (bits_count(best) > 1 && has_unused_equality(splitter, best))
        try_preference(splitter, LIGHT_FIRST, best);
    if (bits_count(best) > 1)
        refine(splitter, commuting, splitter->vocabulary, false);
    if (bits_count(best) > 1 && has_derived(splitter->space))
        try_preference(splitter, DERIVED_FIRST, best);
}

bool split_find(Space *space, Sample *commuting, const Bits *vocabulary, Cube *literals) {
    const bool large = space->class->reasons && bits_count(vocabulary) >= LARGE_VOCABULARY;
    const Bits reasons = large ? space->class->reasons(space, commuting) : (Bits){{0}};
    const Splitter splitter = {space, space_cell(space, commuting), vocabulary, reasons};
    for (int round = 0;; round++) {
        const Bits all = bits_below(space->n_predicates);
        if (rules_out_conflicts(&splitter, &all))
            break;
        if (round == REFINEMENTS_MAX || !refine(&splitter, commuting, &all, true))
            return false;
    }
    Bits best = choose(&splitter, WIDE_FIRST);
    const Bits others = bits_without(&best, &reasons);
    if (!bits_empty(&others))
        shorten(&splitter, commuting, &best);
    *literals = cube_of(splitter.cell, &best);
    return true;
}
