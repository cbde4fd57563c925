spex: 1
name: sorted_set
state: {items: set<int>}
operations:
  add: {args: {k: int}, model: items.add(k);}
  least: {returns: int, requires: items.size() > 0, model: return items.min();}
  take_least: {returns: int, requires: items.size() > 0, model: let k = items.min(); items.remove(k); return k;}
  take_greatest: {returns: int, requires: items.size() > 0, model: let k = items.max(); items.remove(k); return k;}
