#include "ops/read/servois/operators.h"

#include <string.h>

struct Operator {
    const char *names; /* each after a space */
    /* A letter for each operand, and `+` after one that may be repeated. Operands that have the
     * same capital letter, or `=`, are of one sort. See `classes`. */
    const char *takes;
    Z3_ast (*unary)(Z3_context, Z3_ast);
    Z3_ast (*binary)(Z3_context, Z3_ast, Z3_ast);  /* folded from the left */
    Z3_ast (*chained)(Z3_context, Z3_ast, Z3_ast); /* holds of each two neighbours */
    Z3_ast (*ternary)(Z3_context, Z3_ast, Z3_ast, Z3_ast);
    Z3_ast (*any)(Z3_context, unsigned, const Z3_ast *);
};

static Z3_ast implies(Z3_context z3, unsigned count, const Z3_ast *x) {
    return count == 1 ? *x : Z3_mk_implies(z3, *x, implies(z3, count - 1, x + 1));
}

static Z3_ast distinct(Z3_context z3, unsigned count, const Z3_ast *x) {
    g_autoptr(GPtrArray) pairs = g_ptr_array_new();
    for (unsigned i = 0; i < count; i++)
        for (unsigned k = i + 1; k < count; k++)
            g_ptr_array_add(pairs, Z3_mk_not(z3, Z3_mk_eq(z3, x[i], x[k])));
    return Z3_mk_and(z3, pairs->len, (Z3_ast *)pairs->pdata);
}

static Z3_ast minus(Z3_context z3, unsigned count, const Z3_ast *x) {
    return count == 1 ? Z3_mk_unary_minus(z3, *x) : Z3_mk_sub(z3, count, x);
}

static Z3_ast absolute(Z3_context z3, Z3_ast x) {
    return Z3_mk_ite(z3, Z3_mk_lt(z3, x, Z3_mk_int(z3, 0, Z3_get_sort(z3, x))),
                     Z3_mk_unary_minus(z3, x), x);
}

static Z3_ast bits_compare(Z3_context z3, Z3_ast x, Z3_ast y) {
    Z3_sort bit = Z3_mk_bv_sort(z3, 1);
    return Z3_mk_ite(z3, Z3_mk_eq(z3, x, y), Z3_mk_int(z3, 1, bit), Z3_mk_int(z3, 0, bit));
}

static Z3_ast bits_to_natural(Z3_context z3, Z3_ast x) {
    return Z3_mk_bv2int(z3, x, false);
}

static Z3_ast member(Z3_context z3, Z3_ast element, Z3_ast set) {
    return Z3_mk_select(z3, set, element);
}

static Z3_ast insert(Z3_context z3, unsigned count, const Z3_ast *x) {
    return count == 1 ? *x : Z3_mk_set_add(z3, insert(z3, count - 1, x + 1), *x);
}

static Z3_ast singleton(Z3_context z3, Z3_ast element) {
    return Z3_mk_set_add(z3, Z3_mk_empty_set(z3, Z3_get_sort(z3, element)), element);
}

static Z3_ast set_union(Z3_context z3, Z3_ast x, Z3_ast y) {
    return Z3_mk_set_union(z3, 2, (Z3_ast[]){x, y});
}

static Z3_ast set_intersection(Z3_context z3, Z3_ast x, Z3_ast y) {
    return Z3_mk_set_intersect(z3, 2, (Z3_ast[]){x, y});
}

static Z3_ast subset(Z3_context z3, Z3_ast x, Z3_ast y) {
    return Z3_mk_eq(z3, set_union(z3, x, y), y);
}

static Z3_ast set_is_empty(Z3_context z3, Z3_ast x) {
    return Z3_mk_eq(z3, x, Z3_mk_empty_set(z3, Z3_get_array_sort_domain(z3, Z3_get_sort(z3, x))));
}

static const Operator operators[] = {
    {" not", "B", .unary = Z3_mk_not},
    {" and", "B+", .any = Z3_mk_and},
    {" or", "B+", .any = Z3_mk_or},
    {" xor", "BB+", .binary = Z3_mk_xor},
    {" =>", "BB+", .any = implies},
    {" =", "==+", .chained = Z3_mk_eq},
    {" distinct", "==+", .any = distinct},
    {" ite", "B==", .ternary = Z3_mk_ite},

    {" +", "N+", .any = Z3_mk_add},
    {" -", "N+", .any = minus},
    {" *", "N+", .any = Z3_mk_mul},
    {" /", "RR+", .binary = Z3_mk_div},
    {" div", "II+", .binary = Z3_mk_div},
    {" mod", "II", .binary = Z3_mk_mod},
    {" abs", "N", .unary = absolute},
    {" <", "NN+", .chained = Z3_mk_lt},
    {" <=", "NN+", .chained = Z3_mk_le},
    {" >", "NN+", .chained = Z3_mk_gt},
    {" >=", "NN+", .chained = Z3_mk_ge},
    {" to_real", "I", .unary = Z3_mk_int2real},
    {" to_int", "R", .unary = Z3_mk_real2int},
    {" is_int", "R", .unary = Z3_mk_is_int},

    {" select", "Ak", .binary = Z3_mk_select},
    {" store", "Ake", .ternary = Z3_mk_store},
    {" member set.member", "kT", .binary = member},
    {" insert set.insert", "k+T", .any = insert},
    {" singleton set.singleton", "*", .unary = singleton},
    {" union set.union", "TT+", .binary = set_union},
    {" intersection set.inter", "TT+", .binary = set_intersection},
    {" setminus set.minus", "TT", .binary = Z3_mk_set_difference},
    {" subset set.subset", "TT", .binary = subset},
    {" set.is_empty", "T", .unary = set_is_empty},

    {" bvnot", "V", .unary = Z3_mk_bvnot},
    {" bvneg", "V", .unary = Z3_mk_bvneg},
    {" bvand", "VV+", .binary = Z3_mk_bvand},
    {" bvor", "VV+", .binary = Z3_mk_bvor},
    {" bvxor", "VV+", .binary = Z3_mk_bvxor},
    {" bvnand", "VV", .binary = Z3_mk_bvnand},
    {" bvnor", "VV", .binary = Z3_mk_bvnor},
    {" bvxnor", "VV", .binary = Z3_mk_bvxnor},
    {" bvcomp", "VV", .binary = bits_compare},
    {" bvadd", "VV+", .binary = Z3_mk_bvadd},
    {" bvsub", "VV+", .binary = Z3_mk_bvsub},
    {" bvmul", "VV+", .binary = Z3_mk_bvmul},
    {" bvudiv", "VV", .binary = Z3_mk_bvudiv},
    {" bvurem", "VV", .binary = Z3_mk_bvurem},
    {" bvsdiv", "VV", .binary = Z3_mk_bvsdiv},
    {" bvsrem", "VV", .binary = Z3_mk_bvsrem},
    {" bvsmod", "VV", .binary = Z3_mk_bvsmod},
    {" bvshl", "VV", .binary = Z3_mk_bvshl},
    {" bvlshr", "VV", .binary = Z3_mk_bvlshr},
    {" bvashr", "VV", .binary = Z3_mk_bvashr},
    {" bvult", "VV", .binary = Z3_mk_bvult},
    {" bvule", "VV", .binary = Z3_mk_bvule},
    {" bvugt", "VV", .binary = Z3_mk_bvugt},
    {" bvuge", "VV", .binary = Z3_mk_bvuge},
    {" bvslt", "VV", .binary = Z3_mk_bvslt},
    {" bvsle", "VV", .binary = Z3_mk_bvsle},
    {" bvsgt", "VV", .binary = Z3_mk_bvsgt},
    {" bvsge", "VV", .binary = Z3_mk_bvsge},
    {" concat", "vv+", .binary = Z3_mk_concat},
    {" bv2nat bv2int", "V", .unary = bits_to_natural},

    {" str.++ seq.++", "Q+", .any = Z3_mk_seq_concat},
    {" str.len seq.len", "Q", .unary = Z3_mk_seq_length},
    {" str.at seq.at", "QI", .binary = Z3_mk_seq_at},
    {" str.substr seq.extract", "QII", .ternary = Z3_mk_seq_extract},
    {" str.contains seq.contains", "QQ", .binary = Z3_mk_seq_contains},
    {" str.prefixof seq.prefixof", "QQ", .binary = Z3_mk_seq_prefix},
    {" str.suffixof seq.suffixof", "QQ", .binary = Z3_mk_seq_suffix},
    {" str.indexof seq.indexof", "QQI", .ternary = Z3_mk_seq_index},
    {" str.replace seq.replace", "QQQ", .ternary = Z3_mk_seq_replace},
    {" seq.unit", "*", .unary = Z3_mk_seq_unit},
    {" seq.nth", "QI", .binary = Z3_mk_seq_nth},
    {" str.<", "SS+", .chained = Z3_mk_str_lt},
    {" str.<=", "SS+", .chained = Z3_mk_str_le},
    {" str.to_int str.to.int", "S", .unary = Z3_mk_str_to_int},
    {" str.from_int int.to.str", "I", .unary = Z3_mk_int_to_str},
    {" str.to_re str.to.re", "S", .unary = Z3_mk_seq_to_re},
    {" str.in_re str.in.re", "SX", .binary = Z3_mk_seq_in_re},
    {" re.*", "X", .unary = Z3_mk_re_star},
    {" re.+", "X", .unary = Z3_mk_re_plus},
    {" re.opt", "X", .unary = Z3_mk_re_option},
    {" re.comp", "X", .unary = Z3_mk_re_complement},
    {" re.++", "X+", .any = Z3_mk_re_concat},
    {" re.union", "X+", .any = Z3_mk_re_union},
    {" re.inter", "X+", .any = Z3_mk_re_intersect},
    {" re.range", "SS", .binary = Z3_mk_re_range},
};

const Operator *operator_named(const char *name) {
    g_autofree char *spaced = g_strconcat(" ", name, NULL);
    const size_t length = strlen(spaced);
    for (size_t i = 0; i < G_N_ELEMENTS(operators) && !strchr(name, ' '); i++)
        for (const char *at = operators[i].names; (at = strstr(at, spaced)); at++)
            if (at[length] == ' ' || !at[length])
                return &operators[i];
    return NULL;
}

void operator_list(Arena *arena, GPtrArray *names) {
    for (size_t i = 0; i < G_N_ELEMENTS(operators); i++) {
        char **words = arena_own(arena, g_strsplit(operators[i].names + 1, " ", -1),
                                 (GDestroyNotify)g_strfreev);
        for (; *words; words++)
            g_ptr_array_add(names, *words);
    }
}

const char *sort_text(Smt *smt, Z3_sort sort) {
    return g_intern_string(Z3_sort_to_string(smt->z3, sort));
}

static Z3_ast fail_sort(Smt *smt, Operand operand, const char *wanted, const char *what,
                        GError **error) {
    fail_at(error, operand.place, "`%s` wants %s here, and this is %s", what, wanted,
            sort_text(smt, term_sort(smt, operand.term)));
    return NULL;
}

Z3_ast operand_as(Smt *smt, Operand operand, Z3_sort wanted, const char *what, GError **error) {
    Z3_sort sort = term_sort(smt, operand.term);
    if (sort == wanted)
        return operand.term;
    if (sort != smt->ints || wanted != smt_sort(smt, SORT_REAL))
        return fail_sort(smt, operand, sort_text(smt, wanted), what, error);
    return Z3_is_numeral_ast(smt->z3, operand.term)
               ? Z3_mk_numeral(smt->z3, Z3_get_numeral_string(smt->z3, operand.term), wanted)
               : Z3_mk_int2real(smt->z3, operand.term);
}

/* The letters that stand for many sorts. Besides these there are B, I, R and S for Bool, Int, Real
 * and String; `k` and `e` for the keys and elements of the array; `=` and `*` for any sort. */
static const struct {
    char letter;
    Z3_sort_kind kinds[2];
    const char *words;
} classes[] = {
    {'N', {Z3_INT_SORT, Z3_REAL_SORT}, "Int or Real"},
    {'A', {Z3_ARRAY_SORT, Z3_ARRAY_SORT}, "an array"},
    {'T', {Z3_ARRAY_SORT, Z3_ARRAY_SORT}, "a set"},
    {'V', {Z3_BV_SORT, Z3_BV_SORT}, "a bit-vector"},
    {'v', {Z3_BV_SORT, Z3_BV_SORT}, "a bit-vector"},
    {'Q', {Z3_SEQ_SORT, Z3_SEQ_SORT}, "a string or a sequence"},
    {'X', {Z3_RE_SORT, Z3_RE_SORT}, "a regular expression"},
};

static bool check_class(Smt *smt, char letter, Operand operand, const char *name, GError **error) {
    const Z3_sort_kind kind = term_sort_kind(smt, operand.term);
    for (size_t i = 0; i < G_N_ELEMENTS(classes); i++)
        if (classes[i].letter == letter &&
            ((kind != classes[i].kinds[0] && kind != classes[i].kinds[1]) ||
             (letter == 'T' &&
              Z3_get_array_sort_range(smt->z3, term_sort(smt, operand.term)) != smt->bools)))
            return fail_sort(smt, operand, classes[i].words, name, error);
    return true;
}

/* The sort of the first operand that has this letter, or Real if that is Int and another is. */
static Z3_sort shared_sort(Smt *smt, const char *letters, const Operand *operands, char letter) {
    Z3_sort shared = NULL;
    for (size_t i = 0; letters[i]; i++)
        if (letters[i] == letter &&
            (!shared ||
             (shared == smt->ints && term_sort_kind(smt, operands[i].term) == Z3_REAL_SORT)))
            shared = term_sort(smt, operands[i].term);
    return shared;
}

static Z3_sort wanted_sort(Smt *smt, const char *letters, const Operand *operands, size_t index) {
    Z3_sort array = shared_sort(smt, letters, operands, strchr(letters, 'A') ? 'A' : 'T');
    switch (letters[index]) {
    case 'B':
        return smt->bools;
    case 'I':
        return smt->ints;
    case 'R':
        return smt_sort(smt, SORT_REAL);
    case 'S':
        return Z3_mk_string_sort(smt->z3);
    case 'k':
        return Z3_get_array_sort_domain(smt->z3, array);
    case 'e':
        return Z3_get_array_sort_range(smt->z3, array);
    case 'v':
        return term_sort(smt, operands[index].term);
    default:
        return shared_sort(smt, letters, operands, letters[index]);
    }
}

/* A letter for each of `count` operands; NULL if that many will not do. */
static char *letters_for(const Operator *op, const char *name, Place place, size_t count,
                         GError **error) {
    const char *plus = strchr(op->takes, '+');
    const size_t least = strlen(op->takes) - (plus != NULL);
    if (count < least || (count > least && !plus)) {
        fail_at(error, place, "`%s` takes %s%zu operand%s, not %zu", name, plus ? "at least " : "",
                least, least == 1 ? "" : "s", count);
        return NULL;
    }
    if (!plus)
        return g_strdup(op->takes);
    g_autofree char *repeats = g_strnfill(count - least, plus[-1]);
    return g_strdup_printf("%.*s%s%s", (int)(plus - op->takes), op->takes, repeats, plus + 1);
}

static Z3_ast build(Smt *smt, const Operator *op, const Z3_ast *terms, size_t count) {
    Z3_context z3 = smt->z3;
    if (op->unary)
        return op->unary(z3, terms[0]);
    if (op->ternary)
        return op->ternary(z3, terms[0], terms[1], terms[2]);
    if (op->any)
        return count == 1 && op->any != minus ? terms[0] : op->any(z3, (unsigned)count, terms);
    Z3_ast result = op->binary ? terms[0] : smt->yes;
    for (size_t i = 1; i < count; i++)
        result = op->binary ? op->binary(z3, result, terms[i])
                            : smt_and(smt, result, op->chained(z3, terms[i - 1], terms[i]));
    return result;
}

Z3_ast operator_apply(Smt *smt, const Operator *op, const char *name, Place place,
                      const Operand *operands, size_t count, GError **error) {
    g_autofree char *letters = letters_for(op, name, place, count, error);
    g_autofree Z3_ast *terms = g_new0(Z3_ast, count + 3);
    bool ok = letters != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = check_class(smt, letters[i], operands[i], name, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = (terms[i] = operand_as(smt, operands[i], wanted_sort(smt, letters, operands, i), name,
                                    error));
    return ok ? build(smt, op, terms, count) : NULL;
}

bool index_read(const Sexp *sexp, unsigned low, unsigned *index, GError **error) {
    guint64 value = 0;
    const bool valid = g_ascii_string_to_unsigned(sexp->text, 10, low, BITS_MAX, &value, NULL);
    *index = (unsigned)value;
    return valid || fail_at(error, sexp->place, "expected a number from %u to %d", low, BITS_MAX);
}

static Z3_ast extract(Smt *smt, const Sexp *head, Operand operand, GError **error) {
    unsigned high = 0, low = 0;
    if (!check_class(smt, 'V', operand, "extract", error) ||
        !index_read(sexp_item(head, 3), 0, &low, error) ||
        !index_read(sexp_item(head, 2), low, &high, error))
        return NULL;
    if (high < Z3_get_bv_sort_size(smt->z3, term_sort(smt, operand.term)))
        return Z3_mk_extract(smt->z3, high, low, operand.term);
    return fail_sort(smt, operand, "more bits", "extract", error);
}

static Z3_ast divisible(Z3_context z3, unsigned divisor, Z3_ast x) {
    Z3_sort ints = Z3_get_sort(z3, x);
    return Z3_mk_eq(z3, Z3_mk_mod(z3, x, Z3_mk_unsigned_int(z3, divisor, ints)),
                    Z3_mk_int(z3, 0, ints));
}

static const struct {
    const char *name;
    unsigned least;
    bool of_int;
    Z3_ast (*make)(Z3_context, unsigned, Z3_ast);
} indexed[] = {
    {"zero_extend", 0, false, Z3_mk_zero_ext},
    {"sign_extend", 0, false, Z3_mk_sign_ext},
    {"rotate_left", 0, false, Z3_mk_rotate_left},
    {"rotate_right", 0, false, Z3_mk_rotate_right},
    {"repeat", 1, false, Z3_mk_repeat},
    {"int2bv", 1, true, Z3_mk_int2bv},
    {"divisible", 1, true, divisible},
};

Z3_ast operator_apply_indexed(Smt *smt, const Sexp *head, Operand operand, GError **error) {
    if (sexp_fits(head, "ssnn") && sexp_is(sexp_item(head, 1), "extract"))
        return extract(smt, head, operand, error);
    for (size_t i = 0; sexp_fits(head, "ssn") && i < G_N_ELEMENTS(indexed); i++) {
        const char *name = indexed[i].name;
        if (!sexp_is(sexp_item(head, 1), name))
            continue;
        unsigned index = 0;
        const bool fits = index_read(sexp_item(head, 2), indexed[i].least, &index, error) &&
                          (indexed[i].of_int ? !!operand_as(smt, operand, smt->ints, name, error)
                                             : check_class(smt, 'V', operand, name, error));
        return fits ? indexed[i].make(smt->z3, index, operand.term) : NULL;
    }
    fail_at(error, head->place, "unknown indexed function");
    return NULL;
}
