#include "ops/read/header/annotated.h"

#include "ops/lang/parse.h"
#include "ops/read/header/candidates.h"
#include "ops/read/header/describe.h"
#include "ops/read/header/flags.h"
#include "ops/read/header/naming.h"
#include "ops/read/header/structures.h"
#include "ops/text/shell_words.h"
#include "ops/toolchain/c_tokens.h"

#include <string.h>

enum { NAMES_MAX = 10000 }; /* each adds a probe to what libclang parses */

/* One structure being read. */
typedef struct {
    Input *input;
    const Unit *unit;
    const TaggedStructure *structure;
    const GPtrArray *tags; /* the structure's own */
    Description *description;
    GError **error;
} StructureReader;

static const Tag *tag_at(const GPtrArray *tags, size_t index) {
    return g_ptr_array_index(tags, index);
}

/* The structure's annotations of this kind, on `declaration` if that is given. */
static GPtrArray *select_annotations(const StructureReader *reader, TagKind kind,
                                     const Declaration *declaration) {
    GPtrArray *selected = arena_list(reader->input->arena);
    LIST_FOR_EACH (Annotation, annotation, reader->structure->annotations)
        if (annotation->tag->kind == kind &&
            (!declaration || annotation->declaration == declaration))
            g_ptr_array_add(selected, annotation);
    return selected;
}

/* Sets *found to the one annotation of this kind, or NULL. A second is an error. */
static bool select_one(const StructureReader *reader, TagKind kind, const Declaration *declaration,
                       const Annotation **found) {
    const GPtrArray *all = select_annotations(reader, kind, declaration);
    *found = all->len ? g_ptr_array_index(all, 0) : NULL;
    return all->len < 2 ||
           fail_at(reader->error, ((const Annotation *)g_ptr_array_index(all, 1))->tag->place,
                   "`@spex %s` is on line %zu already; keep one", tag_word(kind),
                   place_line((*found)->tag->place));
}

static void append_at(GString *text, GArray *offsets, const char *piece, guint32 offset) {
    g_string_append(text, piece);
    while (offsets->len < text->len)
        g_array_append_val(offsets, offset);
}

/* The bodies of the tags of this kind, joined with &&; no text if there are none. */
static Snippet conjunction(const StructureReader *reader, TagKind kind,
                           const Declaration *declaration) {
    const GPtrArray *all = select_annotations(reader, kind, declaration);
    if (all->len < 2)
        return all->len ? ((const Annotation *)g_ptr_array_index(all, 0))->tag->body : (Snippet){0};
    GString *text = g_string_new(NULL);
    GArray *offsets = g_array_new(true, false, sizeof(guint32));
    for (guint i = 0; i < all->len; i++) {
        const Snippet *body = &((const Annotation *)g_ptr_array_index(all, i))->tag->body;
        const guint length = (guint)strlen(body->text);
        append_at(text, offsets, i ? " && (" : "(", body->offsets[0]);
        g_string_append(text, body->text);
        g_array_append_vals(offsets, body->offsets, length);
        append_at(text, offsets, strstr(body->text, "//") ? "\n)" : ")", body->offsets[length]);
    }
    g_array_index(offsets, guint32, offsets->len) = g_array_index(offsets, guint32, text->len - 1);
    Arena *arena = reader->input->arena;
    return (Snippet){arena_finish(arena, text), reader->input->source,
                     arena_own(arena, g_array_free(offsets, false), g_free)};
}

static bool add_words(Arena *arena, const GPtrArray *tags, TagKind kind, GPtrArray *words,
                      GError **error) {
    for (guint i = 0; i < tags->len; i++)
        if (tag_at(tags, i)->kind == kind &&
            !words_split(arena, &tag_at(tags, i)->body, words, error))
            return false;
    return true;
}

/* The names that the tags use in the model language. */
static GPtrArray *mentioned_names(Arena *arena, const GPtrArray *tags) {
    GPtrArray *texts = arena_list(arena);
    LIST_FOR_EACH (const Tag, tag, tags)
        if (tag->body.text && (tag->kind == TAG_OP || tag->kind == TAG_REQUIRES ||
                               tag->kind == TAG_STATE || tag->kind == TAG_INVARIANT))
            g_ptr_array_add(texts, (char *)tag->body.text);
    return unit_names_in(arena, texts);
}

static bool read_state(const StructureReader *reader) {
    const GPtrArray *names = mentioned_names(reader->input->arena, reader->tags);
    LIST_FOR_EACH (const char, name, names) {
        const Number *value = g_hash_table_lookup(reader->unit->integers, name);
        if (!value)
            continue;
        Constant *constant = description_add_constant(
            reader->description, name, reader->description->place, SORT_INT, *value, reader->error);
        if (!constant)
            return false;
        constant->from_header = true;
    }
    for (guint i = 0; i < reader->tags->len; i++) {
        const Tag *tag = tag_at(reader->tags, i);
        if (tag->kind == TAG_STATE &&
            !description_add_variable(reader->description, tag->name.text,
                                      snippet_place(&tag->name, 0), &tag->body, reader->error))
            return false;
    }
    reader->description->invariant_text = conjunction(reader, TAG_INVARIANT, NULL);
    return true;
}

/* The arguments in "(one, two)" after `@spex create` or `destroy`. Prose may follow them. */
static GPtrArray *further_arguments(const StructureReader *reader, const Annotation *annotation) {
    Arena *arena = reader->input->arena;
    GPtrArray *arguments = arena_list(arena);
    const char *text = annotation ? annotation->tag->body.text : NULL;
    if (!text)
        return arguments;
    size_t start = 1, depth = 0;
    for (CToken token = c_token_next(text, 0); *text == '(' && token.kind != C_TOKEN_END;
         token = c_token_next(text, token.to)) {
        const char sign = text[token.from];
        depth += strchr("([{", sign) != NULL;
        depth -= strchr(")]}", sign) != NULL;
        if (depth == 0 || (depth == 1 && sign == ',')) {
            char *argument = arena_own(arena, g_strndup(text + start, token.from - start), g_free);
            if (*g_strstrip(argument))
                g_ptr_array_add(arguments, argument);
            start = token.to;
        }
        if (depth == 0)
            return arguments;
    }
    fail_at(reader->error, snippet_place(&annotation->tag->body, 0),
            "only further arguments may follow on this line, as in `@spex %s (16)`",
            tag_word(annotation->tag->kind));
    return NULL;
}

/* Binds `destroy` if `create` is given, and else `create`. */
static const CallBinding *bind_tag(const StructureReader *reader, TagKind kind,
                                   const CallBinding *create) {
    const Annotation *annotation = NULL;
    const TaggedStructure *structure = reader->structure;
    if (!select_one(reader, kind, NULL, &annotation))
        return NULL;
    if (!annotation && !create) {
        fail_at(reader->error, structure->tag->place,
                "`%s` has no `@spex create`; put it on the function that makes or initialises "
                "one, or here if zeroed memory will do",
                structure->tag->name.text);
        return NULL;
    }
    const GPtrArray *further = further_arguments(reader, annotation);
    if (!further)
        return NULL;
    const Declaration *function = annotation && annotation->declaration->kind == DECLARES_FUNCTION
                                      ? annotation->declaration
                                      : NULL;
    Arena *arena = reader->input->arena;
    Refusal refusal = {0};
    const CallBinding *binding =
        create ? bind_destroy(arena, &structure->handle, create, function, further, &refusal)
               : bind_create(arena, &structure->handle, function, further,
                             (CreateOptions){.dirty = true}, &refusal);
    if (!binding && annotation)
        fail_at(reader->error, annotation->tag->place, "`%s` cannot %s the object: %s%s",
                annotation->declaration->name, tag_word(kind), refusal.reason,
                strstr(refusal.reason, "further")
                    ? arena_printf(arena, "; write them as in `@spex %s (16)`", tag_word(kind))
                    : "");
    return binding;
}

static bool read_implementation(const StructureReader *reader) {
    const CallBinding *create = bind_tag(reader, TAG_CREATE, NULL);
    const CallBinding *destroy = create ? bind_tag(reader, TAG_DESTROY, create) : NULL;
    const Annotation *equal = NULL;
    if (!destroy || !select_one(reader, TAG_EQUAL, NULL, &equal))
        return false;
    Implementation *code = describe_implementation(reader->description, reader->input, reader->unit,
                                                   &reader->structure->handle,
                                                   reader->structure->tag->place, create, destroy);
    if (equal)
        code->equal = equal->tag->body;
    code->thread_safe = select_annotations(reader, TAG_THREAD_SAFE, NULL)->len > 0;

    Arena *arena = reader->input->arena;
    return add_words(arena, reader->tags, TAG_SOURCES, code->sources, reader->error) &&
           add_words(arena, reader->tags, TAG_CFLAGS, code->cflags, reader->error) &&
           add_words(arena, reader->tags, TAG_LIBS, code->libs, reader->error) &&
           add_words(arena, reader->tags, TAG_PKG_CONFIG, code->pkg_config, reader->error);
}

/* The same declaration is often meant as a string that someone forgot to make const. */
static void note_character_outputs(Description *description, const Declaration *function,
                                   guint32 sized) {
    for (size_t i = 0; i < function->n_parameters; i++)
        if (!(sized >> i & 1) && binds_as_output(function->parameters[i].type) &&
            function->parameters[i].type->target->is_char)
            g_ptr_array_add(description->assumptions,
                            arena_printf(description->arena,
                                         "`%s` of %s is an output of one character; for a string, "
                                         "make it `const char *`",
                                         parameter_name(description->arena, function, i),
                                         function->name));
}

/* Sets the bit of each parameter that `@spex bytes` names. */
static bool find_sized(const StructureReader *reader, const Declaration *function, guint32 *sized) {
    Arena *arena = reader->input->arena;
    GPtrArray *names = arena_list(arena);
    const GPtrArray *annotations = select_annotations(reader, TAG_BYTES, function);
    LIST_FOR_EACH (const Annotation, annotation, annotations)
        if (!words_split(arena, &annotation->tag->body, names, reader->error))
            return false;
    LIST_FOR_EACH (const Snippet, name, names) {
        size_t i = 0;
        while (i < function->n_parameters &&
               !g_str_equal(parameter_name(arena, function, i), name->text))
            i++;
        if (i + 1 >= MIN(function->n_parameters, FIELDS_MAX) ||
            !c_points_to_bytes(function->parameters[i].type) ||
            !c_is_integer(function->parameters[i + 1].type))
            return fail_at(
                reader->error, snippet_place(name, 0),
                "`%s` has no parameter `%s` that is a pointer to bytes, followed by their length",
                function->name, name->text);
        *sized |= 1U << i;
    }
    return true;
}

static bool read_role(const StructureReader *reader, const Declaration *function, Operation *op) {
    const Annotation *role = NULL;
    if (!select_one(reader, TAG_ROLE, function, &role))
        return false;
    op->role = role ? role->tag->name.text : NULL;
    return !role || parse_is_name(op->role) ||
           fail_at(reader->error, snippet_place(&role->tag->name, 0),
                   "a role is one name, as in `@spex role producer`");
}

static bool read_operation(const StructureReader *reader, const Annotation *annotation,
                           const GPtrArray *family) {
    const Declaration *function = annotation->declaration;
    const Handle *handle = &reader->structure->handle;
    const Tag *tag = annotation->tag;
    Refusal refusal = {0};
    guint32 sized = 0;
    if (!find_sized(reader, function, &sized))
        return false;
    const CallBinding *binding =
        bind_operation(reader->input->arena, handle, function, sized, &refusal);
    if (!binding)
        return fail_at(reader->error, refusal.place,
                       "spex cannot call `%s`: %s\nAn operation takes the object, integers, enums, "
                       "bool, `const char *`, `void *`, outputs of those, and structs of integers. "
                       "Wrap this one in a "
                       "`static inline` function that does, or write its `call` in a YAML "
                       "description.",
                       function->name, refusal.reason);
    const char *name =
        tag->name.text ? tag->name.text
                       : name_without_prefix(function, reader->description->name, handle, family);
    Operation *op =
        describe_operation(reader->description, binding, name, tag->place, reader->error);
    if (!op)
        return false;
    op->model_text = tag->body;
    op->requires_text = conjunction(reader, TAG_REQUIRES, function);
    op->guard = conjunction(reader, TAG_GUARD, function);
    note_character_outputs(reader->description, function, sized);
    return read_role(reader, function, op);
}

static bool read_operations(const StructureReader *reader) {
    const GPtrArray *annotations = reader->structure->annotations;
    GPtrArray *family = arena_list(reader->input->arena);
    LIST_FOR_EACH (const Annotation, annotation, annotations)
        if (annotation->declaration->kind == DECLARES_FUNCTION)
            g_ptr_array_add(family, (Declaration *)annotation->declaration);
    for (guint i = 0; i < annotations->len; i++) {
        const Annotation *annotation = g_ptr_array_index(annotations, i), *op = NULL;
        const TagKind kind = annotation->tag->kind;
        if (!tag_is_about_operation(kind))
            continue;
        if (!select_one(reader, TAG_OP, annotation->declaration, &op))
            return false;
        if (!op)
            return fail_at(reader->error, annotation->tag->place,
                           "`%s` is no operation; add `@spex op` to this comment",
                           annotation->declaration->name);
        if (kind == TAG_OP && !read_operation(reader, op, family))
            return false;
    }
    return reader->description->operations->len > 0 ||
           fail_at(reader->error, reader->structure->tag->place,
                   "`%s` has no operations; put `@spex op` on its functions",
                   reader->description->name);
}

static bool is_tagged(const StructureReader *reader, const char *function) {
    LIST_FOR_EACH (const Annotation, annotation, reader->structure->annotations)
        if (g_str_equal(annotation->declaration->name, function))
            return true;
    return false;
}

static void note_untagged(const StructureReader *reader) {
    const Handle *handle = &reader->structure->handle;
    const GPtrArray *functions = unit_functions(reader->input, reader->unit, false);
    LIST_FOR_EACH (const Declaration, function, functions) {
        if (function->name[0] == '_' ||
            handle_parameter(handle, function) == function->n_parameters ||
            is_tagged(reader, function->name))
            continue;
        LeftOut *left_out = arena_alloc(reader->input->arena, LeftOut, 1);
        *left_out = (LeftOut){function->name, "it has no `@spex op`"};
        g_ptr_array_add(reader->description->left_out, left_out);
    }
}

static bool read_structure(StructureReader *reader) {
    const Snippet *name = &reader->structure->tag->name;
    reader->description =
        input_add_description(reader->input, name->text, snippet_place(name, 0), reader->error);
    if (reader->description)
        note_untagged(reader);
    return reader->description && read_state(reader) && read_implementation(reader) &&
           read_operations(reader) && description_check(reader->description, reader->error);
}

/* Parses the header with the flags that `tags` give, and the constants that any tag mentions. */
static const Unit *parse_with(const Input *input, const GPtrArray *tags, const GPtrArray *all_tags,
                              GError **error) {
    GPtrArray *cflags = arena_list(input->arena), *packages = arena_list(input->arena);
    if (!add_words(input->arena, tags, TAG_CFLAGS, cflags, error) ||
        !add_words(input->arena, tags, TAG_PKG_CONFIG, packages, error))
        return NULL;
    const UnitRequest request = {.flags = header_flags(input, cflags, packages, error),
                                 .names = mentioned_names(input->arena, all_tags)};
    if (request.flags && request.names->len > NAMES_MAX) {
        fail_at(error, tag_at(all_tags, 0)->place, "the models use over %d different names",
                NAMES_MAX);
        return NULL;
    }
    return request.flags ? unit_parse(input, &request, error) : NULL;
}

static size_t count_flag_tags(const GPtrArray *tags) {
    size_t count = 0;
    for (guint i = 0; i < tags->len; i++)
        count += tag_at(tags, i)->kind == TAG_CFLAGS || tag_at(tags, i)->kind == TAG_PKG_CONFIG;
    return count;
}

static const GPtrArray *tags_of(Arena *arena, const TaggedStructure *structure) {
    GPtrArray *tags = arena_list(arena);
    for (guint i = 0; i < structure->annotations->len; i++)
        g_ptr_array_add(tags,
                        (Tag *)((Annotation *)g_ptr_array_index(structure->annotations, i))->tag);
    return tags;
}

/* The first parse has the flags of all the header's structures. One that has fewer is parsed again
 * with its own, so that it sees the header as its harness will. */
static bool narrow_flags(StructureReader *reader, const GPtrArray *all_tags) {
    if (count_flag_tags(reader->tags) == count_flag_tags(all_tags))
        return true;
    reader->unit = parse_with(reader->input, reader->tags, all_tags, reader->error);
    const GPtrArray *structures =
        reader->unit ? structures_find(reader->input, all_tags, reader->unit, reader->error) : NULL;
    for (guint i = 0; structures && i < structures->len; i++) {
        const TaggedStructure *structure = g_ptr_array_index(structures, i);
        if (structure->tag == reader->structure->tag) {
            reader->structure = structure;
            reader->tags = tags_of(reader->input->arena, structure);
            return true;
        }
    }
    return structures && fail_at(reader->error, reader->structure->tag->place,
                                 "#if leaves this structure out under its own `@spex cflags`");
}

bool annotated_read(Input *input, const GPtrArray *tags, GError **error) {
    const Unit *unit = parse_with(input, tags, tags, error);
    const GPtrArray *structures = unit ? structures_find(input, tags, unit, error) : NULL;
    for (guint i = 0; structures && i < structures->len; i++) {
        const TaggedStructure *structure = g_ptr_array_index(structures, i);
        StructureReader reader = {input, unit, structure, tags_of(input->arena, structure),
                                  NULL,  error};
        if (!narrow_flags(&reader, tags) || !read_structure(&reader))
            return false;
    }
    return structures;
}
