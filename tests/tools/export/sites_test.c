#include "tests/tools/export/samples.h"

#include "ops/read/read.h"
#include "tools/export/tsan/sites.h"

/* "FUNCTION SELF K OUT", with the place of each among the parameters; or the obstacle. */
static void expect_site(const char *call, const char *wanted) {
    g_autofree char *text =
        g_strdup_printf("spex: 1\nname: box\nconstants: {limit: 3}\n"
                        "implementation:\n  type: box *\n  create: make()\n"
                        "  prelude: 'static int mine(box *b) { return theirs(b); }'\n"
                        "operations:\n  other: {call: shared(self)}\n"
                        "  op:\n    args: {k: int}\n    returns: int\n    outputs: {out: int}\n"
                        "    call: |\n      %s\n",
                        call);
    g_autoptr(GError) error = NULL;
    g_autoptr(Description) description = read_yaml_text("box.yaml", text, &error);
    cr_assert(description, "%s", error ? error->message : "");
    const Site site = sites_find(description->arena, description).operations[1];
    const char *found = site.obstacle
                            ? site.obstacle
                            : arena_printf(description->arena, "%s %zu %s%zu %zu", site.function,
                                           site.self.parameter, site.fields[0].indirect ? "&" : "",
                                           site.fields[0].parameter, site.fields[2].parameter);
    cr_expect(strstr(found, wanted), "%s: %s", call, found);
}

Test(export_sites, plain_calls_are_wrapped) {
    expect_site("f(self, k, &out)", "f 0 1 2");
    expect_site("return theirs(&out, /* , */ (unsigned long)(k), self); // done", "theirs 2 1 0");
    expect_site("!f(self, g(1, 2), \",)\", &k, (void *)&out)", "f 0 &3 4");
    expect_site("GPOINTER_TO_INT(f(self, hash(k), GINT_TO_POINTER(k), &out)) != -1", "f 0 2 3");
}

Test(export_sites, anything_else_needs_hooks) {
    expect_site("f(self, k + 1, &out)", "`k` is not passed");
    expect_site("f(self, spex_item(k), &out)", "`k` is not passed");
    expect_site("f(self, (int[]){k, 0}, &out)", "`k` is not passed");
    expect_site("f(self, k, &out) == spex_unknown_item", "not one plain call");
    expect_site("f(self, -k, &out)", "`k` is not passed");
    expect_site("f(self, k, out)", "`out` is not passed");
    expect_site("consume(f(self, k, &out))", "not one plain call");
    expect_site("f(self, k, &out) && g(self)", "not one plain call");
    expect_site("f(self, k, &out) == k", "not one plain call");
    expect_site("f(self, k, &out) < limit", "not one plain call");
    expect_site("lock(); return f(self, k, &out);", "not one plain call");
    expect_site("table.f(self, k, &out)", "not one plain call");
    expect_site("f(self, k, &out", "not one plain call");
    expect_site("self = f(self, k, &out)", "not one plain call");
    expect_site("f(&self, k, &out)", "both `self` and `&self`");
    expect_site("f(self, 0.5, k, &out)", "floating point");
    expect_site("FIND(self, k, &out)", "macro");
    expect_site("mine(self, k, &out)", "prelude");
    expect_site("shared(self, k, &out)", "also serves");
}

Test(export_sites, items_whose_equality_spex_made_up_need_hooks) {
    g_autoptr(Description) description = read_yaml_text(
        "box.yaml",
        "spex: 1\nname: box\nimplementation:\n  type: box *\n  create: make(hash)\n"
        "  prelude: 'static long hash(void *p) { return spex_hash(spex_item_number(p)); }'\n"
        "operations:\n  add: {args: {k: pointer}, call: 'add(self, k)'}\n  at: {args: {i: int}, "
        "call: 'at(self, i)'}\n",
        NULL);
    const Sites sites = sites_find(description->arena, description);
    expect_within(sites.operations[0].obstacle, "only the program knows what `k` points at");
    cr_expect_null(sites.operations[1].obstacle);
}
