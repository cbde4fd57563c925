#include "harness/build/object_set.h"

#include "harness/build/source_tree.h"
#include "ops/read/input.h"
#include "ops/toolchain/c_file.h"
#include "ops/toolchain/include_path.h"

#include <string.h>

bool object_set_init(ObjectSet *set, Arena *arena, const Description *description,
                     const BuildOptions *options, const char *directory, BuildReport *report,
                     GError **error) {
    const Implementation *code = description->implementation;
    const GPtrArray *headers = included_files(arena, code->directory, code->include);
    const char *header = headers->len ? folder_resolve(arena, headers->pdata[0]) : NULL;
    *report = (BuildReport){arena_list(arena), arena_list(arena), arena_list(arena), NULL,
                            arena_list(arena)};
    *set = (ObjectSet){
        .arena = arena,
        .code = code,
        .directory = arena_own(arena, g_canonicalize_filename(directory, NULL), g_free),
        .header = header,
        .tree = header ? source_tree_list(arena, header, report->searched) : arena_list(arena),
        .members = arena_list(arena),
        .tried = arena_table(arena, g_str_hash, g_str_equal),
        .report = report};
    return build_command_init(&set->command, arena, description, options, error);
}

bool object_set_add_cflag(ObjectSet *set, const char *flag) {
    return words_add_once(set->report->cflags, flag);
}

bool object_set_add_lib(ObjectSet *set, const char *flag) {
    return words_add_once(set->report->libs, flag);
}

void object_set_drop_cflag(ObjectSet *set) {
    g_ptr_array_remove_index(set->report->cflags, set->report->cflags->len - 1);
}

static bool add_include_folder(ObjectSet *set, const char *folder) {
    return folder && object_set_add_cflag(set, arena_printf(set->arena, "-I%s", folder));
}

/* Without this, an installed copy of the library might take the place of the header. */
static void lead_to_header(ObjectSet *set, const char *source) {
    if (!set->header)
        return;
    const char *folder = include_path_to(set->arena, set->header, source);

    if (g_strcmp0(folder, set->code->directory) != 0 ||
        system_has_header(strrchr(set->header, '/') + 1))
        add_include_folder(set, folder);
}

static bool add_missing_folder(ObjectSet *set, const char *source, const char *messages) {
    const GPtrArray *names = text_matches(
        set->arena, "fatal error: '?(.+?)(?:: No such file or directory|' file not found)",
        messages);
    return names->len > 0 &&
           add_include_folder(
               set, source_tree_folder_of(set->arena, set->tree, names->pdata[0], source));
}

static GPtrArray *own_headers(const ObjectSet *set, const char *messages) {
    GPtrArray *headers = arena_list(set->arena);
    const GPtrArray *listed = text_matches(set->arena, "^\\.+ (.+)$", messages);
    LIST_FOR_EACH (const char, name, listed) {
        g_autofree char *path = g_canonicalize_filename(name, set->code->directory);
        if (!is_system_folder(path))
            words_add_once(headers, folder_resolve(set->arena, path));
    }
    return headers;
}

static CommandOutput run_compiler(const ObjectSet *set, const Compiled *compiled,
                                  const char *last_flag) {
    GPtrArray *words = build_command_compile(&set->command, compiled->source, compiled->path);
    g_ptr_array_extend(words, set->report->cflags, NULL, NULL);
    words_add(words, "-ffunction-sections", "-fdata-sections", "-fno-lto", "-H", last_flag);
    return build_command_run(&set->command, words, set->directory);
}

Compiled *object_set_compile(ObjectSet *set, const char *source) {
    Compiled *compiled = arena_alloc(set->arena, Compiled, 1);
    compiled->source = source;
    compiled->path =
        arena_printf(set->arena, "%s/" HARNESS_PROGRAM "-%u.o", set->directory, set->n_objects++);
    g_hash_table_insert(set->tried, (char *)source, compiled);
    if (set->members->len > 0) /* The glue, which comes first, names the header by its path. */
        lead_to_header(set, source);
    CommandOutput output;
    do
        output = run_compiler(set, compiled, NULL);
    while (!output.succeeded && add_missing_folder(set, source, output.err));
    if (strstr(output.err, "too many errors emitted")) /* by clang */
        output = run_compiler(set, compiled, "-ferror-limit=0");
    compiled->messages = output.err;
    compiled->headers = own_headers(set, output.err);
    compiled->object = output.succeeded ? object_file_read(set->arena, compiled->path) : NULL;
    return compiled;
}

void object_set_add(ObjectSet *set, Compiled *compiled) {
    g_ptr_array_add(set->members, compiled);
}

bool object_set_defines(const ObjectSet *set, const char *symbol) {
    LIST_FOR_EACH (const Compiled, member, set->members)
        if (g_hash_table_contains(member->object->globals, symbol))
            return true;
    return false;
}

CommandOutput object_set_link(const ObjectSet *set) {
    GPtrArray *objects = arena_list(set->arena);
    bool has_cxx = false;
    LIST_FOR_EACH (const Compiled, member, set->members) {
        g_ptr_array_add(objects, (char *)member->path);
        has_cxx |= c_file_is_cxx(member->source);
    }
    const char *program = arena_own(set->arena, harness_program(set->directory), g_free);
    GPtrArray *words = build_command_link(&set->command, objects, has_cxx, program);
    g_ptr_array_extend(words, set->report->libs, NULL, NULL);
    words_add(words, "-Wl,--no-demangle");
    return build_command_run_linker(&set->command, words, set->directory);
}
