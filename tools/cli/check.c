#include "gen_spex/result/caveats.h"
#include "tools/cli/learning.h"
#include "tools/cli/output.h"
#include "tools/diff/check_report.h"
#include "tools/pipeline/collect.h"

#include <string.h>
#include <unistd.h>

static const Option option_against = {
    .name = "against",
    .kind = OPTION_FOLDER,
    .value = "DIR",
    .required = true,
    .help = "the stored results, as `spex learn -o DIR` writes them",
};
static const Option option_update = {
    .name = "update",
    .help = "store the results that are new or have changed in meaning",
};
static const Option option_junit = {
    .name = "junit",
    .kind = OPTION_FILE,
    .value = "OUT.xml",
    .help = "also write a JUnit report",
};
static const Option option_subset = {
    .name = "subset",
    .help = "DIR also holds results of other descriptions; do not report them",
};
static const Option option_shard = {
    .name = "shard",
    .kind = OPTION_TEXT,
    .value = "I/N",
    .fallback = "1/1",
    .help = "check only the I-th of N equal shares of the files",
};

typedef struct {
    Arena *arena;
    Request request;
    const char *folder;
    bool update;
    GPtrArray *stored;   /* the names of the result files in the folder */
    GHashTable *claimed; /* the names of the descriptions seen */
    bool unread;         /* some file could not be read, so its descriptions' names are unknown */
    GArray *entries;
} CheckRun;

/* The description and view that a file called NAME.json or NAME.VIEW.json is of; else NULL. Files
 * of movers count with --movers, and the others without. */
static const char *parse_file_name(const CheckRun *checker, const char *file, View *view) {
    Arena *arena = checker->arena;
    const char *name = arena_printf(arena, "%.*s", (int)strcspn(file, "."), file);
    for (*view = 0; *view <= VIEW_STATE; ++*view)
        if (g_str_equal(
                file,
                arena_own(arena, result_file_name(name, *view, checker->request.movers), g_free)))
            return name;
    return NULL;
}

static bool list_stored(CheckRun *checker, GError **error) {
    checker->stored = arena_list(checker->arena);
    if (checker->update && !g_file_test(checker->folder, G_FILE_TEST_EXISTS))
        return true;
    g_autoptr(GPtrArray) files = collect_names(checker->folder, error);
    for (guint i = 0; files && i < files->len; i++) {
        View view;
        const char *name = parse_file_name(checker, g_ptr_array_index(files, i), &view);
        if (!name)
            continue;
        g_ptr_array_add(checker->stored, arena_strdup(checker->arena, files->pdata[i]));
        ViewSet *views = g_hash_table_lookup(checker->request.views_by_name, name);
        views = views ? views : arena_alloc(checker->arena, ViewSet, 1);
        *views |= 1U << view;
        g_hash_table_insert(checker->request.views_by_name, (char *)name, views);
    }
    return files != NULL;
}

static void set_error(CheckRun *checker, CheckEntry *entry, const GError *error) {
    entry->status = error->code == ERROR_FINDING ? STATUS_FINDING : STATUS_BROKEN;
    entry->message = arena_strdup(checker->arena, error->message);
}

/* Fails unless the file at `path` is a result of the same description and view as `result`. */
static const Result *read_stored(CheckRun *checker, const Result *result, const char *path,
                                 GError **error) {
    const Result *old =
        arena_own(checker->arena, result_read(path, error), (GDestroyNotify)result_free);
    if (!old || (old->view == result->view &&
                 g_str_equal(old->description->name, result->description->name)))
        return old;
    fail_at(error, (Place){0},
            "%s: this holds the `%s` view of `%s`, which is not what it is called", path,
            view_name(old->view), old->description->name);
    return NULL;
}

static bool leaves_out(const Description *description, const char *function) {
    LIST_FOR_EACH (const LeftOut, item, description->left_out)
        if (g_str_equal(item->function, function))
            return true;
    return false;
}

/* A sentence on the functions that `now` leaves out and `before` (or NULL) did not; or NULL. */
static const char *name_uncovered(Arena *arena, const CheckEntry *entry, const Description *now,
                                  const Description *before) {
    enum { NAMES_MAX = 10 }; /* about two lines */
    GPtrArray *names = arena_list(arena);
    LIST_FOR_EACH (const LeftOut, item, now->left_out)
        if (!before || !leaves_out(before, item->function))
            g_ptr_array_add(names, arena_printf(arena, "`%s`", item->function));
    return names->len == 0 ? NULL
                           : arena_printf(arena, "%s: no operation covers %s", entry->name,
                                          caveats_list(arena, names, NAMES_MAX));
}

/* A function that has appeared since `old` was stored is worth a report, but fails nothing. */
static void check_uncovered(CheckRun *checker, CheckEntry *entry, const Result *old,
                            const Result *result) {
    const char *added = old->has_caveats ? name_uncovered(checker->arena, entry,
                                                          result->description, old->description)
                                         : NULL;
    if (!added)
        return;
    entry->note = arena_printf(checker->arena, "%s, which the stored result does not list", added);
    if (entry->status == STATUS_UNCHANGED)
        entry->status = STATUS_UNCOVERED;
}

static void compare(CheckRun *checker, CheckEntry *entry, const Result *result, const char *path) {
    g_autoptr(GError) error = NULL;
    if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
        entry->status = STATUS_NEW;
        entry->message = arena_printf(checker->arena, "%s: new, in %s; --update stores it as %s",
                                      entry->name, entry->file, path);
        return;
    }
    const Result *old = read_stored(checker, result, path, &error);
    Diff *diff = old ? diff_new(old, result, checker->request.timeout, &error) : NULL;
    entry->diff = arena_own(checker->arena, diff, (GDestroyNotify)diff_free);
    if (!diff)
        set_error(checker, entry, error);
    else if (diff_has_changes(diff))
        entry->status = STATUS_CHANGED;
    else if (result_timed_out(result))
        entry->status = STATUS_TIMED_OUT;
    if (old)
        check_uncovered(checker, entry, old, result);
    else
        entry->message = arena_printf(
            checker->arena, "%s\nRestore it, or replace it: spex learn %s --view %s%s -o %s",
            entry->message, entry->file, view_name(result->view), result->movers ? " --movers" : "",
            checker->folder);
}

static void update(CheckRun *checker, CheckEntry *entry, const DescriptionOutcome *outcome,
                   const Result *result, const char *path) {
    g_autoptr(GError) error = NULL;
    if (outcome_timed_out(outcome)) {
        entry->message = arena_printf(
            checker->arena, "%s: %s was not written, because the run timed out", entry->name, path);
    } else if (learning_save(result, checker->folder, &error)) {
        entry->status = STATUS_UPDATED;
        entry->message = arena_printf(checker->arena, "%s: wrote %s", entry->name, path);
    } else {
        set_error(checker, entry, error);
    }
}

static void check_result(CheckRun *checker, const DescriptionOutcome *outcome,
                         const Result *result) {
    g_autofree char *file =
        result_file_name(result->description->name, result->view, result->movers);
    g_autofree char *path = g_build_filename(checker->folder, file, NULL);
    CheckEntry entry = {
        .file = outcome->path,
        .name = arena_printf(checker->arena, "%.*s", (int)(strrchr(file, '.') - file), file),
    };
    entry.note = name_uncovered(checker->arena, &entry, result->description, NULL);
    compare(checker, &entry, result, path);
    if (checker->update && (entry.status == STATUS_NEW || entry.status == STATUS_CHANGED ||
                            entry.status == STATUS_UNCOVERED))
        update(checker, &entry, outcome, result, path);
    g_array_append_val(checker->entries, entry);
}

static void check_outcome(CheckRun *checker, const DescriptionOutcome *outcome) {
    g_autoptr(GError) clash = NULL;
    checker->unread |= !outcome->description;
    if (outcome->description)
        learning_claim_name(checker->claimed, outcome, &clash);
    if (outcome->error || clash) {
        CheckEntry entry = {.file = outcome->path,
                            .name =
                                outcome->description ? outcome->description->name : outcome->path};
        set_error(checker, &entry, clash ? clash : outcome->error);
        if (entry.status == STATUS_FINDING)
            entry.message =
                arena_printf(checker->arena, "%s: a finding, with --seed %" G_GUINT64_FORMAT "\n%s",
                             entry.name, checker->request.seed, entry.message);
        g_array_append_val(checker->entries, entry);
        return;
    }
    for (guint i = 0; i < outcome->results->len; i++)
        check_result(checker, outcome, g_ptr_array_index(outcome->results, i));
}

/* Reads the files that other shards check, for the names of their descriptions. */
static void claim_names(CheckRun *checker, const GPtrArray *paths) {
    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(GPtrArray) descriptions =
            request_read(&checker->request, g_ptr_array_index(paths, i), NULL, NULL);
        checker->unread |= !descriptions;
        for (guint j = 0; descriptions && j < descriptions->len; j++) {
            const Description *description = g_ptr_array_index(descriptions, j);
            g_hash_table_insert(checker->claimed, arena_strdup(checker->arena, description->name),
                                g_ptr_array_index(paths, i));
        }
    }
}

static void check_orphans(CheckRun *checker) {
    LIST_FOR_EACH (const char, file, checker->stored) {
        View view;
        if (g_hash_table_contains(checker->claimed, parse_file_name(checker, file, &view)))
            continue;
        const char *path =
            arena_own(checker->arena, g_build_filename(checker->folder, file, NULL), g_free);
        const char *message = arena_printf(
            checker->arena, "%s: no description gives this stored result; %s", path,
            checker->unread
                ? "it may be that of a file that could not be read"
                : "delete it, or pass --subset if its description is checked elsewhere");
        const CheckEntry entry = {
            .status = STATUS_ORPHANED, .file = path, .name = file, .message = message};
        g_array_append_val(checker->entries, entry);
    }
}

/* Shares `files` out in rotation: those of this shard to `mine`, the rest to `others`. */
static bool select_shard(const char *shard, const GPtrArray *files, GPtrArray *mine,
                         GPtrArray *others, guint64 *number, GError **error) {
    g_auto(GStrv) parts = g_strsplit(shard, "/", -1);
    guint64 count;
    if (g_strv_length(parts) != 2 ||
        !g_ascii_string_to_unsigned(parts[1], 10, 1, G_MAXUINT, &count, NULL) ||
        !g_ascii_string_to_unsigned(parts[0], 10, 1, count, number, NULL))
        return fail_at(error, (Place){0}, "--shard takes I/N with I from 1 to N, not `%s`", shard);
    for (guint i = 0; i < files->len; i++)
        g_ptr_array_add(i % count == *number - 1 ? mine : others, g_ptr_array_index(files, i));
    return true;
}

static int exit_code(const GArray *entries) {
    static const int codes[STATUS_COUNT] = {
        [STATUS_CHANGED] = ERROR_FINDING,  [STATUS_NEW] = ERROR_FINDING,
        [STATUS_ORPHANED] = ERROR_FINDING, [STATUS_TIMED_OUT] = EXIT_PARTIAL,
        [STATUS_FINDING] = ERROR_FINDING,  [STATUS_BROKEN] = ERROR_INPUT,
    };
    int code = EXIT_DONE;
    for (guint i = 0; i < entries->len; i++)
        code = exit_worst(code, codes[g_array_index(entries, CheckEntry, i).status]);
    return code;
}

/* With nothing to report it says nothing, so that cron sends no mail; but a person sees a line. */
static char *format_entries(const GArray *entries, const char *format) {
    if (g_str_equal(format, "json"))
        return check_report_json(entries);
    bool quiet = !isatty(STDOUT_FILENO);
    for (guint i = 0; i < entries->len; i++)
        quiet &= g_array_index(entries, CheckEntry, i).status == STATUS_UNCHANGED;
    if (quiet)
        return g_strdup("");
    return g_str_equal(format, "markdown")
               ? check_report_markdown(entries)
               : check_report_text(entries, output_colour(STDOUT_FILENO));
}

static int report(const Arguments *arguments, const GArray *entries, GError **error) {
    int code = exit_code(entries);
    if (option_given(arguments, &option_junit)) {
        g_autofree char *xml = check_report_junit(entries);
        g_autoptr(GError) unwritten = NULL;
        if (!output_write(option_text(arguments, &option_junit), xml, &unwritten))
            code = output_error(unwritten);
    }
    g_autofree char *text = format_entries(entries, option_text(arguments, &option_report_format));
    return output_print(text, error) ? code : ERROR_INPUT;
}

static void on_progress(void *progress, const RunState *state) {
    if (((Progress *)progress)->on_terminal)
        progress_show(progress, state);
}

/* Comparing starts a thread, so it waits until no more jobs will be forked. */
static void check_files(CheckRun *checker, const GPtrArray *files) {
    Progress progress = progress_start();
    GPtrArray *outcomes =
        pipeline_run(files, &checker->request, &(Listener){NULL, on_progress, &progress});
    arena_own(checker->arena, outcomes, (GDestroyNotify)g_ptr_array_unref);
    progress_hide(&progress);
    for (guint i = 0; i < outcomes->len; i++)
        check_outcome(checker, g_ptr_array_index(outcomes, i));
}

static int run_check(const Arguments *arguments, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) views = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) claimed = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(CheckEntry));
    CheckRun checker = {.arena = arena,
                        .request = learning_request(arena, arguments),
                        .folder = option_text(arguments, &option_against),
                        .update = option_given(arguments, &option_update),
                        .claimed = claimed,
                        .entries = entries};
    checker.request.views_by_name = views;
    g_autoptr(GPtrArray) files = collect_files(arguments->operands, error);
    GPtrArray *mine = arena_list(arena), *others = arena_list(arena);
    guint64 shard = 0;
    if (!files || !list_stored(&checker, error) ||
        !select_shard(option_text(arguments, &option_shard), files, mine, others, &shard, error))
        return ERROR_INPUT;
    check_files(&checker, mine);
    if (shard == 1 && !option_given(arguments, &option_subset)) {
        claim_names(&checker, others);
        check_orphans(&checker);
    }
    return report(arguments, entries, error);
}

const Command command_check = {
    .name = "check",
    .operands = "FILE... [SOURCE.c]...",
    .min_operands = 1,
    .max_operands = G_MAXSIZE,
    .takes_sources = true,
    .summary = "learn again, audit, and compare with stored results",
    .details = "FILE is a description or a folder of them. Each is learned in every view that DIR "
               "holds for it. When nothing has changed, nothing is printed, unless to a terminal.",
    .options = (const Option *const[]){&option_against, &option_update, &option_junit,
                                       &option_report_format, &option_subset, &option_shard,
                                       LIBRARY_OPTIONS, &option_jobs, &option_timeout, &option_seed,
                                       &option_audit, &option_sanitize, &option_no_model,
                                       &option_no_infer, &option_movers, &option_no_cache, NULL},
    .run = run_check,
};
