/* In a long run of like calls, the answers change: `push` starts to fail, `size` stops growing, the
 * oldest keys are gone. A change that stays where it is when the run is made longer is a capacity.
 */
#include "harness/explore/capacity.h"

#include "harness/explore/guided.h"
#include "harness/run/process.h"

enum {
    FIRST_REACH = 72,   /* past 64: a cheap first round, which rules out most tests */
    USUAL_REACH = 1100, /* past 1,024 */
    LEAST = 3,          /* short scripts meet any below this */
    MARGIN = 7,         /* how much longer the second run is */
    CAPACITIES_MAX = 8,
    REACH_MAX = 140000,    /* at the least effort, whatever constants the C holds */
    SLOWING_REACH = 10000, /* the same, where calls slow down as the object grows */
    ROUND_CALLS = 4000000, /* for all fills of one length beyond the usual, at the least effort */
};

/* One way to observe one fill. */
typedef struct {
    const Filler *filler;
    const Filler *after; /* is swept once the fill is over; if NULL, readers are called during it */
    bool promising;      /* it has shown a change, or may yet do so */
} FillTest;

static void add_fillers(CodeProfile *profile, const Operation *op) {
    size_t numeric = 0;
    for (size_t i = 0; i < op->n_args; i++)
        numeric += generator_field(profile->generator, op, i)->kind->numeric;
    const Filler fillers[] = {{op, 1, false}, {op, 0, false}, {op, 1, true}};
    g_array_append_vals(profile->generator->fillers, fillers,
                        op->n_args == 0 ? 1
                        : numeric       ? 3
                                        : 2);
}

static bool answers(const Operation *op) {
    return op->n_fields > op->n_args || op->guard.text;
}

/* Returns how many calls make one step of the observed part, which starts at *first. */
static size_t write_fill_test(const CodeProfile *profile, const FillTest *test, size_t length,
                              Script *script, size_t *first) {
    g_autoptr(Script) fill = script_new(), readers = script_new();
    filler_fill(profile->generator, test->filler, length, test->after ? script : fill);
    *first = script_length(script);
    if (test->after) {
        /* It goes past the fill, so that even a drain of equal elements shows a change. */
        filler_fill(profile->generator, test->after, length + 1, script);
        return 1;
    }
    for (size_t i = 0; i < generator_n_ops(profile->generator); i++)
        if (profile->generator->ops[i].only_reads)
            filler_fill(profile->generator,
                        &(Filler){description_op(profile->description, i), 0, false}, 1, readers);
    for (size_t i = 0; i < script_length(fill); i++) {
        const Call call = script_get(fill, i);
        script_append(script, &call);
        script_extend(script, readers);
    }
    return 1 + script_length(readers);
}

/* Adds the ends of the stretches of equal answers with which the steps begin and finish. */
static void add_changes(const Run *run, size_t first, size_t stride, size_t steps,
                        bool from_both_ends, GArray *changes) {
    size_t head = 1, tail = steps - 1;
    const size_t last = first + tail * stride;
    while (head < steps && runs_agree_at(run, first, run, first + head * stride))
        head++;
    while (head < steps && runs_agree_at(run, last, run, first + (tail - 1) * stride))
        tail--;
    const size_t places[] = {head, tail, steps - head, steps - tail};
    for (size_t i = 0; head < steps && i < (from_both_ends ? 4U : 2U); i++)
        numbers_add_once(changes, (Number)places[i]);
}

/* If `n_own` is given, it receives how many of the first changes are in the fill's own answers. */
static GArray *changes_of(const CodeProfile *profile, const FillTest *test, size_t length,
                          guint *n_own) {
    GArray *changes = g_array_new(FALSE, FALSE, sizeof(Number));
    size_t first = 0;
    batch_clear(profile->batches);
    Script *script = batch_add(profile->batches);
    const size_t stride = write_fill_test(profile, test, length, script, &first);
    const size_t steps = (script_length(script) - first) / stride;
    if (steps > 1 && batch_run(profile->batches))
        for (size_t i = 0; i < stride; i++) {
            add_changes(batch_result(profile->batches, 0), first + i, stride, steps,
                        test->after && steps > length, changes);
            if (n_own && i == 0 && !test->after)
                *n_own = changes->len;
        }
    return changes;
}

/* Changes one call apart are the same capacity, seen before a call and after it. */
static void add_capacity(CodeProfile *profile, const Filler *filler, size_t length,
                         bool announced) {
    size_t alike = 0;
    ARRAY_FOR_EACH (Capacity, known, profile->capacities) {
        if (known->length > length + 1 || length > known->length + 1)
            continue;
        if (known->filler.op == filler->op) {
            known->length = MAX(known->length, length);
            known->announced |= announced;
            return;
        }
        alike++;
    }
    const Capacity capacity = {*filler, length, announced};
    if (profile->capacities->len < CAPACITIES_MAX * (alike ? 1U : 2U) && alike < 2)
        g_array_append_val(profile->capacities, capacity);
}

static void run_test(CodeProfile *profile, FillTest *test, size_t length) {
    guint n_own = 0;
    g_autoptr(GArray) changes = changes_of(profile, test, length, &n_own), later = NULL;
    test->promising = !test->after || changes->len > 0;
    for (guint i = 0; i < changes->len; i++) {
        const Number change = g_array_index(changes, Number, i);
        if (change < LEAST || change + 3 > (Number)length)
            continue;
        later = later ? later : changes_of(profile, test, length + MARGIN, NULL);
        if (numbers_contain(later, change)) {
            add_capacity(profile, test->filler, (size_t)change, i < n_own);
            test->promising = !test->after;
        }
    }
}

static GArray *fill_tests_new(const CodeProfile *profile) {
    GArray *tests = g_array_new(FALSE, FALSE, sizeof(FillTest));
    const Filler *fillers = (const Filler *)profile->generator->fillers->data;
    for (guint i = 0; i < profile->generator->fillers->len; i++)
        for (guint j = 0; j <= profile->generator->fillers->len; j++) {
            const FillTest test = {&fillers[i], j ? &fillers[j - 1] : NULL, true};
            if (!profile->generator->ops[fillers[i].op->index].only_reads &&
                (!test.after || answers(test.after->op)))
                g_array_append_val(tests, test);
        }
    return tests;
}

/* Of a fill that the harness has room for: with every reader after each call, or with a drain and
 * another fill after it. */
static size_t longest_runnable(const CodeProfile *profile) {
    size_t readers = 0, widest = 0;
    for (size_t i = 0; i < generator_n_ops(profile->generator); i++) {
        const size_t slots = 1 + description_op(profile->description, i)->n_fields;
        readers += profile->generator->ops[i].only_reads ? slots : 0;
        widest = MAX(widest, slots);
    }
    return spex_values_max / (readers + 5 * widest + 1);
}

/* How many calls the tests make for each step of a fill. */
static size_t calls_of_step(const CodeProfile *profile, const GArray *tests) {
    size_t readers = 0, calls = 0;
    for (size_t i = 0; i < generator_n_ops(profile->generator); i++)
        readers += profile->generator->ops[i].only_reads;
    ARRAY_FOR_EACH (const FillTest, test, tests)
        calls += !test->promising ? 0 : test->after ? 2 : 1 + readers;
    return MAX(calls, 1);
}

/* Past every constant that is within `limit`, at the least effort, and that can be afforded. */
static size_t wanted_reach(const CodeProfile *profile, const GArray *tests, size_t limit) {
    limit = CLAMP(ROUND_CALLS / calls_of_step(profile, tests), USUAL_REACH, limit);
    limit = MIN(limit * profile->effort, longest_runnable(profile));
    size_t reach = MIN((size_t)USUAL_REACH * profile->effort, limit);
    ARRAY_FOR_EACH (const Number, constant, profile->constants)
        if (*constant > 0 && *constant <= (Number)limit)
            reach = MAX(reach, (size_t)*constant + MARGIN);
    return reach;
}

static guint64 work_of(const CodeProfile *profile, const FillTest *test, size_t length) {
    g_autoptr(Script) script = script_new();
    write_fill_test(profile, test, length, script, &(size_t){0});
    return guided_work(profile, script);
}

/* As a list does that is searched from end to end: a fill four times as long then runs 16 times as
 * many blocks, and not 4 or 5. Code that cannot be seen inside may be of either sort. */
static bool may_slow_down(const CodeProfile *profile, const GArray *tests) {
    enum { SHORTER = 250, LONGER = 4 * SHORTER, MORE_WORK = 9 };
    if (!profile->traced || profile->batches->alone)
        return true;
    ARRAY_FOR_EACH (const FillTest, test, tests)
        if (test->promising &&
            work_of(profile, test, LONGER) >= MORE_WORK * work_of(profile, test, SHORTER))
            return true;
    return coverage_of(profile->arena, profile->traced)->prebuilt->len > 0;
}

/* False if time ran out. */
static bool run_tests(CodeProfile *profile, GArray *tests, size_t length) {
    const Budget budget = batch_budget(profile->batches, 0);
    if (profile->batches->pointers_max)
        profile->batches->pointers_max = MAX(USUAL_POINTERS, 3 * (Number)length);
    for (guint i = 0; i < tests->len; i++) {
        if (!batch_has_time(profile->batches, &budget))
            return false;
        if (g_array_index(tests, FillTest, i).promising)
            run_test(profile, &g_array_index(tests, FillTest, i), length);
    }
    profile->generator->reach = length;
    return true;
}

void capacities_find(CodeProfile *profile) {
    for (size_t i = 0; i < generator_n_ops(profile->generator); i++)
        add_fillers(profile, description_op(profile->description, i));
    g_autoptr(GArray) tests = fill_tests_new(profile);
    bool in_time = run_tests(profile, tests, FIRST_REACH) && run_tests(profile, tests, USUAL_REACH);
    const size_t near = wanted_reach(profile, tests, SLOWING_REACH);
    if (in_time && near > profile->generator->reach)
        in_time = run_tests(profile, tests, near);
    const size_t far = wanted_reach(profile, tests, REACH_MAX);
    if (in_time && far > near && !may_slow_down(profile, tests))
        run_tests(profile, tests, far);
    for (guint i = 0; i < profile->capacities->len; i++)
        boundary_values_add_constant(
            profile->generator->boundaries,
            (Number)g_array_index(profile->capacities, Capacity, i).length);
}
