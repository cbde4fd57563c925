#include "tools/export/labels.h"

#include "gen_spex/result/caveats.h"
#include "tools/export/compose.h"

Commutes pair_commutes(const Pair *pair) {
    return !pair                                   ? COMMUTES_UNKNOWN
           : g_str_equal(pair->condition, "true")  ? COMMUTES_ALWAYS
           : g_str_equal(pair->condition, "false") ? COMMUTES_NEVER
                                                   : COMMUTES_SOMETIMES;
}

const char *commutes_name(Commutes verdict) {
    static const char *const names[] = {"always", "sometimes", "never", "unknown"};
    return names[verdict];
}

static void add_each(const Export *export, GPtrArray *sentences, const char *heading,
                     const GPtrArray *texts) {
    for (guint i = 0; i < texts->len; i++)
        g_ptr_array_add(sentences, arena_printf(export->arena, "%s: %s", heading,
                                                (const char *)texts->pdata[i]));
}

GPtrArray *label_result(const Export *export) {
    static const char *const views[] = {
        [VIEW_CALLS] = "View: calls (conditions see the arguments and results of both calls).",
        [VIEW_ARGS] = "View: args (conditions see the arguments of both calls).",
        [VIEW_STATE] = "View: state (conditions see the arguments, and the state before both)."};
    const Result *result = export->result;
    GPtrArray *sentences = arena_list(export->arena);
    g_ptr_array_add(sentences, (char *)views[result->view]);
    g_ptr_array_add(sentences, arena_printf(export->arena, "Implementation: %s (%s).",
                                            result_implementation(result),
                                            !result->audited     ? "no code was run"
                                            : result->model_free ? "the code was run, with no model"
                                                                 : "the code was run"));
    if (result->movers)
        g_ptr_array_add(sentences, "Movers: a condition says when a then b may be replaced by b "
                                   "then a. It says nothing of executions in which b came first.");
    add_each(export, sentences, "Outright", result_outright_movers(export->arena, result));
    g_ptr_array_add(sentences, result->atomicity_tested
                                   ? "Atomicity: tested (calls were run from several threads, and "
                                     "some order explained every history)."
                                   : "Atomicity: assumed (each call is taken to happen all at "
                                     "once, which was not tested).");
    add_each(export, sentences, "Caveat",
             caveats_of(export->arena, export->description, CAVEATS_FULL));
    add_each(export, sentences, "Bound", result->bounds);
    add_each(export, sentences, "Note", result->notes);
    return sentences;
}

const char *label_comment(const Export *export, const char *leader) {
    GString *out = compose_buffer(export->arena);
    const GPtrArray *sentences = label_result(export);
    for (guint i = 0; i < sentences->len; i++)
        compose_paragraph(export->arena, out, leader, leader, sentences->pdata[i]);
    return g_string_truncate(out, out->len - 1)->str;
}

const char *label_relation(const Export *export) {
    return export->result->movers ? "move past each other" : "commute";
}

const char *label_heading(const Export *export) {
    return export->result->movers ? "The first moves right of the second when" : "Commute when";
}

const char *label_pair(const Export *export, size_t a, size_t b) {
    const Pair *pair = result_find_pair(export->result, a, b);
    GString *out = compose_buffer(export->arena);
    g_string_printf(out, "%s/%s ", description_op(export->description, a)->name,
                    description_op(export->description, b)->name);
    if (!pair)
        return g_string_append(out, "(not in the result, so taken never to commute): false")->str;
    g_string_append_printf(out, "(%s, %s): %s", evidence_name(pair->evidence),
                           precision_name(pair->precision), pair->condition);
    for (guint i = 0; i < pair->notes->len; i++)
        g_string_append_printf(out, " [%s]", (const char *)pair->notes->pdata[i]);
    return out->str;
}

const char *label_evidence(Evidence evidence) {
    return evidence == EVIDENCE_PROVED
               ? "by Z3, for every state of the model and every argument"
               : "without a model, and only within the bounds that the result states";
}

const char *label_precision(Precision precision) {
    static const char *const meanings[] = {
        [PRECISION_EXACT] = "false only where the calls do not commute",
        [PRECISION_CONSERVATIVE] = ("also false of some calls that commute, which this view cannot "
                                    "tell from calls that do not"),
        [PRECISION_PARTIAL] = "sound, but a limit was reached, so more calls may commute"};
    return meanings[precision];
}

static const char *fields_text(Arena *arena, const Operation *op, size_t from, size_t to) {
    GPtrArray *texts = arena_list(arena);
    for (size_t i = from; i < to;) {
        const Field field = operation_declared_field(arena, op, i);
        g_ptr_array_add(texts, op->returns && i == op->n_args
                                   ? (char *)field.type->name
                                   : arena_printf(arena, "%s: %s", field.name, field.type->name));
        i += type_width(field.type);
    }
    return compose_join(arena, texts, ", ");
}

const char *label_signature(const Export *export, const Operation *op) {
    Arena *arena = export->arena;
    const char *results = fields_text(arena, op, op->n_args, op->n_fields);
    return arena_printf(arena, "%s(%s)%s%s", op->name, fields_text(arena, op, 0, op->n_args),
                        *results ? " -> " : "", results);
}

const char *label_example(const Example *example) {
    if (example->look_alike)
        return example->commutes ? "Of two that look alike, this one commutes"
                                 : "Of two that look alike, this one does not commute";
    return example->commutes ? "These calls commute" : "These calls do not commute";
}

const char *label_setup(const Export *export, const Example *example) {
    GString *out = compose_buffer(export->arena);
    if (*example->setup)
        g_string_printf(out, "After %s", example->setup);
    else if (!*example->state || !export->description->relational)
        g_string_assign(out, "On a new object");
    if (*example->state)
        g_string_append_printf(out, "%s %s", out->len ? ", where" : "Where", example->state);
    if (example->look_alike && !example->commutes && export->result->view == VIEW_CALLS)
        g_string_append_printf(out, ", and seen with %c first", example->b_first ? 'b' : 'a');
    return out->str;
}
