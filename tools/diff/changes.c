#include "tools/diff/changes.h"

void diff_add_change(Diff *diff, Change change) {
    g_ptr_array_add(diff->changes,
                    arena_own(diff->arena, g_memdup2(&change, sizeof change), g_free));
}
