# A map of integers in which every key starts at 0. put returns the value that was there.
spex: 1
name: map

state:
  entries: map<int, int>

implementation:
  include: [map.h]
  sources: [map.c]
  type: IntMap *
  create: map_create()
  destroy: map_destroy(self)
  thread-safe: true

operations:
  get:
    args: {k: int}
    returns: int
    call: map_get(self, k)
    model: return entries[k];

  put:
    args: {k: int, v: int}
    returns: int
    call: map_put(self, k, v)
    model: |
      let before = entries[k];
      entries[k] = v;
      return before;
