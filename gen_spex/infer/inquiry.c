#include "gen_spex/infer/inquiry.h"

enum { LOOK_ALIKES_MAX = 200 }; /* regions of them need never cover all; then it gives up */

Inquiry *inquiry_new(Space *space, Pair *pair) {
    Arena *arena = space->arena;
    Inquiry *inquiry = arena_alloc(arena, Inquiry, 1);
    *inquiry = (Inquiry){.space = space,
                         .pair = pair,
                         .examples = arena_list(arena),
                         .by_key = arena_own(arena, g_hash_table_new(g_str_hash, g_str_equal),
                                             (GDestroyNotify)g_hash_table_unref)};
    return inquiry;
}

void inquiry_limit(Inquiry *inquiry, const char *reason, const char *detail) {
    inquiry->partial = true;
    for (guint i = 0; i < inquiry->pair->notes->len; i++)
        if (g_str_has_prefix(g_ptr_array_index(inquiry->pair->notes, i), reason))
            return;
    pair_note(inquiry->pair, "%s%s%s", reason, detail ? ": " : "", detail ? detail : "");
}

void inquiry_gave_up(Inquiry *inquiry) {
    inquiry->pair->timed_out |= space_expired(inquiry->space);
    inquiry_limit(inquiry,
                  inquiry->pair->timed_out ? "time ran out; a longer --timeout may say more"
                                           : "the solver gave up",
                  NULL);
}

void inquiry_limit_unbuilt(Inquiry *inquiry, const Sample *sample) {
    inquiry_limit(inquiry,
                  "the answer depends on a state that no calls were found to build; if none can, "
                  "rule it out with an `invariant`",
                  sample ? sample->state : NULL);
}

static void remember(Inquiry *inquiry, Sample *sample) {
    if (!sample || g_hash_table_contains(inquiry->by_key, sample->key))
        return;
    g_hash_table_insert(inquiry->by_key, (char *)sample->key, sample);
    g_ptr_array_add(inquiry->examples, sample);
}

/* Asks the oracle, once for each execution. Returns the sample that stands for it from now on, or
 * NULL on a finding. */
static Sample *inquiry_ask(Inquiry *inquiry, Sample *sample) {
    Space *space = inquiry->space;
    Sample *earlier = g_hash_table_lookup(inquiry->by_key, sample->key);
    if (earlier)
        return earlier;
    if (inquiry->finding || !space->class->ask(space, sample, &inquiry->finding))
        return NULL;
    inquiry->pair->questions++;
    if (sample->execution)
        g_ptr_array_add(inquiry->pair->asked, execution_encode(sample->execution));
    if (sample->doubt == DOUBT_UNTOLD)
        inquiry_limit(inquiry,
                      "the two orders can leave different states of the model that no later calls "
                      "were found to tell apart; they count as different",
                      NULL);
    remember(inquiry, sample);
    if (space->class->mirror)
        remember(inquiry, space->class->mirror(space, sample));
    return sample;
}

Search inquiry_find(Inquiry *inquiry, const Query *query, Sample **sample) {
    const Search search = inquiry->space->class->find(inquiry->space, query, sample);
    if (search != SEARCH_FOUND)
        return search;
    *sample = inquiry_ask(inquiry, *sample);
    return *sample ? SEARCH_FOUND : SEARCH_GAVE_UP;
}

/* The first two that are both real are asked, and kept to be shown. */
static void record_look_alikes(Inquiry *inquiry, Sample *commuting, Sample *conflict) {
    commuting->has_look_alike = true;
    inquiry->n_look_alikes++;
    if (commuting->doubt == DOUBT_UNBUILT)
        return;
    if (conflict->doubt == DOUBT_UNBUILT) {
        inquiry_limit_unbuilt(inquiry, conflict);
    } else if (conflict->doubt == DOUBT_UNTOLD) {
        inquiry_ask(inquiry, conflict);
    } else if (!inquiry->look_alikes[true]) {
        inquiry->look_alikes[true] = inquiry_ask(inquiry, commuting);
        inquiry->look_alikes[false] = inquiry_ask(inquiry, conflict);
        if (inquiry->look_alikes[true])
            inquiry->look_alikes[true]->has_look_alike = true;
    }
}

/* Examples cost no further question, so they are tried before the space is. */
static Sample *known_missed(const Inquiry *inquiry, const Formula *condition) {
    for (guint i = 0; i < inquiry->examples->len; i++) {
        Sample *example = g_ptr_array_index(inquiry->examples, i);
        if (example->commutes && !example->has_look_alike && example->doubt == DOUBT_NONE &&
            !formula_holds(condition, space_cell(inquiry->space, example)))
            return example;
    }
    return NULL;
}

Search inquiry_find_missed(Inquiry *inquiry, const Formula *condition, Sample **sample) {
    Space *space = inquiry->space;
    const Query query = {.want = WANT_COMMUTING, .fails = condition};
    while (!inquiry->finding && inquiry->n_look_alikes < LOOK_ALIKES_MAX) {
        Sample *commuting = known_missed(inquiry, condition), *conflict = NULL;
        Search search = commuting ? SEARCH_FOUND : space->class->find(space, &query, &commuting);
        if (search != SEARCH_FOUND)
            return search;
        search = space->class->look_alike && !commuting->has_none
                     ? space->class->look_alike(space, commuting, &conflict)
                     : SEARCH_NONE;
        if (search == SEARCH_GAVE_UP)
            return search;
        if (search == SEARCH_FOUND) {
            record_look_alikes(inquiry, commuting, conflict);
        } else if ((*sample = inquiry_ask(inquiry, commuting))) {
            (*sample)->has_none = true;
            return SEARCH_FOUND;
        }
    }
    return SEARCH_GAVE_UP;
}

Precision inquiry_precision(Inquiry *inquiry) {
    if (!inquiry->partial && inquiry->n_look_alikes && !inquiry->look_alikes[true])
        inquiry_limit_unbuilt(inquiry, NULL);
    return inquiry->partial         ? PRECISION_PARTIAL
           : inquiry->n_look_alikes ? PRECISION_CONSERVATIVE
                                    : PRECISION_EXACT;
}
