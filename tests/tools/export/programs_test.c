/* The shim in programs as people write them: with GLib, with inline functions, with keys of bytes.
 */
#include "ops/read/read.h"
#include "tests/tools/export/samples.h"

#define SPECS "'" SPEX_SOURCE_DIR "/specs'"

/* `report` is a part of what must be printed; with NULL, nothing may be. */
static void expect_scene(Scratch *scratch, const char *program, const char *scene,
                         const char *report) {
    const Ran ran = scratch_run(scratch, "env", "G_SLICE=always-malloc", program, scene);
    cr_expect_eq(ran.status, report ? 66 : 0, "%s: %s", scene, ran.err);
    if (report)
        expect_within(ran.err, report);
    cr_expect_null(strstr(ran.err, "Location is global"), "%s: %s", scene, ran.err);
}

static void check_glib(const char *compiler) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autofree char *script = g_strdup_printf(
        "set -e; spex learn " SPECS "/{ghashtable,gasyncqueue}.yaml -o .\n"
        "shim() { spex export $2.json --format tsan -o $1.c --link-flags $1.flags \"${@:3}\"; }\n"
        "cc() { %s -g -O1 -fsanitize=thread \"$@\" $(pkg-config --cflags glib-2.0); }\n"
        "shim table ghashtable; shim queue gasyncqueue --accept pop,push\n"
        "shim locked ghashtable --caller-locks\n"
        "cc -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror -c table.c queue.c locked.c\n"
        "cc -c '" SAMPLES_DATA "/glib_scenes.c'\n"
        "cc glib_scenes.o table.o queue.o @table.flags @queue.flags -lglib-2.0 -o plain\n"
        "cc glib_scenes.o locked.o @locked.flags -lglib-2.0 -o locked",
        compiler);
    expect_exit(0, project_shell(scratch, script));
    expect_scene(scratch, "./plain", "shared-pointer", "this call: lookup(k = \"job\")");
    expect_scene(scratch, "./plain", "handed-over", "commutativity_race_in_ghashtable_lookup");
    expect_scene(scratch, "./plain", "other-writer", "__wrap_g_hash_table_add");
    expect_scene(scratch, "./plain", "integer-keys", NULL);
    expect_scene(scratch, "./plain", "reused-address", NULL);
    expect_scene(scratch, "./plain", "references", "the earlier call: push(item = 0x");
    expect_scene(scratch, "./plain", "last-reference", NULL);
    expect_scene(scratch, "./plain", "feed", NULL);
    expect_scene(scratch, "./locked", "split",
                 "this thread's check: lookup(k = \"k\") -> ret = null");
    expect_scene(scratch, "./locked", "split-other-keys", NULL);
    expect_scene(scratch, "./locked", "checked-again", NULL);
    expect_scene(scratch, "./locked", "whole", NULL);
    expect_scene(scratch, "./locked", "other-writer", "nothing orders two calls");
}

Test(export_programs, glib_with_gcc) {
    check_glib("gcc");
}

Test(export_programs, glib_with_clang) {
    check_glib(samples_clang());
}

/* Runs FIRST and then SECOND in another thread, with no ordering between them. */
static const char two_calls[] =
    "#include <pthread.h>\n#include <sched.h>\n#include <string.h>\n"
    "static int done;\nstatic const char *scene;\n"
    "#define SCENE(name) if (!strcmp(scene, name))\n"
    "static void *first(void *none) { FIRST; __atomic_store_n(&done, 1, __ATOMIC_RELAXED); return "
    "none; }\n"
    "int main(int argc, char **argv) {\n"
    "    pthread_t thread;\n    scene = argv[1];\n    SETUP;\n    pthread_create(&thread, 0, "
    "first, 0);\n"
    "    while (!__atomic_load_n(&done, __ATOMIC_RELAXED)) sched_yield();\n"
    "    SECOND;\n    return pthread_join(thread, 0);\n}\n";

Test(export_programs, inline_functions_are_intercepted_with_no_hooks_even_under_lto) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "two_calls.h", two_calls);
    scratch_write(scratch, "cell.h",
                  "#pragma once\n/** @spex structure cell\n @spex state value: int */\ntypedef "
                  "struct { int value; } cell;\n"
                  "/** @spex create */\nstatic inline void cell_init(cell *c) { c->value = 0; }\n"
                  "/** @spex op set\n value = to; */\nstatic inline void cell_set(cell *c, int to) "
                  "{ c->value = to; }\n"
                  "/** @spex op get\n return value; */\nstatic inline int cell_get(cell *c) { "
                  "return c->value; }\n");
    scratch_write(scratch, "main.c",
                  "#include \"cell.h\"\nstatic cell c;\n#define SETUP cell_init(&c)\n#define FIRST "
                  "cell_get(&c)\n"
                  "#define SECOND SCENE(\"set\") cell_set(&c, -5); else cell_get(&c)\n#include "
                  "\"two_calls.h\"\n");
    const Ran built = project_shell(
        scratch, "set -e; spex learn cell.h -o .\nspex export cell.json --format tsan -o shim.c\n"
                 "gcc -O2 -flto -fsanitize=thread -DSPEX_INTERCEPT -include shim.c main.c shim.c");
    expect_exit(0, built);
    expect_within(built.err, "or use -DSPEX_INTERCEPT");
    expect_scene(scratch, "./a.out", "set", "this call: set(to = -5)");
    expect_scene(scratch, "./a.out", "get", NULL);
}

Test(export_programs, bytes_and_records_are_compared_by_content) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "two_calls.h", two_calls);
    scratch_write(scratch, "store.h",
                  "#include <stddef.h>\ntypedef struct { short id; long weight; } entry;\n"
                  "void store_put(int *s, const void *key, int size);\nvoid store_drop(int *s, "
                  "const entry *e);\nvoid store_find(int *s, entry *e, int id);\n");
    scratch_write(scratch, "store.c",
                  "#include \"store.h\"\nvoid store_put(int *s, const void *key, int size) "
                  "{}\nvoid store_drop(int *s, const entry *e) {}\n"
                  "void store_find(int *s, entry *e, int id) { *e = (entry){id, 9}; }\n");
    g_autoptr(Description) description = read_yaml_text(
        "store.yaml",
        "spex: 1\nname: store\nimplementation: {include: store.h, type: int, create: "
        "'0'}\noperations:\n"
        "  put: {args: {key: bytes}, call: 'store_put(&self, key.data, key.size)'}\n"
        "  drop: {args: {e: {id: short, weight: long}}, call: 'store_drop(&self, (void *)&e)'}\n"
        "  find: {args: {id: int}, outputs: {e: {id: short, weight: long}}, call: "
        "'store_find(&self, (void *)&e, id)'}\n",
        NULL);
    g_autoptr(Result) result = result_new(description, VIEW_CALLS);
    samples_add_pair(result, 0, 0, "a.key != b.key || a.key.size() > 4");
    samples_add_pair(result, 1, 2, "a.e.weight != b.e.weight");
    samples_export(scratch, result, "tsan", "shim.c");
    samples_export(scratch, result, "c", "spec.h");
    scratch_write(scratch, "main.c",
                  "#include \"store.h\"\n#include \"spec.h\"\n#include <assert.h>\nstatic int "
                  "s;\nstatic entry found;\n"
                  "#define SETUP spex_store_put_call x = {{\"a\\0b\", 3}}, y = {{(char[]){'a', 0, "
                  "'b'}, 3}}; \\\n"
                  "  assert(!spex_store_put_commutes_with_put(&x, &y)); y.key.size = 2; "
                  "assert(spex_store_put_commutes_with_put(&x, &y)); \\\n"
                  "  assert(!spex_store_drop_commutes_with_find(&(spex_store_drop_call){.e.weight "
                  "= 3}, &(spex_store_find_call){.e.weight = 3}))\n"
                  "#define FIRST if (*scene == 'k') store_put(&s, \"a\\0bcde\", strlen(scene) > 9 "
                  "? 6 : 3); else store_find(&s, &found, 1)\n"
                  "#define SECOND SCENE(\"key-same\") store_put(&s, (char[]){'a', 0, 'b', 'x'}, "
                  "3); SCENE(\"key-other\") store_put(&s, \"a\\0c\", 3); \\\n"
                  "  SCENE(\"key-short\") store_put(&s, \"a\\0b\", 2); SCENE(\"key-too-long\") "
                  "store_put(&s, \"a\\0bcde\", 6); \\\n"
                  "  SCENE(\"same\") store_drop(&s, &(entry){2, 9}); SCENE(\"other\") "
                  "store_drop(&s, &(entry){1, 8})\n#include \"two_calls.h\"\n");
    expect_exit(0, project_shell(scratch, "gcc -fsanitize=thread -Wall -Wextra -Werror -c shim.c "
                                          "&& gcc -fsanitize=thread main.c store.c shim.o @flags"));
    expect_scene(scratch, "./a.out", "key-same", "this call: put(key = \"a\\000b\")");
    expect_scene(scratch, "./a.out", "same", "find(id = 1) -> e.id = 1, e.weight = 9");
    static const char *const quiet[] = {"key-other", "key-short", "key-too-long", "other"};
    for (size_t i = 0; i < G_N_ELEMENTS(quiet); i++)
        expect_scene(scratch, "./a.out", quiet[i], NULL);
}
