#include "harness/explore/trial/candidates_harness.h"

#include "harness_templates.h"
#include "ops/read/header/callbacks.h"
#include "ops/read/header/describe.h"
#include "ops/toolchain/c_snippet.h"

/* For the calls on one object: a few blocks for each of some hundred items, or some megabytes. */
#define PAGES_ALLOWED "4096"

typedef struct {
    CandidatesHarness *harness;
    Arena *arena;
    GString *code; /* all of its C */
} HarnessWriter;

/* NULL if its fields cannot be those of an operation. */
static Operation *add_call(const HarnessWriter *writer, CallBinding binding, const char *guard) {
    Description *description = writer->harness->description;
    const char *name = arena_printf(writer->arena, "candidate_%u", description->operations->len);
    const guint count = description->operations->len;
    Operation *op = describe_operation(description, &binding, name, description->place, NULL);
    if (!op) {
        g_ptr_array_set_size(description->operations, (gint)count);
        return NULL;
    }
    if (guard)
        op->guard = snippet_at(writer->arena, description->place, guard);
    g_string_append_printf(writer->code, "%s\n", binding.code);
    return op;
}

static const Operation *add_constructor(const HarnessWriter *writer,
                                        const Constructor *constructor) {
    g_autoptr(GString) code = g_string_new(constructor->create->code);
    if (c_snippet_expression_length(code->str))
        g_string_append_c(g_string_prepend(code, "return "), ';');
    g_string_replace(code, "return ", "self = ", 0);
    CallBinding binding = {
        .code = arena_printf(
            writer->arena,
            "spex_begin_object(spex_other, spex_padded);\n%s\nspex_allow_pages(" PAGES_ALLOWED
            ");\nreturn self != 0;",
            code->str)};
    binding_add_field(&binding, FIELD_ARGUMENT,
                      (Field){.name = "spex_other", .type = type_named("bool", false)});
    binding_add_field(&binding, FIELD_ARGUMENT,
                      (Field){.name = "spex_padded", .type = type_named("bool", false)});
    binding_add_field(&binding, FIELD_RETURN,
                      (Field){.name = "ret", .type = type_named("bool", false)});
    return add_call(writer, binding, NULL);
}

static const Operation *add_destructor(const HarnessWriter *writer, const Destructor *destructor) {
    const char *code = destructor->destroy->code;
    CallBinding binding = {
        .code = arena_printf(writer->arena,
                             "const long spex_before = spex_heap.blocks;\n%s;\nreturn spex_before "
                             "- spex_heap.blocks;",
                             code ? code : "")};
    binding_add_field(&binding, FIELD_RETURN,
                      (Field){.name = "ret", .type = type_named("long", false)});
    return add_call(writer, binding, NULL);
}

static void add_variant(const HarnessWriter *writer, const CallVariant *variant) {
    CallBinding binding = variant->binding;
    const Sort sort = binding.n_fields == 1 && binding.roles[0] == FIELD_RETURN
                          ? binding.fields[0].type->sort
                          : SORT_VOID;
    if ((sort == SORT_INT || sort == SORT_BOOL) && c_snippet_expression_length(binding.code))
        binding.code = arena_printf(
            writer->arena,
            "__auto_type spex_result = %s;\nspex_count = (long)spex_result;\nreturn spex_result;",
            binding.code);
    Operation *op = add_call(writer, binding,
                             arena_printf(writer->arena, "spex_take_turn() && %s",
                                          variant->guard ? variant->guard : "1"));
    if (op && variant->requirement)
        op->requires_text = snippet_at(writer->arena, op->place, variant->requirement);
    g_hash_table_insert(writer->harness->variants, (CallVariant *)variant, op);
    if (variant->in_order)
        add_variant(writer, variant->in_order);
}

static const Operation *add_check(const HarnessWriter *writer) {
    CallBinding binding = {.code = "spex_skip = spex_count < spex_low || spex_count >= spex_high"};
    binding_add_field(&binding, FIELD_ARGUMENT,
                      (Field){.name = "spex_low", .type = type_named("long", false)});
    binding_add_field(&binding, FIELD_ARGUMENT,
                      (Field){.name = "spex_high", .type = type_named("long", false)});
    return add_call(writer, binding, NULL);
}

CandidatesHarness *candidates_harness_build(Arena *arena, const Description *proposed,
                                            const Proposal *proposal, const BuildOptions *options,
                                            const char *folder, GError **error) {
    CandidatesHarness *harness = arena_alloc(arena, CandidatesHarness, 1);
    Description *description =
        arena_own(arena, settle_begin(proposed, proposal), (GDestroyNotify)description_free);
    *harness = (CandidatesHarness){
        description,
        .constructors = arena_alloc(arena, const Operation *, proposal->constructors->len),
        .destructors = arena_alloc(arena, const Operation *, proposal->destructors->len),
        .variants = arena_table(arena, NULL, NULL)};
    g_autoptr(GString) code = g_string_new(NULL);
    const HarnessWriter writer = {harness, arena, code};
    harness->check = add_check(&writer);
    for (guint i = 0; i < proposal->constructors->len; i++)
        harness->constructors[i] =
            add_constructor(&writer, g_ptr_array_index(proposal->constructors, i));
    for (guint i = 0; i < proposal->destructors->len; i++)
        harness->destructors[i] =
            add_destructor(&writer, g_ptr_array_index(proposal->destructors, i));
    for (guint i = 0; i < MIN(proposal->functions->len, PROPOSED_FUNCTIONS_MAX); i++)
        LIST_FOR_EACH (const CallVariant, variant, proposal_function(proposal, i)->variants)
            add_variant(&writer, variant);
    const char *callbacks = callbacks_mentioned(arena, proposal->library.callbacks, code->str);
    Implementation *implementation = description->implementation;
    implementation->prelude = snippet_at(
        arena, description->place,
        arena_printf(arena, "%s%s", template_trial_allocator_c, callbacks ? callbacks : ""));
    implementation->create = snippet_at(arena, description->place, "0");
    const BuildOptions plain = {.preprocessor = options->preprocessor};
    return description_check(description, error) &&
                   harness_build_leniently(arena, description, &plain, folder, &harness->report,
                                           error)
               ? harness
               : NULL;
}
