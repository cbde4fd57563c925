# Keys that are alike modulo 8 share a slot.
spex: 1
name: slots
implementation:
  prelude: "struct slots { unsigned keys[8]; };"
  type: struct slots
  create: (struct slots){{0}}
operations:
  put:
    args: {k: unsigned}
    call: self.keys[k % 8] = k;
  has:
    args: {k: unsigned}
    returns: bool
    call: self.keys[k % 8] == k
