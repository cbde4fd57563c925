spex: 1
name: vector
state: {items: seq<int>}
operations:
  get: {args: {i: size_t}, returns: int, requires: i < items.size(), model: "return items[i];"}
  set: {args: {i: size_t, v: int}, requires: i < items.size(), model: "items[i] = v;"}
  append: {args: {v: int}, returns: size_t, model: items.push_back(v); return items.size() - 1;}
  pop: {returns: int, model: return items.pop_back();}
  length: {returns: size_t, model: return items.size();}
