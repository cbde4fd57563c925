
/* ---- Wrappers ---- */
#if !defined SPEX_NO_WRAP@ONLY_INTERCEPTED@
@INCLUDES@
#pragma GCC diagnostic ignored "-Wnonnull"
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
#pragma GCC diagnostic ignored "-Wredundant-decls"

/* Where only the text of a call is known, its parameters are passed on as whole words, and the
 * compiler is asked what it returns. An int stands for void. */
#define SPEX_RESULT_OF(function, call)                                                             \
    typedef __typeof__(__builtin_choose_expr(                                                      \
        __builtin_types_compatible_p(__typeof__(call), void), 0, call)) spex_result_of_##function

/* Only on x86-64 is a bool in a word as wide as an int, which its parameter may also be. */
#ifdef __x86_64__
#define SPEX_TRUTH(word) ((uint32_t)(word) != 0)
#else
#define SPEX_TRUTH(word) ((uint8_t)(word) != 0)
#endif

#define SPEX_PEEK(type, address) ((address) ? (spex_word) * (type const *)(address) : 0)

#define SPEX_MEMBER(at, record, member) ((at) ? (spex_word)(at) + offsetof(record, member) : 0)
#define SPEX_IS(word, value) ((__typeof__(1 ? (value) : (value)))(word) == (value))

#ifdef SPEX_INTERCEPT
/* The pointer is volatile so that the compiler does not see that the types differ. */
#define SPEX_DECLARE_WRAPPER(function)                                                             \
    static spex_type_of_##function *const volatile __real_##function =                             \
        (spex_type_of_##function *)(void (*)(void))function;                                       \
    spex_type_of_##function __wrap_##function __asm__("spex_intercept_" #function)
#define SPEX_CHECK_WRAPPED(function)
#else
#define SPEX_DECLARE_WRAPPER(function) spex_type_of_##function __real_##function, __wrap_##function

/* The linker points every reference to a wrapped function at its wrapper, this one too, unless the
 * function is defined in the header: and then callers have their own copies of it. */
#define SPEX_CHECK_WRAPPED(function)                                                               \
    __attribute__((constructor)) static void spex_check_##function(void) {                         \
        const volatile spex_word reached = (spex_word)function;                                    \
        if (reached != (spex_word)__wrap_##function)                                               \
            spex_say("spex: " #function " is inline, so its calls may go UNCHECKED; see "          \
                     "SPEX_INTERCEPT at the top of the shim\n");                                   \
    }
#endif
@WRAPPERS@#endif
