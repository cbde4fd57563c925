/* Reads a C header: by its tags if it has any, and else by proposing ways to drive it. */
#include "ops/read/header/annotated.h"
#include "ops/read/header/tags.h"
#include "ops/read/header/unannotated.h"

#include <string.h>

static bool claims_header(const Input *input) {
    if (input->options->ignore_tags)
        return true;
    g_autofree char *path = g_ascii_strdown(input->source->path, -1);
    if (g_str_has_suffix(path, ".yaml") || g_str_has_suffix(path, ".yml"))
        return false;
    return g_regex_match_simple("\\.h(h|pp|xx)?$", path, 0, 0) ||
           strstr(input->source->text, "@spex structure");
}

static bool read_header(Input *input, GError **error) {
    if (input->options->ignore_tags)
        return unannotated_read(input, error);
    const GPtrArray *tags = tags_scan(input->arena, input->source, error);
    if (!tags)
        return false;
    return tags->len ? annotated_read(input, tags, error) : unannotated_read(input, error);
}

const Format header_format = {.claims = claims_header, .read = read_header};
