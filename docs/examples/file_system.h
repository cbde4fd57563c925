/* A file system in memory, with one directory and one table of descriptors. Names are small
 * integers, and a call reads or writes one byte. One mutex makes it thread-safe. Running out of
 * memory aborts. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { FS_FILE_MAX = 64, FS_DESCRIPTORS = 16 };

typedef struct FileSystem FileSystem;

typedef struct {
    long inode; /* files are numbered from 1, in the order in which they were made */
    int links, size;
} FileStatus;

FileSystem *fs_create(void);
void fs_destroy(FileSystem *fs);

/* The lowest free descriptor, at offset 0. It is -1 if none is free, or if the name is not there
 * and `create` is false. */
int fs_open(FileSystem *fs, uint8_t name, bool create);
bool fs_close(FileSystem *fs, int fd);

/* Fails if `to` is there already. */
bool fs_link(FileSystem *fs, uint8_t from, uint8_t to);
bool fs_unlink(FileSystem *fs, uint8_t name);
/* Replaces `to`. As in POSIX, it does nothing if both name one file. */
bool fs_rename(FileSystem *fs, uint8_t from, uint8_t to);

/* These leave `status` alone if they fail. */
bool fs_stat(FileSystem *fs, uint8_t name, FileStatus *status);
bool fs_fstat(FileSystem *fs, int fd, FileStatus *status);

/* The offset may lie past the end, up to FS_FILE_MAX. */
bool fs_lseek(FileSystem *fs, int fd, int offset);
/* The next byte, which is 0 in a hole; -1 at the end, or if `fd` is not open. */
int fs_read(FileSystem *fs, int fd);
/* Fails at offset FS_FILE_MAX. */
bool fs_write(FileSystem *fs, int fd, uint8_t byte);
