
static inline @PREFIX@_wide @PREFIX@_wide_complement(@PREFIX@_wide x) {
    for (int i = 0; i < @PREFIX@_LIMBS; i++)
        x.limbs[i] = ~x.limbs[i];
    return x;
}

static inline @PREFIX@_wide @PREFIX@_wide_and(@PREFIX@_wide x, @PREFIX@_wide y) {
    for (int i = 0; i < @PREFIX@_LIMBS; i++)
        x.limbs[i] &= y.limbs[i];
    return x;
}

static inline @PREFIX@_wide @PREFIX@_wide_or(@PREFIX@_wide x, @PREFIX@_wide y) {
    return @PREFIX@_wide_subtract(@PREFIX@_wide_add(x, y), @PREFIX@_wide_and(x, y));
}

static inline @PREFIX@_wide @PREFIX@_wide_xor(@PREFIX@_wide x, @PREFIX@_wide y) {
    return @PREFIX@_wide_subtract(@PREFIX@_wide_or(x, y), @PREFIX@_wide_and(x, y));
}

static inline @PREFIX@_wide @PREFIX@_wide_shift_left(@PREFIX@_wide x, int64_t n) {
    return @PREFIX@_wide_multiply(x, @PREFIX@_wide_u64(@PREFIX@_unsigned_shift_left(1, n)));
}

static inline @PREFIX@_wide @PREFIX@_wide_shift_right(@PREFIX@_wide x, int64_t n) {
    const uint64_t power = @PREFIX@_unsigned_shift_left(1, n);
    const @PREFIX@_wide dropped = @PREFIX@_wide_and(x, @PREFIX@_wide_u64(power ? power - 1 : 0));
    return @PREFIX@_wide_quotient(@PREFIX@_wide_subtract(x, dropped), @PREFIX@_wide_u64(power));
}
