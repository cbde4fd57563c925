spex: 1
name: assembly
state: {n: int}
implementation: {include: [assembly.h], type: Counter, create: "(Counter){0}"}
operations:
  next: {returns: int, call: counter_next(&self), model: n += 1; return n - 1;}
