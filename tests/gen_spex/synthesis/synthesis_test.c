#include "gen_spex/synthesis/synthesis.h"
#include "tests/harness/fixture.h"

#define SIZE "  size: {returns: int, call: self->count}\n"
#define ADD "  add: {args: {k: int}, returns: bool, call: 'slots_put(self, k, 0)'}\n"
#define HAS "  has: {args: {k: int}, returns: bool, call: 'slots_has(self, k)'}\n"
#define PUSH "  push: {args: {k: int}, call: 'slots_insert(self, self->count, k, 0)'}\n"

/* The answer as JSON text, for operations over data/slots.h. */
static const char *infer(const char *operations, bool may_leave_out_writers) {
    g_autoptr(Rig) rig = rig_new();
    g_autofree char *yaml = g_strconcat(
        "spex: 1\nname: case\nimplementation:\n"
        "  include: [" SPEX_SOURCE_DIR "/tests/gen_spex/synthesis/data/slots.h, ctype.h]\n"
        "  type: Slots *\n  create: calloc(1, sizeof(Slots))\n  destroy: slots_free(self)\n"
        "operations:\n",
        operations, NULL);
    rig->options.instrument = INSTRUMENT_CODE;
    rig->options.preprocessor =
        (const char *const[]){"-I" SPEX_SOURCE_DIR "/tests/gen_spex/synthesis/data", NULL};
    const char *failure = rig_try(rig, yaml);
    cr_assert_null(failure, "%s", failure);
    const SynthesisOptions options = {rig->directory, rig->options.preprocessor,
                                      .seed = 1,      .effort = 1,
                                      .seconds = 1e6, may_leave_out_writers};
    g_autoptr(json_t) answer = synthesis_run(rig->description, &options);
    g_autofree char *text = json_dumps(answer, 0);
    return g_intern_string(text);
}

static const char *infer_whole(const char *operations) {
    const char *answer = infer(operations, false);
    expect_within(answer, "\"unfit\": {}");
    cr_expect_null(strstr(answer, "suspicion"), "%s", answer);
    return answer;
}

static const char *infer_none(const char *operations) {
    const char *answer = infer(operations, false);
    cr_expect(g_str_has_prefix(answer, "{\"reason\""), "%s", answer);
    return answer;
}

Test(synthesis, finds_a_bounded_ordered_map_with_the_names_of_its_header) {
    const char *answer = infer_whole(
        "  put:\n    args: {k: int, v: int}\n    returns: bool\n    call: |\n"
        "      if (!slots_has(self, k) && self->count == LIMIT) return false;\n"
        "      slots_put(self, k, v);\n      return true;\n"
        "  get:\n    args: {k: int}\n    returns: int\n"
        "    call: 'slots_has(self, k) ? self->values[slots_rank(self, k)] : NO_SUCH_KEY'\n"
        "  take_last:\n    returns: int\n    outputs: {v: int}\n    guard: self->count > 0\n"
        "    call: v = self->values[self->count - 1]; return slots_take(self, self->count - 1);\n");
    expect_within(answer, "\"entries\": \"map<int, int>\"");
    expect_within(answer, "\"invariant\": \"entries.size() <= LIMIT\"");
    expect_within(answer, "return NO_SUCH_KEY;");
    expect_within(answer, "\"requires\": \"entries.size() > 0\"");
    expect_within(answer, "v = entries[entries.max()];");
}

Test(synthesis, finds_a_ring_that_overwrites_in_silence) {
    const char *answer =
        infer_whole("  push:\n    args: {k: int}\n    call: |\n"
                    "      if (self->count == 300) slots_take(self, 0);\n"
                    "      slots_insert(self, self->count, k, 0);\n"
                    "  pop: {returns: int, call: 'self->count ? slots_take(self, 0) : -1'}\n");
    expect_within(answer, "\"capacity\": \"300\"");
    expect_within(answer, "items.pop_front();\\n  items.push_back(k);");
}

Test(synthesis, finds_a_deque_with_positions) {
    const char *answer = infer_whole(
        "  unshift: {args: {k: int}, call: 'slots_insert(self, 0, k, 0)'}\n" PUSH
        "  at: {args: {i: int}, guard: 0 <= i && i < self->count, returns: int,\n"
        "       call: 'self->keys[i]'}\n"
        "  pop: {returns: int, call: 'self->count ? slots_take(self, self->count - 1) : 0'}\n");
    expect_within(answer, "items.push_front(k);");
    expect_within(answer, "return items.pop_back();");
    expect_within(answer, "i < items.size()");
    expect_within(answer, "i >= 0");
}

Test(synthesis, finds_an_indexed_list) {
    const char *answer =
        infer_whole(PUSH SIZE "  insert: {args: {i: unsigned, k: int}, guard: i <= self->count,\n"
                              "           call: 'slots_insert(self, i, k, 0)'}\n"
                              "  take: {args: {i: unsigned}, returns: int,\n"
                              "         call: 'i < self->count ? slots_take(self, i) : -1'}\n");
    expect_within(answer, "items.insert_at(i, k);");
    expect_within(answer, "\"requires\": \"i <= items.size()\"");
    expect_within(answer, "items.remove_at(i);");
}

Test(synthesis, finds_a_bag) {
    const char *answer = infer_whole(
        "  add: {args: {k: int}, call: 'slots_insert(self, slots_rank(self, k + 1L), k, 0)'}\n"
        "  copies: {args: {k: int}, returns: int,\n"
        "           call: 'slots_rank(self, k + 1L) - slots_rank(self, k)'}\n"
        "  remove: {args: {k: int}, returns: bool, call: 'slots_remove(self, k)'}\n");
    expect_within(answer, "bag<int>");
    expect_within(answer, "return items.count(k);");
}

Test(synthesis, finds_a_capacity_that_no_audit_reaches) {
    const char *answer = infer_whole("  add:\n    args: {k: int}\n    call: if (self->count < 50 * "
                                     "999) slots_put(self, k, 0);\n" HAS SIZE);
    expect_within(answer, "\"capacity\": \"49950\"");
}

Test(synthesis, finds_that_a_counter_saturates_late) {
    const char *answer = infer_whole("  up: {call: self->number += self->number < 255 * 257}\n"
                                     "  down: {call: self->number -= self->number > 0}\n"
                                     "  get: {returns: long, call: self->number}\n");
    expect_within(answer, "65535");
}

Test(synthesis, finds_that_a_counter_wraps) {
    const char *answer =
        infer_whole("  add: {args: {n: uint8_t}, call: self->number = (self->number + n) % 65536}\n"
                    "  get: {returns: uint16_t, call: self->number}\n");
    expect_within(answer, "\"total\": \"uint16_t\"");
}

Test(synthesis, finds_a_semaphore) {
    const char *answer =
        infer_whole("  post:\n    args: {n: unsigned}\n    returns: bool\n"
                    "    call: 'return n + self->number <= 32767 && (self->number += n, true);'\n"
                    "  take:\n    args: {n: unsigned}\n    returns: bool\n"
                    "    call: 'return n <= self->number && (self->number -= n, true);'\n"
                    "  get: {returns: unsigned, call: self->number}\n");
    expect_within(answer, "total + n");
    expect_within(answer, "\"invariant\": \"total <= 32767\"");
}

Test(synthesis, takes_no_filter_for_a_set) {
    infer_none("  add: {args: {k: unsigned}, call: 'slots_put(self, k * 2654435761u >> 10, 0)'}\n"
               "  has: {args: {k: unsigned}, returns: bool,\n"
               "        call: 'slots_has(self, k * 2654435761u >> 10)'}\n");
}

Test(synthesis, takes_no_set_that_drops_the_top_bit_of_its_keys) {
    infer_none("  add: {args: {k: uint64_t}, call: 'slots_put(self, k << 1, 0)'}\n"
               "  has: {args: {k: uint64_t}, returns: bool, call: 'slots_has(self, k << 1)'}\n");
}

Test(synthesis, takes_no_table_that_ignores_case) {
    static const char hash[] = "unsigned long h = 5; for (const char *c = k; *c; c++) "
                               "h = h * 0x100000001b3 + tolower(*c);";
    g_autofree char *operations = g_strdup_printf(
        "  add: {args: {k: string}, call: '%s slots_put(self, h, 0);'}\n"
        "  has: {args: {k: string}, returns: bool, call: '%s return slots_has(self, h);'}\n",
        hash, hash);
    infer_none(operations);
}

Test(synthesis, shows_a_rare_script_as_a_likely_bug) {
    const char *answer = infer_none(
        ADD HAS "  remove:\n    args: {k: int}\n    call: |\n"
                "      if (slots_remove(self, k) && self->count == 20) self->count--;\n" SIZE);
    expect_within(answer, "answers as a set<int> would");
    expect_within(answer, "likely a bug");
}

Test(synthesis, keeps_a_model_beside_a_reader_that_sees_no_more_than_it) {
    const char *answer =
        infer(ADD HAS "  sum:\n    returns: long\n    call: |\n      long sum = 0;\n"
                      "      for (int i = 0; i < self->count; i++) sum += self->keys[i];\n"
                      "      return sum;\n",
              false);
    expect_within(answer, "\"unfit\": {\"sum\": \"no model was found for what it answers");
}

Test(synthesis, takes_no_model_beside_a_reader_that_sees_more) {
    const char *answer =
        infer_none("  add: {args: {k: int}, call: 'self->number = (self->number * 31 + k) % 1009;\n"
                   "                               slots_put(self, k, 0);'}\n" HAS SIZE
                   "  history: {returns: long, call: self->number}\n");
    expect_within(answer, "`history` tells apart");
}

Test(synthesis, leaves_out_a_writer_for_a_draft_alone) {
    static const char operations[] =
        ADD HAS SIZE "  add_two: {args: {k: int}, call: 'slots_put(self, k, 0), "
                     "slots_put(self, k ^ 1, 0)'}\n";
    infer_none(operations);
    expect_within(infer(operations, true),
                  "\"unfit\": {\"add_two\": \"no model was found for what it does");
}

Test(synthesis, gives_a_crash_as_its_reason) {
    expect_within(infer_none(PUSH "  pop: {returns: int, call: 'if (!self->count) abort();\n"
                                  "        return slots_take(self, 0);'}\n"),
                  "`pop` crashed or hung");
}

Test(synthesis, notes_the_pairs_whose_order_the_layout_shows) {
    const char *answer =
        infer_whole("  add: {args: {k: int}, call: 'self->number = k, slots_put(self, k, 0)'}\n" HAS
                    "layout:\n  newest: {returns: long, call: self->number}\n");
    expect_within(answer,
                  "\"add\": {\"add\": [\"`newest` would show the order of these calls; that "
                  "was not compared\"], \"has\": []}");
}
