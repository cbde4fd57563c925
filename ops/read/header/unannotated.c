#include "ops/read/header/unannotated.h"

#include "ops/read/header/describe.h"
#include "ops/read/header/flags.h"

#include <string.h>

static const char *file_stem(const Input *input) {
    char *stem = arena_strdup(input->arena, header_file_name(input)), *dot = strrchr(stem, '.');
    if (dot)
        *dot = '\0';
    return stem;
}

const char *header_description_name(const Input *input) {
    const char *stem = file_stem(input);
    char *name = arena_printf(input->arena, "%s%.*s", g_ascii_isalpha(*stem) ? "" : "_",
                              NAME_LENGTH_MAX - 1, stem);
    return g_strcanon(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
}

const char *header_source_file(const Input *input) {
    static const char *const folders[] = {"", "../src/"};
    for (size_t i = 0; i < G_N_ELEMENTS(folders); i++) {
        const char *relative = arena_printf(input->arena, "%s%s.c", folders[i], file_stem(input));
        g_autofree char *path = g_build_filename(input->directory, relative, NULL);
        if (g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
            !g_str_equal(relative, header_file_name(input)))
            return relative;
    }
    return NULL;
}

G_GNUC_PRINTF(2, 3) static void assume(Description *description, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(description->assumptions, arena_own(description->arena, text, g_free));
}

static const char *call_of(Arena *arena, const CallBinding *binding, const char *otherwise) {
    if (!binding->function)
        return otherwise;
    const char *call = strstr(binding->code, arena_printf(arena, "%s(", binding->function->name));
    return arena_printf(arena, "%.*s", (int)strcspn(call, ";"), call);
}

static void note_guess(Description *description, const Guess *guess, const char *source_file) {
    Arena *arena = description->arena;
    assume(description, "the header has no @spex tags; `spex init` drafts what follows as a "
                        "description that you can edit");
    assume(description, "the object is a `%s`, made by %s%s and ended by %s", guess->handle.self,
           call_of(arena, guess->create, "zeroing its memory"),
           guess->invented_arguments ? " (the arguments are made up)" : "",
           call_of(arena, guess->destroy, "no function"));
    assume(description, "the code is in %s",
           source_file ? source_file : "the header, or in LDFLAGS");
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < description->operations->len; i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "", description_op(description, i)->name);
    assume(description, "these may be called at any time, with any arguments: %s", names->str);
    LIST_FOR_EACH (const Omission, left_out, guess->left_out)
        assume(description, "%s is left out: %s", left_out->function->name, left_out->reason);
}

bool unannotated_read(Input *input, GError **error) {
    const Place start = {input->source, 0};
    const GPtrArray *none = arena_list(input->arena);
    const UnitRequest request = {.flags = header_flags(input, none, none, error)};
    const Unit *unit = request.flags ? unit_parse(input, &request, error) : NULL;
    const Guess *guess = unit ? guess_structure(input, unit, NULL, error) : NULL;
    Description *description =
        guess ? input_add_description(input, header_description_name(input), start, error) : NULL;
    if (!description)
        return false;
    const Implementation *code = describe_implementation(description, input, unit, &guess->handle,
                                                         start, guess->create, guess->destroy);
    const char *source_file = header_source_file(input);
    if (source_file)
        describe_word(input->arena, code->sources, start, source_file);
    LIST_FOR_EACH (const GuessedOperation, op, guess->operations)
        if (!describe_operation(description, op->binding, op->name, op->binding->function->place,
                                error))
            return false;
    note_guess(description, guess, source_file);
    return description_check(description, error);
}
