spex: 1
name: intervals
state: {busy: set<int>}
operations:
  reserve: {args: {from: int, to: int}, model: "busy.add_range(from, to);"}
  release: {args: {at: int}, model: busy.remove(at);}
  taken: {args: {at: int}, returns: bool, model: return at in busy;}
