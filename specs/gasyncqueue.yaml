# GLib's GAsyncQueue, a queue of non-null pointers. Debian package: libglib2.0-dev.
spex: 1
name: gasyncqueue

state:
  items: seq<pointer>
invariant: "!(null in items)"

implementation:
  include: [glib.h]
  pkg-config: [glib-2.0]
  type: GAsyncQueue *
  create: g_async_queue_new()
  destroy: g_async_queue_unref(self)
  thread-safe: true

operations:
  push:
    args: {item: pointer}
    requires: item != null
    call: g_async_queue_push(self, item)
    model: items.push_back(item);

  push_front:
    args: {item: pointer}
    requires: item != null
    call: g_async_queue_push_front(self, item)
    model: items.push_front(item);

  # On an empty queue it would wait for another thread.
  pop:
    returns: pointer
    requires: items.size() > 0
    guard: g_async_queue_length(self) > 0
    call: g_async_queue_pop(self)
    model: return items.pop_front();

  try_pop:
    returns: pointer
    call: g_async_queue_try_pop(self)
    model: return items.pop_front();

  timeout_pop:
    returns: pointer
    call: g_async_queue_timeout_pop(self, 0)
    model: return items.pop_front();

  # It takes the copy that is nearest the back.
  remove:
    args: {item: pointer}
    requires: item != null
    returns: bool
    call: g_async_queue_remove(self, item)
    model: |
      let at = items.last_index_of(item);
      if (at >= 0) items.remove_at(at);
      return at >= 0;

  # The library subtracts the threads that are waiting in pop; between calls there are none.
  length:
    role: exclusive
    returns: int
    call: g_async_queue_length(self)
    model: return items.size();

# For the ThreadSanitizer shim.
interface:
  create:
    - g_async_queue_new()
    - g_async_queue_new_full(_)
  retain: g_async_queue_ref(self)
