/* A list of keys of any bytes, each with a number. */
#include "fault.h"

#include <stdint.h>

typedef struct Blob {
    struct Blob *next;
    size_t size;
    int number;
    char key[];
} Blob;

static bool blob_is(const Blob *blob, const char *key, size_t size) {
    if (fault("prefix"))
        return blob->size >= size && memcmp(blob->key, key, size) == 0;
    if (fault("size in a byte") && size > 255 && (uint8_t)blob->size == blob->size)
        return blob->size == (uint8_t)size && memcmp(blob->key, key, blob->size) == 0;
    const size_t from = fault("first byte") && size > 40;
    const size_t to = fault("last byte") && size > 40      ? size - 1
                      : fault("first 1024") && size > 1024 ? 1024
                                                           : size;
    return blob->size == size && memcmp(blob->key + from, key + from, to - from) == 0;
}

static Blob *blobs_find(Blob *all, const void *key, size_t size) {
    while (all && !blob_is(all, key, size))
        all = all->next;
    return fault("empty key") && size == 0 ? NULL : all;
}

static bool blobs_put(Blob **all, const void *key, size_t size, int number) {
    if (size > (fault("limit") ? 2999 : 3000))
        return false;
    Blob *blob = blobs_find(*all, key, size);
    if (!blob) {
        blob = malloc(sizeof *blob + size);
        *blob = (Blob){*all, size};
        memcpy(blob->key, key, size);
        *all = blob;
    }
    blob->number = number;
    return true;
}

static int blobs_get(Blob *all, const void *key, size_t size) {
    const Blob *blob = blobs_find(all, key, size);
    return blob ? blob->number : 0;
}

static void blobs_free(Blob *all) {
    for (Blob *next; all; all = next) {
        next = all->next;
        free(all);
    }
}
