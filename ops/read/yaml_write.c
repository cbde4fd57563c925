#include "ops/read/yaml_write.h"

#include "ops/read/input.h"
#include "ops/toolchain/c_snippet.h"
#include "ops_templates.h"

#include <string.h>

typedef struct {
    const Description *description;
    Arena *arena;
    const char *folder; /* absolute: where the text will be saved */
    GString *out;
} YamlWriter;

/* Quotes `text` unless YAML would read it as written, also inside brackets if `in_list`. */
static void append_text(GString *out, const char *text, bool in_list) {
    const char *safe = in_list ? G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_./+=-"
                               : G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS
                           "_./+=-(),*&;\" <>!`'[]|^~%";
    if (!text[strspn(text, safe)] && !strchr(",*&\" >!`'[]|~%", *text)) {
        g_string_append(out, text);
        return;
    }
    g_string_append_c(out, '"');
    for (; *text; text++)
        if (g_ascii_iscntrl(*text) || *text == '"' || *text == '\\')
            g_string_append_printf(out, "\\x%02x", (unsigned)*text);
        else
            g_string_append_c(out, *text);
    g_string_append_c(out, '"');
}

static void append_code(GString *out, int indent, const char *key, const char *code) {
    if (!code)
        return;
    g_string_append_printf(out, "%*s%s: ", indent, "", key);
    g_auto(GStrv) lines = g_strsplit(code, "\n", -1);
    if (lines[1]) {
        g_string_append(out, "|");
        for (size_t i = 0; lines[i] && (*lines[i] || lines[i + 1]); i++)
            g_string_append_printf(out, "\n%*s%s", indent + 2, "", lines[i]);
    } else {
        append_text(out, code, false);
    }
    g_string_append_c(out, '\n');
}

/* `path`, which is relative to the description's folder, as seen from where the text will be. It
 * stays absolute where the two share only the root, as with a system header. */
static const char *moved_path(const YamlWriter *writer, const char *path) {
    char *target = arena_own(
        writer->arena,
        g_canonicalize_filename(path, writer->description->implementation->directory), g_free);
    g_auto(GStrv) from = g_strsplit(writer->folder + 1, "/", -1);
    g_auto(GStrv) to = g_strsplit(target + 1, "/", -1);
    size_t shared = 0;
    while (from[shared] && to[shared] && g_str_equal(from[shared], to[shared]))
        shared++;
    if (shared == 0)
        return target;
    g_autoptr(GString) up = g_string_new(NULL);
    for (size_t i = shared; from[i]; i++)
        g_string_append(up, "../");
    g_autofree char *down = g_strjoinv("/", to + shared);
    return arena_printf(writer->arena, "%s%s", up->str, *down || up->len ? down : ".");
}

/* A word that names a file or a folder is moved; a standard header, or a plain flag, is not. */
static const char *moved_word(const YamlWriter *writer, const char *word) {
    if (g_str_has_prefix(word, "-I") || g_str_has_prefix(word, "-L"))
        return word[2] ? arena_printf(writer->arena, "%.2s%s", word, moved_path(writer, word + 2))
                       : word;
    g_autofree char *path =
        g_canonicalize_filename(word, writer->description->implementation->directory);
    return *word != '-' && g_file_test(path, G_FILE_TEST_EXISTS) ? moved_path(writer, word) : word;
}

static void append_list(const YamlWriter *writer, const char *key, const GPtrArray *snippets,
                        const char *const *more) {
    GPtrArray *words = arena_list(writer->arena);
    LIST_FOR_EACH (const Snippet, snippet, snippets)
        g_ptr_array_add(words, (char *)snippet->text);
    for (; more && *more; more++)
        g_ptr_array_add(words, (char *)*more);
    for (guint i = 0; i < words->len; i++) {
        if (i == 0)
            g_string_append_printf(writer->out, "  %s: [", key);
        append_text(writer->out,
                    g_str_equal(key, "pkg-config") ? words->pdata[i]
                                                   : moved_word(writer, words->pdata[i]),
                    true);
        g_string_append(writer->out, i + 1 < words->len ? ", " : "]\n");
    }
}

static void append_implementation(const YamlWriter *writer, const char *const *preprocessor) {
    const Implementation *code = writer->description->implementation;
    g_string_append(writer->out, "\nimplementation:\n");
    append_list(writer, "include", code->include, NULL);
    append_list(writer, "sources", code->sources, NULL);
    append_list(writer, "cflags", code->cflags, preprocessor);
    append_list(writer, "libs", code->libs, NULL);
    append_list(writer, "pkg-config", code->pkg_config, NULL);
    append_code(writer->out, 2, "prelude", code->prelude.text);
    append_code(writer->out, 2, "type", code->type.text);
    append_code(writer->out, 2, "create", code->create.text);
    append_code(writer->out, 2, "destroy", code->destroy.text);
}

/* "enum color" is called color, and one with no name after its first member. */
static const char *type_text(const YamlWriter *writer, const Type *type) {
    if (type->n_fields) {
        GString *text = g_string_new("{");
        for (size_t i = 0; i < type->n_fields; i++)
            g_string_append_printf(text, "%s%s: %s", i ? ", " : "", type->fields[i].name,
                                   type_text(writer, type->fields[i].type));
        return arena_finish(writer->arena, g_string_append_c(text, '}'));
    }
    if (type->n_members && strchr(type->name, '('))
        return arena_printf(writer->arena, "%s_enum", type->members[0].name);
    return type->n_members && strchr(type->name, ' ') ? strrchr(type->name, ' ') + 1 : type->name;
}

static void append_enums_of(const YamlWriter *writer, const GPtrArray *operations,
                            GHashTable *written, GHashTable *members) {
    LIST_FOR_EACH (const Operation, op, operations)
        for (size_t i = 0; i < op->n_fields; i++) {
            const Type *type = op->fields[i].type;
            if (!type->n_members || !g_hash_table_add(written, (char *)type_text(writer, type)))
                continue;
            g_string_append_printf(writer->out, "%s  %s:\n",
                                   g_hash_table_size(written) == 1 ? "\nenums:\n" : "",
                                   type_text(writer, type));
            for (size_t j = 0; j < type->n_members; j++) {
                g_hash_table_add(members, (char *)type->members[j].name);
                g_string_append_printf(writer->out, "    %s: %s\n", type->members[j].name,
                                       number_text(type->members[j].value).digits);
            }
        }
}

static void append_fields(const YamlWriter *writer, const Operation *op, const char *key,
                          size_t from, size_t to) {
    for (size_t i = from; i < to;) {
        const Field field = operation_declared_field(writer->arena, op, i);
        if (i == from)
            g_string_append_printf(writer->out, "    %s: {", key);
        i += type_width(field.type);
        g_string_append_printf(writer->out, "%s: %s%s", field.name, type_text(writer, field.type),
                               i < to ? ", " : "}\n");
    }
}

static void append_operations(const YamlWriter *writer, const char *heading,
                              const GPtrArray *operations) {
    g_string_append(writer->out, operations->len ? heading : "");
    LIST_FOR_EACH (const Operation, op, operations) {
        g_string_append_printf(writer->out, "  %s:\n", op->name);
        append_fields(writer, op, "args", 0, op->n_args);
        if (op->returns)
            g_string_append_printf(writer->out, "    returns: %s\n",
                                   type_text(writer, op->fields[op->n_args].type));
        append_fields(writer, op, "outputs", op->n_args + op->returns, op->n_fields);
        append_code(writer->out, 4, "requires", op->requires_text.text);
        append_code(writer->out, 4, "guard", op->guard.text);
        append_code(writer->out, 4, "call", op->call.text);
        append_code(writer->out, 4, "model", op->model_text.text);
    }
}

static bool is_mentioned(const Description *description, const char *name) {
    GString *all = g_string_new(description->invariant_text.text);
    LIST_FOR_EACH (const Operation, op, description->operations)
        g_string_append_printf(all, " %s %s", op->requires_text.text ? op->requires_text.text : "",
                               op->model_text.text ? op->model_text.text : "");
    g_autofree char *text = g_string_free(all, FALSE);
    return c_snippet_mentions(text, name);
}

/* Those that the model uses, but for the members of the enums that have been written. */
static void append_constants(const YamlWriter *writer, GHashTable *members) {
    const char *heading = "\nconstants:\n";
    LIST_FOR_EACH (const Constant, constant, writer->description->constants) {
        if (g_hash_table_contains(members, constant->name) ||
            !is_mentioned(writer->description, constant->name))
            continue;
        g_string_append_printf(writer->out, "%s  %s: ", heading, constant->name);
        type_print_value(writer->out,
                         type_named(constant->sort == SORT_BOOL ? "bool" : "long", false),
                         constant->value);
        g_string_append_c(writer->out, '\n');
        heading = "";
    }
}

static void append_state(const YamlWriter *writer) {
    const Description *description = writer->description;
    g_string_append(writer->out, description->variables->len ? "\nstate:\n" : "");
    LIST_FOR_EACH (const Variable, variable, description->variables) {
        g_autofree char *type = variable_type_text(variable);
        append_code(writer->out, 2, variable->name, type);
    }
    append_code(writer->out, 0, "invariant", description->invariant_text.text);
}

static void append_caveats(const YamlWriter *writer) {
    const Description *description = writer->description;
    g_string_append(writer->out,
                    description->assumptions->len ? template_draft_assumptions_yaml : "");
    LIST_FOR_EACH (const char, sentence, description->assumptions) {
        append_text(g_string_append(writer->out, "  - "), sentence, false);
        g_string_append_c(writer->out, '\n');
    }
    g_string_append(writer->out, description->left_out->len ? template_draft_left_out_yaml : "");
    LIST_FOR_EACH (const LeftOut, left_out, description->left_out)
        append_code(writer->out, 2, left_out->function, left_out->reason);
}

char *description_to_yaml(const Description *description, const char *folder,
                          const char *const *preprocessor) {
    g_autoptr(Arena) arena = arena_new();
    const YamlWriter writer = {description, arena, folder_resolve(arena, folder ? folder : "."),
                               g_string_new(description->has_model ? template_draft_model_start_yaml
                                                                   : template_draft_start_yaml)};
    GHashTable *enums = arena_table(arena, g_str_hash, g_str_equal);
    GHashTable *members = arena_table(arena, g_str_hash, g_str_equal);
    g_string_append_printf(writer.out, "name: %s\n", description->name);
    append_enums_of(&writer, description->operations, enums, members);
    append_enums_of(&writer, description->layout, enums, members);
    append_constants(&writer, members);
    append_state(&writer);
    append_implementation(&writer, preprocessor);
    append_operations(&writer,
                      description->has_model ? "\noperations:\n" : template_draft_operations_yaml,
                      description->operations);
    append_operations(&writer, template_draft_layout_yaml, description->layout);
    append_caveats(&writer);
    return g_string_free(writer.out, FALSE);
}
