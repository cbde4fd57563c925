/* --format c: one header, with a predicate for each pair in either order. */
#include "export_templates.h"
#include "tools/export/accessor.h"
#include "tools/export/c/arithmetic.h"
#include "tools/export/compose.h"
#include "tools/export/labels.h"

typedef struct {
    const Export *export;
    Arena *arena;
    Names *names;
    Arithmetic arithmetic;
    const char *state_parameter, *state_argument; /* each with its comma, or "" */
    GString *operations, *records, *members, *predicates, *dispatch;
} Header;

static const char *enumerator(const Header *header, const Operation *op) {
    return names_of(header->names, "op", op->name);
}

static const char *record(const Header *header, const Operation *op) {
    return names_of(header->names, op->name, "call");
}

static const char *predicate(const Header *header, const Operation *a, const Operation *b) {
    return names_of(header->names, a->name,
                    header->export->result->movers ? "moves_right_of" : "commutes_with", b->name);
}

static void write_operation(Header *header, const Operation *op) {
    Arena *arena = header->arena;
    GString *fields = compose_buffer(arena);
    for (size_t i = 0; i < op->n_fields;) {
        const Field field = operation_declared_field(arena, op, i);
        if (view_sees_field(header->export->result->view, op, i))
            g_string_append_printf(
                fields, "    %s;\n",
                names_declaration(arena, field.type, names_member(arena, field.name)));
        i += type_width(field.type);
    }
    g_string_append_printf(header->records, "/* %s */\ntypedef struct {\n%s} %s;\n\n",
                           compose_c_comment(arena, label_signature(header->export, op)),
                           fields->len ? fields->str : "    char unused;\n", record(header, op));
    const bool last = op->index + 1 == header->export->description->operations->len;
    g_string_append_printf(header->operations, "    %s%s\n", enumerator(header, op),
                           last ? "" : ",");
    g_string_append_printf(header->members, "        %s %s;\n", record(header, op),
                           names_member(arena, op->name));
}

static const char *accessors(const Header *header) {
    const GPtrArray *list = accessor_list(header->export);
    GString *declarations = compose_buffer(header->arena), *out = compose_buffer(header->arena);
    LIST_FOR_EACH (const Accessor, accessor, list) {
        const Type *parameter = accessor->parameter;
        const char *name = names_of(header->names, accessor->variable->name, accessor->method);
        g_string_append_printf(declarations, "/* Of %s, %s. */\n%s(const void *state%s%s);\n",
                               accessor->variable->name, accessor->meaning,
                               names_declaration(header->arena, accessor->returns, name),
                               parameter ? ", " : "",
                               parameter ? names_declaration(header->arena, parameter, "x") : "");
    }
    if (list->len)
        compose_fill(out, template_export_accessors_h, "DECLARATIONS", declarations->str);
    return out->str;
}

static void write_head(Header *header, const Operation *a, const Operation *b) {
    g_string_append_printf(
        header->predicates, "static inline bool %s(\n    %sconst %s *a, const %s *b) {\n",
        predicate(header, a, b), header->state_parameter, record(header, a), record(header, b));
}

static void write_pair(Header *header, const Operation *a, const Operation *b) {
    Arena *arena = header->arena;
    GString *out = header->predicates;
    CSlot frame[PAIR_SLOTS_MAX];
    for (size_t slot = 0; slot < a->n_fields + b->n_fields; slot++) {
        const Field *field = export_field(a, b, slot);
        frame[slot] = (CSlot){arena_printf(arena, "%c->%s", slot < a->n_fields ? 'a' : 'b',
                                           names_field(arena, field)),
                              field->type};
    }
    compose_paragraph(arena, out, "\n/* ", " * ", label_pair(header->export, a->index, b->index));
    g_string_insert(out, (gssize)out->len - 1, " */");
    write_head(header, a, b);
    const Expr *condition = result_condition(arena, header->export->result, a->index, b->index);
    g_string_append_printf(out, "    %s(void)a, (void)b;\n    return %s;\n}\n",
                           *header->state_argument ? "(void)state, " : "",
                           arithmetic_text(&header->arithmetic, condition, frame));
    if (a == b || header->export->result->movers)
        return;
    write_head(header, b, a);
    g_string_append_printf(out, "    return %s(%sb, a);\n}\n", predicate(header, a, b),
                           header->state_argument);
}

static void write_dispatch(Header *header, const Operation *a) {
    const Description *description = header->export->description;
    GString *out = header->dispatch;
    g_string_append_printf(out, "    if (a->op == %s)\n        switch (b->op) {\n",
                           enumerator(header, a));
    LIST_FOR_EACH (const Operation, b, description->operations)
        g_string_append_printf(
            out, "        case %s:\n            return %s(%s&a->as.%s, &b->as.%s);\n",
            enumerator(header, b), predicate(header, a, b), header->state_argument,
            names_member(header->arena, a->name), names_member(header->arena, b->name));
    g_string_append(out, "        }\n");
}

/* The views have prefixes of their own, so that one program can use several. */
static Header header_new(const Export *export) {
    Arena *arena = export->arena;
    const View view = export->result->view;
    const char *suffix = view == VIEW_CALLS ? "" : arena_printf(arena, "_%s", view_name(view));
    Names *names =
        names_new(arena, export->description,
                  export->result->movers ? arena_printf(arena, "%s_movers", suffix) : suffix);
    return (Header){.export = export,
                    .arena = arena,
                    .names = names,
                    .arithmetic = arithmetic_new(arena, export->description, names),
                    .state_parameter = view == VIEW_STATE ? "const void *state, " : "",
                    .state_argument = view == VIEW_STATE ? "state, " : "",
                    .operations = compose_buffer(arena),
                    .records = compose_buffer(arena),
                    .members = compose_buffer(arena),
                    .predicates = compose_buffer(arena),
                    .dispatch = compose_buffer(arena)};
}

bool export_c(Export *export, GError **error) {
    if (!export_needs_c_types(export, "c", error))
        return false;
    const Description *description = export->description;
    const bool movers = export->result->movers;
    Header header = header_new(export);
    for (size_t a = 0; a < description->operations->len; a++) {
        write_operation(&header, description_op(description, a));
        for (size_t b = result_first_partner(export->result, a); b < description->operations->len;
             b++)
            write_pair(&header, description_op(description, a), description_op(description, b));
        write_dispatch(&header, description_op(description, a));
    }
    compose_fill(export->out, template_export_header_h, "NAME", description->name, "LABELS",
                 label_comment(export, " * "), "RELATION", label_relation(export), "PROMISE",
                 movers ? "a then b may be replaced by b then a"
                        : "its two calls commute, whichever goes first",
                 "VERB", movers ? "moves_right" : "commute", "GUARD",
                 names_of(header.names, "INCLUDED"), "PREFIX", names_prefix(header.names), "TYPES",
                 names_type_definitions(description), "OPERATIONS", header.operations->str,
                 "RECORDS", header.records->str, "MEMBERS", header.members->str, "ACCESSORS",
                 accessors(&header), "HELPERS", arithmetic_helpers(&header.arithmetic),
                 "PREDICATES", header.predicates->str, "STATE", header.state_parameter, "DISPATCH",
                 header.dispatch->str);
    return true;
}
