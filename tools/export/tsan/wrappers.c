/* The __wrap_ functions, which call the hooks around the real functions. */
#include "export_templates.h"
#include "tools/export/compose.h"
#include "tools/export/tsan/shim.h"

#include <string.h>

/* The statements of a wrapper before and after the real call. */
typedef struct {
    GString *before, *after;
} Body;

static void write_wrapper(const Shim *shim, GString *out, const Site *site, Body body) {
    Arena *arena = shim->arena;
    const Prototype *prototype = site->prototype;
    GPtrArray *parameters = arena_list(arena), *values = arena_list(arena);
    GPtrArray *zeros = arena_list(arena);
    for (size_t i = 0; i < site->n_parameters; i++) {
        const char *type = prototype ? prototype->parameter_types->pdata[i] : "spex_word";
        const char *form = strpbrk(type, "([") ? "__typeof__(%s) spex_%zu" : "%s spex_%zu";
        g_ptr_array_add(parameters, arena_printf(arena, form, type, i));
        g_ptr_array_add(values, arena_printf(arena, "spex_%zu", i));
        g_ptr_array_add(zeros, "0");
    }
    GString *type = compose_buffer(arena);
    if (prototype)
        g_string_printf(type, "typedef __typeof__(%s) spex_result_of_%s;\n", prototype->returns,
                        site->function);
    else
        compose_fill(type, template_export_guess_c, "FUNCTION", site->function, "ZEROS",
                     compose_join(arena, zeros, ", "));
    const bool is_void = prototype && g_str_equal(prototype->returns, "void");
    compose_fill(out, template_export_wrapper_c, "FUNCTION", site->function, "ONLY_INTERCEPTED",
                 site->is_inline ? " && defined SPEX_INTERCEPT" : "", "TYPE", type->str,
                 "PARAMETERS", parameters->len ? compose_join(arena, parameters, ", ") : "void",
                 "BEFORE", body.before->str, "KEEP",
                 is_void ? ""
                         : arena_printf(arena, "spex_result_of_%s spex_result = ", site->function),
                 "VALUES", compose_join(arena, values, ", "), "AFTER", body.after->str, "RETURN",
                 is_void ? "" : "    return spex_result;\n");
}

static const char *self_text(const Shim *shim, const Site *site) {
    const char *value = site->self.parameter == site->n_parameters
                            ? "spex_result"
                            : arena_printf(shim->arena, "spex_%zu", site->self.parameter);
    /* The object may be known by a number, of which the rest of a word is no part. */
    const Type *number = type_named(shim->description->implementation->type.text, false);
    const char *type = number && number->sort == SORT_INT ? names_type(number) : "void *";
    if (site->self.indirect)
        value = arena_printf(shim->arena, "(%s ? *(%s const *)%s : 0)", value, type, value);
    else if (number)
        value = arena_printf(shim->arena, "(%s)%s", type, value);
    return arena_printf(shim->arena, "(const volatile void *)(spex_word)%s", value);
}

/* C for the address at which the function finds or leaves op->fields[index]; null if it is given
 * null. */
static const char *address_text(const Shim *shim, const Site *site, size_t index) {
    const Field *field = &site->op->fields[index];
    const size_t parameter = site->fields[index].parameter;
    if (!site->fields[index].in_record)
        return arena_printf(shim->arena, "spex_%zu", parameter);
    return arena_printf(shim->arena, "SPEX_MEMBER(spex_%zu, spex_record_%zu, %s)", parameter,
                        parameter, names_member(shim->arena, strchr(field->name, '.') + 1));
}

/* A type for each record that is passed by its address. */
static void write_record_types(const Shim *shim, const Site *site, GString *out) {
    const Operation *op = site->op;
    for (size_t i = 0; i < op->n_fields;
         i += type_width(operation_declared_field(shim->arena, op, i).type)) {
        const Type *record = op->fields[i].record;
        size_t member = 0;
        while (record && member < record->n_fields && !site->fields[i + member].in_record)
            member++;
        if (record && member < record->n_fields)
            g_string_append_printf(out, "    typedef %s spex_record_%zu;\n",
                                   names_record(shim->arena, record),
                                   site->fields[i + member].parameter);
    }
}

static const char *argument_text(const Shim *shim, const Site *site, size_t field) {
    const ValueSource source = site->fields[field];
    const Type *type = site->op->fields[field].type;
    /* Without a prototype the size may be an int, of which the rest of its word is no part. */
    if (type->sort == SORT_BYTES)
        return arena_printf(shim->arena, "(spex_bytes){(const void *)spex_%zu, (%s)spex_%zu}",
                            source.parameter, site->prototype ? "size_t" : "uint32_t",
                            source.size_parameter);
    if (source.indirect)
        return arena_printf(shim->arena, "*(%s const *)%s", names_type(type),
                            address_text(shim, site, field));
    if (type->sort == SORT_BOOL && !site->prototype)
        return arena_printf(shim->arena, "SPEX_TRUTH(spex_%zu)", source.parameter);
    return arena_printf(shim->arena, "(%s)spex_%zu", names_type(type), source.parameter);
}

/* C that holds where the model proves an output to be 0, as when `pop` returns false. */
static const char *surely_zero(const Shim *shim, const Operation *op, size_t output) {
    if (model_facts_output_is_zero(&shim->known, op, output, false))
        return "!spex_ret";
    return model_facts_output_is_zero(&shim->known, op, output, true) ? "spex_ret" : "false";
}

static const char *output_text(const Shim *shim, const Site *site, size_t field, Body body) {
    const char *type = names_type(site->op->fields[field].type),
               *address = address_text(shim, site, field);
    g_string_append_printf(body.before, "    const spex_word spex_old_%zu = SPEX_PEEK(%s, %s);\n",
                           field, type, address);
    return arena_printf(
        shim->arena,
        "\n        (%s)(%s ? 0 : spex_output(%zu, %s != 0, spex_old_%zu, SPEX_PEEK(%s, %s)))", type,
        surely_zero(shim, site->op, field), field, address, field, type, address);
}

static void wrap_operation(const Shim *shim, GString *out, const Site *site) {
    Arena *arena = shim->arena;
    const Operation *op = site->op;
    const Body body = {compose_buffer(arena), compose_buffer(arena)};
    write_record_types(shim, site, body.before);
    g_string_append_printf(body.before, "    %s(%s", hook_name(shim, op, "begin"),
                           self_text(shim, site));
    for (size_t i = 0; i < op->n_args; i++)
        g_string_append_printf(body.before, ", %s", argument_text(shim, site, i));
    g_string_append(body.before, ");\n");
    GPtrArray *results = arena_list(arena);
    if (op->returns) {
        const Type *type = op->fields[op->n_args].type;
        g_string_printf(body.after, "    %s = (%s)(%s spex_result %s);\n",
                        names_declaration(arena, type, "spex_ret"), names_type(type), site->before,
                        site->after);
        g_ptr_array_add(results, "spex_ret");
    }
    for (size_t i = op->n_args + op->returns; i < op->n_fields; i++)
        g_ptr_array_add(results, (char *)output_text(shim, site, i, body));
    g_string_append_printf(body.after, "    %s(%s);\n", hook_name(shim, op, "end"),
                           compose_join(arena, results, ", "));
    write_wrapper(shim, out, site, body);
}

static void write_exclusions(const Shim *shim, const Site *site, GString *out) {
    for (guint i = 0; site->wanted && i < site->wanted->len; i++)
        if (site->wanted->pdata[i])
            g_string_append_printf(out, "    if (!SPEX_IS(spex_%u, %s))\n        %s_ignore(%s);\n",
                                   i, (const char *)site->wanted->pdata[i],
                                   names_prefix(shim->arithmetic.names), self_text(shim, site));
}

static void wrap_lifecycle(const Shim *shim, GString *out, const Site *site) {
    const bool creates = site->role == SITE_CREATE;
    const Body body = {compose_buffer(shim->arena), compose_buffer(shim->arena)};
    const char *self = self_text(shim, site), *prefix = names_prefix(shim->arithmetic.names);
    if (!creates)
        g_string_printf(body.before, "    %s_%s(%s);\n", prefix,
                        site->role == SITE_RETAIN ? "retained" : "destroyed", self);
    if (site->self.parameter < site->n_parameters && !(creates && site->self.indirect)) {
        g_string_append_printf(
            body.before, "    const spex_word spex_outer = spex_exempt((spex_word)%s);\n", self);
        g_string_append(body.after, "    spex_exempt(spex_outer);\n");
    }
    if (creates)
        g_string_append_printf(body.after, "    %s_created(%s);\n", prefix, self);
    write_exclusions(shim, site, body.after);
    write_wrapper(shim, out, site, body);
}

/* The prelude's includes and macros. The rest of it is for spex's harness, and not the program's.
 */
static void write_directives(GString *out, const char *prelude) {
    g_auto(GStrv) lines = g_strsplit(prelude, "\n", -1);
    bool continued = false;
    for (char **line = lines; *line; line++)
        if (continued || (*line)[strspn(*line, " \t")] == '#') {
            g_string_append_printf(out, "%s\n", *line);
            continued = g_str_has_suffix(*line, "\\");
        }
}

static const char *includes_text(const Shim *shim) {
    GString *out = compose_buffer(shim->arena);
    const Implementation *code = shim->description->implementation;
    g_string_append_c(out, '\n');
    for (guint i = 0; i < code->include->len; i++) {
        const char *name = ((const Snippet *)code->include->pdata[i])->text;
        if (g_regex_match_simple("^(<[^\\n\\r<>]+>|\"[^\\n\\r\"]+\")\\z", name, 0, 0))
            g_string_append_printf(out, "#include %s\n", name);
        else
            g_string_append_printf(
                out, "#include \"%s\"\n",
                g_strdelimit(arena_strdup(shim->arena, compose_line(shim->arena, name)), "\"",
                             '_'));
    }
    if (code->prelude.text)
        write_directives(out, code->prelude.text);
    return out->str;
}

static bool has_wrapper(const Site *site) {
    return !site->obstacle || site->is_inline;
}

const char *wrapper_definitions(const Shim *shim) {
    GString *wrappers = compose_buffer(shim->arena), *out = compose_buffer(shim->arena);
    bool linked = false;
    for (const Site *site = shim->sites.all; site < shim->sites.all + shim->sites.count; site++) {
        linked |= !site->obstacle;
        if (has_wrapper(site))
            (site->op ? wrap_operation : wrap_lifecycle)(shim, wrappers, site);
    }
    if (wrappers->len)
        compose_fill(out, template_export_wrappers_c, "ONLY_INTERCEPTED",
                     linked ? "" : " && defined SPEX_INTERCEPT", "INCLUDES", includes_text(shim),
                     "WRAPPERS", wrappers->str);
    return out->str;
}

const char *wrapper_redirections(const Shim *shim) {
    GString *macros = compose_buffer(shim->arena), *out = compose_buffer(shim->arena);
    for (const Site *site = shim->sites.all; site < shim->sites.all + shim->sites.count; site++)
        if (has_wrapper(site))
            compose_fill(macros, template_export_redirection_h, "FUNCTION", site->function);
    if (macros->len)
        compose_fill(out, template_export_redirections_h, "INCLUDES", includes_text(shim), "MACROS",
                     macros->str);
    return out->str;
}
