/* The shim under the real ThreadSanitizer, against the conditions themselves: one thread makes one
 * or two calls, and then another makes one. */
#include "tests/tools/export/samples.h"

#include "ops/read/read.h"
#include "tools/export/c/names.h"
#include "tools/export/tsan/sites.h"

enum { TRIALS = 400 };

typedef struct {
    GString *input;
    GString *wanted;  /* for each trial: 1 if it must be reported, 0 if it must not, else ? */
    GPtrArray *texts; /* and what it is */
} Trials;

static void write_fields(GString *out, Arena *arena, const Operation *op, size_t from, size_t to) {
    for (size_t i = from; i < to; i++)
        g_string_append_printf(out, "%s%s", i ? ", " : "", names_member(arena, op->fields[i].name));
}

/* Outputs start as rubbish where the operation is wrapped, as they do in programs. */
static void write_call(GString *out, Arena *arena, const char *prefix, const Operation *op,
                       const Site *site) {
    g_string_append_printf(out, "    if (op == %zu) {\n", op->index);
    for (size_t i = 0; i < op->n_fields; i++) {
        const Type *type = op->fields[i].type;
        const char *value = i < op->n_args || !op->call.text ? arena_printf(arena, "given[%zu]", i)
                            : site->obstacle                 ? "0"
                                                             : "2";
        g_string_append_printf(out, "%s %s = %s(%s);\n", type->c_name,
                               names_member(arena, op->fields[i].name),
                               type->sort == SORT_STRING    ? "string_of"
                               : type->sort == SORT_POINTER ? "pointer_of"
                                                            : "",
                               value);
    }
    if (site->obstacle) {
        g_string_append_printf(out, "%s_%s_begin(&self%s", prefix, op->name,
                               op->n_args ? ", " : "");
        write_fields(out, arena, op, 0, op->n_args);
        g_string_append(out, ");\n");
    }
    if (op->call.text)
        g_string_append_printf(out, "%s%s;\n", op->returns ? "ret = " : "", op->call.text);
    if (site->obstacle) {
        GString *results = g_string_new(NULL);
        write_fields(results, arena, op, op->n_args, op->n_fields);
        g_string_append_printf(out, "%s_%s_end(%s);\n", prefix, op->name,
                               results->str + strspn(results->str, ", "));
        g_string_free(results, TRUE);
    }
    g_string_append(out, "    }\n");
}

static const char *program_text(Arena *arena, const Description *description) {
    const Implementation *code = description->implementation;
    const Sites sites = sites_find(arena, description);
    const char *prefix = names_prefix(names_new(arena, description, ""));
    GString *out = g_string_new("#define SPEX_DECLARE_HOOKS\n#include \"shim.c\"\n"
                                "#include <sys/types.h>\n");
    for (guint i = 0; code && i < code->include->len; i++)
        g_string_append_printf(out, "#include %s%s%s\n",
                               *((Snippet *)code->include->pdata[i])->text == '<' ? "" : "\"",
                               ((Snippet *)code->include->pdata[i])->text,
                               *((Snippet *)code->include->pdata[i])->text == '<' ? "" : "\"");
    const char *create = code ? code->create.text : "0";
    g_string_append_printf(out,
                           "typedef %s Object;\n#include \"trials.h\"\n"
                           "static Object made(void) { %s%s; }\n"
                           "static void create(void) { self = made(); }\n"
                           "static void destroy(void) { %s; %s_destroyed(&self); }\n"
                           "static void make_call(int op, const long long *given) {\n",
                           code ? code->type.text : "int",
                           strstr(create, "return") ? "" : "return ", create,
                           code ? code->destroy.text : "", prefix);
    for (size_t i = 0; i < description->operations->len; i++)
        write_call(out, arena, prefix, description_op(description, i), &sites.operations[i]);
    return arena_own(arena, g_string_free(g_string_append(out, "}\n"), FALSE), g_free);
}

static bool holds(const Result *result, const Call *a, const Call *b, bool *overflow) {
    Number frame[PAIR_SLOTS_MAX];
    memcpy(frame, a->values, a->op->n_fields * sizeof *frame);
    memcpy(frame + a->op->n_fields, b->values, b->op->n_fields * sizeof *frame);
    const Pair *pair = result_find_pair(result, a->op->index, b->op->index);
    return interpret_expr(pair->condition_tree, NULL, frame, overflow);
}

static char wanted_of(const Result *result, const char *shim, const Call *a, const Call *b) {
    if (a->op->index > b->op->index)
        return wanted_of(result, shim, b, a);
    g_autofree char *excuse =
        g_strdup_printf("^ \\* +%s/%s (is also|may be) reported", a->op->name, b->op->name);
    bool overflow = false;
    if (!holds(result, a, b, &overflow))
        return overflow ? '?' : '1';
    const bool either_way = (a->op != b->op || holds(result, b, a, &overflow)) && !overflow;
    return either_way && !g_regex_match_simple(excuse, shim, G_REGEX_MULTILINE, 0) ? '0' : '?';
}

/* With no C to overflow, arguments go to the limits of their types. */
static void add_list(Trials *trials, GRand *random, State *state, Call *calls, int count) {
    GString *text = trials->texts->pdata[trials->texts->len - 1];
    g_string_append_printf(trials->input, "\n%d", count);
    for (int i = 0; i < count; i++) {
        const Call *call = &calls[i];
        calls[i] = samples_step(random, state, !state->description->implementation);
        call_print(g_string_append(text, i ? "; " : " | "), call);
        g_string_append_printf(trials->input, " %zu %zu", call->op->index, call->op->n_fields);
        for (size_t field = 0; field < call->op->n_fields; field++)
            g_string_append_printf(trials->input, " %s",
                                   number_text((gint64)call->values[field]).digits);
    }
}

static void add_trial(Trials *trials, GRand *random, const Result *result, const char *shim) {
    g_autoptr(State) state = state_new(result->description);
    Call setup[8], first[2], second;
    const int count = g_rand_boolean(random) ? 1 : 2;
    g_ptr_array_add(trials->texts, g_string_new(NULL));
    add_list(trials, random, state, setup, g_rand_int_range(random, 0, G_N_ELEMENTS(setup)));
    add_list(trials, random, state, first, count);
    add_list(trials, random, state, &second, 1);
    const char one = wanted_of(result, shim, &first[0], &second);
    const char other = wanted_of(result, shim, &first[count - 1], &second);
    g_string_append_c(trials->wanted, one == '1' || other == '0' ? one : other);
}

static void free_text(void *text) {
    g_string_free(text, TRUE);
}

static void check_result(const Result *result, const char *compiler, const char *more) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    const char *shim = samples_export(scratch, result, "tsan", "shim.c");
    g_autofree char *top = g_strndup(shim, (size_t)(strstr(shim, "*/") - shim));
    Trials trials = {arena_own(arena, g_string_new(NULL), free_text),
                     arena_own(arena, g_string_new(NULL), free_text), arena_list(arena)};
    g_ptr_array_set_free_func(trials.texts, free_text);
    for (int i = 0; i < TRIALS; i++)
        add_trial(&trials, random, result, top);
    scratch_write(scratch, "main.c", program_text(arena, result->description));
    scratch_write(scratch, "trials", trials.input->str);
    const Ran ran = project_shell(
        scratch, arena_printf(arena,
                              "set -e; specs='" SPEX_SOURCE_DIR "/specs'\n"
                              "cc() { %s -fsanitize=thread -I\"$specs\" -I'" SAMPLES_DATA
                              "' $(pkg-config --cflags glib-2.0) \"$@\"; }\n"
                              "cc -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror -c shim.c\n"
                              "cc -O0 main.c shim.o %s @flags\n./a.out <trials 2>reports",
                              compiler, more));
    cr_assert_eq(strlen(ran.out), TRIALS, "%s%.2000s", ran.err, scratch_read(scratch, "reports"));
    cr_assert(strchr(trials.wanted->str, '0') && strchr(trials.wanted->str, '1'));
    for (guint i = 0; i < TRIALS; i++)
        if (trials.wanted->str[i] != '?' && trials.wanted->str[i] != ran.out[i])
            cr_assert_fail("%s:%s", ran.out[i] == '1' ? "reported" : "missed",
                           ((GString *)trials.texts->pdata[i])->str);
}

static void check_bundled(const char *name, const char *compiler, const char *more) {
    g_autofree char *path = g_strdup_printf(SPEX_SOURCE_DIR "/results/%s.json", name);
    g_autoptr(Result) result = samples_read(path);
    check_result(result, compiler, more);
}

Test(export_trials, set) {
    check_bundled("set", "gcc -O2", "\"$specs/set.c\"");
}

Test(export_trials, set_with_clang) {
    check_bundled("set", samples_clang(), "\"$specs/set.c\"");
}

Test(export_trials, map_with_values) {
    check_bundled("map", "gcc", "\"$specs/map.c\"");
}

Test(export_trials, queue) {
    check_bundled("queue", "gcc", "\"$specs/queue.c\"");
}

Test(export_trials, queue_in_the_args_view) {
    check_bundled("queue.args", "gcc", "\"$specs/queue.c\"");
}

Test(export_trials, stack_with_outputs) {
    check_bundled("stack", "gcc", "\"$specs/stack.c\"");
}

Test(export_trials, inline_counter_through_hooks) {
    check_bundled("counter", "gcc", "");
}

Test(export_trials, glib_table_with_string_keys) {
    check_bundled("ghashtable", "gcc -O2", "-lglib-2.0");
}

Test(export_trials, glib_queue_of_pointers_with_clang) {
    check_bundled("gasyncqueue", samples_clang(), "-lglib-2.0");
}

Test(export_trials, random_conditions) {
    g_autoptr(GRand) random = g_rand_new_with_seed(6);
    g_autoptr(Result) result = samples_random_arithmetic(random, VIEW_CALLS);
    check_result(result, "gcc", "");
}

/* Without a model the clauses may assume nothing about which calls occur. */
Test(export_trials, queue_without_a_model) {
    g_autoptr(Result) result = samples_read(SPEX_SOURCE_DIR "/results/queue.json");
    ((Description *)result->description)->has_model = false;
    result->model_free = true;
    check_result(result, "gcc", "\"$specs/queue.c\"");
}

/* "They differ" is no clause, but "one is LOW and the other is not" is. */
Test(export_trials, equal_members_of_an_enum_are_not_reported) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "dial.h",
                  "typedef enum { LOW = -2, MID = 1, HIGH = 5, TOP = 7 } level;\n"
                  "/** @spex structure dial\n @spex state at: int = 1 */\n"
                  "typedef struct { level at; } dial;\n"
                  "/** @spex create */\nstatic inline void dial_init(dial *d) { d->at = MID; }\n"
                  "/** @spex op set\n at = to; */\n"
                  "static inline void dial_set(dial *d, level to) { d->at = to; }\n"
                  "/** @spex op get\n return at; */\n"
                  "static inline int dial_get(dial *d) { return d->at; }\n");
    expect_exit(0, scratch_spex(scratch, "learn", "dial.h", "--pair", "set,set", "-o", "."));
    const Ran ran = scratch_spex(scratch, "export", "dial.json", "--format", "tsan");
    expect_within(ran.out, "set/set (proved, exact): a.to == b.to");
    cr_expect_null(strstr(ran.err, "set/set"), "%s", ran.err);
}

Test(export_trials, keys_that_differ_only_in_sign) {
    g_autoptr(Description) description =
        read_yaml_text("signs.yaml",
                       "spex: 1\nname: signs\nstate: {n: int}\n"
                       "operations: {op: {args: {x: int64_t, y: uint64_t}, model: n = 0;}}",
                       NULL);
    g_autoptr(Result) result = result_new(description, VIEW_CALLS);
    samples_add_pair(result, 0, 0, "a.x != b.y && a.y != b.x");
    check_result(result, "gcc", "");
}

Test(export_trials, masks_and_keys_that_are_shifted) {
    g_autoptr(Description) description =
        read_yaml_text("bits.yaml",
                       "spex: 1\nname: bits\nstate: {n: int}\n"
                       "operations: {set: {args: {m: uint32_t}, model: n = 0;}, get: {args: {m: "
                       "uint32_t}, model: n = 0;}}",
                       NULL);
    g_autoptr(Result) result = result_new(description, VIEW_CALLS);
    samples_add_pair(result, 0, 0, "a.m >> 1 != b.m >> 1");
    samples_add_pair(result, 0, 1, "(a.m & b.m) == 0");
    samples_add_pair(result, 1, 1, "true");
    check_result(result, "gcc", "");
}
