# A set of one name, which ignores case; with a status, a run of bytes, a digest and a layout.
spex: 1
name: names
enums:
  status: {STORED: 0, FULL: 1}
implementation:
  include: [string.h, strings.h]
  prelude: "struct names { char name[200]; int keys[2], count; unsigned long bytes; };"
  type: struct names
  create: (struct names){{0}}
operations:
  rename:
    args: {name: string}
    call: strncpy(self.name, name, sizeof self.name - 1);
  is_named:
    args: {name: string}
    returns: bool
    call: strcasecmp(self.name, name) == 0
  store:
    args: {k: int}
    returns: status
    call: |
      if (self.count == 2) return 1;
      self.keys[self.count++] = k;
      return 0;
  count:
    returns: int
    call: self.count
  feed:
    args: {data: bytes}
    call: self.bytes += data.size;
  digest:
    returns: unsigned long
    call: (self.bytes + 1) * 0x9e3779b97f4a7c15ul
layout:
  first_key:
    returns: int
    call: self.keys[0]
  broken:
    returns: int
    call: "*(volatile int *)0"
