spex: 1
name: tickets
state: {next: int = 1, open: set<int>}
invariant: next >= 1 && (open.size() == 0 || (open.min() >= 1 && open.max() < next))
operations:
  issue: {returns: int, model: open.add(next); next += 1; return next - 1;}
  close: {args: {id: int}, returns: bool, model: let was = id in open; open.remove(id); return was;}
  pending: {returns: int, model: return open.size();}
