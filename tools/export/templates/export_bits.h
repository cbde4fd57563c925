
/* A count outside 0 to 63 gives 0. The operands' sizes ensure that nothing overflows. */
static inline int64_t @PREFIX@_shift_left(int64_t x, int64_t n) {
    return n < 0 || n > 62 ? 0 : x * (INT64_C(1) << n);
}
static inline int64_t @PREFIX@_shift_right(int64_t x, int64_t n) {
    return n < 0 || n > 63 ? 0 : x < 0 ? ~(~x >> n) : x >> n;
}
static inline uint64_t @PREFIX@_unsigned_shift_left(uint64_t x, int64_t n) {
    return n < 0 || n > 63 ? 0 : x << n;
}
static inline uint64_t @PREFIX@_unsigned_shift_right(uint64_t x, int64_t n) {
    return n < 0 || n > 63 ? 0 : x >> n;
}
