/* Names and text propose a source, and its object file decides. */
#include "harness/build/resolve.h"

#include "harness/build/diagnose.h"
#include "harness/build/source_tree.h"
#include "ops/toolchain/c_file.h"

#include <dlfcn.h>
#include <string.h>

/* A source's claim to a symbol, the best first. */
typedef enum {
    CLAIM_NAMED_AS_HEADER,   /* x.c for x.h */
    CLAIM_NAMED_AS_INCLUDED, /* y.c, where a member includes y.h */
    CLAIM_TEXT,
} Claim;

/* The flag for the library of the system's that has `symbol`: "" for libc, and NULL for none. */
static const char *system_library_of(const char *symbol) {
    static const char *const libraries[][2] = {{"libc.so.6", ""},
                                               {"libm.so.6", "-lm"},
                                               {"libatomic.so.1", "-latomic"},
                                               {"libdl.so.2", "-ldl"},
                                               {"librt.so.1", "-lrt"}};
    for (size_t i = 0; i < G_N_ELEMENTS(libraries); i++) {
        void *library = dlopen(libraries[i][0], RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
        const bool has_it = library && dlsym(library, symbol);
        if (library)
            dlclose(library);
        if (has_it)
            return libraries[i][1];
    }
    return NULL;
}

static bool has_stem(const char *path, const char *stem) {
    const char *name = strrchr(path, '/') + 1;
    return g_str_has_prefix(name, stem) && name + strlen(stem) == strrchr(name, '.');
}

static Claim claim_of(const ObjectSet *set, const TreeFile *file) {
    if (has_stem(set->header, file->stem))
        return CLAIM_NAMED_AS_HEADER;
    LIST_FOR_EACH (const Compiled, member, set->members)
        LIST_FOR_EACH (const char, header, member->headers)
            if (has_stem(header, file->stem))
                return CLAIM_NAMED_AS_INCLUDED;
    return CLAIM_TEXT;
}

static bool includes(const Compiled *compiled, const char *header) {
    return words_contain(compiled->headers, header);
}

/* Whether it is in the folder of a source that is linked already, or below that. */
static bool lies_with_member(const ObjectSet *set, const char *path) {
    LIST_FOR_EACH (const Compiled, member, set->members)
        if (member->source + shared_folder_length(path, member->source) ==
            strrchr(member->source, '/'))
            return true;
    return false;
}

/* Another version of the library has a header of its own. A stranger shares no header, name or
 * folder with it. */
static bool belongs(const ObjectSet *set, const TreeFile *file, const Compiled *compiled) {
    if (includes(compiled, set->header))
        return true;
    LIST_FOR_EACH (const char, header, compiled->headers)
        if (g_str_has_suffix(header, strrchr(set->header, '/')))
            return false;
    LIST_FOR_EACH (const Compiled, member, set->members)
        LIST_FOR_EACH (const char, header, member->headers)
            if (includes(compiled, header))
                return true;
    const Claim claim = claim_of(set, file);
    return file->nearness == NEAR_BESIDE || lies_with_member(set, file->path) ||
           claim == CLAIM_NAMED_AS_INCLUDED ||
           (claim == CLAIM_NAMED_AS_HEADER && file->nearness == NEAR_LIBRARY);
}

static bool clashes(const ObjectSet *set, const ObjectFile *object) {
    LIST_FOR_EACH (const Compiled, member, set->members)
        LIST_FOR_EACH (const char, name, member->object->strong)
            if (g_hash_table_contains(object->globals, name) && words_contain(object->strong, name))
                return true;
    return false;
}

/* The compiled file, if it defines `symbol` and can join the set. */
static Compiled *try_source(ObjectSet *set, const TreeFile *file, const char *symbol) {
    Compiled *compiled = g_hash_table_lookup(set->tried, file->path);
    if (!compiled)
        compiled = object_set_compile(set, file->path);
    return compiled->object && g_hash_table_contains(compiled->object->globals, symbol) &&
                   belongs(set, file, compiled) && !clashes(set, compiled->object)
               ? compiled
               : NULL;
}

typedef struct {
    Claim claim;
    Nearness nearness;
    bool by_text; /* if not, the name of the file is enough, as macros may make the definitions */
} Tier;

/* Adds the one source of the tier that defines `symbol`, if there is one. */
static bool search_tier(ObjectSet *set, const char *symbol, Tier tier, GError **error) {
    Compiled *found = NULL;
    LIST_FOR_EACH (TreeFile, file, set->tree) {
        if (file->nearness != tier.nearness || !c_file_is_source(file->path) ||
            claim_of(set, file) != tier.claim ||
            (tier.by_text && !tree_file_may_define(set->arena, file, symbol)))
            continue;
        Compiled *compiled = try_source(set, file, symbol);
        if (compiled && found)
            return fail_at(error, set->code->place,
                           "`%s` is defined both in %s and in %s; name the one that you mean "
                           "after the header",
                           symbol, found->source, compiled->source);
        found = compiled ? compiled : found;
    }
    if (found) {
        object_set_add(set, found);
        g_ptr_array_add(set->report->sources, (char *)found->source);
    }
    return true;
}

static bool search(ObjectSet *set, const char *symbol, Claim weakest, bool by_text,
                   GError **error) {
    for (Nearness nearness = NEAR_BESIDE; nearness <= NEAR_PROJECT; nearness++)
        for (Claim claim = CLAIM_NAMED_AS_HEADER; claim <= weakest; claim++)
            if (!object_set_defines(set, symbol) &&
                !search_tier(set, symbol, (Tier){claim, nearness, by_text}, error))
                return false;
    return true;
}

/* The linker would take the system's `remove` or `log` for the library's own, and say nothing. */
static bool prefer_own_definitions(ObjectSet *set, guint *n_seen, GError **error) {
    for (; *n_seen < set->members->len; ++*n_seen) {
        const Compiled *member = g_ptr_array_index(set->members, *n_seen);
        LIST_FOR_EACH (const char, symbol, member->object->undefined)
            if (set->tree->len && system_library_of(symbol) &&
                !search(set, symbol, CLAIM_NAMED_AS_INCLUDED, true, error))
                return false;
    }
    return true;
}

static bool resolve_symbol(ObjectSet *set, const char *symbol, GError **error) {
    const char *library = system_library_of(symbol);
    if (library && *library) {
        object_set_add_lib(set, library);
        return true;
    }
    return search(set, symbol, CLAIM_TEXT, true, error) &&
           search(set, symbol, CLAIM_NAMED_AS_INCLUDED, false, error);
}

bool resolve_symbols(ObjectSet *set, CommandOutput *linked, GError **error) {
    guint n_seen = 0, n_parts = 0;
    while (n_parts < set->members->len + set->report->libs->len) {
        if (!prefer_own_definitions(set, &n_seen, error))
            return false;
        n_parts = set->members->len + set->report->libs->len;
        *linked = object_set_link(set);
        const GPtrArray *missing = diagnose_undefined(set->arena, linked->err);
        LIST_FOR_EACH (const char, symbol, missing)
            if (!resolve_symbol(set, symbol, error))
                return false;
    }
    return true;
}

const Compiled *resolve_broken_source(const ObjectSet *set, const char *symbol) {
    LIST_FOR_EACH (TreeFile, file, set->tree) {
        const Compiled *compiled = g_hash_table_lookup(set->tried, file->path);
        if (compiled && !compiled->object && tree_file_may_define(set->arena, file, symbol))
            return compiled;
    }
    return NULL;
}
