spex: 1
name: bounded_set
constants: {room: 100}
state: {items: set<int>}
invariant: items.size() <= room
operations:
  add:
    args: {k: int}
    returns: int
    model: if (k in items) return 0; if (items.size() == room) return -1; items.add(k); return 1;
  remove: {args: {k: int}, returns: bool, model: let had = k in items; items.remove(k); return had;}
  size: {returns: size_t, model: return items.size();}
  clear: {model: items.clear();}
