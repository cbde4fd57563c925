# Concurrency Kit's bounded ring, for many producers and many consumers. Debian package: libck-dev.
# One slot always stays empty. The roles are those under which its calls are atomic: a second
# producer can be told "full" while `size` and `dequeue` do not yet see the first one's entry.
spex: 1
name: ck_ring

constants:
  slots: 1024

state:
  items: seq<pointer>
invariant: items.size() < slots

implementation:
  include: [ck_ring.h]
  pkg-config: [ck]
  prelude: |
    struct buffered_ring {
        ck_ring_t ring;
        ck_ring_buffer_t buffer[slots];
    };
  type: struct buffered_ring
  create: ck_ring_init(&self.ring, slots)
  thread-safe: true

operations:
  enqueue:
    role: producer
    args: {entry: pointer}
    returns: bool
    call: ck_ring_enqueue_mpmc(&self.ring, self.buffer, entry)
    model: |
      if (items.size() == slots - 1) return false;
      items.push_back(entry);
      return true;

  # Also gives the number of entries before the call, which is out of date if another call overlaps.
  enqueue_size:
    role: exclusive
    args: {entry: pointer}
    returns: bool
    outputs: {length: unsigned}
    call: ck_ring_enqueue_mpmc_size(&self.ring, self.buffer, entry, &length)
    model: |
      length = items.size();
      if (length == slots - 1) return false;
      items.push_back(entry);
      return true;

  dequeue:
    role: consumer
    returns: bool
    outputs: {entry: pointer}
    call: ck_ring_dequeue_mpmc(&self.ring, self.buffer, &entry)
    model: |
      if (items.size() == 0) return false;
      entry = items.pop_front();
      return true;

  # It may also fail when it loses a race, which is no outcome of calls made one after the other.
  trydequeue:
    role: consumer
    returns: bool
    outputs: {entry: pointer}
    call: ck_ring_trydequeue_mpmc(&self.ring, self.buffer, &entry)
    model: |
      if (items.size() == 0) return false;
      entry = items.pop_front();
      return true;

  size:
    role: consumer
    returns: unsigned
    call: ck_ring_size(&self.ring)
    model: return items.size();

  capacity:
    returns: unsigned
    call: ck_ring_capacity(&self.ring)
    model: return slots;
