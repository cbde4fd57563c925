# CRoaring's compressed bitmap, an ordered set of 32-bit integers. Debian package: libroaring-dev.
spex: 1
name: roaring

constants:
  greatest: 0xffffffff

state:
  members: set<uint32_t>

implementation:
  include: [roaring/roaring.h]
  libs: [-lroaring]
  type: roaring_bitmap_t *
  create: roaring_bitmap_create()
  destroy: roaring_bitmap_free(self)

operations:
  add:
    args: {x: uint32_t}
    call: roaring_bitmap_add(self, x)
    model: members.add(x);

  add_checked:
    args: {x: uint32_t}
    returns: bool
    call: roaring_bitmap_add_checked(self, x)
    model: |
      let absent = !(x in members);
      members.add(x);
      return absent;

  remove_checked:
    args: {x: uint32_t}
    returns: bool
    call: roaring_bitmap_remove_checked(self, x)
    model: |
      let present = x in members;
      members.remove(x);
      return present;

  contains:
    args: {x: uint32_t}
    returns: bool
    call: roaring_bitmap_contains(self, x)
    model: return x in members;

  cardinality:
    returns: uint64_t
    call: roaring_bitmap_get_cardinality(self)
    model: return members.size();

  minimum:
    returns: uint32_t
    call: roaring_bitmap_minimum(self)
    model: "return members.size() == 0 ? greatest : members.min();"

  # 0 if it is empty.
  maximum:
    returns: uint32_t
    call: roaring_bitmap_maximum(self)
    model: return members.max();

  # A range leaves out `high`. The library takes (1, 0) for all keys from 1 on, and not for none.
  add_range:
    args: {low: uint32_t, high: uint32_t}
    requires: low <= high
    call: roaring_bitmap_add_range(self, low, high)
    model: members.add_range(low, high);

  remove_range:
    args: {low: uint32_t, high: uint32_t}
    requires: low <= high
    call: roaring_bitmap_remove_range(self, low, high)
    model: members.remove_range(low, high);

  # How many are at most x.
  rank:
    args: {x: uint32_t}
    returns: uint64_t
    call: roaring_bitmap_rank(self, x)
    model: return members.count_range(0, x + 1);

  clear:
    call: roaring_bitmap_clear(self)
    model: members.clear();
