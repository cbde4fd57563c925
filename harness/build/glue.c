#include "harness/build/glue.h"

#include "harness_templates.h"
#include "ops/lang/types/type_class.h"
#include "ops/text/c_literal.h"
#include "ops/toolchain/c_file.h"
#include "ops/toolchain/c_snippet.h"

#include <string.h>

typedef struct {
    GString *out;
    const Description *description;
    const Implementation *code;
    Arena *arena;
    GPtrArray *origins;
    const char *const *failures;
} Glue;

/* A C function whose body is a snippet. */
typedef struct {
    const char *name, *returns; /* `returns` is NULL for void */
    const char *label;          /* for people */
    const Snippet *body;
    const Operation *op; /* whose fields it sees, or NULL */
    size_t n_fields;
} SnippetFunction;

#define emit(glue, ...) g_string_append_printf((glue)->out, __VA_ARGS__)

void glue_append_number(GString *out, Number number) {
    if (number > G_MININT64 && number <= G_MAXINT64)
        g_string_append(out, number_text(number).digits);
    else if (number > 0 && number <= G_MAXUINT64)
        g_string_append_printf(out, "%sU", number_text(number).digits);
    else if (number == G_MININT64)
        g_string_append_printf(out, "(%s - 1)", number_text(number + 1).digits);
    else
        g_string_append_printf(out,
                               "((spex_integer)%" G_GINT64_FORMAT " * 0x100000000 * "
                               "0x100000000 + %" G_GUINT64_FORMAT "U)",
                               (gint64)(number >> 64), (guint64)number);
}

void glue_append_value(GString *out, const Type *type, Value value) {
    const TypeClass *class = type_class(type);
    if (class->send && (value != 0 || type_admits(type, 0))) {
        g_autoptr(GString) content = g_string_new(NULL);
        class->send(value, content);
        c_literal_append_bytes(g_string_append(out, "{.content = {"), content->str, content->len);
        g_string_append_printf(out, ", %zu}}", content->len);
    } else {
        glue_append_number(g_string_append_c(out, '{'), value);
        g_string_append_c(out, '}');
    }
}

static void mark_line(Glue *glue, int line) {
    if (glue->origins) {
        const Origin *origin = g_ptr_array_index(glue->origins, glue->origins->len - 1);
        emit(glue, "#line %d \"%s\"\n", line, origin->name);
    }
}

/* From here to the next origin, the compiler's complaints are about `snippet`. */
static void begin_origin(Glue *glue, const char *label, const Snippet *snippet,
                         const Operation *op) {
    if (glue->origins) {
        Origin *origin = arena_alloc(glue->arena, Origin, 1);
        *origin = (Origin){arena_printf(glue->arena, "<%s>", label), snippet, op, NULL};
        g_ptr_array_add(glue->origins, origin);
    }
    mark_line(glue, ORIGIN_PREAMBLE_LINE);
}

/* Where the compiler's columns are not needed, the text is set for people. */
static void write_snippet(Glue *glue, const char *before, const char *text, size_t length,
                          const char *after) {
    const bool apart =
        glue->origins || memchr(text, '\n', length) || strstr(text, "//") || strchr(text, '#');
    emit(glue, "%s%s", before, apart ? "\n" : "");
    mark_line(glue, 1);
    emit(glue, "%.*s%s%s\n", (int)length, text, apart ? "\n" : "", after);
}

/* A library in one file may be included, `main` and all. */
static void write_includes(Glue *glue) {
    emit(glue, "#define main spex_included_main\n");
    for (guint i = 0; i < glue->code->include->len; i++) {
        const Snippet *name = g_ptr_array_index(glue->code->include, i);
        /* By its path, as a header of the system's may have the same name. */
        const char *path = included_file(glue->arena, glue->code->directory, name->text);
        const char *text = path && !strpbrk(path, "\"\n\r") ? path : name->text;
        const char *quote = strchr("<\"", text[0]) ? "" : "\"";
        begin_origin(glue, arena_printf(glue->arena, "include %u", i + 1), name, NULL);
        emit(glue, "#include %s%s%s\n", quote, text, quote);
    }
}

static void write_standard_includes(Glue *glue) {
    emit(glue, "#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n"
               "#include <sys/types.h>\n");
}

static Field declared(const Glue *glue, const Operation *op, size_t index) {
    return operation_declared_field(glue->arena, op, index);
}

static bool sees_field(const Glue *glue, const SnippetFunction *function, const char *name) {
    for (size_t i = 0; i < function->n_fields; i++)
        if (g_str_equal(declared(glue, function->op, i).name, name))
            return true;
    return false;
}

/* Constants are declared only where they are mentioned, and never as macros, since the code is
 * likely to have members and parameters of the same names. */
static void write_constants(Glue *glue, const char *text, const SnippetFunction *function) {
    LIST_FOR_EACH (const Constant, constant, glue->description->constants) {
        if (constant->from_header || !c_snippet_mentions(text, constant->name) ||
            (function && sees_field(glue, function, constant->name)))
            continue;
        emit(glue, "#ifndef %s\nenum { %s = ", constant->name, constant->name);
        glue_append_number(glue->out, constant->value);
        emit(glue, " };\n#endif\n");
    }
}

static void write_prelude_and_type(Glue *glue) {
    const Snippet *prelude = &glue->code->prelude, *type = &glue->code->type;
    /* A macro such as _GNU_SOURCE has no effect once a header of libc has been read. */
    const bool asks_for_features = prelude->text && strstr(prelude->text, "_SOURCE");
    if (!asks_for_features)
        write_standard_includes(glue);
    emit(glue, "\n%s\n", template_harness_strict_h);
    begin_origin(glue, "prelude", prelude->text ? prelude : type, NULL);
    write_constants(
        glue, arena_printf(glue->arena, "%s\n%s", type->text, prelude->text ? prelude->text : ""),
        NULL);
    if (prelude->text)
        write_snippet(glue, "", prelude->text, strlen(prelude->text), "");
    if (asks_for_features)
        write_standard_includes(glue);
    begin_origin(glue, "type", type, NULL);
    const bool surrounds_name = strpbrk(type->text, "[(") != NULL;
    write_snippet(glue, surrounds_name ? "typedef __typeof__(" : "typedef ", type->text,
                  strlen(type->text), surrounds_name ? ") spex_object;" : " spex_object;");
    emit(glue, "static spex_object spex_first, spex_second;\n"
               "void *const spex_objects[2] = {&spex_first, &spex_second};\n"
               "#undef self\n#define self (*(spex_object *)spex_self)\n"
               "#pragma GCC diagnostic error \"-Wfloat-conversion\"\n"
               "#pragma GCC diagnostic error \"-Wreturn-type\"\n");
}

/* libclang read these values, and may have seen other macros than this compiler does. */
static void write_constant_checks(Glue *glue) {
    LIST_FOR_EACH (const Constant, constant, glue->description->constants) {
        if (!constant->from_header)
            continue;
        Snippet *name = arena_alloc(glue->arena, Snippet, 1);
        *name = snippet_at(glue->arena, glue->description->place, constant->name);
        begin_origin(glue, arena_printf(glue->arena, "value of %s", constant->name), name, NULL);
        if (glue->origins)
            ((Origin *)g_ptr_array_index(glue->origins, glue->origins->len - 1))->constant =
                constant;
        emit(glue, "spex_check_constant(spex_constant_%u, %s, ", constant_index, constant->name);
        glue_append_number(glue->out, constant->value);
        emit(glue, ");\n");
    }
}

static bool is_output(const Operation *op, size_t field) {
    return field >= op->n_args + op->returns;
}

static bool only_assigns(const char *text, const char *name) {
    for (const char *at = text; (at = c_snippet_find(text, at, name)); at++) {
        const char *next = c_snippet_skip_blanks(at + strlen(name));
        if (next[0] != '=' || next[1] == '=')
            return false;
    }
    return c_snippet_mentions(text, name);
}

/* A result is kept in a type that narrows nothing, unless the code needs its address. */
static const char *field_type(const Glue *glue, const Operation *op, size_t index) {
    const Field *field = &op->fields[index];
    if (index < op->n_args || field->record ||
        (is_output(op, index) && !only_assigns(op->call.text, field->name)))
        return field->type->c_name;
    return arena_printf(glue->arena, "spex_%s_holder", type_class(field->type)->harness_name);
}

/* Frees the fields' names from macros such as `errno` and `unix`, or gives them back. */
static void hide_macros(Glue *glue, const SnippetFunction *function, bool on) {
    for (size_t i = 0; i < function->n_fields;
         i += type_width(declared(glue, function->op, i).type)) {
        const char *name = declared(glue, function->op, i).name;
        if ((i >= function->op->n_args && !is_output(function->op, i)) ||
            strstr(function->body->text, arena_printf(glue->arena, "%s(", name)))
            continue;
        if (on)
            emit(glue, "#pragma push_macro(\"%s\")\n#undef %s\n", name, name);
        else
            emit(glue, "#pragma pop_macro(\"%s\")\n", name);
    }
}

/* A variable under the field's own name: a record that gathers its members, or an output. */
static void write_variable(Glue *glue, const Operation *op, size_t first) {
    const Field whole = declared(glue, op, first);
    const size_t end = first + type_width(whole.type);
    emit(glue, "    %s %s = {",
         whole.type->n_fields ? whole.type->c_name : field_type(glue, op, first), whole.name);
    for (size_t i = first; i < end && i < op->n_args; i++)
        emit(glue, "spex_%zu, ", i);
    emit(glue, "%s};\n", first < op->n_args ? "" : "0");
    for (size_t i = first; i < end && i >= op->n_args; i++)
        emit(glue,
             "    __attribute__((cleanup(spex_deliver))) spex_output spex_%zu = {spex_to_%zu, &%s, "
             "sizeof %s};\n",
             i, i, op->fields[i].name, op->fields[i].name);
}

static void write_head(Glue *glue, const SnippetFunction *function) {
    const Operation *op = function->op;
    emit(glue, "static %s spex_%s(void *spex_self", function->returns ? function->returns : "void",
         function->name);
    for (size_t i = 0; i < function->n_fields; i++)
        if (i < op->n_args && op->fields[i].record)
            emit(glue, ", %s spex_%zu", field_type(glue, op, i), i);
        else if (i < op->n_args)
            emit(glue, ", %s %s", field_type(glue, op, i), op->fields[i].name);
        else if (is_output(op, i))
            emit(glue, ", void *spex_to_%zu", i);
    emit(glue, ") {\n");
    for (size_t i = 0; i < function->n_fields; i += type_width(declared(glue, op, i).type))
        if (is_output(op, i) || op->fields[i].record)
            write_variable(glue, op, i);
}

static void write_function(Glue *glue, const SnippetFunction *function) {
    const char *text = function->body->text;
    const size_t expression = c_snippet_expression_length(text);
    emit(glue, "\n");
    begin_origin(glue, function->label, function->body, function->op);
    hide_macros(glue, function, true);
    write_head(glue, function);
    write_constants(glue, text, function);
    if (expression)
        write_snippet(glue, function->returns ? "    return (" : "    ", text, expression,
                      function->returns ? ");" : ";");
    else
        write_snippet(glue, "", text, strlen(text), ";");
    emit(glue, "}\n");
    hide_macros(glue, function, false);
}

static void write_action_head(Glue *glue, const char *prefix, const char *name) {
    emit(glue, "\nstatic int spex_%s_%s(void *spex_self, spex_value *spex_values) {\n", prefix,
         name);
}

/* As in `malloc(sizeof *self)`. */
static bool is_measured(const char *text, const char *at) {
    do
        at = c_snippet_token_before(text, at);
    while (at && (*at == '*' || *at == '('));
    return at && (g_str_has_prefix(at, "sizeof") || g_str_has_prefix(at, "typeof") ||
                  g_str_has_prefix(at, "__typeof"));
}

bool glue_create_gives_value(const Implementation *code) {
    const char *text = code->create.text;
    if (!c_snippet_expression_length(text)) {
        const char *at = c_snippet_find(text, text, "return");
        return at ? *c_snippet_skip_blanks(at + strlen("return")) != ';'
                  : !c_snippet_mentions(text, "self");
    }
    for (const char *at = text; (at = c_snippet_find(text, at, "self")); at++)
        if (!is_measured(text, at))
            return false;
    return true;
}

static void write_create(Glue *glue) {
    const bool gives = glue_create_gives_value(glue->code);
    write_function(glue, &(SnippetFunction){.name = "create",
                                            .returns = gives ? "spex_object" : NULL,
                                            .label = "create",
                                            .body = &glue->code->create});
    write_action_head(glue, "on", "create");

    emit(glue, "    if (spex_self == &spex_first)\n        spex_free_blocks();\n");
    emit(glue,
         "    __builtin_memset(spex_self, 0, sizeof self);\n"
         "    %sspex_create(spex_self);\n    return 1;\n}\n",
         gives ? "self = " : "");
}

static void write_destroy(Glue *glue) {
    const Snippet *destroy = &glue->code->destroy;
    if (destroy->text)
        write_function(glue,
                       &(SnippetFunction){.name = "destroy", .label = "destroy", .body = destroy});
    write_action_head(glue, "on", "destroy");
    emit(glue, "%s    return 1;\n}\n", destroy->text ? "    spex_destroy(spex_self);\n" : "");
}

static void write_equal(Glue *glue) {
    emit(glue, "\n#undef other\n#define other spex_second");
    write_function(glue, &(SnippetFunction){.name = "equal",
                                            .returns = "_Bool",
                                            .label = "equal",
                                            .body = &glue->code->equal});
    emit(glue, "#undef other\n");
    write_action_head(glue, "on", "equal");
    emit(glue, "    spex_values[0].number = spex_equal(spex_self);\n    return 1;\n}\n");
}

static void write_invocation(Glue *glue, const SnippetFunction *function) {
    const Operation *op = function->op;
    emit(glue, "spex_%s(spex_self", function->name);
    for (size_t i = 0; i < function->n_fields; i++) {
        const Type *type = op->fields[i].type;
        if (is_output(op, i))
            emit(glue, ", &spex_%zu", i);
        else if (i < op->n_args)
            emit(glue, ", (%s)spex_%s_argument(&spex_values[%zu])", type->c_name,
                 type_class(type)->harness_name, i);
    }
    emit(glue, ")");
}

static void write_operation_action(Glue *glue, const SnippetFunction *call,
                                   const SnippetFunction *guard) {
    const Operation *op = call->op;
    write_action_head(glue, "do", op->name);
    for (size_t i = op->n_args; i < op->n_fields; i++)
        emit(glue, "    %s spex_%zu;\n", field_type(glue, op, i), i);
    if (op->guard.text) {
        emit(glue, "    if (!");
        write_invocation(glue, guard);
        emit(glue, ")\n        return 0;\n");
    }
    emit(glue, "    ");
    if (op->returns)
        emit(glue, "spex_%zu = ", op->n_args);
    write_invocation(glue, call);
    emit(glue, ";\n");
    for (size_t i = op->n_args; i < op->n_fields; i++)
        emit(glue, "    spex_%s_result(&spex_values[%zu], spex_%zu);\n",
             type_class(op->fields[i].type)->harness_name, i, i);
    emit(glue, "    return 1;\n}\n");
}

static void write_operation(Glue *glue, const Operation *op) {
    const SnippetFunction call = {.name = arena_printf(glue->arena, "call_%s", op->name),
                                  .returns = op->returns ? field_type(glue, op, op->n_args) : NULL,
                                  .label = arena_printf(glue->arena, "call of %s", op->name),
                                  .body = &op->call,
                                  .op = op,
                                  .n_fields = op->n_fields};
    const SnippetFunction guard = {.name = arena_printf(glue->arena, "guard_%s", op->name),
                                   .returns = "_Bool",
                                   .label = arena_printf(glue->arena, "guard of %s", op->name),
                                   .body = &op->guard,
                                   .op = op,
                                   .n_fields = op->n_args};
    if (glue->failures && glue->failures[op->index]) {
        write_action_head(glue, "do", op->name);
        emit(glue, "    return 0;\n}\n");
        return;
    }
    if (op->guard.text)
        write_function(glue, &guard);
    write_function(glue, &call);
    write_operation_action(glue, &call, &guard);
}

static void write_table(Glue *glue) {
    emit(glue,
         "\n#undef self\n#undef main\n"
         "spex_action *const spex_actions[] = {\n    spex_on_create, spex_on_destroy, %s,\n",
         glue->code->equal.text ? "spex_on_equal" : "0");
    for (size_t i = 0; i < glue->description->operations->len; i++)
        emit(glue, "    spex_do_%s,\n", description_op(glue->description, i)->name);
    for (size_t i = 0; i < glue->description->layout->len; i++)
        emit(glue, "    spex_do_%s,\n",
             ((const Operation *)glue->description->layout->pdata[i])->name);
    emit(glue, "};\n");
}

void glue_write_support(GString *out) {
    g_string_append(out, template_harness_target_h);
    g_string_append_printf(out, "%s%s%s", template_harness_values_h, template_harness_support_c,
                           template_harness_items_c);
}

static void write_glue(Glue glue) {
    const Description *description = glue.description;
    write_includes(&glue);
    write_prelude_and_type(&glue);
    write_constant_checks(&glue);
    write_create(&glue);
    write_destroy(&glue);
    if (glue.code->equal.text)
        write_equal(&glue);
    for (size_t i = 0; i < description->operations->len; i++)
        write_operation(&glue, description_op(description, i));
    for (size_t i = 0; i < description->layout->len; i++)
        write_operation(&glue, g_ptr_array_index(description->layout, i));
    write_table(&glue);
}

void glue_write(GString *out, const Description *description, Arena *arena, GPtrArray *origins) {
    write_glue((Glue){out, description, description->implementation, arena, origins, NULL});
}

bool glue_write_harness(const char *path, const Description *description,
                        const char *const *failures, Arena *arena, GPtrArray *origins,
                        GError **error) {
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GError) failure = NULL;
    glue_write_support(text);
    g_string_append_printf(text, "%s%s%s", template_harness_protocol_h, template_harness_driver_c,
                           template_harness_trace_c);
    write_glue((Glue){text, description, description->implementation, arena, origins, failures});
    return g_file_set_contents_full(path, text->str, (gssize)text->len,
                                    G_FILE_SET_CONTENTS_CONSISTENT, 0600, &failure) ||
           fail_at(error, (Place){0}, "cannot write the harness: %s", failure->message);
}
