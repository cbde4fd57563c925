/* Reads a Servois file. */
#include "ops/read/input.h"
#include "ops/read/servois/relational.h"

#include <string.h>

/* `terms`, `predicates` and `smt_fns` are hints for another tool's vocabulary, and are not read. */
static const char *const file_keys[] = {
    "name",         "preamble",      "state",      "methods", "states_equal",
    "precondition", "postcondition", "predicates", "smt_fns", NULL};
static const char *const method_keys[] = {"name",    "args",  "return", "requires",
                                          "ensures", "terms", NULL};

/* Servois passes over keys that it does not know. So does spex, unless one looks like a typo, which
 * would change the meaning. */
static bool check_keys(Description *description, const Node *mapping, const char *const *known,
                       GError **error) {
    GPtrArray *names = arena_list(description->arena);
    for (size_t i = 0; known[i]; i++)
        g_ptr_array_add(names, (char *)known[i]);
    for (size_t i = 0; i < node_size(mapping); i++) {
        const Node *key = node_key(mapping, i);
        if (g_strv_contains(known, key->text.text))
            continue;
        const char *guess = suggest_name(description->arena, key->text.text, names);
        if (*guess)
            return fail_at(error, key->place, "unknown key `%s`%s", key->text.text, guess);
        g_ptr_array_add(description->assumptions,
                        arena_printf(description->arena, "the key `%s` on line %zu is not read",
                                     key->text.text, place_line(key->place)));
    }
    return true;
}

static bool check_comments(const Snippet *text, GError **error) {
    char quote = 0;
    for (size_t at = 0; text->text[at]; at++) {
        const char byte = text->text[at];
        if (quote ? byte == quote : byte == '"' || byte == '|')
            quote = (char)(quote ? 0 : byte);
        if (quote || byte != ';')
            continue;
        if (!node_check_comment(text, at, error))
            return false;
        at += strcspn(text->text + at, "\n") - 1;
    }
    return true;
}

/* Sets *term to what stands under `key`, or under its `definition`, if there is such a key. */
static bool read_term(Arena *arena, const Node *mapping, const char *key, const Sexp **term,
                      GError **error) {
    const Node *node = node_get(mapping, key);
    if (!node)
        return true;
    const char *what = arena_printf(arena, "`%s`", key);
    if (node->kind == NODE_MAPPING)
        node = node_require(node, "definition", NODE_TEXT, what, error);
    return node && node_expect(node, NODE_TEXT, what, error) &&
           check_comments(&node->text, error) && (*term = sexp_parse(arena, &node->text, error));
}

static bool read_preamble(Arena *arena, const Node *node, Relational *relational, GError **error) {
    return !node || node_is_empty(node) ||
           (node_expect(node, NODE_TEXT, "`preamble`", error) &&
            check_comments(&node->text, error) &&
            (relational->preamble = sexp_parse_all(arena, &node->text, error)));
}

static bool read_declared(Arena *arena, const Node *node, GPtrArray *list, GError **error) {
    const char *what = "this item";
    const Node *name = node_expect(node, NODE_MAPPING, what, error)
                           ? node_require(node, "name", NODE_TEXT, what, error)
                           : NULL;
    Declared *declared = arena_alloc(arena, Declared, 1);
    if (!name || !node_require(node, "type", NODE_TEXT, what, error) ||
        !read_term(arena, node, "type", &declared->sort, error))
        return false;
    declared->name = name->text.text;
    declared->place = name->place;
    if (!g_regex_match_simple("^[^|\\\\[:cntrl:]]+\\z", declared->name, 0, 0))
        return fail_at(error, name->place, "this is not a name that SMT-LIB can write");
    const Declared *earlier = declared_find(list, declared->name);
    if (earlier)
        return fail_at(error, name->place, "`%s` is declared on line %zu already", declared->name,
                       place_line(earlier->place));
    g_ptr_array_add(list, declared);
    return true;
}

static bool read_all_declared(Arena *arena, const Node *mapping, const char *key, GPtrArray *list,
                              guint limit, GError **error) {
    const Node *node = node_get(mapping, key);
    bool ok = node_expect(node, NODE_LIST, arena_printf(arena, "`%s`", key), error);
    for (size_t i = 0; ok && i < node_size(node); i++)
        ok = list->len < limit ? read_declared(arena, node_value(node, i), list, error)
                               : fail_at(error, node_value(node, i)->place,
                                         "this is one more than the limit of %u", limit);
    return ok;
}

static const Type *type_of(Arena *arena, const Sexp *sort) {
    g_autoptr(GString) text = g_string_new(NULL);
    sexp_write(text, sort);
    Type *type = arena_alloc(arena, Type, 1);
    *type = (Type){.name = arena_strdup(arena, text->str), .c_name = "", .sort = SORT_FOREIGN};
    return type;
}

/* Names that are words of the model language are fine here, so operation_add_field is not used. */
static void add_fields(Arena *arena, Operation *op, const GPtrArray *fields) {
    bool ret_is_taken = false;
    for (; op->n_fields < fields->len; op->n_fields++) {
        const Declared *field = declared_at(fields, op->n_fields);
        op->fields[op->n_fields] =
            (Field){field->name, field->place, type_of(arena, field->sort), NULL};
        ret_is_taken |= g_str_equal(field->name, "ret");
    }
    op->returns = op->n_fields > op->n_args;
    if (op->returns && !ret_is_taken)
        op->fields[op->n_args].name = "ret";
}

static bool read_method(Description *description, Relational *relational, const Node *node,
                        GError **error) {
    Arena *arena = description->arena;
    const char *what = "a method";
    const Node *name = node_expect(node, NODE_MAPPING, what, error) &&
                               check_keys(description, node, method_keys, error)
                           ? node_require(node, "name", NODE_TEXT, what, error)
                           : NULL;
    Operation *op =
        name ? description_add_operation(description, name->text.text, name->place, error) : NULL;
    Method *method = arena_alloc(arena, Method, 1);
    method->fields = arena_list(arena);
    g_ptr_array_add(relational->methods, method);
    if (!op || !read_all_declared(arena, node, "args", method->fields, FIELDS_MAX, error))
        return false;
    op->n_args = method->fields->len;
    if (!read_all_declared(arena, node, "return", method->fields, FIELDS_MAX, error))
        return false;
    add_fields(arena, op, method->fields);
    return read_term(arena, node, "requires", &method->requirement, error) &&
           read_term(arena, node, "ensures", &method->ensures, error) &&
           (method->ensures || fail_at(error, node->place, "`%s` needs `ensures`", op->name));
}

/* Servois takes any text for a name, and ours is also that of the result file. Little may be left
 * of one that is not ASCII, so a hash of it tells it from others. */
static const char *file_name_for(Arena *arena, const char *text) {
    enum { HASH_DIGITS = 8 };
    const bool hashed = !g_str_is_ascii(text);
    g_autofree char *name = g_strndup(text, NAME_LENGTH_MAX - 1 - (hashed ? 1 + HASH_DIGITS : 0));
    g_strcanon(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-", '_');
    const char *start = g_ascii_isalpha(*name) || *name == '_' ? "" : "_";
    if (!hashed)
        return arena_printf(arena, "%s%s", start, name);
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    return arena_printf(arena, "%s%s_%.*s", start, name, HASH_DIGITS, hash);
}

static Description *add_description(Input *input, GError **error) {
    const Node *node = node_get(input->root, "name");
    if (!node_expect(node, NODE_TEXT, "`name`", error))
        return NULL;
    const char *name = node ? file_name_for(input->arena, node->text.text) : "servois";
    return input_add_description(input, name, node ? node->place : input->root->place, error);
}

static bool read_servois(Input *input, GError **error) {
    const Node *root = input->root;
    Description *description = add_description(input, error);
    if (!description)
        return false;
    Arena *arena = description->arena;
    Relational *relational = arena_alloc(arena, Relational, 1);
    *relational = (Relational){.state = arena_list(arena), .methods = arena_list(arena)};
    description->relational = relational;
    const Node *methods = node_get(root, "methods");
    bool ok =
        check_keys(description, root, file_keys, error) &&
        read_preamble(arena, node_get(root, "preamble"), relational, error) &&
        read_all_declared(arena, root, "state", relational->state, VARIABLES_MAX, error) &&
        read_term(arena, root, "states_equal", &relational->states_equal, error) &&
        read_term(arena, root, "precondition", &relational->precondition, error) &&
        read_term(arena, root, "postcondition", &relational->postcondition, error) &&
        node_require(root, "methods", NODE_LIST, "a Servois file", error) &&
        (node_size(methods) || fail_at(error, methods->place, "`methods` needs at least one"));
    for (size_t i = 0; ok && i < node_size(methods); i++)
        ok = read_method(description, relational, node_value(methods, i), error);
    return ok;
}

static bool claims_servois(const Input *input) {
    const Node *root = input->root;
    return !node_get(root, "spex") && (node_get(root, "methods") || node_get(root, "states_equal"));
}

const Format servois_format = {.is_yaml = true, .claims = claims_servois, .read = read_servois};
