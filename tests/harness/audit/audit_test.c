/* The audit against planted faults. */
#include "tests/harness/fixture.h"

#include <criterion/criterion.h>

enum { SEEDS = 10 };

typedef struct {
    const char *name;
    size_t calls_max; /* after shrinking */
} Fault;

/* Faults that need many calls take long to shrink, and are tried on fewer seeds. */
static void expect_found(const char *path, const Fault *faults, size_t count) {
    g_autoptr(Rig) rig = rig_of_file(path);
    const Audited clean = rig_audit(rig, 0);
    cr_expect_null(clean.finding, "%s", clean.finding);
    cr_expect(!clean.report.kept_globals && !clean.report.never_called && !clean.report.cut_short);
    for (size_t i = 0; i < count; i++) {
        g_setenv("FAULT", faults[i].name, TRUE);
        for (guint64 seed = 0; seed < (faults[i].calls_max > 20 ? 1 : SEEDS); seed++) {
            const Audited audited = rig_audit(rig, seed);
            cr_expect(audited.finding && audited.length <= faults[i].calls_max, "%s, seed %d: %s",
                      faults[i].name, (int)seed, audited.finding ? audited.finding : "not found");
        }
    }
}

Test(audit, finds_faults_in_a_hash_table) {
    const Fault faults[] = {
        {"gap stays", 8},
        {"gap stays at the end", 12},
        {"narrow key", 3},
        {"short value", 2},
        {"greatest key", 2},
        {"stale cache", 4},
        {"uninitialised", 1},
        {"zero does not overwrite", 3},
        {"destroy when not empty", 2},
        {"count of a byte", 257},
        {"clear forgets growth", 12},
        {"growth drops last slot", 1200},
    };
    expect_found(RIG_DATA "/table.yaml", faults, G_N_ELEMENTS(faults));
}

Test(audit, finds_faults_in_a_ring) {
    const Fault faults[] = {
        {"unsigned wrap", 4},    {"set misses the last", 8}, {"rare requires", 1},
        {"rare branch", 1},      {"swap deep down", 100},    {"full too soon", 1000},
        {"full too late", 1001},
    };
    expect_found(RIG_DATA "/deque.yaml", faults, G_N_ELEMENTS(faults));
}

Test(audit, finds_faults_in_growing_and_starting_again) {
    const Fault faults[] = {
        {"large growth ignores the head", 600},
        {"growth after draining", 300},
        {"clear of a large one", 259},
    };
    expect_found(RIG_DATA "/fifo.h", faults, G_N_ELEMENTS(faults));
}

Test(audit, passes_16_bits_with_more_effort) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/fifo.h");
    const char *const faults[] = {"index of 16 bits", "count of 16 bits"};
    const unsigned efforts[] = {2, 10};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_setenv("FAULT", faults[i], TRUE);
        g_autoptr(CodeOracle) oracle = code_oracle_new(rig->description, rig->directory);
        cr_assert_not(audit_run(oracle, &(AuditOptions){.effort = efforts[i]}, NULL, NULL));
        cr_expect_gt(script_length(code_oracle_failure(oracle)), G_MAXUINT16);
    }
}

Test(audit, finds_faults_in_string_keys) {
    const Fault faults[] = {
        {"address", 3},
        {"hash alone", 3},
        {"prefix", 3},
        {"case", 3},
        {"first 31 bytes", 3},
        {"first 1024 bytes", 3},
        {"length in a byte", 3},
        {"negative char", 1},
        {"empty key", 2},
        {"empty value", 2},
        {"no room for the NUL", 3},
        {"init forgets the count", 1},
    };
    expect_found(RIG_DATA "/names.h", faults, G_N_ELEMENTS(faults));
}

Test(audit, finds_faults_that_need_a_look_inside) {
    const Fault faults[] = {
        {"xor", 1},        {"switch", 1},      {"product", 1},
        {"two fields", 1}, {"long chain", 14}, {"spill", 2347},
    };
    expect_found(RIG_DATA "/buckets.yaml", faults, G_N_ELEMENTS(faults));
}

Test(audit, finds_faults_in_keys_of_bytes) {
    const Fault faults[] = {
        {"prefix", 2},     {"size in a byte", 2}, {"first byte", 2}, {"last byte", 2},
        {"first 1024", 2}, {"empty key", 2},      {"limit", 1},
    };
    expect_found(RIG_DATA "/blobs.yaml", faults, G_N_ELEMENTS(faults));
}

Test(audit, shows_bytes_and_records_as_c) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/blobs.yaml");
    g_setenv("FAULT", "prefix", TRUE);
    expect_within(rig_audit(rig, 0).finding,
                  "    blobs_put(&self, \"a\", 1, 1);  // true\n"
                  "    blobs_get(self, \"\", 0);       // expected 0, got 1");
}

Test(audit, shows_a_large_state_as_a_loop) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/table.yaml");
    g_setenv("FAULT", "count of a byte", TRUE);
    const char *finding = rig_audit(rig, 0).finding;
    expect_within(
        finding,
        "    self = table_new();\n    for (long i = 0; i < 256; i++)\n        table_put(self, ");
    expect_within(finding, ");\n    table_count(self);  // expected 256, got 0");
}

Test(audit, goes_on_to_the_faults_of_other_operations) {
    g_autoptr(Rig) rig =
        rig_of("spex: 1\nname: dial\nstate: {x: int8_t}\n"
               "implementation: {type: int, create: '0'}\noperations:\n"
               "  set: {args: {k: int8_t}, call: self = k, model: x = k;}\n"
               "  get: {returns: int, call: self, model: return x;}\n"
               "  odd: {returns: bool, call: self % 2 == 1, model: return x % 2 != 0;}\n"
               "  reset: {call: self = 1, model: x = 0;}\n");
    g_autoptr(CodeOracle) oracle = code_oracle_new(rig->description, rig->directory);
    g_autoptr(GError) error = NULL;
    cr_assert_not(audit_run(oracle, &(AuditOptions){.effort = 1}, NULL, &error));
    g_auto(GStrv) findings = g_strsplit(error->message, "the audit also found:", -1);
    cr_assert_eq(g_strv_length(findings), 2, "%s", error->message);
    expect_within(findings[0], "with no calls of `reset`");
    expect_within(findings[1], "self % 2 == 1;  // expected true, got false");
    g_autofree char *calls = script_encode(code_oracle_failure(oracle));
    cr_expect(g_str_has_prefix(calls, "reset;"), "%s", calls);
}

Test(audit, shows_a_long_setup_once) {
    g_autoptr(Rig) rig = rig_of("spex: 1\nname: tally\nstate: {n: int}\n"
                                "implementation: {type: int, create: '0'}\noperations:\n"
                                "  up: {call: self += self < 30, model: n += 1;}\n"
                                "  get: {returns: int, call: self, model: return n;}\n"
                                "  twice: {returns: int, call: 2 * self, model: return 2 * n;}\n");
    g_autoptr(CodeOracle) oracle = code_oracle_new(rig->description, rig->directory);
    g_autoptr(GError) error = NULL;
    cr_assert_not(audit_run(oracle, &(AuditOptions){.effort = 1}, NULL, &error));
    expect_within(error->message, "for (long i = 0; i < 31; i++)");
    cr_expect_null(strstr(error->message, "also found"), "%s", error->message);
}

/* `has` comes after `add`, and nothing else shows that two keys were taken for one. */
Test(audit, asks_for_a_lookalike_before_it_is_added) {
    g_autoptr(Rig) rig =
        rig_of("spex: 1\nname: words\nstate: {all: set<string>}\nimplementation:\n"
               "  include: [strings.h]\n  type: 'struct { const char *at[1 << 14]; int n; }'\n"
               "  create: self.n = 0\noperations:\n"
               "  add: {args: {k: string}, call: 'self.at[self.n++] = k', model: all.add(k);}\n"
               "  has:\n    args: {k: string}\n    returns: bool\n    model: return k in all;\n"
               "    call: for (int i = 0; i < self.n; i++) if (!strcasecmp(self.at[i], k)) return "
               "1; return 0;\n");
    cr_expect_eq(rig_audit(rig, 0).length, 2);
}

static const char *finding_under(const char *macro, const char *fault, Rig *rig) {
    rig->options.preprocessor = (const char *[]){macro, NULL};
    cr_assert_null(rig_try_file(rig, RIG_DATA "/names.h"));
    rig->options.preprocessor = NULL;
    g_setenv("FAULT", fault, TRUE);
    return rig_audit(rig, 0).finding;
}

Test(audit, passes_only_the_strings_that_the_code_takes) {
    g_autoptr(Rig) rig = rig_new();
    cr_expect_null(finding_under("-DSPEX_STRING_MAX=1024", "first 1024 bytes", rig));
    expect_within(finding_under("-DSPEX_STRING_MAX=1025", "first 1024 bytes", rig),
                  "\" /* 1025 bytes */");
    cr_expect_null(finding_under("-DSPEX_STRING_PLAIN", "case", rig));
    expect_within(finding_under("-DSPEX_STRING_PLAIN", "hash alone", rig), "-DSPEX_STRING_MAX=N");
}

Test(audit, shows_c_calls_with_both_results) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/table.yaml");
    g_setenv("FAULT", "greatest key", TRUE);
    expect_within(rig_audit(rig, 1).finding,
                  "table.yaml:15:3: error: the code of `table` disagrees with its model\n"
                  "    self = table_new();\n"
                  "    table_put(self, 9223372036854775807, 0);\n"
                  "    table_get(self, 9223372036854775807, &v);  // expected true, v = 0; got "
                  "false, v = 0");
}

Test(audit, is_the_same_for_a_seed_and_differs_between_seeds) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/table.yaml");
    const size_t calls = rig_audit(rig, 7).report.calls;
    cr_expect_eq(rig_audit(rig, 7).report.calls, calls);
    cr_expect_neq(rig_audit(rig, 8).report.calls, calls);
}

#define REGISTER(type, call, more)                                                                 \
    "spex: 1\nname: cell\nstate: {x: int}\n"                                                       \
    "implementation: {include: [stdlib.h], type: int, create: '0'}\n"                              \
    "operations:\n  op:\n    args: {k: " type "}\n    returns: int\n    call: " call "\n" more

Test(audit, leaves_out_calls_that_overflow) {
    g_autoptr(Rig) rig =
        rig_of(REGISTER("int", "if (__builtin_add_overflow(self, k, &self)) abort(); return self;",
                        "    model: x += k; return x;\n"));
    const Audited audited = rig_audit(rig, 0);
    cr_expect_null(audited.finding, "%s", audited.finding);
    cr_expect(audited.report.left_out_overflow);
}

Test(audit, notices_objects_that_share_what_create_resets) {
    const char *format =
        "spex: 1\nname: tally\nstate: {n: int}\n"
        "implementation: {prelude: static int shared;, type: int, create: shared = 0}\n"
        "operations:\n"
        "  up: {returns: int, call: ++%s, model: n += 1; return n;}\n";
    for (int shares = 0; shares < 2; shares++) {
        g_autofree char *yaml = g_strdup_printf(format, shares ? "shared" : "self");
        g_autoptr(Rig) rig = rig_of(yaml);
        const Audited audited = rig_audit(rig, 0);
        cr_expect_null(audited.finding, "%s", audited.finding);
        cr_expect_eq(audited.report.kept_globals, shares);
    }
}

Test(audit, says_which_operation_it_could_not_call) {
    g_autoptr(Rig) rig =
        rig_of(REGISTER("int", "k", "    requires: x == 5\n    model: return k;\n"));
    const Audited audited = rig_audit(rig, 0);
    cr_expect(audited.report.never_called && audited.report.uncalled == 0);
}

Test(audit, runs_a_remembered_script_first) {
    g_autoptr(Rig) rig = rig_of(
        REGISTER("int", "(k * 1ULL * k % 1000000007) == 918273645ULL * 918273645 % 1000000007",
                 "    model: return 0;\n"));
    g_autoptr(CodeOracle) oracle = code_oracle_new(rig->description, rig->directory);
    g_autoptr(Script) script = rig_script(rig, "op 1;op 918273645;op 2");
    cr_assert(audit_run(oracle, &(AuditOptions){.effort = 1}, NULL, NULL));
    cr_assert_not(audit_run(oracle, &(AuditOptions){.effort = 1, .remember = script}, NULL, NULL));
    g_autofree char *calls = script_encode(code_oracle_failure(oracle));
    cr_expect_str_eq(calls, "op 918273645");
}

Test(audit, reaches_the_bound_of_each_variable) {
    const char *format =
        "spex: 1\nname: three\nstate: {x: set<int>, y: seq<int>, n: int}\n"
        "implementation: {type: 'struct { int y, n; }', create: self.y = 0}\noperations:\n"
        "  x: {args: {k: int}, call: (void)k, model: x.add(k);}\n"
        "  y:\n    args: {k: int}\n    returns: bool\n    call: self.y < %d && ++self.y\n"
        "    model: if (y.size() == 900) return false; y.push_back(k); return true;\n"
        "  n:\n    returns: bool\n    call: self.n < %d && ++self.n\n"
        "    model: if (n == 700) return false; n += 1; return true;\n";
    const int bounds[][3] = {{900, 700, 0}, {901, 700, 901}, {900, 701, 701}};
    for (size_t i = 0; i < G_N_ELEMENTS(bounds); i++) {
        g_autofree char *yaml = g_strdup_printf(format, bounds[i][0], bounds[i][1]);
        g_autoptr(Rig) rig = rig_of(yaml);
        cr_expect_eq(rig_audit(rig, 0).length, (size_t)bounds[i][2]);
    }
}

/* Tenths do not add up exactly in a double, so only some routes fall short of the limit. */
Test(audit, reaches_a_boundary_by_many_routes) {
    const char *format =
        "spex: 1\nname: purse\nstate: {total: long, jars: 'map<bool, long>'}\n"
        "implementation: {type: 'struct { %s sum, jars[2]; }', create: self.sum = 0,\n"
        "                 prelude: '#define UNIT %s'}\noperations:\n"
        "  pay:\n    args: {jar: bool, cents: uint16_t}\n"
        "    call: self.sum += cents / UNIT, self.jars[jar] += cents / UNIT\n"
        "    model: total += cents; jars[jar] += cents;\n"
        "  ask:\n    args: {jar: bool}\n    returns: long\n    call: %s\n    model: %s\n";
    const char *const questions[][2] = {
        {"self.sum >= 250000 / UNIT", "let left = 250000 - total; return left <= 0 ? 1 :0;"},
        {"self.jars[jar] > 70000 / UNIT", "if (jars[jar] > 70000) return 1; return 0;"},
        {"(long)(self.sum / (100000 / UNIT))", "return total / 100000;"}};
    for (size_t i = 0; i < G_N_ELEMENTS(questions); i++)
        for (int rounds = 0; rounds < 2; rounds++) {
            g_autofree char *yaml =
                g_strdup_printf(format, rounds ? "double" : "long", rounds ? "100.0" : "1",
                                questions[i][0], questions[i][1]);
            g_autoptr(Rig) rig = rig_of(yaml);
            cr_expect_eq(rig_audit(rig, i).finding != NULL, rounds, "%s", yaml);
        }
}

/* The two counters must chase each other all the way round. */
Test(audit, takes_unsigned_counters_through_their_limits) {
    const char *format =
        "spex: 1\nname: chase\nstate: {head: %s, tail: %s}\n"
        "implementation: {type: 'struct { %s head, tail; }', create: self.head = 0}\noperations:\n"
        "  push:\n    requires: (%s)(head - tail) < 4\n    call: self.head++\n    model: head += "
        "1;\n"
        "  pop: {requires: head != tail, call: self.tail++, model: tail += 1;}\n"
        "  empty: {returns: bool, call: self.head %s self.tail, model: return head == tail;}\n";
    const char *const types[] = {"uint8_t", "uint16_t"};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(types); i++) {
        const char *type = types[i / 2];
        g_autofree char *yaml =
            g_strdup_printf(format, type, type, type, type, i % 2 ? "<=" : "==");
        g_autoptr(Rig) rig = rig_of(yaml);
        cr_expect_eq(rig_audit(rig, 0).finding != NULL, i % 2, "%s", yaml);
    }
}

Test(audit, says_which_cast_the_model_lacks) {
    g_autoptr(Rig) rig =
        rig_of("spex: 1\nname: quota\nstate: {used: uint32_t}\n"
               "implementation: {type: uint32_t, create: '7'}\noperations:\n"
               "  fits:\n    args: {n: uint32_t}\n    returns: bool\n    call: self + n <= 100\n"
               "    model: return used + n + 7 <= 100;\n");
    expect_within(rig_audit(rig, 0).finding, "(uint32_t)");
}

Test(audit, tries_every_member_of_an_enum) {
    g_autoptr(Rig) rig = rig_new();
    const char *path = scratch_write(
        rig->scratch, "dial.h",
        "enum mode { LOW = -70, MIDDLE = 4000, HIGH = 90001 };\n"
        "/** @spex structure dial\n @spex state x: int */ struct dial { int x; };\n"
        "/** @spex create */ static inline void dial_init(struct dial *d) { d->x = 0; }\n"
        "/** @spex op turn\n return m; */\n"
        "static inline int dial_turn(struct dial *d, enum mode m) { return m == HIGH ? 0 : m; }\n");
    cr_assert_null(rig_try_file(rig, path));
    expect_within(rig_audit(rig, 0).finding,
                  "dial_init(self);\n    dial_turn(self, HIGH);  // expected 90001, got 0");
}

Test(audit, passes_every_bundled_spec) {
    g_autoptr(GDir) folder = g_dir_open(SPEX_SOURCE_DIR "/specs", 0, NULL);
    size_t count = 0;
    for (const char *name; (name = g_dir_read_name(folder));) {
        g_autofree char *path = g_build_filename(SPEX_SOURCE_DIR "/specs", name, NULL);
        g_autofree char *text = NULL;
        if (!g_file_get_contents(path, &text, NULL, NULL) ||
            !(strstr(text, "\nstate:") || strstr(text, "@spex state")))
            continue;
        g_autoptr(Rig) rig = rig_of_file(path);
        const Audited audited = rig_audit(rig, 0);
        cr_expect_null(audited.finding, "%s", audited.finding);
        cr_expect(!audited.report.never_called && !audited.report.kept_globals, "%s", name);
        cr_expect(g_str_has_prefix(name, rig->description->name), "%s", name);
        count++;
    }
    cr_expect_geq(count, 14);
}

Test(audit, passes_the_larger_examples) {
    static const char *const paths[] = {SPEX_SOURCE_DIR "/docs/examples/file_system.yaml",
                                        SPEX_SOURCE_DIR "/docs/examples/lru_modelled.yaml"};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autoptr(Rig) rig = rig_of_file(paths[i]);
        const Audited audited = rig_audit(rig, 0);
        cr_expect_null(audited.finding, "%s", audited.finding);
        cr_expect(!audited.report.never_called, "%s", paths[i]);
    }
}
