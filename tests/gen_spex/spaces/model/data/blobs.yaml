spex: 1
name: blobs
state: {stored: "map<bytes, int>", last: size_t}
operations:
  put: {args: {k: bytes, v: int}, model: "if (k.size() > 1) stored[k] = v;"}
  note: {args: {k: bytes}, returns: size_t, model: let old = last; last = k.size(); return old;}
  get: {args: {k: bytes}, returns: int, model: "return stored[k];"}
