#include "tools/diff/shim_compare.h"

#include "gen_spex/result/description_json.h"
#include "tools/diff/signature.h"
#include "tools/export/tsan/clauses.h"
#include "tools/export/tsan/sites.h"

static void compare_site(Diff *diff, const char *subject, const Site *old, const Site *new) {
    const char *before = site_text(diff->arena, old);
    const char *now = site_text(diff->arena, new);
    if (!old->obstacle && !g_str_equal(before, now))
        diff_add_change(diff, (Change){CHANGE_C_CALL, subject, before, now});
}

/* The operation of `new` with the name and signature of `op`, or NULL. */
static const Operation *unchanged(const Result *new, const Operation *op) {
    const Operation *match = description_find_op(new->description, op->name, NULL);
    return match && signature_is_same(op, match) ? match : NULL;
}

void shim_compare_sites(Diff *diff, const Result *old, const Result *new) {
    if (new->movers || !old->description->implementation || !new->description->implementation)
        return;
    const Sites before = sites_find(diff->arena, old->description);
    const Sites now = sites_find(diff->arena, new->description);
    for (guint i = 0; i < old->description->operations->len; i++) {
        const Operation *op = description_op(old->description, i), *match = unchanged(new, op);
        if (match)
            compare_site(diff, op->name, &before.operations[i], &now.operations[match->index]);
    }
    compare_site(diff, "create", before.create, now.create);
    compare_site(diff, "destroy", before.destroy, now.destroy);
}

static bool models_differ(const Result *old, const Result *new) {
    if (old->model_free || new->model_free || !old->description->has_model ||
        !new->description->has_model)
        return false;
    g_autoptr(json_t) before = description_to_json(old->description, PART_MODEL);
    g_autoptr(json_t) now = description_to_json(new->description, PART_MODEL);
    return !json_equal(before, now);
}

static void compare_clauses(Diff *diff, const PairDiff *pair, const ModelFacts *old,
                            const ModelFacts *new) {
    const Operation *a = description_find_op(old->result->description, pair->a, NULL);
    const Operation *b = description_find_op(old->result->description, pair->b, NULL);
    if (pair->verdict != DIFF_UNCHANGED || !unchanged(new->result, a) || !unchanged(new->result, b))
        return;
    const bool in_order = a->index <= b->index;
    const char *missed = clauses_miss(diff->arena, old, in_order ? a : b, in_order ? b : a, new);
    if (missed)
        diff_add_change(diff, (Change){CHANGE_NEW_CONFLICT,
                                       arena_printf(diff->arena, "%s/%s", pair->a, pair->b), NULL,
                                       missed});
}

/* A wrapper does not look at an output that the model proves to be 0. */
static void compare_outputs(Diff *diff, const Operation *op, const ModelFacts *old,
                            const ModelFacts *new) {
    const Operation *match = unchanged(new->result, op);
    for (size_t i = op->n_args + op->returns; match && i < op->n_fields; i++) {
        const bool ret = !model_facts_output_is_zero(old, op, i, false);
        if (model_facts_output_is_zero(old, op, i, ret) &&
            !model_facts_output_is_zero(new, match, i, ret))
            diff_add_change(diff,
                            (Change){CHANGE_NEW_OUTPUT, op->name, NULL,
                                     arena_printf(diff->arena, "%s may be set when it returns %s",
                                                  match->fields[i].name, ret ? "true" : "false")});
    }
}

bool shim_compare_models(Diff *diff, const Result *old, const Result *new, GError **error) {
    if (diff->view == VIEW_STATE || diff->movers || !models_differ(old, new))
        return true;
    g_autoptr(Smt) smt = smt_new();
    ModelFacts before, now;
    if (!model_facts_init(&before, smt, old, error) || !model_facts_init(&now, smt, new, error))
        return false;
    for (guint i = 0; i < diff->pairs->len; i++)
        compare_clauses(diff, g_ptr_array_index(diff->pairs, i), &before, &now);
    for (guint i = 0; old->description->implementation && i < old->description->operations->len;
         i++)
        compare_outputs(diff, description_op(old->description, i), &before, &now);
    return true;
}
