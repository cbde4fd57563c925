#include "ops/read/servois/terms.h"

#include <string.h>

ScopeEntry *scope_bind(Arena *arena, const ScopeEntry *outer, const char *name, Z3_ast term) {
    ScopeEntry *binding = arena_alloc(arena, ScopeEntry, 1);
    *binding = (ScopeEntry){name, term, NULL, outer};
    return binding;
}

const ScopeEntry *scope_find(const ScopeEntry *scope, const char *name) {
    while (scope && !g_str_equal(scope->name, name))
        scope = scope->outer;
    return scope;
}

static Z3_ast fail_form(const Sexp *sexp, const char *form, GError **error) {
    fail_at(error, sexp->place, "expected %s", form);
    return NULL;
}

int compare_texts(const void *one, const void *other) {
    return strcmp(*(char *const *)one, *(char *const *)other);
}

static Z3_ast fail_unknown(const Signature *signature, const ScopeEntry *scope, const char *name,
                           Place place, bool applied, GError **error) {
    GPtrArray *known = arena_list(signature->arena);
    GHashTableIter functions;
    g_hash_table_iter_init(&functions, signature->functions);
    for (void *key; g_hash_table_iter_next(&functions, &key, NULL);)
        g_ptr_array_add(known, key);
    g_ptr_array_sort(known, compare_texts);
    for (; scope && !applied; scope = scope->outer)
        g_ptr_array_add(known, (char *)scope->name);
    if (applied)
        operator_list(signature->arena, known);
    const bool counts = g_str_equal(name, "card") || g_str_equal(name, "set.card");
    fail_at(error, place, "unknown %s `%s`%s", applied ? "function" : "name", name,
            counts ? "; Z3 cannot count a set, so keep its size in a field of the state"
                   : suggest_name(signature->arena, name, known));
    return NULL;
}

static Z3_ast apply_function(Smt *smt, const PreambleFunction *function, const char *name,
                             Place place, const Operand *operands, size_t count, GError **error) {
    const GPtrArray *parameters = function->parameters;
    if (count != parameters->len) {
        fail_at(error, place, "`%s` takes %u operand%s, not %zu", name, parameters->len,
                parameters->len == 1 ? "" : "s", count);
        return NULL;
    }
    g_autoptr(GPtrArray) terms = g_ptr_array_new();
    for (size_t i = 0; i < count; i++) {
        Z3_sort sort = term_sort(smt, g_ptr_array_index(parameters, i));
        Z3_ast term = operand_as(smt, operands[i], sort, name, error);
        if (!term)
            return NULL;
        g_ptr_array_add(terms, term);
    }
    return term_substitute(smt, function->body, parameters, terms);
}

Z3_ast term_named(const Signature *signature, const ScopeEntry *scope, const char *name,
                  Place place, GError **error) {
    const ScopeEntry *binding = scope_find(scope, name);
    if (binding && binding->forbidden)
        fail_at(error, place, "`%s` %s", name, binding->forbidden);
    if (binding)
        return binding->forbidden ? NULL : binding->term;
    const PreambleFunction *function = g_hash_table_lookup(signature->functions, name);
    return function ? apply_function(signature->smt, function, name, place, NULL, 0, error)
                    : fail_unknown(signature, scope, name, place, false, error);
}

/* Digits of `width` bits each. */
static Z3_ast read_bits(Smt *smt, const char *digits, size_t width) {
    const size_t count = strlen(digits) * width;
    g_autofree bool *bits = g_new(bool, count);
    for (size_t i = 0; i < count; i++)
        bits[i] = (g_ascii_xdigit_value(digits[(count - 1 - i) / width]) >> (i % width)) & 1;
    return Z3_mk_bv_numeral(smt->z3, (unsigned)count, bits);
}

static Z3_ast read_number(Smt *smt, const Sexp *sexp, GError **error) {
    const char *text = sexp->text;
    if (strlen(text) > BITS_MAX + 2)
        return fail_form(sexp, "a number with fewer digits", error);
    if (g_regex_match_simple("^#(b[01]+|x[[:xdigit:]]+)$", text, 0, 0))
        return read_bits(smt, text + 2, text[1] == 'b' ? 1 : 4);
    if (!g_regex_match_simple("^-?[0-9]+(\\.[0-9]+)?$", text, 0, 0))
        return fail_form(sexp, "a number, such as 10, 2.5, #b1010 or #x0a", error);
    return Z3_mk_numeral(smt->z3, text, smt_sort(smt, strchr(text, '.') ? SORT_REAL : SORT_INT));
}

/* Escapes are resolved here, since Z3 knows more of them than SMT-LIB has. */
static Z3_ast read_string(Smt *smt, const Sexp *sexp, GError **error) {
    g_autoptr(GRegex) escape =
        g_regex_new("^\\\\u(?|\\{([[:xdigit:]]{1,5})\\}|([[:xdigit:]]{4}))", 0, 0, NULL);
    g_autoptr(GString) bytes = g_string_new(NULL);
    for (const char *at = sexp->text; *at; at = g_utf8_next_char(at)) {
        guint64 code = g_utf8_get_char(at);
        g_autoptr(GMatchInfo) match = NULL;
        if (*at == '\\' && g_regex_match(escape, at, 0, &match)) {
            g_autofree char *whole = g_match_info_fetch(match, 0);
            g_autofree char *digits = g_match_info_fetch(match, 1);
            code = g_ascii_strtoull(digits, NULL, 16);
            at += strlen(whole) - 1;
        }
        if (code > G_MAXUINT8)
            return fail_form(sexp, "a string of characters up to U+00FF", error);
        g_string_append_c(bytes, (char)code);
    }
    return Z3_mk_lstring(smt->z3, (unsigned)bytes->len, bytes->str);
}

/* (_ bv5 8) */
static Z3_ast read_indexed_bits(const Signature *signature, G_GNUC_UNUSED const ScopeEntry *scope,
                                const Sexp *sexp, GError **error) {
    Smt *smt = signature->smt;
    unsigned bits = 0;
    if (!sexp_fits(sexp, "ssn") ||
        !g_regex_match_simple("^bv[0-9]+\\z", sexp_item(sexp, 1)->text, 0, 0))
        return fail_form(sexp, "a bit-vector, such as (_ bv5 8)", error);
    return index_read(sexp_item(sexp, 2), 1, &bits, error)
               ? Z3_mk_numeral(smt->z3, sexp_item(sexp, 1)->text + 2, Z3_mk_bv_sort(smt->z3, bits))
               : NULL;
}

static Z3_ast read_as(const Signature *signature, const ScopeEntry *scope, const Sexp *sexp,
                      GError **error) {
    Smt *smt = signature->smt;
    if (!sexp_fits(sexp, "ss."))
        return fail_form(sexp, "(as NAME SORT)", error);
    const Sexp *name = sexp_item(sexp, 1);
    Z3_sort sort = sort_read(signature, sexp_item(sexp, 2), error);
    if (!sort)
        return NULL;
    const Z3_sort_kind kind = Z3_get_sort_kind(smt->z3, sort);
    if (sexp_is(name, "emptyset") || sexp_is(name, "set.empty"))
        return kind == Z3_ARRAY_SORT && Z3_get_array_sort_range(smt->z3, sort) == smt->bools
                   ? Z3_mk_empty_set(smt->z3, Z3_get_array_sort_domain(smt->z3, sort))
                   : fail_form(sexp_item(sexp, 2), "the sort of a set", error);
    if (sexp_is(name, "seq.empty") && kind == Z3_SEQ_SORT)
        return Z3_mk_seq_empty(smt->z3, sort);
    return term_read_as(signature, scope, name, sort, "as", error);
}

static Z3_ast read_let(const Signature *signature, const ScopeEntry *scope, const Sexp *sexp,
                       GError **error) {
    if (!sexp_fits(sexp, "sl."))
        return fail_form(sexp, "(let ((NAME TERM) ...) TERM)", error);
    const ScopeEntry *inner = scope;
    LIST_FOR_EACH (const Sexp, item, sexp_item(sexp, 1)->items) {
        Z3_ast term = sexp_fits(item, "s.") ? term_read(signature, scope, sexp_item(item, 1), error)
                                            : fail_form(item, "(NAME TERM)", error);
        if (!term)
            return NULL;
        inner = scope_bind(signature->arena, inner, sexp_item(item, 0)->text, term);
    }
    return term_read(signature, inner, sexp_item(sexp, 2), error);
}

bool variables_read(const Signature *signature, const Sexp *list, const ScopeEntry **scope,
                    GPtrArray *constants, GError **error) {
    LIST_FOR_EACH (const Sexp, item, list->items) {
        if (!sexp_fits(item, "s."))
            return fail_form(item, "(NAME SORT)", error);
        Z3_sort sort = sort_read(signature, sexp_item(item, 1), error);
        if (!sort)
            return false;
        Z3_ast constant = smt_fresh(signature->smt, "bound", sort);
        g_ptr_array_add(constants, constant);
        *scope = scope_bind(signature->arena, *scope, sexp_item(item, 0)->text, constant);
    }
    return true;
}

static Z3_ast read_quantifier(const Signature *signature, const ScopeEntry *scope, const Sexp *sexp,
                              GError **error) {
    Smt *smt = signature->smt;
    if (!sexp_fits(sexp, "sl.") || sexp_size(sexp_item(sexp, 1)) == 0)
        return fail_form(sexp, "a list of (NAME SORT) and one term after the quantifier", error);
    g_autoptr(GPtrArray) bound = g_ptr_array_new();
    Z3_ast body = variables_read(signature, sexp_item(sexp, 1), &scope, bound, error)
                      ? term_read_as(signature, scope, sexp_item(sexp, 2), smt->bools,
                                     sexp_item(sexp, 0)->text, error)
                      : NULL;
    return body ? Z3_mk_quantifier_const(smt->z3, sexp_starts(sexp, "forall"), 1, bound->len,
                                         (Z3_app *)bound->pdata, 0, NULL, body)
                : NULL;
}

/* (! TERM :attribute ...) */
static Z3_ast read_annotated(const Signature *signature, const ScopeEntry *scope, const Sexp *sexp,
                             GError **error) {
    return sexp_size(sexp) > 2 && *sexp_item(sexp, 2)->text == ':'
               ? term_read(signature, scope, sexp_item(sexp, 1), error)
               : fail_form(sexp, "(! TERM :ATTRIBUTE ...); to negate, write `not`", error);
}

typedef Z3_ast FormReader(const Signature *, const ScopeEntry *, const Sexp *, GError **);

static FormReader *form_named(const char *name) {
    static const struct {
        const char *name;
        FormReader *read;
    } forms[] = {{"let", read_let}, {"forall", read_quantifier}, {"exists", read_quantifier},
                 {"as", read_as},   {"_", read_indexed_bits},    {"!", read_annotated}};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++)
        if (g_str_equal(forms[i].name, name))
            return forms[i].read;
    return NULL;
}

bool term_may_start(const Signature *signature, const char *symbol) {
    const PreambleFunction *function = g_hash_table_lookup(signature->functions, symbol);
    return function ? function->parameters->len > 0 : form_named(symbol) || operator_named(symbol);
}

/* ((as const (Array Int Int)) 0) */
static Z3_ast constant_array(const Signature *signature, const Sexp *head, Operand operand,
                             GError **error) {
    Smt *smt = signature->smt;
    Z3_sort sort = sort_read(signature, sexp_item(head, 2), error);
    if (!sort)
        return NULL;
    if (Z3_get_sort_kind(smt->z3, sort) != Z3_ARRAY_SORT)
        return fail_form(sexp_item(head, 2), "the sort of an array", error);
    Z3_ast value = operand_as(smt, operand, Z3_get_array_sort_range(smt->z3, sort), "const", error);
    return value ? Z3_mk_const_array(smt->z3, Z3_get_array_sort_domain(smt->z3, sort), value)
                 : NULL;
}

static Z3_ast apply(const Signature *signature, const Sexp *head, const Operand *operands,
                    size_t count, GError **error) {
    const char *name = head->text;
    if (sexp_starts(head, "_") && sexp_fits(head, "sss") && sexp_is(sexp_item(head, 1), "is"))
        name = arena_printf(signature->arena, "is-%s", sexp_item(head, 2)->text);
    else if (count == 1 && sexp_starts(head, "_"))
        return operator_apply_indexed(signature->smt, head, *operands, error);
    else if (count == 1 && sexp_starts(head, "as") && sexp_fits(head, "ss.") &&
             sexp_is(sexp_item(head, 1), "const"))
        return constant_array(signature, head, *operands, error);
    else if (head->kind != SEXP_SYMBOL)
        return fail_form(head, "the name of a function", error);
    const PreambleFunction *function = g_hash_table_lookup(signature->functions, name);
    const Operator *op = operator_named(name);
    return function
               ? apply_function(signature->smt, function, name, head->place, operands, count, error)
           : op ? operator_apply(signature->smt, op, name, head->place, operands, count, error)
                : fail_unknown(signature, NULL, name, head->place, true, error);
}

static Z3_ast read_list(const Signature *signature, const ScopeEntry *scope, const Sexp *sexp,
                        GError **error) {
    if (sexp_size(sexp) == 0)
        return fail_form(sexp, "a term, not `()`", error);
    const Sexp *head = sexp_item(sexp, 0);
    if (head->kind == SEXP_SYMBOL && form_named(head->text))
        return form_named(head->text)(signature, scope, sexp, error);
    if (scope_find(scope, head->text) && !term_may_start(signature, head->text))
        return fail_form(head, "a function; a variable takes no parentheses", error);
    const size_t count = sexp_size(sexp) - 1;
    g_autofree Operand *operands = g_new0(Operand, count + 1);
    for (guint i = 0; i < count; i++) {
        const Sexp *item = sexp_item(sexp, i + 1);
        operands[i] = (Operand){term_read(signature, scope, item, error), item->place};
        if (!operands[i].term)
            return NULL;
    }
    return apply(signature, head, operands, count, error);
}

Z3_ast term_read(const Signature *signature, const ScopeEntry *scope, const Sexp *sexp,
                 GError **error) {
    return sexp->kind == SEXP_LIST     ? read_list(signature, scope, sexp, error)
           : sexp->kind == SEXP_NUMBER ? read_number(signature->smt, sexp, error)
           : sexp->kind == SEXP_STRING
               ? read_string(signature->smt, sexp, error)
               : term_named(signature, scope, sexp->text, sexp->place, error);
}

Z3_ast term_read_as(const Signature *signature, const ScopeEntry *scope, const Sexp *sexp,
                    Z3_sort sort, const char *what, GError **error) {
    const Operand operand = {term_read(signature, scope, sexp, error), sexp->place};
    return operand.term ? operand_as(signature->smt, operand, sort, what, error) : NULL;
}
