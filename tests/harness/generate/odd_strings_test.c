#include "harness/generate/odd_strings.h"

#include <criterion/criterion.h>

/* Two identities with one spelling would be a finding against correct code. */
Test(odd_strings, are_all_different) {
    const Type *string = type_named("string", false);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (Number value = string->min; value <= string->max; value++) {
        if (!odd_string_is(string, value))
            continue;
        GString *text = g_string_new(NULL);
        odd_string_print(text, value);
        cr_assert(text->str[1] != 's', "%s might be a plain one", text->str);
        cr_assert(g_hash_table_add(seen, g_string_free(text, FALSE)));
        const Number plain = odd_string_avoid(string, value);
        cr_assert(type_admits(string, plain) && !odd_string_is(string, plain));
    }
    cr_expect_eq(g_hash_table_size(seen), (guint)ODD_GROUPS * ODD_GROUP_SIZE);
}
