# A first-in, first-out queue in which 0 stands for "empty". The models of top and pop need no test
# for that: reading what is not there gives 0.
spex: 1
name: queue

state:
  items: seq<int>
invariant: "!(0 in items)"

implementation:
  include: [queue.h]
  sources: [queue.c]
  type: IntQueue *
  create: queue_create()
  destroy: queue_destroy(self)
  thread-safe: true

operations:
  top:
    returns: int
    call: queue_top(self)
    model: return items.front();

  push:
    args: {k: int}
    requires: k != 0
    call: queue_push(self, k)
    model: items.push_back(k);

  pop:
    returns: int
    call: queue_pop(self)
    model: return items.pop_front();

  size:
    returns: int
    call: queue_size(self)
    model: return items.size();
