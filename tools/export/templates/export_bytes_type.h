#ifndef SPEX_BYTES_DEFINED
#define SPEX_BYTES_DEFINED
/* A run of bytes, which is compared by content. */
typedef struct {
    const void *data;
    size_t size;
} spex_bytes;
#endif
