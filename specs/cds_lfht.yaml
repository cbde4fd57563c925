# liburcu's lock-free hash table, which may hold a key several times. Debian package: liburcu-dev.
spex: 1
name: cds_lfht

state:
  keys: bag<int>

implementation:
  include: [cds_lfht_keys.h]
  pkg-config: [liburcu-memb, liburcu-cds]
  type: struct cds_lfht *
  create: keys_create()
  destroy: keys_destroy(self)
  thread-safe: true

operations:
  add:
    args: {k: int}
    call: keys_add(self, k)
    model: keys.add(k);

  # Whether it was added.
  add_unique:
    args: {k: int}
    returns: bool
    call: keys_add_unique(self, k)
    model: |
      if (k in keys) return false;
      keys.add(k);
      return true;

  # Whether a node with that key was replaced.
  add_replace:
    args: {k: int}
    returns: bool
    call: keys_add_replace(self, k)
    model: |
      if (k in keys) return true;
      keys.add(k);
      return false;

  lookup:
    args: {k: int}
    returns: bool
    call: keys_count(self, k, 1)
    model: return k in keys;

  duplicates:
    role: exclusive
    args: {k: int}
    returns: unsigned long
    call: keys_count(self, k, -1UL)
    model: return keys.count(k);

  # Takes out one node.
  del:
    args: {k: int}
    returns: bool
    call: keys_del(self, k)
    model: |
      let present = k in keys;
      keys.remove(k);
      return present;

  count_nodes:
    role: exclusive
    returns: unsigned long
    call: keys_count_nodes(self)
    model: return keys.size();
