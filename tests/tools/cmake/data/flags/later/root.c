#include <math.h>

int root(int square) {
    return (int)cbrt(square);
}
