spex: 1
name: queue_lock
state: {n: int}
implementation: {include: [queue_lock.h], type: Counter, create: "(Counter){0}"}
operations:
  next: {returns: int, call: counter_next(&self), model: n += 1; return n - 1;}
