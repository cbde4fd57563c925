/* What instrumented code reports, under each compiler, and what is made of it with no model. */
#include "harness/generate/search.h"
#include "harness/generate/shared_memory.h"
#include "harness/generate/thresholds.h"
#include "harness/run/coverage.h"
#include "tests/harness/fixture.h"

#include <criterion/criterion.h>

static const char *const compilers[] = {"gcc", "clang"};

static const char *const filter_c =
    "#include <stdlib.h>\n"
    "typedef struct { unsigned char marks[64]; int count; } filter;\n"
    "int filter_add(filter *f, unsigned key) {\n"
    "    if (key * 5 + 1 == 3000001)\n"
    "        abort();\n"
    "    f->marks[key % 64] = 1;\n"
    "    if (++f->count == 700)\n"
    "        f->marks[0] = 2;\n"
    "    return 0;\n"
    "}\n"
    "int filter_spin(int n) { int sum = 0; while (n-- > 0) sum += n; return sum; }\n"
    "void filter_unused(void) {}\n";

static Rig *filter_rig(const char *compiler, Instrumentation instrument) {
    Rig *rig = rig_new();
    g_setenv("CC", compiler, TRUE);
    rig->options.instrument = instrument;
    scratch_write(rig->scratch, "filter.c", filter_c);
    cr_assert_null(
        rig_try(rig, "spex: 1\nname: filter\n"
                     "implementation: {include: [filter.c], type: filter, create: self.count = 0}\n"
                     "operations:\n"
                     "  add: {args: {key: unsigned}, call: 'filter_add(&self, key)'}\n"
                     "  spin: {args: {n: int8_t}, call: filter_spin(n)}\n"));
    return rig;
}

static Trace *traced(const Rig *rig, Runner *runner, const char *calls, Watch watch) {
    g_autoptr(Script) script = rig_script(rig, calls);
    Run run = {.script = script, .trace = trace_new(watch, 0)};
    cr_assert(runner_run(runner, &run, 1, RUN_SHARED, NULL) && run.outcome.kind == OUTCOME_OK);
    return run.trace;
}

static void expect_work_and_novelty(const Rig *rig, Runner *runner) {
    g_autoptr(Trace) first = traced(rig, runner, "spin 10;spin 20;spin 30", WATCH_NEW);
    cr_expect_gt(trace_work(first, 1), trace_work(first, 0));
    cr_expect_eq(trace_work(first, 2) - trace_work(first, 1),
                 trace_work(first, 1) - trace_work(first, 0));
    cr_expect(first->events->len > 0 && trace_first_event(first, 1) == first->events->len);
    runner_refresh(runner);
    g_autoptr(Trace) again = traced(rig, runner, "spin 5", WATCH_NEW);
    cr_expect_eq(again->events->len, 0);
}

static void expect_meeting_and_threshold(const Rig *rig, Runner *runner) {
    g_autoptr(Trace) memory = traced(rig, runner, "add 3;add 4;add 5;add 68", WATCH_MEMORY);
    g_autoptr(GArray) meetings = g_array_new(FALSE, FALSE, sizeof(Meeting));
    shared_memory_meetings(memory, 3, meetings);
    cr_assert_eq(meetings->len, 1);
    cr_expect_arr_eq(meetings->data, (&(Meeting){1, 3}), sizeof(Meeting));
    g_autoptr(Trace) fill = traced(rig, runner, "add 1;add 1;add 1", WATCH_CALL);
    g_autoptr(GArray) rounds = g_array_new(FALSE, FALSE, sizeof(Number));
    thresholds_ahead(fill, 1, rounds);
    cr_expect(rounds->len == 1 && numbers_contain(rounds, 697));
}

static void expect_coverage(const Runner *runner) {
    g_autoptr(Arena) arena = arena_new();
    const Coverage *coverage = coverage_of(arena, runner);
    cr_expect_eq(coverage->functions, 3);
    cr_expect_str_eq(coverage_unrun_note(arena, coverage),
                     "never run: filter_unused(); code at filter.c:5, 8");
    cr_expect_str_eq(g_array_index(coverage->unrun_functions, CodePlace, 0).file, "filter.c");
    cr_expect_null(coverage_unseen_note(arena, coverage));
}

static void expect_crash_solved_for(const Rig *rig, Runner *runner) {
    g_autoptr(Arena) arena = arena_new();
    Script *fatal = NULL;
    const Generator *generator = generator_new(
        arena, rig->description, boundary_values_of_types(arena, rig->description), NULL);
    const Search *search = search_without_model(arena, generator, runner, 1, 20000, &fatal);
    cr_assert_not_null(fatal);
    cr_expect(script_get(fatal, script_length(fatal) - 1).values[0] == 600000);
    cr_expect(numbers_contain(search->operands, 600000) && search->corpus->len > 0);
}

Test(trace, shows_work_memory_comparisons_and_what_never_ran) {
    for (size_t i = 0; i < G_N_ELEMENTS(compilers); i++) {
        g_autofree char *installed = g_find_program_in_path(compilers[i]);
        if (!installed)
            continue;
        g_autoptr(Rig) rig = filter_rig(compilers[i], INSTRUMENT_MEMORY);
        g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
        g_autoptr(Runner) fresh = runner_new(rig->description, rig->directory);
        expect_work_and_novelty(rig, runner);
        expect_meeting_and_threshold(rig, runner);
        expect_coverage(runner);
        expect_crash_solved_for(rig, fresh);
    }
}

Test(trace, is_empty_without_instrumentation) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Rig) rig = filter_rig("cc", INSTRUMENT_NOTHING);
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_autoptr(Trace) trace = traced(rig, runner, "spin 9", WATCH_RUN);
    cr_expect(trace->events->len == 0 && trace_work(trace, 0) == 0);
    expect_within(coverage_unseen_note(arena, coverage_of(arena, runner)), "not be instrumented");
}

Test(trace, names_the_functions_of_a_prebuilt_library) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Rig) rig = rig_of_file(SPEX_SOURCE_DIR "/specs/ghashtable.yaml");
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    const Coverage *coverage = coverage_of(arena, runner);
    cr_expect(g_ptr_array_find_with_equal_func(coverage->prebuilt, "g_hash_table_insert",
                                               g_str_equal, NULL));
    LIST_FOR_EACH (const char, name, coverage->prebuilt)
        cr_expect(g_str_has_prefix(name, "g_"), "%s", name);
    expect_within(coverage_unseen_note(arena, coverage), "without a look inside: g_");
}
