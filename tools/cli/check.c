#include "tools/cli/learning.h"
#include "tools/cli/output.h"
#include "tools/diff/review.h"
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
    GArray *reviews;
} Checker;

/* The description and view that a file called NAME.json or NAME.VIEW.json is of; else NULL. */
static const char *parse_file_name(Arena *arena, const char *file, View *view) {
    const char *name = arena_printf(arena, "%.*s", (int)strcspn(file, "."), file);
    for (*view = 0; *view <= VIEW_STATE; ++*view)
        if (g_str_equal(file, arena_own(arena, result_file_name(name, *view), g_free)))
            return name;
    return NULL;
}

static bool list_stored(Checker *checker, GError **error) {
    checker->stored = arena_list(checker->arena);
    if (checker->update && !g_file_test(checker->folder, G_FILE_TEST_EXISTS))
        return true;
    g_autoptr(GPtrArray) files = collect_names(checker->folder, error);
    for (guint i = 0; files && i < files->len; i++) {
        View view;
        const char *name = parse_file_name(checker->arena, g_ptr_array_index(files, i), &view);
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

static void set_error(Checker *checker, Review *review, const GError *error) {
    review->status = error->code == ERROR_FINDING ? STATUS_FINDING : STATUS_BROKEN;
    review->message = arena_strdup(checker->arena, error->message);
}

/* Fails unless the file at `path` is a result of the same description and view as `result`. */
static const Result *read_stored(Checker *checker, const Result *result, const char *path,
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

static void compare(Checker *checker, Review *review, const Result *result, const char *path) {
    g_autoptr(GError) error = NULL;
    if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
        review->status = STATUS_NEW;
        review->message = arena_printf(checker->arena, "%s: new, in %s; --update stores it as %s",
                                       review->name, review->file, path);
        return;
    }
    const Result *old = read_stored(checker, result, path, &error);
    Diff *diff = old ? diff_new(old, result, checker->request.timeout, &error) : NULL;
    review->diff = arena_own(checker->arena, diff, (GDestroyNotify)diff_free);
    if (!diff)
        set_error(checker, review, error);
    else if (diff_has_changes(diff))
        review->status = STATUS_CHANGED;
    else if (result_timed_out(result))
        review->status = STATUS_TIMED_OUT;
    if (!old)
        review->message = arena_printf(
            checker->arena, "%s\nRestore it, or replace it: spex learn %s --view %s -o %s",
            review->message, review->file, view_name(result->view), checker->folder);
}

static void update(Checker *checker, Review *review, const DescriptionOutcome *outcome,
                   const Result *result, const char *path) {
    g_autoptr(GError) error = NULL;
    if (outcome_timed_out(outcome)) {
        review->message =
            arena_printf(checker->arena, "%s: %s was not written, because the run timed out",
                         review->name, path);
    } else if (learning_save(result, checker->folder, &error)) {
        review->status = STATUS_UPDATED;
        review->message = arena_printf(checker->arena, "%s: wrote %s", review->name, path);
    } else {
        set_error(checker, review, error);
    }
}

static void review_result(Checker *checker, const DescriptionOutcome *outcome,
                          const Result *result) {
    g_autofree char *file = result_file_name(result->description->name, result->view);
    g_autofree char *path = g_build_filename(checker->folder, file, NULL);
    Review review = {
        .file = outcome->path,
        .name = arena_printf(checker->arena, "%.*s", (int)(strrchr(file, '.') - file), file),
    };
    compare(checker, &review, result, path);
    if (checker->update && (review.status == STATUS_NEW || review.status == STATUS_CHANGED))
        update(checker, &review, outcome, result, path);
    g_array_append_val(checker->reviews, review);
}

static void review_outcome(Checker *checker, const DescriptionOutcome *outcome) {
    g_autoptr(GError) clash = NULL;
    checker->unread |= !outcome->description;
    if (outcome->description)
        learning_claim_name(checker->claimed, outcome, &clash);
    if (outcome->error || clash) {
        Review review = {.file = outcome->path,
                         .name = outcome->description ? outcome->description->name : outcome->path};
        set_error(checker, &review, clash ? clash : outcome->error);
        if (review.status == STATUS_FINDING)
            review.message =
                arena_printf(checker->arena, "%s: a finding, with --seed %" G_GUINT64_FORMAT "\n%s",
                             review.name, checker->request.seed, review.message);
        g_array_append_val(checker->reviews, review);
        return;
    }
    for (guint i = 0; i < outcome->results->len; i++)
        review_result(checker, outcome, g_ptr_array_index(outcome->results, i));
}

/* Reads the files that other shards check, for the names of their descriptions. */
static void claim_names(Checker *checker, const GPtrArray *paths) {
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

static void review_orphans(Checker *checker) {
    for (guint i = 0; i < checker->stored->len; i++) {
        const char *file = g_ptr_array_index(checker->stored, i);
        View view;
        if (g_hash_table_contains(checker->claimed, parse_file_name(checker->arena, file, &view)))
            continue;
        const char *path =
            arena_own(checker->arena, g_build_filename(checker->folder, file, NULL), g_free);
        const char *message = arena_printf(
            checker->arena, "%s: no description gives this stored result; %s", path,
            checker->unread
                ? "it may be that of a file that could not be read"
                : "delete it, or pass --subset if its description is checked elsewhere");
        const Review review = {STATUS_ORPHANED, path, file, message, NULL};
        g_array_append_val(checker->reviews, review);
    }
}

/* Deals `files` out in turn: those of this shard to `mine`, the rest to `others`. */
static bool deal(const char *shard, const GPtrArray *files, GPtrArray *mine, GPtrArray *others,
                 guint64 *number, GError **error) {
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

static int exit_code(const GArray *reviews) {
    static const int codes[STATUS_COUNT] = {
        [STATUS_CHANGED] = ERROR_FINDING,  [STATUS_NEW] = ERROR_FINDING,
        [STATUS_ORPHANED] = ERROR_FINDING, [STATUS_TIMED_OUT] = EXIT_PARTIAL,
        [STATUS_FINDING] = ERROR_FINDING,  [STATUS_BROKEN] = ERROR_INPUT,
    };
    int code = EXIT_DONE;
    for (guint i = 0; i < reviews->len; i++)
        code = exit_worst(code, codes[g_array_index(reviews, Review, i).status]);
    return code;
}

/* With nothing to report it says nothing, so that cron sends no mail; but a person sees a line. */
static char *format_reviews(const GArray *reviews, const char *format) {
    if (g_str_equal(format, "json"))
        return review_json(reviews);
    bool quiet = !isatty(STDOUT_FILENO);
    for (guint i = 0; i < reviews->len; i++)
        quiet &= g_array_index(reviews, Review, i).status == STATUS_UNCHANGED;
    if (quiet)
        return g_strdup("");
    return g_str_equal(format, "markdown") ? review_markdown(reviews)
                                           : review_text(reviews, output_colour(STDOUT_FILENO));
}

static int report(const Arguments *arguments, const GArray *reviews, GError **error) {
    int code = exit_code(reviews);
    if (option_given(arguments, &option_junit)) {
        g_autofree char *xml = review_junit(reviews);
        g_autoptr(GError) unwritten = NULL;
        if (!output_write(option_text(arguments, &option_junit), xml, &unwritten))
            code = output_error(unwritten);
    }
    g_autofree char *text = format_reviews(reviews, option_text(arguments, &option_report_format));
    return output_print(text, error) ? code : ERROR_INPUT;
}

static void on_progress(void *progress, size_t pairs_done, size_t pairs) {
    if (((Progress *)progress)->on_terminal)
        progress_show(progress, pairs_done, pairs);
}

/* Comparing starts a thread, so it waits until no more jobs will be forked. */
static void check_files(Checker *checker, const GPtrArray *files) {
    Progress progress = progress_start();
    GPtrArray *outcomes =
        pipeline_run(files, &checker->request, &(Listener){NULL, on_progress, &progress});
    arena_own(checker->arena, outcomes, (GDestroyNotify)g_ptr_array_unref);
    progress_hide(&progress);
    for (guint i = 0; i < outcomes->len; i++)
        review_outcome(checker, g_ptr_array_index(outcomes, i));
}

static int run_check(const Arguments *arguments, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) views = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) claimed = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GArray) reviews = g_array_new(FALSE, FALSE, sizeof(Review));
    Checker checker = {.arena = arena,
                       .request = learning_request(arena, arguments),
                       .folder = option_text(arguments, &option_against),
                       .update = option_given(arguments, &option_update),
                       .claimed = claimed,
                       .reviews = reviews};
    checker.request.views_by_name = views;
    g_autoptr(GPtrArray) files = collect_files(arguments->operands, error);
    GPtrArray *mine = arena_list(arena), *others = arena_list(arena);
    guint64 shard = 0;
    if (!files || !list_stored(&checker, error) ||
        !deal(option_text(arguments, &option_shard), files, mine, others, &shard, error))
        return ERROR_INPUT;
    check_files(&checker, mine);
    if (shard == 1 && !option_given(arguments, &option_subset)) {
        claim_names(&checker, others);
        review_orphans(&checker);
    }
    return report(arguments, reviews, error);
}

const Command command_check = {
    .name = "check",
    .operands = "FILE...",
    .min_operands = 1,
    .max_operands = G_MAXSIZE,
    .summary = "learn again, audit, and compare with stored results",
    .details = "FILE is a description or a folder of them. Each is learned in every view that DIR "
               "holds for it. When nothing has changed, nothing is printed, unless to a terminal.",
    .options = (const Option *const[]){&option_against, &option_update, &option_junit,
                                       &option_report_format, &option_subset, &option_shard,
                                       &option_include, &option_define, &option_jobs,
                                       &option_timeout, &option_seed, &option_audit,
                                       &option_sanitize, &option_no_model, &option_no_cache, NULL},
    .run = run_check,
};
