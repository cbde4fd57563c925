/* When the operations of @NAME@ @RELATION@. Written by `spex export --format c`.
 *
@LABELS@
 *
 * Each predicate is true only if @PROMISE@. Strings and bytes
 * are compared by content, and no arithmetic can overflow. */
#ifndef @GUARD@
#define @GUARD@

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

@TYPES@typedef enum {
@OPERATIONS@} @PREFIX@_op;

@RECORDS@/* A call of any operation: `op` says which member of `as` holds it. */
typedef struct {
    @PREFIX@_op op;
    union {
@MEMBERS@    } as;
} @PREFIX@_call;

@ACCESSORS@@HELPERS@@PREDICATES@
/* False for an `op` that is none of the above. */
static inline bool @PREFIX@_@VERB@(@STATE@const @PREFIX@_call *a, const @PREFIX@_call *b) {
@DISPATCH@    return false;
}

#endif
