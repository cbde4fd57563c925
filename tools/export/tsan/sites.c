#include "tools/export/tsan/sites.h"

#include "ops/toolchain/c_snippet.h"
#include "ops/toolchain/c_tokens.h"
#include "tools/export/compose.h"
#include "tools/export/tsan/c_call.h"

#include <string.h>

static const char shared[] = "its function also serves for something else";
static const char unused[] = "no operation is wrapped";
static const Prototype no_prototype; /* that of every entry point */
static const char not_plain[] = "its C is not one plain call";

static bool stands_outside_braces(const char *text, const char *name) {
    int depth = 0;
    for (CToken token = {0}; text && (token = c_token_next(text, token.to)).kind != C_TOKEN_END;) {
        g_autofree char *word = c_token_text(text, token);
        depth += (*word == '{') - (*word == '}');
        if (depth == 0 && g_str_equal(word, name))
            return true;
    }
    return false;
}

static bool is_sound(const Prototype *prototype, const CCall *call) {
    static const char type[] = "^[\\w ,.*()\\[\\]]+$";
    bool sound = g_str_equal(prototype->name, call->function) &&
                 prototype->parameter_types->len == call->values->len &&
                 c_call_matches(type, prototype->returns);
    for (guint i = 0; i < prototype->parameter_types->len; i++)
        sound &= c_call_matches(type, prototype->parameter_types->pdata[i]);
    return sound;
}

static const char *function_obstacle(const Implementation *code, const Prototype *prototype,
                                     const char *text, const CCall *call) {
    if (c_call_matches("[.>]$", call->before) ||
        !c_call_matches("^[A-Za-z_][A-Za-z0-9_]*$", call->function))
        return not_plain;
    if (prototype->name)
        return is_sound(prototype, call) ? NULL : not_plain;
    if (c_call_matches("^([A-Z0-9_]+|sizeof)$", call->function))
        return "it is a macro";
    if (c_call_matches("^([mc]|re|aligned_)alloc$|^(free|memset|posix_memalign)$", call->function))
        return "its function is the C library's";
    if (stands_outside_braces(code->prelude.text, call->function))
        return "its function is the prelude's";
    /* With no prototype, a wrapper takes each parameter for a machine word. */
    return c_call_matches("\\b(float|double)\\b|\\b\\d+\\.|\\.\\d|\\b\\d+[eE]", text)
               ? "it passes floating point"
               : NULL;
}

static bool find_source(const CCall *call, const char *name, ValueSource *source) {
    return c_call_passes(call, name, &source->parameter, &source->indirect);
}

static Site site_of(const Implementation *code, const Prototype *prototype, const char *text,
                    const CCall *call) {
    Site site = {.obstacle = function_obstacle(code, prototype, text, call),
                 .function = call->function,
                 .n_parameters = call->values->len,
                 .prototype = prototype->name ? prototype : NULL,
                 .is_inline = prototype->name && !prototype->external,
                 .self = {.parameter = call->values->len},
                 .before = call->before,
                 .after = call->after};
    find_source(call, "self", &site.self);
    return site;
}

/* Whether `around` only converts or compares the result, so that a wrapper can do it again. */
static bool is_conversion(Arena *arena, const Description *description, const Operation *op,
                          const char *around) {
    bool mentions = c_snippet_mentions(around, "self");
    for (size_t i = 0; i < op->n_fields; i++)
        mentions |= c_snippet_mentions(around, operation_declared_field(arena, op, i).name);
    LIST_FOR_EACH (const Constant, constant, description->constants)
        mentions |= !constant->from_header && c_snippet_mentions(around, constant->name);
    return !mentions &&
           !c_call_matches(
               "\\bspex_|[a-z]\\w* *\\(|[^-+*/%&|^~!<>=?:()\\w ]|[^=!<>]=[^=]|\\+\\+|--", around);
}

static bool find_bytes(Arena *arena, const CCall *call, const char *name, ValueSource *source) {
    ValueSource size;
    if (!find_source(call, arena_printf(arena, "%s.data", name), source) ||
        !find_source(call, arena_printf(arena, "%s.size", name), &size))
        return false;
    source->size_parameter = size.parameter;
    return !source->indirect && !size.indirect;
}

static bool find_field(Arena *arena, const CCall *call, const Operation *op, size_t index,
                       ValueSource *source) {
    const Field *field = &op->fields[index];
    const bool is_argument = index < op->n_args;
    if (field->type->sort == SORT_BYTES)
        return is_argument && find_bytes(arena, call, field->name, source);
    if (find_source(call, field->name, source))
        return is_argument || source->indirect;
    source->in_record = true;
    return field->record &&
           find_source(call, operation_declared_field(arena, op, index).name, source) &&
           source->indirect;
}

/* Where spex made up what an item holds, or when two are equal, a program has its own idea of that.
 */
static bool is_made_up(const Description *description, const Site *site, const Field *field,
                       ValueSource source) {
    const char *prelude = description->implementation->prelude.text;
    const bool has_callbacks =
        prelude && c_call_matches("\\bspex_(hash|compare|item_number|digest)\\b", prelude);
    if (!source.indirect)
        return has_callbacks && field->type->sort == SORT_POINTER;
    return site->prototype
               ? c_call_matches("\\bvoid( const)? *\\*[a-z_ ]*$",
                                site->prototype->parameter_types->pdata[source.parameter])
               : has_callbacks;
}

static const char *field_obstacle(Arena *arena, const Description *description, const CCall *call,
                                  const Operation *op, size_t index, Site *site) {
    const Field *field = &op->fields[index];
    if (op->returns && index == op->n_args)
        return field->type->sort == SORT_BYTES ? not_plain : NULL;
    if (!find_field(arena, call, op, index, &site->fields[index]))
        return arena_printf(arena, "`%s` is not passed as it is", field->name);
    const bool is_output = index >= op->n_args;
    if ((!is_output || site->prototype) &&
        is_made_up(description, site, field, site->fields[index]))
        return arena_printf(arena, "only the program knows what `%s` points at", field->name);
    return NULL;
}

static Site operation_site(Arena *arena, const Description *description, const Operation *op,
                           const char *snippet, const Prototype *prototype) {
    const char *text = snippet ? c_call_expression(arena, snippet) : NULL;
    CCall call;
    if (!text || !c_call_find(arena, text, false, &call) ||
        !is_conversion(arena, description, op,
                       arena_printf(arena, "%s 0 %s", call.before, call.after)))
        return (Site){.obstacle = not_plain};
    Site site = site_of(description->implementation, prototype, text, &call);
    for (size_t i = 0; i < op->n_fields && !site.obstacle; i++)
        site.obstacle = field_obstacle(arena, description, &call, op, i, &site);
    return site;
}

static const char *lifecycle_text(Arena *arena, const char *snippet, const Prototype *prototype) {
    if (prototype->name)
        return arena_printf(arena, "%s(%s)", prototype->name,
                            compose_join(arena, prototype->parameter_values, ", "));
    g_autoptr(GRegex) frame =
        g_regex_new("^\\s*self\\s*=|;\\s*(free\\(self\\)|return self);?\\s*$", 0, 0, NULL);
    g_autofree char *core = g_regex_replace_literal(frame, snippet, -1, 0, "", 0, NULL);
    return core ? c_call_expression(arena, core) : NULL;
}

/* `_` stands for any value. */
static const GPtrArray *wanted_values(Arena *arena, const CCall *call, const Site *site) {
    GPtrArray *wanted = arena_list(arena);
    LIST_FOR_EACH (char, text, call->texts)
        g_ptr_array_add(wanted,
                        text_index == site->self.parameter || g_str_equal(text, "_") ? NULL : text);
    return wanted;
}

/* `by_address` says that the operations are given `&self`, which then tells objects apart. */
static Site lifecycle_site(Arena *arena, const Implementation *code, bool creates,
                           const char *snippet, const Prototype *prototype, bool by_address) {
    if (!snippet)
        return (Site){.obstacle = "the description has no C for it"};
    const char *text = lifecycle_text(arena, snippet, prototype);
    CCall call;
    if (!text || !c_call_find(arena, text, creates, &call) || *call.after ||
        !c_call_matches("^(\\([\\w *]+\\))?$", call.before) || c_call_matches("\\*self =", snippet))
        return (Site){.obstacle = not_plain};
    Site site = site_of(code, prototype, text, &call);
    if (!site.obstacle && by_address && !site.self.indirect)
        site.obstacle = "it is not given the object's address";
    site.self.indirect &= !by_address;
    if (creates && prototype == &no_prototype)
        site.wanted = wanted_values(arena, &call, &site);
    return site;
}

static size_t count_users(const Site *sites, size_t count, const char *function) {
    size_t users = 0;
    for (size_t i = 0; i < count; i++)
        users += function && g_strcmp0(sites[i].function, function) == 0;
    return users;
}

/* What keeps every operation from being wrapped, or NULL. */
static const char *common_obstacle(const Description *description, const Site *sites,
                                   bool *by_address) {
    bool passed[2] = {false, false};
    for (size_t i = 0; i < description->operations->len; i++) {
        const char *call = description_op(description, i)->call.text;
        if (call && c_call_matches("(^|[^*\\w])self *=[^=]", call))
            return "an operation moves the object";
        passed[sites[i].self.indirect] |= !sites[i].obstacle;
    }
    *by_address = passed[true];
    return passed[false] && passed[true] ? "operations are given both `self` and `&self`" : NULL;
}

static Site named(Site site, SiteRole role, const Operation *op, const char *name) {
    site.role = role;
    site.op = op;
    site.name = name;
    return site;
}

static Site entry_site(Arena *arena, const Description *description, const EntryPoint *entry,
                       bool by_address) {
    static const char *const roles[] = {
        [SITE_CREATE] = "create", [SITE_DESTROY] = "destroy", [SITE_RETAIN] = "retain"};
    const char *text = entry->call.text;
    for (SiteRole role = SITE_CREATE; role <= SITE_RETAIN; role++)
        if (g_str_equal(entry->acts_as, roles[role]))
            return named(lifecycle_site(arena, description->implementation, role == SITE_CREATE,
                                        text, &no_prototype, by_address),
                         role, NULL, text);
    const Operation *op = description_find_op(description, entry->acts_as, NULL);
    if (!op)
        return named((Site){.obstacle = "it stands for no operation"}, SITE_RETAIN, NULL, text);
    Site site = operation_site(arena, description, op, text, &no_prototype);
    if (!site.obstacle && site.self.indirect != by_address)
        site.obstacle = "it is given the object in another way than the operations are";
    site.self.indirect = false;
    return named(site, SITE_OPERATION, op, text);
}

/* Returns whether they are given `&self`. */
static bool find_operations(Arena *arena, const Description *description, Site *sites) {
    const size_t count = description->operations->len;
    LIST_FOR_EACH (const Operation, op, description->operations) {
        const Site site =
            description->implementation
                ? operation_site(arena, description, op, op->call.text, &op->prototype)
                : (Site){.obstacle = "the description has no C"};
        sites[op_index] = named(site, SITE_OPERATION, op, op->name);
    }
    bool by_address = false;
    const char *common = common_obstacle(description, sites, &by_address);
    for (size_t i = 0; i < count; i++) {
        if (!sites[i].obstacle)
            sites[i].obstacle = count_users(sites, count, sites[i].function) > 1 ? shared : common;
        sites[i].self.indirect = false;
    }
    return by_address;
}

static void find_others(Arena *arena, const Description *description, Sites *sites,
                        bool by_address) {
    const Implementation *code = description->implementation;
    *sites->create = named(
        lifecycle_site(arena, code, true, code->create.text, &code->create_prototype, by_address),
        SITE_CREATE, NULL, "create");
    *sites->destroy = named(lifecycle_site(arena, code, false, code->destroy.text,
                                           &code->destroy_prototype, by_address),
                            SITE_DESTROY, NULL, "destroy");
    LIST_FOR_EACH (const EntryPoint, entry, description->entry_points) {
        const Site site = entry_site(arena, description, entry, by_address);
        /* One that names the function of `create` says more about it. */
        if (site.role == SITE_CREATE && !site.obstacle && !sites->create->wanted &&
            g_strcmp0(site.function, sites->create->function) == 0)
            *sites->create = named(site, SITE_CREATE, NULL, "create");
        else
            sites->all[sites->count++] = site;
    }
    for (Site *site = sites->create; site < sites->all + sites->count; site++)
        if (count_users(sites->all, sites->count, site->function) > 1)
            site->obstacle = shared;
}

/* Objects are followed by the same means as the operations, so that a shim of inline operations
 * needs no link flags. */
static void settle_sites(Sites *sites, bool linker_wraps) {
    for (Site *site = sites->all; site < sites->all + sites->count; site++) {
        sites->only_created |= !site->obstacle && site->wanted;

        site->is_inline = !site->obstacle && (site->is_inline || !linker_wraps);
        if (site->is_inline)
            site->obstacle =
                linker_wraps || site < sites->create ? "its function is static or inline" : unused;
    }
}

Sites sites_find(Arena *arena, const Description *description) {
    const size_t count = description->operations->len;
    Site *all = arena_alloc(arena, Site, count + 2 + description->entry_points->len);
    Sites sites = {.all = all,
                   .count = count + 2,
                   .operations = all,
                   .create = all + count,
                   .destroy = all + count + 1};
    const bool by_address = find_operations(arena, description, all);
    bool wraps = false, linker_wraps = false;
    for (size_t i = 0; i < count; i++) {
        wraps |= !all[i].obstacle;
        linker_wraps |= !all[i].obstacle && !all[i].is_inline;
    }
    *sites.create = named((Site){.obstacle = unused}, SITE_CREATE, NULL, "create");
    *sites.destroy = named((Site){.obstacle = unused}, SITE_DESTROY, NULL, "destroy");
    if (wraps)
        find_others(arena, description, &sites, by_address);
    settle_sites(&sites, linker_wraps);
    return sites;
}

static const char *parameter_text(Arena *arena, const Site *site, size_t parameter) {
    const Operation *op = site->op;
    if (site->self.parameter == parameter)
        return site->self.indirect ? "&self" : "self";
    for (size_t i = 0; op && i < op->n_fields; i++) {
        const size_t first_output = op->n_args + op->returns;
        if (op->fields[i].type->sort == SORT_BYTES && site->fields[i].size_parameter == parameter)
            return arena_printf(arena, "size of argument %zu", 1 + i);
        if (site->fields[i].parameter == parameter && (i < op->n_args || i >= first_output))
            return arena_printf(arena, "%s%s %zu", site->fields[i].indirect ? "&" : "",
                                i < op->n_args ? "argument" : "output",
                                1 + (i < op->n_args ? i : i - first_output));
    }
    return "_";
}

static const char *without(Arena *arena, const char *pattern, const char *text) {
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
    return arena_own(arena, g_regex_replace_literal(regex, text, -1, 0, "", 0, NULL), g_free);
}

const char *site_text(Arena *arena, const Site *site) {
    static const char casts_and_spaces[] = "\\([A-Za-z_][\\w *]*\\)| ";
    if (site->obstacle)
        return site->obstacle;
    GPtrArray *parameters = arena_list(arena);
    for (size_t i = 0; i < site->n_parameters; i++)
        g_ptr_array_add(parameters, (char *)parameter_text(arena, site, i));
    return arena_printf(arena, "%s%s(%s)%s", without(arena, casts_and_spaces, site->before),
                        site->function, compose_join(arena, parameters, ", "),
                        without(arena, " ", site->after));
}
