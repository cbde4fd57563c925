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

static bool is_accepted(const Shim *shim, const Operation *a, const Operation *b) {
    ARRAY_FOR_EACH (const PairIndex, pair, shim->accepted)
        if (pair->a == a->index && pair->b == b->index)
            return true;
    return false;
}

static void derive_pair(Shim *shim, const Operation *a, const Operation *b, GPtrArray *clauses,
                        GString *comment) {
    Arena *arena = shim->arena;
    compose_paragraph(arena, comment, " * ", " *       ",
                      label_pair(shim->export, a->index, b->index));
    if (is_accepted(shim, a, b)) {
        g_string_append(comment, " *     accepted, so it is never reported\n");
        return;
    }
    const Cover cover = clauses_derive(arena, &shim->known, a, b);
    g_ptr_array_extend(clauses, cover.clauses, NULL, NULL);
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

static const char *hooks_of(const Shim *shim, const Site *site) {
    static const char *const hooks[] = {
        [SITE_CREATE] = "created", [SITE_DESTROY] = "destroyed", [SITE_RETAIN] = "retained"};
    return site->op ? arena_printf(shim->arena, "%s and %s", hook_name(shim, site->op, "begin"),
                                   hook_name(shim, site->op, "end"))
                    : names_of(shim->arithmetic.names, hooks[site->role]);
}

static void list_site(const Shim *shim, const Site *site, GString *comment, GString *flags) {
    Arena *arena = shim->arena;
    if (site->obstacle) {
        add_message(shim, comment, " * ",
                    arena_printf(arena, "%s is not wrapped, as %s: call %s%s", site->name,
                                 site->obstacle, hooks_of(shim, site),
                                 site->is_inline ? ", or use -DSPEX_INTERCEPT" : ""));
        return;
    }
    compose_paragraph(arena, comment, " * ", " *   ",
                      arena_printf(arena, "%s is wrapped: %s%s", site->name, site->function,
                                   site->prototype ? "" : ", taken to be an external function"));
    g_string_append_printf(flags, ",--wrap=%s", site->function);
}

/* Sets the link flags, and returns the comment that says what is wrapped. */
static const char *list_sites(const Shim *shim) {
    /* clang links its own definition of this hook first, which is weak like the shim's. */
    static const char report_hook[] = "--defsym=__sanitizer_on_print=spex_on_print";
    static const char glib_locks[] = ",--wrap=g_mutex_lock,--wrap=g_mutex_trylock,--wrap=g_mutex_"
                                     "unlock,--wrap=g_cond_wait,--wrap=g_cond_wait_until";
    Arena *arena = shim->arena;
    GString *comment = compose_buffer(arena), *wraps = compose_buffer(arena);
    for (size_t i = 0; i < shim->sites.count; i++)
        list_site(shim, &shim->sites.all[i], comment, wraps);
    if (shim->sites.only_created)
        add_message(shim, comment, " * ",
                    "only objects that are made as the description's `interface` says are checked");
    shim->export->link_flags = arena_printf(arena, "-Wl,%s%s%s", report_hook, wraps->str,
                                            shim->export->options.caller_locks ? glib_locks : "");
    g_ptr_array_add(shim->export->messages,
                    arena_printf(arena, "link with %s%s", shim->export->link_flags,
                                 wraps->len ? " (a function that the linker then cannot find is "
                                              "static: see the top of the file)"
                                            : ""));
    return comment->str;
}

static size_t count_fields(const Shim *shim) {
    size_t most = 1;
    LIST_FOR_EACH (const Operation, op, shim->description->operations)
        most = MAX(most, op->n_fields);
    return most;
}

/* Enough for both readings of a doubtful output. */
static size_t count_touches(const Shim *shim) {
    size_t most = 1;
    LIST_FOR_EACH (const Operation, op, shim->description->operations) {
        size_t count = 0;
        ARRAY_FOR_EACH (const ProxyAccess, touch, shim->proxy_words.touches)
            count += touch->role->op == op;
        most = MAX(most, op->n_fields > op->n_args + op->returns ? 2 * count : count);
    }
    return most;
}

static void write_shim(Shim *shim) {
    Export *export = shim->export;
    const bool caller_locks = export->options.caller_locks;
    const char *pairs = derive_proxy_words(shim), *sites = list_sites(shim);
    const char *hooks = hook_definitions(shim), *prefix = names_prefix(shim->arithmetic.names);
    compose_fill(export->out, template_export_shim_c, "NAME", shim->description->name, "LABELS",
                 label_comment(export, " * "), "FLAGS", export->link_flags, "SITES", sites, "PAIRS",
                 pairs, "PREFIX", prefix, "STEM", prefix + sizeof "spex", "TYPES",
                 names_type_definitions(shim->description), "DECLARATIONS", hook_declarations(shim),
                 "REDIRECTIONS", wrapper_redirections(shim), "FIELDS_MAX",
                 number_text(count_fields(shim)).digits, "KEYS_MAX", number_text(KEYS_MAX).digits,
                 "KEYLESS", number_text(MAX(shim->proxy_words.count[0], 1)).digits, "TOUCHES_MAX",
                 number_text(count_touches(shim)).digits, "ONLY_CREATED",
                 shim->sites.only_created ? "1" : "0", "CALLER_LOCKS", caller_locks ? "1" : "0",
                 "TABLE", template_export_table_c, "CALL", template_export_call_c, "HISTORY",
                 template_export_history_c, "REPORT", report_definitions(shim), "STALE_CHECKS",
                 caller_locks ? template_export_stale_c : "", "HELPERS",
                 arithmetic_helpers(&shim->arithmetic), "HOOKS", hooks, "WRAPPERS",
                 wrapper_definitions(shim));
}

static bool find_accepted(Shim *shim, GError **error) {
    const GPtrArray *texts = shim->export->options.accepted;
    shim->accepted = arena_array(shim->arena, sizeof(PairIndex));
    for (guint i = 0; texts && i < texts->len; i++) {
        PairIndex pair;
        if (!pair_index_parse(shim->description, texts->pdata[i], false, &pair, error))
            return false;
        g_array_append_val(shim->accepted, pair);
    }
    return true;
}

bool export_tsan(Export *export, GError **error) {
    if (!export_needs_c_types(export, "tsan", error))
        return false;
    if (!export_needs_both_orders(export, "tsan", error))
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
    if (!find_accepted(&shim, error) || !model_facts_init(&shim.known, smt, export->result, error))
        return false;
    write_shim(&shim);
    return true;
}
