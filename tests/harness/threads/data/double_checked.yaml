spex: 1
name: double_checked
state: {is_set: bool, value: int}
implementation: {include: [double_checked.h], type: Lazy, create: "pthread_spin_init(&self.lock, 0)"}
operations:
  get:
    args: {first: int}
    returns: int
    call: lazy_get(&self, first)
    model: if (!is_set) value = first; is_set = true; return value;
