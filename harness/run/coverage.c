#include "harness/run/coverage.h"

#include "harness/build/build.h"
#include "harness/run/program_map.h"
#include "ops/toolchain/command_line.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <string.h>

enum {
    NAMED_MAX = 4,        /* in a sentence */
    ADDRESSES_MAX = 4096, /* on one command line */
};

/* Names that begin with an underscore are the implementation's, and C++'s. */
static bool is_users(const char *name) {
    return *name && *name != '_' && !g_str_has_prefix(name, "spex_") && !g_str_equal(name, "main");
}

/* As `set_add.cold`, which an optimiser has split off. */
static bool is_part(const char *name) {
    return strchr(name, '.') != NULL;
}

static int compare_names(const void *one, const void *other) {
    return strcmp(*(char *const *)one, *(char *const *)other);
}

static bool is_of_libc(const char *name) {
    static const char *const libraries[] = {LIBC_SO, LIBM_SO};
    bool found = g_str_equal(name, "atexit") || g_str_equal(name, "pthread_atfork"); /* static */
    for (size_t i = 0; i < G_N_ELEMENTS(libraries) && !found; i++) {
        void *library = dlopen(libraries[i], RTLD_LAZY);
        found = library && dlsym(library, name);
        if (library)
            dlclose(library);
    }
    return found;
}

static void find_prebuilt(const ProgramMap *map, GPtrArray *prebuilt) {
    LIST_FOR_EACH (char, name, map->imports)
        if (is_users(name) && !is_of_libc(name))
            g_ptr_array_add(prebuilt, name);
    ARRAY_FOR_EACH (const ProgramFunction, function, map->functions)
        if (function->exported && function->blocks->len == 0 && is_users(function->name) &&
            !is_of_libc(function->name))
            g_ptr_array_add(prebuilt, (char *)function->name);
    g_ptr_array_sort(prebuilt, compare_names);
}

/* A block that never ran, until its line is known. */
typedef struct {
    guint64 address;
    const char *function;
    GArray *list;
} UnrunBlock;

static void find_unrun(const Runner *runner, const ProgramMap *map, const ProgramFunction *function,
                       Coverage *coverage, GArray *unrun) {
    const guint first = unrun->len;
    ARRAY_FOR_EACH (const guint64, address, function->blocks) {
        const UnrunBlock block = {*address, function->name, coverage->unrun_lines};
        if (!runner_has_reached(runner, (guint32)(*address - map->origin)))
            g_array_append_val(unrun, block);
    }
    if (unrun->len - first == function->blocks->len && !is_part(function->name)) {
        g_array_set_size(unrun, first + 1);
        g_array_index(unrun, UnrunBlock, first).list = coverage->unrun_functions;
    }
}

/* `text` is as in "/src/set.c:40 (discriminator 1)" or "??:0". A snippet's file is "<prelude>". */
static CodePlace parse_place(Arena *arena, const char *text, const char *directory) {
    const char *colon = text ? strrchr(text, ':') : NULL;
    const unsigned line = colon ? (unsigned)g_ascii_strtoull(colon + 1, NULL, 10) : 0;
    if (line == 0)
        return (CodePlace){0};
    g_autofree char *written = g_strndup(text, (size_t)(colon - text));
    g_autofree char *path = g_canonicalize_filename(written, directory);
    const size_t length = strlen(directory);
    const bool is_below = g_str_has_prefix(path, directory) && path[length] == '/';
    return (CodePlace){NULL, arena_strdup(arena, is_below ? path + length + 1 : path), line};
}

static void place_blocks(Arena *arena, const char *program, const char *directory,
                         const UnrunBlock *blocks, size_t count, Coverage *coverage) {
    GPtrArray *words = arena_list(arena);
    g_ptr_array_add(words, "addr2line");
    g_ptr_array_add(words, arena_printf(arena, "--exe=%s", program));
    for (size_t i = 0; i < count; i++)
        g_ptr_array_add(words,
                        arena_printf(arena, "%" G_GINT64_MODIFIER "x", blocks[i].address - 1));
    const CommandOutput output = command_line_run(arena, words, directory, NULL);
    g_auto(GStrv) lines = g_strsplit(output.succeeded ? output.out : "", "\n", -1);
    const size_t n_lines = g_strv_length(lines);
    for (size_t i = 0; i < count; i++) {
        CodePlace place = parse_place(arena, i < n_lines ? lines[i] : NULL, directory);
        place.function = blocks[i].function;
        if (blocks[i].list == coverage->unrun_functions && place.file &&
            g_str_has_prefix(place.file, "/usr/include/"))
            coverage->functions--; /* Some headers have the compiler keep all that they define. */
        else
            g_array_append_val(blocks[i].list, place);
    }
}

static int compare_places(const void *one, const void *other) {
    const CodePlace *x = one, *y = other;
    const int files = g_strcmp0(x->file, y->file),
              lines = (x->line > y->line) - (x->line < y->line);
    return files ? files : lines ? lines : strcmp(x->function, y->function);
}

/* Keeps one for each line that is known; a macro may put many functions on one. */
static void keep_distinct_lines(GArray *places) {
    guint kept = 0;
    ARRAY_FOR_EACH (const CodePlace, place, places) {
        const CodePlace *last = kept ? &g_array_index(places, CodePlace, kept - 1) : NULL;
        if (place->file &&
            (!last || last->line != place->line || !g_str_equal(last->file, place->file)))
            g_array_index(places, CodePlace, kept++) = *place;
    }
    g_array_set_size(places, kept);
}

Coverage *coverage_of(Arena *arena, const Runner *runner) {
    g_autofree char *program = harness_program(runner_directory(runner));
    const ProgramMap map = program_map_read(arena, program);
    GArray *unrun = arena_array(arena, sizeof(UnrunBlock));
    Coverage *coverage = arena_alloc(arena, Coverage, 1);
    *coverage = (Coverage){false, 0, arena_array(arena, sizeof(CodePlace)),
                           arena_array(arena, sizeof(CodePlace)), arena_list(arena)};
    ARRAY_FOR_EACH (const ProgramFunction, function, map.functions) {
        coverage->traced |= function->blocks->len > 0;
        if (function->blocks->len && is_users(function->name)) {
            coverage->functions += !is_part(function->name);
            find_unrun(runner, &map, function, coverage, unrun);
        }
    }
    if (coverage->traced)
        find_prebuilt(&map, coverage->prebuilt);
    for (guint at = 0; at < unrun->len; at += ADDRESSES_MAX)
        place_blocks(arena, program, runner_description(runner)->implementation->directory,
                     &g_array_index(unrun, UnrunBlock, at), MIN(unrun->len - at, ADDRESSES_MAX),
                     coverage);
    g_array_sort(coverage->unrun_functions, compare_places);
    g_array_sort(coverage->unrun_lines, compare_places);
    keep_distinct_lines(coverage->unrun_lines);
    return coverage;
}

static void append_rest(GString *out, size_t count) {
    if (count > NAMED_MAX)
        g_string_append_printf(out, " and %zu more", count - NAMED_MAX);
}

static void append_lines(GString *out, const GArray *lines) {
    g_string_append(out, "code at ");
    for (guint i = 0; i < MIN(lines->len, NAMED_MAX); i++) {
        const CodePlace *place = &g_array_index(lines, CodePlace, i);
        g_autofree char *name = g_path_get_basename(place->file);
        const bool same_file = i > 0 && g_str_equal(place->file, place[-1].file);
        g_string_append_printf(out, "%s%s%s%u", i ? ", " : "", same_file ? "" : name,
                               same_file ? "" : ":", place->line);
    }
    append_rest(out, lines->len);
}

const char *coverage_unrun_note(Arena *arena, const Coverage *coverage) {
    const GArray *functions = coverage->unrun_functions, *lines = coverage->unrun_lines;
    if (functions->len == 0 && lines->len == 0)
        return NULL;
    GString *out = g_string_new("never run: ");
    for (guint i = 0; i < MIN(functions->len, NAMED_MAX); i++)
        g_string_append_printf(out, "%s%s()", i ? ", " : "",
                               g_array_index(functions, CodePlace, i).function);
    append_rest(out, functions->len);
    if (lines->len)
        append_lines(g_string_append(out, functions->len ? "; " : ""), lines);
    return arena_finish(arena, out);
}

const char *coverage_unseen_note(Arena *arena, const Coverage *coverage) {
    if (!coverage->traced)
        return "the code could not be instrumented, so it was tested without a look inside";
    if (coverage->prebuilt->len == 0)
        return NULL;
    GString *out = g_string_new("prebuilt, and so tested without a look inside: ");
    for (guint i = 0; i < MIN(coverage->prebuilt->len, NAMED_MAX); i++)
        g_string_append_printf(out, "%s%s()", i ? ", " : "", (char *)coverage->prebuilt->pdata[i]);
    append_rest(out, coverage->prebuilt->len);
    return arena_finish(arena, out);
}
