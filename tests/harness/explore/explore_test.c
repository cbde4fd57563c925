/* The stages of exploring, each on code that was written to need it. */
#include "harness/explore/capacity.h"
#include "harness/explore/descent.h"
#include "harness/explore/faults.h"
#include "harness/explore/guided.h"
#include "harness/explore/kind_inference.h"
#include "harness/explore/purity.h"
#include "harness/explore/sums.h"
#include "harness/explore/sweep.h"
#include "tests/harness/fixture.h"

typedef struct {
    Rig *rig;
    Arena *arena;
    CodeProfile *profile;
} Explorer;

static void explorer_clear(Explorer *explorer) {
    arena_free(explorer->arena);
    rig_free(explorer->rig);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Explorer, explorer_clear)

/* The object is a struct with these members, all 0 at first. Nothing is run yet. */
static Explorer explorer_of(const char *members, const char *operations) {
    Arena *arena = arena_new();
    Rig *rig = rig_of(arena_printf(arena,
                                   "spex: 1\nname: it\nassumptions: [guessed]\nimplementation:\n"
                                   "  include: [limits.h, stdlib.h, unistd.h]\n"
                                   "  prelude: 'struct it { %s };'\n  type: struct it\n"
                                   "  create: (struct it){0}\noperations:\n%s",
                                   members, operations));
    BatchRunner *batches = batch_new(arena, rig->description, rig->directory);
    return (Explorer){rig, arena,
                      code_profile_new(arena, batches, arena_array(arena, sizeof(Number)), 1)};
}

static Explorer explored(const char *members, const char *operations) {
    const Explorer explorer = explorer_of(members, operations);
    kind_inference_run(explorer.profile);
    sums_examine(explorer.profile);
    capacities_find(explorer.profile);
    state_compare_calibrate(explorer.profile);
    purity_find(explorer.profile);
    cr_assert(batch_works(explorer.profile->batches));
    return explorer;
}

/* Of the first two operations, with one execution tried: the last two of `calls`, after the rest.
 */
static Observations *observed_after(const Explorer *explorer, const char *calls) {
    const Description *description = explorer->rig->description;
    Observations *observed =
        observations_new(explorer->arena, explorer->profile, VIEW_ARGS,
                         description_op(description, 0), description_op(description, 1));
    g_autoptr(Script) script = rig_script(explorer->rig, calls);
    const size_t first = script_length(script) - 2;
    const Call a = script_get(script, first), b = script_get(script, first + 1);
    script_truncate(script, first);
    observations_try(observed, script, &a, &b);
    observations_flush(observed);
    return observed;
}

#define QUOTA                                                                                      \
    "  add: {args: {n: uint16_t}, call: 'self.sum += n;'}\n"                                       \
    "  over: {returns: bool, call: 'self.sum >= 211 * 199'}\n"

Test(explore, a_threshold_is_found_that_no_constant_gives_away) {
    g_auto(Explorer) explorer = explored("unsigned long sum;", QUOTA);
    const GArray *thresholds = explorer.profile->thresholds;
    cr_assert_eq(thresholds->len, 1);
    cr_expect(g_array_index(thresholds, Threshold, 0).total == (Number)211 * 199);
}

Test(explore, a_large_conflict_leads_to_the_least) {
    g_auto(Explorer) explorer = explored("unsigned long sum;", QUOTA);
    Observations *observed = observed_after(&explorer, "add 60000;over");
    descent_follow(observed, observed->observations->pdata[0]);
    bool found = false;
    LIST_FOR_EACH (const Observation, observation, observed->observations)
        found |= observation->frame[0] == 1 && observation->witnesses[false];
    cr_expect(found);
}

Test(explore, only_sums_that_overflow_are_kept_small) {
    static const char *const calls[] = {"self.sum += n;",
                                        "if (n > 0 && n <= INT_MAX - self.sum) self.sum += n;"};
    for (size_t checks = 0; checks < G_N_ELEMENTS(calls); checks++) {
        g_autofree char *operations = g_strdup_printf(
            "  add: {args: {n: int}, call: '%s'}\n  sum: {returns: int, call: self.sum}\n",
            calls[checks]);
        g_auto(Explorer) explorer = explored("int sum;", operations);
        cr_expect_eq(explorer.profile->generator->ops[0].fields[0].summed, !checks);
    }
}

Test(explore, a_reader_that_changes_what_is_evicted_is_not_pure) {
    g_auto(Explorer) explorer =
        explored("int keys[40], marks[40], next;",
                 "  put: {args: {k: int}, call: 'while (self.marks[self.next % 40]) "
                 "self.marks[self.next++ % 40] = 0; self.keys[self.next++ % 40] = k;'}\n"
                 "  has: {args: {k: int}, returns: bool, call: 'for (int i = 0; i < 40; i++) "
                 "if (k && self.keys[i] == k) return true; return false;'}\n"
                 "  use: {args: {k: int}, returns: bool, call: 'for (int i = 0; i < 40; i++) "
                 "if (k && self.keys[i] == k) return self.marks[i] = 1; return false;'}\n");
    const OpProfile *ops = explorer.profile->ops;
    cr_expect(explorer.profile->generator->ops[2].only_reads, "short scripts do not show it");
    cr_expect(!ops[0].pure && ops[1].pure && !ops[2].pure);
}

Test(explore, statuses_and_digests_are_not_counts) {
    g_auto(Explorer) explorer = explored(
        "int count;", "  add: {returns: int, call: 'self.count++ % 3 ? 0 : -5'}\n"
                      "  count: {returns: int, call: self.count}\n"
                      "  hash: {returns: size_t, call: self.count * 0x9e3779b97f4a7c15ul}\n");
    const OpProfile *ops = explorer.profile->ops;
    cr_expect_eq(ops[0].uses[0], USE_CODE);
    cr_expect_eq(ops[1].uses[0], USE_VALUE);
    cr_expect_eq(ops[2].uses[0], USE_OPAQUE);
}

Test(explore, a_sweep_finds_keys_that_meet_under_a_hash) {
    g_auto(Explorer) explorer = explored(
        "bool bits[1 << 14];",
        "  add: {args: {k: unsigned}, call: 'self.bits[k * 2654435761u >> 18] = 1;'}\n"
        "  has: {args: {k: unsigned}, returns: bool, call: 'self.bits[k * 2654435761u >> 18]'}\n");
    Observations *observed = observed_after(&explorer, "add 1;has 2");
    const Snippet text = snippet_whole(explorer.arena, "condition", "a.k != b.k");
    const Expr *apart = condition_parse(explorer.arena, explorer.rig->description, observed->a,
                                        observed->b, VIEW_ARGS, &text, NULL);
    GPtrArray *none = arena_list(explorer.arena);
    observations_set_target(observed, (SearchTarget){.condition = apart});
    sweep_region(&(ClauseRegion){observed, apart, arena_array(explorer.arena, sizeof(Number)),
                                 observed->observations, none, none, observed->random},
                 10000);
    cr_assert_eq(observed->observations->len, 2);
    const Number *keys = ((const Observation *)observed->observations->pdata[1])->frame;
    cr_expect(keys[0] != keys[1]);
    cr_expect_eq((guint32)keys[0] * 2654435761U >> 18, (guint32)keys[1] * 2654435761U >> 18);
}

Test(explore, tracing_gives_the_range_of_an_argument_and_a_hidden_key) {
    g_auto(Explorer) explorer =
        explorer_of("int count;", "  put: {args: {i: unsigned, k: unsigned}, returns: bool, call: "
                                  "'i < 300 && k * 7 + 1 == 864193'}\n");
    CodeProfile *profile = explorer.profile;
    const char *folder =
        guided_build(explorer.arena, profile->description, NULL, explorer.rig->directory);
    g_autoptr(Runner) traced G_GNUC_UNUSED = profile->traced =
        runner_new(profile->description, folder);
    kind_inference_run(profile);
    guided_search(profile);
    cr_expect(ABS(profile->ops[0].ceilings[0] - 300) <= 1);
    cr_expect(numbers_contain(profile->operands, 123456));
}

static Fault fault_of(const char *test, const char *calls) {
    g_autofree char *operations =
        g_strdup_printf("  put: {args: {p: pointer}, call: 'if (%s) abort();'}\n", test);
    g_auto(Explorer) explorer = explorer_of("int count;", operations);
    BatchRunner *batches = explorer.profile->batches;
    g_autoptr(Script) script = rig_script(explorer.rig, calls);
    script_extend(batch_add(batches), script);
    cr_assert_not(batch_run(batches));
    return fault_of_finding(batches);
}

Test(explore, a_fault_is_a_misuse_only_if_it_needs_an_unusual_argument) {
    cr_expect(fault_of("!p", "put 1;put 0").is_misuse);
    cr_expect_not(fault_of("self.count++", "put 0;put 0").is_misuse);
}

Test(explore, the_timeout_stops_a_stage_that_has_no_budget) {
    g_auto(Explorer) explorer = explorer_of("int count;", "  wait: {call: 'usleep(5000);'}\n");
    batch_start_clock(explorer.profile->batches, 0.2);
    kind_inference_run(explorer.profile);
    cr_expect(explorer.profile->batches->expired);
}
