#include "ops/read/servois/terms.h"

static const char *const built_in[] = {"Bool", "Int",   "Real", "String",
                                       "Set",  "Array", "Seq",  NULL};

bool sort_is_built_in(const char *name) {
    return g_strv_contains(built_in, name);
}

static Z3_sort fail_unknown(const Signature *signature, const Sexp *name, GError **error) {
    GPtrArray *known = arena_list(signature->arena);
    for (size_t i = 0; built_in[i]; i++)
        g_ptr_array_add(known, (char *)built_in[i]);
    const char *guess = suggest_name(signature->arena, name->text, known);
    if (sort_is_built_in(name->text) || !*name->text)
        fail_at(error, name->place,
                "expected a sort, such as Int, (Set Int), (Array Int Bool) or (_ BitVec 8)");
    else
        fail_at(error, name->place, "unknown sort `%s`%s", name->text,
                *guess ? guess : "; declare it in the `preamble`");
    return NULL;
}

static Z3_sort apply_sort(const Signature *signature, const Sexp *name, const GPtrArray *operands,
                          GError **error) {
    Smt *smt = signature->smt;
    Z3_sort *sorts = (Z3_sort *)operands->pdata;
    const SortName *own = g_hash_table_lookup(signature->sorts, name->text);
    if (own && operands->len != (own->sort ? 0 : sexp_size(own->parameters))) {
        fail_at(error, name->place, "the sort `%s` does not take %u sorts", name->text,
                operands->len);
        return NULL;
    }
    if (own)
        return own->sort ? own->sort
                         : sort_read_with(signature, own->body, own->parameters, operands, error);
    const guint count = operands->len;
    return count == 0 && sexp_is(name, "Bool")     ? smt->bools
           : count == 0 && sexp_is(name, "Int")    ? smt->ints
           : count == 0 && sexp_is(name, "Real")   ? smt_sort(smt, SORT_REAL)
           : count == 0 && sexp_is(name, "String") ? Z3_mk_string_sort(smt->z3)
           : count == 1 && sexp_is(name, "Set")    ? Z3_mk_set_sort(smt->z3, sorts[0])
           : count == 1 && sexp_is(name, "Seq")    ? Z3_mk_seq_sort(smt->z3, sorts[0])
           : count == 2 && sexp_is(name, "Array")  ? Z3_mk_array_sort(smt->z3, sorts[0], sorts[1])
                                                   : fail_unknown(signature, name, error);
}

Z3_sort sort_read_with(const Signature *signature, const Sexp *sexp, const Sexp *parameters,
                       const GPtrArray *values, GError **error) {
    for (guint i = 0; parameters && i < sexp_size(parameters); i++)
        if (sexp_is(sexp, sexp_item(parameters, i)->text))
            return g_ptr_array_index(values, i);
    unsigned bits = 0;
    if (sexp_starts(sexp, "_") && sexp_fits(sexp, "ss.") && sexp_is(sexp_item(sexp, 1), "BitVec"))
        return index_read(sexp_item(sexp, 2), 1, &bits, error)
                   ? Z3_mk_bv_sort(signature->smt->z3, bits)
                   : NULL;
    const Sexp *name = sexp_size(sexp) > 1 ? sexp_item(sexp, 0) : sexp;
    if (name->kind != SEXP_SYMBOL || sexp_is(name, "_"))
        return fail_unknown(signature, sexp, error);
    g_autoptr(GPtrArray) operands = g_ptr_array_new();
    for (guint i = 1; i < sexp_size(sexp); i++) {
        Z3_sort operand = sort_read_with(signature, sexp_item(sexp, i), parameters, values, error);
        if (!operand)
            return NULL;
        g_ptr_array_add(operands, operand);
    }
    return apply_sort(signature, name, operands, error);
}

Z3_sort sort_read(const Signature *signature, const Sexp *sexp, GError **error) {
    return sort_read_with(signature, sexp, NULL, NULL, error);
}
