#include "tests/gen_spex/spaces/model/brute.h"

#include "gen_spex/spaces/model/model_space.h"
#include "ops/run/interpret.h"

#include <criterion/criterion.h>
#include <string.h>

enum {
    STATES_MAX = 60,
    SUFFIX_DEPTH = 2,
    CHALLENGES_MAX = 3,
    RUNS_MAX = 120000,
    SEARCHES_MAX = 40
};

struct Brute {
    const Description *description;
    GArray *calls;     /* of Call: every one with small arguments, or with ones that soon wrap */
    GPtrArray *states; /* the first that are reached, and some deeper ones */
    size_t unsettled;
};

typedef enum { COMMUTES = 1, CONFLICTS = 2, UNCLEAR = 4 } Judgement;

static void add_calls(GArray *calls, Call call, size_t arg) {
    if (arg == call.op->n_args) {
        g_array_append_val(calls, call);
        return;
    }
    const Type *type = call.op->fields[arg].type;
    for (call.values[arg] = -1; call.values[arg] <= (type->sort == SORT_INT ? 3 : 2);
         call.values[arg]++)
        if (type_admits(type, call.values[arg]))
            add_calls(calls, call, arg + 1);
    const Value wrapping[] = {type->max, type->max / 2 + 1};
    for (size_t i = 0; type_wraps(type) && type->max <= G_MAXUINT16 && i < G_N_ELEMENTS(wrapping);
         i++) {
        call.values[arg] = wrapping[i];
        add_calls(calls, call, arg + 1);
    }
}

static bool identical(const State *one, const State *other) {
    for (guint i = 0; i < one->description->variables->len; i++) {
        const Store *x = &one->stores[i], *y = &other->stores[i];
        if (x->scalar != y->scalar || x->n_entries != y->n_entries ||
            (x->n_entries && memcmp(x->entries, y->entries, x->n_entries * sizeof(Entry)) != 0))
            return false;
    }
    return true;
}

static void add_successor(Brute *brute, const State *from, Call call) {
    g_autoptr(State) next = state_copy(from);
    if (interpret_call(next, &call) == STEP_FORBIDDEN)
        return;
    for (guint i = 0; i < brute->states->len; i++)
        if (identical(next, g_ptr_array_index(brute->states, i)))
            return;
    g_ptr_array_add(brute->states, g_steal_pointer(&next));
}

Brute *brute_new(const Description *description) {
    Brute *brute = g_new(Brute, 1);
    *brute = (Brute){description, g_array_new(FALSE, FALSE, sizeof(Call)),
                     g_ptr_array_new_with_free_func((GDestroyNotify)state_free), 0};
    for (guint i = 0; i < description->operations->len; i++)
        add_calls(brute->calls, (Call){.op = description_op(description, i)}, 0);
    GPtrArray *states = brute->states;
    g_ptr_array_add(states, state_new(description));
    for (guint at = 0; at < states->len && states->len < STATES_MAX; at++)
        for (guint i = 0; i < brute->calls->len; i++)
            add_successor(brute, g_ptr_array_index(states, at),
                          g_array_index(brute->calls, Call, i));
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    for (int i = 0; i < 2 * STATES_MAX; i++) {
        const int back = g_rand_int_range(rand, 0, (int)MIN(states->len, 15));
        add_successor(
            brute, g_ptr_array_index(states, states->len - 1 - (guint)back),
            g_array_index(brute->calls, Call, g_rand_int_range(rand, 0, (int)brute->calls->len)));
    }
    return brute;
}

void brute_free(Brute *brute) {
    g_array_unref(brute->calls);
    g_ptr_array_unref(brute->states);
    g_free(brute);
}

/* Makes the call in both states: CONFLICTS if that tells them apart, and 0 if it is refused. */
static Judgement step_both(State *one, State *other, Call call) {
    Call twin = call;
    const bool first = interpret_call(one, &call) != STEP_FORBIDDEN;
    const bool second = interpret_call(other, &twin) != STEP_FORBIDDEN;
    return first != second || (first && !call_same_results(&call, &twin)) ? CONFLICTS
           : first                                                        ? UNCLEAR
                                                                          : 0;
}

static bool told_apart(const Brute *brute, const State *one, const State *other, int depth) {
    for (guint i = brute->calls->len; i-- > 0;) {
        g_autoptr(State) x = state_copy(one);
        g_autoptr(State) y = state_copy(other);
        const Call call = g_array_index(brute->calls, Call, i);
        Judgement seen = step_both(x, y, call);
        if (seen == UNCLEAR && depth > 1 && !identical(x, y) && told_apart(brute, x, y, depth - 1))
            return true;
        for (int repeats = 0; seen == UNCLEAR && call.op->n_args == 0 && repeats < 12; repeats++)
            seen = step_both(x, y, call);
        if (seen == CONFLICTS)
            return true;
    }
    return false;
}

typedef struct {
    Execution order[2]; /* the calls' results with a first, and with b first */
    bool allowed[2];
    Judgement judgement; /* UNCLEAR: the end states differ, but `suffix` does not show it */
    State *ends[2];
} Both;

static void both_clear(Both *both) {
    state_free(both->ends[0]);
    state_free(both->ends[1]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Both, both_clear)

static Both run_both(const State *start, const Call *a, const Call *b, const Script *suffix) {
    Both both = {.judgement = CONFLICTS};
    for (int b_first = 0; b_first < 2; b_first++) {
        Execution *run = &both.order[b_first];
        *run = (Execution){.a = *a, .b = *b, .b_first = b_first};
        State *end = both.ends[b_first] = state_copy(start);
        both.allowed[b_first] =
            interpret_call(end, b_first ? &run->b : &run->a) != STEP_FORBIDDEN &&
            interpret_call(end, b_first ? &run->a : &run->b) != STEP_FORBIDDEN;
    }
    if (both.allowed[0] && both.allowed[1] &&
        call_same_results(&both.order[0].a, &both.order[1].a) &&
        call_same_results(&both.order[0].b, &both.order[1].b))
        both.judgement = identical(both.ends[0], both.ends[1]) ? COMMUTES : UNCLEAR;
    for (size_t i = 0; suffix && both.judgement == UNCLEAR && i < script_length(suffix); i++)
        if (step_both(both.ends[0], both.ends[1], script_get(suffix, i)) == CONFLICTS)
            both.judgement = CONFLICTS;
    return both;
}

/* What the view sees of an execution, as text. */
static char *observation(const Execution *execution, View view) {
    GString *out = g_string_new("values");
    for (int side = 0; side < 2; side++) {
        const Call *call = side ? &execution->b : &execution->a;
        for (size_t i = 0; i < call->op->n_fields && view_sees_field(view, call->op, i); i++)
            g_string_append_printf(out, " %s", number_text(call->values[i]).digits);
    }
    return g_string_free(out, FALSE);
}

typedef struct {
    Execution execution;
    unsigned judgements;
} Rejected;

typedef struct {
    Brute *brute;
    const Inference *inference;
    const Pair *pair;
    const Expr *condition;
    GHashTable *rejected; /* from an observation to a Rejected */
    char *fault;
    size_t searches; /* for later calls that tell two end states apart */
} Trial;

static void blame(Trial *trial, const char *what, const State *start, const Execution *execution) {
    g_autofree char *state = start ? state_text(start) : g_strdup("any state");
    g_autofree char *seen = observation(execution, VIEW_CALLS);
    if (!trial->fault)
        trial->fault = g_strdup_printf("%s: %s from %s", what, seen, state);
}

static void try_calls(Trial *trial, const State *start, const Call *a, const Call *b) {
    g_auto(Both) both = run_both(start, a, b, NULL);
    for (int b_first = 0; b_first < 2; b_first++) {
        const Execution *execution = &both.order[b_first];
        Number frame[PAIR_SLOTS_MAX];
        execution_frame(execution, frame);
        if (!both.allowed[b_first] || (b_first && trial->inference->movers))
            continue;
        if (interpret_expr(trial->condition, start, frame, NULL)) {
            if (both.judgement == CONFLICTS ||
                (both.judgement == UNCLEAR && trial->searches++ < SEARCHES_MAX &&
                 told_apart(trial->brute, both.ends[0], both.ends[1], SUFFIX_DEPTH)))
                blame(trial, "UNSOUND", start, execution);
        } else if (trial->pair->precision == PRECISION_EXACT) {
            if (both.judgement == COMMUTES)
                blame(trial, "called exact, but rejects calls that commute", start, execution);
        } else if (trial->pair->precision == PRECISION_CONSERVATIVE) {
            g_autofree char *seen = observation(execution, trial->inference->view);
            Rejected *rejected = g_hash_table_lookup(trial->rejected, seen);
            if (!rejected) {
                rejected = g_memdup2(&(Rejected){*execution, 0}, sizeof(Rejected));
                g_hash_table_insert(trial->rejected, g_steal_pointer(&seen), rejected);
            }
            rejected->judgements |= both.judgement;
        }
    }
}

/* Runs an execution that spex offers, and sets *seen to what the view sees of it. */
static Judgement replay(const Trial *trial, const Execution *execution, char **seen) {
    g_autoptr(State) start = state_new(trial->brute->description);
    for (size_t i = 0; i < script_length(execution->setup); i++) {
        Call call = script_get(execution->setup, i);
        cr_assert_neq(interpret_call(start, &call), STEP_FORBIDDEN);
    }
    g_auto(Both) both = run_both(start, &execution->a, &execution->b, execution->suffix);
    cr_assert(both.allowed[execution->b_first]);
    *seen = observation(&both.order[execution->b_first], trial->inference->view);
    return both.judgement;
}

static bool holds_look_alikes(const Trial *trial) {
    g_autoptr(GHashTable) conflicts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (int pass = 0; pass < 2; pass++)
        for (guint i = 0; i < 2 * trial->pair->asked->len; i++) {
            g_autoptr(Execution) execution = execution_decode(
                trial->brute->description, g_ptr_array_index(trial->pair->asked, i / 2));
            if (i % 2 && trial->pair->a == trial->pair->b && !trial->inference->movers) {
                const Call a = execution->a;
                execution->a = execution->b;
                execution->b = a;
                execution->b_first = !execution->b_first;
            }
            g_autofree char *seen = NULL;
            if (replay(trial, execution, &seen) == CONFLICTS)
                g_hash_table_add(conflicts, g_steal_pointer(&seen));
            else if (g_hash_table_contains(conflicts, seen))
                return true;
        }
    return false;
}

static void challenge(Trial *trial, Smt *smt, const char *seen, const Execution *execution) {
    g_autoptr(Arena) arena = arena_new();
    Space *space = infer_space(smt, arena, trial->inference, trial->pair->a, trial->pair->b);
    ModelSample commuting = {.sample.commutes = true};
    execution_frame(execution, commuting.frame);
    Sample *conflict = NULL;
    const SearchResult search = space->class->look_alike(space, &commuting.sample, &conflict);
    smt_set_deadline(smt, 0);
    if (search == SEARCH_GAVE_UP ||
        (search == SEARCH_FOUND && conflict->missing != MISSING_NOTHING)) {
        trial->brute->unsettled++;
        return;
    }
    g_autofree char *twin = NULL;
    if (search == SEARCH_NONE || replay(trial, conflict->execution, &twin) != CONFLICTS ||
        strcmp(twin, seen) != 0)
        blame(trial, "too strict", NULL, execution);
}

static void check_conservative(Trial *trial, Smt *smt) {
    if (!holds_look_alikes(trial) && !trial->fault)
        trial->fault = g_strdup("called conservative, but holds no look-alikes");
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, trial->rejected);
    void *seen = NULL, *rejected = NULL;
    for (int n = 0; n < CHALLENGES_MAX && g_hash_table_iter_next(&iterator, &seen, &rejected);)
        if (((Rejected *)rejected)->judgements == COMMUTES) {
            challenge(trial, smt, seen, &((Rejected *)rejected)->execution);
            n++;
        }
}

static guint count_calls(const Brute *brute, const Operation *op) {
    guint count = 0;
    for (guint i = 0; i < brute->calls->len; i++)
        count += g_array_index(brute->calls, Call, i).op == op;
    return count;
}

char *brute_fault(Brute *brute, Smt *smt, const Inference *inference, const Pair *pair) {
    const Operation *a = description_op(brute->description, pair->a);
    const Operation *b = description_op(brute->description, pair->b);
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) rejected = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    const Snippet text = snippet_whole(arena, "condition", pair->condition);
    Trial trial = {
        brute,    inference,
        pair,     condition_parse(arena, brute->description, a, b, inference->view, &text, NULL),
        rejected, NULL,
        0};
    if (!trial.condition)
        return g_strdup("does not parse");
    const Call *calls = (const Call *)brute->calls->data;
    /* Where there are many calls, each two are tried from a different share of the states. */
    const guint stride =
        1 + count_calls(brute, a) * count_calls(brute, b) * brute->states->len / RUNS_MAX;
    for (guint i = 0; i < brute->calls->len; i++)
        for (guint j = 0; calls[i].op == a && j < brute->calls->len; j++)
            for (guint k = (i + j) % stride;
                 calls[j].op == b && k < brute->states->len && !trial.fault; k += stride)
                try_calls(&trial, g_ptr_array_index(brute->states, k), &calls[i], &calls[j]);
    if (pair->precision == PRECISION_CONSERVATIVE)
        check_conservative(&trial, smt);
    return trial.fault;
}

size_t brute_unsettled(const Brute *brute) {
    return brute->unsettled;
}
