
/* What the description's C and the runtime, which are compiled apart, know of each other. */
const char *spex_keep_content(const void *bytes, unsigned long length);
void spex_set_content_base(unsigned long base);

static const char *spex_keep(const void *bytes, unsigned long length) {
    return spex_keep_content(bytes, length);
}

void spex_set_content_base(unsigned long base) {
    spex_data_start = base;
}

#ifdef __clang__
#pragma clang attribute pop
#else
#undef static
#endif
