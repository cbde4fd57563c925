# A Bloom filter, in which two keys seldom share a bit.
spex: 1
name: bloom
implementation:
  prelude: |
    struct bloom { bool bits[4096]; };
    static unsigned first(unsigned k) { return k * 2654435761u >> 20; }
    static unsigned second(unsigned k) { return (k ^ 0x5bd1e995u) * 2246822519u >> 20; }
  type: struct bloom
  create: (struct bloom){{0}}
operations:
  add:
    args: {k: unsigned}
    call: self.bits[first(k)] = self.bits[second(k)] = true;
  has:
    args: {k: unsigned}
    returns: bool
    call: self.bits[first(k)] && self.bits[second(k)]
