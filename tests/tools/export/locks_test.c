/* The header of abstract locks, against the conditions and the model's interpreter. */
#include "tests/tools/export/samples.h"

#include "ops/read/read.h"
#include "tools/export/c/names.h"
#include "tools/export/locks/inverse.h"

static const char *value_text(Arena *arena, const Type *type, Number value) {
    if (type->sort == SORT_STRING)
        return value ? arena_printf(arena, "(char[]){\"s%d\"}", (int)value) : "NULL";
    return arena_printf(arena, "(%s)%" G_GUINT64_FORMAT "u", names_type(type), (guint64)value);
}

static void write_try(GString *out, Arena *arena, const char *prefix, const char *owner,
                      const Operation *op, const Number *values) {
    g_string_append_printf(out, "%s_try_%s(&%s", prefix, op->name, owner);
    for (size_t i = 0; i < op->n_args; i++)
        g_string_append_printf(out, ", %s", value_text(arena, op->fields[i].type, values[i]));
    g_string_append_c(out, ')');
}

/* One owner takes a call's locks and another tries for a second call's. Returns how many of the
 * pairs whose condition holds were let through, and sets `commuting` to how many there were. */
static size_t check_cover(GRand *random, const Result *result, size_t *commuting) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Arena) arena = arena_new();
    const char *prefix = names_prefix(names_new(arena, result->description, "_locks"));
    samples_export(scratch, result, "locks", "locks.h");
    g_autoptr(GString) wanted = g_string_new(NULL);
    g_autoptr(GString) program = g_string_new(NULL);
    g_string_printf(program,
                    "#include \"locks.h\"\n#include <stdio.h>\nstatic %s_table table;\nstatic "
                    "%s_owner x = {&table}, y = {&table};\n"
                    "#define TRIAL(a, b) putchar(!(a) ? 'x' : (b) ? '1' : '0'), %s_release(&x), "
                    "%s_release(&y);\nint main(void) {\n",
                    prefix, prefix, prefix, prefix);
    for (guint i = 0; i < 20 * result->pairs->len; i++) {
        const Pair *pair = result->pairs->pdata[i % result->pairs->len];
        const Operation *a = description_op(result->description, pair->a),
                        *b = description_op(result->description, pair->b);
        Number frame[PAIR_SLOTS_MAX];
        for (size_t slot = 0; slot < a->n_fields + b->n_fields; slot++)
            frame[slot] = samples_value(random, export_field(a, b, slot)->type, i % 3 == 0);
        bool overflow = false;
        const bool holds = interpret_expr(pair->condition_tree, NULL, frame, &overflow);
        g_string_append_c(wanted, overflow ? '?' : holds ? '1' : '0');
        write_try(g_string_append(program, "TRIAL("), arena, prefix, "x", a, frame);
        write_try(g_string_append(program, ", "), arena, prefix, "y", b, frame + a->n_fields);
        g_string_append(program, ")\n");
    }
    scratch_write(scratch, "main.c", g_string_append(program, "}\n")->str);
    scratch_write(scratch, "use.c", "#include \"locks.h\"\n#include \"locks.h\"\n");
    const Ran ran = project_shell(
        scratch,
        "set -e; strict='-Wall -Wextra -Wconversion -Wshadow -pedantic -Werror -fsyntax-only "
        "use.c'\ngcc -std=c99 $strict; gcc -x c++ $strict; gcc -w main.c; ./a.out");
    cr_assert_eq(strlen(ran.out), wanted->len, "%s", ran.err);
    size_t admitted = 0;
    for (size_t i = 0; i < wanted->len; i++) {
        cr_assert(ran.out[i] == '0' || (ran.out[i] == '1' && wanted->str[i] != '0'),
                  "trial %zu of %s", i, prefix);
        *commuting += wanted->str[i] == '1';
        admitted += wanted->str[i] == '1' && ran.out[i] == '1';
    }
    return admitted;
}

Test(export_locks, refuse_every_conflict_and_little_else) {
    static const char *const names[] = {"set", "ghashtable", "queue"};
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    size_t commuting = 0, admitted = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_strdup_printf(SPEX_SOURCE_DIR "/results/%s.args.json", names[i]);
        g_autoptr(Result) result = samples_read(path);
        admitted += check_cover(random, result, &commuting);
    }
    cr_expect_gt(admitted * 10, commuting * 9, "%zu of %zu", admitted, commuting);
    g_autoptr(Result) awkward = samples_random_arithmetic(random, VIEW_ARGS);
    check_cover(random, awkward, &commuting);
}

/* Returns the names of the operations that have an inverse, having tried each on random states. */
static char *check_inverses(const char *name) {
    g_autofree char *path = g_strdup_printf(SPEX_SOURCE_DIR "/results/%s.args.json", name);
    g_autoptr(Result) result = samples_read(path);
    const GPtrArray *operations = result->description->operations;
    g_autoptr(Smt) smt = smt_new();
    ModelFacts known;
    cr_assert(model_facts_init(&known, smt, result, NULL));
    g_autofree Inverse *inverses = g_new(Inverse, operations->len);
    g_autofree bool *found = g_new(bool, operations->len);
    GString *names = g_string_new(NULL);
    LIST_FOR_EACH (const Operation, op, operations)
        if ((found[op_index] = inverse_find(&known, op, &inverses[op_index])) && op->mutates)
            g_string_append_printf(names, "%s ", op->name);
    g_autoptr(GRand) random = g_rand_new_with_seed(4);
    g_autoptr(State) state = state_new(result->description);
    for (int step = 0; step < 500; step++) {
        g_autoptr(State) before = state_copy(state);
        const Call call = samples_step(random, state, false);
        const Inverse *inverse = &inverses[call.op->index];
        if (!found[call.op->index])
            continue;
        const UndoCall *undo = &inverse->calls[inverse->by_result && !call.values[call.op->n_args]];
        g_autoptr(State) after = state_copy(state);
        Call back = {.op = undo->op};
        for (size_t i = 0; back.op && i < back.op->n_args; i++)
            back.values[i] = call.values[undo->fields[i]];
        cr_assert((!back.op || interpret_call(after, &back) == STEP_DONE) &&
                      state_equal(before, after),
                  "%s", call.op->name);
    }
    return g_string_free(names, FALSE);
}

Test(export_locks, inverses_restore_the_state_and_none_is_made_up) {
    static const char *const cases[][2] = {
        {"set", "add remove "}, {"map", "put "}, {"register", ""}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *names = check_inverses(cases[i][0]);
        expect_text(names, cases[i][1]);
    }
}

/* Without its locks, the same program must be able to fail. */
Test(export_locks, the_worked_example_keeps_its_invariant_under_stress) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = project_shell(
        scratch, "set -e; ln -s '" SPEX_SOURCE_DIR "'/{docs,specs} .\n"
                 "sed -n '/^```sh/,/^```$/{/```/d;p}' docs/locks.md >steps; source ./steps");
    expect_exit(0, ran);
    expect_within(ran.out, "\n32 members\n");
    const Ran unlocked =
        project_shell(scratch, "sed -i 's/return conflicts.*/return false;/' locks/set_locks.h\n"
                               "cc -O2 -pthread -Ispecs -Ilocks docs/locks/transfer.c specs/set.c "
                               "&& for _ in {1..100}; do timeout 20 ./a.out || break; done");
    expect_within(unlocked.out, "half done");
}
