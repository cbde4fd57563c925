spex: 1
name: blobs
state: {stored: "map<bytes, int>"}
operations:
  put: {args: {k: bytes, v: int}, model: "if (k.size() > 1) stored[k] = v;"}
  get: {args: {k: bytes}, returns: int, model: "return stored[k];"}
