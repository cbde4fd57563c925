#include "tools/cli/learning.h"

#include "gen_spex/result/caveats.h"
#include "tools/cli/output.h"

#include <errno.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

/* Those that this process may use, which in a container can be fewer than the machine has. */
static unsigned count_cores(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (unsigned)CPU_COUNT(&cores)
                                                           : g_get_num_processors();
}

Request learning_request(Arena *arena, const Arguments *arguments) {
    const bool cached = !option_given(arguments, &option_no_cache);
    return (Request){
        .preprocessor = options_preprocessor(arena, arguments),
        .library = options_library(arena, arguments),
        .structure = option_text(arguments, &option_structure),
        .views = option_given(arguments, &option_view)
                     ? 1U << option_choice(arguments, &option_view)
                     : VIEWS_DEFAULT,
        .timeout = option_seconds(arguments, &option_timeout),
        .seed = option_integer(arguments, &option_seed),
        .effort = (unsigned)option_integer(arguments, &option_audit),
        .jobs = option_given(arguments, &option_jobs)
                    ? (unsigned)option_integer(arguments, &option_jobs)
                    : count_cores(),
        .sanitize = option_given(arguments, &option_sanitize),
        .no_model = option_given(arguments, &option_no_model),
        .infer = !option_given(arguments, &option_no_infer),
        .movers = option_given(arguments, &option_movers),
        .cache = cached ? arena_printf(arena, "%s/spex", g_get_user_cache_dir()) : NULL,
    };
}

void learning_print_caveats(const DescriptionOutcome *outcome) {
    if (!outcome->description)
        return;
    g_autoptr(Arena) arena = arena_new();
    const GPtrArray *caveats = caveats_of(arena, outcome->description, CAVEATS_BRIEF);
    LIST_FOR_EACH (const char, caveat, caveats)
        output_message("note: %s", caveat);
    if (outcome->from_trial)
        output_message(
            "note: `spex init` with the same words writes this as a description that you can edit");
}

bool learning_claim_name(GHashTable *claimed, const DescriptionOutcome *outcome, GError **error) {
    const char *name = outcome->description->name;
    const char *other = g_hash_table_lookup(claimed, name);
    if (other)
        return fail_at(error, (Place){0},
                       "%s and %s both describe a `%s`, and would share a result file; rename one",
                       other, outcome->path, name);
    g_hash_table_insert(claimed, (char *)name, (char *)outcome->path);
    return true;
}

bool learning_save(const Result *result, const char *folder, GError **error) {
    g_autofree char *name =
        result_file_name(result->description->name, result->view, result->movers);
    g_autofree char *path = g_build_filename(folder, name, NULL), *text = result_text(result);
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return fail_at(error, (Place){0}, "cannot make the folder %s: %s", folder,
                       g_strerror(errno));
    return output_write(path, text, error);
}

Progress progress_start(void) {
    const gint64 now = g_get_monotonic_time();
    const bool dumb = g_strcmp0(g_getenv("TERM"), "dumb") == 0;
    return (Progress){now, now, isatty(STDERR_FILENO) && !dumb, false};
}

void progress_show(Progress *progress, const RunState *state) {
    enum { TERMINAL_DELAY_SECONDS = 1, LOG_INTERVAL_SECONDS = 10 };
    const gint64 now = g_get_monotonic_time(), seconds = (now - progress->started) / G_USEC_PER_SEC;
    if (progress->on_terminal ? seconds < TERMINAL_DELAY_SECONDS
                              : (now - progress->shown) / G_USEC_PER_SEC < LOG_INTERVAL_SECONDS)
        return;
    progress_hide(progress);
    g_autofree char *file = g_filename_display_basename(state->path);
    g_autoptr(GString) line = g_string_new(NULL);
    g_string_printf(line, "spex: %s: %s, after %" G_GINT64_FORMAT " s", file, state->activity,
                    seconds);
    if (state->pairs > 0)
        g_string_append_printf(line, "; %zu of %zu pairs", state->pairs_done, state->pairs);
    if (progress->on_terminal) /* a line that wrapped could not be written over */
        fprintf(stderr, "%.*s", (int)output_width(STDERR_FILENO) - 1, line->str);
    else
        fprintf(stderr, "%s\n", line->str);
    progress->shown = now;
    progress->visible = progress->on_terminal;
}

void progress_hide(Progress *progress) {
    if (progress->visible)
        fputs("\r\033[K", stderr);
    progress->visible = false;
}

static void on_progress(void *progress, const RunState *state) {
    progress_show(progress, state);
}

DescriptionOutcome *learning_run_one(const char *path, const Request *request) {
    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    g_ptr_array_add(paths, (char *)path);
    Progress progress = progress_start();
    g_autoptr(GPtrArray) outcomes =
        pipeline_run(paths, request, &(Listener){NULL, on_progress, &progress});
    progress_hide(&progress);
    return g_ptr_array_steal_index(outcomes, 0);
}
