#include "ops/read/servois/smtlib.h"

#include "ops/read/servois/operators.h"

#include <string.h>

typedef struct {
    Smt *smt;
    GString *out;
    size_t limit;
    unsigned bound; /* how many variables the quantifiers around bind */
} SmtlibWriter;

static void write_term(SmtlibWriter writer, Z3_ast term);

static void write_string(SmtlibWriter writer, Z3_ast term) {
    Z3_context z3 = writer.smt->z3;
    Z3_ast length = Z3_simplify(z3, Z3_mk_seq_length(z3, term));
    Number count = 0;
    smt_is_literal(writer.smt, length, &count);
    /* Where there are more bytes than characters, Z3 has written escapes of its own. */
    unsigned size = 0;
    const char *bytes = Z3_get_lstring(z3, term, &size);
    g_string_append_c(writer.out, '"');
    for (unsigned i = 0; i < size; i++)
        if (g_ascii_isprint(bytes[i]) && bytes[i] != '"' && (bytes[i] != '\\' || size != count))
            g_string_append_c(writer.out, bytes[i]);
        else
            g_string_append_printf(writer.out, "\\u{%x}", (guchar)bytes[i]);
    g_string_append_c(writer.out, '"');
}

static void write_number(SmtlibWriter writer, Z3_ast term) {
    enum { DECIMALS_MAX = 9 }; /* a real that needs more is written as a fraction */
    Z3_context z3 = writer.smt->z3;
    const char *decimal = term_sort_kind(writer.smt, term) == Z3_REAL_SORT
                              ? Z3_get_numeral_decimal_string(z3, term, DECIMALS_MAX)
                              : "";
    /* Z3 ends in `?` what it has rounded. */
    const bool will_do = strchr(decimal, '.') && !strpbrk(decimal, "-?");
    g_string_append(writer.out, will_do ? decimal : Z3_ast_to_string(z3, term));
}

static void write_quantifier(SmtlibWriter writer, Z3_ast term) {
    Z3_context z3 = writer.smt->z3;
    g_string_append_printf(writer.out, "(%s (",
                           Z3_is_lambda(z3, term)              ? "lambda"
                           : Z3_is_quantifier_forall(z3, term) ? "forall"
                                                               : "exists");
    for (unsigned i = 0; i < Z3_get_quantifier_num_bound(z3, term); i++)
        g_string_append_printf(writer.out, "%s(?%u %s)", i ? " " : "", writer.bound++,
                               sort_text(writer.smt, Z3_get_quantifier_bound_sort(z3, term, i)));
    g_string_append(writer.out, ") ");
    write_term(writer, Z3_get_quantifier_body(z3, term));
    g_string_append_c(writer.out, ')');
}

static void write_function(SmtlibWriter writer, Z3_ast term) {
    Smt *smt = writer.smt;
    Z3_func_decl function = term_function(smt, term);
    const Z3_decl_kind kind = term_kind(smt, term);
    const char *name = kind == Z3_OP_ITE      ? "ite"
                       : kind == Z3_OP_BV2INT ? "bv2nat"
                                              : function_name(smt, function);
    if (kind == Z3_OP_CONST_ARRAY || kind == Z3_OP_SEQ_EMPTY) {
        g_string_append_printf(writer.out, "(as %s %s)", name,
                               sort_text(smt, term_sort(smt, term)));
    } else if (kind == Z3_OP_DT_IS || kind == Z3_OP_DT_RECOGNISER) {
        Z3_func_decl constructor = Z3_get_decl_func_decl_parameter(smt->z3, function, 0);
        sexp_write_symbol(g_string_append(writer.out, "(_ is "), function_name(smt, constructor));
        g_string_append_c(writer.out, ')');
    } else if (Z3_get_decl_num_parameters(smt->z3, function) > 0 &&
               Z3_get_decl_parameter_kind(smt->z3, function, 0) == Z3_PARAMETER_INT) {
        g_string_append_printf(writer.out, "(_ %s", name);
        for (unsigned i = 0; i < Z3_get_decl_num_parameters(smt->z3, function); i++)
            g_string_append_printf(writer.out, " %d",
                                   Z3_get_decl_int_parameter(smt->z3, function, i));
        g_string_append_c(writer.out, ')');
    } else {
        sexp_write_symbol(writer.out, name);
    }
}

static void write_term(SmtlibWriter writer, Z3_ast term) {
    Z3_context z3 = writer.smt->z3;
    const unsigned arity = term_arity(writer.smt, term);
    if (writer.out->len > writer.limit)
        return;
    if (Z3_get_ast_kind(z3, term) == Z3_QUANTIFIER_AST) {
        write_quantifier(writer, term);
    } else if (Z3_get_ast_kind(z3, term) == Z3_VAR_AST) {
        g_string_append_printf(writer.out, "?%u", writer.bound - 1 - Z3_get_index_value(z3, term));
    } else if (Z3_get_ast_kind(z3, term) == Z3_NUMERAL_AST) {
        write_number(writer, term);
    } else if (Z3_is_string(z3, term)) {
        write_string(writer, term);
    } else {
        g_string_append(writer.out, arity ? "(" : "");
        write_function(writer, term);
        for (unsigned i = 0; i < arity; i++) {
            g_string_append_c(writer.out, ' ');
            write_term(writer, term_operand(writer.smt, term, i));
        }
        g_string_append(writer.out, arity ? ")" : "");
    }
}

char *smtlib_text(Smt *smt, Z3_ast term, size_t limit) {
    GString *out = g_string_new(NULL);
    write_term((SmtlibWriter){smt, out, limit, 0}, term);
    return g_string_free(out, out->len > limit);
}
