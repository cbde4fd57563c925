spex: 1
name: lock_order
implementation: {include: [lock_order.h], type: Bank, create: "(Bank){0}"}
operations:
  move:
    args: {from: int}
    requires: from >= 0 && from < 3
    returns: int
    call: bank_move(&self, from)
