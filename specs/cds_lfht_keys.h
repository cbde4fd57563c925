/* liburcu's lock-free hash table links nodes that its user provides. These are nodes with an int
 * for a key, and each function is one call of the library inside a read-side critical section. */
#pragma once

#include <stdbool.h>
#include <stdlib.h>
#include <urcu/urcu-memb.h>

#include <urcu/rculfhash.h>

typedef struct {
    struct cds_lfht_node link; /* first, so that a link is its node */
    int key;
} KeyNode;

static inline unsigned long keys_hash(int key) {
    return (unsigned)key * 2654435761UL >> 8;
}

static inline int keys_match(struct cds_lfht_node *link, const void *key) {
    return ((KeyNode *)link)->key == *(const int *)key;
}

static inline struct cds_lfht_node *keys_node(int key) {
    KeyNode *node = malloc(sizeof *node);
    if (!node)
        abort();
    cds_lfht_node_init(&node->link);
    node->key = key;
    return &node->link;
}

/* The library wants each thread registered before its first critical section. These threads last
 * as long as the process, so none is unregistered. */
static inline void keys_read_lock(void) {
    static _Thread_local bool is_registered;
    if (!is_registered)
        urcu_memb_register_thread();
    is_registered = true;
    urcu_memb_read_lock();
}

/* Frees a node that has left the table, if any, once no reader can hold it. */
static inline bool keys_retire(struct cds_lfht_node *link) {
    if (!link)
        return false;
    urcu_memb_synchronize_rcu();
    free(link);
    return true;
}

static inline struct cds_lfht *keys_create(void) {
    return cds_lfht_new_flavor(64, 1, 0, 0, &urcu_memb_flavor, NULL);
}

static inline void keys_add(struct cds_lfht *table, int key) {
    keys_read_lock();
    cds_lfht_add(table, keys_hash(key), keys_node(key));
    urcu_memb_read_unlock();
}

static inline bool keys_add_unique(struct cds_lfht *table, int key) {
    struct cds_lfht_node *link = keys_node(key);
    keys_read_lock();
    const bool added = cds_lfht_add_unique(table, keys_hash(key), keys_match, &key, link) == link;
    urcu_memb_read_unlock();
    if (!added)
        free(link);
    return added;
}

/* Returns whether a node was replaced. */
static inline bool keys_add_replace(struct cds_lfht *table, int key) {
    keys_read_lock();
    struct cds_lfht_node *replaced =
        cds_lfht_add_replace(table, keys_hash(key), keys_match, &key, keys_node(key));
    urcu_memb_read_unlock();
    return keys_retire(replaced);
}

/* Counts the nodes with this key, up to `most`. */
static inline unsigned long keys_count(struct cds_lfht *table, int key, unsigned long most) {
    struct cds_lfht_iter iter;
    unsigned long count = 0;
    keys_read_lock();
    cds_lfht_lookup(table, keys_hash(key), keys_match, &key, &iter);
    while (cds_lfht_iter_get_node(&iter) && ++count < most)
        cds_lfht_next_duplicate(table, keys_match, &key, &iter);
    urcu_memb_read_unlock();
    return count;
}

/* Another thread may take or replace the node that was found, and the key still be there. */
static inline bool keys_del(struct cds_lfht *table, int key) {
    struct cds_lfht_iter iter;
    struct cds_lfht_node *link;
    keys_read_lock();
    do {
        cds_lfht_lookup(table, keys_hash(key), keys_match, &key, &iter);
        link = cds_lfht_iter_get_node(&iter);
    } while (link && cds_lfht_del(table, link) != 0);
    urcu_memb_read_unlock();
    return keys_retire(link);
}

static inline unsigned long keys_count_nodes(struct cds_lfht *table) {
    long estimate_before, estimate_after;
    unsigned long count;
    keys_read_lock();
    cds_lfht_count_nodes(table, &estimate_before, &count, &estimate_after);
    urcu_memb_read_unlock();
    return count;
}

/* No other thread may be using the table. The library destroys only an empty one. */
static inline void keys_destroy(struct cds_lfht *table) {
    struct cds_lfht_iter iter;
    keys_read_lock();
    for (cds_lfht_first(table, &iter); cds_lfht_iter_get_node(&iter);
         cds_lfht_first(table, &iter)) {
        cds_lfht_del(table, cds_lfht_iter_get_node(&iter));
        free(cds_lfht_iter_get_node(&iter));
    }
    urcu_memb_read_unlock();
    if (cds_lfht_destroy(table, NULL) != 0)
        abort();
}
