#include "ops/text/load.h"
#include "tests/ops/read/reading.h"

#include <unistd.h>

static const Source *decode(Arena *arena, const char *data, size_t size, GError **error) {
    g_autoptr(GBytes) bytes = g_bytes_new(data, size);
    return source_decode(arena, "file", bytes, error);
}

Test(load, agrees_with_iconv_on_every_unicode_encoding) {
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE"};
    static const char *const marks[] = {"", "\uFEFF"};
    g_autoptr(Arena) arena = arena_new();
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++)
        for (size_t j = 0; j < G_N_ELEMENTS(marks); j++) {
            size_t size = 0;
            g_autofree char *bytes =
                g_convert(arena_printf(arena, "%s# Zähler 数 \U0001F600\r\nx\ry\n", marks[j]), -1,
                          encodings[i], "UTF-8", NULL, &size, NULL);
            const Source *source = decode(arena, bytes, size, NULL);
            cr_assert(source, "%s", encodings[i]);
            expect_text(source->text, "# Zähler 数 \U0001F600\nx\ny\n");
        }
}

Test(load, reads_stray_bytes_as_latin_1_and_keeps_utf_8_beside_them) {
    g_autoptr(Arena) arena = arena_new();
    const char text[] = "# Z\xE4hler \x85 \xC3\xA4 \xC3";
    expect_text(decode(arena, text, strlen(text), NULL)->text, "# Zähler \uFFFD ä Ã");
}

Test(load, reads_a_no_break_space_as_a_space) {
    g_autoptr(Arena) arena = arena_new();
    const char text[] = "spex:\u00A01";
    expect_text(decode(arena, text, strlen(text), NULL)->text, "spex: 1");
}

Test(load, refuses_a_nul_at_its_place) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GError) error = NULL;
    cr_assert_null(decode(arena, "abc\nde\0f", 8, &error));
    expect_within(error->message, "file:2:3: error: this is not a text file");
}

Test(load, refuses_half_a_character) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GError) error = NULL;
    cr_assert_null(decode(arena, "a\0b\0c", 5, &error));
    expect_within(error->message, "cut off");
}

static void expect_unreadable(const char *path, const char *words) {
    g_autoptr(GError) error = NULL;
    cr_assert_null(bytes_load(path, &error));
    expect_within(error->message, path);
    expect_within(error->message, words);
}

Test(load, names_what_it_cannot_read) {
    g_autoptr(Scratch) scratch = scratch_new();
    expect_unreadable(scratch->path, "is a folder");
    expect_unreadable(scratch_path(scratch, "missing.yaml"), "No such file");
    const char *huge = scratch_write(scratch, "huge.yaml", "");
    cr_assert_eq(truncate(huge, FILE_BYTES_MAX + 1), 0);
    expect_unreadable(huge, "over the limit of 64 MiB");
}
