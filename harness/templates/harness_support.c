
/* No header of libc is included and, where a system call will do, none of its names is used:
 * headers take longer to compile than all the rest, and the user may well have a `read`, a `remove`
 * or a `signal`. */
#include <sys/syscall.h>

long spex_syscall(long, ...) __asm__("syscall");
int spex_fork(void) __asm__("fork");

/* The same on every Linux. */
enum { spex_read_write = 3, spex_map_shared = 1 };

static void spex_exit(long status) {
    spex_syscall(SYS_exit_group, status);
}

/* The harness and a replay each define this. It copies a result's bytes to where they will be read,
 * and returns that place less spex_data_start. */
static const char *spex_keep(const void *bytes, unsigned long length);

static unsigned long spex_data_start;

static __inline__ void spex_set_content(spex_value *value, const void *bytes,
                                        unsigned long length) {
    value->content.at = bytes ? spex_keep(bytes, length) : 0;
    value->content.length = length;
}

static __inline__ char *spex_content(const spex_value *value) {
    return (char *)(spex_data_start + (unsigned long)value->content.at);
}

/* For each kind of type: what holds a result with no loss, and how values are unpacked and packed.
 */

#define spex_integer_holder spex_integer
#define spex_bool_holder spex_integer
#define spex_integer_argument(value) (value)->number
#define spex_integer_result(value, result) ((value)->number = (result))
#define spex_bool_argument spex_integer_argument
#define spex_bool_result spex_integer_result

#define spex_pointer_holder const volatile void *

static char spex_pointers[spex_identity_max + 1][spex_pointer_bytes]
    __attribute__((aligned(spex_pointer_bytes)));

/* Each holds a string of its own, for code that copies or hashes what it points at: the digits of
 * its number less 1, lowest first. */
enum { spex_item_digits = 4, spex_item_radix = 32 };

static __inline__ void *spex_item(unsigned long number) {
    static char is_written[spex_identity_max + 1];
    unsigned long i, rest = number - 1;
    for (i = 0; number && !is_written[number] && i < spex_item_digits; i++, rest /= spex_item_radix)
        spex_pointers[number][i] = "0123456789abcdefghijklmnopqrstuv"[rest % spex_item_radix];
    is_written[number] = 1;
    return number ? spex_pointers[number] : 0;
}

#define spex_pointer_argument(value) spex_item((unsigned long)(value)->number)

/* 0 unless spex made the pointer. */
static __inline__ unsigned long spex_pointer_number(spex_pointer_holder pointer) {
    const unsigned long offset = (unsigned long)pointer - (unsigned long)spex_pointers;
    return offset < sizeof spex_pointers && offset % spex_pointer_bytes == 0
               ? offset / spex_pointer_bytes
               : 0;
}

/* The number of a pointer that spex made; of any other, its address negated. */
static __inline__ void spex_pointer_result(spex_value *value, spex_pointer_holder pointer) {
    value->number = spex_pointer_number(pointer);
    if (!value->number)
        value->number = -(spex_integer)(unsigned long)pointer;
}

#define spex_string_holder const char *

/* A block of just the size of an argument, so that a sanitizer sees a read past its end. The bytes
 * follow. It lasts until the next object is made. */
typedef union spex_block {
    union spex_block *next;
    spex_value alignment;
} spex_block;

static spex_block *spex_blocks;
static unsigned long spex_generation; /* how often the blocks have been freed */

static __inline__ void *spex_allocate(unsigned long size) {
    spex_block *block = __builtin_malloc(sizeof *block + size);
    if (!block)
        __builtin_abort();
    block->next = spex_blocks;
    spex_blocks = block;
    return block + 1;
}

static __inline__ void spex_free_blocks(void) {
    spex_generation++;
    while (spex_blocks) {
        spex_block *next = spex_blocks->next;
        __builtin_free(spex_blocks);
        spex_blocks = next;
    }
}

/* A model cannot speak of a string's length or letters, so these macros say what the code takes. */
static __inline__ int spex_may_pass(const char *text) {
#ifdef SPEX_STRING_MAX
    if (__builtin_strlen(text) > (SPEX_STRING_MAX))
        return 0;
#endif
#ifdef SPEX_STRING_PLAIN
    return *text && !text[__builtin_strspn(text, "abcdefghijklmnopqrstuvwxyz0123456789")];
#else
    return text != 0;
#endif
}

/* An odd string is followed by a plain one, which can take its place. */
static __inline__ const char *spex_string_argument(const spex_value *value) {
    const char *text = spex_content(value);
    const unsigned long size = __builtin_strlen(text) + 1;
    if (size > value->content.length)
        return text;
    return spex_may_pass(text) ? __builtin_memcpy(spex_allocate(size), text, size) : text + size;
}

static __inline__ void spex_string_result(spex_value *value, const char *text) {
    spex_set_content(value, text, text ? __builtin_strlen(text) : 0);
}

typedef struct {
    void *data;
    unsigned long size;
} spex_bytes;

#define spex_bytes_holder spex_bytes

static __inline__ spex_bytes spex_bytes_at(const volatile void *data, unsigned long size) {
    spex_bytes bytes;
    bytes.data = (void *)(unsigned long)data;
    bytes.size = data ? size : 0;
    return bytes;
}

static __inline__ spex_bytes spex_bytes_argument(const spex_value *value) {
    return spex_bytes_at(spex_content(value), value->content.length);
}

static __inline__ void spex_bytes_result(spex_value *value, spex_bytes bytes) {
    spex_set_content(value, bytes.data ? bytes.data : "", bytes.data ? bytes.size : 0);
}

/* Copies an output out of a snippet's function, by whichever `return` that is left. */
typedef struct {
    void *to, *from;
    unsigned long size;
} spex_output;

static __inline__ void spex_deliver(spex_output *output) {
    __builtin_memcpy(output->to, output->from, output->size);
}

/* A new process hands out zeroed memory, which hides a missing initialisation. This has glibc fill
 * what it hands out, and what it takes back, with a pattern. */
int spex_mallopt(int, int) __asm__("mallopt") __attribute__((weak));

static void spex_soil_heap(void) {
    enum { spex_m_perturb = -6, spex_pattern = 0xa5 };
    if (spex_mallopt)
        spex_mallopt(spex_m_perturb, spex_pattern);
}

#undef main /* which renames any main function of the sources */
