# A hash set of integers.
spex: 1
name: set

state:
  items: set<int>

implementation:
  include: [set.h]
  sources: [set.c]
  type: IntSet *
  create: set_create()
  destroy: set_destroy(self)
  thread-safe: true

operations:
  contains:
    args: {k: int}
    returns: bool
    call: set_contains(self, k)
    model: return k in items;

  add:
    args: {k: int}
    returns: bool
    call: set_add(self, k)
    model: |
      let absent = !(k in items);
      items.add(k);
      return absent;

  remove:
    args: {k: int}
    returns: bool
    call: set_remove(self, k)
    model: |
      let present = k in items;
      items.remove(k);
      return present;

  size:
    returns: size_t
    call: set_size(self)
    model: return items.size();
