#include "tests/support/project.h"
#include "tools/cache/cache.h"
#include "tools/cache/dependencies.h"
#include "tools/pipeline/collect.h"

#include <unistd.h>

static void store_number(Cache *cache, int key, const char *value) {
    g_autoptr(json_t) key_json = json_integer(key), value_json = json_pack("[s]", value);
    cache_store(cache, key_json, value_json);
}

static bool holds(const Cache *cache, int key, const char *value) {
    g_autoptr(json_t) key_json = json_integer(key), found = cache_load(cache, key_json);
    return g_strcmp0(json_string_value(json_array_get(found, 0)), value) == 0;
}

Test(cache, a_shorter_entry_replaces_a_longer_one) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Cache) cache = cache_new(scratch_path(scratch, "a/b"), CACHE_BYTES_MAX);
    store_number(cache, 1, "a long value");
    store_number(cache, 1, "short");
    cr_expect(holds(cache, 1, "short"));
    cr_expect(holds(cache, 2, NULL));
}

Test(cache, an_entry_that_is_cut_or_altered_anywhere_is_a_miss) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Cache) cache = cache_new(scratch->path, CACHE_BYTES_MAX);
    store_number(cache, 1, "value");
    g_autoptr(GPtrArray) names = collect_names(scratch->path, NULL);
    const char *name = g_ptr_array_index(names, 0), *whole = scratch_read(scratch, name);
    for (size_t i = 0; whole[i]; i++) {
        g_autofree char *cut = g_strndup(whole, i), *altered = g_strdup(whole);
        altered[i] ^= 1;
        scratch_write(scratch, name, cut);
        cr_expect(holds(cache, 1, NULL), "cut at %zu", i);
        scratch_write(scratch, name, altered);
        cr_expect(holds(cache, 1, NULL), "altered at %zu", i);
    }
    scratch_write(scratch, name, whole);
    cr_expect(holds(cache, 1, "value"));
}

Test(cache, keeps_within_its_bound_what_was_used_last) {
    enum { KEPT = 4, BOUND = KEPT * 4096 };
    g_autoptr(Scratch) scratch = scratch_new();
    Cache *full = cache_new(scratch->path, BOUND);
    for (int key = 0; key < 20; key++)
        store_number(full, key, "value");
    dependencies_clock();
    cr_assert(holds(full, 0, "value"));
    cache_free(full);
    g_autoptr(GPtrArray) names = collect_names(scratch->path, NULL);
    g_autoptr(Cache) cache = cache_new(scratch->path, BOUND);
    cr_expect_eq(names->len, KEPT);
    cr_expect(holds(cache, 0, "value"));
}

Test(cache, a_file_that_changes_during_the_work_leaves_no_record) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *path = scratch_write(scratch, "file", "before");
    g_autoptr(Dependencies) calm = dependencies_new(dependencies_clock());
    dependencies_add_file(calm, path);
    g_autoptr(json_t) record = dependencies_record(calm);
    cr_expect(dependencies_unchanged(record));

    g_autoptr(Dependencies) raced = dependencies_new(dependencies_clock());
    scratch_write(scratch, "file", "during");
    dependencies_add_file(raced, path);
    cr_expect_null(dependencies_record(raced));
    cr_expect_not(dependencies_unchanged(record));
    scratch_write(scratch, "file", "before");
    cr_expect(dependencies_unchanged(record));
}
