#include "tools/cache/cache.h"

#include <fcntl.h>
#include <link.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DIGEST_LENGTH = 64 }; /* SHA-256, in hexadecimal */

struct Cache {
    char *folder;
    size_t bytes_max;
    char *program; /* a digest of the code that is running */
    bool stored;
};

json_t *bytes_to_json(const char *bytes) {
    g_autofree char *escaped = g_strescape(bytes, NULL);
    return json_string(escaped);
}

/* An object's notes hold its build ID, which the linker derives from its content. Only an object
 * with no such ID has to be read whole. */
static int digest_object(struct dl_phdr_info *object, G_GNUC_UNUSED size_t size, void *checksum) {
    static const guint32 id_note[] = {NT_GNU_BUILD_ID, 'G' | 'N' << 8 | 'U' << 16};
    bool identified = false;
    for (int pass = 0; pass < 2 && !identified; pass++)
        for (const ElfW(Phdr) *part = object->dlpi_phdr;
             part < object->dlpi_phdr + object->dlpi_phnum; part++) {
            const bool fixed = part->p_type == PT_LOAD && !(part->p_flags & PF_W);
            if (pass == 0 ? part->p_type != PT_NOTE : !fixed)
                continue;
            const guchar *bytes = (const guchar *)(object->dlpi_addr + part->p_vaddr);
            g_checksum_update(checksum, bytes, (gssize)part->p_filesz);
            identified |= pass == 0 && memmem(bytes, part->p_filesz, id_note, sizeof id_note);
        }
    return 0;
}

Cache *cache_new(const char *folder, size_t bytes_max) {
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    dl_iterate_phdr(digest_object, checksum);
    Cache *cache = g_new(Cache, 1);
    *cache = (Cache){g_strdup(folder), bytes_max, g_strdup(g_checksum_get_string(checksum)), false};
    return cache;
}

typedef struct {
    char name[DIGEST_LENGTH + 1];
    gint64 used;
    size_t bytes;
} CacheEntry;

static int newest_first(const void *one, const void *other) {
    const CacheEntry *x = one, *y = other;
    return (x->used < y->used) - (x->used > y->used);
}

static GArray *list_entries(const Cache *cache) {
    enum { BLOCK = 4096 }; /* what a small file takes on a disk */
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(CacheEntry));
    g_autoptr(GDir) folder = g_dir_open(cache->folder, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *path = g_build_filename(cache->folder, name, NULL);
        struct stat status;
        if (strlen(name) != DIGEST_LENGTH || stat(path, &status) != 0)
            continue;
        CacheEntry entry = {
            .used = status.st_mtim.tv_sec * G_USEC_PER_SEC + status.st_mtim.tv_nsec / 1000,
            .bytes = ((size_t)status.st_size / BLOCK + 1) * BLOCK,
        };
        g_strlcpy(entry.name, name, sizeof entry.name);
        g_array_append_val(entries, entry);
    }
    return entries;
}

static void trim(const Cache *cache) {
    g_autoptr(GArray) entries = list_entries(cache);
    g_array_sort(entries, newest_first);
    size_t total = 0;
    ARRAY_FOR_EACH (const CacheEntry, entry, entries) {
        total += entry->bytes;
        if (total > cache->bytes_max) {
            g_autofree char *path = g_build_filename(cache->folder, entry->name, NULL);
            unlink(path);
        }
    }
}

void cache_free(Cache *cache) {
    if (cache->stored)
        trim(cache);
    g_free(cache->folder);
    g_free(cache->program);
    g_free(cache);
}

static char *digest(const char *salt, const char *text) {
    return g_compute_hmac_for_string(G_CHECKSUM_SHA256, (const guchar *)salt, strlen(salt), text,
                                     -1);
}

static char *entry_name(const char *salt, const json_t *key) {
    g_autofree char *text = json_dumps(key, JSON_COMPACT | JSON_ENCODE_ANY);
    return digest(salt, text);
}

/* An entry is a digest of its name and its JSON, then that JSON. */
static json_t *load(const Cache *cache, const char *salt, const json_t *key) {
    g_autofree char *name = entry_name(salt, key), *text = NULL;
    g_autofree char *path = g_build_filename(cache->folder, name, NULL);
    if (!g_file_get_contents(path, &text, NULL, NULL) || strlen(text) < DIGEST_LENGTH)
        return NULL;
    g_autofree char *expected = digest(name, text + DIGEST_LENGTH);
    if (!g_str_has_prefix(text, expected))
        return NULL;
    utimensat(AT_FDCWD, path, NULL, 0);
    return json_loads(text + DIGEST_LENGTH, 0, NULL);
}

static void store(Cache *cache, const char *salt, const json_t *key, const json_t *value) {
    g_autofree char *name = entry_name(salt, key), *json = json_dumps(value, JSON_COMPACT);
    g_autofree char *path = g_build_filename(cache->folder, name, NULL);
    g_autofree char *checksum = digest(name, json), *text = g_strconcat(checksum, json, NULL);
    g_mkdir_with_parents(cache->folder, 0700);
    unlink(path); /* without flags, GLib writes over a file and does not cut it short */
    g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL);
    cache->stored = true;
}

json_t *cache_load(const Cache *cache, const json_t *key) {
    return load(cache, cache->program, key);
}

void cache_store(Cache *cache, const json_t *key, const json_t *value) {
    store(cache, cache->program, key, value);
}

json_t *cache_load_unversioned(const Cache *cache, const json_t *key) {
    return load(cache, "", key);
}

void cache_store_unversioned(Cache *cache, const json_t *key, const json_t *value) {
    store(cache, "", key, value);
}
