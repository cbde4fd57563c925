/* The integers with which spex computes. They hold every C integer, and sums of them. */
#pragma once

#include <stdbool.h>

__extension__ typedef __int128 Number;

typedef struct {
    char digits[44];
} NumberText;

/* Decimal. Use as number_text(n).digits, within one expression. */
NumberText number_text(Number number);
/* The whole of `text`: an optional sign, then decimal, 0x hexadecimal or 0b binary digits. */
bool number_parse(const char *text, Number *number);

/* The remainder in [0, count), also of a negative number. */
static inline Number number_modulo(Number number, Number count) {
    const Number remainder = number % count;
    return remainder < 0 ? remainder + count : remainder;
}

/* How many binary digits a number that is not negative has. */
static inline unsigned number_bits(Number number) {
    unsigned bits = 0;
    for (; number > 0; number >>= 1)
        bits++;
    return bits;
}

/* The number from `least` on, and below `least` + 2^bits, that has the same low bits. */
static inline Number number_wrap(Number number, Number least, unsigned bits) {
    const Number mask = ((Number)1 << bits) - 1;
    return (((number & mask) - least) & mask) + least;
}
