#include "ops/read/header/structures.h"

#include "ops/toolchain/c_tokens.h"

#include <string.h>

static bool belongs_on_function(TagKind kind) {
    return kind == TAG_CREATE || kind == TAG_DESTROY || tag_is_about_operation(kind);
}

/* Whether text[from, to) holds none of `signs`, no #define and no #include. What it may hold is
 * comments, attributes, conditionals and macros that expand to nothing. */
static bool nothing_between(const char *text, size_t from, size_t to, const char *signs) {
    for (CToken token = c_token_next(text, from); token.from < to && token.kind != C_TOKEN_END;
         token = c_token_next(text, token.to)) {
        const char *next = text + c_token_next(text, token.to).from;
        if (token.kind == C_TOKEN_SIGN && strchr(signs, text[token.from]))
            return false;
        if (text[token.from] == '#' &&
            (g_str_has_prefix(next, "define") || g_str_has_prefix(next, "include")))
            return false;
    }
    return true;
}

/* In `typedef struct {...} name;` the typedef and the struct are both declarations: this gives the
 * typedef, which starts first and ends last. */
static const Declaration *documented_by(const Tag *tag, const Unit *unit) {
    const Declaration *found = NULL;
    LIST_FOR_EACH (const Declaration, declaration, unit->declarations) {
        if (declaration->from < tag->comment_from && tag->comment_from < declaration->to)
            return NULL;
        if (tag->trailing
                ? declaration->to <= tag->comment_from && (!found || declaration->to > found->to)
                : declaration->from >= tag->comment_to &&
                      (!found || declaration->from < found->from))
            found = declaration;
    }
    const char *text = tag->place.source->text;
    const bool adjacent =
        found && (tag->trailing ? nothing_between(text, found->to, tag->comment_from, "{}")
                                : nothing_between(text, tag->comment_to, found->from, ";{}"));
    return adjacent ? found : NULL;
}

static bool check_target(const Tag *tag, const Declaration *declaration, GError **error) {
    const bool on_function = belongs_on_function(tag->kind);
    const char *word = tag_word(tag->kind);
    const char *wanted = on_function ? "a function" : "the structure's `typedef` or `struct`";
    if (!declaration)
        return fail_at(
            error, tag->place, "`@spex %s` is on nothing; put its comment right above %s%s", word,
            wanted, on_function ? " (a macro has no types: wrap it in a `static inline` one)" : "");
    if (declaration->kind == (on_function ? DECLARES_FUNCTION : DECLARES_TYPE) ||
        (tag->kind == TAG_CREATE && declaration->kind == DECLARES_TYPE))
        return true;
    return fail_at(error, tag->place, "`@spex %s` is on `%s`; move it to %s", word,
                   declaration->name, wanted);
}

static GPtrArray *attach(Arena *arena, const GPtrArray *tags, const Unit *unit, GError **error) {
    GPtrArray *annotations = arena_list(arena);
    LIST_FOR_EACH (const Tag, tag, tags) {
        if (unit_skips(unit, tag->place))
            continue;
        Annotation *annotation = arena_alloc(arena, Annotation, 1);
        *annotation = (Annotation){tag, documented_by(tag, unit)};
        if (!check_target(tag, annotation->declaration, error))
            return NULL;
        g_ptr_array_add(annotations, annotation);
    }
    return annotations;
}

static bool add_structure(Arena *arena, const Annotation *annotation, GPtrArray *structures,
                          GError **error) {
    const CType *type = annotation->declaration->type;
    if (!*annotation->declaration->name || type->kind == C_FUNCTION ||
        (!type->record && type->typedefs->len == 0))
        return fail_at(
            error, annotation->tag->place,
            "this type cannot be a structure; tag a named `struct` or a `typedef` of one");
    TaggedStructure *structure = arena_alloc(arena, TaggedStructure, 1);
    *structure = (TaggedStructure){annotation->tag, handle_of(arena, type), arena_list(arena)};
    g_ptr_array_add(structures, structure);
    return true;
}

static bool concerns(Arena *arena, const TaggedStructure *structure, const Declaration *declaration,
                     bool by_name) {
    if (declaration->kind == DECLARES_FUNCTION)
        return handle_in(&structure->handle, declaration, by_name);
    if (!declaration->type->record && declaration->type->typedefs->len == 0)
        return false;
    const Handle handle = handle_of(arena, declaration->type);
    return by_name ? g_str_equal(handle.name, structure->handle.name)
                   : handle_same(&handle, &structure->handle);
}

/* Two structures may be typedefs of one struct, so the name that is written counts first. */
static TaggedStructure *owner_of(Arena *arena, const Annotation *annotation,
                                 const GPtrArray *structures, GError **error) {
    const Declaration *declaration = annotation->declaration;
    g_autoptr(GPtrArray) named = g_ptr_array_new(), owners = g_ptr_array_new();
    LIST_FOR_EACH (TaggedStructure, structure, structures) {
        if (concerns(arena, structure, declaration, false))
            g_ptr_array_add(owners, structure);
        if (concerns(arena, structure, declaration, true))
            g_ptr_array_add(named, structure);
    }
    if (owners->len == 1)
        return g_ptr_array_index(owners, 0);
    if (named->len == 1 && handle_same(&((TaggedStructure *)g_ptr_array_index(owners, 0))->handle,
                                       &((TaggedStructure *)g_ptr_array_index(owners, 1))->handle))
        return g_ptr_array_index(named, 0);
    if (owners->len > 1)
        fail_at(
            error, annotation->tag->place,
            "`%s` belongs to several structures, `%s` and `%s`; spex can drive only one of them "
            "in a call",
            declaration->name, ((TaggedStructure *)g_ptr_array_index(owners, 0))->tag->name.text,
            ((TaggedStructure *)g_ptr_array_index(owners, 1))->tag->name.text);
    else
        fail_at(error, annotation->tag->place,
                declaration->kind == DECLARES_TYPE
                    ? "`%s` is no structure; add `@spex structure NAME` to this comment"
                    : "`%s` neither takes nor returns a structure; put `@spex structure NAME` on "
                      "the type that it works on",
                declaration->name);
    return NULL;
}

GPtrArray *structures_find(const Input *input, const GPtrArray *tags, const Unit *unit,
                           GError **error) {
    GPtrArray *structures = arena_list(input->arena);
    const GPtrArray *annotations = attach(input->arena, tags, unit, error);
    if (!annotations)
        return NULL;
    LIST_FOR_EACH (const Annotation, annotation, annotations)
        if (annotation->tag->kind == TAG_STRUCTURE &&
            !add_structure(input->arena, annotation, structures, error))
            return NULL;
    LIST_FOR_EACH (Annotation, annotation, annotations) {
        TaggedStructure *owner = owner_of(input->arena, annotation, structures, error);
        if (!owner)
            return NULL;
        g_ptr_array_add(owner->annotations, annotation);
    }
    if (structures->len == 0)
        fail_at(error, ((const Tag *)g_ptr_array_index(tags, 0))->place,
                "#if leaves out every `@spex` tag; define what it tests with -D");
    return structures->len ? structures : NULL;
}
