#include "tools/cli/concept_notebook.h"

#include "gen_spex/concept/answers.h"
#include "ops/text/load.h"
#include "tools/cli/output.h"

#include <glib/gstdio.h>

static bool notebook_save(const Notebook *notebook, GError **error) {
    g_autofree char *text = answers_text(notebook->concept, notebook->answers);
    if (notebook->chosen)
        return output_write(notebook->path, text, error);
    g_autofree char *folder = g_path_get_dirname(notebook->path);
    g_mkdir_with_parents(folder, 0700);
    return g_file_set_contents_full(
        notebook->path, text, -1,
        G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING, 0600, NULL);
}

/* The whole file is written each time, so among thousands of answers a few may wait. */
bool notebook_keep(void *data, GError **error) {
    Notebook *notebook = data;
    notebook->changed = true;
    const guint count = notebook->answers->len;
    return count % (1 + count / 200) != 0 || notebook_save(notebook, error) || !notebook->chosen;
}

void notebook_rescue(const Notebook *notebook, GError *error) {
    if (notebook->answers->len == 0)
        notebook_close(notebook);
    if (notebook->answers->len == 0 || !notebook->changed)
        return;
    g_autofree char *text = answers_text(notebook->concept, notebook->answers);
    g_autofree char *quoted = g_shell_quote(notebook->path);
    g_autofree char *message = error->message;
    error->message =
        notebook_save(notebook, NULL)
            ? g_strdup_printf(
                  "%s\nThe answers so far are kept. To go on from them, use --answers %s", message,
                  quoted)
            : g_strdup_printf("%s\nThe answers so far could not be saved. To go on from them, put "
                              "these lines in a file for --answers:\n%s",
                              message, g_strchomp(text));
}

static bool resume(Notebook *notebook, Arena *arena, GError **error) {
    GStatBuf file;
    const bool exists = g_stat(notebook->path, &file) == 0;
    if (g_str_equal(notebook->path, "-") || (exists && !S_ISREG(file.st_mode)))
        return fail_at(error, (Place){0}, "--answers needs a file, and `%s` is not one",
                       notebook->path);
    if (!exists || file.st_size == 0)
        return notebook_save(notebook, error); /* to find out now whether that can be done */
    const Source *source = source_load(arena, notebook->path, error);
    return source && answers_read(arena, notebook->concept, source, notebook->answers, error);
}

Notebook *notebook_open(Arena *arena, const Concept *concept, const char *path, GError **error) {
    Notebook *notebook = arena_alloc(arena, Notebook, 1);
    *notebook = (Notebook){
        .concept = concept, .answers = arena_list(arena), .path = path, .chosen = path != NULL};
    if (path)
        return resume(notebook, arena, error) ? notebook : NULL;
    g_autofree char *unique = g_uuid_string_random();
    notebook->path =
        arena_printf(arena, "%s/spex/answers-%.8s.yaml", g_get_user_cache_dir(), unique);
    return notebook;
}

bool notebook_flush(const Notebook *notebook, GError **error) {
    return !notebook->chosen || !notebook->changed || notebook_save(notebook, error);
}

void notebook_close(const Notebook *notebook) {
    if (!notebook->chosen)
        g_unlink(notebook->path);
}
