#include "ops/text/load.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum {
    NO_BREAK_SPACE = 0xA0,
    BYTE_ORDER_MARK = 0xFEFF,
    REPLACEMENT = 0xFFFD,
    END_OF_DOS_FILE = 0x1A
};

static const Place nowhere;

GBytes *bytes_load(const char *path, GError **error) {
    FILE *file = fopen(path, "rbe");
    if (!file) {
        fail_at(error, nowhere, "cannot read %s: %s", path, g_strerror(errno));
        return NULL;
    }
    g_autoptr(GString) bytes = g_string_new(NULL);
    char block[1 << 16];
    while (bytes->len <= FILE_BYTES_MAX && !feof(file) && !ferror(file))
        g_string_append_len(bytes, block, (gssize)fread(block, 1, sizeof block, file));
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause == EISDIR)
        fail_at(error, nowhere, "%s is a folder; name the files in it", path);
    else if (cause)
        fail_at(error, nowhere, "cannot read %s: %s", path, g_strerror(cause));
    else if (bytes->len > FILE_BYTES_MAX)
        fail_at(error, nowhere, "%s is over the limit of %d MiB", path, FILE_BYTES_MAX >> 20);
    else
        return g_string_free_to_bytes(g_steal_pointer(&bytes));
    return NULL;
}

typedef struct {
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
} Encoding;

static gunichar unit_at(const guint8 *bytes, Encoding encoding) {
    gunichar unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.width - 1 - i];
    return unit;
}

/* Every format that spex reads starts with a byte-order mark or an ASCII character, and how that
 * is padded with zeros gives the encoding away. */
static Encoding encoding_of(const guint8 *bytes, size_t size) {
    static const Encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < G_N_ELEMENTS(wide); i++) {
        const gunichar first = size >= wide[i].width ? unit_at(bytes, wide[i]) : 0;
        if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
            return wide[i];
    }
    return (Encoding){1, false};
}

bool bytes_are_wide(GBytes *bytes) {
    return encoding_of(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes)).width > 1;
}

/* These two decode the character at *at and move past it. */

static gunichar next_narrow(const guint8 *bytes, size_t size, size_t *at) {
    const char *start = (const char *)bytes + *at;
    const guint8 first = bytes[*at];
    const gunichar character =
        first < 0x80 ? first : g_utf8_get_char_validated(start, (gssize)MIN(size - *at, 4));
    if (g_unichar_validate(character)) {
        *at += (size_t)(g_utf8_next_char(start) - start);
        return character;
    }
    ++*at;
    /* Latin-1 has controls below 0xA0, where Windows has its quotes and dashes. */
    return first < 0xA0 ? REPLACEMENT : first;
}

static gunichar next_wide(const guint8 *bytes, size_t size, size_t *at, Encoding encoding) {
    const gunichar unit = unit_at(bytes + *at, encoding);
    *at += encoding.width;
    if (encoding.width == 2 && unit >> 10 == 0xD800 >> 10 && *at + 2 <= size) {
        const gunichar low = unit_at(bytes + *at, encoding);
        if (low >> 10 == 0xDC00 >> 10) {
            *at += 2;
            return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
        }
    }
    return g_unichar_validate(unit) ? unit : REPLACEMENT;
}

/* Text copied from a web page has no-break spaces, which look like any other in an error. */
static gunichar plain_form(gunichar character) {
    if (character == NO_BREAK_SPACE)
        return ' ';
    return character == '\r' ? '\n' : character;
}

const Source *source_decode(Arena *arena, const char *path, GBytes *bytes, GError **error) {
    size_t size = 0, at = 0;
    const guint8 *data = g_bytes_get_data(bytes, &size);
    const Encoding encoding = encoding_of(data, size);
    g_autoptr(GString) text = g_string_sized_new(size);
    gunichar previous = 0;
    const char *fault = NULL;
    while (!fault && at + encoding.width <= size) {
        const gunichar character = encoding.width == 1 ? next_narrow(data, size, &at)
                                                       : next_wide(data, size, &at, encoding);
        const bool dropped = (character == '\n' && previous == '\r') ||
                             (character == BYTE_ORDER_MARK && text->len == 0) ||
                             (character == END_OF_DOS_FILE && at == size);
        if (character == 0)
            fault = "this is not a text file: it holds a NUL byte";
        else if (!dropped)
            g_string_append_unichar(text, plain_form(character));
        previous = character;
    }
    if (!fault && at < size)
        fault = "the file is cut off in the middle of a character";
    const Source *source = source_new(arena, path, text->str);
    if (fault)
        fail_at(error, (Place){source, source->length}, "%s", fault);
    return fault ? NULL : source;
}

const Source *source_load(Arena *arena, const char *path, GError **error) {
    g_autoptr(GBytes) bytes = bytes_load(path, error);
    return bytes ? source_decode(arena, path, bytes, error) : NULL;
}
