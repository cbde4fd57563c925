#include "ops/toolchain/integers.h"
#include "tests/ops/read/reading.h"

static void expect_integers(const Description *description, const char *const *preprocessor,
                            bool with_sources, const char *wanted) {
    g_autoptr(GArray) integers = description_integers(description, preprocessor, with_sources);
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < integers->len; i++)
        g_string_append_printf(text, "%s%s", i ? " " : "",
                               number_text(g_array_index(integers, Number, i)).digits);
    expect_text(text->str, wanted);
}

Test(integers, come_from_the_description_and_the_files_beside_it) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "box.h",
                  "#include <stdio.h>\n#include \"sub/more.h\"\n#define ROOM (1U << 6) /* 77 */\n"
                  "enum mode { A = -3, B, C = 0x10, D };\nint x8 = 010, s = \"99\", f = 2.5e+3;\n");
    scratch_write(scratch, "sub/more.h", "#include \"../box.h\"\n#define BIG 1000UL\n");
    scratch_write(scratch, "box.c", "#include \"box.h\"\nint slots[33];\n");
    g_autoptr(Description) description = read_one(
        scratch, "box.yaml",
        "spex: 1\nname: box\nconstants: {n: 5}\nimplementation:\n  include: [box.h, stdlib.h]\n"
        "  sources: [box.c]\n  type: void *\n  create: make(12)\n"
        "operations: {f: {call: f()}}\n");
    expect_integers(description, NULL, false, "5 12 64 -2 17 -3 16 8 1000");
    expect_integers(description, (const char *[]){"-DX1=100", "-DY2", NULL}, true,
                    "5 100 12 64 -2 17 -3 16 8 1000 33");
}
