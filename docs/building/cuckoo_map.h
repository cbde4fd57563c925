/* A C face for libcuckoo's concurrent hash map. */
#pragma once

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct cuckoo_map cuckoo_map;

cuckoo_map *cuckoo_map_new(void);
void cuckoo_map_free(cuckoo_map *map);
/* False if the key was there already; its value is then kept. */
bool cuckoo_map_insert(cuckoo_map *map, int key, int value);
bool cuckoo_map_find(const cuckoo_map *map, int key, int *value);
bool cuckoo_map_erase(cuckoo_map *map, int key);

#ifdef __cplusplus
}
#endif
