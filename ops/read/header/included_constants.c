#include "ops/read/header/included_constants.h"

#include "ops/read/header/flags.h"
#include "ops/read/header/unit.h"

#include <string.h>

/* They are read through a header that is made up for the purpose, and lies beside the description.
 */
GHashTable *included_constants(const Input *input, const Implementation *code,
                               const GPtrArray *texts, GError **error) {
    g_autoptr(GString) includes = g_string_new(NULL);
    LIST_FOR_EACH (const Snippet, name, code->include) {
        const char *quote = strchr("<\"", name->text[0]) ? "" : "\"";
        g_string_append_printf(includes, "#include %s%s%s\n", quote, name->text, quote);
    }
    Input header = *input;
    header.source = source_new(
        input->arena, arena_printf(input->arena, "%s (its includes).h", input->source->path),
        includes->str);
    header.wide = false;
    const UnitRequest request = {.flags =
                                     header_flags(&header, code->cflags, code->pkg_config, error),
                                 .names = unit_names_in(input->arena, texts)};
    const Unit *unit = request.flags ? unit_parse(&header, &request, error) : NULL;
    return unit ? unit->integers : NULL;
}
