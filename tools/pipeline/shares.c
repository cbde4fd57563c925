#include "tools/pipeline/shares.h"

#include "gen_spex/spaces/tested/exploration.h"

/* Fewer than this take less time than exploring the code once more. */
enum { PAIRS_PER_SHARE_MIN = 20 };

typedef struct {
    json_t *pairs;
    json_t *latest; /* the last part or the answer; or NULL */
} Share;

struct Shares {
    Share *all;
    size_t count, ended;
};

static void shares_free(Shares *shares) {
    for (size_t i = 0; i < shares->count; i++) {
        json_decref(shares->all[i].pairs);
        json_decref(shares->all[i].latest);
    }
    g_free(shares->all);
    g_free(shares);
}

Shares *shares_new(Arena *arena, size_t pairs, unsigned jobs) {
    const size_t count = MAX(MIN(pairs / PAIRS_PER_SHARE_MIN, jobs), 1);
    Shares *shares = g_new(Shares, 1);
    *shares = (Shares){g_new(Share, count), count, 0};
    for (size_t i = 0; i < count; i++)
        shares->all[i] = (Share){json_array(), NULL};
    return arena_own(arena, shares, (GDestroyNotify)shares_free);
}

size_t shares_count(const Shares *shares) {
    return shares->count;
}

size_t shares_pairs_done(const Shares *shares) {
    size_t done = 0;
    for (size_t i = 0; i < shares->count; i++)
        done += json_array_size(shares->all[i].pairs);
    return done;
}

static bool changed_midway(const json_t *answer) {
    return json_is_true(json_object_get(answer, "changed_midway"));
}

void shares_accept(Shares *shares, size_t share, json_t *answer) {
    Share *own = &shares->all[share];
    if (json_is_true(json_object_get(answer, "replaces")))
        json_array_clear(own->pairs);
    json_array_extend(own->pairs, json_object_get(answer, "pairs"));
    json_decref(own->latest);
    own->latest = json_incref(answer);
}

bool shares_end(Shares *shares) {
    return ++shares->ended == shares->count;
}

bool shares_disagree(const Shares *shares) {
    for (size_t i = 0; shares->count > 1 && i < shares->count; i++)
        if (changed_midway(shares->all[i].latest))
            return true;
    return false;
}

json_t *shares_merge(const Shares *shares, unsigned effort) {
    json_t *pairs = json_array();
    const json_t *first = NULL;
    size_t executions = 0;
    for (const Share *share = shares->all; share < shares->all + shares->count; share++) {
        json_array_extend(pairs, share->pairs);
        executions += (size_t)json_integer_value(json_object_get(share->latest, "executions"));
        first = first ? first : share->latest;
    }
    json_t *bounds = json_deep_copy(json_object_get(first, "bounds"));
    g_autofree char *tested = exploration_executions_text(executions, effort);
    json_array_set_new(bounds, 0, text_to_json(tested));
    return json_pack("{so so* sO* sO*}", "pairs", pairs, "bounds", bounds, "finding",
                     json_object_get(first, "finding"), "coverage",
                     json_object_get(first, "coverage"));
}
