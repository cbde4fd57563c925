# An LRU cache whose miss cannot be told from a stored -1, and whose order shows after 39 evictions.
spex: 1
name: cache
implementation:
  include: [string.h]
  prelude: |
    struct cache { int count, keys[40], values[40]; };
    static int find(struct cache *c, int k) {
        for (int i = 0; i < c->count; i++)
            if (c->keys[i] == k) return i;
        return -1;
    }
    static int use(struct cache *c, int at, int k, int v) {
        memmove(c->keys + 1, c->keys, at * sizeof(int));
        memmove(c->values + 1, c->values, at * sizeof(int));
        c->keys[0] = k;
        return c->values[0] = v;
    }
  type: struct cache
  create: self.count = 0;
operations:
  get:
    args: {k: int}
    returns: int
    call: |
      int at = find(&self, k);
      return at < 0 ? -1 : use(&self, at, k, self.values[at]);
  put:
    args: {k: int, v: int}
    call: |
      int at = find(&self, k);
      use(&self, at >= 0 ? at : self.count < 40 ? self.count++ : 39, k, v);
