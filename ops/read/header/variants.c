#include "ops/read/header/variants.h"

#include "ops/read/header/call_part.h"
#include "ops/toolchain/c_snippet.h"

enum { VARIANTS_MAX = 8 }; /* of a function, for one convention; each is compiled and tried */

typedef struct {
    Callee callee;
    ProposedFunction *function;
    guint64 constructors;
    const CallPart *chosen[FIELDS_MAX + 1]; /* for the parameters so far, and then the result */
    size_t n_chosen, made;
} VariantMaker;

static const char *joined(Arena *arena, const char *one, const char *between, const char *other) {
    return one && other ? arena_printf(arena, "%s%s%s", one, between, other) : one ? one : other;
}

static const char *replaced(Arena *arena, const char *text, const char *old, const char *new) {
    GString *out = g_string_new(text);
    g_string_replace(out, old, new, 0);
    return arena_finish(arena, out);
}

/* What the hash callback gives for the first argument. */
static const char *hash_text(Arena *arena, const CallBinding *binding) {
    for (size_t i = 0; i < binding->n_fields; i++) {
        const Field *key = &binding->fields[i];
        const Sort sort = key->type->sort;
        if (binding->roles[i] != FIELD_ARGUMENT)
            continue;
        if (sort == SORT_BYTES)
            return arena_printf(arena, "spex_hash(spex_digest(%s.data, %s.size))", key->name,
                                key->name);
        return arena_printf(arena,
                            sort == SORT_POINTER  ? "spex_hash(spex_item_number(%s))"
                            : sort == SORT_STRING ? "spex_hash(spex_text_digest(%s))"
                            : key->type->n_fields ? "spex_hash(%s.key)"
                                                  : "spex_hash(%s)",
                            key->name);
    }
    return "0";
}

/* One expression where that will do, and otherwise statements. */
static const char *code_of(const Callee *callee, const char *call, const char *before,
                           const char *after, const CallPart *result) {
    Arena *arena = callee->arena;
    const CType *type = callee->function->type;
    if (result->replaces_self)
        call = arena_printf(arena, "%s = %s", handle_passed(&callee->library->handle, type), call);
    if (!before && !after)
        return result->returned ? replaced(arena, result->returned, RESULT_NAME, call) : call;
    bool is_hidden = strpbrk(type->spelling, "([") != NULL;
    for (size_t i = 0; i < callee->function->n_parameters; i++)
        is_hidden |= *callee->function->parameters[i].name &&
                     c_snippet_mentions(type->spelling, callee->function->parameters[i].name);
    if (result->n_fields)
        call = arena_printf(arena, "%s%s" RESULT_NAME " = %s",
                            is_hidden ? "__auto_type" : type->spelling,
                            !is_hidden && g_str_has_suffix(type->spelling, "*") ? "" : " ", call);
    const char *ending =
        result->returned ? arena_printf(arena, "return %s;", result->returned) : "";
    return g_strchomp(
        arena_printf(arena, "%s%s;\n%s%s", before ? before : "", call, after ? after : "", ending));
}

/* False if there are too many, or two have one name. */
static bool gather_fields(const VariantMaker *maker, CallBinding *binding) {
    size_t width = 0;
    for (size_t i = 0; i < maker->n_chosen; i++)
        for (size_t j = 0; j < maker->chosen[i]->n_fields; j++) {
            Field field = maker->chosen[i]->fields[j];
            field.place = binding->function->place;
            width += type_width(field.type);
            for (size_t k = 0; k < binding->n_fields; k++)
                if (g_str_equal(binding->fields[k].name, field.name))
                    return false;
            if (width > FIELDS_MAX)
                return false;
            binding_add_field(binding, maker->chosen[i]->roles[j], field);
        }
    return true;
}

static CallVariant *assemble(const VariantMaker *maker) {
    Arena *arena = maker->callee.arena;
    CallVariant *variant = arena_alloc(arena, CallVariant, 1);
    *variant = (CallVariant){*binding_new(arena, maker->callee.function),
                             .constructors = maker->constructors, .is_plain = true};
    CallBinding *binding = &variant->binding;
    if (!gather_fields(maker, binding))
        return NULL;
    const char *before = NULL, *after = NULL;
    for (size_t i = 0; i < maker->n_chosen; i++) {
        const CallPart *part = maker->chosen[i];
        for (size_t j = 0; j < G_N_ELEMENTS(part->values) && part->values[j]; j++)
            g_ptr_array_add(binding->prototype.parameter_values,
                            (char *)(part->is_hash ? hash_text(arena, binding) : part->values[j]));
        before = joined(arena, before, "", part->before);
        after = joined(arena, after, "", part->after);
        variant->guard = joined(arena, variant->guard, " && ", part->guard);
        variant->requirement = joined(arena, variant->requirement, " && ", part->requirement);
        variant->must_write = variant->must_write ? variant->must_write : part->must_write;
        variant->is_plain &= part->is_plain;
        variant->sees_null_only |= part->sees_null_only;
        variant->competes |= part->competes;
        variant->must_give_item |= part->must_give_item;
    }
    binding->code = code_of(&maker->callee, prototype_call_text(arena, &binding->prototype), before,
                            after, maker->chosen[maker->n_chosen - 1]);
    if (strstr(binding->code, "spex_visited_bag")) {
        CallVariant *in_order = arena_own(arena, g_memdup2(variant, sizeof *variant), g_free);
        in_order->binding.code =
            replaced(arena, binding->code, "spex_visited_bag", "spex_visited_sequence");
        variant->in_order = in_order;
    }
    return variant;
}

static bool same_call(const CallVariant *one, const CallVariant *other) {
    bool same = g_str_equal(one->binding.code, other->binding.code) &&
                g_strcmp0(one->requirement, other->requirement) == 0 &&
                one->binding.n_fields == other->binding.n_fields;
    for (size_t i = 0; same && i < one->binding.n_fields; i++)
        same = one->binding.roles[i] == other->binding.roles[i] &&
               g_str_equal(one->binding.fields[i].type->name, other->binding.fields[i].type->name);
    return same;
}

static void add_variant(VariantMaker *maker) {
    CallVariant *variant = assemble(maker);
    if (!variant)
        return;
    maker->made++;
    LIST_FOR_EACH (CallVariant, old, maker->function->variants)
        if (same_call(old, variant)) {
            old->constructors |= maker->constructors;
            return;
        }
    g_ptr_array_add(maker->function->variants, variant);
}

static const char *refusal_of(const Callee *callee, size_t index) {
    const Declaration *function = callee->function;
    const bool is_result = index == function->n_parameters;
    const CType *type = is_result ? function->type : function->parameters[index].type;
    if (handle_is_other(&callee->library->handle, type))
        return is_result ? "it returns another object" : "it takes a second object";
    if (!is_result && parameter_mentions(&function->parameters[index], WORDS("iter", "cursor")))
        return "it works with an iterator";
    return arena_printf(callee->arena, "it %s %s", is_result ? "returns" : "takes",
                        kind_in_words(type));
}

/* Tries each way of passing the parameter at `index`, and after the last, of reading the result. */
static void choose_parts(VariantMaker *maker, size_t index) {
    const bool is_result = index == maker->callee.function->n_parameters;
    g_autoptr(GArray) parts = g_array_new(FALSE, FALSE, sizeof(CallPart));
    if (is_result)
        propose_result(&maker->callee, parts);
    else
        propose_passing(&maker->callee, index, parts);
    if (parts->len == 0)
        maker->function->refusal = refusal_of(&maker->callee, index);
    maker->n_chosen++;
    for (guint i = 0; i < parts->len && maker->made < VARIANTS_MAX; i++) {
        const CallPart *part = maker->chosen[maker->n_chosen - 1] =
            &g_array_index(parts, CallPart, i);
        if (is_result)
            add_variant(maker);
        else
            choose_parts(maker, index + 1 + (part->values[1] != NULL));
    }
    maker->n_chosen--;
}

static bool same_convention(CallConvention one, CallConvention other) {
    return one.style == other.style && one.compares == other.compares &&
           one.hashes == other.hashes && one.starts_null == other.starts_null;
}

/* A variant that conventions share stands where the first put it, which may be too early for
 * another. */
static int by_what_is_read(const void *one, const void *other) {
    return (*(const CallVariant *const *)one)->sees_null_only -
           (*(const CallVariant *const *)other)->sees_null_only;
}

void propose_variants(const Library *library, const GPtrArray *constructors,
                      ProposedFunction *function) {
    const Declaration *declaration = function->declaration;
    guint64 done = 0;
    if (declaration->variadic || declaration->n_parameters > FIELDS_MAX) {
        function->refusal = declaration->variadic ? "it takes a variable number of arguments"
                                                  : "it takes too many arguments";
        return;
    }
    for (guint i = 0; i < constructors->len; i++) {
        const CallConvention convention =
            ((const Constructor *)g_ptr_array_index(constructors, i))->convention;
        VariantMaker maker = {{library, library->arena, convention, declaration, function->name},
                              function,
                              .constructors = 0};
        for (guint j = i; j < constructors->len && !(done >> i & 1); j++)
            maker.constructors |=
                (guint64)same_convention(
                    convention,
                    ((const Constructor *)g_ptr_array_index(constructors, j))->convention)
                << j;
        done |= maker.constructors;
        if (maker.constructors)
            choose_parts(&maker, 0);
    }
    g_ptr_array_sort(function->variants, by_what_is_read);
}
