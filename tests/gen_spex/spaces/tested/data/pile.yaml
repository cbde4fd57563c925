# The stack of pile.h as a person would describe it, so that no argument is spex's own guess.
spex: 1
name: pile
implementation:
  include: [pile.h]
  type: Pile *
  create: self = calloc(1, sizeof *self)
  destroy: free(self)
operations:
  push:
    args: {k: int}
    call: pile_push(self, k)
  pop:
    returns: int
    call: pile_pop(self)
