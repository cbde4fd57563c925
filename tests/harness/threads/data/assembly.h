/* A counter in inline assembly, with no function around each instruction.
 * FAULT: the increment is a load and then a store. */
typedef struct {
    int count;
} Counter;

static int counter_next(Counter *counter) {
    int value = 1;
#ifdef FAULT
    __asm__ volatile("movl %1, %0" : "=r"(value) : "m"(counter->count));
    __asm__ volatile("movl %1, %0" : "=m"(counter->count) : "r"(value + 1));
#else
    __asm__ volatile("lock xaddl %0, %1" : "+r"(value), "+m"(counter->count));
#endif
    return value;
}
