/* The same few scripts are run again and again with their arguments in disguise. If the answers
 * change in more than the disguise, the code depends on what the disguise altered. */
#include "harness/explore/kind_inference.h"

#include <string.h>

enum { SCRIPTS = 24, SYMBOLS = 4, LENGTH_MAX = 60, SENTINELS_MAX = 4, BUDGET = 2000000 };

typedef enum { PLAIN, LOW, BETWEEN, HIGH, REVERSED, DISGUISES } Disguise;

/* 0 is never disguised, since it is so often special. The rest fit any type, and exceed any count.
 */
static const Number disguises[DISGUISES][SYMBOLS] = {
    {0, 1, 2, 3}, {0, 67, 79, 97}, {0, 73, 86, 101}, {0, 107, 113, 126}, {0, 97, 79, 67}};

/* A field of an operation. */
typedef struct {
    const Operation *op;
    size_t field;
    Disguise disguise;
    Kind *kind;
} TestedField;

typedef struct {
    CodeProfile *profile;
    BatchRunner *batches;
    GRand *random;
    Script *scripts[SCRIPTS]; /* their arguments are symbols */
    TestedField *slots;       /* FIELDS_MAX for each operation */
    GPtrArray *arguments;     /* of Slot *: those that are no flags */
} Renaming;

static TestedField *slot_of(const Renaming *masque, const Operation *op, size_t field) {
    return &masque->slots[op->index * FIELDS_MAX + field];
}

static const Type *slot_type(const TestedField *slot) {
    return slot->op->fields[slot->field].type;
}

static Kind *kind_of(const TestedField *slot) {
    return kind_root(slot->kind);
}

/* The first argument of each kind. */
static GPtrArray *one_of_each_kind(const Renaming *masque) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    GPtrArray *firsts = g_ptr_array_new();
    for (guint i = 0; i < masque->arguments->len; i++)
        if (g_hash_table_add(seen, kind_of(masque->arguments->pdata[i])))
            g_ptr_array_add(firsts, masque->arguments->pdata[i]);
    return firsts;
}

static bool can_unite(const TestedField *x, const TestedField *y) {
    return kind_of(x) != kind_of(y) && slot_type(x)->sort == slot_type(y)->sort;
}

static Call symbolic_call(const Renaming *masque, const Operation *op) {
    Call call = {.op = op};
    for (size_t i = 0; i < op->n_args; i++)
        call.values[i] = (Number)draw_below(masque->random, SYMBOLS);
    return call;
}

static bool append_disguised(const Renaming *masque, Call call, Script *script) {
    for (size_t i = 0; i < call.op->n_args; i++) {
        const FieldUsage *usage = generator_field(masque->profile->generator, call.op, i);
        const Disguise disguise = slot_of(masque, call.op, i)->disguise;
        /* 1 is the plainest value, unless `requires` or an enum rules it out. */
        call.values[i] = disguise == PLAIN && usage->few[0] != 1
                             ? usage->few[(size_t)call.values[i] % MAX(usage->n_few, 1)]
                             : disguises[disguise][call.values[i]];
    }
    return generator_append(masque->profile->generator, &call, script);
}

static void add_scripts(const Renaming *masque) {
    for (size_t i = 0; i < SCRIPTS; i++) {
        Script *script = batch_add(masque->batches);
        for (size_t at = 0; at < script_length(masque->scripts[i]); at++)
            append_disguised(masque, script_get(masque->scripts[i], at), script);
    }
}

/* The symbol that `value` disguises, or -1. */
static int symbol_of(Disguise disguise, Number value) {
    for (int symbol = 1; symbol < SYMBOLS; symbol++)
        if (disguises[disguise][symbol] == value)
            return symbol;
    return -1;
}

static Number undisguised(Number value, bool reversed) {
    for (Disguise disguise = LOW; disguise <= HIGH; disguise++) {
        const int symbol = symbol_of(reversed ? REVERSED : disguise, value);
        if (symbol > 0)
            return symbol;
    }
    return value;
}

typedef void ResultVisitor(Renaming *masque, TestedField *slot, Number value, void *data);

/* Runs the scripts in the present disguises, and takes those off. */
static void perform(Renaming *masque, ResultVisitor *visit, void *data) {
    batch_clear(masque->batches);
    add_scripts(masque);
    for (guint i = 0; i < masque->arguments->len; i++)
        ((TestedField *)masque->arguments->pdata[i])->disguise = PLAIN;
    if (!batch_run(masque->batches))
        return;
    for (size_t i = 0; i < SCRIPTS; i++) {
        const Script *script = batch_result(masque->batches, i)->script;
        for (size_t at = 0; at < script_length(script); at++) {
            const CallInPlace call = script_at(script, at);
            for (size_t j = call.op->n_args; j < call.op->n_fields; j++)
                visit(masque, slot_of(masque, call.op, j), call.values[j], data);
        }
    }
}

typedef struct {
    guint64 digest;
    bool reversed;
} Answers;

static void digest_answer(Renaming *masque, TestedField *slot, Number value, void *data) {
    (void)masque, (void)slot;
    Answers *answers = data;
    answers->digest = digest_add(answers->digest, undisguised(value, answers->reversed));
}

static void disguise_kind(const Renaming *masque, const TestedField *slot, Disguise disguise) {
    for (guint i = 0; i < masque->arguments->len; i++)
        if (slot && kind_of(masque->arguments->pdata[i]) == kind_of(slot))
            ((TestedField *)masque->arguments->pdata[i])->disguise = disguise;
}

static guint64 answers_of_two(Renaming *masque, TestedField *x, Disguise of_x, TestedField *y,
                              Disguise of_y) {
    Answers answers = {0};
    disguise_kind(masque, x, of_x);
    disguise_kind(masque, y, of_y);
    perform(masque, digest_answer, &answers);
    return answers.digest;
}

static guint64 answers_of_kind(Renaming *masque, const TestedField *slot, Disguise disguise) {
    Answers answers = {.reversed = disguise == REVERSED};
    disguise_kind(masque, slot, disguise);
    perform(masque, digest_answer, &answers);
    return answers.digest;
}

static void follow_flow(Renaming *masque, TestedField *slot, Number value, void *argument) {
    (void)masque;
    if (symbol_of(LOW, value) > 0 && !type_is_choice(slot_type(slot)) && can_unite(argument, slot))
        kind_unite(kind_of(argument), slot->kind);
}

/* Digests the results that are as large as a sum of disguised arguments. */
static void digest_sums(Renaming *masque, TestedField *slot, Number value, void *digest) {
    (void)masque, (void)slot;
    if (ABS(value) >= 2 * disguises[LOW][1] &&
        ABS(value) <= LENGTH_MAX * disguises[BETWEEN][SYMBOLS - 1])
        *(guint64 *)digest = digest_add(*(guint64 *)digest, value);
}

/* Of two kinds: whether it matters that y is equal to x, rather than what y is. */
static bool are_compared(Renaming *masque, TestedField *x, TestedField *y) {
    return answers_of_two(masque, x, LOW, y, LOW) != answers_of_two(masque, x, LOW, y, BETWEEN) &&
           answers_of_two(masque, x, HIGH, y, LOW) == answers_of_two(masque, x, HIGH, y, BETWEEN);
}

/* Returns whether any kinds were united. */
static bool unite_compared(Renaming *masque, const Budget *budget) {
    g_autoptr(GPtrArray) firsts = one_of_each_kind(masque);
    bool united = false;
    for (guint i = 0; i < firsts->len * firsts->len && batch_affords(masque->batches, budget);
         i++) {
        TestedField *x = firsts->pdata[i / firsts->len], *y = firsts->pdata[i % firsts->len];
        if (can_unite(x, y) && are_compared(masque, x, y)) {
            kind_unite(x->kind, y->kind);
            united = true;
        }
    }
    return united;
}

/* More than once, since `low <= x` may show only when x and `high` are disguised together. */
static void unite_related(Renaming *masque) {
    for (guint i = 0; i < masque->arguments->len; i++) {
        TestedField *argument = g_ptr_array_index(masque->arguments, i);
        argument->disguise = LOW;
        perform(masque, follow_flow, argument);
    }
    const Budget budget = batch_budget(masque->batches, BUDGET);
    while (unite_compared(masque, &budget))
        continue;
}

static void classify_kinds(Renaming *masque) {
    g_autoptr(GPtrArray) firsts = one_of_each_kind(masque);
    const guint64 plain = answers_of_kind(masque, NULL, PLAIN);
    for (guint i = 0; i < firsts->len; i++) {
        const TestedField *slot = firsts->pdata[i];
        if (slot_type(slot)->sort != SORT_INT)
            continue;
        Kind *kind = kind_of(slot);
        kind->numeric = answers_of_kind(masque, slot, LOW) != plain;
        kind->ordered = kind->numeric || answers_of_kind(masque, slot, REVERSED) != plain;
    }
}

/* All numeric values are of one kind, with the integer results that are copies of no argument.
 * Other such results, and all flags, are of another. */
static void assign_kinds(const Renaming *masque) {
    g_autoptr(GHashTable) passed = g_hash_table_new(NULL, NULL);
    Kind *numbers = kind_new(masque->profile->arena, 2), *others = numbers + 1;
    numbers->numeric = numbers->ordered = true;
    for (guint i = 0; i < masque->arguments->len; i++)
        g_hash_table_add(passed, kind_of(masque->arguments->pdata[i]));
    for (size_t i = 0; i < generator_n_ops(masque->profile->generator) * FIELDS_MAX; i++) {
        const TestedField *slot = &masque->slots[i];
        if (!slot->op)
            continue;
        const bool is_number =
            slot_type(slot)->sort == SORT_INT && !type_is_choice(slot_type(slot));
        if (kind_of(slot)->numeric || !g_hash_table_contains(passed, kind_of(slot)))
            kind_unite(kind_of(slot)->numeric || is_number ? numbers : others, slot->kind);
        masque->profile->generator->ops[slot->op->index].fields[slot->field].kind = kind_of(slot);
    }
}

static void collect_constant(Renaming *masque, TestedField *slot, Number value, void *data) {
    (void)data;
    Kind *kind = kind_of(slot);
    const bool unexplained = kind->numeric
                                 ? value == -1 || ABS(value) > (Number)LENGTH_MAX * SYMBOLS
                                 : value < 0 || value >= SYMBOLS;
    if (slot_type(slot)->sort != SORT_INT || type_is_choice(slot_type(slot)) || !unexplained ||
        kind->constants->len >= SENTINELS_MAX)
        return;
    kind_add_constant(kind, expr_literal(masque->profile->arena, SORT_INT, value));
    boundary_values_add_constant(masque->profile->generator->boundaries, value);
}

/* Appends what takes the place of a call; a change to the script. Returns whether that ends with
 * the call itself, and it should answer as before. */
typedef bool Rewrite(const Renaming *masque, const TestedField *slot, Call call, Script *script);

/* Whether the calls answer in the rewritten scripts as they do in the plain ones. */
static bool answers_stand(const Renaming *masque, const TestedField *slot, Rewrite *rewrite) {
    BatchRunner *batches = masque->batches;
    g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(size_t)); /* 0 for none */
    batch_clear(batches);
    add_scripts(masque);
    for (size_t i = 0; i < SCRIPTS; i++) {
        Script *rewritten = batch_add(batches);
        const Script *plain = batch_result(batches, i)->script;
        for (size_t at = 0; at < script_length(plain); at++) {
            const bool kept = rewrite(masque, slot, script_get(plain, at), rewritten);
            const size_t place = kept ? script_length(rewritten) : 0;
            g_array_append_val(places, place);
        }
    }
    bool same = batch_run(batches);
    const size_t *place = (const size_t *)places->data;
    for (size_t i = 0; same && i < SCRIPTS; i++)
        for (size_t at = 0; same && at < script_length(batch_result(batches, i)->script);
             at++, place++)
            same = !*place || runs_agree_at(batch_result(batches, i), at,
                                            batch_result(batches, SCRIPTS + i), *place - 1);
    return same;
}

static bool interleave(const Renaming *masque, const TestedField *slot, Call call, Script *script) {
    if (draw_below(masque->random, 3) == 0)
        append_disguised(masque, symbolic_call(masque, slot->op), script);
    script_append(script, &call);
    return true;
}

/* Passes 1 in the place of a greater argument. */
static bool pay_one(const Renaming *masque, const TestedField *slot, Call call, Script *script) {
    const bool changes = call.op == slot->op && call.values[slot->field] > 1;
    call.values[slot->field] = changes ? 1 : call.values[slot->field];
    return generator_append(masque->profile->generator, &call, script) && !changes;
}

/* The same, and then the rest in a second call. */
static bool pay_in_parts(const Renaming *masque, const TestedField *slot, Call call,
                         Script *script) {
    if (pay_one(masque, slot, call, script))
        return true;
    call.values[slot->field]--;
    generator_append(masque->profile->generator, &call, script);
    return false;
}

/* Even if no result shows the sum, it makes no difference in how many parts it is given. */
static bool is_summed(Renaming *masque, TestedField *argument) {
    guint64 digests[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        argument->disguise = i ? BETWEEN : LOW;
        perform(masque, digest_sums, &digests[i]);
    }
    return digests[0] != digests[1] || (answers_stand(masque, argument, pay_in_parts) &&
                                        !answers_stand(masque, argument, pay_one));
}

/* A sum may start from any value of its kind. Narrower and unsigned types wrap, as C defines. */
static void mark_summed(Renaming *masque) {
    TestedField *const *arguments = (TestedField **)masque->arguments->pdata;
    g_autoptr(GHashTable) summed = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < masque->arguments->len; i++)
        if (slot_type(arguments[i])->min <= G_MININT && kind_of(arguments[i])->numeric &&
            is_summed(masque, arguments[i]))
            g_hash_table_add(summed, kind_of(arguments[i]));
    for (guint i = 0; i < masque->arguments->len; i++)
        masque->profile->generator->ops[arguments[i]->op->index]
            .fields[arguments[i]->field]
            .summed = slot_type(arguments[i])->min <= G_MININT &&
                      g_hash_table_contains(summed, kind_of(arguments[i]));
}

/* Twice in one process, and once more in another. */
static void check_steadiness(const Renaming *masque) {
    BatchRunner *batches = masque->batches;
    g_autoptr(Arena) arena = arena_new();
    Run earlier[SCRIPTS];
    for (int round = 0; round < 3; round++) {
        if (round == 2)
            runner_refresh(batches->runner);
        batch_clear(batches);
        add_scripts(masque);
        for (size_t i = 0; i < SCRIPTS && (i > 0 || batch_run(batches)); i++) {
            const Run *run = batch_result(batches, i);
            const size_t length = script_length(run->script);
            if (round > 0 && !batch_expect_same(batches, &earlier[i], run, length))
                return;
            earlier[i] = *run;
            earlier[i].script =
                arena_own(arena, script_copy(run->script), (GDestroyNotify)script_free);
            earlier[i].made = memcpy(arena_alloc(arena, bool, length), run->made, length);
        }
    }
}

/* Each script leaves out some operations, so that in some the state grows large. */
static Script *symbolic_script(const Renaming *masque) {
    const size_t n_ops = generator_n_ops(masque->profile->generator);
    const size_t rare = draw_below(masque->random, n_ops),
                 often = draw_below(masque->random, n_ops);
    Script *script = script_new();
    for (size_t i = 0; i < MIN(16 + 3 * n_ops, LENGTH_MAX); i++) {
        const size_t index = draw_below(masque->random, n_ops);
        const Call call = symbolic_call(
            masque, description_op(masque->profile->description, index == rare ? often : index));
        script_append(script, &call);
    }
    return script;
}

void kind_inference_run(CodeProfile *profile) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    const size_t n_ops = generator_n_ops(profile->generator);
    Renaming masque = {profile, profile->batches, random,
                       .slots = arena_alloc(arena, TestedField, n_ops * FIELDS_MAX),
                       .arguments = arena_list(arena)};
    for (size_t i = 0; i < n_ops; i++) {
        const Operation *op = description_op(profile->description, i);
        for (size_t j = 0; j < op->n_fields; j++) {
            *slot_of(&masque, op, j) =
                (TestedField){.op = op, .field = j, .kind = kind_new(profile->arena, 1)};
            if (j < op->n_args && !type_is_choice(op->fields[j].type))
                g_ptr_array_add(masque.arguments, slot_of(&masque, op, j));
        }
    }
    for (size_t i = 0; i < SCRIPTS; i++)
        masque.scripts[i] = arena_own(arena, symbolic_script(&masque), (GDestroyNotify)script_free);
    check_steadiness(&masque);
    for (size_t i = 0; i < n_ops; i++) {
        const Operation *op = description_op(profile->description, i);
        profile->generator->ops[i].only_reads =
            op->n_fields > op->n_args &&
            answers_stand(&masque, slot_of(&masque, op, 0), interleave);
    }
    unite_related(&masque);
    classify_kinds(&masque);
    mark_summed(&masque);
    assign_kinds(&masque);
    perform(&masque, collect_constant, NULL);
}
