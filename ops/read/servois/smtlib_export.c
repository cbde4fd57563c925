#include "ops/read/servois/smtlib_export.h"

#include "ops/read/servois/executions.h"
#include "ops/read/servois/infix.h"
#include "ops/read/servois/portable.h"
#include "ops/read/servois/smtlib.h"

enum { CONDITION_BYTES_MAX = 16 << 20 }; /* shared terms can grow exponentially as text */

static const char *parameters_text(const Executions *executions) {
    Smt *smt = executions->smt;
    g_autoptr(GString) out = g_string_new(NULL);
    LIST_FOR_EACH (Ast, constant, executions->visible) {
        if (g_ptr_array_find(executions->semantics->signature->constants, constant, NULL))
            continue;
        sexp_write_symbol(g_string_append(out, out->len ? " (" : "("),
                          function_name(smt, term_function(smt, constant)));
        g_string_append_printf(out, " %s)", sort_text(smt, term_sort(smt, constant)));
    }
    return arena_printf(executions->arena, "(%s)", out->str);
}

bool servois_script(Smt *smt, Arena *arena, const Description *description, const Operation *a,
                    const Operation *b, View view, const char *condition, ServoisScript *script,
                    GError **error) {
    const Executions *executions = executions_new(smt, arena, description, a, b, view, error);
    if (!executions)
        return false;
    const Signature *signature = executions->semantics->signature;
    const Snippet text = snippet_whole(arena, "the condition", condition);
    Z3_ast term = infix_read(signature, executions_scope(executions), &text, error);
    if (!term)
        return false;
    *script = (ServoisScript){
        signature->declarations->str, parameters_text(executions),
        arena_own(arena, smtlib_text(smt, portable_formula(smt, term), CONDITION_BYTES_MAX),
                  g_free)};
    return script->condition || fail_at(error, (Place){0}, "a condition is too long to write out");
}
