/* --format locks: one header of abstract locks. Each role of a clause is a mode, and the two modes
 * of a clause conflict where their keys are equal. */
#include "export_templates.h"
#include "tools/export/c/arithmetic.h"
#include "tools/export/compose.h"
#include "tools/export/labels.h"
#include "tools/export/locks/inverse.h"
#include "tools/export/tsan/clauses.h"

typedef struct {
    Export *export;
    Arena *arena;
    ModelFacts known;
    Arithmetic arithmetic;
    GPtrArray *clauses;    /* of Clause * */
    GPtrArray *modes;      /* of ClauseRole * */
    GPtrArray *mode_texts; /* of each of those */
    GPtrArray *undoers;    /* of Operation *: those that undo some call */
} LockHeader;

static size_t mode_of(LockHeader *header, const ClauseRole *role) {
    const size_t mode = compose_intern(header->mode_texts, role->text);
    if (mode == header->modes->len)
        g_ptr_array_add(header->modes, (ClauseRole *)role);
    return mode;
}

static void tell(const LockHeader *header, GString *comment, const char *message) {
    g_ptr_array_add(header->export->messages, (char *)message);
    compose_paragraph(header->arena, comment, " *     ", " *       ", message);
}

static void derive_pair(LockHeader *header, const Operation *a, const Operation *b,
                        GString *comment) {
    Arena *arena = header->arena;
    const Cover cover = clauses_derive(arena, &header->known, a, b);
    compose_paragraph(arena, comment, " * ", " *       ",
                      label_pair(header->export, a->index, b->index));
    LIST_FOR_EACH (Clause, clause, cover.clauses) {
        g_ptr_array_add(header->clauses, clause);
        for (size_t side = 0; side < SIDES; side++)
            mode_of(header, clause->roles[side]);
    }
    if (cover.excess)
        tell(header, comment,
             arena_printf(arena, "the locks of %s/%s may also conflict where the condition holds",
                          a->name, b->name));
}

static const char *derive_modes(LockHeader *header) {
    const GPtrArray *operations = header->export->description->operations;
    GString *comment = compose_buffer(header->arena);
    LIST_FOR_EACH (const Operation, a, operations)
        for (size_t b = a->index; b < operations->len; b++)
            derive_pair(header, a, operations->pdata[b], comment);
    return comment->str;
}

/* A row for each mode, with its role in a comment. */
static const char *conflicts_text(LockHeader *header) {
    const size_t count = header->modes->len;
    bool *conflicts = arena_alloc(header->arena, bool, count *count);
    LIST_FOR_EACH (const Clause, clause, header->clauses) {
        const size_t x = mode_of(header, clause->roles[SIDE_A]),
                     y = mode_of(header, clause->roles[SIDE_B]);
        conflicts[x * count + y] = conflicts[y * count + x] = true;
    }
    GString *out = compose_buffer(header->arena);
    LIST_FOR_EACH (const char, text, header->mode_texts) {
        for (size_t y = 0; y < count; y++)
            g_string_append_printf(out, "%s%d", y ? ", " : "        {",
                                   conflicts[text_index * count + y]);
        g_string_append_printf(out, "}, /* %u: %s */\n", text_index,
                               compose_c_comment(header->arena, text));
    }
    return count ? out->str : "        {0}\n";
}

/* ", int k" for each of the first `count` fields; `unused` gets a statement that names them all. */
static const char *parameters_text(Arena *arena, const Operation *op, size_t count,
                                   const char **unused) {
    GString *out = compose_buffer(arena), *casts = compose_buffer(arena);
    for (size_t i = 0; i < count; i++) {
        const char *name = names_parameter(arena, op, i);
        g_string_append_printf(out, ", %s", names_declaration(arena, op->fields[i].type, name));
        g_string_append_printf(casts, "    (void)%s;\n", name);
    }
    *unused = casts->str;
    return out->str;
}

static const char *hash_text(LockHeader *header, const ClauseRole *role, const CSlot *frame) {
    const char *hash = "0", *prefix = names_prefix(header->arithmetic.names);
    for (size_t i = 0; i < role->n_keys; i++) {
        const Sort sort = role->keys[i]->sort;
        const char *key = arithmetic_text(&header->arithmetic, role->keys[i], frame);
        if (sort == SORT_BYTES)
            hash = arena_printf(header->arena, "%s_mix_bytes(%s, %s.data, %s.size)", prefix, hash,
                                key, key);
        else if (sort == SORT_STRING)
            hash = arena_printf(header->arena, "%s_mix_text(%s, %s)", prefix, hash, key);
        else
            hash = arena_printf(header->arena, "%s_mix(%s, (%s)(%s))", prefix, hash,
                                sort == SORT_POINTER ? "uintptr_t" : "uint64_t", key);
    }
    return hash;
}

static void write_acquire(LockHeader *header, const Operation *op, GString *out) {
    Arena *arena = header->arena;
    Names *names = header->arithmetic.names;
    CSlot frame[FIELDS_MAX];
    for (size_t i = 0; i < op->n_fields; i++)
        frame[i] = (CSlot){names_parameter(arena, op, i), op->fields[i].type};
    GString *locks = compose_buffer(arena);
    LIST_FOR_EACH (const ClauseRole, role, header->modes)
        if (role->op == op)
            compose_fill(
                locks, template_export_lock_h, "PREFIX", names_prefix(names), "TEST",
                role->test ? arithmetic_text(&header->arithmetic, role->test, frame) : "true",
                "MODE", number_text(role_index).digits, "HASH", hash_text(header, role, frame));
    const char *unused, *parameters = parameters_text(arena, op, op->n_args, &unused);
    compose_fill(out, template_export_acquire_h, "PREFIX", names_prefix(names), "NAME",
                 names_of(names, "try", op->name), "PARAMETERS", parameters, "UNUSED", unused,
                 "LOCKS", locks->str);
}

static const char *undo_text(LockHeader *header, const Operation *op, const UndoCall *call) {
    Arena *arena = header->arena;
    GString *out = compose_buffer(arena);
    if (!call->op)
        return "";
    if (!g_ptr_array_find(header->undoers, call->op, NULL))
        g_ptr_array_add(header->undoers, (Operation *)call->op);
    g_string_printf(out, "        spex_undo.op = %s;\n",
                    names_of(header->arithmetic.names, "by", call->op->name));
    for (size_t i = 0; i < call->op->n_args; i++) {
        const Type *type = call->op->fields[i].type;
        g_string_append_printf(
            out, "        spex_undo.as.%s.%s = %s%s;\n", names_member(arena, call->op->name),
            names_parameter(arena, call->op, i),
            type->sort == SORT_INT ? arena_printf(arena, "(%s)", names_type(type)) : "",
            names_parameter(arena, op, call->fields[i]));
    }
    return out->str;
}

static void write_undo(LockHeader *header, const Operation *op, GString *out) {
    Arena *arena = header->arena;
    Names *names = header->arithmetic.names;
    Inverse inverse;
    if (op->model && !op->mutates)
        return;
    if (!inverse_find(&header->known, op, &inverse)) {
        g_string_append_printf(out, "\n/* No call is proved to undo %s. */\n", op->name);
        return;
    }
    const char *unused, *parameters = parameters_text(arena, op, op->n_fields, &unused);
    const char *usual = undo_text(header, op, &inverse.calls[0]);
    const char *of_zero = inverse.by_result ? undo_text(header, op, &inverse.calls[1]) : "";
    compose_fill(out, template_export_undo_h, "PREFIX", names_prefix(names), "NAME",
                 names_of(names, "undo", op->name), "PARAMETERS",
                 *parameters ? parameters + sizeof "," : "void", "UNUSED", unused, "TEST",
                 inverse.by_result ? "ret" : "true", "USUAL", usual, "OF_ZERO", of_zero);
}

static void write_undoer(const LockHeader *header, const Operation *op, GString *enumerators,
                         GString *members) {
    Arena *arena = header->arena;
    g_string_append_printf(enumerators, ",\n    %s",
                           names_of(header->arithmetic.names, "by", op->name));
    if (op->n_args == 0)
        return;
    g_string_append(members, "        struct {");
    for (size_t i = 0; i < op->n_args; i++)
        g_string_append_printf(
            members, " %s;",
            names_declaration(arena, op->fields[i].type, names_parameter(arena, op, i)));
    g_string_append_printf(members, " } %s;\n", names_member(arena, op->name));
}

static void write_header(LockHeader *header) {
    Export *export = header->export;
    Arena *arena = header->arena;
    const char *pairs = derive_modes(header);
    GString *acquires = compose_buffer(arena), *undos = compose_buffer(arena);
    LIST_FOR_EACH (const Operation, op, export->description->operations) {
        write_acquire(header, op, acquires);
        write_undo(header, op, undos);
    }
    GString *enumerators = compose_buffer(arena), *members = compose_buffer(arena);
    LIST_FOR_EACH (const Operation, op, header->undoers)
        write_undoer(header, op, enumerators, members);
    compose_fill(export->out, template_export_locks_h, "NAME", export->description->name, "LABELS",
                 label_comment(export, " * "), "PAIRS", pairs, "PREFIX",
                 names_prefix(header->arithmetic.names), "TYPES",
                 names_type_definitions(export->description), "MODES",
                 number_text(MAX(header->modes->len, 1)).digits, "CONFLICTS",
                 conflicts_text(header), "HELPERS", arithmetic_helpers(&header->arithmetic),
                 "ACQUIRES", acquires->str, "UNDOERS", enumerators->str, "MEMBERS", members->str,
                 "UNDOS", undos->str);
}

bool export_locks(Export *export, GError **error) {
    if (!export_needs_c_types(export, "locks", error) ||
        !export_needs_both_orders(export, "locks", error))
        return false;
    if (export->result->view != VIEW_ARGS)
        return fail_at(error, (Place){0},
                       "locks are taken before a call, when only its arguments are known; export a "
                       "result learned with --view args");
    Arena *arena = export->arena;
    g_autoptr(Smt) smt = smt_new();
    LockHeader header = {.export = export,
                         .arena = arena,
                         .arithmetic =
                             arithmetic_new(arena, export->description,
                                            names_new(arena, export->description, "_locks")),
                         .clauses = arena_list(arena),
                         .modes = arena_list(arena),
                         .mode_texts = arena_list(arena),
                         .undoers = arena_list(arena)};
    if (!model_facts_init(&header.known, smt, export->result, error))
        return false;
    write_header(&header);
    return true;
}
