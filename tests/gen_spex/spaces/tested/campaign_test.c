/* Random C, learned with no model and judged by brute force on the C itself.
 * SPEX_CAMPAIGN=FIRST,COUNT chooses the seeds, and prints the totals after each. */
#include "ops/run/interpret.h"
#include "tests/gen_spex/spaces/tested/random_code.h"
#include "tests/gen_spex/spaces/tested/tested.h"

#include <dlfcn.h>
#include <stdio.h>

enum { STATES = 4000, TRIALS = 300000, LATER_CALLS = 400, ATOMS_MAX = 12 };

typedef struct {
    unsigned words[RANDOM_STATE_BYTES / sizeof(unsigned)];
} RawState;

typedef struct {
    int op;
    unsigned x, y;
} RawCall;

typedef struct {
    const RandomCode *code;
    const Description *description;
    long (*step)(void *state, int op, unsigned x, unsigned y);
    guint64 random;
    RawState states[STATES];
} CodeJudge;

typedef struct {
    size_t structures, pairs, unsound, partial, commuting, admitted;
} CampaignTotals;

static unsigned below(CodeJudge *judge, guint64 count) {
    judge->random = judge->random * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)((judge->random >> 32) * count >> 32);
}

static unsigned any_value(CodeJudge *judge) {
    const unsigned constant = judge->code->constants[below(judge, RANDOM_CONSTANTS)];
    switch (below(judge, 8)) {
    case 0:
    case 1:
        return below(judge, 8);
    case 2:
    case 3:
        return below(judge, 256);
    case 4:
        return constant - below(judge, 8) + 1;
    case 5:
        return (1U << below(judge, 32)) - below(judge, 2);
    case 6:
        return below(judge, 2) ? 0 - below(judge, 8) : below(judge, constant + 1);
    default:
        return below(judge, (guint64)2 << below(judge, 32));
    }
}

static RawCall any_call(CodeJudge *judge, size_t index) {
    const Operation *op = description_op(judge->description, index);
    const unsigned mask = op->n_args ? (unsigned)op->fields[0].type->max : 0;
    const unsigned x = any_value(judge) & mask;
    return (RawCall){(int)index, x, op->n_args > 1 ? any_value(judge) & 255 : 0};
}

static unsigned make(const CodeJudge *judge, RawState *state, RawCall call) {
    return (unsigned)judge->step(state, call.op, call.x, call.y);
}

/* By one later call, or by a few. */
static bool can_tell_apart(CodeJudge *judge, const RawState *one, const RawState *other) {
    RawState x = *one, y = *other;
    for (int i = 0; i < LATER_CALLS && memcmp(one, other, sizeof *one) != 0; i++) {
        if (i < LATER_CALLS / 2 || i % 8 == 0)
            x = *one, y = *other;
        const RawCall call = any_call(judge, below(judge, RANDOM_OPERATIONS));
        if (make(judge, &x, call) != make(judge, &y, call))
            return true;
    }
    return false;
}

static Number *write_fields(const CodeJudge *judge, RawCall call, unsigned result, Number *frame) {
    const Operation *op = description_op(judge->description, (size_t)call.op);
    frame[0] = call.x;
    frame[1] = call.y;
    frame[op->n_args] = result;
    return frame + op->n_fields;
}

static bool admits(const CodeJudge *judge, const Pair *pair, RawCall a, unsigned of_a, RawCall b,
                   unsigned of_b) {
    Number frame[8];
    write_fields(judge, b, of_b, write_fields(judge, a, of_a, frame));
    return interpret_expr(pair->condition_tree, NULL, frame, NULL);
}

/* Words on an execution that the condition admits and that does not commute; or NULL. */
static char *unsound_execution(CodeJudge *judge, const Pair *pair, CampaignTotals *totals) {
    for (int trial = 0; trial < TRIALS; trial++) {
        const RawCall a = any_call(judge, pair->a);
        RawCall b = any_call(judge, pair->b);
        b.x = trial % 8 == 1 && a.x && b.x ? a.x : b.x;
        const RawState *start = &judge->states[below(judge, STATES)];
        RawState ab = *start, ba = *start;
        const unsigned a_first = make(judge, &ab, a), b_second = make(judge, &ab, b);
        const unsigned b_first = make(judge, &ba, b), a_second = make(judge, &ba, a);
        const bool answer_alike = a_first == a_second && b_first == b_second;
        const bool identical = answer_alike && memcmp(&ab, &ba, sizeof ab) == 0;
        if (identical && trial % 64)
            continue;
        const bool admitted = admits(judge, pair, a, a_first, b, b_second) ||
                              admits(judge, pair, a, a_second, b, b_first);
        totals->commuting += identical;
        totals->admitted += identical && admitted;
        if (admitted && (!answer_alike || can_tell_apart(judge, &ab, &ba)))
            return g_strdup_printf("a(%u, %u) and b(%u, %u) from word %u, total %u", a.x, a.y, b.x,
                                   b.y, start->words[0], start->words[1]);
    }
    return NULL;
}

static void count_atom(void *count, const Expr *expr) {
    *(size_t *)count += expr_is_comparison(expr->kind);
}

static void judge_pairs(CodeJudge *judge, const Result *result, guint32 seed,
                        CampaignTotals *totals) {
    for (size_t i = 1; i < STATES; i++) {
        judge->states[i] = judge->states[below(judge, 8) ? below(judge, i) : 0];
        make(judge, &judge->states[i], any_call(judge, below(judge, RANDOM_OPERATIONS - 1)));
    }
    LIST_FOR_EACH (const Pair, pair, result->pairs) {
        g_autofree char *fault = unsound_execution(judge, pair, totals);
        cr_expect_null(fault, "seed %u, op%zu/op%zu: `%s` admits %s\n%s", seed, pair->a, pair->b,
                       pair->condition, fault, judge->code->source);
        size_t atoms = 0;
        expr_visit(pair->condition_tree, count_atom, &atoms);
        cr_expect_leq(atoms, ATOMS_MAX, "seed %u: %s", seed, pair->condition);
        totals->pairs++;
        totals->unsound += fault != NULL;
        totals->partial += pair->precision == PRECISION_PARTIAL;
    }
    totals->structures++;
}

static void judge_structure(guint32 seed, CampaignTotals *totals) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Scratch) scratch = scratch_new();
    const RandomCode code = random_code(arena, seed);
    scratch_write(scratch, "step.c", code.source);
    expect_exit(0,
                scratch_run(scratch, "cc", "-O1", "-shared", "-fPIC", "step.c", "-o", "step.so"));
    void *library = dlopen(scratch_path(scratch, "step.so"), RTLD_NOW);
    cr_assert_not_null(library);
    g_autoptr(Result) result =
        learned_in_part(scratch_write(scratch, "random.yaml", code.description), "--view",
                        seed % 2 ? "args" : "calls");
    CodeJudge *judge = arena_alloc(arena, CodeJudge, 1);
    *judge = (CodeJudge){&code, result->description, .random = seed};
    *(void **)&judge->step = dlsym(library, "step");
    judge_pairs(judge, result, seed, totals);
    dlclose(library);
}

Test(explored_campaign, random_code_agrees_with_brute_force) {
    g_auto(GStrv) asked =
        g_strsplit(g_getenv("SPEX_CAMPAIGN") ? g_getenv("SPEX_CAMPAIGN") : "", ",", 2);
    const bool chosen = g_strv_length(asked) == 2;
    const guint32 first = chosen ? (guint32)g_ascii_strtoull(asked[0], NULL, 10) : 0;
    const guint32 count = chosen ? (guint32)g_ascii_strtoull(asked[1], NULL, 10) : 6;
    CampaignTotals totals = {0};
    for (guint32 seed = first; seed < first + count; seed++) {
        judge_structure(seed, &totals);
        if (chosen)
            fprintf(stderr,
                    "%zu structures, %zu pairs: %zu unsound, %zu partial; %zu%% of the commuting "
                    "executions are admitted\n",
                    totals.structures, totals.pairs, totals.unsound, totals.partial,
                    100 * totals.admitted / totals.commuting);
    }
    /* `false` everywhere would pass everything above. */
    cr_expect_gt(5 * totals.admitted, 2 * totals.commuting);
}
