/** @spex structure dial
 *  @spex state on: bool
 *  @spex sources dial.c
 *  @spex create */
typedef struct {
    int on;
} dial;
/** @spex op
 *  on = true; */
void dial_set(dial *d);
/** @spex op
 *  return on ? 1 : 0; */
int dial_get(dial *d);
