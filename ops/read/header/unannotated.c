#include "ops/read/header/unannotated.h"

#include "ops/read/header/describe.h"
#include "ops/read/header/flags.h"
#include "ops/read/header/proposal.h"

#include <string.h>

static const char *file_stem(const Input *input) {
    char *stem = arena_strdup(input->arena, header_file_name(input)), *dot = strrchr(stem, '.');
    if (dot)
        *dot = '\0';
    return stem;
}

/* That of its file, made fit. */
static const char *header_description_name(const Input *input) {
    const char *stem = file_stem(input);
    char *name = arena_printf(input->arena, "%s%.*s", g_ascii_isalpha(*stem) ? "" : "_",
                              NAME_LENGTH_MAX - 1, stem);
    return g_strcanon(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
}

bool unannotated_read(Input *input, GError **error) {
    const Place start = {input->source, 0};
    const GPtrArray *none = arena_list(input->arena);
    const UnitRequest request = {.flags = header_flags(input, none, none, error),
                                 .with_included = true};
    const Unit *unit = request.flags ? unit_parse(input, &request, error) : NULL;
    const Proposal *proposal = unit ? proposal_new(input, unit, error) : NULL;
    if (!proposal)
        return false;
    const Handle *handle = &proposal->library.handle;
    g_autofree char *name = input->options->library.type ? name_of_handle(handle)
                                                         : g_strdup(header_description_name(input));
    Description *description = input_add_description(input, name, start, error);
    if (!description)
        return false;
    /* Whatever the trial decides may allocate. */
    const CallBinding allocating = {.code = "calloc(1, 1)"};
    describe_implementation(description, input, unit, handle, start, &allocating, &allocating);
    description->proposal = proposal;
    return true;
}
