spex: 1
name: ledger
state: {held: "map<string, long>"}
operations:
  move:
    args: {from: string, to: string, n: int}
    requires: n > 0
    returns: bool
    model: |
      if (held[from] < n) return false;
      held[from] -= n;
      held[to] += n;
      return true;
  mint: {args: {to: string, n: int}, model: "held[to] += n;"}
  balance: {args: {of: string}, returns: long, model: "return held[of];"}
