# The cache of specs/lru.yaml, with a model, so that its conditions are proved.
spex: 1
name: lru_modelled
constants: {capacity: 4}
state:
  values: map<int, int>
  order: seq<int> # the keys, from the most recently used
implementation:
  include: [../../specs/lru.h]
  sources: [../../specs/lru.c]
  type: Lru *
  create: lru_create(capacity)
  destroy: lru_destroy(self)
operations:
  get:
    args: {k: int}
    returns: bool
    outputs: {v: int}
    call: lru_get(self, k, &v)
    model: |
      if (!(k in order)) return false;
      order.remove(k);
      order.push_front(k);
      v = values[k];
      return true;
  put:
    args: {k: int, v: int}
    call: lru_put(self, k, v)
    model: |
      if (k in order) order.remove(k);
      else if (order.size() == capacity) values.remove(order.pop_back());
      order.push_front(k);
      values[k] = v;
  contains:
    args: {k: int}
    returns: bool
    call: lru_contains(self, k)
    model: return k in order;
  remove:
    args: {k: int}
    returns: bool
    call: lru_remove(self, k)
    model: |
      if (!(k in order)) return false;
      order.remove(k);
      values.remove(k);
      return true;
  size:
    returns: size_t
    call: lru_size(self)
    model: return order.size();
