#include "tests/support/expect.h"
#include "tests/support/scratch.h"
#include "tools/cache/dependencies.h"

Test(dependencies, a_searched_folder_counts_by_its_sources) {
    static const struct {
        const char *file;
        bool matters;
    } writes[] = {{"notes.txt", false}, {"a.c", true}, {"b.cpp", true}, {"src/c.c", true}};
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "a.c", "");
    for (size_t i = 0; i < G_N_ELEMENTS(writes); i++) {
        g_autoptr(Dependencies) deps = dependencies_new(dependencies_clock());
        dependencies_add_sources_in(deps, scratch->path);
        g_autoptr(json_t) record = dependencies_record(deps);
        cr_assert(dependencies_unchanged(record));
        scratch_write(scratch, writes[i].file, "int x;\n");
        cr_expect_neq(dependencies_unchanged(record), writes[i].matters, "%s", writes[i].file);
    }
}
