#include "harness/build/lenient.h"

#include "harness/build/diagnose.h"
#include "harness/build/resolve.h"
#include "ops/toolchain/c_file.h"

#include <string.h>

enum { SYMBOLS_NAMED_MAX = 3 };

typedef struct {
    ObjectSet set;
    const Description *description;
    const char *source; /* of the harness */
    GPtrArray *operations, *origins;
    const char **failures;
} LenientBuild;

/* Compiles the harness's own file, and makes stubs of the operations that stop it. */
static Compiled *compile_glue(LenientBuild *build, GError **error) {
    Arena *arena = build->set.arena;
    for (;;) {
        build->origins = arena_list(arena);
        if (!glue_write_harness(build->source, build->description, build->failures, arena,
                                build->origins, error))
            return NULL;
        Compiled *glue = object_set_compile(&build->set, build->source);
        if (glue->object)
            return glue;
        if (!diagnose_operations(arena, build->origins, glue->messages, build->failures)) {
            diagnose_build(build->description, build->origins, glue->messages, error);
            return NULL;
        }
    }
}

static bool defines_any(const ObjectFile *object, const GPtrArray *names) {
    LIST_FOR_EACH (const char, name, names)
        if (g_hash_table_contains(object->globals, name))
            return true;
    return false;
}

/* A library in one header has its definitions behind a macro, which one file is to define. */
static Compiled *try_switches(LenientBuild *build, Compiled *glue) {
    ObjectSet *set = &build->set;
    const GPtrArray *switches = text_matches(
        set->arena, "^[ \\t]*#[ \\t]*if.*?\\b(\\w+_(?:IMPLEMENTATION|IMPLEMENT|IMPL))\\b",
        set->header ? c_file_text(set->arena, set->header) : "");
    LIST_FOR_EACH (const char, name, switches) {
        if (!object_set_add_cflag(set, arena_printf(set->arena, "-D%s", name)))
            continue;
        Compiled *whole = object_set_compile(set, build->source);
        if (whole->object && defines_any(whole->object, glue->object->undefined))
            return whole;
        object_set_drop_cflag(set);
    }
    return glue;
}

static bool compile_given_files(LenientBuild *build, GError **error) {
    ObjectSet *set = &build->set;
    Compiled *glue = compile_glue(build, error);
    if (!glue)
        return false;
    object_set_add(set, set->command.sources->len ? glue : try_switches(build, glue));
    LIST_FOR_EACH (const char, source, set->command.sources) {
        Compiled *compiled = object_set_compile(set, source);
        if (!compiled->object)
            return diagnose_build(build->description, build->origins, compiled->messages, error);
        object_set_add(set, compiled);
    }
    return true;
}

static bool fail_undefined(const LenientBuild *build, const GPtrArray *symbols, GError **error) {
    g_autoptr(GString) names = g_string_new(NULL);
    LIST_FOR_EACH (const char, symbol, symbols) {
        const Compiled *broken = resolve_broken_source(&build->set, symbol);
        if (broken) {
            g_autoptr(GError) cause = NULL;
            diagnose_build(build->description, build->origins, broken->messages, &cause);
            g_set_error(error, SPEX_ERROR, ERROR_INPUT,
                        "%s\nspex took %s for the source of `%s`. Give the flags that it needs "
                        "with -I, -D or -p BUILD_DIR, or a built library with -l.",
                        cause->message, broken->source, symbol);
            return false;
        }
        if (symbol_index < SYMBOLS_NAMED_MAX)
            g_string_append_printf(names, "%s`%s`", symbol_index ? ", " : "", symbol);
    }
    if (symbols->len > SYMBOLS_NAMED_MAX)
        g_string_append_printf(names, " and %u more", symbols->len - SYMBOLS_NAMED_MAX);
    return fail_at(error, build->set.code->place,
                   "nothing defines %s\nName the sources after the header (SOURCE.c), or the "
                   "library with -l NAME or --pkg-config PACKAGE.",
                   names->str);
}

/* Notes the operations that need any of `undefined`. Fails if little would be left. */
static bool note_undefined(LenientBuild *build, const GPtrArray *undefined, GError **error) {
    static const char *const essentials[] = {"spex_on_create", "spex_on_destroy", "spex_on_equal"};
    Arena *arena = build->set.arena;
    GPtrArray *objects = arena_list(arena), *needed = arena_list(arena);
    GHashTable *missing = arena_table(arena, g_str_hash, g_str_equal);
    LIST_FOR_EACH (const Compiled, member, build->set.members)
        g_ptr_array_add(objects, (void *)member->object);
    LIST_FOR_EACH (char, symbol, undefined)
        g_hash_table_add(missing, symbol);
    for (size_t i = 0; i < G_N_ELEMENTS(essentials); i++)
        words_add_once(needed, object_files_find_use(objects, essentials[i], missing));
    const bool lacks_essentials = needed->len > 0;
    size_t n_linked = 0, n_unlinked = 0;
    LIST_FOR_EACH (const Operation, op, build->operations) {
        const char *symbol =
            object_files_find_use(objects, arena_printf(arena, "spex_do_%s", op->name), missing);
        if (symbol)
            build->failures[op->index] = arena_printf(arena, "nothing defines `%s`", symbol);
        words_add_once(needed, symbol);
        n_unlinked += symbol != NULL;
        n_linked += !build->failures[op->index];
    }
    return (!lacks_essentials && n_unlinked <= n_linked) || fail_undefined(build, needed, error);
}

/* Code that no operation reaches may still refer to what is missing. */
static void drop_unreached_code(ObjectSet *set, const GPtrArray *undefined) {
    LIST_FOR_EACH (const Compiled, member, set->members)
        LIST_FOR_EACH (const char, symbol, member->object->undefined)
            if (words_contain(undefined, symbol)) {
                object_set_add_cflag(set, "-ffunction-sections");
                object_set_add_cflag(set, "-fdata-sections");
                object_set_add_lib(set, "-Wl,--gc-sections");
                return;
            }
}

/* A linker may stop before it has named every undefined symbol, so this can take several rounds. */
static bool link_what_can_be(LenientBuild *build, CommandOutput linked, GError **error) {
    ObjectSet *set = &build->set;
    for (const char *before = ""; !linked.succeeded; linked = object_set_link(set)) {
        const GPtrArray *undefined = diagnose_undefined(set->arena, linked.err);
        if (undefined->len == 0 || g_str_equal(linked.err, before))
            return diagnose_build(build->description, build->origins, linked.err, error);
        before = linked.err;
        if (!note_undefined(build, undefined, error) ||
            !(set->members->pdata[0] = compile_glue(build, error)))
            return false;
        drop_unreached_code(set, undefined);
    }
    return true;
}

bool harness_build_leniently(Arena *arena, const Description *description,
                             const BuildOptions *options, const char *directory,
                             BuildReport *report, GError **error) {
    LenientBuild build = {.description = description, .operations = arena_list(arena)};
    if (!object_set_init(&build.set, arena, description, options, directory, report, error))
        return false;
    g_ptr_array_extend(build.operations, description->operations, NULL, NULL);
    g_ptr_array_extend(build.operations, description->layout, NULL, NULL);
    report->failures = build.failures = arena_alloc(arena, const char *, build.operations->len);
    build.source = arena_printf(arena, "%s/" HARNESS_PROGRAM ".c", build.set.directory);
    CommandOutput linked = {0};
    if (!compile_given_files(&build, error) || !resolve_symbols(&build.set, &linked, error))
        return false;
    if (linked.succeeded && report->sources->len + report->cflags->len == 0)
        g_ptr_array_set_size(report->searched, 0);
    return link_what_can_be(&build, linked, error);
}
