spex: 1
name: aba
state: {items: seq<int>}
implementation: {include: [aba.h], type: Stack, create: stack_init(&self)}
operations:
  push:
    args: {x: int}
    requires: items.size() < 200
    call: stack_push(&self, x)
    model: items.push_back(x);
  pop:
    returns: bool
    outputs: {x: int}
    call: stack_pop(&self, &x)
    model: if (items.size() == 0) return false; x = items.pop_back(); return true;
