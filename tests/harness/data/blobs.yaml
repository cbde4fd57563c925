spex: 1
name: blobs
state:
  numbers: map<bytes, int>
implementation:
  include: [blobs.h]
  type: Blob *
  create: "NULL"
  destroy: blobs_free(self)
operations:
  put:
    args: {item: {key: bytes, number: int}}
    returns: bool
    call: blobs_put(&self, item.key.data, item.key.size, item.number)
    model: if (item.key.size() > 3000) return false; numbers[item.key] = item.number; return true;
  get:
    args: {key: bytes}
    returns: int
    call: blobs_get(self, key.data, key.size)
    model: return numbers[key];
