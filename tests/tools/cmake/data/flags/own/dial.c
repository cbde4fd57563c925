/* Right only with the target's options and libraries, and without NDEBUG. */
#include "dial.h"

#include <assert.h>

int root(int square);

void dial_set(dial *d) {
    assert((d->on = STEP));
}

int dial_get(dial *d) {
    return root(d->on) * ((char)-1 > 0) * (__STDC_VERSION__ == 199901L);
}
