
static inline bool @PREFIX@_same_bytes(const void *x, size_t x_size, const void *y, size_t y_size) {
    if (x_size != y_size)
        return false;
    for (size_t i = 0; i < x_size; i++)
        if (((const unsigned char *)x)[i] != ((const unsigned char *)y)[i])
            return false;
    return true;
}
