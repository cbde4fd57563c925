/* Programs that use GLib's table and queue. In each, two threads take their steps in turn, with no
 * ordering that ThreadSanitizer can see. */
#include <glib.h>
#include <pthread.h>
#include <sched.h>
#include <string.h>

static const char *scene;
static GHashTable *table;
static GAsyncQueue *queue;
static GMutex lock;
static int step, marker, payload, guarded;

#define SCENE(name) if (strcmp(scene, name) == 0)
#define LOCKED(...) (g_mutex_lock(&lock), guarded++, __VA_ARGS__, g_mutex_unlock(&lock))

static void *find(const char *key) {
    return g_hash_table_lookup(table, key);
}

static void put(const char *key, void *value) {
    g_hash_table_insert(table, (void *)key, value);
}

static void check(int side) {
    SCENE("split") LOCKED(find("k"));
    SCENE("split-other-keys") LOCKED(find(side ? "k" : "j"));
    SCENE("checked-again") LOCKED(find("k"));
    SCENE("whole") LOCKED(find("k") || (put("k", &marker), 0));
    SCENE("shared-pointer") {
        find("root");
        side ? (void)find("job") : put("job", &marker);
        put(side ? "log1" : "log0", &marker);
    }
    SCENE("handed-over")
    side ? (void)*(volatile int *)find("k") : (payload = 1, put("k", &payload));
    SCENE("other-writer") side ? (void)g_hash_table_add(table, "k") : (void)find("k");
    SCENE("integer-keys") put(GINT_TO_POINTER(7), &marker);
    SCENE("reused-address") {
        GHashTable *own = side ? g_hash_table_new(g_str_hash, g_str_equal) : table;
        g_hash_table_insert(own, "k", &marker + side);
        g_hash_table_destroy(own);
    }
    SCENE("references") {
        side ? (void)g_async_queue_length(queue) : g_async_queue_push(queue, &marker);
        g_async_queue_unref(queue);
    }
    SCENE("last-reference") g_async_queue_length(queue), g_async_queue_unref(queue);
    SCENE("feed") side ? (void)g_async_queue_pop(queue) : g_async_queue_push(queue, &marker);
}

static void act(int side) {
    SCENE("split") LOCKED(put("k", &marker + side));
    SCENE("split-other-keys") LOCKED(put(side ? "k" : "j", &marker));
    SCENE("checked-again") LOCKED(find("k"), put("k", &marker + side));
}

static void *run(void *second) {
    const int side = second != NULL;
    for (int round = 0; round < 2; round++) {
        while (__atomic_load_n(&step, __ATOMIC_RELAXED) != 2 * round + side)
            sched_yield();
        (round ? act : check)(side);
        __atomic_fetch_add(&step, 1, __ATOMIC_RELAXED);
    }
    return NULL;
}

int main(int argc, char **argv) {
    pthread_t first, second;
    scene = argv[argc - 1];
    table = g_hash_table_new(g_str_hash, g_str_equal);
    put("root", &marker);
    SCENE("integer-keys") table = g_hash_table_new_full(g_direct_hash, NULL, NULL, NULL);
    queue = g_async_queue_ref(g_async_queue_new());
    pthread_create(&first, NULL, run, NULL);
    pthread_create(&second, NULL, run, &second);
    return pthread_join(first, NULL) || pthread_join(second, NULL);
}
