
/* What a description's C may use to drive a container that takes callbacks, buffers or nodes. */

enum { spex_nodes_max = 1 << 16, spex_node_bytes = 256, spex_unknown_item = 1 << 30 };

/* Nodes that the caller owns, for each of the two objects. */
static char spex_nodes[2][spex_nodes_max][spex_node_bytes]
    __attribute__((aligned(spex_node_bytes)));
static struct {
    unsigned long generation;
    int inside;
} spex_node_states[2][spex_nodes_max];
extern void *const spex_objects[2];

/* A node is zeroed, and outside the container, when it is first named after an object is made. */
static __inline__ int *spex_node_state(const void *object, unsigned long number) {
    const int side = object != spex_objects[0];
    if (spex_node_states[side][number].generation != spex_generation) {
        spex_node_states[side][number].generation = spex_generation;
        spex_node_states[side][number].inside = 0;
        __builtin_memset(spex_nodes[side][number], 0, spex_node_bytes);
    }
    return &spex_node_states[side][number].inside;
}

static __inline__ void *spex_move_node(const void *object, unsigned long number, int inside) {
    *spex_node_state(object, number) = inside;
    return spex_nodes[object != spex_objects[0]][number];
}

/* The number of the node in which `pointer` lies; 0 for null. */
static __inline__ unsigned long spex_node_number(const volatile void *pointer) {
    const unsigned long offset = (unsigned long)pointer - (unsigned long)spex_nodes;
    if (offset < sizeof spex_nodes)
        return offset / spex_node_bytes % spex_nodes_max;
    return pointer ? spex_unknown_item : 0;
}

static __inline__ unsigned long spex_release_node(const void *object, unsigned long number) {
    if (number < spex_nodes_max)
        *spex_node_state(object, number) = 0;
    return number;
}

#define spex_node_is_in(number) (*spex_node_state(spex_self, number))
#define spex_node(number) spex_move_node(spex_self, number, spex_node_is_in(number))
#define spex_node_in(number) spex_move_node(spex_self, number, 1)
#define spex_node_out(number) spex_move_node(spex_self, number, 0)
#define spex_node_taken(pointer) spex_release_node(spex_self, spex_node_number(pointer))

/* For a pointer to where an item's pointer is stored, such as qsort passes. */
static __inline__ unsigned long spex_held_item_number(const volatile void *pointer) {
    const unsigned long number = (unsigned long)pointer % sizeof(void *)
                                     ? 0
                                     : spex_pointer_number(*(void *const volatile *)pointer);
    return number ? number : spex_unknown_item;
}

/* The number of an item or a node, or of the item of which `pointer` holds a copy. */
static __inline__ unsigned long spex_item_number(const volatile void *pointer) {
    unsigned long i, number = spex_pointer_number(pointer), weight = 1;
    if (number || spex_node_number(pointer) != spex_unknown_item)
        return number ? number : spex_node_number(pointer);
    for (i = 0; i < spex_item_digits; i++, weight *= spex_item_radix) {
        const char digit = ((const volatile char *)pointer)[i];
        if ((digit < '0' || digit > '9') && (digit < 'a' || digit > 'v'))
            return i ? spex_unknown_item : spex_held_item_number(pointer);
        number += weight * (unsigned long)(digit <= '9' ? digit - '0' : digit - 'a' + 10);
    }
    return number + 1;
}

/* The item of which `pointer` holds a copy, or else `pointer`. */
static __inline__ const volatile void *spex_original(const volatile void *pointer) {
    const unsigned long number = spex_item_number(pointer);
    return number <= spex_identity_max ? spex_item(number) : pointer;
}

/* For a result that is an item, or else a mark such as "not found", all of which are one item. */
static __inline__ const volatile void *spex_item_or_mark(const volatile void *pointer) {
    return !pointer || spex_pointer_number(pointer) ? pointer : spex_item(spex_identity_max);
}

static __inline__ int spex_compare(long x, long y) {
    return (x > y) - (x < y);
}

/* Poor on purpose: every three keys in a row collide. Long fills stay quick all the same. */
static __inline__ unsigned long spex_hash(long key) {
    const unsigned long mixed = (unsigned long)(key / 3 + 1) * 0x9e3779b97f4a7c15UL;
    return mixed ^ mixed >> 32;
}

static __inline__ long spex_digest(const void *bytes, unsigned long size) {
    unsigned long digest = size * 0x9e3779b97f4a7c15UL, i; /* no first byte can cancel this */
    for (i = 0; bytes && i < size; i++)
        digest = (digest ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3UL;
    return (long)digest;
}

static __inline__ long spex_text_digest(const char *text) {
    return spex_digest(text, text ? __builtin_strlen(text) + 1 : 0);
}

/* Zeroed memory that lasts as long as the object. */
static __inline__ void *spex_memory_for(unsigned long size) {
    return __builtin_memset(spex_allocate(size), 0, size);
}

#define spex_copy_of(value) __builtin_memcpy(spex_allocate(sizeof(value)), &(value), sizeof(value))

/* Room for the code to write into, and then what it wrote: all but the zeros at the end. */
static __inline__ spex_bytes spex_buffer(unsigned long size) {
    return spex_bytes_at(spex_memory_for(size), size);
}

static __inline__ spex_bytes spex_written(spex_bytes buffer) {
    while (buffer.size > 0 && !((const char *)buffer.data)[buffer.size - 1])
        buffer.size--;
    return buffer;
}

/* A callback tells spex_visit of the values of one entry. The call then takes a digest of the
 * entries, as a bag or in their order; it is 0 if there were none. */
static __thread unsigned long spex_visit_digests[2];

static __inline__ void spex_visit_values(const long *values, unsigned long size) {
    unsigned long entry = (unsigned long)spex_digest(values, size);
    entry = (entry ^ entry >> 29) * 0x9e3779b97f4a7c15UL;
    spex_visit_digests[0] += entry ^ entry >> 32;
    spex_visit_digests[1] =
        (spex_visit_digests[1] ^ spex_visit_digests[1] >> 31) * 0x100000001b3UL + entry;
}

static __inline__ unsigned long spex_take_visit(int in_order) {
    const unsigned long digest = spex_visit_digests[in_order];
    spex_visit_digests[0] = spex_visit_digests[1] = 0;
    return digest;
}

#define spex_visit(values) spex_visit_values(values, sizeof(values))
#define spex_visited_bag() spex_take_visit(0)
#define spex_visited_sequence() spex_take_visit(1)
