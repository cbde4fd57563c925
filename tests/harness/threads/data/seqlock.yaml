spex: 1
name: seqlock
state: {half: int}
implementation: {include: [seqlock.h], type: Wide, create: "(Wide){0}"}
operations:
  write: {role: writer, args: {x: int}, call: "wide_write(&self, x)", model: half = x;}
  read: {returns: long, call: wide_read(&self), model: return 2 * half;}
