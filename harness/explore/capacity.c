/* In a long run of like calls, the answers turn: `push` starts to fail, `size` stops growing, the
 * oldest keys are gone. A turn that stays where it is when the run is made longer is a capacity. */
#include "harness/explore/capacity.h"

#include "harness/run/process.h"

enum {
    FIRST_REACH = 72,
    USUAL_REACH = 1100,
    LEAST = 3, /* short scripts meet any below this */
    MARGIN = 7,
    CAPACITIES_MAX = 8,
    REACH_MAX = 140000,    /* at the least effort, whatever constants the C holds */
    SLOWING_REACH = 10000, /* the same, where calls slow down as the object grows */
};

/* One way to watch one fill. */
typedef struct {
    const Filler *filler;
    const Filler *after; /* is swept once the fill is over; if NULL, readers are called during it */
    bool lively;         /* it has shown a change, or may yet do so */
} Watch;

static void add_fillers(CodeProfile *profile, const Operation *op) {
    size_t numeric = 0;
    for (size_t i = 0; i < op->n_args; i++)
        numeric += generator_field(profile->generator, op, i)->kind->numeric;
    const Filler fillers[] = {{op, 1, false}, {op, 0, false}, {op, 1, true}};
    g_array_append_vals(profile->fillers, fillers, op->n_args == 0 ? 1 : numeric ? 3 : 2);
}

static bool answers(const Operation *op) {
    return op->n_fields > op->n_args || op->guard.text;
}

/* Returns how many calls make one step of the watched part, which starts at *first. */
static size_t write_watch(const CodeProfile *profile, const Watch *watch, size_t length,
                          Script *script, size_t *first) {
    g_autoptr(Script) fill = script_new(), readers = script_new();
    filler_fill(profile->generator, watch->filler, length, watch->after ? script : fill);
    *first = script_length(script);
    if (watch->after) {
        /* It goes past the fill, so that even a drain of equal elements shows a change. */
        filler_fill(profile->generator, watch->after, length + 1, script);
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
static void add_turns(const Run *run, size_t first, size_t stride, size_t steps,
                      bool from_both_ends, GArray *turns) {
    size_t head = 1, tail = steps - 1;
    const size_t last = first + tail * stride;
    while (head < steps && runs_agree_at(run, first, run, first + head * stride))
        head++;
    while (head < steps && runs_agree_at(run, last, run, first + (tail - 1) * stride))
        tail--;
    const size_t places[] = {head, tail, steps - head, steps - tail};
    for (size_t i = 0; head < steps && i < (from_both_ends ? 4U : 2U); i++)
        numbers_add_once(turns, (Number)places[i]);
}

/* If `n_own` is given, it receives how many of the first turns are in the fill's own answers. */
static GArray *turns_of(const CodeProfile *profile, const Watch *watch, size_t length,
                        guint *n_own) {
    GArray *turns = g_array_new(FALSE, FALSE, sizeof(Number));
    size_t first = 0;
    batch_clear(profile->batches);
    Script *script = batch_add(profile->batches);
    const size_t stride = write_watch(profile, watch, length, script, &first);
    const size_t steps = (script_length(script) - first) / stride;
    if (steps > 1 && batch_run(profile->batches))
        for (size_t i = 0; i < stride; i++) {
            add_turns(batch_result(profile->batches, 0), first + i, stride, steps, watch->after,
                      turns);
            if (n_own && i == 0 && !watch->after)
                *n_own = turns->len;
        }
    return turns;
}

/* Turns one call apart are the same capacity, seen before a call and after it. */
static void add_capacity(CodeProfile *profile, const Filler *filler, size_t length,
                         bool announced) {
    size_t alike = 0;
    for (guint i = 0; i < profile->capacities->len; i++) {
        Capacity *known = &g_array_index(profile->capacities, Capacity, i);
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

static void look(CodeProfile *profile, Watch *watch, size_t length) {
    guint n_own = 0;
    g_autoptr(GArray) turns = turns_of(profile, watch, length, &n_own), later = NULL;
    watch->lively = !watch->after || turns->len > 0;
    for (guint i = 0; i < turns->len; i++) {
        const Number turn = g_array_index(turns, Number, i);
        if (turn < LEAST || turn + 3 > (Number)length)
            continue;
        later = later ? later : turns_of(profile, watch, length + MARGIN, NULL);
        if (numbers_contain(later, turn)) {
            add_capacity(profile, watch->filler, (size_t)turn, i < n_own);
            watch->lively = !watch->after;
        }
    }
}

static GArray *watches_new(const CodeProfile *profile) {
    GArray *watches = g_array_new(FALSE, FALSE, sizeof(Watch));
    const Filler *fillers = (const Filler *)profile->fillers->data;
    for (guint i = 0; i < profile->fillers->len; i++)
        for (guint j = 0; j <= profile->fillers->len; j++) {
            const Watch watch = {&fillers[i], j ? &fillers[j - 1] : NULL, true};
            if (!profile->generator->ops[fillers[i].op->index].only_reads &&
                (!watch.after || answers(watch.after->op)))
                g_array_append_val(watches, watch);
        }
    return watches;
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

/* Past every constant that is within `limit`, at the least effort. */
static size_t wanted_reach(const CodeProfile *profile, size_t limit) {
    limit = MIN(limit * profile->effort, longest_runnable(profile));
    size_t reach = MIN((size_t)USUAL_REACH * profile->effort, limit);
    for (guint i = 0; i < profile->constants->len; i++) {
        const Number constant = g_array_index(profile->constants, Number, i);
        if (constant > 0 && constant <= (Number)limit)
            reach = MAX(reach, (size_t)constant + MARGIN);
    }
    return reach;
}

/* The least of a few timings, in processor time, which other programs have little effect on. */
static double time_per_step(const CodeProfile *profile, const Watch *watch, size_t length,
                            int timings) {
    gint64 least = G_MAXINT64;
    for (int i = 0; i < timings; i++) {
        const gint64 before = runner_cpu_time(profile->batches->runner);
        g_array_unref(turns_of(profile, watch, length, NULL));
        const gint64 taken = runner_cpu_time(profile->batches->runner) - before;
        least = taken > 0 ? MIN(least, taken) : least;
    }
    return (double)least / (double)length;
}

/* As a list does that is searched from end to end. On an object 16 times as large, a call of such
 * code takes about 16 times as long, and of other code about as long, so noise does not decide. */
static bool slows_down(const CodeProfile *profile, const GArray *watches) {
    enum { LARGER = 16, SLOWER = 5 };
    const size_t large = (size_t)LARGER * USUAL_REACH;
    for (guint i = 0; i < watches->len && !profile->batches->alone; i++) {
        const Watch *watch = &g_array_index(watches, Watch, i);
        if (!watch->lively)
            continue;
        const double limit = SLOWER * time_per_step(profile, watch, USUAL_REACH, 3);
        const bool suspect = time_per_step(profile, watch, large, 1) > limit;
        if (suspect && time_per_step(profile, watch, large, 1) > limit)
            return true;
    }
    return profile->batches->alone;
}

/* False if time ran out. */
static bool look_at_all(CodeProfile *profile, GArray *watches, size_t length) {
    const Budget budget = batch_budget(profile->batches, 0);
    for (guint i = 0; i < watches->len; i++) {
        if (!batch_has_time(profile->batches, &budget))
            return false;
        if (g_array_index(watches, Watch, i).lively)
            look(profile, &g_array_index(watches, Watch, i), length);
    }
    profile->reach = length;
    return true;
}

void capacities_find(CodeProfile *profile) {
    for (size_t i = 0; i < generator_n_ops(profile->generator); i++)
        add_fillers(profile, description_op(profile->description, i));
    g_autoptr(GArray) watches = watches_new(profile);
    const size_t far = wanted_reach(profile, REACH_MAX),
                 near = wanted_reach(profile, SLOWING_REACH);
    bool in_time =
        look_at_all(profile, watches, FIRST_REACH) && look_at_all(profile, watches, USUAL_REACH);
    if (in_time && near > profile->reach)
        in_time = look_at_all(profile, watches, near);
    if (in_time && far > near && !slows_down(profile, watches))
        look_at_all(profile, watches, far);
    for (guint i = 0; i < profile->capacities->len; i++)
        boundary_values_add_constant(
            profile->generator->boundaries,
            (Number)g_array_index(profile->capacities, Capacity, i).length);
}
