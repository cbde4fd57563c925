/* In each scenario one thread acts and then another, with no ordering that ThreadSanitizer can see.
 */
#define SPEX_DECLARE_HOOKS
#include "shelf.h"
#include "shim.c"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

size_t __sanitizer_get_current_allocated_bytes(void);

static const char *scenario;
static Shelf shelf;
static int payload[2], done;

#define SCENARIO(name) if (strcmp(scenario, name) == 0)

void shelf_restart(Shelf *own) {
    shelf_finish(own);
    shelf_init(own);
    shelf_raise(own, &(int){0});
}

static void raise_many(int from, int to) {
    for (int k = from; k < to; k++)
        shelf_raise(&shelf, &k);
}

static char *long_name(char last) {
    char *name = calloc(1000, 1);
    memset(name, 'n', 998);
    name[998] = last;
    return name;
}

static void *first_caller(void *unused) {
    int old = 7;
    SCENARIO("handover") payload[0] = 1, shelf_push(&shelf, payload);
    SCENARIO("late-write") shelf_push(&shelf, payload), payload[0] = 1;
    SCENARIO("integer") payload[1] = 1, shelf_send(&shelf, 1);
    SCENARIO("same-string") shelf_tag(&shelf, long_name('a'), 1, &old);
    SCENARIO("other-string") shelf_tag(&shelf, long_name('a'), 1, &old);
    SCENARIO("stale-output") shelf_tag(&shelf, strdup("k"), 7, &old);
    SCENARIO("null-output") shelf_tag(&shelf, strdup("k"), 7, NULL);
    SCENARIO("many-keys") raise_many(0, 30000);
    SCENARIO("one-of-many") raise_many(0, 3000);
    SCENARIO("nested") shelf_restart(&shelf);
    SCENARIO("reuse") raise_many(0, 100), shelf_finish(&shelf);
    SCENARIO("reuse-unfinished") raise_many(0, 100);
    SCENARIO("early-finish") raise_many(0, 1);
    SCENARIO("dropped-reference") raise_many(0, 1), shelf_finish(&shelf);
    SCENARIO("ignored") raise_many(0, 1);
    __atomic_store_n(&done, 1, __ATOMIC_RELAXED);
    SCENARIO("at-once") raise_many(0, 30000);
    return unused;
}

static int second_caller(void) {
    SCENARIO("handover") return *(int *)shelf_pop(&shelf) != 1;
    SCENARIO("late-write") return *(int *)shelf_pop(&shelf) != 1;
    SCENARIO("integer") return payload[shelf_receive(&shelf)] != 1;
    SCENARIO("same-string") shelf_get(&shelf, long_name('a'));
    SCENARIO("other-string") shelf_get(&shelf, long_name('b'));
    SCENARIO("stale-output") shelf_get(&shelf, "k");
    SCENARIO("null-output") shelf_get(&shelf, "k");
    SCENARIO("many-keys") raise_many(30000, 60000);
    SCENARIO("at-once") raise_many(30000, 60000);
    SCENARIO("one-of-many") raise_many(2999, 6000);
    SCENARIO("nested") raise_many(0, 1);
    SCENARIO("reuse") raise_many(0, 100);
    SCENARIO("reuse-unfinished") shelf_init(&shelf), raise_many(0, 100);
    SCENARIO("early-finish") shelf_finish(&shelf);
    SCENARIO("dropped-reference") raise_many(0, 1);
    SCENARIO("ignored") raise_many(0, 1);
    SCENARIO("release") {
        raise_many(0, 1); /* the first call of a thread allocates its history */
        shelf_finish(&shelf);
        shelf_init(&shelf);
        const size_t before = __sanitizer_get_current_allocated_bytes();
        raise_many(0, 30000);
        const size_t grown = __sanitizer_get_current_allocated_bytes() - before;
        shelf_finish(&shelf);
        return __sanitizer_get_current_allocated_bytes() - before > grown / 100;
    }
    return 0;
}

int main(int argc, char **argv) {
    pthread_t thread;
    scenario = argv[argc - 1];
    shelf_init(&shelf);
    SCENARIO("ignored") spex_shelf_ignore(&shelf);
    pthread_create(&thread, NULL, first_caller, NULL);
    while (!__atomic_load_n(&done, __ATOMIC_RELAXED))
        sched_yield();
    const int status = second_caller();
    pthread_join(thread, NULL);
    return status;
}
