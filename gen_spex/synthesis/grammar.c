#include "gen_spex/synthesis/grammar.h"

#include "ops/lang/parse.h"
#include "ops/run/interpret.h"

#include <string.h>

enum {
    SCALAR = 1 << SHAPE_SCALAR,
    SET = 1 << SHAPE_SET,
    BAG = 1 << SHAPE_BAG,
    MAP = 1 << SHAPE_MAP,
    SEQ = 1 << SHAPE_SEQ,
    KEYED = SET | BAG | MAP,
    COLLECTION = KEYED | SEQ,
    ANY = COLLECTION | SCALAR,
};

/* $c is the variable and $T the type of its values. The rest stand for each argument that suits:
 * $k one that can be a key or an element, $v one that can be a value, $i an integer, $x any.
 * What the type checker refuses, such as the least of some strings, is dropped. */
typedef struct {
    unsigned shapes;
    unsigned cost;
    const char *text;
    const char *negation; /* of a test */
    EffectKind change;    /* of an effect */
} Production;

static const Production test_productions[] = {
    {COLLECTION, 1, "$c.size() == 0", .negation = "$c.size() > 0"},
    {COLLECTION, 1, "$k in $c", .negation = "!($k in $c)"},
    {SEQ, 1, "$i >= $c.size()", .negation = "$i < $c.size()"},
    {SEQ, 1, "$i > $c.size()", .negation = "$i <= $c.size()"},
    {SET | MAP, 4, "$k > $c.max()", .negation = "$k <= $c.max()"},
    {SET | MAP, 4, "$k >= $c.max()", .negation = "$k < $c.max()"},
    {SET | MAP, 4, "$k < $c.min()", .negation = "$k >= $c.min()"},
    {SET | MAP, 4, "$k <= $c.min()", .negation = "$k > $c.min()"},
    {MAP, 3, "$c[$k] == $v", .negation = "$c[$k] != $v"},
    {MAP, 3, "$c[$k] < $i", .negation = "$c[$k] >= $i"},
    {MAP, 3, "$c[$k] == 0", .negation = "$c[$k] != 0"},
    {MAP, 3, "$c[$k] == null", .negation = "$c[$k] != null"},
    {SCALAR, 1, "$c", .negation = "!$c"},
    {SCALAR, 1, "$c == 0", .negation = "$c != 0"},
    {SCALAR, 1, "$c == null", .negation = "$c != null"},
    {SCALAR, 1, "$c == $v", .negation = "$c != $v"},
    {SCALAR, 2, "$c <= 0", .negation = "$c > 0"},
    {SCALAR, 2, "$c < 0", .negation = "$c >= 0"},
    {SCALAR, 2, "$c == 1", .negation = "$c != 1"},
    {SCALAR, 2, "$i > $c", .negation = "$i <= $c"},
    {SCALAR, 2, "$i < $c", .negation = "$i >= $c"},
    {SCALAR, 4, "($c & $i) == 0", .negation = "($c & $i) != 0"},
    {SCALAR, 4, "($c & $i) == $i", .negation = "($c & $i) != $i"},
    {ANY, 2, "$x", .negation = "!$x"},
    {ANY, 2, "$i < 0", .negation = "$i >= 0"},
    {ANY, 3, "$i <= 0", .negation = "$i > 0"},
    {ANY, 3, "$x == 0", .negation = "$x != 0"},
    {ANY, 3, "$x == null", .negation = "$x != null"},
    {ANY, 3, "$x.size() == 0", .negation = "$x.size() > 0"},
};

static const Production value_productions[] = {
    {ANY, 0, .text = "true"},
    {ANY, 0, .text = "false"},
    {ANY, 0, .text = "null"},
    {ANY, 1, .text = "$x"},
    {ANY, 3, .text = "$x.size()"},
    {COLLECTION, 1, .text = "$c.size()"},
    {COLLECTION, 3, .text = "$c.size() + 1"},
    {COLLECTION, 3, .text = "$c.size() - 1"},
    {BAG | SEQ, 2, .text = "$c.count($k)"},
    {BAG, 3, .text = "$c.count($k) + 1"},
    {BAG, 3, .text = "$c.count($k) - 1"},
    {KEYED, 2, .text = "$c.min()"},
    {KEYED, 2, .text = "$c.max()"},
    {MAP, 1, .text = "$c[$k]"},
    {MAP, 3, .text = "$c[$c.min()]"},
    {MAP, 3, .text = "$c[$c.max()]"},
    {MAP, 3, .text = "$c[$k] + 1"},
    {MAP, 3, .text = "$c[$k] + $i"},
    {MAP, 5, .text = "($T)($c[$k] + $i)"},
    {SEQ, 1, .text = "$c.front()"},
    {SEQ, 1, .text = "$c.back()"},
    {SEQ, 2, .text = "$c[$i]"},
    {SEQ, 2, .text = "$c.index_of($k)"},
    {SEQ, 3, .text = "$c.last_index_of($k)"},
    {SET | MAP, 3, .text = "$c.ceiling($k)"},
    {SET | MAP, 3, .text = "$c.floor($k)"},
    {SET | MAP, 4, .text = "$c.ceiling($k + 1)"},
    {SET | MAP, 4, .text = "$c.floor($k - 1)"},
    {MAP, 4, .text = "$c[$c.ceiling($k)]"},
    {MAP, 4, .text = "$c[$c.floor($k)]"},
    {MAP, 5, .text = "$c[$c.ceiling($k + 1)]"},
    {MAP, 5, .text = "$c[$c.floor($k - 1)]"},
    {SCALAR, 1, .text = "$c"},
    {SCALAR, 2, .text = "$c + 1"},
    {SCALAR, 2, .text = "$c - 1"},
    {SCALAR, 2, .text = "$c + $i"},
    {SCALAR, 2, .text = "$c - $i"},
    {SCALAR, 4, .text = "$c & $i"},
    {SCALAR, 4, .text = "($T)($c + 1)"},
    {SCALAR, 4, .text = "($T)($c - 1)"},
    {SCALAR, 4, .text = "($T)($c + $i)"},
    {SCALAR, 4, .text = "($T)($c - $i)"},
};

static const Production quantity_productions[] = {
    {COLLECTION, 4, .text = "$c.size()"}, {SCALAR, 4, .text = "$c"},
    {SCALAR, 5, .text = "$c + $i"},       {BAG, 6, .text = "$c.count($k)"},
    {MAP, 6, .text = "$c[$k]"},           {ANY, 5, .text = "$i"},
    {ANY, 6, .text = "$x.size()"},
};

static const Production effect_productions[] = {
    {ANY, 0, "", .change = EFFECT_NONE},
    {SET | BAG, 1, "$c.add($k);", .change = EFFECT_STORES},
    {KEYED, 1, "$c.remove($k);", .change = EFFECT_REMOVES},
    {KEYED, 2, "$c.remove($c.min());", .change = EFFECT_REMOVES},
    {KEYED, 2, "$c.remove($c.max());", .change = EFFECT_REMOVES},
    {MAP, 1, "$c[$k] = $v;", .change = EFFECT_STORES},
    {MAP, 3, "$c[$k] = 0;", .change = EFFECT_STORES},
    {MAP, 3, "$c[$k] = null;", .change = EFFECT_STORES},
    {MAP, 3, "$c[$k] += 1;", .change = EFFECT_STORES},
    {MAP, 3, "$c[$k] += $i;", .change = EFFECT_STORES},
    {MAP, 3, "$c[$k] -= $i;", .change = EFFECT_STORES},
    {MAP, 5, "$c[$k] = ($T)($c[$k] + 1);", .change = EFFECT_STORES},
    {MAP, 5, "$c[$k] = ($T)($c[$k] + $i);", .change = EFFECT_STORES},
    {MAP, 5, "$c[$k] = ($T)($c[$k] - $i);", .change = EFFECT_STORES},
    {SEQ, 1, "$c.push_back($k);", .change = EFFECT_STORES},
    {SEQ, 1, "$c.push_front($k);", .change = EFFECT_STORES},
    {SEQ, 1, "$c.pop_front();", .change = EFFECT_REMOVES},
    {SEQ, 1, "$c.pop_back();", .change = EFFECT_REMOVES},
    {SEQ, 2, "$c[$i] = $k;", .change = EFFECT_STORES},
    {SEQ, 2, "$c.insert_at($i, $k);", .change = EFFECT_STORES},
    {SEQ, 2, "$c.remove_at($i);", .change = EFFECT_REMOVES},
    {SEQ, 2, "$c.remove($k);", .change = EFFECT_REMOVES},
    {SEQ, 3, "$c.pop_front();\n$c.push_back($k);", .change = EFFECT_STORES},
    {SEQ, 3, "$c.pop_back();\n$c.push_front($k);", .change = EFFECT_STORES},
    {COLLECTION, 2, "$c.clear();", .change = EFFECT_REMOVES},
    {SCALAR, 1, "$c = $v;", .change = EFFECT_STORES},
    {SCALAR, 1, "$c = true;", .change = EFFECT_STORES},
    {SCALAR, 1, "$c = false;", .change = EFFECT_STORES},
    {SCALAR, 1, "$c = null;", .change = EFFECT_STORES},
    {SCALAR, 1, "$c = 0;", .change = EFFECT_STORES},
    {SCALAR, 2, "$c = !$c;", .change = EFFECT_STORES},
    {SCALAR, 1, "$c += 1;", .change = EFFECT_STORES},
    {SCALAR, 1, "$c -= 1;", .change = EFFECT_STORES},
    {SCALAR, 1, "$c += $i;", .change = EFFECT_STORES},
    {SCALAR, 1, "$c -= $i;", .change = EFFECT_STORES},
    {SCALAR, 2, "$c = $c | $v;", .change = EFFECT_STORES},
    {SCALAR, 2, "$c = $c & $v;", .change = EFFECT_STORES},
    {SCALAR, 2, "$c = $c & ~$v;", .change = EFFECT_STORES},
    {SCALAR, 2, "$c = $c ^ $v;", .change = EFFECT_STORES},
    {SCALAR, 3, "$c = ($T)$i;", .change = EFFECT_STORES},
    {SCALAR, 3, "$c = ($T)($c + 1);", .change = EFFECT_STORES},
    {SCALAR, 3, "$c = ($T)($c - 1);", .change = EFFECT_STORES},
    {SCALAR, 3, "$c = ($T)($c + $i);", .change = EFFECT_STORES},
    {SCALAR, 3, "$c = ($T)($c - $i);", .change = EFFECT_STORES},
};

enum {
    COST_CONSTANT = 1,
    COST_ROOM = 4,
    COST_EQUALITY = 3,  /* on top of its quantity's: one odd value is less likely than a limit */
    ORDINARY_MAX = 16,  /* no value from 0 to this is taken to be an odd one */
    CONSTANTS_SEEN = 8, /* results that take more values than this are not constants */
};

static char *replaced(const char *text, const char *mark, const char *with) {
    GString *out = g_string_new(text);
    g_string_replace(out, mark, with, 0);
    return g_string_free(out, FALSE);
}

char *grammar_fill_in(const char *text, const char *number) {
    return replaced(text, NUMBER_MARK, number);
}

static bool fits_in(const Type *type, const Type *wider) {
    return wider && type->sort == wider->sort && type->min >= wider->min && type->max <= wider->max;
}

static bool suits(const Grammar *grammar, char placeholder, const Type *type) {
    const Variable *variable = grammar->variable;
    return placeholder == 'k'   ? fits_in(type, variable->key ? variable->key : variable->value)
           : placeholder == 'v' ? fits_in(type, variable->value)
           : placeholder == 'i' ? type->sort == SORT_INT
                                : true;
}

/* Appends `text` to `texts` once for each way of filling in its placeholders. */
static void expand(const Grammar *grammar, const char *text, GPtrArray *texts) {
    const char *at = strchr(text, '$');
    if (!at) {
        g_ptr_array_add(texts, arena_strdup(grammar->arena, text));
        return;
    }
    const char mark[] = {'$', at[1], '\0'};
    const Variable *variable = grammar->variable;
    if (at[1] == 'c' || at[1] == 'T') {
        g_autofree char *next =
            replaced(text, mark, at[1] == 'c' ? variable->name : variable->value->name);
        expand(grammar, next, texts);
        return;
    }
    for (size_t i = 0; i < grammar->op->n_args; i++)
        if (suits(grammar, at[1], grammar->op->fields[i].type)) {
            g_autofree char *next = replaced(text, mark, grammar->op->fields[i].name);
            expand(grammar, next, texts);
        }
}

static GPtrArray *texts_of(const Grammar *grammar, const Production *production, const char *text) {
    GPtrArray *texts = arena_list(grammar->arena);
    if (text && production->shapes & 1U << grammar->variable->shape)
        expand(grammar, text, texts);
    return texts;
}

/* The text with its number; no text if `list` has been offered it before. */
static Snippet new_snippet(Grammar *grammar, const GPtrArray *list, const char *text,
                           Number number) {
    g_autofree char *filled = grammar_fill_in(text, number_text(number).digits);
    char *key = arena_printf(grammar->arena, "%p %s", (const void *)list, filled);
    return g_hash_table_add(grammar->known, key) ? snippet_at(grammar->arena, (Place){0}, filled)
                                                 : (Snippet){0};
}

/* Adds the term if it is new, and is of one of the sorts that `list` is for. */
static void add_term(Grammar *grammar, GPtrArray *list, Term term) {
    const Snippet snippet = new_snippet(grammar, list, term.text, term.number);
    const Operation *op = grammar->op;
    if (snippet.text && list != grammar->values)
        term.expr = check_text(grammar->scope, &snippet,
                               list == grammar->tests ? SORT_BOOL : SORT_INT, NULL);
    for (size_t i = op->n_args;
         snippet.text && list == grammar->values && !term.expr && i < op->n_fields; i++)
        term.expr = check_text(grammar->scope, &snippet, op->fields[i].type->sort, NULL);
    if (term.expr)
        g_ptr_array_add(list, arena_own(grammar->arena, g_memdup2(&term, sizeof term), g_free));
}

static void add_terms(Grammar *grammar, GPtrArray *list, const Production *productions,
                      size_t count) {
    for (const Production *production = productions; production < productions + count; production++)
        for (int negated = 0; negated < 2; negated++) {
            const GPtrArray *texts =
                texts_of(grammar, production, negated ? production->negation : production->text);
            LIST_FOR_EACH (const char, text, texts)
                add_term(grammar, list, (Term){.text = text, .cost = production->cost});
        }
}

Grammar *grammar_new(Arena *arena, const Description *state, const Operation *op) {
    Grammar *grammar = arena_alloc(arena, Grammar, 1);
    *grammar = (Grammar){.arena = arena,
                         .variable = description_variable(state, 0),
                         .op = op,
                         .scope = description_scope(state, arena),
                         .known = arena_table(arena, g_str_hash, g_str_equal),
                         .tests = arena_list(arena),
                         .values = arena_list(arena),
                         .quantities = arena_list(arena)};
    for (size_t i = 0; i < op->n_args; i++)
        scope_add_local(grammar->scope, op->fields[i].name, op->fields[i].type->sort, false);
    add_terms(grammar, grammar->tests, test_productions, G_N_ELEMENTS(test_productions));
    add_terms(grammar, grammar->values, value_productions, G_N_ELEMENTS(value_productions));
    add_terms(grammar, grammar->quantities, quantity_productions,
              G_N_ELEMENTS(quantity_productions));
    return grammar;
}

static void add_effect(Grammar *grammar, Effect effect) {
    const Snippet snippet = new_snippet(grammar, grammar->effects, effect.text, effect.number);
    Stmt *model = snippet.text ? parse_statements(grammar->arena, &snippet, NULL) : NULL;
    if (!model || !check_model(grammar->scope, model, SORT_VOID, NULL))
        return;
    const size_t n_args = grammar->op->n_args;
    effect.op =
        (Operation){.n_args = n_args, .n_fields = n_args, .model = model, .frame_size = n_args};
    g_ptr_array_add(grammar->effects,
                    arena_own(grammar->arena, g_memdup2(&effect, sizeof effect), g_free));
}

static void add_assignment(Grammar *grammar, Number number) {
    const char *text =
        arena_printf(grammar->arena, "%s = " NUMBER_MARK ";", grammar->variable->name);
    if (grammar->variable->shape == SHAPE_SCALAR)
        add_effect(grammar, (Effect){text, .cost = 2, .number = number, .change = EFFECT_STORES});
}

const GPtrArray *grammar_effects(Grammar *grammar) {
    if (grammar->effects)
        return grammar->effects;
    grammar->effects = arena_list(grammar->arena);
    for (size_t i = 0; i < G_N_ELEMENTS(effect_productions); i++) {
        const Production *production = &effect_productions[i];
        const GPtrArray *texts = texts_of(grammar, production, production->text);
        LIST_FOR_EACH (const char, text, texts)
            add_effect(grammar,
                       (Effect){text, .cost = production->cost, .change = production->change});
    }
    add_assignment(grammar, grammar->variable->initial);
    return grammar->effects;
}

const Effect *grammar_find_effect(Grammar *grammar, const char *text) {
    const GPtrArray *effects = grammar_effects(grammar);
    LIST_FOR_EACH (const Effect, effect, effects)
        if (g_str_equal(effect->text, text))
            return effect;
    return NULL;
}

static size_t count_numbered(const GPtrArray *terms, const char *text) {
    size_t count = 0;
    LIST_FOR_EACH (const Term, term, terms)
        count += g_str_equal(term->text, text);
    return count;
}

static void add_numbered(Grammar *grammar, Term term) {
    LIST_FOR_EACH (const Term, known, grammar->values)
        if (known->number == term.number && g_str_equal(known->text, term.text))
            return;
    if (term.number > ORDINARY_MAX || term.number < 0
            ? count_numbered(grammar->values, term.text) < ORDINARY_MAX + CONSTANTS_SEEN
            : true)
        add_term(grammar, grammar->values, term);
}

void grammar_add_results(Grammar *grammar, const State *before, const Call *call) {
    const Variable *variable = grammar->variable;
    for (size_t i = call->op->n_args; i < call->op->n_fields; i++) {
        if (call->op->fields[i].type->sort != SORT_INT)
            continue;
        add_numbered(grammar, (Term){NUMBER_MARK, .cost = call->values[i] ? COST_CONSTANT : 0,
                                     .number = call->values[i]});
        if (before->stores[0].scalar == 0 && call->values[i] > 1)
            add_numbered(grammar,
                         (Term){arena_printf(grammar->arena, NUMBER_MARK " - %s%s", variable->name,
                                             variable->shape == SHAPE_SCALAR ? "" : ".size()"),
                                .cost = COST_ROOM, .number = call->values[i]});
    }
}

static void add_threshold(Grammar *grammar, const Term *quantity, const char *relation,
                          const char *negation, Number number, unsigned cost) {
    for (int negated = 0; negated < 2; negated++)
        add_term(grammar, grammar->tests,
                 (Term){arena_printf(grammar->arena, "%s %s " NUMBER_MARK, quantity->text,
                                     negated ? negation : relation),
                        .cost = quantity->cost + cost, .number = number, .is_threshold = true,
                        .is_capacity = quantity->expr->kind == EXPR_SIZE});
}

void grammar_add_thresholds(Grammar *grammar, const Recorder *recorder, const State *before,
                            const Call *call) {
    grammar_effects(grammar);
    LIST_FOR_EACH (const Term, quantity, grammar->quantities) {
        const Number value = interpret_expr(quantity->expr, before, call->values, NULL);
        const Number inside = value < 0 ? value + 1 : value - 1;
        const bool names_inside =
            quantity->expr->kind != EXPR_SIZE && !recorder_mentions(recorder, value) &&
            (recorder_mentions(recorder, inside) || quantity->expr->kind == EXPR_ADD);
        if (value < 0)
            add_threshold(grammar, quantity, names_inside ? "<" : "<=", names_inside ? ">=" : ">",
                          names_inside ? inside : value, 0);
        else if (value > 0)
            add_threshold(grammar, quantity, names_inside ? ">" : ">=", names_inside ? "<=" : "<",
                          names_inside ? inside : value, 0);
        if (quantity->expr->kind == EXPR_LOCAL && (value < 0 || value > ORDINARY_MAX))
            add_threshold(grammar, quantity, "==", "!=", value, COST_EQUALITY);
        if (quantity->expr->kind == EXPR_ADD)
            add_assignment(grammar, inside);
    }
}
