/* Random nondeterministic Servois files over a few values, in all three views, against brute force.
 * The conditions are judged by the interpreter of models, which shares nothing with their reader.
 */
#include "gen_spex/spaces/inference.h"
#include "ops/read/read.h"
#include "ops/run/interpret.h"

#include <criterion/criterion.h>

enum { STATES = 3, KEYS = 2, METHODS = 2, OUTCOMES = 2 * STATES, FILES = 25 };

/* Outcome number o is the new state o / 2 and the result o % 2. A call with none is not allowed. */
typedef struct {
    unsigned outcomes[METHODS][STATES][KEYS];
} Table;

static Table table_new(guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    Table table;
    for (int i = 0; i < METHODS * STATES * KEYS; i++) {
        const int x = i / KEYS % STATES, kind = g_rand_int_range(random, 0, 10);
        const unsigned any = 1U << g_rand_int_range(random, 0, OUTCOMES), stays = 1U << 2 * x;
        table.outcomes[i / KEYS / STATES][x][i % KEYS] = kind == 0  ? 0
                                                         : kind < 3 ? any | stays
                                                         : kind < 6 ? any
                                                                    : stays;
    }
    return table;
}

static void write_outcomes(GString *out, unsigned outcomes) {
    const bool several = outcomes & (outcomes - 1);
    g_string_append(out, several ? "(or" : "");
    for (int o = 0; o < OUTCOMES; o++)
        if (outcomes >> o & 1)
            g_string_append_printf(out, " (and (= x_new %d) %s)", o / 2, o % 2 ? "r" : "(not r)");
    g_string_append(out, several ? ")" : "");
}

static char *table_text(const Table *table) {
    GString *out = g_string_new("state: [{name: x, type: Int}]\nmethods:\n");
    for (int m = 0; m < METHODS; m++) {
        g_autoptr(GString) allowed = g_string_new(NULL), ensured = g_string_new(NULL);
        for (int i = 0; i < STATES * KEYS; i++) {
            g_autofree char *here = g_strdup_printf("(and (= x %d) (= k %d))", i / KEYS, i % KEYS);
            const unsigned outcomes = table->outcomes[m][i / KEYS][i % KEYS];
            if (!outcomes)
                continue;
            g_string_append(allowed, here);
            g_string_append_printf(ensured, "(=> %s ", here);
            write_outcomes(ensured, outcomes);
            g_string_append_c(ensured, ')');
        }
        g_string_append_printf(out,
                               "- name: m%d\n  args: [{name: k, type: Int}]\n"
                               "  return: [{name: r, type: Bool}]\n"
                               "  requires: (or false %s)\n  ensures: (and true %s)\n",
                               m, allowed->str, ensured->str);
    }
    return g_string_free(out, FALSE);
}

/* The ends of one order, as bits: 4 * state + 2 * a.ret + b.ret, and STUCK if it can be refused. */
enum { STUCK = 1 << 4 * STATES };

static unsigned ends_of(const Table *table, const size_t *ops, const int *keys, int x, int first) {
    const unsigned firsts = table->outcomes[ops[first]][x][keys[first]];
    unsigned ends = firsts ? 0 : STUCK;
    for (int o = 0; o < OUTCOMES; o++) {
        if (!(firsts >> o & 1))
            continue;
        const unsigned seconds = table->outcomes[ops[!first]][o / 2][keys[!first]];
        ends |= seconds ? 0 : STUCK;
        for (int p = 0; p < OUTCOMES; p++)
            ends |= (seconds >> p & 1) << (p / 2 * 4 + (o % 2 << !first) + (p % 2 << first));
    }
    return ends;
}

/* What the executions that look alike in the view have among them. */
enum { COMMUTES = 1, CONFLICTS = 2, ADMITTED = 4, LOOKS = STATES * KEYS * KEYS * 4 };

static void survey(const Table *table, const size_t *ops, View view, const Expr *condition,
                   State *state, unsigned *looks) {
    for (int i = 0; i < STATES * KEYS * KEYS; i++) {
        const int x = i / KEYS / KEYS, keys[] = {i / KEYS % KEYS, i % KEYS};
        const unsigned ab = ends_of(table, ops, keys, x, 0), ba = ends_of(table, ops, keys, x, 1);
        const bool commutes = ab == ba && !(ab & (ab - 1));
        state->stores[0].scalar = x;
        for (int end = 0; end < 4 * STATES; end++) {
            const Number frame[] = {keys[0], end >> 1 & 1, keys[1], end & 1};
            const int look = (view == VIEW_STATE ? i : i % (KEYS * KEYS)) * 4 +
                             (view == VIEW_CALLS ? end % 4 : 0);
            if ((ab | ba) >> end & 1)
                looks[look] |= (commutes ? COMMUTES : CONFLICTS) |
                               (interpret_expr(condition, state, frame, NULL) ? ADMITTED : 0);
        }
    }
}

static void judge(const Table *table, const Description *twin, View view, const Pair *pair,
                  const char *text) {
    g_autoptr(Arena) arena = arena_new();
    const Snippet snippet = snippet_whole(arena, "condition", pair->condition);
    const Operation *op = description_op(twin, 0);
    const Expr *condition = condition_parse(arena, twin, op, op, view, &snippet, NULL);
    cr_assert_not_null(condition, "`%s` is not in the infix language", pair->condition);
    g_autoptr(State) state = state_new(twin);
    unsigned looks[LOOKS] = {0};
    survey(table, (const size_t[]){pair->a, pair->b}, view, condition, state, looks);
    bool mixed = false, right = true;
    for (int i = 0; i < LOOKS; i++) {
        const unsigned kinds = looks[i] & (COMMUTES | CONFLICTS);
        mixed |= kinds == (COMMUTES | CONFLICTS);
        right &= (kinds == COMMUTES) == !!(looks[i] & ADMITTED);
    }
    cr_expect(right && pair->precision == (mixed ? PRECISION_CONSERVATIVE : PRECISION_EXACT),
              "m%zu/m%zu, %s view: %s, %s\n%s", pair->a, pair->b, view_name(view), pair->condition,
              precision_name(pair->precision), text);
}

Test(servois_brute, conditions_are_sound_weakest_and_rightly_labelled) {
    g_autoptr(Description) twin =
        read_yaml_text("twin.yaml",
                       "{spex: 1, name: twin, state: {x: int}, operations: "
                       "{m: {args: {k: int}, returns: bool, model: return true;}}}",
                       NULL);
    g_autoptr(Smt) smt = smt_new();
    for (guint32 seed = 0; seed < FILES; seed++) {
        const Table table = table_new(seed);
        g_autofree char *text = table_text(&table);
        g_autoptr(Description) description = read_yaml_text("random.yml", text, NULL);
        cr_assert_not_null(description, "%s", text);
        Inference inference = {.description = description};
        cr_assert(infer_validate(smt, &inference, NULL), "%s", text);
        for (inference.view = VIEW_CALLS; inference.view <= VIEW_STATE; inference.view++)
            for (size_t i = 0; i < 3; i++) {
                g_autoptr(Pair) pair = infer_pair(smt, &inference, i / 2, i > 0, NULL);
                judge(&table, twin, inference.view, pair, text);
            }
    }
}
