spex: 1
name: freed
state: {name: string}
implementation:
  include: [freed.h]
  cflags: -DSPEX_STRING_MAX=63
  type: Label
  create: sem_init(&self.lock, 0, 1)
  destroy: free(self.name)
operations:
  set: {args: {to: string}, call: "label_set(&self, to)", model: name = to;}
  get: {returns: string, call: label_get(&self), model: return name;}
