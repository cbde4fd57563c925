# A max register: set keeps the greater of two values, and returns the one that was there.
spex: 1
name: register

state:
  value: int
invariant: value >= 0

implementation:
  include: [register.h]
  type: MaxRegister
  create: register_init(&self)
  thread-safe: true

operations:
  get:
    returns: int
    call: register_get(&self)
    model: return value;

  set:
    args: {k: int}
    returns: int
    call: register_set(&self, k)
    model: |
      let before = value;
      if (k > value) value = k;
      return before;
