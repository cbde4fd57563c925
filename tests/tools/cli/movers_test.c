/* A semaphore: taking a permit moves right and giving one moves left, as in Lipton's reduction. */
#include "tests/support/project.h"

static Scratch *semaphore_new(void) {
    Scratch *scratch = scratch_new();
    scratch_write(scratch, "gate.yaml",
                  "spex: 1\nname: gate\nstate: {n: int}\ninvariant: n >= 0\noperations:\n  take: "
                  "{requires: n > 0, model: n -= 1;}\n  give: {model: n += 1;}\n");
    return scratch;
}

Test(movers, are_learned_in_order_and_kept_apart_from_commuting) {
    g_autoptr(Scratch) scratch = semaphore_new();
    expect_exit(0, project_shell(scratch, "spex learn gate.yaml --view all -o known"));
    const Ran ran = project_shell(scratch, "spex learn gate.yaml --view state --movers -o known");
    expect_within(ran.out,
                  "  take  give  proved    exact      true\n  give  take  proved    exact      n ");
    expect_within(ran.out, "outright: right movers: take\n  outright: left movers: give\n");
    expect_exit(
        0, project_shell(
               scratch,
               "/usr/bin/python3 -m jsonschema -i known/gate.state.movers.json '" SPEX_SOURCE_DIR
               "/docs/schemas/result.schema.json'"));
    expect_within(
        project_shell(scratch, "spex check gate.yaml --against known --movers --format json").out,
        "\"name\": \"gate.state.movers\"");
    expect_exit(0, project_shell(scratch, "spex check gate.yaml --against known"));
    expect_exit(2, project_shell(scratch, "spex diff known/gate.state{,.movers}.json"));
    project_edit(scratch, "gate.yaml", "n > 0", "n > 1");
    const Ran changed = project_shell(scratch, "spex check gate.yaml --against known --movers");
    expect_exit(1, changed);
    expect_within(changed.out, "give/take commutes less");
    cr_expect_null(strstr(changed.out, "take/give"), "%s", changed.out);
}

Test(movers, explain_and_verify_keep_the_order_of_their_operands) {
    g_autoptr(Scratch) scratch = semaphore_new();
    expect_within(project_shell(scratch, "spex explain gate.yaml take give --movers").out,
                  "a always moves right of b");
    expect_exit(0, project_shell(scratch, "spex verify gate.yaml take give true --movers"));
    expect_exit(1, project_shell(scratch, "spex verify gate.yaml give take true --movers"));
    expect_exit(1, project_shell(scratch, "spex verify gate.yaml take give true"));
}

Test(movers, exports_tell_the_two_orders_apart) {
    g_autoptr(Scratch) scratch = semaphore_new();
    scratch_write(scratch, "main.c",
                  "#include \"spec.h\"\nint main(void) {\n  spex_gate_movers_call take = "
                  "{spex_gate_movers_op_take}, give = {spex_gate_movers_op_give};\n"
                  "  return !spex_gate_movers_moves_right(&take, &give) || "
                  "spex_gate_movers_moves_right(&give, &take);\n}\n");
    expect_exit(0, project_shell(scratch,
                                 "spex learn gate.yaml --movers -o . && spex export "
                                 "gate.movers.json --format c -o spec.h && cc main.c && ./a.out"));
    const char *markdown =
        project_shell(scratch, "spex export gate.movers.json --format markdown").out;
    expect_within(markdown, "| **take** | always | always |\n| **give** | never");
    const char *page = project_shell(scratch, "spex export gate.movers.json --format html").out;
    expect_within(page, "take then give: always");
    expect_within(page, "id=\"pair-1-0\"");
    expect_exit(2, project_shell(scratch, "spex export gate.movers.json --format tsan"));
}

Test(movers, of_a_servois_file) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "gate.yml",
                  "name: gate\nstate: [{name: n, type: Int}]\nstates_equal: {definition: (= n_1 "
                  "n_2)}\nmethods:\n"
                  "  - {name: take, args: [], return: [{name: r, type: Bool}], requires: (> n 0), "
                  "ensures: (and (= n_new (- n 1)) r), terms: {Int: [n, 0]}}\n"
                  "  - {name: give, args: [], return: [{name: r, type: Bool}], requires: 'true', "
                  "ensures: (and (= n_new (+ n 1)) r), terms: {Int: [n, 0]}}\n");
    const Ran ran = project_shell(scratch, "spex learn gate.yml --movers");
    expect_exit(0, ran);
    expect_within(ran.out, "outright: right movers: take\n  outright: left movers: give\n");
}

Test(movers, of_code_with_no_model) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "gate.yaml",
                  "spex: 1\nname: gate\nimplementation: {type: long, create: '0'}\noperations:\n"
                  "  take: {guard: self > 0, call: 'self--;'}\n  give: {call: 'self++;'}\n");
    static const char *const commands[] = {"spex learn gate.yaml --movers",
                                           "spex learn gate.yaml --movers --no-infer"};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        expect_within(project_shell(scratch, commands[i]).out,
                      "outright: right movers: take\n  outright: left movers: give\n");
}
