spex: 1
name: window
constants: {width: 40}
state: {items: seq<int>}
invariant: items.size() <= width
operations:
  push: {args: {k: int}, model: if (items.size() == width) items.pop_front(); items.push_back(k);}
  pop: {returns: int, requires: items.size() > 0, model: return items.pop_front();}
  length: {returns: int, model: return items.size();}
