#include "harness/explore/guided.h"

#include "harness/build/build.h"
#include "harness/generate/search.h"

enum { SEARCH_CALLS = 100000 };

const char *guided_build(Arena *arena, const Description *description,
                         const char *const *preprocessor, const char *folder) {
    const char *below = g_mkdtemp(arena_printf(arena, "%s/traced-XXXXXX", folder));
    const BuildOptions options = {.preprocessor = preprocessor, .instrument = INSTRUMENT_CODE};
    g_autoptr(GError) error = NULL;
    return below && harness_build(description, &options, below, NULL, &error) ? below : NULL;
}

/* The comparisons of one call on a new object, in which the other arguments count up from `rest`;
 * NULL if it is not allowed or goes wrong. */
static Trace *trace_call(const CodeProfile *profile, const Operation *op, size_t field,
                         Number value, Number rest) {
    Call call = {.op = op};
    for (size_t i = 0; i < op->n_args; i++)
        call.values[i] = i == field ? value : rest++;
    g_autoptr(Script) script = script_new();
    g_autoptr(Trace) trace = trace_new(WATCH_CALL, 0);
    g_autoptr(GError) error = NULL;
    Run run = {.script = script, .made = &(bool){false}, .trace = trace};
    return generator_append(profile->generator, &call, script) &&
                   runner_run(profile->traced, &run, 1, RUN_SHARED, &error) &&
                   !outcome_is_fatal(&run.outcome)
               ? g_steal_pointer(&trace)
               : NULL;
}

/* One side of such a comparison follows the argument, and the other stays. */
static Number ceiling_of(const CodeProfile *profile, const Operation *op, size_t field,
                         Number rest) {
    enum { ONE = 5, OTHER = 7 };
    g_autoptr(Trace) one = trace_call(profile, op, field, ONE, rest);
    g_autoptr(Trace) other = one ? trace_call(profile, op, field, OTHER, rest) : NULL;
    Number ceiling = 0;
    for (guint i = 0; other && i < one->events->len; i++) {
        const Event *first = &g_array_index(one->events, Event, i);
        const Event *second =
            event_is_comparison(first) ? trace_find_comparison(other, 0, first) : NULL;
        if (second && first->y == ONE && second->y == OTHER && first->x == second->x)
            ceiling = MAX(ceiling, first->x);
        if (second && first->x == ONE && second->x == OTHER && first->y == second->y)
            ceiling = MAX(ceiling, first->y);
    }
    return ceiling;
}

static void find_ceilings(const CodeProfile *profile) {
    LIST_FOR_EACH (const Operation, op, profile->description->operations)
        for (size_t i = 0; i < op->n_args; i++)
            for (Number rest = 0; rest < 2 && type_is_quantity(op->fields[i].type); rest++) {
                const Number found = ceiling_of(profile, op, i, rest);
                Number *ceiling = &profile->ops[op->index].ceilings[i];
                *ceiling = MAX(*ceiling, found);
            }
}

void guided_search(CodeProfile *profile) {
    BatchRunner *batches = profile->batches;
    /* The search has no clock, and takes only a moment unless the calls are slow. */
    if (!profile->traced || batches->alone)
        return;
    find_ceilings(profile);
    Script *fatal = NULL;
    const Search *search = search_without_model(
        profile->arena, profile->generator, profile->traced, 0,
        batch_calls_in_time(batches, (guint64)SEARCH_CALLS * profile->effort), &fatal);
    g_ptr_array_extend(profile->corpus, search->corpus, NULL, NULL);
    ARRAY_FOR_EACH (const Number, operand, search->operands)
        if (!numbers_contain(profile->generator->boundaries->edges, *operand)) {
            g_array_append_vals(profile->operands, operand, 1);
            g_array_append_vals(profile->generator->boundaries->edges, operand, 1);
        }
    if (fatal) { /* Only what the plain harness does too is a finding. */
        batch_clear(batches);
        script_extend(batch_add(batches), fatal);
        batch_run(batches);
    }
}

guint64 guided_work(const CodeProfile *profile, Script *script) {
    g_autoptr(Trace) trace = trace_new(WATCH_WORK, 0);
    g_autofree bool *made = g_new(bool, script_length(script) + 1);
    g_autoptr(GError) error = NULL;
    Run run = {.script = script, .made = made, .trace = trace};
    guint64 work = 0;
    if (profile->traced && runner_run(profile->traced, &run, 1, RUN_SHARED, &error))
        for (size_t i = 0; i < trace->work->len; i++)
            work += trace_work(trace, i);
    return work;
}

/* Fills, and then calls every operation with the first and the last value and a new one. */
static void trace_fill(const CodeProfile *profile, const Filler *filler, size_t length) {
    const Generator *generator = profile->generator;
    g_autoptr(Script) script = script_new();
    filler_fill(generator, filler, length, script);
    LIST_FOR_EACH (const Operation, op, profile->description->operations)
        filler_append(generator, &(Filler){op, (Number)length - 1, false}, 1, 3, script);
    g_autoptr(Trace) trace = trace_new(WATCH_NEW, 0);
    g_autofree bool *made = g_new(bool, script_length(script) + 1);
    g_autoptr(GError) error = NULL;
    runner_run(profile->traced, &(Run){.script = script, .made = made, .trace = trace}, 1,
               RUN_SHARED, &error);
}

const Coverage *guided_coverage(const CodeProfile *profile) {
    enum { LONG_FILL = 300 }; /* past the first few times that a table grows */
    if (!profile->traced || profile->batches->alone || profile->batches->hurried)
        return NULL;
    ARRAY_FOR_EACH (const Capacity, capacity, profile->capacities)
        trace_fill(profile, &capacity->filler, capacity->length + 1);
    ARRAY_FOR_EACH (const Filler, filler, profile->generator->fillers)
        if (filler->stride && !profile->generator->ops[filler->op->index].only_reads)
            trace_fill(profile, filler, LONG_FILL);
    return coverage_of(profile->arena, profile->traced);
}
