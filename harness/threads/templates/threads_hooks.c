
/* What code that is compiled with -fsanitize=thread calls. ThreadSanitizer's own library is not
 * linked. With one thread running at a time, an atomic operation is a step and then a plain one. */

#define spex_caller __builtin_return_address(0)

__attribute__((used)) void spex_before_asm(const void *caller) {
    enum { cost = 5 }; /* of keeping the registers, counted in steps */
    if (spex_now.in_code)
        spex_io->totals.steps += cost;
    spex_synchronise(caller, 0);
}

#define spex_access_hook(name, size, writes)                                                       \
    void __tsan_##name(void *address) {                                                            \
        spex_access(spex_caller, address, size, writes);                                           \
    }                                                                                              \
    void __tsan_unaligned_##name(void *) __attribute__((alias("__tsan_" #name)));

#define spex_update_hook(bits, type, name, value)                                                  \
    type __tsan_atomic##bits##_##name(volatile type *at, type operand, int order) {                \
        spex_synchronise(spex_caller, at);                                                         \
        const type before = *at;                                                                   \
        *at = (type)(value);                                                                       \
        return before;                                                                             \
    }

#define spex_hooks(size, bits, type)                                                               \
    spex_access_hook(read##size, size, 0) spex_access_hook(write##size, size, 1)                   \
        spex_update_hook(bits, type, exchange, operand)                                            \
            spex_update_hook(bits, type, fetch_add, before + operand)                              \
                spex_update_hook(bits, type, fetch_sub, before - operand)                          \
                    spex_update_hook(bits, type, fetch_and, before &operand)                       \
                        spex_update_hook(bits, type, fetch_or, before | operand)                   \
                            spex_update_hook(bits, type, fetch_xor, before ^ operand)              \
                                spex_update_hook(bits, type, fetch_nand, ~(before & operand))      \
                                    type __tsan_atomic##bits##_store(volatile type *, type, int)   \
                                        __attribute__((alias("__tsan_atomic" #bits "_exchange"))); \
    type __tsan_atomic##bits##_load(volatile type *at, int order) {                                \
        spex_synchronise(spex_caller, at);                                                         \
        return *at;                                                                                \
    }                                                                                              \
    type __tsan_atomic##bits##_compare_exchange_val(volatile type *at, type old, type value) {     \
        spex_synchronise(spex_caller, at);                                                         \
        const type before = *at;                                                                   \
        if (before == old)                                                                         \
            *at = value;                                                                           \
        return before;                                                                             \
    }                                                                                              \
    int __tsan_atomic##bits##_compare_exchange_strong(volatile type *at, type *old, type value) {  \
        spex_synchronise(spex_caller, at);                                                         \
        const int is_equal = *at == *old;                                                          \
        if (is_equal)                                                                              \
            *at = value;                                                                           \
        else                                                                                       \
            *old = *at;                                                                            \
        return is_equal;                                                                           \
    }                                                                                              \
    int __tsan_atomic##bits##_compare_exchange_weak(volatile type *, type *, type)                 \
        __attribute__((alias("__tsan_atomic" #bits "_compare_exchange_strong")));

// clang-format off
spex_hooks(1, 8, uint8_t)
spex_hooks(2, 16, uint16_t)
spex_hooks(4, 32, uint32_t)
spex_hooks(8, 64, uint64_t)
spex_hooks(16, 128, __uint128_t)

void __tsan_read_range(void *address, size_t size) {
    // clang-format on
    spex_access(spex_caller, address, size, 0);
}

void __tsan_write_range(void *address, size_t size) {
    spex_access(spex_caller, address, size, 1);
}

/* Every run is sequentially consistent, so fences and annotations change nothing. */
void __tsan_init(void) {
}

#define spex_ignored(name) void name(void) __attribute__((alias("__tsan_init")))
spex_ignored(__tsan_func_entry);
spex_ignored(__tsan_func_exit);
spex_ignored(__tsan_atomic_thread_fence);
spex_ignored(__tsan_atomic_signal_fence);
spex_ignored(__tsan_acquire);
spex_ignored(__tsan_release);
