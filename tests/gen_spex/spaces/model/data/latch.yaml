spex: 1
name: latch
state: {closed: bool, value: pointer, flags: set<uint8_t>}
operations:
  close: {returns: bool, model: let was = closed; closed = true; return !was;}
  offer: {args: {p: pointer}, returns: bool, model: if (closed || value != null) return false; value = p; return true;}
  take: {returns: pointer, model: let p = value; value = null; return p;}
  flag: {args: {bit: uint8_t, on: bool}, model: if (on) flags.add(bit); else flags.remove(bit);}
  test: {args: {bit: uint8_t}, returns: bool, model: return bit in flags;}
