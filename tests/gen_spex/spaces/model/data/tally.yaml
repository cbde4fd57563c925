spex: 1
name: tally
state: {seen: bag<string>}
operations:
  add: {args: {k: string}, returns: int, model: seen.add(k); return seen.count(k);}
  remove: {args: {k: string}, returns: bool, model: let had = k in seen; seen.remove(k); return had;}
  count: {args: {k: string}, returns: int, model: return seen.count(k);}
  size: {returns: int, model: return seen.size();}
