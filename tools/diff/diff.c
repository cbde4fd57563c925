#include "tools/diff/diff.h"

#include "gen_spex/spaces/inference.h"
#include "tools/diff/servois_compare.h"
#include "tools/diff/shim_compare.h"
#include "tools/diff/signature.h"
#include "tools/diff/translate.h"

typedef struct {
    Diff *diff;
    const Result *old, *new;
    Inference inference; /* for the facts under which the new conditions were minimised */
    Smt *smt;            /* made when two conditions first differ in form */
} Comparison;

static const Operation *counterpart(const Result *result, const Operation *op) {
    return description_find_op(result->description, op->name, NULL);
}

static void compare_operations(Comparison *comparison) {
    Diff *diff = comparison->diff;
    LIST_FOR_EACH (const Operation, old, comparison->old->description->operations) {
        const Operation *new = counterpart(comparison->new, old);
        if (!new || !signature_is_same(old, new))
            diff_add_change(diff, (Change){new ? CHANGE_SIGNATURE : CHANGE_OPERATION_REMOVED,
                                           old->name, signature_text(diff->arena, old),
                                           new ? signature_text(diff->arena, new) : NULL});
    }
    LIST_FOR_EACH (const Operation, new, comparison->new->description->operations)
        if (!counterpart(comparison->old, new))
            diff_add_change(diff, (Change){CHANGE_OPERATION_ADDED, new->name, NULL,
                                           signature_text(diff->arena, new)});
}

/* A label is the weaker for a higher rank. */
static void compare_labels(Diff *diff, const char *subject, unsigned old_rank, unsigned new_rank,
                           const char *old, const char *new) {
    if (old_rank != new_rank)
        diff_add_change(diff,
                        (Change){new_rank > old_rank ? CHANGE_WEAKER_LABEL : CHANGE_STRONGER_LABEL,
                                 subject, old, new});
}

static const char *pair_name(Diff *diff, const Result *result, const Pair *pair) {
    return arena_printf(diff->arena, "%s/%s", description_op(result->description, pair->a)->name,
                        description_op(result->description, pair->b)->name);
}

/* The pair of `to` for the operations of `pair`, which is of `from`. If there is none though both
 * operations are there, adds a change of the kind given. */
static const Pair *match_pair(Diff *diff, const Result *from, const Pair *pair, const Result *to,
                              ChangeKind kind) {
    const Operation *a = counterpart(to, description_op(from->description, pair->a));
    const Operation *b = counterpart(to, description_op(from->description, pair->b));
    if (!a || !b)
        return NULL;
    const PairIndex index = pair_index(a->index, b->index, to->movers);
    const Pair *match = result_find_pair(to, index.a, index.b);
    const bool added = kind == CHANGE_PAIR_ADDED;
    if (!match)
        diff_add_change(diff,
                        (Change){kind, pair_name(diff, from, pair), added ? NULL : pair->condition,
                                 added ? pair->condition : NULL});
    return match;
}

/* Gives the solver its time for one pair. The first call makes it, and validates the model. */
static bool start_solver(Comparison *comparison, GError **error) {
    Inference *inference = &comparison->inference;
    if (!comparison->smt) {
        comparison->smt = arena_own(comparison->diff->arena, smt_new(), (GDestroyNotify)smt_free);
        if (!comparison->new->model_free && !infer_validate(comparison->smt, inference, error))
            return false;
    }
    smt_set_deadline(comparison->smt,
                     g_get_monotonic_time() + (gint64)(inference->timeout * G_USEC_PER_SEC));
    return true;
}

static void take_difference(PairDiff *entry, ConditionDifference difference) {
    entry->less = difference.less;
    entry->more = difference.more;
    entry->verdict = (difference.less ? DIFF_LESS : 0) | (difference.more ? DIFF_MORE : 0);
    if (!difference.decided && !difference.less) {
        entry->verdict = DIFF_UNDECIDED;
        entry->reason = "the solver gave up; a longer --timeout may help";
    }
}

/* One result or both are of a Servois file. */
static bool compare_servois(Comparison *comparison, PairDiff *entry, const Pair *old,
                            const Pair *new, GError **error) {
    Arena *arena = comparison->diff->arena;
    const Description *before = comparison->old->description, *now = comparison->new->description;
    if (!before->relational || !now->relational) {
        entry->verdict = DIFF_UNDECIDED;
        entry->reason = "only one of the two is of a Servois file";
        return true;
    }
    if (g_str_equal(before->source->text, now->source->text) && g_str_equal(entry->old, entry->new))
        return true;
    if (!start_solver(comparison, error))
        return false;
    ConditionDifference difference;
    g_autoptr(GError) lost = NULL;
    if (servois_compare(comparison->smt, arena, comparison->old, old, comparison->new, new,
                        &difference, &lost)) {
        take_difference(entry, difference);
    } else {
        entry->verdict = DIFF_UNDECIDED;
        entry->reason = arena_printf(arena, "in the new file, %s", lost->message);
    }
    return true;
}

static bool compare_conditions(Comparison *comparison, PairDiff *entry, const Pair *old,
                               const Pair *new, GError **error) {
    Arena *arena = comparison->diff->arena;
    if (!old->condition_tree || !new->condition_tree)
        return compare_servois(comparison, entry, old, new, error);
    const Description *before = comparison->old->description, *now = comparison->new->description;
    const Operation *old_a = description_op(before, old->a), *new_a = description_op(now, new->a);
    const Operation *old_b = description_op(before, old->b), *new_b = description_op(now, new->b);
    const PairVersions versions = {before, now, old_a, old_b, new_a, new_b};
    const char *lost = NULL;
    const Expr *translated = translate(arena, &versions, old->condition_tree, &lost);
    if (!translated) {
        entry->verdict = DIFF_UNDECIDED;
        entry->reason = arena_printf(arena, "`%s` is gone, or has another type", lost);
        return true;
    }
    entry->old = arena_own(arena, expr_text(translated), g_free);
    if (translate_is_same(translated, new->condition_tree))
        return true;
    if (!start_solver(comparison, error))
        return false;
    take_difference(entry, condition_compare(comparison->smt, arena, comparison->new,
                                             &comparison->inference.facts, new, translated));
    return true;
}

static bool compare_pair(Comparison *comparison, const Pair *old, const Pair *new, GError **error) {
    Diff *diff = comparison->diff;
    PairDiff *entry = arena_alloc(diff->arena, PairDiff, 1);
    *entry = (PairDiff){.a = description_op(comparison->new->description, new->a)->name,
                        .b = description_op(comparison->new->description, new->b)->name,
                        .verdict = new->timed_out ? DIFF_TIMED_OUT : DIFF_UNCHANGED,
                        .old = old->condition,
                        .new = new->condition};
    g_ptr_array_add(diff->pairs, entry);
    if (new->timed_out)
        return true;
    const char *name = pair_name(diff, comparison->new, new);
    compare_labels(diff, name, old->evidence, new->evidence, evidence_name(old->evidence),
                   evidence_name(new->evidence));
    compare_labels(diff, name, old->precision, new->precision, precision_name(old->precision),
                   precision_name(new->precision));
    return compare_conditions(comparison, entry, old, new, error);
}

Diff *diff_new(const Result *old, const Result *new, double timeout, GError **error) {
    if (old->view != new->view) {
        fail_at(error, (Place){0},
                "the old result is of the `%s` view and the new one of the `%s` view; compare "
                "results of one view",
                view_name(old->view), view_name(new->view));
        return NULL;
    }
    if (old->movers != new->movers) {
        fail_at(error, (Place){0},
                "only the %s result is of movers; compare two that are, or two that are not",
                old->movers ? "old" : "new");
        return NULL;
    }
    Arena *arena = arena_new();
    g_autoptr(Diff) diff = arena_alloc(arena, Diff, 1);
    *diff =
        (Diff){arena,      new->description->name, new->view, arena_list(arena), arena_list(arena),
               new->movers};
    const Inference inference = {.description = new->description,
                                 .view = new->view,
                                 .timeout = timeout,
                                 .movers = new->movers};
    Comparison comparison = {diff, old, new, inference, NULL};
    compare_operations(&comparison);
    shim_compare_sites(diff, old, new);
    compare_labels(diff, "implementation", !old->audited, !new->audited, result_implementation(old),
                   result_implementation(new));
    if (old->atomicity_tested && !new->atomicity_tested)
        diff_add_change(diff, (Change){CHANGE_WEAKER_LABEL, "atomicity", "tested", "assumed"});
    for (guint i = 0; i < old->pairs->len; i++)
        match_pair(diff, old, g_ptr_array_index(old->pairs, i), new, CHANGE_PAIR_REMOVED);
    LIST_FOR_EACH (const Pair, pair, new->pairs) {
        const Pair *match = match_pair(diff, new, pair, old, CHANGE_PAIR_ADDED);
        if (match && !compare_pair(&comparison, match, pair, error))
            return NULL;
    }
    return shim_compare_models(diff, old, new, error) ? g_steal_pointer(&diff) : NULL;
}

void diff_free(Diff *diff) {
    arena_free(diff->arena);
}

bool diff_has_changes(const Diff *diff) {
    LIST_FOR_EACH (const PairDiff, pair, diff->pairs)
        if (pair->verdict != DIFF_UNCHANGED && pair->verdict != DIFF_TIMED_OUT)
            return true;
    return diff->changes->len > 0;
}
