#include "tools/cli/answer_file.h"

#include "gen_spex/concept/answers.h"
#include "ops/text/load.h"
#include "tools/cli/output.h"

#include <glib/gstdio.h>

static bool answer_file_save(const AnswerFile *saved, GError **error) {
    g_autofree char *text = answers_text(saved->concept, saved->answers);
    if (saved->chosen)
        return output_write(saved->path, text, error);
    g_autofree char *folder = g_path_get_dirname(saved->path);
    g_mkdir_with_parents(folder, 0700);
    return g_file_set_contents_full(
        saved->path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING,
        0600, NULL);
}

/* The whole file is written each time, so up to one answer in this many may wait to be saved. */
enum { ANSWERS_PER_UNSAVED = 200 };

bool answer_file_update(void *data, GError **error) {
    AnswerFile *saved = data;
    saved->changed = true;
    const guint count = saved->answers->len;
    return count % (1 + count / ANSWERS_PER_UNSAVED) != 0 || answer_file_save(saved, error) ||
           !saved->chosen;
}

void answer_file_save_after_failure(const AnswerFile *saved, GError *error) {
    if (saved->answers->len == 0)
        answer_file_close(saved);
    if (saved->answers->len == 0 || !saved->changed)
        return;
    g_autofree char *text = answers_text(saved->concept, saved->answers);
    g_autofree char *quoted = g_shell_quote(saved->path);
    g_autofree char *message = error->message;
    error->message =
        answer_file_save(saved, NULL)
            ? g_strdup_printf(
                  "%s\nThe answers so far are kept. To go on from them, use --answers %s", message,
                  quoted)
            : g_strdup_printf("%s\nThe answers so far could not be saved. To go on from them, put "
                              "these lines in a file for --answers:\n%s",
                              message, g_strchomp(text));
}

static bool resume(AnswerFile *saved, Arena *arena, GError **error) {
    GStatBuf file;
    const bool exists = g_stat(saved->path, &file) == 0;
    if (g_str_equal(saved->path, "-") || (exists && !S_ISREG(file.st_mode)))
        return fail_at(error, (Place){0}, "--answers needs a file, and `%s` is not one",
                       saved->path);
    if (!exists || file.st_size == 0)
        return answer_file_save(saved, error); /* to find out now whether that can be done */
    const Source *source = source_load(arena, saved->path, error);
    return source && answers_read(arena, saved->concept, source, saved->answers, error);
}

AnswerFile *answer_file_open(Arena *arena, const Concept *concept, const char *path,
                             GError **error) {
    AnswerFile *saved = arena_alloc(arena, AnswerFile, 1);
    *saved = (AnswerFile){
        .concept = concept, .answers = arena_list(arena), .path = path, .chosen = path != NULL};
    if (path)
        return resume(saved, arena, error) ? saved : NULL;
    g_autofree char *unique = g_uuid_string_random();
    saved->path = arena_printf(arena, "%s/spex/answers-%.8s.yaml", g_get_user_cache_dir(), unique);
    return saved;
}

bool answer_file_flush(const AnswerFile *saved, GError **error) {
    return !saved->chosen || !saved->changed || answer_file_save(saved, error);
}

void answer_file_close(const AnswerFile *saved) {
    if (!saved->chosen)
        g_unlink(saved->path);
}
