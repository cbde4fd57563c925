#include "gen_spex/infer/pair_sampler.h"

enum { LOOK_ALIKES_MAX = 200 }; /* regions of them need never cover all; then it gives up */

PairSampler *pair_sampler_new(Space *space, Pair *pair) {
    Arena *arena = space->arena;
    PairSampler *sampler = arena_alloc(arena, PairSampler, 1);
    *sampler = (PairSampler){.space = space,
                             .pair = pair,
                             .examples = arena_list(arena),
                             .by_key = arena_table(arena, g_str_hash, g_str_equal)};
    return sampler;
}

void pair_sampler_mark_partial(PairSampler *sampler, const char *reason, const char *detail) {
    sampler->partial = true;
    for (guint i = 0; i < sampler->pair->notes->len; i++)
        if (g_str_has_prefix(g_ptr_array_index(sampler->pair->notes, i), reason))
            return;
    pair_note(sampler->pair, "%s%s%s", reason, detail ? ": " : "", detail ? detail : "");
}

void pair_sampler_gave_up(PairSampler *sampler) {
    sampler->pair->timed_out |= space_expired(sampler->space);
    pair_sampler_mark_partial(sampler,
                              sampler->pair->timed_out
                                  ? "time ran out; a longer --timeout may say more"
                                  : "the solver gave up",
                              NULL);
}

void pair_sampler_mark_no_setup(PairSampler *sampler, const Sample *sample) {
    pair_sampler_mark_partial(
        sampler,
        "the answer depends on a state that no calls were found to build; if none can, "
        "rule it out with an `invariant`",
        sample ? sample->state : NULL);
}

static void remember(PairSampler *sampler, Sample *sample) {
    if (!sample || g_hash_table_contains(sampler->by_key, sample->key))
        return;
    g_hash_table_insert(sampler->by_key, (char *)sample->key, sample);
    g_ptr_array_add(sampler->examples, sample);
}

/* Asks the oracle, once for each execution. Returns the sample that stands for it from now on, or
 * NULL on a finding. */
static Sample *pair_sampler_ask(PairSampler *sampler, Sample *sample) {
    Space *space = sampler->space;
    Sample *earlier = g_hash_table_lookup(sampler->by_key, sample->key);
    if (earlier)
        return earlier;
    if (sampler->finding || !space->class->ask(space, sample, &sampler->finding))
        return NULL;
    sampler->pair->questions++;
    if (sample->execution)
        g_ptr_array_add(sampler->pair->asked, execution_encode(sample->execution));
    if (sample->missing == MISSING_SUFFIX)
        pair_sampler_mark_partial(
            sampler,
            "the two orders can leave different states of the model that no later calls "
            "were found to tell apart; they count as different",
            NULL);
    remember(sampler, sample);
    if (space->class->mirror)
        remember(sampler, space->class->mirror(space, sample));
    return sample;
}

SearchResult pair_sampler_find(PairSampler *sampler, const Query *query, Sample **sample) {
    const SearchResult search = sampler->space->class->find(sampler->space, query, sample);
    if (search != SEARCH_FOUND)
        return search;
    *sample = pair_sampler_ask(sampler, *sample);
    return *sample ? SEARCH_FOUND : SEARCH_GAVE_UP;
}

/* The first two that are both real are asked, and kept to be shown. */
static void record_look_alikes(PairSampler *sampler, Sample *commuting, Sample *conflict) {
    commuting->has_look_alike = true;
    sampler->n_look_alikes++;
    if (commuting->missing == MISSING_SETUP)
        return;
    if (conflict->missing == MISSING_SETUP) {
        pair_sampler_mark_no_setup(sampler, conflict);
    } else if (conflict->missing == MISSING_SUFFIX) {
        pair_sampler_ask(sampler, conflict);
    } else if (!sampler->look_alikes[true]) {
        sampler->look_alikes[true] = pair_sampler_ask(sampler, commuting);
        sampler->look_alikes[false] = pair_sampler_ask(sampler, conflict);
        if (sampler->look_alikes[true])
            sampler->look_alikes[true]->has_look_alike = true;
    }
}

/* Examples cost no further question, so they are tried before the space is. */
static Sample *known_missed(const PairSampler *sampler, const Formula *condition) {
    LIST_FOR_EACH (Sample, example, sampler->examples)
        if (example->commutes && !example->has_look_alike && example->missing == MISSING_NOTHING &&
            !formula_holds(condition, space_cell(sampler->space, example)))
            return example;
    return NULL;
}

SearchResult pair_sampler_find_missed(PairSampler *sampler, const Formula *condition,
                                      Sample **sample) {
    Space *space = sampler->space;
    const Query query = {.want = WANT_COMMUTING, .fails = condition};
    while (!sampler->finding && sampler->n_look_alikes < LOOK_ALIKES_MAX) {
        Sample *commuting = known_missed(sampler, condition), *conflict = NULL;
        SearchResult search =
            commuting ? SEARCH_FOUND : space->class->find(space, &query, &commuting);
        if (search != SEARCH_FOUND)
            return search;
        search = space->class->look_alike && !commuting->has_no_look_alike
                     ? space->class->look_alike(space, commuting, &conflict)
                     : SEARCH_NONE;
        if (search == SEARCH_GAVE_UP)
            return search;
        if (search == SEARCH_FOUND) {
            record_look_alikes(sampler, commuting, conflict);
        } else if ((*sample = pair_sampler_ask(sampler, commuting))) {
            (*sample)->has_no_look_alike = true;
            return SEARCH_FOUND;
        }
    }
    return SEARCH_GAVE_UP;
}

Precision pair_sampler_precision(PairSampler *sampler) {
    if (!sampler->partial && sampler->n_look_alikes && !sampler->look_alikes[true])
        pair_sampler_mark_no_setup(sampler, NULL);
    return sampler->partial         ? PRECISION_PARTIAL
           : sampler->n_look_alikes ? PRECISION_CONSERVATIVE
                                    : PRECISION_EXACT;
}
