spex: 1
name: deque
state: {items: seq<int>}
operations:
  push_front: {args: {k: int}, model: items.push_front(k);}
  push_back: {args: {k: int}, model: items.push_back(k);}
  pop_front: {returns: int, requires: items.size() > 0, model: return items.pop_front();}
  pop_back:
    returns: bool
    outputs: {k: int}
    model: if (items.size() == 0) return false; k = items.pop_back(); return true;
  has: {args: {k: int}, returns: bool, model: return k in items;}
