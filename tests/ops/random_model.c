#include "tests/ops/random_model.h"

#include "ops/read/read.h"

#include <criterion/criterion.h>

typedef struct {
    const char *name;
    Sort sort;
} Name;

typedef struct {
    const char *name;
    Shape shape;
    Sort key, value; /* of a set, bag or seq, both are the element's */
} Part;

typedef struct {
    GRand *rand;
    Arena *arena;
    bool nonlinear;
    guint32 dialect; /* one of the SEEDS_ constants, or 0 */
    Part parts[2];
    int n_parts;
    Name names[16];
    int n_names;
    Sort returns;
} Writer;

static const char *const type_names[] = {
    [SORT_BOOL] = "bool", [SORT_INT] = "int", [SORT_STRING] = "string", [SORT_POINTER] = "pointer"};

#define TEXT(...) arena_printf(writer->arena, __VA_ARGS__)
#define ONE_OF(...) one_of(writer, (const char *const[]){__VA_ARGS__, NULL})

static int below(Writer *writer, int count) {
    return g_rand_int_range(writer->rand, 0, count);
}

static const char *one_of(Writer *writer, const char *const *words) {
    return words[below(writer, (int)g_strv_length((char **)words))];
}

static const char *type_name(Writer *writer, Sort sort) {
    return sort == SORT_INT && (writer->dialect == SEEDS_NARROW || writer->dialect == SEEDS_BITS)
               ? ONE_OF("uint8_t", "uint8_t", "uint8_t", "uint16_t", "int")
               : type_names[sort];
}

static Sort any_sort(Writer *writer) {
    static const Sort rare[] = {SORT_BOOL, SORT_STRING, SORT_POINTER};
    return below(writer, 4) ? SORT_INT : rare[below(writer, 3)];
}

static const Part *any_part(Writer *writer) {
    return &writer->parts[below(writer, writer->n_parts)];
}

static Sort used_sort(Writer *writer) {
    const Part *part = any_part(writer);
    return below(writer, 2) ? part->key : part->value;
}

static const char *expression(Writer *writer, Sort sort, int depth, bool may_pop);

static const char *leaf(Writer *writer, Sort sort) {
    for (int tries = 0; tries < 5 && writer->n_names; tries++) {
        const Name *name = &writer->names[below(writer, writer->n_names)];
        if (name->sort == sort && below(writer, 5))
            return name->name;
    }
    if (sort == SORT_INT)
        return ONE_OF("0", "1", "1", "2", "-1", "limit");
    return sort == SORT_BOOL ? ONE_OF("true", "false") : "null";
}

static bool has_ranges(const Part *part) {
    return part->key == SORT_INT && (part->shape == SHAPE_SET || part->shape == SHAPE_MAP);
}

static const char *quantifier(Writer *writer, const Part *part) {
    const char *name = TEXT("e%d", writer->n_names);
    writer->names[writer->n_names++] = (Name){name, part->key};
    const char *test = expression(writer, SORT_BOOL, 1, false);
    const char *other = leaf(writer, part->key);
    writer->n_names--;
    return TEXT("(%s (%s in %s) %s %s %s || %s)", ONE_OF("forall", "exists"), name, part->name,
                name, ONE_OF("==", "!="), other, test);
}

/* As `reading`, with the methods of SEEDS_METHODS. */
static const char *search(Writer *writer, const Part *part, Sort sort, int depth, bool may_pop) {
    const char *key = leaf(writer, part->key), *index = leaf(writer, SORT_INT);
    if (sort == SORT_BOOL && depth > 1)
        return quantifier(writer, part);
    if (sort == part->value && part->shape == SHAPE_SEQ && may_pop && !below(writer, 3))
        return TEXT("%s.remove_at(%s)", part->name, index);
    if (sort == SORT_INT && part->shape == SHAPE_SEQ)
        return TEXT("%s.%s(%s)", part->name, ONE_OF("index_of", "last_index_of", "count"), key);
    if (sort != SORT_INT || !has_ranges(part))
        return NULL;
    return below(writer, 4)
               ? TEXT("%s.%s(%s)", part->name, ONE_OF("ceiling", "floor", "first_absent"), key)
               : TEXT("%s.count_range(%s, %s)", part->name, key, index);
}

/* A value of this sort from the part, or NULL if this try found none. */
static const char *reading(Writer *writer, const Part *part, Sort sort, int depth, bool may_pop) {
    const bool seq = part->shape == SHAPE_SEQ;
    if (part->shape == SHAPE_SCALAR)
        return part->value == sort ? part->name : NULL;
    if (writer->dialect == SEEDS_METHODS && below(writer, 3))
        return search(writer, part, sort, depth, may_pop);
    const char *key = expression(writer, part->key, depth - 1, false);
    if (sort == SORT_BOOL && below(writer, 4))
        return TEXT("(%s in %s)", key, part->name);
    if (sort == SORT_INT && !below(writer, 3))
        return TEXT("%s.size()", part->name);
    if (sort == SORT_INT && part->shape == SHAPE_BAG && below(writer, 2))
        return TEXT("%s.count(%s)", part->name, key);
    if (sort == part->value && seq && below(writer, 4))
        return TEXT("%s.%s%s()", part->name, may_pop ? ONE_OF("", "pop_") : "",
                    ONE_OF("front", "back"));
    if (sort == part->value && (seq || (part->shape == SHAPE_MAP && below(writer, 5))))
        return TEXT("%s[%s]", part->name, seq ? leaf(writer, SORT_INT) : key);
    if (sort == SORT_INT && part->key == SORT_INT && !seq)
        return TEXT("%s.%s()", part->name, ONE_OF("min", "max"));
    return NULL;
}

static const char *operation_on(Writer *writer, Sort sort, int depth, bool may_pop) {
    const bool logical = sort == SORT_BOOL && !below(writer, 4);
    const Sort of = sort != SORT_BOOL || logical ? sort
                    : below(writer, 2)           ? SORT_INT
                                                 : used_sort(writer);
    const char *x = expression(writer, of, depth - 1, may_pop);
    const char *y = expression(writer, of, depth - 1, may_pop);
    if (logical)
        return below(writer, 3) ? TEXT("(%s %s %s)", x, ONE_OF("&&", "||"), y) : TEXT("!%s", x);
    if (sort == SORT_BOOL)
        return TEXT("(%s %s %s)", x,
                    of == SORT_INT ? ONE_OF("==", "!=", "<", "<=", ">", ">=") : ONE_OF("==", "!="),
                    y);
    if (sort != SORT_INT || !below(writer, 6))
        return TEXT("(%s ? %s : %s)", expression(writer, SORT_BOOL, depth - 1, may_pop), x, y);
    if (writer->dialect == SEEDS_BITS && below(writer, 4))
        return below(writer, 4)   ? TEXT("(%s %s %s)", x, ONE_OF("&", "& ~", "|", "^"), y)
               : below(writer, 2) ? TEXT("(%s %s (%s & 7))", x, ONE_OF("<<", ">>"), y)
                                  : TEXT("(%sint8_t)(%s + %s)", ONE_OF("", "u"), x, y);
    if (below(writer, writer->nonlinear ? 2 : 12))
        return TEXT("(%s %s %s)", x, ONE_OF("+", "-"), y);
    return TEXT("(%s %s %s)", x, ONE_OF("*", "/", "%"), writer->nonlinear ? y : "2");
}

static const char *expression(Writer *writer, Sort sort, int depth, bool may_pop) {
    const int roll = depth > 0 ? below(writer, 10) : 0;
    if (roll < (sort == SORT_BOOL && depth > 0 ? 1 : 4))
        return leaf(writer, sort);
    const char *read = roll < (sort == SORT_BOOL ? 5 : 9)
                           ? reading(writer, any_part(writer), sort, depth, may_pop)
                           : NULL;
    return read ? read : operation_on(writer, sort, depth, may_pop);
}

static const char *change(Writer *writer) {
    const Part *part = any_part(writer);
    const char *key = expression(writer, part->key, below(writer, 2), true);
    const char *value = expression(writer, part->value, below(writer, 2), true);
    const char *assign = part->value == SORT_INT ? ONE_OF("=", "=", "+=", "-=") : "=";
    if (part->value == SORT_INT && writer->dialect == SEEDS_BITS)
        assign = ONE_OF("=", "|=", "&=", "^=");
    if (part->shape == SHAPE_SCALAR)
        return TEXT("%s %s %s;", part->name, assign, value);
    if (writer->dialect == SEEDS_METHODS && part->shape == SHAPE_SEQ && below(writer, 3))
        return below(writer, 2)
                   ? TEXT("%s.insert_at(%s, %s);", part->name, leaf(writer, SORT_INT), value)
               : below(writer, 2) ? TEXT("%s.remove_at(%s);", part->name, leaf(writer, SORT_INT))
                                  : TEXT("%s.remove(%s);", part->name, value);
    if (writer->dialect == SEEDS_METHODS && has_ranges(part) && below(writer, 3))
        return TEXT("%s.%s_range(%s, %s);", part->name,
                    part->shape == SHAPE_SET ? ONE_OF("add", "remove") : "remove", key,
                    leaf(writer, SORT_INT));
    if (!below(writer, 12))
        return TEXT("%s.clear();", part->name);
    if (part->shape == SHAPE_MAP && below(writer, 3))
        return TEXT("%s[%s] %s %s;", part->name, key, assign, value);
    if (part->shape != SHAPE_SEQ)
        return TEXT("%s.%s(%s);", part->name,
                    part->shape == SHAPE_MAP ? "remove" : ONE_OF("add", "remove"), key);
    if (!below(writer, 5))
        return TEXT("%s[%s] %s %s;", part->name, leaf(writer, SORT_INT), assign, value);
    const char *end = ONE_OF("front", "back");
    return below(writer, 2) ? TEXT("%s.push_%s(%s);", part->name, end, value)
                            : TEXT("%s.pop_%s();", part->name, end);
}

static const char *return_statement(Writer *writer) {
    return writer->returns ? TEXT("return %s;", expression(writer, writer->returns, 1, true))
                           : "return;";
}

static const char *statement(Writer *writer, bool first) {
    const int roll = below(writer, 8);
    if (roll < 4)
        return change(writer);
    if (roll == 4 && first) {
        const Sort sort = below(writer, 2) ? SORT_INT : SORT_BOOL;
        const char *value = expression(writer, sort, 1, true);
        writer->names[writer->n_names++] = (Name){"old", sort};
        return TEXT("let old = %s;", value);
    }
    const char *test = expression(writer, SORT_BOOL, 2, true);
    const char *then = below(writer, 3) ? change(writer) : return_statement(writer);
    return below(writer, 3) ? TEXT("if (%s) %s", test, then)
                            : TEXT("if (%s) { %s } else %s", test, then, change(writer));
}

static void write_operation(Writer *writer, GString *out, int index) {
    g_string_append_printf(out, "  op%d:\n    args: {", index);
    writer->n_names = (below(writer, 5) + 1) / 2;
    for (int i = 0; i < writer->n_names; i++) {
        writer->names[i] = (Name){i ? "y" : "x", used_sort(writer)};
        g_string_append_printf(out, "%s%s: %s", i ? ", " : "", writer->names[i].name,
                               type_name(writer, writer->names[i].sort));
    }
    g_string_append(out, "}\n");
    if (!below(writer, 6))
        g_string_append_printf(out, "    requires: \"%s\"\n",
                               expression(writer, SORT_BOOL, 2, false));
    writer->returns =
        below(writer, 3) ? (below(writer, 3) ? used_sort(writer) : SORT_BOOL) : SORT_VOID;
    if (writer->returns)
        g_string_append_printf(out, "    returns: %s\n", type_name(writer, writer->returns));
    const Sort output = below(writer, 8) ? SORT_VOID : used_sort(writer);
    if (output)
        g_string_append_printf(out, "    outputs: {out: %s}\n", type_name(writer, output));
    g_string_append(out, "    model: |\n");
    for (int i = 0, count = 1 + below(writer, 2); i < count; i++)
        g_string_append_printf(out, "      %s\n", statement(writer, i == 0));
    if (output)
        g_string_append_printf(out, "      out = %s;\n", expression(writer, output, 1, true));
    g_string_append_printf(out, "      %s\n", return_statement(writer));
}

static void write_plain_operations(Writer *writer, GString *out, const Part *part) {
    const char *name = part->name, *key = type_name(writer, part->key),
               *value = type_name(writer, part->value);
    const char *write = part->shape == SHAPE_SCALAR ? TEXT("%s = v;", name)
                        : part->shape == SHAPE_MAP  ? TEXT("%s[k] = v;", name)
                        : part->shape == SHAPE_SEQ  ? TEXT("%s.push_back(v);", name)
                                                    : TEXT("%s.add(v);", name);
    const char *read =
        part->shape == SHAPE_SCALAR ? TEXT("v = %s;", name)
        : part->shape == SHAPE_SEQ  ? TEXT("has = %s.size() > 0; v = %s.pop_front();", name, name)
        : part->shape == SHAPE_MAP  ? TEXT("has = k in %s; v = %s[k];", name, name)
                                    : TEXT("has = k in %s; %s.remove(k);", name, name);
    const char *key_argument = TEXT("k: %s", key);
    g_string_append_printf(out, "  fill_%s:\n    args: {v: %s, %s}\n    model: \"%s\"\n", name,
                           value, part->shape == SHAPE_MAP ? key_argument : "", write);
    g_string_append_printf(
        out, "  read_%s:\n    args: {%s}\n    outputs: {has: bool, v: %s}\n    model: \"%s\"\n",
        name, part->shape == SHAPE_SCALAR || part->shape == SHAPE_SEQ ? "" : key_argument, value,
        read);
}

static void write_variable(Writer *writer, GString *out, Part *part, const char *name) {
    static const char *const shapes[] = {"", "set", "bag", "map", "seq"};
    part->name = name;
    part->shape = (Shape)below(writer, 5);
    part->key = any_sort(writer);
    part->value = part->shape == SHAPE_MAP ? any_sort(writer) : part->key;
    const char *type = type_name(writer, part->value);
    if (part->shape == SHAPE_MAP)
        type = TEXT("%s, %s", type_name(writer, part->key), type);
    if (part->shape != SHAPE_SCALAR)
        type = TEXT("%s<%s>", shapes[part->shape], type);
    g_string_append_printf(out, "  %s: %s\n", name, type);
}

char *random_model_text(guint32 seed, bool nonlinear) {
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    g_autoptr(Arena) arena = arena_new();
    Writer writer = {.rand = rand,
                     .arena = arena,
                     .nonlinear = nonlinear,
                     .dialect = seed - seed % SEEDS_NARROW};
    GString *out = g_string_new("spex: 1\nname: random\nconstants: {limit: 3}\nstate:\n");
    writer.n_parts = 1 + !below(&writer, 3);
    for (int i = 0; i < writer.n_parts; i++)
        write_variable(&writer, out, &writer.parts[i], i ? "t" : "s");
    g_string_append(out, "operations:\n");
    for (int i = 0; i < 2; i++)
        write_operation(&writer, out, i);
    for (int i = 0; i < writer.n_parts; i++)
        write_plain_operations(&writer, out, &writer.parts[i]);
    return g_string_free(out, FALSE);
}

Description *random_model(guint32 seed, bool nonlinear) {
    g_autofree char *text = random_model_text(seed, nonlinear);
    g_autoptr(GError) error = NULL;
    Description *description = read_yaml_text("random.yaml", text, &error);
    cr_assert_not_null(description, "seed %u: %s", seed, error ? error->message : "");
    return description;
}

Call random_call(GRand *rand, const Operation *op) {
    Call call = {.op = op};
    for (size_t i = 0; i < op->n_args; i++)
        do {
            call.values[i] = g_rand_int_range(rand, -3, 5);
            if (type_wraps(op->fields[i].type))
                call.values[i] &= op->fields[i].type->max;
        } while (!type_admits(op->fields[i].type, call.values[i]));
    return call;
}
