spex: 1
name: flags
state: {bits: uint8_t}
operations:
  raise: {args: {m: uint8_t}, model: bits |= m;}
  take: {args: {m: uint8_t}, returns: uint8_t, model: let had = bits & m; bits &= ~m; return had;}
