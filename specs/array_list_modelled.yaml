# The list of array_list.yaml, with a model, so that its conditions are proved for any length.
spex: 1
name: array_list_modelled
state:
  items: seq<int>
implementation:
  include: [array_list.h]
  sources: [array_list.c]
  type: ArrayList *
  create: array_list_create()
  destroy: array_list_destroy(self)
operations:
  append:
    args: {v: int}
    call: array_list_append(self, v)
    model: items.push_back(v);
  insert:
    args: {i: size_t, v: int}
    requires: i <= items.size()
    call: array_list_insert(self, i, v)
    model: items.insert_at(i, v);
  remove:
    args: {i: size_t}
    requires: i < items.size()
    returns: int
    call: array_list_remove(self, i)
    model: return items.remove_at(i);
  get:
    args: {i: size_t}
    requires: i < items.size()
    returns: int
    call: array_list_get(self, i)
    model: return items[i];
  set:
    args: {i: size_t, v: int}
    requires: i < items.size()
    returns: int
    call: array_list_set(self, i, v)
    model: |
      let old = items[i];
      items[i] = v;
      return old;
  index_of:
    args: {v: int}
    returns: long
    call: array_list_index_of(self, v)
    model: return items.index_of(v);
  size:
    returns: size_t
    call: array_list_size(self)
    model: return items.size();
