#include "ops/read/servois/preamble.h"

bool name_is_of_call(const char *name) {
    return g_str_has_prefix(name, "a.") || g_str_has_prefix(name, "b.");
}

bool name_check_free(const char *name, Place place, GError **error) {
    return !name_is_of_call(name) ||
           fail_at(error, place, "in a condition, `%s` would be an argument; choose another name",
                   name);
}

static Z3_symbol symbol_of(const Signature *signature, const char *name) {
    return Z3_mk_string_symbol(signature->smt->z3, name);
}

static bool check_new_sort(const Signature *signature, const Sexp *name, GError **error) {
    return (!g_hash_table_contains(signature->sorts, name->text) &&
            !sort_is_built_in(name->text)) ||
           fail_at(error, name->place, "there is a sort `%s` already", name->text);
}

static void add_sort(Signature *signature, const Sexp *name, SortName meaning) {
    g_hash_table_insert(signature->sorts, (char *)name->text,
                        arena_own(signature->arena, g_memdup2(&meaning, sizeof meaning), g_free));
}

static bool add_function(Signature *signature, const char *name, Place place, GPtrArray *parameters,
                         Z3_ast body, GError **error) {
    PreambleFunction *function = arena_alloc(signature->arena, PreambleFunction, 1);
    *function = (PreambleFunction){parameters, body};
    return g_hash_table_insert(signature->functions, (char *)name, function) ||
           fail_at(error, place, "`%s` is declared already", name);
}

static bool add_declared(Signature *signature, const char *name, Place place, Z3_func_decl decl,
                         GError **error) {
    Smt *smt = signature->smt;
    GPtrArray *parameters = arena_list(signature->arena);
    for (unsigned i = 0; i < Z3_get_domain_size(smt->z3, decl); i++)
        g_ptr_array_add(parameters, smt_fresh(smt, "bound", Z3_get_domain(smt->z3, decl, i)));
    Z3_ast body = Z3_mk_app(smt->z3, decl, parameters->len, (Z3_ast *)parameters->pdata);
    if (term_is_constant(smt, body))
        g_ptr_array_add(signature->constants, body);
    return add_function(signature, name, place, parameters, body, error);
}

/* Appends `before`, then the name, to the declarations. */
static GString *declare(Signature *signature, const char *before, const Sexp *name) {
    sexp_write_symbol(g_string_append(signature->declarations, before), name->text);
    return signature->declarations;
}

static bool declare_sort(Signature *signature, const Sexp *command, GError **error) {
    const Sexp *name = sexp_item(command, 1);
    if (sexp_size(command) > 2 && !g_str_equal(sexp_item(command, 2)->text, "0"))
        return fail_at(error, sexp_item(command, 2)->place,
                       "a declared sort can have no parameters");
    /* No name in SMT-LIB has a bar in it. */
    Z3_symbol field = symbol_of(signature, "|number");
    Z3_func_decl make = NULL, number = NULL;
    if (!check_new_sort(signature, name, error))
        return false;
    Z3_sort sort = Z3_mk_tuple_sort(signature->smt->z3, symbol_of(signature, name->text), 1, &field,
                                    &signature->smt->ints, &make, &number);
    g_ptr_array_add(signature->opaque, sort);
    g_string_append(declare(signature, "(declare-sort ", name), " 0)\n");
    add_sort(signature, name, (SortName){.sort = sort});
    return true;
}

Z3_ast opaque_number(const Signature *signature, Z3_ast term) {
    Z3_context z3 = signature->smt->z3;
    Z3_sort sort = Z3_get_sort(z3, term);
    return g_ptr_array_find(signature->opaque, sort, NULL)
               ? Z3_mk_app(z3, Z3_get_tuple_sort_field_decl(z3, sort, 0), 1, &term)
               : NULL;
}

static bool define_sort(Signature *signature, const Sexp *command, GError **error) {
    const SortName meaning = {NULL, sexp_item(command, 2), sexp_item(command, 3)};
    g_autoptr(GPtrArray) trial = g_ptr_array_new();
    while (trial->len < sexp_size(meaning.parameters))
        g_ptr_array_add(trial, signature->smt->ints);
    const Sexp *name = sexp_item(command, 1);
    if (!check_new_sort(signature, name, error) ||
        !sort_read_with(signature, meaning.body, meaning.parameters, trial, error))
        return false;
    add_sort(signature, name, meaning);
    return true;
}

/* `declare-const` too. */
static bool declare_function(Signature *signature, const Sexp *command, GError **error) {
    Smt *smt = signature->smt;
    const Sexp *name = sexp_item(command, 1);
    if (!name_check_free(name->text, name->place, error))
        return false;
    const guint last = sexp_size(command) - 1;
    const guint arity = last == 3 ? sexp_size(sexp_item(command, 2)) : 0;
    g_autofree Z3_sort *sorts = g_new(Z3_sort, arity + 1);
    GString *out = g_string_append(declare(signature, "(declare-fun ", name), " (");
    for (guint i = 0; i <= arity; i++) {
        const Sexp *sort =
            i < arity ? sexp_item(sexp_item(command, 2), i) : sexp_item(command, last);
        sorts[i] = sort_read(signature, sort, error);
        if (!sorts[i])
            return false;
        const char *before = i == arity ? ") " : i ? " " : "";
        g_string_append_printf(out, "%s%s", before, sort_text(smt, sorts[i]));
    }
    g_string_append(out, ")\n");
    Z3_func_decl decl =
        Z3_mk_func_decl(smt->z3, symbol_of(signature, name->text), arity, sorts, sorts[arity]);
    return add_declared(signature, name->text, name->place, decl, error);
}

/* `define-const` too. */
static bool define_function(Signature *signature, const Sexp *command, GError **error) {
    const Sexp *name = sexp_item(command, 1);
    const guint last = sexp_size(command) - 1;
    GPtrArray *parameters = arena_list(signature->arena);
    const ScopeEntry *scope = NULL;
    if (last == 4 && !variables_read(signature, sexp_item(command, 2), &scope, parameters, error))
        return false;
    Z3_sort sort = sort_read(signature, sexp_item(command, last - 1), error);
    Z3_ast body =
        sort ? term_read_as(signature, scope, sexp_item(command, last), sort, name->text, error)
             : NULL;
    return body && add_function(signature, name->text, name->place, parameters, body, error);
}

/* From (NAME (FIELD SORT) ...), or a bare NAME. */
static Z3_constructor read_constructor(Signature *signature, const Sexp *sexp, GError **error) {
    const Sexp *name = sexp_size(sexp) ? sexp_item(sexp, 0) : sexp;
    const guint count = MAX(sexp_size(sexp), 1) - 1;
    Z3_symbol *fields = arena_alloc(signature->arena, Z3_symbol, count);
    Z3_sort *sorts = arena_alloc(signature->arena, Z3_sort, count);
    bool ok = name->kind == SEXP_SYMBOL || fail_at(error, name->place, "expected a constructor");
    GString *out = declare(signature, "(", name);
    for (guint i = 0; ok && i < count; i++) {
        const Sexp *field = sexp_item(sexp, i + 1);
        ok = (sexp_fits(field, "s.") || fail_at(error, field->place, "expected (NAME SORT)")) &&
             (sorts[i] = sort_read(signature, sexp_item(field, 1), error));
        if (ok) {
            fields[i] = symbol_of(signature, sexp_item(field, 0)->text);
            g_string_append_printf(declare(signature, " (", sexp_item(field, 0)), " %s)",
                                   sort_text(signature->smt, sorts[i]));
        }
    }
    g_string_append(out, ")");
    Z3_symbol test = symbol_of(signature, arena_printf(signature->arena, "is-%s", name->text));
    return ok ? Z3_mk_constructor(signature->smt->z3, symbol_of(signature, name->text), test, count,
                                  fields, sorts, arena_alloc(signature->arena, unsigned, count))
              : NULL;
}

static bool add_members(Signature *signature, Z3_sort sort, Place place, GError **error) {
    Smt *smt = signature->smt;
    bool ok = true;
    for (unsigned i = 0; ok && i < Z3_get_datatype_sort_num_constructors(smt->z3, sort); i++) {
        Z3_func_decl make = Z3_get_datatype_sort_constructor(smt->z3, sort, i);
        const char *name = function_name(smt, make);
        ok = add_declared(signature, name, place, make, error) &&
             add_declared(signature, arena_printf(signature->arena, "is-%s", name), place,
                          Z3_get_datatype_sort_recognizer(smt->z3, sort, i), error);
        for (unsigned k = 0; ok && k < Z3_get_domain_size(smt->z3, make); k++) {
            Z3_func_decl field = Z3_get_datatype_sort_constructor_accessor(smt->z3, sort, i, k);
            ok = add_declared(signature, function_name(smt, field), place, field, error);
        }
    }
    return ok;
}

static bool add_datatype(Signature *signature, const Sexp *name, const Sexp *list, GError **error) {
    Z3_context z3 = signature->smt->z3;
    if (!check_new_sort(signature, name, error))
        return false;
    if (sexp_size(list) == 0 || sexp_starts(list, "par"))
        return fail_at(error, list->place, "expected constructors, with no sort parameters");
    Z3_constructor *all = arena_alloc(signature->arena, Z3_constructor, sexp_size(list));
    g_string_append(declare(signature, "(declare-datatype ", name), " (");
    guint count = 0;
    while (count < sexp_size(list) &&
           (all[count] = read_constructor(signature, sexp_item(list, count), error)))
        count++;
    g_string_append(signature->declarations, "))\n");
    Z3_sort sort = count == sexp_size(list)
                       ? Z3_mk_datatype(z3, symbol_of(signature, name->text), count, all)
                       : NULL;
    while (count > 0)
        Z3_del_constructor(z3, all[--count]);
    if (sort)
        add_sort(signature, name, (SortName){.sort = sort});
    return sort && add_members(signature, sort, name->place, error);
}

static bool declare_datatype(Signature *signature, const Sexp *command, GError **error) {
    return add_datatype(signature, sexp_item(command, 1), sexp_item(command, 2), error);
}

static bool declare_datatypes(Signature *signature, const Sexp *command, GError **error) {
    const Sexp *names = sexp_item(command, 1), *lists = sexp_item(command, 2);
    bool ok = sexp_size(names) == sexp_size(lists) ||
              fail_at(error, names->place, "expected a (NAME 0) for each list of constructors");
    for (guint i = 0; ok && i < sexp_size(names); i++)
        ok = sexp_fits(sexp_item(names, i), "sn")
                 ? add_datatype(signature, sexp_item(sexp_item(names, i), 0), sexp_item(lists, i),
                                error)
                 : fail_at(error, sexp_item(names, i)->place, "expected (NAME 0)");
    return ok;
}

static bool add_axiom(Signature *signature, const Sexp *command, GError **error) {
    Z3_ast axiom = term_read_as(signature, NULL, sexp_item(command, 1), signature->smt->bools,
                                "assert", error);
    if (axiom)
        g_ptr_array_add(signature->axioms, axiom);
    return axiom != NULL;
}

static const struct {
    const char *name, *kinds, *form;
    bool (*run)(Signature *signature, const Sexp *command, GError **error);
} commands_known[] = {
    {"declare-sort", "ss", "NAME", declare_sort},
    {"declare-sort", "ssn", "NAME 0", declare_sort},
    {"define-sort", "ssl.", "NAME (NAME ...) SORT", define_sort},
    {"declare-const", "ss.", "NAME SORT", declare_function},
    {"declare-fun", "ssl.", "NAME (SORT ...) SORT", declare_function},
    {"define-const", "ss..", "NAME SORT TERM", define_function},
    {"define-fun", "ssl..", "NAME ((NAME SORT) ...) SORT TERM", define_function},
    {"declare-datatype", "ssl", "NAME (CONSTRUCTOR ...)", declare_datatype},
    {"declare-datatypes", "sll", "((NAME 0) ...) ((CONSTRUCTOR ...) ...)", declare_datatypes},
    {"assert", "s.", "TERM", add_axiom},
    {"set-logic", "ss", "NAME", NULL}, /* every theory is always there */
};

static bool run_command(Signature *signature, const Sexp *command, GError **error) {
    const char *form = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(commands_known); i++) {
        if (!sexp_starts(command, commands_known[i].name))
            continue;
        if (sexp_fits(command, commands_known[i].kinds))
            return !commands_known[i].run || commands_known[i].run(signature, command, error);
        form = commands_known[i].form;
    }
    if (form)
        return fail_at(error, command->place, "expected (%s %s)", sexp_item(command, 0)->text,
                       form);
    return fail_at(error, command->place,
                   "a preamble may only declare, define without recursion, and assert\n"
                   "Its commands are: declare-sort, define-sort, declare-const, define-const, "
                   "declare-fun, define-fun, declare-datatype, declare-datatypes, assert.");
}

static void text_free(void *text) {
    g_string_free(text, TRUE);
}

const Signature *preamble_read(Smt *smt, Arena *arena, const Sexp *commands, GError **error) {
    Signature *signature = arena_alloc(arena, Signature, 1);
    *signature = (Signature){.smt = smt,
                             .arena = arena,
                             .sorts = arena_table(arena, g_str_hash, g_str_equal),
                             .functions = arena_table(arena, g_str_hash, g_str_equal),
                             .opaque = arena_list(arena),
                             .constants = arena_list(arena),
                             .axioms = arena_list(arena),
                             .declarations = arena_own(arena, g_string_new(NULL), text_free)};
    add_function(signature, "true", (Place){0}, arena_list(arena), smt->yes, NULL);
    add_function(signature, "false", (Place){0}, arena_list(arena), smt->no, NULL);
    for (guint i = 0; commands && i < sexp_size(commands); i++)
        if (!run_command(signature, sexp_item(commands, i), error))
            return NULL;
    return signature;
}
