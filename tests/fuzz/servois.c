/* A Servois file, as far as the formula of its first and last methods; and a condition on those,
 * after the last line that is just `...`. */
#include "ops/read/read.h"
#include "ops/read/servois/executions.h"
#include "ops/read/servois/infix.h"
#include "tests/fuzz/target.h"

static void read_pair(const Description *description, const char *condition) {
    static Smt *smt; /* making one costs more than a hundred inputs do */
    smt = smt ? smt : smt_new();
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GError) error = NULL;
    const Executions *executions = executions_new(
        smt, arena, description, description_op(description, 0),
        description_op(description, description->operations->len - 1), VIEW_STATE, &error);
    fuzz_check_outcome(executions, error);
    if (!executions)
        return;
    const Snippet text = snippet_whole(arena, "condition", condition);
    Z3_ast term =
        infix_read(executions->semantics->signature, executions_scope(executions), &text, &error);
    fuzz_check_outcome(term, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char mark[] = "\n...\n";
    g_autoptr(Arena) arena = arena_new();
    const Source *source = fuzz_source(arena, data, size);
    const char *end = source ? g_strrstr(source->text, mark) : NULL;
    if (!end)
        return 0;
    g_autoptr(GBytes) bytes = g_bytes_new_static(source->text, (size_t)(end - source->text) + 1);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) descriptions = read_bytes("input.yml", bytes, NULL, &error);
    fuzz_check_outcome(descriptions, error);
    const Description *description = descriptions ? g_ptr_array_index(descriptions, 0) : NULL;
    if (description && description->relational)
        read_pair(description, end + sizeof mark - 1);
    return 0;
}
