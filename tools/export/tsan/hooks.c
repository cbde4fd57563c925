/* The begin and end hook of each operation, and the function between them that touches proxy words.
 */
#include "export_templates.h"
#include "tools/export/compose.h"
#include "tools/export/tsan/handover.h"
#include "tools/export/tsan/shim.h"

const char *hook_name(const Shim *shim, const Operation *op, const char *when) {
    return names_of(shim->arithmetic.names, op->name, when);
}

static const char *head(const Shim *shim, const Operation *op, bool begins) {
    GPtrArray *parameters = arena_list(shim->arena);
    if (begins)
        g_ptr_array_add(parameters, "const volatile void *self");
    for (size_t i = begins ? 0 : op->n_args; i < (begins ? op->n_args : op->n_fields); i++)
        g_ptr_array_add(parameters, (char *)names_declaration(shim->arena, op->fields[i].type,
                                                              names_parameter(shim->arena, op, i)));
    return arena_printf(shim->arena, "void %s(%s)", hook_name(shim, op, begins ? "begin" : "end"),
                        parameters->len ? compose_join(shim->arena, parameters, ", ") : "void");
}

const char *hook_declarations(const Shim *shim) {
    GString *out = compose_buffer(shim->arena);
    LIST_FOR_EACH (const Operation, op, shim->description->operations)
        g_string_append_printf(out, "%s;\n%s;\n", head(shim, op, true), head(shim, op, false));
    return out->str;
}

static const ProxyAccess *touch_at(const Shim *shim, size_t index) {
    return &g_array_index(shim->proxy_words.touches, ProxyAccess, index);
}

/* A bit for each field of `op` that some clause looks at. */
static guint32 fields_used(const Shim *shim, const Operation *op) {
    guint32 used = 0;
    for (size_t i = 0; i < shim->proxy_words.touches->len; i++) {
        const ClauseRole *role = touch_at(shim, i)->role;
        used |= role->op == op ? literals_slots(role->test) : 0;
        for (size_t key = 0; role->op == op && key < role->n_keys; key++)
            used |= literals_slots(role->keys[key]);
    }
    return used;
}

static const char *term_text(Shim *shim, const Operation *op, const Expr *term) {
    CSlot frame[FIELDS_MAX];
    for (size_t i = 0; i < op->n_fields; i++) {
        const Type *type = op->fields[i].type;
        frame[i] =
            (CSlot){type->sort == SORT_BYTES
                        ? arena_printf(shim->arena, "SPEX_BYTES(spex_field(%zu))", i)
                        : arena_printf(shim->arena, "(%s)spex_field(%zu)", names_type(type), i),
                    type};
    }
    return arithmetic_text(&shim->arithmetic, term, frame);
}

/* C for the proxy words of the role's key. */
static const char *lookup_text(Shim *shim, const ClauseRole *role) {
    GString *out = g_string_append(compose_buffer(shim->arena), "(");
    for (size_t i = 0; i < role->n_keys; i++)
        g_string_append_printf(out, "spex_key(%zu, (spex_word)(%s)%s), ", i,
                               term_text(shim, role->op, role->keys[i]),
                               role->keys[i]->sort == SORT_BYTES ? ".data" : "");
    g_string_append_printf(out, "spex_stand_ins(%zu, %zu))", role->n_keys,
                           shim->proxy_words.count[role->n_keys]);
    return out->str;
}

/* A key is looked up once, and only if some test passes. */
static const char *touches_text(Shim *shim, const Operation *op) {
    static const char *const macros[] = {
        [ACCESS_STORE] = "SPEX_STORE", [ACCESS_LOAD] = "SPEX_LOAD", [ACCESS_WRITE] = "SPEX_WRITE"};
    GString *out = compose_buffer(shim->arena);
    GPtrArray *lookups = arena_list(shim->arena);
    for (size_t i = 0; i < shim->proxy_words.touches->len; i++) {
        const ProxyAccess *touch = touch_at(shim, i);
        const ClauseRole *role = touch->role;
        if (role->op != op)
            continue;
        const char *lookup = lookup_text(shim, role);
        const size_t known = lookups->len, key = compose_intern(lookups, lookup);
        if (key == known)
            g_string_append_printf(out, "    spex_stand_in *key%zu = NULL;\n", key);
        compose_fill(out, template_export_touch_c, "ROLE",
                     compose_c_comment(shim->arena, role->text), "TEST",
                     role->test ? term_text(shim, op, role->test) : "true", "KEY",
                     number_text(key).digits, "LOOKUP", lookup, "ACCESS", macros[touch->access],
                     "PLACE", number_text(touch->place).digits);
    }
    return out->str;
}

static void write_handovers(const Shim *shim, GString *out, const Operation *op, size_t field) {
    const Sort sort = op->fields[field].type->sort;
    const unsigned ways = handovers_of(shim->export->result, op, field);
    for (Handover way = HANDOVER_ANY_KEY; way <= HANDOVER_THIS_KEY; way++)
        if (ways & way)
            g_string_append_printf(
                out, "    SPEX_%s(%s, %s%s, SPEX_%s_KEY);\n", field < op->n_args ? "GIVE" : "TAKE",
                sort == SORT_INT ? "INTEGER" : "ADDRESS", names_parameter(shim->arena, op, field),
                sort == SORT_BYTES ? ".data" : "", way == HANDOVER_ANY_KEY ? "ANY" : "THIS");
}

/* A copy of a string or of bytes lasts as long as the object, so none is made just for reports. */
static void write_note(const Shim *shim, GString *out, const Operation *op, size_t field,
                       bool used) {
    const char *name = names_parameter(shim->arena, op, field);
    const Sort sort = op->fields[field].type->sort;
    if (sort != SORT_STRING && sort != SORT_BYTES)
        g_string_append_printf(out, "    spex_%s(%zu, (spex_word)%s);\n", used ? "note" : "show",
                               field, name);
    else if (!used)
        g_string_append_printf(out, "    (void)%s;\n", name);
    else if (sort == SORT_STRING)
        g_string_append_printf(out, "    spex_note_text(%zu, %s);\n", field, name);
    else
        g_string_append_printf(out, "    spex_note_bytes(%zu, %s.data, %s.size);\n", field, name,
                               name);
}

static void write_hooks(Shim *shim, GString *out, const Operation *op) {
    enum { ARGUMENTS, RESULTS };
    Arena *arena = shim->arena;
    GString *notes[] = {compose_buffer(arena), compose_buffer(arena)};
    GString *handovers[] = {compose_buffer(arena), compose_buffer(arena)};
    guint32 used = fields_used(shim, op);
    for (size_t i = 0; i < op->n_fields; i++)
        used |= (handovers_of(shim->export->result, op, i) & HANDOVER_THIS_KEY) != 0;
    for (size_t i = 0; i < op->n_fields; i++) {
        write_note(shim, notes[i < op->n_args ? ARGUMENTS : RESULTS], op, i, used >> i & 1);
        write_handovers(shim, handovers[i < op->n_args ? ARGUMENTS : RESULTS], op, i);
    }
    const char *race = arena_printf(arena, "commutativity_race_in_%s_%s",
                                    names_prefix(shim->arithmetic.names) + sizeof "spex", op->name);
    compose_fill(out, template_export_hooks_c, "RACE", race, "TOUCHES", touches_text(shim, op),
                 "ACT", shim->export->options.caller_locks ? "    spex_act_on_checks(call);\n" : "",
                 "INDEX", number_text(op->index).digits, "BEGIN", head(shim, op, true), "ARGUMENTS",
                 notes[ARGUMENTS]->str, "GIVE", handovers[ARGUMENTS]->str, "END",
                 head(shim, op, false), "RESULTS", notes[RESULTS]->str, "TAKE",
                 handovers[RESULTS]->str);
}

const char *hook_definitions(Shim *shim) {
    GString *out = compose_buffer(shim->arena);
    for (size_t i = 0; i < shim->description->operations->len; i++)
        write_hooks(shim, out, description_op(shim->description, i));
    return out->str;
}
