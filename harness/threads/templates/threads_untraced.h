/* The support is no part of the code under test, so no thread is stopped inside it. */
#ifdef __clang__
#pragma clang attribute push(__attribute__((no_sanitize("thread"))), apply_to = function)
#else
#pragma GCC diagnostic ignored "-Wattributes"
#define static static __attribute__((no_sanitize_thread))
#endif

/* The runtime has tables of these two names itself. */
#define spex_actions spex_code_actions
#define spex_objects spex_code_objects
