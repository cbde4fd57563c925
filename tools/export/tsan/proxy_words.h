/* Assigns the memory words that calls load and store, so that ThreadSanitizer sees a data race
 * where two calls conflict. The generated C calls such a word a `spex_stand_in`. Clauses share one
 * where that reports nothing more, since each access costs time. */
#pragma once

#include "tools/export/tsan/clauses.h"

/* A store conflicts with a load, and a write with everything. */
typedef enum { ACCESS_STORE = 1, ACCESS_LOAD = 2, ACCESS_WRITE = 3 } Access;

typedef struct {
    const ClauseRole *role;
    Access access;
    size_t place; /* among the proxy words of keys as long as the role's */
} ProxyAccess;

typedef struct {
    GArray *touches;            /* of ProxyAccess */
    size_t count[KEYS_MAX + 1]; /* how many proxy words a key of each length has */
} ProxyWords;

/* Two roles have conflicting accesses to one proxy word exactly if they are those of a clause. */
ProxyWords proxy_words_assign(Arena *arena, const GPtrArray *clauses);
