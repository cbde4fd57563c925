#include "gen_spex/result/caveats.h"
#include "tests/support/project.h"

static void leave_out(Description *description, const char *prefix, int count, const char *reason) {
    for (int i = 0; i < count; i++) {
        LeftOut *item = arena_alloc(description->arena, LeftOut, 1);
        *item = (LeftOut){arena_printf(description->arena, "%s%d", prefix, i), reason};
        g_ptr_array_add(description->left_out, item);
    }
}

Test(caveats, a_hundred_functions_take_a_few_lines_and_are_all_counted) {
    g_autoptr(Description) description = description_new();
    Arena *arena = description->arena;
    for (int i = 0; i < 20; i++)
        leave_out(description, arena_printf(arena, "odd%d_", i), 1,
                  arena_printf(arena, "why %d", i));
    leave_out(description, "visit", 78, "it takes a callback");
    leave_out(description, "print", 2, "it is variadic");
    const GPtrArray *brief = caveats_of(arena, description, CAVEATS_BRIEF);
    cr_assert_eq(brief->len, 4);
    expect_text(brief->pdata[0], "left out `visit0`, `visit1`, `visit2`, `visit3`, `visit4` and 73 "
                                 "more: it takes a callback");
    expect_text(brief->pdata[1], "left out `print0` and `print1`: it is variadic");
    expect_within(brief->pdata[3], "`odd5_0` and 14 more");
    const GPtrArray *full = caveats_of(arena, description, CAVEATS_FULL);
    cr_assert_eq(full->len, 22);
    expect_within(full->pdata[0], "`visit76` and `visit77`");
}

Test(caveats, reach_the_json_and_every_export_also_from_the_cache) {
    g_autoptr(Scratch) project = project_new();
    project_edit(
        project, "box.yaml", "operations:",
        "assumptions: [the box has room for 16]\nleft-out: {box_each: it takes a callback}\n"
        "layout:\n  room: {returns: int, call: '16'}\noperations:");
    const Ran first = scratch_spex(project, "learn", "box.yaml");
    const Ran cached = scratch_spex(project, "learn", "box.yaml", "-o", ".");
    expect_exit(0, cached);
    expect_text(cached.err, first.err);
    static const char *const commands[] = {
        "spex learn box.yaml 2>&1",           "cat box.json",
        "spex export box.json --format c",    "spex export box.json --format tsan",
        "spex export box.json --format smt2", "spex export box.json --format markdown",
        "spex export box.json --format html",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        const char *text = project_shell(project, commands[i]).out;
        expect_within(text, "the box has room for 16");
        expect_within(text, "box_each");
        expect_within(text, "it takes a callback");
        expect_within(text, "layout");
        if (i > 0)
            expect_within(text, "tomicity");
    }
    expect_exit(0, project_shell(project,
                                 "/usr/bin/python3 -m jsonschema -i box.json '" SPEX_SOURCE_DIR
                                 "/docs/schemas/result.schema.json'"));
}
