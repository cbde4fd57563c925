spex: 1
name: store
state:
  values: map<int, int>
  reads: long # no call can see this
operations:
  get: {args: {k: int}, returns: int, model: "reads = reads * 2 + k; return values[k];"}
  increase: {args: {k: int, n: int}, model: "values[k] += n;"}
  erase: {args: {k: int}, model: values.remove(k);}
  swap:
    args: {k: int, old: int, new: int}
    returns: bool
    model: "if (values[k] != old) return false; values[k] = new; return true;"
