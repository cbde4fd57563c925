#include "ops/lang/value.h"

#include <string.h>

/* An interned value is a hash of its content with this bit set, and none above. */
enum { INTERNED_BIT = 120 };

typedef struct {
    Value value; /* first, so that the entry is its own key */
    size_t length;
    char bytes[];
} Interned;

static guint hash_value(const void *value) {
    return (guint)(*(const Value *)value ^ *(const Value *)value >> 88);
}

static gboolean same_value(const void *one, const void *other) {
    return *(const Value *)one == *(const Value *)other;
}

static GHashTable *interned(void) {
    static GHashTable *table;
    if (!table)
        table = g_hash_table_new(hash_value, same_value);
    return table;
}

/* FNV-1a in 128 bits. */
static Value hash_content(const guint8 *bytes, size_t length) {
    __extension__ typedef unsigned __int128 Hash;
    const Hash prime = ((Hash)1 << 88) + 0x13b, marker = (Hash)1 << INTERNED_BIT;
    Hash hash = (Hash)0x6c62272e07bb0142U << 64 | 0x62b821756295c58dU;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ bytes[i]) * prime;
    return (Value)(marker | hash % marker);
}

Value value_intern(const void *bytes, size_t length) {
    Value value = hash_content(bytes, length);
    for (const Interned *old; (old = g_hash_table_lookup(interned(), &value)); value++)
        if (old->length == length && memcmp(old->bytes, bytes, length) == 0)
            return value;
    Interned *entry = g_malloc(sizeof *entry + length);
    entry->value = value;
    entry->length = length;
    memcpy(entry->bytes, bytes, length);
    g_hash_table_add(interned(), entry);
    return value;
}

bool value_content(Value value, GString *content) {
    const Interned *entry = g_hash_table_lookup(interned(), &value);
    if (entry)
        g_string_append_len(content, entry->bytes, (gssize)entry->length);
    return entry != NULL;
}
