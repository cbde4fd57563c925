# An int that overflows, and whose sum no result shows.
spex: 1
name: account
implementation:
  type: int
  create: "0"
operations:
  deposit:
    args: {n: int}
    requires: n >= 0
    call: self += n;
  withdraw:
    args: {n: int}
    requires: n >= 0
    returns: bool
    call: |
      if (n > self) return false;
      self -= n;
      return true;
