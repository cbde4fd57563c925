#include "ops/lang/types/string.h"

#include "ops/lang/types/type_class.h"
#include "ops/text/c_literal.h"

#include <string.h>

static const char *const listed[ODD_GROUPS_LISTED][ODD_GROUP_SIZE] = {
    {"key", "Key", "KEY", "key ", " key", "key\n"},
    {"1", "01", "1.0", "ijk", "kji", "jik"},
    {"i.j", "i/j", "i,j", "i=j", "i\\\"j", "%s%d"},
    /* Alike in their low seven bits, or negative as a `char`. */
    {"i", "\351", "\303\251", "\303\250", "\177", "\377"},
    /* Pairs with one 32-bit hash: times 31, times 33, times 33 with xor; */
    {"an", "c0", "aq", "bP", "mheonje", "arhlccy"},
    /* FNV-1a, FNV-1, sdbm; */
    {"dgdkpuy", "ntlfozg", "mnjacqg", "wqumjct", "yzeujhp", "jfqpmwf"},
    /* one-at-a-time, CRC-32, and times 33 again, with no capital. */
    {"uwwhqoi", "uwonuwi", "yqwbfrpd", "rdttnrev", "aw", "c5"},
    {"t", "te", "tea", "team", "teams", "ten"}};

/* In the group of a length, what stands before and after so many of the letter x. */
static const char *const ends[ODD_GROUP_SIZE][2] = {{"", ""},  {"", "a"}, {"", "b"},
                                                    {"c", ""}, {"d", ""}, {"", "e"}};

/* "s12". This is a tenth of the cost of printf, which would be most of the cost of a call. */
static void spell_plain(unsigned number, GString *text) {
    char digits[sizeof "s4294967295"];
    size_t first = sizeof digits;
    for (; number; number /= 10)
        digits[--first] = (char)('0' + number % 10);
    digits[--first] = 's';
    g_string_append_len(text, digits + first, (gssize)(sizeof digits - first));
}

static void spell_odd(size_t index, GString *text) {
    const size_t group = index / ODD_GROUP_SIZE, member = index % ODD_GROUP_SIZE;
    if (group < ODD_GROUPS_LISTED) {
        g_string_append(text, listed[group][member]);
        return;
    }
    g_string_append(text, ends[member][0]);
    for (size_t i = ODD_GROUPS_LISTED; i < group; i++)
        g_string_append_c(text, 'x');
    g_string_append(text, ends[member][1]);
}

static bool is_odd(Number number) {
    return number >= ODD_FIRST && number < ODD_END;
}

static void spell(Value value, GString *text) {
    if (is_odd(value))
        spell_odd((size_t)(value - ODD_FIRST), text);
    else if (value <= IDENTITY_MAX || !value_content(value, text))
        spell_plain((unsigned)value, text);
}

/* After an odd string and its NUL comes a plain one, for code that does not take odd ones. */
static void send(Value value, GString *content) {
    spell(value, content);
    if (is_odd(value))
        spell_plain((unsigned)value, g_string_append_c(content, '\0'));
}

/* These two give 0 if the text is not of their form. */
static Value plain_value(const char *text, size_t length) {
    Value value = 0;
    if (length < 2 || text[0] != 's' || text[1] == '0')
        return 0;
    for (size_t i = 1; i < length; i++) {
        value = value * 10 + text[i] - '0';
        if (!g_ascii_isdigit(text[i]) || value > IDENTITY_MAX)
            return 0;
    }
    return value;
}

static Value odd_value(const char *text) {
    for (size_t member = 0; member < ODD_GROUP_SIZE; member++) {
        for (size_t group = 0; group < ODD_GROUPS_LISTED; group++)
            if (g_str_equal(text, listed[group][member]))
                return ODD_FIRST + (Value)(group * ODD_GROUP_SIZE + member);
        if (!g_str_has_prefix(text, ends[member][0]))
            continue;
        const char *middle = text + strlen(ends[member][0]);
        const size_t fill = strspn(middle, "x");
        if (fill <= ODD_LENGTH_MAX && g_str_equal(middle + fill, ends[member][1]))
            return ODD_FIRST + (Value)((ODD_GROUPS_LISTED + fill) * ODD_GROUP_SIZE + member);
    }
    return 0;
}

static Value receive(const char *content, size_t length) {
    Value value = plain_value(content, length);
    g_autofree char *text = value ? NULL : g_strndup(content, length);
    value = value ? value : odd_value(text);
    return value ? value : value_intern(content, length);
}

/* Odd strings are passed on purpose, never by chance. */
static Value draw(const Type *type, Number number) {
    const Value value = integer_draw(type, number);
    return is_odd(value) ? value + (ODD_END - ODD_FIRST) : value;
}

/* An odd string stays in its group. */
static Value mutate(const Type *type, Value value, Number step) {
    if (!is_odd(value))
        return draw(type, value + step);
    const Number member = (value - ODD_FIRST) % ODD_GROUP_SIZE;
    return value - member + number_modulo(member + step, ODD_GROUP_SIZE);
}

static void print(GString *out, G_GNUC_UNUSED const Type *type, Value value) {
    if (value == 0) {
        g_string_append(out, "null");
        return;
    }
    g_autoptr(GString) text = g_string_new(NULL);
    spell(value, text);
    c_literal_append_short(out, text->str, text->len);
}

const TypeClass string_class = {NULL,  integer_encode, draw,    mutate,  integer_shrink,
                                print, send,           receive, "string"};
