# No call shows what was written last, but `equal` does.
spex: 1
name: log
implementation:
  type: int
  create: "0"
  equal: self == other
operations:
  write:
    args: {k: int}
    call: self = k;
