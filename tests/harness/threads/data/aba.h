/* A lock-free stack whose nodes come from a fixed pool, by way of a second such stack.
 * FAULT: the head has no version, so a pop can install a `next` that has since been taken. */
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { NODES = 256, INDEX_BITS = 16 };

typedef struct {
    _Atomic uint64_t used, unused; /* a version, and the number of a node or 0 */
    _Atomic uint16_t next[NODES + 1];
    int values[NODES + 1];
} Stack;

static uint64_t after(uint64_t head, uint16_t node) {
#ifdef FAULT
    return node;
#else
    return ((head >> INDEX_BITS) + 1) << INDEX_BITS | node;
#endif
}

static void link_node(Stack *stack, _Atomic uint64_t *list, uint16_t node) {
    uint64_t head = *list;
    do
        stack->next[node] = (uint16_t)head;
    while (!atomic_compare_exchange_weak(list, &head, after(head, node)));
}

static uint16_t unlink_node(Stack *stack, _Atomic uint64_t *list) {
    uint64_t head = *list;
    while ((uint16_t)head &&
           !atomic_compare_exchange_weak(list, &head, after(head, stack->next[(uint16_t)head])))
        continue;
    return (uint16_t)head;
}

static void stack_init(Stack *stack) {
    for (uint16_t node = 1; node <= NODES; node++)
        link_node(stack, &stack->unused, node);
}

static void stack_push(Stack *stack, int value) {
    const uint16_t node = unlink_node(stack, &stack->unused);
    stack->values[node] = value;
    link_node(stack, &stack->used, node);
}

static bool stack_pop(Stack *stack, int *value) {
    const uint16_t node = unlink_node(stack, &stack->used);
    if (node) {
        *value = stack->values[node];
        link_node(stack, &stack->unused, node);
    }
    return node;
}
