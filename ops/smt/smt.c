#include "ops/smt/smt.h"

#include <z3_spacer.h>

/* Z3's own `timeout` wakes a thread for every check, which costs more than most checks do. */
struct Watchdog {
    Z3_context z3;
    GThread *thread;
    GMutex lock;
    GCond changed;
    gint64 deadline;
    bool checking, dismissed;
};

/* Whether Z3 is searching, where it may run out of time or memory and then gives no answer. Its
 * error handler is given nothing of ours to keep this in. */
static _Thread_local bool searching;

/* At any other time, a term that Z3 refuses is a bug of ours. It would become NULL, and two of
 * those compare equal, so no answer could be trusted after it. Only tests use Z3's parser. */
static void on_error(Z3_context z3, Z3_error_code code) {
    if (code != Z3_PARSER_ERROR && !(searching && (code == Z3_EXCEPTION || code == Z3_MEMOUT_FAIL)))
        g_error("Z3: %s", Z3_get_error_msg(z3, code));
}

Smt *smt_new(void) {
    Z3_global_param_set("model.compact", "false"); /* Models are read, never printed. */
    Z3_config config = Z3_mk_config();
    Z3_context z3 = Z3_mk_context(config);
    Z3_del_config(config);
    Z3_set_error_handler(z3, on_error);
    Smt *smt = g_new(Smt, 1);
    *smt = (Smt){.z3 = z3,
                 .bools = Z3_mk_bool_sort(z3),
                 .ints = Z3_mk_int_sort(z3),
                 .yes = Z3_mk_true(z3),
                 .no = Z3_mk_false(z3),
                 .periods = g_hash_table_new(NULL, NULL),
                 .words = {z3, g_hash_table_new(NULL, NULL), g_hash_table_new(NULL, NULL)}};
    return smt;
}

void smt_free(Smt *smt) {
    smt_set_deadline(smt, 0);
    Z3_del_context(smt->z3);
    g_hash_table_unref(smt->words.of_integer);
    g_hash_table_unref(smt->words.variables);
    g_hash_table_unref(smt->periods);
    g_free(smt);
}

static void *watch(void *data) {
    /* An interrupt that comes just before a check starts is lost, so it is repeated. */
    const gint64 again = 10 * G_TIME_SPAN_MILLISECOND;
    Watchdog *watchdog = data;
    g_mutex_lock(&watchdog->lock);
    for (gint64 wake = watchdog->deadline; !watchdog->dismissed;) {
        if (g_cond_wait_until(&watchdog->changed, &watchdog->lock, wake))
            continue;
        if (watchdog->checking)
            Z3_interrupt(watchdog->z3);
        wake = g_get_monotonic_time() + again;
    }
    g_mutex_unlock(&watchdog->lock);
    return NULL;
}

static void watchdog_set(Watchdog *watchdog, bool *flag, bool value) {
    g_mutex_lock(&watchdog->lock);
    *flag = value;
    g_mutex_unlock(&watchdog->lock);
}

static void watchdog_free(Watchdog *watchdog) {
    watchdog_set(watchdog, &watchdog->dismissed, true);
    g_cond_signal(&watchdog->changed);
    g_thread_join(watchdog->thread);
    g_mutex_clear(&watchdog->lock);
    g_cond_clear(&watchdog->changed);
    g_free(watchdog);
}

void smt_set_deadline(Smt *smt, gint64 deadline) {
    g_clear_pointer(&smt->watchdog, watchdog_free);
    smt->deadline = deadline;
    if (!deadline)
        return;
    Watchdog *watchdog = smt->watchdog = g_new0(Watchdog, 1);
    watchdog->z3 = smt->z3;
    watchdog->deadline = deadline;
    g_mutex_init(&watchdog->lock);
    g_cond_init(&watchdog->changed);
    watchdog->thread = g_thread_new("deadline", watch, watchdog);
}

bool smt_expired(const Smt *smt) {
    return smt->deadline && g_get_monotonic_time() >= smt->deadline;
}

typedef struct {
    Z3_context z3;
    Z3_solver solver;
    Z3_model model;
} Reference;

static void release(void *data) {
    Reference *reference = data;
    if (reference->solver)
        Z3_solver_dec_ref(reference->z3, reference->solver);
    if (reference->model)
        Z3_model_dec_ref(reference->z3, reference->model);
    g_free(reference);
}

static void release_with(Arena *arena, Reference reference) {
    arena_own(arena, g_memdup2(&reference, sizeof reference), release);
}

Z3_solver smt_solver(Smt *smt, Arena *arena) {
    Z3_solver solver = Z3_mk_simple_solver(smt->z3);
    Z3_solver_inc_ref(smt->z3, solver);
    release_with(arena, (Reference){.z3 = smt->z3, .solver = solver});
    /* Otherwise Z3 takes over SIGINT during each check, and answers `unknown` to a Ctrl-C. */
    Z3_params params = Z3_mk_params(smt->z3);
    Z3_params_inc_ref(smt->z3, params);
    Z3_params_set_bool(smt->z3, params, Z3_mk_string_symbol(smt->z3, "ctrl_c"), false);
    Z3_solver_set_params(smt->z3, solver, params);
    Z3_params_dec_ref(smt->z3, params);
    return solver;
}

Z3_model smt_model(Smt *smt, Arena *arena, Z3_solver solver) {
    Z3_model model = Z3_solver_get_model(smt->z3, solver);
    Z3_model_inc_ref(smt->z3, model);
    release_with(arena, (Reference){.z3 = smt->z3, .model = model});
    return model;
}

/* An interrupt leaves the context cancelled until the next check starts, and meanwhile Z3 may drop
 * assertions and refuse to evaluate. */
static void clear_interrupt(Smt *smt) {
    g_autoptr(Arena) arena = arena_new();
    Z3_solver_check(smt->z3, smt_solver(smt, arena));
}

Z3_lbool smt_check(Smt *smt, Z3_solver solver, const Z3_ast *assumptions, size_t count) {
    if (smt_expired(smt))
        return Z3_L_UNDEF;
    if (smt->watchdog)
        watchdog_set(smt->watchdog, &smt->watchdog->checking, true);
    searching = true;
    const Z3_lbool answer =
        Z3_solver_check_assumptions(smt->z3, solver, (unsigned)count, assumptions);
    searching = false;
    if (smt->watchdog)
        watchdog_set(smt->watchdog, &smt->watchdog->checking, false);
    if (!smt_expired(smt))
        return answer;
    clear_interrupt(smt);
    return Z3_L_UNDEF;
}

Z3_ast smt_eliminate(Smt *smt, Z3_model model, const GPtrArray *constants, Z3_ast formula) {
    searching = true;
    Z3_ast projected =
        Z3_qe_model_project(smt->z3, model, constants->len, (Z3_app *)constants->pdata, formula);
    searching = false;
    return projected;
}

Z3_ast smt_fresh(Smt *smt, const char *prefix, Z3_sort sort) {
    return Z3_mk_fresh_const(smt->z3, prefix, sort);
}

Z3_ast smt_variable(Smt *smt, const char *prefix, const Type *type, bool bitwise) {
    if (!bitwise || type->sort != SORT_INT)
        return smt_fresh(smt, prefix, smt_sort(smt, type->sort));
    return word_variable(&smt->words, type, smt_fresh(smt, prefix, word_sort(&smt->words, type)));
}

Z3_sort smt_sort(Smt *smt, Sort sort) {
    return sort == SORT_BOOL   ? smt->bools
           : sort == SORT_REAL ? Z3_mk_real_sort(smt->z3)
                               : smt->ints;
}

Z3_ast smt_int(Smt *smt, Number value) {
    return value == (int64_t)value ? Z3_mk_int64(smt->z3, (int64_t)value, smt->ints)
                                   : Z3_mk_numeral(smt->z3, number_text(value).digits, smt->ints);
}

Z3_ast smt_value(Smt *smt, Sort sort, Number value) {
    if (sort == SORT_REAL)
        return Z3_mk_numeral(smt->z3, number_text(value).digits, smt_sort(smt, sort));
    return sort != SORT_BOOL ? smt_int(smt, value) : value ? smt->yes : smt->no;
}

Z3_ast smt_not(Smt *smt, Z3_ast x) {
    return x == smt->yes ? smt->no : x == smt->no ? smt->yes : Z3_mk_not(smt->z3, x);
}

Z3_ast smt_and(Smt *smt, Z3_ast x, Z3_ast y) {
    if (x == smt->no || y == smt->yes || x == y)
        return x;
    return y == smt->no || x == smt->yes ? y : Z3_mk_and(smt->z3, 2, (Z3_ast[]){x, y});
}

Z3_ast smt_or(Smt *smt, Z3_ast x, Z3_ast y) {
    if (x == smt->yes || y == smt->no || x == y)
        return x;
    return y == smt->yes || x == smt->no ? y : Z3_mk_or(smt->z3, 2, (Z3_ast[]){x, y});
}

Z3_ast smt_implies(Smt *smt, Z3_ast x, Z3_ast y) {
    return smt_or(smt, smt_not(smt, x), y);
}

Z3_ast smt_ite(Smt *smt, Z3_ast test, Z3_ast then, Z3_ast otherwise) {
    if (test == smt->yes || then == otherwise)
        return then;
    if (test == smt->no)
        return otherwise;
    if (then == smt->yes || then == smt->no)
        return then == smt->yes ? smt_or(smt, test, otherwise)
                                : smt_and(smt, smt_not(smt, test), otherwise);
    if (otherwise == smt->yes || otherwise == smt->no)
        return smt_ite(smt, smt_not(smt, test), otherwise, then);
    Z3_ast word = word_choice(&smt->words, test, then, otherwise);
    return word ? word : Z3_mk_ite(smt->z3, test, then, otherwise);
}

/* Small enough that sums of them are Numbers too. */
static bool small_integer(Smt *smt, Z3_ast term, Number *value) {
    int64_t small = 0;
    if (Z3_get_ast_kind(smt->z3, term) != Z3_NUMERAL_AST ||
        Z3_get_sort(smt->z3, term) != smt->ints || !Z3_get_numeral_int64(smt->z3, term, &small))
        return false;
    *value = small;
    return true;
}

static bool both_small(Smt *smt, Z3_ast x, Z3_ast y, Number values[2]) {
    return small_integer(smt, x, &values[0]) && small_integer(smt, y, &values[1]);
}

static Z3_ast compare(Smt *smt, ExprKind kind, Z3_ast (*make)(Z3_context, Z3_ast, Z3_ast), Z3_ast x,
                      Z3_ast y) {
    Z3_ast of_words = word_binary(&smt->words, kind, x, y);
    return of_words ? of_words : make(smt->z3, x, y);
}

static Z3_ast sum(Smt *smt, ExprKind kind, Z3_ast x, Z3_ast y) {
    Z3_ast word = word_binary(&smt->words, kind, x, y);
    return word ? word : (kind == EXPR_ADD ? Z3_mk_add : Z3_mk_sub)(smt->z3, 2, (Z3_ast[]){x, y});
}

Z3_ast smt_eq(Smt *smt, Z3_ast x, Z3_ast y) {
    Number values[2];
    if (x == y || both_small(smt, x, y, values))
        return x == y ? smt->yes : smt->no;
    if (y == smt->yes || y == smt->no)
        return y == smt->yes ? x : smt_not(smt, x);
    return x == smt->yes || x == smt->no ? smt_eq(smt, y, x)
                                         : compare(smt, EXPR_EQUAL, Z3_mk_eq, x, y);
}

Z3_ast smt_lt(Smt *smt, Z3_ast x, Z3_ast y) {
    Number values[2];
    if (both_small(smt, x, y, values))
        return smt_value(smt, SORT_BOOL, values[0] < values[1]);
    return x == y ? smt->no : compare(smt, EXPR_LESS, Z3_mk_lt, x, y);
}

Z3_ast smt_le(Smt *smt, Z3_ast x, Z3_ast y) {
    Number values[2];
    if (both_small(smt, x, y, values))
        return smt_value(smt, SORT_BOOL, values[0] <= values[1]);
    return x == y ? smt->yes : compare(smt, EXPR_LESS_EQUAL, Z3_mk_le, x, y);
}

static bool is_zero(Smt *smt, Z3_ast term) {
    Number value = 0;
    return small_integer(smt, term, &value) && value == 0;
}

Z3_ast smt_add(Smt *smt, Z3_ast x, Z3_ast y) {
    Number values[2];
    if (both_small(smt, x, y, values))
        return smt_int(smt, values[0] + values[1]);
    return is_zero(smt, y) ? x : is_zero(smt, x) ? y : sum(smt, EXPR_ADD, x, y);
}

Z3_ast smt_sub(Smt *smt, Z3_ast x, Z3_ast y) {
    Number values[2];
    if (both_small(smt, x, y, values))
        return smt_int(smt, values[0] - values[1]);
    return is_zero(smt, y) ? x : sum(smt, EXPR_SUBTRACT, x, y);
}

bool smt_is_literal(Smt *smt, Z3_ast term, Number *value) {
    if (term == smt->yes || term == smt->no) {
        *value = term == smt->yes;
        return true;
    }
    return small_integer(smt, term, value) ||
           (Z3_get_ast_kind(smt->z3, term) == Z3_NUMERAL_AST &&
            Z3_get_sort(smt->z3, term) == smt->ints &&
            number_parse(Z3_get_numeral_string(smt->z3, term), value));
}

Z3_ast smt_evaluate(Smt *smt, Z3_model model, Z3_ast term) {
    Z3_ast value = NULL;
    if (!Z3_model_eval(smt->z3, model, term, true, &value))
        g_error("Z3 could not evaluate %s", Z3_ast_to_string(smt->z3, term));
    return value;
}

bool smt_holds(Smt *smt, Z3_model model, Z3_ast formula) {
    return smt_evaluate(smt, model, formula) == smt->yes;
}

Number smt_number(Smt *smt, Z3_model model, Z3_ast term) {
    const Number limit = (Number)1 << 126;
    Z3_ast literal = smt_evaluate(smt, model, term);
    Number value = 0;
    if (smt_is_literal(smt, literal, &value))
        return value;
    return smt_holds(smt, model, smt_lt(smt, literal, smt_int(smt, 0))) ? -limit : limit;
}
