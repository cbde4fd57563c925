spex: 1
name: buckets
state:
  keys: set<uint64_t>
implementation:
  include: [buckets.h]
  type: Buckets
  create: "(Buckets){.spill = 2345}"
  destroy: buckets_free(&self)
operations:
  add:
    args: {key: uint64_t}
    returns: bool
    call: buckets_add(&self, key)
    model: let absent = !(key in keys); keys.add(key); return absent;
  has:
    args: {key: uint64_t}
    returns: bool
    call: buckets_has(&self, key)
    model: return key in keys;
  count:
    returns: int
    call: buckets_count(&self)
    model: return keys.size();
