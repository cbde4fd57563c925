/* --format tsan: one C file that makes ThreadSanitizer report commutativity races. */
#include "tools/export/tsan/shim.h"

#include "export_templates.h"
#include "tools/export/compose.h"
#include "tools/export/labels.h"

static void add_message(const Shim *shim, GString *comment, const char *leader,
                        const char *message) {
    g_ptr_array_add(shim->export->messages, (char *)compose_line(shim->arena, message));
    compose_paragraph(shim->arena, comment, leader, arena_printf(shim->arena, "%s  ", leader),
                      message);
}

static void derive_pair(Shim *shim, const Operation *a, const Operation *b, GPtrArray *clauses,
                        GString *comment) {
    Arena *arena = shim->arena;
    const Cover cover = clauses_derive(arena, &shim->known, a, b);
    g_ptr_array_extend(clauses, cover.clauses, NULL, NULL);
    compose_paragraph(arena, comment, " * ", " *       ",
                      label_pair(shim->export, a->index, b->index));
    for (guint i = 0; i < cover.clauses->len; i++) {
        const ClauseRole *const *roles = ((const Clause *)cover.clauses->pdata[i])->roles;
        compose_paragraph(arena, comment, " *     ", " *       ",
                          arena_printf(arena, "%s, against %s", roles[0]->text, roles[1]->text));
    }
    const char *excess = result_find_pair(shim->export->result, a->index, b->index)
                             ? cover.excess
                             : "is not in the result, so it is always reported";
    if (excess)
        add_message(shim, comment, " *     ",
                    arena_printf(arena, "%s/%s %s", a->name, b->name, excess));
}

/* Sets the shim's proxy words, and returns the comment that explains them. */
static const char *derive_proxy_words(Shim *shim) {
    const Description *description = shim->description;
    GString *comment = g_string_append(compose_buffer(shim->arena), " *\n");
    GPtrArray *clauses = arena_list(shim->arena);
    for (size_t a = 0; a < description->operations->len; a++)
        for (size_t b = a; b < description->operations->len; b++)
            derive_pair(shim, description_op(description, a), description_op(description, b),
                        clauses, comment);
    shim->proxy_words = proxy_words_assign(shim->arena, clauses);
    return comment->str;
}

static void list_site(const Shim *shim, const char *name, const Site *site, const char *hooks,
                      GString *comment, GString *flags) {
    Arena *arena = shim->arena;
    if (site->obstacle) {
        add_message(
            shim, comment, " * ",
            arena_printf(arena, "%s is not wrapped, as %s: call %s", name, site->obstacle, hooks));
        return;
    }
    g_string_append_printf(comment, " * %s is wrapped: %s%s\n", name, site->function,
                           site->prototype ? "" : ", taken to be an external function");
    g_string_append_printf(flags, "%s,--wrap=%s", flags->len ? "" : "-Wl", site->function);
}

/* Sets the link flags, and returns the comment that says what is wrapped. */
static const char *list_sites(const Shim *shim) {
    Arena *arena = shim->arena;
    GString *comment = compose_buffer(arena), *flags = compose_buffer(arena);
    for (size_t i = 0; i < shim->description->operations->len; i++) {
        const Operation *op = description_op(shim->description, i);
        const char *hooks = arena_printf(arena, "%s and %s", hook_name(shim, op, "begin"),
                                         hook_name(shim, op, "end"));
        list_site(shim, op->name, &shim->sites.operations[i], hooks, comment, flags);
    }
    Names *names = shim->arithmetic.names;
    list_site(shim, "create", &shim->sites.create, names_of(names, "created"), comment, flags);
    list_site(shim, "destroy", &shim->sites.destroy, names_of(names, "destroyed"), comment, flags);
    shim->export->link_flags = flags->str;
    if (flags->len)
        g_ptr_array_add(shim->export->messages,
                        arena_printf(arena,
                                     "link with %s (a function that the linker then cannot find is "
                                     "static: see the top of the file)",
                                     flags->str));
    return comment->str;
}

static void write_shim(Shim *shim) {
    Export *export = shim->export;
    const char *pairs = derive_proxy_words(shim), *sites = list_sites(shim);
    const char *hooks = hook_definitions(shim);
    compose_fill(export->out, template_export_shim_c, "NAME", shim->description->name, "LABELS",
                 label_comment(export, " * "), "FLAGS", export->link_flags, "SITES", sites, "PAIRS",
                 pairs, "PREFIX", names_prefix(shim->arithmetic.names), "DECLARATIONS",
                 hook_declarations(shim), "FIELDS_MAX", number_text(FIELDS_MAX).digits, "KEYS_MAX",
                 number_text(KEYS_MAX).digits, "KEYLESS",
                 number_text(MAX(shim->proxy_words.count[0], 1)).digits, "TABLE",
                 template_export_table_c, "CALL", template_export_call_c, "HELPERS",
                 arithmetic_helpers(&shim->arithmetic), "HOOKS", hooks, "WRAPPERS",
                 wrapper_definitions(shim));
}

bool export_tsan(Export *export, GError **error) {
    if (!export_needs_c_types(export, "tsan", error))
        return false;
    if (export->result->view == VIEW_STATE)
        return fail_at(error, (Place){0},
                       "this result is of the state view, and a race detector sees only calls; "
                       "export one learned with --view calls (or --view args)");
    Arena *arena = export->arena;
    const Description *description = export->description;
    g_autoptr(Smt) smt = smt_new();
    Shim shim = {.export = export,
                 .arena = arena,
                 .description = description,
                 .arithmetic =
                     arithmetic_new(arena, description, names_new(arena, description, "")),
                 .sites = sites_find(arena, description)};
    if (!model_facts_init(&shim.known, smt, export->result, error))
        return false;
    write_shim(&shim);
    return true;
}
