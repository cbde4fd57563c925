/* How values reach the code under test and come back. This text shares a file with the user's C,
 * so it includes nothing, suits any dialect, and keeps to names that begin with spex_. */
__extension__ typedef __int128 spex_integer;

/* Holds any C integer whole, or says where the bytes of a value of any length lie. */
typedef union {
    spex_integer number;
    struct {
        const char *at; /* less spex_data_start; 0 for null */
        unsigned long length;
    } content;
} spex_value;

/* Creates, destroys, compares or calls. Returns 0 if a guard was false and nothing was done. */
typedef int spex_action(void *spex_self, spex_value *spex_values);

enum {
    spex_identity_max = 1 << 20,
    spex_pointer_bytes = 64 /* that may be read at each pointer, and their alignment */
};

/* Only the user's code is traced. From here to the end of harness_trace.c, functions are exempt:
 * under gcc those that are `static` or spex_untraced, whose attributes a variable ignores. */
#ifndef SPEX_TRACE
#define spex_untraced
#elif defined __clang__
#define spex_untraced
#pragma clang diagnostic error "-Wunknown-sanitizers"
#pragma clang attribute push(__attribute__((no_sanitize("coverage"))), apply_to = function)
#elif __has_attribute(no_sanitize_coverage)
#define spex_untraced __attribute__((no_sanitize_coverage, no_sanitize_address))
#pragma GCC diagnostic ignored "-Wattributes"
#define static static spex_untraced
#else
#error "this compiler cannot exempt a function from tracing"
#endif
