# GLib's GHashTable, from strings to pointers. Debian package: libglib2.0-dev.
spex: 1
name: ghashtable

state:
  entries: map<string, pointer>

implementation:
  include: [glib.h]
  pkg-config: [glib-2.0]
  type: GHashTable *
  create: g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)
  destroy: g_hash_table_unref(self)

operations:
  insert:
    args: {k: string, v: pointer}
    returns: bool
    call: g_hash_table_insert(self, g_strdup(k), v)
    model: |
      let absent = !(k in entries);
      entries[k] = v;
      return absent;

  # Null for a missing key, and for a stored null.
  lookup:
    args: {k: string}
    returns: pointer
    call: g_hash_table_lookup(self, k)
    model: return entries[k];

  lookup_extended:
    args: {k: string}
    returns: bool
    outputs: {v: pointer}
    call: g_hash_table_lookup_extended(self, k, NULL, &v)
    model: |
      v = entries[k];
      return k in entries;

  contains:
    args: {k: string}
    returns: bool
    call: g_hash_table_contains(self, k)
    model: return k in entries;

  remove:
    args: {k: string}
    returns: bool
    call: g_hash_table_remove(self, k)
    model: |
      let present = k in entries;
      entries.remove(k);
      return present;

  size:
    returns: unsigned
    call: g_hash_table_size(self)
    model: return entries.size();

  remove_all:
    call: g_hash_table_remove_all(self)
    model: entries.clear();

# For the ThreadSanitizer shim. Tables with other hash functions are left alone.
interface:
  create:
    - g_hash_table_new(g_str_hash, g_str_equal)
    - g_hash_table_new_full(g_str_hash, g_str_equal, _, _)
  retain: g_hash_table_ref(self)
  destroy: g_hash_table_destroy(self)
  insert:
    - g_hash_table_replace(self, k, v)
    - g_hash_table_add(self, v = k)
  remove: g_hash_table_steal(self, k)
  remove_all: g_hash_table_steal_all(self)
