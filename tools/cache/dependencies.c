#include "tools/cache/dependencies.h"

#include "ops/toolchain/c_file.h"
#include "tools/cache/cache.h"

#include <fcntl.h>
#include <stdint.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/* A larger file (a compiler, libc) is not hashed: once its stamp changes, it counts as changed. */
enum { HASHED_BYTES_MAX = 1 << 20 };

static const gint64 nanoseconds_a_second = 1000000000;

struct Dependencies {
    gint64 started;
    bool incomplete;
    json_t *files; /* path: [stamp, digest] */
    json_t *searches, *folders, *commands;
};

static gint64 nanoseconds(struct timespec time) {
    return time.tv_sec * nanoseconds_a_second + time.tv_nsec;
}

static gint64 time_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return nanoseconds(now);
}

gint64 dependencies_clock(void) {
    enum { PAUSES_MAX = 100, PAUSE_MICROSECONDS = 250 }; /* 25 ms; a tick is at most 10 */
    const gint64 now = time_on(CLOCK_REALTIME);
    for (int i = 0; i < PAUSES_MAX && time_on(CLOCK_REALTIME_COARSE) <= now; i++)
        g_usleep(PAUSE_MICROSECONDS);
    return time_on(CLOCK_REALTIME_COARSE);
}

Dependencies *dependencies_new(gint64 started) {
    Dependencies *deps = g_new(Dependencies, 1);
    *deps = (Dependencies){started, false, json_object(), json_array(), json_array(), json_array()};
    return deps;
}

void dependencies_free(Dependencies *deps) {
    json_decref(deps->files);
    json_decref(deps->searches);
    json_decref(deps->folders);
    json_decref(deps->commands);
    g_free(deps);
}

/* No write can leave this as it was, since a program cannot set the time of last change. */
static char *stamp_of(const struct stat *status) {
    return g_strdup_printf("%jx %jx %jx %jx", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino,
                           (uintmax_t)status->st_size, (uintmax_t)nanoseconds(status->st_ctim));
}

static char *digest_of(const char *path, const struct stat *status) {
    g_autofree char *bytes = NULL;
    gsize length;
    if (status->st_size > HASHED_BYTES_MAX || !g_file_get_contents(path, &bytes, &length, NULL))
        return NULL;
    return g_compute_checksum_for_data(G_CHECKSUM_SHA256, (const guchar *)bytes, length);
}

/* A file system that keeps whole seconds may round down by two. */
static bool changed_since(const struct stat *status, gint64 time) {
    const gint64 rounding = status->st_ctim.tv_nsec == 0 ? 2 * nanoseconds_a_second : 0;
    return nanoseconds(status->st_ctim) + rounding >= time;
}

void dependencies_add_file(Dependencies *deps, const char *path) {
    g_autoptr(json_t) key = bytes_to_json(path);
    if (json_object_get(deps->files, json_string_value(key)))
        return;
    struct stat status, link;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        deps->incomplete = true;
        return;
    }
    g_autofree char *digest = digest_of(path, &status);
    /* Looked at again, so that the digest is known to be of what the work read. */
    if (lstat(path, &link) != 0 || stat(path, &status) != 0 ||
        changed_since(&status, deps->started) || changed_since(&link, deps->started))
        deps->incomplete = true;
    g_autofree char *stamp = stamp_of(&status);
    json_object_set_new(deps->files, json_string_value(key), json_pack("[s s?]", stamp, digest));
}

static bool file_holds(const char *key, const json_t *record) {
    g_autofree char *path = g_strcompress(key);
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    g_autofree char *stamp = stamp_of(&status);
    if (g_strcmp0(stamp, json_string_value(json_array_get(record, 0))) == 0)
        return true;
    g_autofree char *digest = digest_of(path, &status);
    return digest && g_strcmp0(digest, json_string_value(json_array_get(record, 1))) == 0;
}

static GStrv words_from_json(const json_t *list) {
    GStrv words = g_new0(char *, json_array_size(list) + 1);
    for (size_t i = 0; i < json_array_size(list); i++)
        words[i] = g_strcompress(json_string_value(json_array_get(list, i)));
    return words;
}

static json_t *words_to_json(const char *const *words) {
    json_t *list = json_array();
    for (; *words; words++)
        json_array_append_new(list, bytes_to_json(*words));
    return list;
}

/* The path of each file that the search could find. */
static GPtrArray *run_search(const json_t *search) {
    g_auto(GStrv) folders = words_from_json(json_object_get(search, "folders"));
    g_auto(GStrv) names = words_from_json(json_object_get(search, "names"));
    GPtrArray *found = g_ptr_array_new_with_free_func(g_free);
    for (char **folder = folders; *folder; folder++) {
        const int descriptor = open(*folder, O_PATH | O_DIRECTORY | O_CLOEXEC);
        if (descriptor < 0)
            continue;
        struct stat status;
        for (char **name = names; *name; name++)
            if (fstatat(descriptor, *name, &status, 0) == 0 && S_ISREG(status.st_mode))
                g_ptr_array_add(found, **name == '/' ? g_strdup(*name)
                                                     : g_build_filename(*folder, *name, NULL));
        close(descriptor);
    }
    return found;
}

/* What is found is recorded as files, so their number is enough to show a new one. */
void dependencies_add_search(Dependencies *deps, GHashTable *folders, GHashTable *names) {
    g_autofree const char **folder_list = (void *)g_hash_table_get_keys_as_array(folders, NULL);
    g_autofree const char **name_list = (void *)g_hash_table_get_keys_as_array(names, NULL);
    json_t *search = json_pack("{so so}", "folders", words_to_json(folder_list), "names",
                               words_to_json(name_list));
    g_autoptr(GPtrArray) found = run_search(search);
    for (guint i = 0; i < found->len; i++)
        dependencies_add_file(deps, g_ptr_array_index(found, i));
    json_object_set_new(search, "found", json_integer(found->len));
    json_array_append_new(deps->searches, search);
}

static bool search_holds(const json_t *search) {
    g_autoptr(GPtrArray) found = run_search(search);
    return found->len == json_integer_value(json_object_get(search, "found"));
}

/* The stamp of each source and header in `folder`, and the names of its folders. Sets *is_fresh if
 * a file has changed since `started`. */
static json_t *list_sources(const char *folder, gint64 started, bool *is_fresh) {
    json_t *listing = json_object();
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        struct stat status;
        if (name[0] == '.' || stat(path, &status) != 0)
            continue;
        const bool is_code = c_file_is_source(name) || g_str_has_suffix(name, ".h");
        g_autofree char *stamp = is_code ? stamp_of(&status) : NULL;
        g_autoptr(json_t) key = bytes_to_json(name);
        if (is_code || S_ISDIR(status.st_mode))
            json_object_set_new(listing, json_string_value(key), json_pack("s?", stamp));
        *is_fresh |= is_code && changed_since(&status, started);
    }
    return listing;
}

void dependencies_add_sources_in(Dependencies *deps, const char *folder) {
    json_array_append_new(deps->folders,
                          json_pack("[o o]", bytes_to_json(folder),
                                    list_sources(folder, deps->started, &deps->incomplete)));
}

static bool folder_holds(const json_t *record) {
    g_autofree char *folder = g_strcompress(json_string_value(json_array_get(record, 0)));
    bool is_fresh = false;
    g_autoptr(json_t) listing = list_sources(folder, 0, &is_fresh);
    return json_equal(listing, json_array_get(record, 1));
}

/* NULL if it fails. */
static json_t *run_command(const json_t *command) {
    g_autofree char *folder = g_strcompress(json_string_value(json_object_get(command, "folder")));
    g_auto(GStrv) argv = words_from_json(json_object_get(command, "argv"));
    g_autofree char *output = NULL;
    int status = 0;
    const bool ran =
        g_spawn_sync(folder, argv, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL, NULL,
                     NULL, &output, NULL, &status, NULL);
    return ran && status == 0 ? bytes_to_json(output) : NULL;
}

void dependencies_add_command(Dependencies *deps, const char *folder, const char *const *argv) {
    json_t *command =
        json_pack("{so so}", "folder", bytes_to_json(folder), "argv", words_to_json(argv));
    json_t *output = run_command(command);
    deps->incomplete |= !output;
    object_put(command, "output", output);
    json_array_append_new(deps->commands, command);
}

static bool command_line_holds(const json_t *command) {
    g_autoptr(json_t) output = run_command(command);
    return json_equal(output, json_object_get(command, "output"));
}

void dependencies_add_unknown(Dependencies *deps) {
    deps->incomplete = true;
}

json_t *dependencies_record(const Dependencies *deps) {
    return deps->incomplete
               ? NULL
               : json_pack("{sO sO sO sO}", "files", deps->files, "folders", deps->folders,
                           "searches", deps->searches, "commands", deps->commands);
}

static bool all_hold(const json_t *list, bool (*holds)(const json_t *)) {
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!holds(json_array_get(list, i)))
            return false;
    return true;
}

bool dependencies_unchanged(const json_t *record) {
    json_t *files = json_object_get(record, "files");
    for (void *i = json_object_iter(files); i; i = json_object_iter_next(files, i))
        if (!file_holds(json_object_iter_key(i), json_object_iter_value(i)))
            return false;
    return files && all_hold(json_object_get(record, "searches"), search_holds) &&
           all_hold(json_object_get(record, "folders"), folder_holds) &&
           all_hold(json_object_get(record, "commands"), command_line_holds);
}
