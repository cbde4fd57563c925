#include "ops/lang/number.h"

#include <glib.h>
#include <string.h>

NumberText number_text(Number number) {
    char reversed[sizeof(NumberText)];
    size_t count = 0, length = 0;
    NumberText text = {{0}};
    if (number < 0)
        text.digits[length++] = '-';
    do {
        const int digit = (int)(number % 10);
        reversed[count++] = (char)('0' + ABS(digit));
        number /= 10;
    } while (number != 0);
    while (count > 0)
        text.digits[length++] = reversed[--count];
    return text;
}

bool number_parse(const char *text, Number *number) {
    const bool negative = *text == '-';
    text += negative || *text == '+';
    int base = 10;
    if (text[0] == '0' && text[1] && strchr("xXbB", text[1])) {
        base = g_ascii_tolower(text[1]) == 'x' ? 16 : 2;
        text += 2;
    }
    Number value = 0;
    do {
        const int digit = g_ascii_xdigit_value(*text);
        if (digit < 0 || digit >= base || value >> 120)
            return false;
        value = value * base + digit;
    } while (*++text);
    *number = negative ? -value : value;
    return true;
}
