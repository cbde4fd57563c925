/* What spex takes for granted of the compiler. */
#if !defined __SIZEOF_INT128__ || __SIZEOF_POINTER__ != 8
#error spex needs a 64-bit target
#endif

/* Does not compile unless a constant of the header has the value that spex read. Unlike a static
 * assertion, an initialiser may mention a const variable. */
extern int spex_read_another_value;
#define spex_check_constant(name, constant, value)                                                 \
    static const int name __attribute__((unused)) =                                                \
        (spex_integer)(constant) == (value) ? 1 : spex_read_another_value
