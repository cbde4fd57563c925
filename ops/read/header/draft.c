#include "ops/read/draft.h"

#include "ops/read/header/describe.h"
#include "ops/read/header/flags.h"
#include "ops/read/header/naming.h"
#include "ops/read/header/unannotated.h"
#include "ops/text/load.h"
#include "ops_templates.h"

#include <string.h>

typedef struct {
    const Input *input;
    const DraftOptions *options;
    const Guess *guess;
    const char *folder; /* absolute: where the draft will be */
    GString *out;
} DraftWriter;

/* Quotes `text` unless YAML would read it as written, also inside brackets if `in_list`. */
static void append_text(GString *out, const char *text, bool in_list) {
    const char *safe = in_list ? G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_./+=-"
                               : G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_./+=-(),*&;\" ";
    if (!text[strspn(text, safe)] && !strchr(",*&\" ", *text)) {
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
    g_string_append_printf(out, "%*s%s: ", indent, "", key);
    g_auto(GStrv) lines = g_strsplit(code, "\n", -1);
    if (lines[1]) {
        g_string_append(out, "|");
        for (size_t i = 0; lines[i]; i++)
            g_string_append_printf(out, "\n%*s%s", indent + 2, "", lines[i]);
    } else {
        append_text(out, code, false);
    }
    g_string_append_c(out, '\n');
}

static void append_list(GString *out, const char *key, const GPtrArray *items) {
    for (guint i = 0; items && i < items->len; i++) {
        if (i == 0)
            g_string_append_printf(out, "  %s: [", key);
        append_text(out, g_ptr_array_index(items, i), true);
        g_string_append(out, i + 1 < items->len ? ", " : "]\n");
    }
}

/* `path`, which is relative to the header, as seen from the draft. It stays absolute where the two
 * share only the root, as with a system header. */
static char *path_from_draft(const DraftWriter *draft, const char *path) {
    Arena *arena = draft->input->arena;
    char *target = arena_own(arena, g_canonicalize_filename(path, draft->input->directory), g_free);
    g_auto(GStrv) from = g_strsplit(draft->folder + 1, "/", -1);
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
    return arena_printf(arena, "%s%s", up->str, *down || up->len ? down : ".");
}

static const GPtrArray *draft_cflags(const DraftWriter *draft, const char *companion) {
    Arena *arena = draft->input->arena;
    GPtrArray *flags = arena_list(arena);
    if (companion && strchr(companion, '/'))
        g_ptr_array_add(flags, arena_printf(arena, "-I%s", path_from_draft(draft, ".")));
    for (const char *const *word = draft->options->read.preprocessor; word && *word; word++)
        g_ptr_array_add(flags, g_str_has_prefix(*word, "-I")
                                   ? arena_printf(arena, "-I%s", path_from_draft(draft, *word + 2))
                                   : (char *)*word);
    return flags;
}

static void append_files(const DraftWriter *draft) {
    Arena *arena = draft->input->arena;
    GPtrArray *sources = arena_list(arena);
    const char *header = path_from_draft(draft, header_file_name(draft->input));
    append_list(draft->out, "include",
                describe_includes(arena, draft->guess->unit, header, draft->guess->create));
    const char *companion = header_source_file(draft->input);
    if (companion)
        g_ptr_array_add(sources, path_from_draft(draft, companion));
    else if (!draft->options->packages)
        g_string_append(draft->out,
                        "  # No C file has the header's name. If the code is elsewhere, "
                        "add `sources`, `libs` or `pkg-config`.\n");
    append_list(draft->out, "sources", sources);
    append_list(draft->out, "cflags", draft_cflags(draft, companion));
    append_list(draft->out, "pkg-config", draft->options->packages);
}

static void append_implementation(const DraftWriter *draft) {
    const Guess *guess = draft->guess;
    g_string_append(draft->out, "implementation:\n");
    append_files(draft);
    append_code(draft->out, 2, "type", guess->handle.self);
    if (!guess->create->function)
        g_string_append(draft->out, "  # No function makes the object, so it starts zeroed.\n");
    if (guess->invented_arguments)
        g_string_append(draft->out, "  # The arguments are made up.\n");
    append_code(draft->out, 2, "create", guess->create->code);
    if (guess->destroy->code)
        append_code(draft->out, 2, "destroy", guess->destroy->code);
}

/* YAML has no enums: they are written as the integers that they are stored as. */
static const char *type_text(const Type *type) {
    return type->members ? type->c_name : type->name;
}

static void append_fields(GString *out, const CallBinding *binding, FieldRole role,
                          const char *key) {
    size_t count = 0;
    for (size_t i = 0; i < binding->n_fields; i++) {
        if (binding->roles[i] != role)
            continue;
        if (count++ == 0)
            g_string_append_printf(out, "    %s: %s", key, role == FIELD_RETURN ? "" : "{");
        if (role != FIELD_RETURN)
            g_string_append_printf(out, "%s%s: ", count > 1 ? ", " : "", binding->fields[i].name);
        g_string_append(out, type_text(binding->fields[i].type));
    }
    if (count)
        g_string_append(out, role == FIELD_RETURN ? "\n" : "}\n");
}

static void append_enum_range(GString *out, const CallBinding *binding) {
    g_autoptr(GString) condition = g_string_new(NULL);
    for (size_t i = 0; i < binding->n_fields; i++) {
        const Field *field = &binding->fields[i];
        if (binding->roles[i] != FIELD_ARGUMENT || !field->type->members)
            continue;
        g_string_append(condition, condition->len ? " && (" : "(");
        for (size_t j = 0; j < field->type->n_members; j++)
            g_string_append_printf(condition, "%s%s == %s /* %s */", j ? " || " : "", field->name,
                                   number_text(field->type->members[j].value).digits,
                                   field->type->members[j].name);
        g_string_append_c(condition, ')');
    }
    if (condition->len)
        g_string_append_printf(out, "    requires: %s\n", condition->str);
}

static void append_operations(GString *out, const Guess *guess) {
    g_string_append(out, template_draft_operations_yaml);
    LIST_FOR_EACH (const GuessedOperation, op, guess->operations) {
        g_string_append_printf(out, "  %s:\n", op->name);
        append_fields(out, op->binding, FIELD_ARGUMENT, "args");
        append_fields(out, op->binding, FIELD_RETURN, "returns");
        append_fields(out, op->binding, FIELD_OUTPUT, "outputs");
        append_enum_range(out, op->binding);
        append_code(out, 4, "call", op->binding->code);
    }
    if (guess->left_out->len)
        g_string_append(out,
                        "\n# Left out. To use one, add an operation whose `call` adapts it.\n");
    LIST_FOR_EACH (const Omission, left_out, guess->left_out)
        g_string_append_printf(out, "#   %s: %s\n", left_out->function->name, left_out->reason);
}

static const Guess *guess_with(const Input *input, const DraftOptions *options, GError **error) {
    GPtrArray *packages = arena_list(input->arena);
    for (guint i = 0; options->packages && i < options->packages->len; i++)
        describe_word(input->arena, packages, (Place){0}, g_ptr_array_index(options->packages, i));
    const UnitRequest request = {.flags =
                                     header_flags(input, arena_list(input->arena), packages, error),
                                 .with_included = options->type};
    const Unit *unit = request.flags ? unit_parse(input, &request, error) : NULL;
    return unit ? guess_structure(input, unit, options->type, error) : NULL;
}

char *draft_description(const char *path, const DraftOptions *options, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GBytes) bytes = bytes_load(path, error);
    Input input = {.arena = arena};
    if (!bytes || !input_open(&input, path, bytes, &options->read, error))
        return NULL;
    const Guess *guess = guess_with(&input, options, error);
    if (!guess)
        return NULL;
    const DraftWriter draft = {&input, options, guess,
                               folder_resolve(arena, options->folder ? options->folder : "."),
                               g_string_new(template_draft_start_yaml)};
    g_autofree char *type = name_of_handle(&guess->handle);
    g_string_append_printf(draft.out, "name: %s\n",
                           options->type ? type : header_description_name(&input));
    append_implementation(&draft);
    append_operations(draft.out, guess);
    return g_string_free(draft.out, false);
}
