/* A set in 32 buckets under a good hash, with faults that chance does not find. */
#include "fault.h"

#include <stdint.h>

enum { BUCKETS = 32, LONG_CHAIN = 11 };

typedef struct Link {
    struct Link *next;
    uint64_t key;
} Link;

typedef struct {
    Link *chains[BUCKETS];
    int count, spill;
    bool spilled;
} Buckets;

static Link **buckets_seek(Buckets *set, uint64_t key, int *depth) {
    const uint64_t mixed = (key ^ key >> 31) * 0xbf58476d1ce4e5b9;
    Link **link = &set->chains[(mixed ^ mixed >> 29) * 0x94d049bb133111eb >> 59];
    for (*depth = 0; *link && (*link)->key != key; ++*depth)
        link = &(*link)->next;
    return link;
}

static bool buckets_is_reserved(uint64_t key) {
    switch (fault("switch") ? key : 0) {
    case 40404040:
        return false;
    case 70707070:
        return true;
    }
    return (fault("xor") && (key ^ 0x5bd1e9955bd1e995) == 0x1122334455667788) ||
           (fault("product") && (uint32_t)key * 2654435761U + 77 == 0xfeedface) ||
           (fault("two fields") && key >> 40 == 0xabcde && (key & 0xffff) == 0x4321);
}

static bool buckets_add(Buckets *set, uint64_t key) {
    int depth;
    Link **link = buckets_seek(set, key, &depth);
    if (*link || buckets_is_reserved(key))
        return false;
    *link = calloc(1, sizeof **link);
    (*link)->key = key;
    set->spilled |= ++set->count > set->spill;
    return true;
}

static bool buckets_has(Buckets *set, uint64_t key) {
    int depth;
    /* Chance makes a chain so long only in a set that is far from small. */
    return *buckets_seek(set, key, &depth) &&
           !(fault("long chain") && depth > LONG_CHAIN && set->count < 2 * LONG_CHAIN);
}

static int buckets_count(const Buckets *set) {
    return set->count - (fault("spill") && set->spilled);
}

static void buckets_free(Buckets *set) {
    for (int i = 0; i < BUCKETS; i++)
        for (Link *link = set->chains[i], *next; link; link = next) {
            next = link->next;
            free(link);
        }
}
