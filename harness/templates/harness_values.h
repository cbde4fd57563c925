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
