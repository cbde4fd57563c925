#include "cuckoo_map.h"

#include <libcuckoo/cuckoohash_map.hh>

struct cuckoo_map {
    libcuckoo::cuckoohash_map<int, int> items{4}; /* small, so that it is quick to make, and grows */
};

cuckoo_map *cuckoo_map_new(void) {
    return new cuckoo_map;
}

void cuckoo_map_free(cuckoo_map *map) {
    delete map;
}

bool cuckoo_map_insert(cuckoo_map *map, int key, int value) {
    return map->items.insert(key, value);
}

bool cuckoo_map_find(const cuckoo_map *map, int key, int *value) {
    return map->items.find(key, *value);
}

bool cuckoo_map_erase(cuckoo_map *map, int key) {
    return map->items.erase(key);
}
