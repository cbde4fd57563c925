spex: 1
name: resize
state: {keys: set<int>}
implementation: {include: [resize.h], type: Set, create: set_init(&self), destroy: free(self.keys)}
operations:
  add:
    args: {k: int}
    returns: bool
    call: set_add(&self, k)
    model: let absent = !(k in keys); keys.add(k); return absent;
  remove: {args: {k: int}, call: "set_remove(&self, k)", model: keys.remove(k);}
  has: {args: {k: int}, returns: bool, call: "set_has(&self, k)", model: return k in keys;}
