#include "gen_spex/spaces/inference.h"

#include "gen_spex/infer/learn.h"
#include "gen_spex/spaces/model/model_space.h"
#include "gen_spex/spaces/model/validate.h"
#include "gen_spex/spaces/servois/servois_space.h"
#include "gen_spex/spaces/servois/servois_validate.h"

static void start_clock(Smt *smt, const Inference *inference) {
    const double microseconds = MIN(inference->timeout, 1e9) * G_USEC_PER_SEC;
    smt_set_deadline(smt, microseconds > 0 ? g_get_monotonic_time() + (gint64)microseconds : 0);
}

bool infer_validate(Smt *smt, Inference *inference, GError **error) {
    start_clock(smt, inference);
    const Description *description = inference->description;
    const bool valid = (description->relational ? servois_validate : validate_model)(
        smt, description, &inference->facts, error);
    smt_set_deadline(smt, 0);
    return valid;
}

Space *infer_space(Smt *smt, Arena *arena, const Inference *inference, size_t a, size_t b) {
    const Description *description = inference->description;
    start_clock(smt, inference);
    Space *space = (description->relational ? servois_space_new : model_space_new)(
        smt, arena, inference, description_op(description, a), description_op(description, b));
    space->smt = smt;
    return space;
}

void infer_note_unproved(const Inference *inference, const Space *space, Pair *pair) {
    if (!space->smt) /* a tested space rests on no proof */
        return;
    smt_set_deadline(space->smt, 0);
    if (!inference->description->relational)
        model_space_note_unproved(space, pair);
    else if (inference->facts.invariant_unproved)
        servois_space_note_unproved(space, pair);
}

Pair *infer_pair(Smt *smt, const Inference *inference, size_t a, size_t b, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Pair) pair = pair_new(a, b);
    Space *space = infer_space(smt, arena, inference, a, b);
    g_autoptr(Formula) condition = learn_pair(space, pair, error);
    infer_note_unproved(inference, space, pair);
    return condition ? g_steal_pointer(&pair) : NULL;
}
