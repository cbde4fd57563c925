/* Reads a YAML description. */
#include "ops/lang/parse.h"
#include "ops/read/header/included_constants.h"
#include "ops/read/input.h"
#include "ops/text/shell_words.h"

static const char *const description_keys[] = {
    "spex",       "name",   "constants",   "enums",    "state",     "invariant", "implementation",
    "operations", "layout", "assumptions", "left-out", "interface", NULL};
static const char *const implementation_keys[] = {"include",    "sources", "cflags",      "libs",
                                                  "pkg-config", "prelude", "type",        "create",
                                                  "destroy",    "equal",   "thread-safe", NULL};
static const char *const operation_keys[] = {"args", "returns", "outputs", "requires", "guard",
                                             "call", "model",   "role",    NULL};

static const char *quoted(const Description *description, const char *name) {
    return arena_printf(description->arena, "`%s`", name);
}

static bool read_constant(Description *description, const Node *key, const Node *value,
                          GError **error) {
    if (!node_expect(value, NODE_TEXT, "a constant", error))
        return false;
    const char *text = value->text.text;
    const bool is_bool = g_str_equal(text, "true") || g_str_equal(text, "false");
    Number number = g_str_equal(text, "true");
    if (!is_bool && !number_parse(text, &number))
        return fail_at(error, value->place,
                       "a constant is an integer such as 1000 or 0xff, or `true` or `false`; "
                       "`%s` is none of these",
                       text);
    return description_add_constant(description, key->text.text, key->place,
                                    is_bool ? SORT_BOOL : SORT_INT, number, error);
}

/* As in C, an enum is stored as unsigned unless a member is negative, and as long if need be. */
static const Type *enum_base(const Enumerator *members, size_t count) {
    static const char *const names[] = {"unsigned", "int", "unsigned long", "long"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        size_t held = 0;
        while (held < count && type_holds(type_named(names[i], false), members[held].value))
            held++;
        if (held == count)
            return type_named(names[i], false);
    }
    return NULL;
}

/* Its members are constants too. */
static bool read_enum(Description *description, const Node *key, const Node *value,
                      GError **error) {
    const size_t count = node_size(value);
    Enumerator *members = arena_alloc(description->arena, Enumerator, count);
    if (value->kind != NODE_MAPPING || count == 0)
        return fail_at(error, value->place, "an enum lists its members, as in {OK: 0, FULL: 1}");
    if (type_named(key->text.text, false))
        return fail_at(error, key->place, "`%s` is already a type; choose another name",
                       key->text.text);
    for (size_t i = 0; i < count; i++) {
        if (!read_constant(description, node_key(value, i), node_value(value, i), error))
            return false;
        const Constant *constant =
            g_ptr_array_index(description->constants, description->constants->len - 1);
        if (constant->sort != SORT_INT)
            return fail_at(error, node_value(value, i)->place, "a member of an enum is an integer");
        members[i] = (Enumerator){constant->name, constant->value};
    }
    const Type *base = enum_base(members, count);
    if (base)
        g_ptr_array_add(description->enums, (Type *)type_enum(description->arena, key->text.text,
                                                              base, members, count));
    return base || fail_at(error, value->place, "no C type holds all of these members");
}

static bool read_variable(Description *description, const Node *key, const Node *value,
                          GError **error) {
    return node_expect(value, NODE_TEXT, "a type", error) &&
           description_add_variable(description, key->text.text, key->place, &value->text, error);
}

typedef bool EntryReader(Description *description, const Node *key, const Node *value,
                         GError **error);

static bool read_entries(Description *description, const Node *root, const char *key,
                         EntryReader *read, GError **error) {
    const Node *mapping = node_get(root, key);
    bool ok = node_expect(mapping, NODE_MAPPING, quoted(description, key), error);
    for (size_t i = 0; ok && i < node_size(mapping); i++)
        ok = read(description, node_key(mapping, i), node_value(mapping, i), error);
    return ok;
}

/* Text in place of the list is one path, or several flags. */
static bool read_list(Description *description, const Node *mapping, const char *key, bool of_flags,
                      GPtrArray *list, GError **error) {
    const Node *node = node_get(mapping, key);
    if (node && node->kind == NODE_TEXT && !node_is_empty(node)) {
        if (of_flags)
            return words_split(description->arena, &node->text, list, error);
        g_ptr_array_add(list, (Snippet *)&node->text);
        return true;
    }
    bool ok = node_expect(node, NODE_LIST, quoted(description, key), error);
    for (size_t i = 0; ok && i < node_size(node); i++) {
        const Node *item = node_value(node, i);
        ok = node_expect(item, NODE_TEXT, "an item of this list", error) &&
             (*item->text.text || fail_at(error, item->place, "this item is empty; remove it"));
        g_ptr_array_add(list, (Snippet *)&item->text);
    }
    return ok;
}

static bool read_thread_safe(const Node *node, Implementation *code, GError **error) {
    const char *text = node && node->kind == NODE_TEXT ? node->text.text : "";
    code->thread_safe = g_str_equal(text, "true");
    return !node || code->thread_safe || g_str_equal(text, "false") ||
           fail_at(error, node->place, "`thread-safe` is `true` or `false`");
}

static bool read_implementation(Description *description, const Node *node, const char *directory,
                                GError **error) {
    const char *what = "`implementation`";
    Implementation *code = description_add_implementation(description, node->place);
    code->directory = directory;
    return node_expect_keys(node, implementation_keys, what, error) &&
           node_require(node, "type", NODE_TEXT, what, error) &&
           node_require(node, "create", NODE_TEXT, what, error) &&
           read_list(description, node, "include", false, code->include, error) &&
           read_list(description, node, "sources", false, code->sources, error) &&
           read_list(description, node, "cflags", true, code->cflags, error) &&
           read_list(description, node, "libs", true, code->libs, error) &&
           read_list(description, node, "pkg-config", true, code->pkg_config, error) &&
           node_get_code(node, "prelude", &code->prelude, error) &&
           node_get_code(node, "type", &code->type, error) &&
           node_get_code(node, "create", &code->create, error) &&
           node_get_code(node, "destroy", &code->destroy, error) &&
           node_get_code(node, "equal", &code->equal, error) &&
           read_thread_safe(node_get(node, "thread-safe"), code, error);
}

static const Type *read_scalar_type(Description *description, const Node *node, GError **error) {
    if (!node_expect(node, NODE_TEXT, "a type, as in `k: int`,", error))
        return NULL;
    for (guint i = 0; i < description->enums->len; i++)
        if (g_str_equal(((const Type *)description->enums->pdata[i])->name, node->text.text))
            return g_ptr_array_index(description->enums, i);
    return type_parse(description->arena, &node->text, error);
}

static const Type *read_type(Description *description, const Node *node, GError **error) {
    if (node->kind != NODE_MAPPING || node_size(node) == 0)
        return read_scalar_type(description, node, error);
    Field *members = arena_alloc(description->arena, Field, node_size(node));
    for (size_t i = 0; i < node_size(node); i++) {
        members[i] = (Field){node_key(node, i)->text.text, node_key(node, i)->place,
                             read_scalar_type(description, node_value(node, i), error), NULL};
        if (!members[i].type)
            return NULL;
    }
    return type_record(description->arena, members, node_size(node));
}

static bool read_field(Description *description, Operation *op, FieldRole role, const char *name,
                       Place place, const Node *type_node, GError **error) {
    const Type *type = read_type(description, type_node, error);
    return type && operation_add_field(description, op, role, name, place, type, error);
}

static bool read_fields(Description *description, Operation *op, FieldRole role, const Node *body,
                        const char *key, GError **error) {
    const Node *fields = node_get(body, key);
    bool ok = node_expect(fields, NODE_MAPPING, quoted(description, key), error);
    for (size_t i = 0; ok && i < node_size(fields); i++)
        ok = read_field(description, op, role, node_key(fields, i)->text.text,
                        node_key(fields, i)->place, node_value(fields, i), error);
    return ok;
}

static bool read_returns(Description *description, Operation *op, const Node *node,
                         GError **error) {
    return !node || g_strcmp0(node->text.text, "void") == 0 ||
           read_field(description, op, FIELD_RETURN, "ret", node->place, node, error);
}

static bool check_operation_runs(const Description *description, const Operation *op,
                                 GError **error) {
    if (description->implementation && !op->call.text)
        return fail_at(error, op->place,
                       "`%s` needs `call`, the C that runs it, since there is an `implementation`",
                       op->name);
    if (!description->implementation && !op->model_text.text)
        return fail_at(error, op->place,
                       "`%s` needs a `model`, since there is no `implementation` to run", op->name);
    if (!description->implementation && op->guard.text && !op->requires_text.text)
        return fail_at(error, snippet_place(&op->guard, 0),
                       "`guard` is C, and there is no `implementation`; write `requires`");
    return true;
}

static bool read_role(const Node *node, Operation *op, GError **error) {
    op->role = node && node->kind == NODE_TEXT ? node->text.text : NULL;
    return !node || (op->role && parse_is_name(op->role)) ||
           fail_at(error, node->place, "a role is one name, as in `role: producer`");
}

static bool read_body(Description *description, Operation *op, const Node *body, GError **error) {
    return node_expect_keys(body, operation_keys,
                            arena_printf(description->arena, "operation `%s`", op->name), error) &&
           read_fields(description, op, FIELD_ARGUMENT, body, "args", error) &&
           read_returns(description, op, node_get(body, "returns"), error) &&
           read_fields(description, op, FIELD_OUTPUT, body, "outputs", error) &&
           node_get_code(body, "requires", &op->requires_text, error) &&
           node_get_code(body, "guard", &op->guard, error) &&
           node_get_code(body, "call", &op->call, error) &&
           node_get_code(body, "model", &op->model_text, error) &&
           read_role(node_get(body, "role"), op, error) &&

           check_operation_runs(description, op, error);
}

static bool read_operation(Description *description, const Node *key, const Node *body,
                           GError **error) {
    Operation *op = description_add_operation(description, key->text.text, key->place, error);
    return op && read_body(description, op, body, error);
}

static bool read_layout(Description *description, const Node *key, const Node *body,
                        GError **error) {
    static const char *const keys[] = {"args", "returns", "outputs", "guard", "call", NULL};
    if (!description->implementation)
        return fail_at(error, key->place, "`layout` is about C, and there is no `implementation`");
    Operation *op = description_add_layout(description, key->text.text, key->place, error);
    return op && node_expect_keys(body, keys, "an entry of `layout`", error) &&
           read_body(description, op, body, error);
}

static bool read_left_out(Description *description, const Node *key, const Node *value,
                          GError **error) {
    LeftOut *left_out = arena_alloc(description->arena, LeftOut, 1);
    *left_out = (LeftOut){key->text.text, value->text.text};
    g_ptr_array_add(description->left_out, left_out);
    return node_expect(value, NODE_TEXT, "the reason", error);
}

static bool read_entry_points(Description *description, const Node *key, const Node *value,
                              GError **error) {
    static const char *const lifecycle[] = {"create", "destroy", "retain", NULL};
    const char *role = key->text.text;
    if (!description->implementation)
        return fail_at(error, key->place,
                       "`interface` is about C, and there is no `implementation`");
    if (!g_strv_contains(lifecycle, role) && !description_find_op(description, role, NULL))
        return fail_at(error, key->place,
                       "`%s` is not `create`, `destroy`, `retain` or an operation", role);
    const bool is_list = value->kind == NODE_LIST;
    for (size_t i = 0; i < (is_list ? node_size(value) : 1); i++) {
        const Node *call = is_list ? node_value(value, i) : value;
        if (!node_expect(call, NODE_TEXT, "a call in C", error))
            return false;
        if (node_is_empty(call))
            return fail_at(error, call->place, "this call is empty; remove it");
        EntryPoint *entry = arena_alloc(description->arena, EntryPoint, 1);
        *entry = (EntryPoint){role, call->text};
        g_ptr_array_add(description->entry_points, entry);
    }
    return true;
}

static bool read_assumptions(Description *description, const Node *root, GError **error) {
    g_autoptr(GPtrArray) sentences = g_ptr_array_new();
    if (!read_list(description, root, "assumptions", false, sentences, error))
        return false;
    for (guint i = 0; i < sentences->len; i++)
        g_ptr_array_add(description->assumptions,
                        (char *)((const Snippet *)sentences->pdata[i])->text);
    return true;
}

static bool check_is_description(const Node *root, GError **error) {
    const char *what = "a description";
    if (root->kind != NODE_MAPPING)
        return fail_at(error, root->place,
                       "this is neither a description, which starts with `spex: 1`, nor a header, "
                       "whose name ends in .h");
    if (node_get(root, "concept"))
        return fail_at(error, root->place, "this is a concept; give it to `spex concept`");
    if (node_get(root, "pairs"))
        return fail_at(error, root->place,
                       "this is a result; give the description that it was learned from");
    /* A later version may have other keys, so a version that is given is checked first. */
    if ((node_get(root, "spex") && !node_expect_version(root, error)) ||
        !node_expect_keys(root, description_keys, what, error) ||
        !node_expect_version(root, error) || !node_require(root, "name", NODE_TEXT, what, error))
        return false;
    const Node *operations = node_require(root, "operations", NODE_MAPPING, what, error);
    return operations && (node_size(operations) > 0 ||
                          fail_at(error, operations->place, "`operations` needs at least one"));
}

static void note_unused_calls(Description *description) {
    for (size_t i = 0; !description->implementation && i < description->operations->len; i++)
        if (description_op(description, i)->call.text) {
            g_ptr_array_add(description->assumptions,
                            "there is no `implementation`, so no `call` is run");
            return;
        }
}

static bool add_included(Description *description, const GArray *included, GError **error) {
    ARRAY_FOR_EACH (const Constant, one, included) {
        Constant *constant = description_add_constant(description, one->name, description->place,
                                                      SORT_INT, one->value, error);
        if (!constant)
            return false;
        constant->from_header = true;
    }
    return true;
}

/* `included` holds each Constant that it takes from the C. */
static bool read_description(Input *input, const GArray *included, GError **error) {
    const Node *root = input->root;
    const Node *name = node_get(root, "name"), *code = node_get(root, "implementation");
    Description *description = input_add_description(input, name->text.text, name->place, error);
    if (!description || !read_entries(description, root, "constants", read_constant, error) ||
        !read_entries(description, root, "enums", read_enum, error) ||
        (code && !read_implementation(description, code, input->directory, error)) ||
        !add_included(description, included, error) ||
        !read_entries(description, root, "state", read_variable, error) ||
        !node_get_code(root, "invariant", &description->invariant_text, error) ||
        !read_entries(description, root, "operations", read_operation, error) ||
        !read_entries(description, root, "layout", read_layout, error) ||
        !read_entries(description, root, "left-out", read_left_out, error) ||
        !read_entries(description, root, "interface", read_entry_points, error) ||
        !read_assumptions(description, root, error))
        return false;
    note_unused_calls(description);
    return description_check(description, error);
}

/* All that is written in the model language. */
static GPtrArray *model_texts(Arena *arena, const Node *root) {
    const Node *state = node_get(root, "state"), *operations = node_get(root, "operations");
    GPtrArray *nodes = arena_list(arena), *texts = arena_list(arena);
    g_ptr_array_add(nodes, (Node *)node_get(root, "invariant"));
    for (size_t i = 0; i < node_size(state); i++)
        g_ptr_array_add(nodes, (Node *)node_value(state, i));
    for (size_t i = 0; i < node_size(operations); i++) {
        g_ptr_array_add(nodes, (Node *)node_get(node_value(operations, i), "requires"));
        g_ptr_array_add(nodes, (Node *)node_get(node_value(operations, i), "model"));
    }
    LIST_FOR_EACH (const Node, node, nodes)
        if (node && node->text.text)
            g_ptr_array_add(texts, (char *)node->text.text);
    return texts;
}

/* The name that `error` calls unknown, in `arena`; or NULL. */
static const char *unknown_name(Arena *arena, const GError *error) {
    const char *marker = "error: unknown name `", *at = strstr(error->message, marker);
    return at ? arena_printf(arena, "%.*s", (int)strcspn(at + strlen(marker), "`"),
                             at + strlen(marker))
              : NULL;
}

/* The C is asked only for a name that the description does not define. So no macro takes a name
 * away from it, and one that needs none is read without libclang. */
static bool read_yaml(Input *input, GError **error) {
    GArray *included = arena_array(input->arena, sizeof(Constant));
    GHashTable *values = NULL;
    if (!check_is_description(input->root, error))
        return false;
    for (;;) {
        g_autoptr(GError) cause = NULL;
        if (read_description(input, included, &cause))
            return true;
        const char *name = unknown_name(input->arena, cause);
        const Implementation *code =
            name ? ((const Description *)g_ptr_array_index(input->descriptions, 0))->implementation
                 : NULL;
        if (!values && code && code->include->len)
            values = included_constants(input, code, model_texts(input->arena, input->root), NULL);
        const Number *value = values && name ? g_hash_table_lookup(values, name) : NULL;
        if (!value) {
            g_propagate_error(error, g_steal_pointer(&cause));
            return false;
        }
        g_array_append_val(included, ((Constant){.name = name, .value = *value}));
        g_hash_table_remove(values, name);
        g_ptr_array_set_size(input->descriptions, 0);
    }
}

static bool claims_all(const Input *input) {
    (void)input;
    return true;
}

const Format yaml_format = {.is_yaml = true, .claims = claims_all, .read = read_yaml};
