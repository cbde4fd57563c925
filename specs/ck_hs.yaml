# Concurrency Kit's hash set, holding its keys directly. Debian package: libck-dev.
# The library marks an empty slot with 0, so that is no key. (It marks a deleted one with a word of
# ones, which no 32-bit key is.)
spex: 1
name: ck_hs

state:
  keys: set<uint32_t>
invariant: "!(0 in keys)"

implementation:
  include: [ck_hs.h, stdlib.h]
  pkg-config: [ck]
  prelude: |
    #define KEY(k) ((void *)(uintptr_t)(k))
    #define HASH(k) ck_hs_hash(&self, KEY(k))

    static unsigned long mix(const void *key, unsigned long seed) {
        unsigned long product = ((uintptr_t)key + seed) * 0x9e3779b97f4a7c15;
        return product ^ product >> 32;
    }

    /* A reader may still be in a table whose release is deferred, so it is kept until `destroy`. */
    static void **retired;
    static size_t n_retired;

    static void release(void *memory, size_t size, bool defer) {
        if (defer) {
            retired = realloc(retired, (n_retired + 1) * sizeof *retired);
            retired[n_retired++] = memory;
        } else {
            free(memory);
        }
    }

    static struct ck_malloc allocator = {.malloc = malloc, .free = release};
  type: ck_hs_t
  create: ck_hs_init(&self, CK_HS_MODE_SPMC | CK_HS_MODE_DIRECT, mix, NULL, &allocator, 8, 1)
  destroy: |
    ck_hs_destroy(&self);
    while (n_retired > 0) free(retired[--n_retired]);
  thread-safe: true

operations:
  # The key, or 0.
  get:
    args: {k: uint32_t}
    requires: k != 0
    returns: uint32_t
    call: (uintptr_t)ck_hs_get(&self, HASH(k), KEY(k))
    model: "return k in keys ? k : 0;"

  put:
    role: writer
    args: {k: uint32_t}
    requires: k != 0
    returns: bool
    call: ck_hs_put(&self, HASH(k), KEY(k))
    model: |
      let absent = !(k in keys);
      keys.add(k);
      return absent;

  put_unique:
    role: writer
    args: {k: uint32_t}
    requires: k != 0 && !(k in keys)
    guard: k != 0 && !ck_hs_get(&self, HASH(k), KEY(k))
    returns: bool
    call: ck_hs_put_unique(&self, HASH(k), KEY(k))
    model: |
      keys.add(k);
      return true;

  set:
    role: writer
    args: {k: uint32_t}
    requires: k != 0
    returns: bool
    outputs: {previous: uint32_t}
    call: |
      void *replaced;
      bool stored = ck_hs_set(&self, HASH(k), KEY(k), &replaced);
      previous = (uintptr_t)replaced;
      return stored;
    model: |
      if (k in keys) previous = k;
      keys.add(k);
      return true;

  # The key, or 0.
  remove:
    role: writer
    args: {k: uint32_t}
    requires: k != 0
    returns: uint32_t
    call: (uintptr_t)ck_hs_remove(&self, HASH(k), KEY(k))
    model: |
      if (!(k in keys)) return 0;
      keys.remove(k);
      return k;

  count:
    role: writer
    returns: unsigned long
    call: ck_hs_count(&self)
    model: return keys.size();

  gc:
    role: writer
    returns: bool
    call: ck_hs_gc(&self, 0, 0)
    model: return true;

  reset:
    role: writer
    returns: bool
    call: ck_hs_reset(&self)
    model: |
      keys.clear();
      return true;
