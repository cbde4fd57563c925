#include "tests/ops/read/reading.h"

#define START "spex: 1\nname: t\n"
#define OPERATION START "state: {x: int}\noperations:\n  f:\n"
#define CODE START "implementation:\n  type: int *\n  create: make()\n"
#define ONE_MODEL "operations: {f: {model: return;}}\n"

static const char *word(const GPtrArray *words, size_t index) {
    cr_assert_lt(index, words->len);
    return ((const Snippet *)g_ptr_array_index(words, index))->text;
}

Test(yaml_format, reads_every_key) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description =
        read_one(scratch, "sub/odd name; $(x).YAML",
                 "spex: 1\nname: bounded-queue\nconstants: {room: 0x10, strict: true}\n"
                 "state: {items: seq<int>, on: int = room}\ninvariant: items.size() <= room\n"
                 "implementation:\n"
                 "  include: my queue.h\n  sources: [a.c, b.c]\n  cflags: -O1 '-DX=a b'\n"
                 "  libs: [-lm]\n  pkg-config:\n  prelude: |\n    #define Y 1\n"
                 "  type: queue *\n  create: make(room)\n  destroy: end(self)\n"
                 "  equal: same(self, other)\n"
                 "operations:\n"
                 "  pop:\n    outputs: {y: long}\n    returns: bool\n    args: {n: uint8_t}\n"
                 "    requires: n > 0\n    guard: n > 0\n    call: pop(self, n, &y)\n"
                 "    model: y = items.pop_front(); return strict;\n"
                 "  nothing: {returns: void, args: ~, call: (void)0, model: ''}\n");
    g_autofree char *signatures = signatures_of(description);
    expect_text(signatures, "pop(n: uint8_t) -> bool &y: long; nothing()");
    expect_text(description->name, "bounded-queue");
    cr_expect(description->has_model && description->invariant);
    cr_expect(description_variable(description, 1)->initial == 16);
    const Implementation *code = description->implementation;
    cr_expect(g_path_is_absolute(code->directory) && g_str_has_suffix(code->directory, "/sub"));
    expect_text(word(code->include, 0), "my queue.h");
    expect_text(word(code->sources, 1), "b.c");
    expect_text(word(code->cflags, 1), "-DX=a b");
    expect_text(word(code->libs, 0), "-lm");
    cr_expect_eq(code->pkg_config->len, 0);
    expect_text(code->prelude.text, "#define Y 1\n");
    expect_text(code->destroy.text, "end(self)");
    expect_text(code->equal.text, "same(self, other)");
    expect_text(description_op(description, 0)->guard.text, "n > 0");
}

Test(yaml_format, needs_a_model_or_an_implementation_but_not_both) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) model = read_one(scratch, "a.yaml", START ONE_MODEL);
    cr_expect(model->has_model && !model->implementation);
    g_autoptr(Description) code = read_one(scratch, "b.yaml", CODE "operations: {f: {call: f()}}");
    cr_expect(!code->has_model && code->implementation);
}

Test(yaml_format, says_when_calls_are_not_run) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description =
        read_one(scratch, "a.yaml", OPERATION "    call: f()\n    model: x = 1;\n");
    cr_assert_eq(description->assumptions->len, 1);
}

Test(yaml_format, explains_the_traps_of_yaml) {
    static const Mistake mistakes[] = {
        {OPERATION "    requires: ^!(x == 0)\n", "leading `!`"},
        {OPERATION "    requires: ^! x\n", "leading `!`"},
        {OPERATION "    model: return x > 0 ? 1 ^: 0;\n", "`c ? x : y`, put the text in quotes"},
        {OPERATION "    model: ^{ x = 1; }\n", "reads this as a mapping"},
        {OPERATION "    call: ^*self\n", "as an alias"},
        {OPERATION "    model: x = 1; ^// first\n      x = 2;\n", "would hide the next"},
        {OPERATION "    model: >\n      ^// first\n      x = 2;\n", "would hide the next"},
        {OPERATION "    model: ^\"x = 1;\n", "close the quotes"},
        {OPERATION "^\tmodel: x = 1;\n", "not tabs"},
        {OPERATION "    args: {k: int}\n   ^model: x = 1;\n", "check the indentation"},
        {OPERATION "    args: ^[k]\n", "must be a mapping"},
        {OPERATION "    args: {k^}\n", "as in `k: int`"},
        {OPERATION "    model: ^\"x\\0\"\n", "holds a NUL"},
        {"^```yaml\n" START, "Markdown"},
        {START "state: {m: map<int^, int>}\n", "this comma ends the value"},
        {START "operations: {f: {call: f(self^, k)}}\n", "this comma ends the value"},
        {CODE "  prelude:^ #include <x.h>\n" ONE_MODEL, "`#` starts a comment"},
        {CODE "  destroy: ^&self\n" ONE_MODEL, "`&` starts an anchor"},
        {START "# é\nstate: {é: int}^\x01\n", "control characters"},
    };
    expect_mistakes("bad.yaml", mistakes, G_N_ELEMENTS(mistakes));
}

Test(yaml_format, shows_mistakes_at_their_place) {
    static const Mistake mistakes[] = {
        {"^", "empty"},
        {"^# only a comment\n", "empty"},
        {"^just words\n", "neither a description"},
        {"^name: t\n" ONE_MODEL, "no `spex: 1`"},
        {"spex: ^99\nnovelty: 1\n", "version 99"},
        {"^spex: 1\n" ONE_MODEL, "needs `name`"},
        {"^spex: 1\nconcept: box\n", "`spex concept`"},
        {"^{\"spex\": 1, \"pairs\": []}", "this is a result"},
        {START "operations: ^{}\n", "at least one"},
        {START ONE_MODEL "---\n^spex: 1\n", "second YAML document"},
        {START "constants: {n: ^1.5}\n" ONE_MODEL, "`1.5`"},
        {START "^opertions: {}\n", "did you mean `operations`?"},
        {OPERATION "    ^retruns: int\n", "did you mean `returns`?"},
        {OPERATION "    model: x = 1;\n  ^f:\n", "duplicate key `f`: it is on line 5"},
        {OPERATION "    model: |\n      x = 1; /* é */ ^y = 2;\n", "`y`"},
        {OPERATION "    returns: ^double\n", "double"},
        {OPERATION "    model: x = 1;\n    guard: ^ready()\n", "write `requires`"},
        {START "operations:\n  ^f: {returns: int}\n", "needs a `model`"},
        {CODE "operations:\n  ^f: {model: return;}\n", "needs `call`"},
        {START "implementation:\n  ^type: int *\n" ONE_MODEL, "needs `create`"},
        {CODE "  sources: [a.c, ^[b.c]]\n" ONE_MODEL, "must be text"},
        {CODE "  cflags: ^-DX='a\n" ONE_MODEL, "quotes closed"},
    };
    expect_mistakes("bad.yaml", mistakes, G_N_ELEMENTS(mistakes));
}

Test(yaml_format, quotes_a_long_key_without_cutting_a_character) {
    g_autoptr(GString) text = g_string_new("e");
    for (int i = 0; i < 100; i++)
        g_string_append(text, "é");
    g_string_append(text, ": 1");
    g_autoptr(GError) error = NULL;
    cr_assert_null(read_yaml_text("bad.yaml", text->str, &error));
    cr_expect(g_utf8_validate(error->message, -1, NULL));
}

Test(yaml_format, refuses_names_that_are_not_safe_as_file_names) {
    static const char *const names[] = {"../up", "/root", "a/b", ".hidden", "set.args",
                                        "-rf",   "a b",   "''",  "é",       "\"a\\nb\""};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *text = g_strdup_printf("spex: 1\nname: ^%s\n" ONE_MODEL, names[i]);
        expect_mistakes("bad.yaml", &(Mistake){text, "cannot be a name"}, 1);
    }
}

Test(yaml, takes_the_constants_that_it_lacks_from_what_it_includes) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "box.h",
                  "#define ROOM (1 << BITS)\n#define n 7\n#define own 1\nenum { FULL = -2 };\n");
    g_autoptr(Description) description =
        read_one(scratch, "box.yaml",
                 "spex: 1\nname: box\nconstants: {own: 5}\nstate: {left: int = ROOM}\n"
                 "implementation: {include: box.h, cflags: -DBITS=3, type: int, create: '0'}\n"
                 "operations:\n  take: {returns: int, call: '0', model: 'let n = own; return left "
                 "< n ? FULL : 0;'}\n");
    g_autoptr(GString) constants = g_string_new(NULL);
    LIST_FOR_EACH (const Constant, constant, description->constants)
        g_string_append_printf(constants, "%s=%d%s ", constant->name, (int)constant->value,
                               constant->from_header ? "*" : "");
    expect_text(constants->str, "own=5 ROOM=8* FULL=-2* ");
}

Test(yaml, reads_enums_and_records) {
    static const Mistake mistakes[] = {
        {"spex: 1\nname: x\nenums: {^int: {A: 0}}\noperations: {f: {model: ''}}", "already a type"},
        {"spex: 1\nname: x\nenums: {e: ^[A]}\noperations: {f: {model: ''}}", "lists its members"},
        {"spex: 1\nname: x\noperations: {f: {returns: ^{a: int}, model: ''}}",
         "make it one of the outputs"},
        {"spex: 1\nname: x\noperations: {f: {args: {r: {a: ^{b: int}}}, model: ''}}", "a type"},
    };
    expect_mistakes("bad.yaml", mistakes, G_N_ELEMENTS(mistakes));
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description =
        read_one(scratch, "x.yaml",
                 "spex: 1\nname: x\nenums: {side: {LEFT: -1, RIGHT: 4}}\n"
                 "operations: {f: {args: {r: {a: side, b: bytes}}, returns: bool, model: 'return "
                 "r.a == LEFT && r.b.size() > 2;'}}");
    g_autofree char *signatures = signatures_of(description);
    expect_text(signatures, "f(r.a: side, r.b: bytes) -> bool");
    const Type *side = description_op(description, 0)->fields[0].type;
    cr_expect(type_admits(side, -1) && type_admits(side, 4) && !type_admits(side, 0));
}

#define SHARED "spex: 1\nname: x\nimplementation: {type: int, create: '0', thread-safe: "

Test(yaml, reads_thread_safety_and_roles) {
    static const Mistake mistakes[] = {
        {SHARED "^maybe}\noperations: {f: {call: ''}}", "`true` or `false`"},
        {SHARED "true}\noperations: {f: {call: ';', role: ^two words}}", "one name"},
    };
    expect_mistakes("bad.yaml", mistakes, G_N_ELEMENTS(mistakes));
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description =
        read_one(scratch, "x.yaml",
                 SHARED "true}\noperations: {f: {call: ';', role: writer}, g: {call: ';'}}");
    cr_expect(description->implementation->thread_safe);
    expect_text(description_op(description, 0)->role, "writer");
    cr_expect_null(description_op(description, 1)->role);
}
