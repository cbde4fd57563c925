#include "ops/read/servois/pointwise.h"

typedef struct {
    Smt *smt;
    GHashTable *done;
} Rewriter;

static Z3_ast equal(Smt *smt, Z3_ast x, Z3_ast y);

/* `done` maps arrays to their element at this index. */
static Z3_ast element(const Rewriter *reading, Z3_ast array, Z3_ast index) {
    Smt *smt = reading->smt;
    Z3_ast value = g_hash_table_lookup(reading->done, array);
    if (value)
        return value;
    Z3_ast x[3] = {NULL};
    for (unsigned i = 0; i < MIN(term_arity(smt, array), 3); i++)
        x[i] = term_operand(smt, array, i);
    switch (term_kind(smt, array)) {
    case Z3_OP_CONST_ARRAY:
        return x[0];
    case Z3_OP_STORE:
        value = smt_ite(smt, equal(smt, x[1], index), x[2], element(reading, x[0], index));
        break;
    case Z3_OP_ITE:
        value = smt_ite(smt, x[0], element(reading, x[1], index), element(reading, x[2], index));
        break;
    case Z3_OP_SET_UNION:
        value = smt_or(smt, element(reading, x[0], index), element(reading, x[1], index));
        break;
    case Z3_OP_SET_INTERSECT:
        value = smt_and(smt, element(reading, x[0], index), element(reading, x[1], index));
        break;
    case Z3_OP_SET_DIFFERENCE:
        value = smt_and(smt, element(reading, x[0], index),
                        smt_not(smt, element(reading, x[1], index)));
        break;
    default:
        return Z3_mk_select(smt->z3, array, index);
    }
    g_hash_table_insert(reading->done, array, value);
    return value;
}

static Z3_ast element_of(Smt *smt, Z3_ast array, Z3_ast index) {
    g_autoptr(GHashTable) done = g_hash_table_new(NULL, NULL);
    return element(&(Rewriter){smt, done}, array, index);
}

static bool is_empty_set(Smt *smt, Z3_ast array) {
    return term_kind(smt, array) == Z3_OP_CONST_ARRAY && term_operand(smt, array, 0) == smt->no;
}

/* An array that agrees with `array` at all but the indices that this adds to `written`. */
static Z3_ast base_array(const Rewriter *rewriter, Z3_ast array, GPtrArray *written) {
    Smt *smt = rewriter->smt;
    Z3_ast result = g_hash_table_lookup(rewriter->done, array);
    if (result)
        return result;
    const Z3_decl_kind kind = term_kind(smt, array);
    result = array;
    if (kind == Z3_OP_STORE) {
        if (!g_ptr_array_find(written, term_operand(smt, array, 1), NULL))
            g_ptr_array_add(written, term_operand(smt, array, 1));
        result = base_array(rewriter, term_operand(smt, array, 0), written);
    } else if (kind == Z3_OP_ITE || kind == Z3_OP_SET_UNION || kind == Z3_OP_SET_INTERSECT ||
               kind == Z3_OP_SET_DIFFERENCE) {
        const unsigned first = kind == Z3_OP_ITE;
        Z3_ast x = base_array(rewriter, term_operand(smt, array, first), written);
        Z3_ast y = base_array(rewriter, term_operand(smt, array, first + 1), written);
        if (kind == Z3_OP_ITE)
            result = smt_ite(smt, term_operand(smt, array, 0), x, y);
        else if (is_empty_set(smt, y))
            result = kind == Z3_OP_SET_INTERSECT ? y : x;
        else if (is_empty_set(smt, x))
            result = kind == Z3_OP_SET_UNION ? y : x;
        else
            result = Z3_update_term(smt->z3, array, 2, (Z3_ast[]){x, y});
    }
    g_hash_table_insert(rewriter->done, array, result);
    return result;
}

static Z3_ast equal(Smt *smt, Z3_ast x, Z3_ast y) {
    if (x == y || term_sort_kind(smt, x) != Z3_ARRAY_SORT) {
        const bool swap = Z3_get_ast_id(smt->z3, x) > Z3_get_ast_id(smt->z3, y);
        return smt_eq(smt, swap ? y : x, swap ? x : y);
    }
    g_autoptr(GHashTable) done = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) written = g_ptr_array_new();
    const Rewriter rewriter = {smt, done};
    Z3_ast behind = base_array(&rewriter, x, written);
    if (behind != base_array(&rewriter, y, written))
        return smt_eq(smt, x, y);
    Z3_ast all = smt->yes;
    LIST_FOR_EACH (Ast, index, written) {
        Z3_ast one = element_of(smt, x, index);
        all = smt_and(smt, all, equal(smt, one, element_of(smt, y, index)));
    }
    return all;
}

static Z3_ast rebuild(Smt *smt, Z3_ast term, unsigned arity, const Z3_ast *x) {
    const Z3_decl_kind kind = term_kind(smt, term);
    if (kind == Z3_OP_AND || kind == Z3_OP_OR) {
        Z3_ast all = x[0];
        for (unsigned i = 1; i < arity; i++)
            all = (kind == Z3_OP_AND ? smt_and : smt_or)(smt, all, x[i]);
        return all;
    }
    return kind == Z3_OP_SELECT ? element_of(smt, x[0], x[1])
           : kind == Z3_OP_EQ   ? equal(smt, x[0], x[1])
           : kind == Z3_OP_ITE  ? smt_ite(smt, x[0], x[1], x[2])
           : kind == Z3_OP_NOT  ? smt_not(smt, x[0])
                                : Z3_update_term(smt->z3, term, arity, x);
}

Z3_ast pointwise(Smt *smt, Z3_ast term) {
    g_autoptr(GHashTable) done = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) parts = term_parts(smt, term, false);
    LIST_FOR_EACH (Ast, part, parts) {
        const unsigned arity = term_arity(smt, part);
        g_autofree Z3_ast *operands = g_new0(Z3_ast, arity + 3);
        for (unsigned k = 0; k < arity; k++)
            operands[k] = g_hash_table_lookup(done, term_operand(smt, part, k));
        g_hash_table_insert(done, part, arity ? rebuild(smt, part, arity, operands) : part);
    }
    return g_hash_table_lookup(done, term);
}
