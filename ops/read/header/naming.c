#include "ops/read/header/naming.h"

#include <string.h>

static bool starts_word(const char *name, size_t at) {
    if (at == 0 || !name[at] || name[at] == '_' || name[at - 1] == '_')
        return true;
    return g_ascii_isupper(name[at]) &&
           (!g_ascii_isupper(name[at - 1]) || g_ascii_islower(name[at + 1]));
}

int name_find_word(const char *name, const char *const *words) {
    for (int i = 0; words[i]; i++) {
        const size_t length = strlen(words[i]);
        for (size_t at = 0; name[at]; at++)
            if (starts_word(name, at) && g_ascii_strncasecmp(name + at, words[i], length) == 0 &&
                starts_word(name, at + length))
                return i;
    }
    return -1;
}

size_t name_word_count(const char *name) {
    size_t count = 0;
    for (size_t at = 0; name[at]; at++)
        count += name[at] != '_' && starts_word(name, at);
    return count;
}

size_t name_last_word(const char *name) {
    size_t last = 0;
    for (size_t at = 0; name[at]; at++)
        last = name[at] != '_' && starts_word(name, at) ? at : last;
    return last;
}

bool name_mentions(const char *name, const char *const *parts) {
    while (*parts && !strcasestr(name, *parts))
        parts++;
    return *parts;
}

/* A typedef such as `HashTableEqualFunc` begins with the library's name, so only its end counts. */
static bool typedef_mentions(const CType *type, const char *const *parts) {
    enum { LAST_WORDS = 3 };
    for (guint i = 0; type && i < type->typedefs->len; i++) {
        const char *end = g_ptr_array_index(type->typedefs, i);
        while (name_word_count(end) > LAST_WORDS || *end == '_')
            for (end++; !starts_word(end - 1, 1);)
                end++;
        if (name_mentions(end, parts))
            return true;
    }
    return false;
}

bool parameter_mentions(const Parameter *parameter, const char *const *parts) {
    const char *record = parameter->type->target ? parameter->type->target->record : NULL;
    return name_mentions(parameter->name, parts) || typedef_mentions(parameter->type, parts) ||
           typedef_mentions(parameter->type->target, parts) ||
           (record && strrchr(record, '_') && name_mentions(strrchr(record, '_'), parts));
}

bool parameter_is_size(const Parameter *parameter) {
    return c_is_integer(parameter->type) &&
           (name_mentions(parameter->name, WORDS("size", "len", "bytes", "capacity")) ||
            name_has_word(parameter->name, WORDS("cap", "count", "n", "num", "nmemb", "max", "sz",
                                                 "entries", "slots", "buckets", "bits")));
}

bool name_is_index(const char *name) {
    return name_has_word(
        name, WORDS("index", "idx", "i", "pos", "position", "offset", "at", "nth", "rank"));
}

Purpose name_purpose(const char *name) {
    if (name_suggests_layout(name))
        return PURPOSE_OTHER;
    if (name_has_word(name, WORDS("size", "count", "length", "len", "cardinality", "entries",
                                  "nnodes", "used")))
        return PURPOSE_COUNT;
    if (name_has_word(name, WORDS("remove", "delete", "del", "erase", "pop", "take", "dequeue",
                                  "deq", "unset", "reset", "read", "extract", "poll", "receive",
                                  "recv", "lpop", "rpop", "trypop", "trydequeue", "shift")))
        return PURPOSE_REMOVE;
    if (name_has_word(name, WORDS("insert", "add", "put", "push", "enqueue", "enq", "append",
                                  "prepend", "set", "store", "write", "offer", "emplace", "send",
                                  "into", "lpush", "rpush", "trypush", "tryenqueue", "unshift")))
        return PURPOSE_INSERT;
    if (name_has_word(name, WORDS("get", "find", "lookup", "contains", "search", "has", "test",
                                  "query", "check", "exists", "member", "fetch", "peek", "top")))
        return PURPOSE_FIND;
    return PURPOSE_OTHER;
}

bool name_suggests_resizing(const char *name) {
    return name_has_word(name, WORDS("reserve", "shrink", "trim", "rehash", "rebuild", "compact",
                                     "optimize", "optimise", "compression", "grow", "gc"));
}

bool name_suggests_layout(const char *name) {
    return name_suggests_resizing(name) || name_mentions(name, WORDS("in_bytes", "InBytes")) ||
           name_has_word(name,
                         WORDS("capacity", "bucket", "buckets", "nbuckets", "factor", "height",
                               "depth", "memory", "mem", "stat", "stats", "statistics", "probe",
                               "root", "address", "linear", "collisions", "sizeof", "usage",
                               "slots", "path", "allocated"));
}

char *name_of_handle(const Handle *handle) {
    const char *space = strrchr(handle->name, ' ');
    char *name = g_strdup(space ? space + 1 : handle->name);
    if (strlen(name) > 2 && (g_str_has_suffix(name, "_t") || g_str_has_suffix(name, "_s")))
        name[strlen(name) - 2] = '\0';
    return name;
}

/* What follows the first `length` bytes, if that can be a name; else NULL. */
static const char *rest_of(const char *name, size_t length) {
    const char *rest = name + length + strspn(name + length, "_");
    return starts_word(name, length) && g_ascii_isalpha(*rest) ? rest : NULL;
}

/* Case and underscores do not count, so that `GQueue` is the prefix of `g_queue_push`. */
static const char *after_prefix(const char *name, const char *prefix) {
    size_t at = 0;
    for (; *prefix; prefix++) {
        if (*prefix == '_' || *prefix == '-')
            continue;
        at += strspn(name + at, "_");
        if (g_ascii_tolower(name[at++]) != g_ascii_tolower(*prefix))
            return NULL;
    }
    return rest_of(name, at);
}

static bool all_share(const GPtrArray *family, const char *name, size_t length) {
    for (guint i = 0; i < family->len; i++) {
        const char *other = ((const Declaration *)g_ptr_array_index(family, i))->name;
        if (strncmp(other, name, length) != 0 || !rest_of(other, length))
            return false;
    }
    return true;
}

const char *name_without_prefix(const Declaration *function, const char *structure,
                                const Handle *handle, const GPtrArray *family) {
    const char *name = function->name, *rest = structure ? after_prefix(name, structure) : NULL;
    g_autofree char *type = name_of_handle(handle);
    if (!rest)
        rest = after_prefix(name, type);
    for (size_t length = strlen(name); family && !rest && length > 0; length--)
        if (all_share(family, name, length))
            rest = rest_of(name, length);
    return rest ? rest : name;
}
