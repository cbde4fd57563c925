spex: 1
name: stripes
state: {total: long}
implementation: {include: [stripes.h], type: int, create: "(total_init(), 0)"}
operations:
  add: {args: {cell: bool, n: int}, call: "total_add(cell, n)", model: total += n;}
  sum: {returns: long, call: total_sum(), model: return total;}
