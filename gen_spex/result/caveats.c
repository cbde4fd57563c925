#include "gen_spex/result/caveats.h"

typedef struct {
    size_t assumptions, reasons, names;
} CaveatLimits;

/* The brief ones take about a third of a small terminal at the most. */
static const CaveatLimits limits_of[] = {
    [CAVEATS_BRIEF] = {5, 3, 5},
    [CAVEATS_FULL] = {G_MAXUINT, G_MAXUINT, G_MAXUINT},
};

/* A count of the rest saves nothing where the rest is one. */
static size_t count_shown(size_t count, size_t max) {
    return count > max + 1 ? max : count;
}

const char *caveats_list(Arena *arena, const GPtrArray *names, size_t max) {
    const size_t shown = count_shown(names->len, max);
    GString *out = g_string_new(NULL);
    for (size_t i = 0; i < shown; i++) {
        if (i > 0)
            g_string_append(out, i + 1 == names->len ? " and " : ", ");
        g_string_append(out, names->pdata[i]);
    }
    if (shown < names->len)
        g_string_append_printf(out, " and %zu more", names->len - shown);
    return arena_finish(arena, out);
}

void caveats_group(Arena *arena, GPtrArray *groups, const char *text, const char *name) {
    LIST_FOR_EACH (NameGroup, group, groups)
        if (g_str_equal(group->text, text)) {
            g_ptr_array_add(group->names, (char *)name);
            return;
        }
    NameGroup *added = arena_alloc(arena, NameGroup, 1);
    *added = (NameGroup){text, arena_list(arena)};
    g_ptr_array_add(added->names, (char *)name);
    g_ptr_array_add(groups, added);
}

static void add_assumptions(Arena *arena, GPtrArray *sentences, const GPtrArray *assumptions,
                            CaveatLimits limits) {
    const size_t shown = count_shown(assumptions->len, limits.assumptions);
    for (size_t i = 0; i < shown; i++)
        g_ptr_array_add(sentences, assumptions->pdata[i]);
    if (shown < assumptions->len)
        g_ptr_array_add(sentences,
                        arena_printf(arena, "%zu more assumptions are in the JSON result",
                                     assumptions->len - shown));
}

static int largest_first(const void *one, const void *other) {
    return (int)(*(NameGroup *const *)other)->names->len -
           (int)(*(NameGroup *const *)one)->names->len;
}

static void add_left_out(Arena *arena, GPtrArray *sentences, const GPtrArray *left_out,
                         CaveatLimits limits) {
    GPtrArray *groups = arena_list(arena), *rest = arena_list(arena);
    LIST_FOR_EACH (const LeftOut, item, left_out)
        caveats_group(arena, groups, item->reason, arena_printf(arena, "`%s`", item->function));
    g_ptr_array_sort(groups, largest_first);
    LIST_FOR_EACH (const NameGroup, group, groups)
        if (group_index < count_shown(groups->len, limits.reasons))
            g_ptr_array_add(sentences, arena_printf(arena, "left out %s: %s",
                                                    caveats_list(arena, group->names, limits.names),
                                                    group->text));
        else
            g_ptr_array_extend(rest, group->names, NULL, NULL);
    if (rest->len > 0)
        g_ptr_array_add(sentences,
                        arena_printf(arena, "left out %s, for reasons that are in the JSON result",
                                     caveats_list(arena, rest, limits.names)));
}

static void add_layout(Arena *arena, GPtrArray *sentences, const GPtrArray *layout,
                       CaveatLimits limits) {
    GPtrArray *names = arena_list(arena);
    LIST_FOR_EACH (const Operation, op, layout)
        g_ptr_array_add(
            names, arena_printf(arena, "`%s`", op->prototype.name ? op->prototype.name : op->name));
    if (names->len > 0)
        g_ptr_array_add(
            sentences,
            arena_printf(arena,
                         "set aside %s, which can show the object's layout, and so may tell "
                         "apart two orders of calls that commute",
                         caveats_list(arena, names, limits.names)));
}

GPtrArray *caveats_of(Arena *arena, const Description *description, CaveatDetail detail) {
    GPtrArray *sentences = arena_list(arena);
    add_assumptions(arena, sentences, description->assumptions, limits_of[detail]);
    add_left_out(arena, sentences, description->left_out, limits_of[detail]);
    add_layout(arena, sentences, description->layout, limits_of[detail]);
    return sentences;
}
