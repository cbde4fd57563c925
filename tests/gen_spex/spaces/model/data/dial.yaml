spex: 1
name: dial
state: {at: int}
invariant: at >= 0 && at < 6
operations:
  turn: {args: {n: unsigned}, model: at = (at + n) % 6;}
  at_noon: {returns: bool, model: return at == 0;}
  mirror: {model: at = (6 - at) % 6;}
