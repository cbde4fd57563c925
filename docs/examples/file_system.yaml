# A small POSIX file system: names lead to inodes, and descriptors keep an inode and an offset.
spex: 1
name: file_system

constants:
  file_max: 64
  descriptors: 16

state:
  made: long # the number of the last inode
  names: map<uint8_t, long>
  files: map<int, long> # the inode of each open descriptor
  offsets: map<int, int>
  links: map<long, int>
  sizes: map<long, int>
  data: map<long, uint8_t> # at inode * file_max + offset

implementation:
  include: [file_system.h]
  sources: [file_system.c]
  libs: [-pthread]
  type: FileSystem *
  create: fs_create()
  destroy: fs_destroy(self)

operations:
  open:
    args: {name: uint8_t, create: bool}
    returns: int
    call: fs_open(self, name, create)
    model: |
      let fd = files.first_absent(0);
      if (fd >= descriptors || (!(name in names) && !create)) return -1;
      if (!(name in names)) {
        made += 1;
        names[name] = made;
        links[made] = 1;
      }
      files[fd] = names[name];
      return fd;

  close:
    args: {fd: int}
    returns: bool
    call: fs_close(self, fd)
    model: |
      if (!(fd in files)) return false;
      files.remove(fd);
      offsets.remove(fd);
      return true;

  link:
    args: {from: uint8_t, to: uint8_t}
    returns: bool
    call: fs_link(self, from, to)
    model: |
      if (!(from in names) || to in names) return false;
      names[to] = names[from];
      links[names[from]] += 1;
      return true;

  unlink:
    args: {name: uint8_t}
    returns: bool
    call: fs_unlink(self, name)
    model: |
      if (!(name in names)) return false;
      links[names[name]] -= 1;
      names.remove(name);
      return true;

  rename:
    args: {from: uint8_t, to: uint8_t}
    returns: bool
    call: fs_rename(self, from, to)
    model: |
      if (!(from in names)) return false;
      if (names[from] == names[to]) return true;
      if (to in names) links[names[to]] -= 1;
      names[to] = names[from];
      names.remove(from);
      return true;

  stat:
    args: {name: uint8_t}
    returns: bool
    outputs: {inode: long, nlink: int, size: int}
    call: |
      FileStatus status = {0};
      const bool found = fs_stat(self, name, &status);
      inode = status.inode, nlink = status.links, size = status.size;
      return found;
    model: |
      if (!(name in names)) return false;
      inode = names[name];
      nlink = links[inode];
      size = sizes[inode];
      return true;

  fstat:
    args: {fd: int}
    returns: bool
    outputs: {inode: long, nlink: int, size: int}
    call: |
      FileStatus status = {0};
      const bool found = fs_fstat(self, fd, &status);
      inode = status.inode, nlink = status.links, size = status.size;
      return found;
    model: |
      if (!(fd in files)) return false;
      inode = files[fd];
      nlink = links[inode];
      size = sizes[inode];
      return true;

  lseek:
    args: {fd: int, offset: int}
    returns: bool
    call: fs_lseek(self, fd, offset)
    model: |
      if (!(fd in files) || offset < 0 || offset > file_max) return false;
      offsets[fd] = offset;
      return true;

  read:
    args: {fd: int}
    returns: int
    call: fs_read(self, fd)
    model: |
      if (!(fd in files) || offsets[fd] >= sizes[files[fd]]) return -1;
      let byte = data[files[fd] * file_max + offsets[fd]];
      offsets[fd] += 1;
      return byte;

  write:
    args: {fd: int, byte: uint8_t}
    returns: bool
    call: fs_write(self, fd, byte)
    model: |
      if (!(fd in files) || offsets[fd] >= file_max) return false;
      data[files[fd] * file_max + offsets[fd]] = byte;
      offsets[fd] += 1;
      if (sizes[files[fd]] < offsets[fd]) sizes[files[fd]] = offsets[fd];
      return true;
