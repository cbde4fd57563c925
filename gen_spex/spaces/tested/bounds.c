#include "gen_spex/spaces/tested/bounds.h"

static char *few_values_text(const CodeProfile *profile) {
    g_autoptr(GPtrArray) seen = g_ptr_array_new_with_free_func(g_free);
    GString *list = g_string_new(NULL);
    for (size_t i = 0; i < generator_n_ops(profile->generator); i++) {
        const Operation *op = description_op(profile->description, i);
        for (size_t j = 0; j < op->n_args; j++)
            for (size_t k = 0; k < generator_field(profile->generator, op, j)->n_few; k++) {
                g_autoptr(GString) value = g_string_new(NULL);
                type_print_value(value, op->fields[j].type,
                                 generator_field(profile->generator, op, j)->few[k]);
                if (g_ptr_array_find_with_equal_func(seen, value->str, g_str_equal, NULL))
                    continue;
                g_ptr_array_add(seen, g_strdup(value->str));
                g_string_append_printf(list, "%s%s", list->len ? ", " : " over ", value->str);
            }
    }
    return g_string_free(list, FALSE);
}

static char *short_scripts(const CodeProfile *profile, GraphExtent extent) {
    g_autofree char *values = few_values_text(profile);
    const char *length =
        extent.closed ? "" : arena_printf(profile->arena, " of up to %zu calls", extent.depth);
    return arena_printf(profile->arena,
                        "all scripts%s%s (%zu state%s); random ones with colliding keys, the "
                        "constants of the C and the limits of the types",
                        length, values, extent.states, extent.states == 1 ? "" : "s");
}

static char *long_runs(const CodeProfile *profile) {
    g_autoptr(GString) list = g_string_new(NULL);
    ARRAY_FOR_EACH (const Capacity, capacity, profile->capacities)
        g_string_append_printf(list, "%s%zu calls of `%s`", list->len ? ", " : "", capacity->length,
                               capacity->filler.op->name);
    return arena_printf(profile->arena, "fills of up to %zu calls; %s%s", profile->generator->reach,
                        list->len ? "answers change after about " : "no capacity was met",
                        list->str);
}

static void add_unreached(const CodeProfile *profile, GPtrArray *bounds) {
    enum { SIZE_BITS_MAX = 26 };
    Number least = 1 << SIZE_BITS_MAX;
    ARRAY_FOR_EACH (const Number, constant, profile->constants)
        if (*constant > (Number)profile->generator->reach)
            least = MIN(least, *constant);
    if (least < 1 << SIZE_BITS_MAX)
        g_ptr_array_add(
            bounds,
            arena_printf(
                profile->arena,
                "the constant %s is beyond the longest fill; if it is a capacity, the conditions "
                "do not cover a full object, so learn with a smaller one too",
                number_text(least).digits));
}

static void add_summed(const CodeProfile *profile, GPtrArray *bounds) {
    g_autoptr(GString) list = g_string_new(NULL);
    for (size_t i = 0; i < generator_n_ops(profile->generator); i++) {
        const Operation *op = description_op(profile->description, i);
        for (size_t j = 0; j < op->n_args; j++) {
            if (!generator_field(profile->generator, op, j)->summed)
                continue;
            g_string_append_printf(list, "%s`%s` of `%s` within %s", list->len ? ", " : "",
                                   op->fields[j].name, op->name,
                                   number_text(generator_summed_limit(op->fields[j].type)).digits);
        }
    }
    if (list->len)
        g_ptr_array_add(bounds,
                        arena_printf(profile->arena,
                                     "signed overflow is left out, by keeping what is added "
                                     "up near 0: %s",
                                     list->str));
}

void bounds_add(const CodeProfile *profile, GraphExtent extent, GPtrArray *bounds) {
    g_ptr_array_add(bounds, short_scripts(profile, extent));
    g_ptr_array_add(bounds, long_runs(profile));
    add_unreached(profile, bounds);
    add_summed(profile, bounds);
    if (profile->batches->alone)
        g_ptr_array_add(bounds, "scripts disturbed each other, by globals or uninitialised memory, "
                                "so each had a process of its own and fewer were run");
}
