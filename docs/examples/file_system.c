#include "file_system.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct {
    FileStatus status;
    int descriptors; /* that are open on it; it is freed when these and its links are gone */
    uint8_t data[FS_FILE_MAX];
} Inode;

typedef struct {
    Inode *inode; /* NULL if it is free */
    int offset;
} Descriptor;

struct FileSystem {
    pthread_mutex_t lock;
    long made;
    Inode *names[UINT8_MAX + 1];
    Descriptor descriptors[FS_DESCRIPTORS];
};

static void *allocate(size_t size) {
    void *memory = calloc(1, size);
    if (!memory)
        abort();
    return memory;
}

static void free_if_unused(Inode *inode) {
    if (inode->status.links == 0 && inode->descriptors == 0)
        free(inode);
}

static Descriptor *open_descriptor(FileSystem *fs, int fd) {
    return fd >= 0 && fd < FS_DESCRIPTORS && fs->descriptors[fd].inode ? &fs->descriptors[fd]
                                                                       : NULL;
}

static bool remove_name(FileSystem *fs, uint8_t name) {
    Inode *inode = fs->names[name];
    if (!inode)
        return false;
    fs->names[name] = NULL;
    inode->status.links--;
    free_if_unused(inode);
    return true;
}

/* Ends a call that began by taking the lock, and passes on whether it succeeded. */
static bool unlock(FileSystem *fs, bool succeeded) {
    pthread_mutex_unlock(&fs->lock);
    return succeeded;
}

FileSystem *fs_create(void) {
    FileSystem *fs = allocate(sizeof *fs);
    pthread_mutex_init(&fs->lock, NULL);
    return fs;
}

void fs_destroy(FileSystem *fs) {
    for (int fd = 0; fd < FS_DESCRIPTORS; fd++)
        fs_close(fs, fd);
    for (int name = 0; name <= UINT8_MAX; name++)
        remove_name(fs, (uint8_t)name);
    pthread_mutex_destroy(&fs->lock);
    free(fs);
}

int fs_open(FileSystem *fs, uint8_t name, bool create) {
    pthread_mutex_lock(&fs->lock);
    int fd = 0;
    while (open_descriptor(fs, fd))
        fd++;
    if (fd < FS_DESCRIPTORS && create && !fs->names[name]) {
        fs->names[name] = allocate(sizeof(Inode));
        fs->names[name]->status = (FileStatus){.inode = ++fs->made, .links = 1};
    }
    Inode *inode = fd < FS_DESCRIPTORS ? fs->names[name] : NULL;
    if (inode) {
        inode->descriptors++;
        fs->descriptors[fd] = (Descriptor){inode, 0};
    }
    return unlock(fs, inode != NULL) ? fd : -1;
}

bool fs_close(FileSystem *fs, int fd) {
    pthread_mutex_lock(&fs->lock);
    Descriptor *descriptor = open_descriptor(fs, fd);
    if (descriptor) {
        descriptor->inode->descriptors--;
        free_if_unused(descriptor->inode);
        descriptor->inode = NULL;
    }
    return unlock(fs, descriptor != NULL);
}

bool fs_link(FileSystem *fs, uint8_t from, uint8_t to) {
    pthread_mutex_lock(&fs->lock);
    if (!fs->names[from] || fs->names[to])
        return unlock(fs, false);
    fs->names[to] = fs->names[from];
    fs->names[to]->status.links++;
    return unlock(fs, true);
}

bool fs_unlink(FileSystem *fs, uint8_t name) {
    pthread_mutex_lock(&fs->lock);
    return unlock(fs, remove_name(fs, name));
}

bool fs_rename(FileSystem *fs, uint8_t from, uint8_t to) {
    pthread_mutex_lock(&fs->lock);
    Inode *inode = fs->names[from];
    if (inode && inode != fs->names[to]) {
        remove_name(fs, to);
        fs->names[to] = inode;
        fs->names[from] = NULL;
    }
    return unlock(fs, inode != NULL);
}

bool fs_stat(FileSystem *fs, uint8_t name, FileStatus *status) {
    pthread_mutex_lock(&fs->lock);
    if (fs->names[name])
        *status = fs->names[name]->status;
    return unlock(fs, fs->names[name] != NULL);
}

bool fs_fstat(FileSystem *fs, int fd, FileStatus *status) {
    pthread_mutex_lock(&fs->lock);
    const Descriptor *descriptor = open_descriptor(fs, fd);
    if (descriptor)
        *status = descriptor->inode->status;
    return unlock(fs, descriptor != NULL);
}

bool fs_lseek(FileSystem *fs, int fd, int offset) {
    pthread_mutex_lock(&fs->lock);
    Descriptor *descriptor = open_descriptor(fs, fd);
    if (!descriptor || offset < 0 || offset > FS_FILE_MAX)
        return unlock(fs, false);
    descriptor->offset = offset;
    return unlock(fs, true);
}

int fs_read(FileSystem *fs, int fd) {
    pthread_mutex_lock(&fs->lock);
    Descriptor *descriptor = open_descriptor(fs, fd);
    const bool more = descriptor && descriptor->offset < descriptor->inode->status.size;
    const int byte = more ? descriptor->inode->data[descriptor->offset++] : -1;
    pthread_mutex_unlock(&fs->lock);
    return byte;
}

bool fs_write(FileSystem *fs, int fd, uint8_t byte) {
    pthread_mutex_lock(&fs->lock);
    Descriptor *descriptor = open_descriptor(fs, fd);
    if (!descriptor || descriptor->offset == FS_FILE_MAX)
        return unlock(fs, false);
    Inode *inode = descriptor->inode;
    inode->data[descriptor->offset++] = byte;
    if (inode->status.size < descriptor->offset)
        inode->status.size = descriptor->offset;
    return unlock(fs, true);
}
