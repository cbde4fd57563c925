# What the shim must get right besides its clauses; scenarios.c has a scenario for each.
spex: 1
name: shelf
state:
  line: seq<pointer>
  numbers: seq<int>
  tags: map<string, int>
  flags: set<int>
invariant: "!(null in line)"
implementation:
  include: [shelf.h]
  type: Shelf
  create: shelf_init(&self)
  destroy: shelf_finish(&self)
operations:
  push:
    args: {item: pointer}
    requires: item != null
    call: shelf_push(&self, item)
    model: line.push_back(item);
  pop:
    returns: pointer
    call: shelf_pop(&self)
    model: return line.pop_front();
  send:
    args: {n: int}
    call: shelf_send(&self, n)
    model: numbers.push_back(n);
  receive:
    returns: int
    call: shelf_receive(&self)
    model: return numbers.pop_front();
  # It frees the name.
  tag:
    args: {name: string, value: int}
    outputs: {old: int}
    call: shelf_tag(&self, strdup(name), value, &old)
    model: old = tags[name]; tags[name] = value;
  get:
    args: {name: string}
    returns: int
    call: shelf_get(&self, name)
    model: return tags[name];
  # The function returns 0 if it raised the flag.
  raise:
    args: {k: int}
    returns: bool
    call: shelf_raise(&self, &k) == 0 /* as POSIX has it */
    model: let fresh = !(k in flags); flags.add(k); return fresh;
  # By way of `raise`, `finish` and `init`.
  restart:
    call: shelf_restart(&self)
    model: line.clear(); numbers.clear(); tags.clear(); flags.clear(); flags.add(0);
