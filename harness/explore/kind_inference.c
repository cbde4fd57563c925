/* The same few scripts are run again and again with their arguments renamed. If the answers change
 * in more than that renaming, the code depends on the size or order that it altered. */
#include "harness/explore/kind_inference.h"

#include <string.h>

enum {
    SCRIPTS = 24,
    SYMBOLS = 4,     /* few, so that calls share them, but enough to have one between two others */
    LENGTH_MAX = 60, /* calls; so no count reaches a renamed value */
    SENTINELS_MAX = 4, /* constants of one kind, such as -1 for "not found" */
    CODES_MAX = 3,     /* values of a status, or ERRORS_MAX if none is positive */
    ERRORS_MAX = 8,
    BUDGET = 2000000, /* calls, to try the kinds against each other in pairs */
};

typedef enum { PLAIN, LOW, BETWEEN, HIGH, REVERSED, RENAMINGS } Renaming;

/* 0 is often special, so it is never renamed. The rest fit any type, and exceed any count. */
static const Number renamings[RENAMINGS][SYMBOLS] = {
    {0, 1, 2, 3}, {0, 67, 79, 97}, {0, 73, 86, 101}, {0, 107, 113, 126}, {0, 97, 79, 67}};

/* A field of an operation. */
typedef struct {
    const Operation *op;
    size_t field;
    Renaming renaming;
    Kind *kind;
    GArray *shown; /* of Number: the first few values of a result */
    FieldUse use;
} TestedField;

typedef struct {
    Arena *arena; /* of the kinds */
    Generator *generator;
    BatchRunner *batches;
    GRand *random;
    Script *scripts[SCRIPTS]; /* their arguments are symbols */
    TestedField *slots;       /* FIELDS_MAX for each operation */
    GPtrArray *arguments;     /* of Slot *: those that are no flags */
} KindInference;

static TestedField *slot_of(const KindInference *self, const Operation *op, size_t field) {
    return &self->slots[op->index * FIELDS_MAX + field];
}

static const Type *slot_type(const TestedField *slot) {
    return slot->op->fields[slot->field].type;
}

static Kind *kind_of(const TestedField *slot) {
    return kind_root(slot->kind);
}

/* The first argument of each kind. */
static GPtrArray *one_of_each_kind(const KindInference *self) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    GPtrArray *firsts = g_ptr_array_new();
    for (guint i = 0; i < self->arguments->len; i++)
        if (g_hash_table_add(seen, kind_of(self->arguments->pdata[i])))
            g_ptr_array_add(firsts, self->arguments->pdata[i]);
    return firsts;
}

static bool can_unite(const TestedField *x, const TestedField *y) {
    return kind_of(x) != kind_of(y) && slot_type(x)->sort == slot_type(y)->sort;
}

static Call symbolic_call(const KindInference *self, const Operation *op) {
    Call call = {.op = op};
    for (size_t i = 0; i < op->n_args; i++)
        call.values[i] = (Number)draw_below(self->random, SYMBOLS);
    return call;
}

static bool append_renamed(const KindInference *self, Call call, Script *script) {
    for (size_t i = 0; i < call.op->n_args; i++) {
        const FieldUsage *usage = generator_field(self->generator, call.op, i);
        const Renaming renaming = slot_of(self, call.op, i)->renaming;
        /* 1 is the plainest value, unless `requires` or an enum rules it out. */
        call.values[i] = renaming == PLAIN && usage->few[0] != 1
                             ? usage->few[(size_t)call.values[i] % MAX(usage->n_few, 1)]
                             : renamings[renaming][call.values[i]];
    }
    return generator_append(self->generator, &call, script);
}

static void add_scripts(const KindInference *self) {
    for (size_t i = 0; i < SCRIPTS; i++) {
        Script *script = batch_add(self->batches);
        for (size_t at = 0; at < script_length(self->scripts[i]); at++)
            append_renamed(self, script_get(self->scripts[i], at), script);
    }
}

/* The symbol that `value` stands for, or -1. */
static int symbol_of(Renaming renaming, Number value) {
    for (int symbol = 1; symbol < SYMBOLS; symbol++)
        if (renamings[renaming][symbol] == value)
            return symbol;
    return -1;
}

static Number unrenamed(Number value, bool reversed) {
    for (Renaming renaming = LOW; renaming <= HIGH; renaming++) {
        const int symbol = symbol_of(reversed ? REVERSED : renaming, value);
        if (symbol > 0)
            return symbol;
    }
    return value;
}

typedef void ResultVisitor(KindInference *self, TestedField *slot, Number value, void *data);

/* Runs the scripts in the present renamings, and resets those. */
static void run_renamed(KindInference *self, ResultVisitor *visit, void *data) {
    batch_clear(self->batches);
    add_scripts(self);
    for (guint i = 0; i < self->arguments->len; i++)
        ((TestedField *)self->arguments->pdata[i])->renaming = PLAIN;
    if (!batch_run(self->batches))
        return;
    for (size_t i = 0; i < SCRIPTS; i++) {
        const Script *script = batch_result(self->batches, i)->script;
        for (size_t at = 0; at < script_length(script); at++) {
            const CallInPlace call = script_at(script, at);
            for (size_t j = call.op->n_args; j < call.op->n_fields; j++)
                visit(self, slot_of(self, call.op, j), call.values[j], data);
        }
    }
}

typedef struct {
    guint64 digest;
    bool reversed;
} AnswerDigest;

static void digest_answer(KindInference *self, TestedField *slot, Number value, void *data) {
    (void)self, (void)slot;
    AnswerDigest *answers = data;
    answers->digest = digest_add(answers->digest, unrenamed(value, answers->reversed));
}

static void rename_kind(const KindInference *self, const TestedField *slot, Renaming renaming) {
    for (guint i = 0; i < self->arguments->len; i++)
        if (slot && kind_of(self->arguments->pdata[i]) == kind_of(slot))
            ((TestedField *)self->arguments->pdata[i])->renaming = renaming;
}

static guint64 answers_of_kind(KindInference *self, const TestedField *slot, Renaming renaming) {
    AnswerDigest answers = {.reversed = renaming == REVERSED};
    rename_kind(self, slot, renaming);
    run_renamed(self, digest_answer, &answers);
    return answers.digest;
}

static guint64 answers_of_two(KindInference *self, TestedField *x, Renaming of_x, TestedField *y,
                              Renaming of_y) {
    rename_kind(self, x, of_x);
    return answers_of_kind(self, y, of_y);
}

static void follow_flow(KindInference *self, TestedField *slot, Number value, void *argument) {
    (void)self;
    if (symbol_of(LOW, value) > 0 && !type_is_choice(slot_type(slot)) && can_unite(argument, slot))
        kind_unite(kind_of(argument), slot->kind);
}

/* Digests the results that are as large as a sum of renamed arguments. */
static void digest_sums(KindInference *self, TestedField *slot, Number value, void *digest) {
    (void)self, (void)slot;
    if (ABS(value) >= 2 * renamings[LOW][1] &&
        ABS(value) <= LENGTH_MAX * renamings[BETWEEN][SYMBOLS - 1])
        *(guint64 *)digest = digest_add(*(guint64 *)digest, value);
}

/* Of two kinds: whether it matters that y is equal to x, rather than what y is. */
static bool are_compared(KindInference *self, TestedField *x, TestedField *y) {
    return answers_of_two(self, x, LOW, y, LOW) != answers_of_two(self, x, LOW, y, BETWEEN) &&
           answers_of_two(self, x, HIGH, y, LOW) == answers_of_two(self, x, HIGH, y, BETWEEN);
}

/* Returns whether any kinds were united. */
static bool unite_compared(KindInference *self, const Budget *budget) {
    g_autoptr(GPtrArray) firsts = one_of_each_kind(self);
    bool united = false;
    for (guint i = 0; i < firsts->len * firsts->len && batch_affords(self->batches, budget); i++) {
        TestedField *x = firsts->pdata[i / firsts->len], *y = firsts->pdata[i % firsts->len];
        if (can_unite(x, y) && are_compared(self, x, y)) {
            kind_unite(x->kind, y->kind);
            united = true;
        }
    }
    return united;
}

/* More than once, since `low <= x` may show only when x and `high` are renamed together. */
static void unite_related(KindInference *self) {
    LIST_FOR_EACH (TestedField, argument, self->arguments) {
        argument->renaming = LOW;
        run_renamed(self, follow_flow, argument);
    }
    const Budget budget = batch_budget(self->batches, BUDGET);
    while (unite_compared(self, &budget))
        continue;
}

static void classify_kinds(KindInference *self) {
    g_autoptr(GPtrArray) firsts = one_of_each_kind(self);
    const guint64 plain = answers_of_kind(self, NULL, PLAIN);
    LIST_FOR_EACH (const TestedField, slot, firsts) {
        if (slot_type(slot)->sort != SORT_INT)
            continue;
        Kind *kind = kind_of(slot);
        kind->numeric = answers_of_kind(self, slot, LOW) != plain;
        kind->ordered = kind->numeric || answers_of_kind(self, slot, REVERSED) != plain;
    }
}

static void note_shown(KindInference *self, TestedField *slot, Number value, void *data) {
    (void)self, (void)data;
    if (slot->shown->len <= ERRORS_MAX)
        numbers_add_once(slot->shown, value);
}

/* Of an integer result that is a copy of no argument. */
static FieldUse use_of_result(const TestedField *slot) {
    const Number far = (Number)1 << 40; /* from 0, and from where a size wraps round */
    size_t positive = 0, scattered = 0;
    ARRAY_FOR_EACH (const Number, value, slot->shown) {
        positive += *value > 0;
        scattered += ABS(*value) > far && ABS(*value) < slot_type(slot)->max - far;
    }
    return scattered > 1                                             ? USE_OPAQUE
           : slot->shown->len <= (positive ? CODES_MAX : ERRORS_MAX) ? USE_CODE
                                                                     : USE_VALUE;
}

/* The kind that `slot` shares with the first field whose type is the same enum. */
static Kind *kind_of_enum(const KindInference *self, const TestedField *slot) {
    const TestedField *first = self->slots;
    while (!first->op || !g_str_equal(slot_type(first)->name, slot_type(slot)->name))
        first++;
    return kind_of(first);
}

/* All numeric values are of one kind, with the integer results that are copies of no argument. But
 * each enum, status and digest is of its own. Other such results, and all flags, are of another. */
static void assign_kinds(KindInference *self, OpProfile *ops) {
    g_autoptr(GHashTable) passed = g_hash_table_new(NULL, NULL);
    Kind *numbers = kind_new(self->arena, 2), *others = numbers + 1;
    numbers->numeric = numbers->ordered = true;
    run_renamed(self, note_shown, NULL);
    LIST_FOR_EACH (TestedField, argument, self->arguments) {
        g_hash_table_add(passed, kind_of(argument));
        argument->renaming = LOW;
    }
    run_renamed(self, note_shown, NULL);
    for (size_t i = 0; i < generator_n_ops(self->generator) * FIELDS_MAX; i++) {
        TestedField *slot = &self->slots[i];
        if (!slot->op)
            continue;
        const bool is_integer = slot_type(slot)->sort == SORT_INT;
        if (slot_type(slot)->n_members) {
            slot->use = USE_CODE;
            slot->kind = kind_of_enum(self, slot);
        } else if (kind_of(slot)->numeric) {
            kind_unite(numbers, slot->kind);
        } else if (!g_hash_table_contains(passed, kind_of(slot))) {
            slot->use = is_integer ? use_of_result(slot) : USE_VALUE;
            if (slot->use == USE_VALUE)
                kind_unite(is_integer ? numbers : others, slot->kind);
        }
        self->generator->ops[slot->op->index].fields[slot->field].kind = kind_of(slot);
        ops[slot->op->index].uses[slot->field] = slot->use;
    }
}

static void collect_constant(KindInference *self, TestedField *slot, Number value, void *data) {
    (void)data;
    Kind *kind = kind_of(slot);
    const bool unexplained = kind->numeric
                                 ? value == -1 || ABS(value) > (Number)LENGTH_MAX * SYMBOLS
                                 : value < 0 || value >= SYMBOLS;
    if (slot_type(slot)->sort != SORT_INT || slot->use != USE_VALUE || !unexplained ||
        kind->constants->len >= SENTINELS_MAX)
        return;
    kind_add_constant(kind, expr_literal(self->arena, SORT_INT, value));
    boundary_values_add_constant(self->generator->boundaries, value);
}

/* Appends what takes the place of a call; a change to the script. Returns whether that ends with
 * the call itself, and it should answer as before. */
typedef bool Rewrite(const KindInference *self, const TestedField *slot, Call call, Script *script);

/* Whether the calls answer in the rewritten scripts as they do in the plain ones. */
static bool answers_stay(const KindInference *self, const TestedField *slot, Rewrite *rewrite) {
    BatchRunner *batches = self->batches;
    g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(size_t)); /* 0 for none */
    batch_clear(batches);
    add_scripts(self);
    for (size_t i = 0; i < SCRIPTS; i++) {
        Script *rewritten = batch_add(batches);
        const Script *plain = batch_result(batches, i)->script;
        for (size_t at = 0; at < script_length(plain); at++) {
            const bool kept = rewrite(self, slot, script_get(plain, at), rewritten);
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

static bool interleave(const KindInference *self, const TestedField *slot, Call call,
                       Script *script) {
    if (draw_below(self->random, 3) == 0)
        append_renamed(self, symbolic_call(self, slot->op), script);
    script_append(script, &call);
    return true;
}

/* Passes 1 in the place of a greater argument. */
static bool pass_one(const KindInference *self, const TestedField *slot, Call call,
                     Script *script) {
    const bool changes = call.op == slot->op && call.values[slot->field] > 1;
    call.values[slot->field] = changes ? 1 : call.values[slot->field];
    return generator_append(self->generator, &call, script) && !changes;
}

/* The same, and then the rest in a second call. */
static bool pass_in_parts(const KindInference *self, const TestedField *slot, Call call,
                          Script *script) {
    if (pass_one(self, slot, call, script))
        return true;
    call.values[slot->field]--;
    generator_append(self->generator, &call, script);
    return false;
}

/* Even if no result shows the sum, it makes no difference in how many parts it is given. */
static bool is_summed(KindInference *self, TestedField *argument) {
    guint64 digests[2] = {0};
    for (size_t i = 0; i < 2; i++) {
        argument->renaming = i ? BETWEEN : LOW;
        run_renamed(self, digest_sums, &digests[i]);
    }
    return digests[0] != digests[1] ||
           (answers_stay(self, argument, pass_in_parts) && !answers_stay(self, argument, pass_one));
}

/* A sum may start from any value of its kind. Narrower and unsigned types wrap, as C defines. */
static void mark_summed(KindInference *self) {
    TestedField *const *arguments = (TestedField **)self->arguments->pdata;
    g_autoptr(GHashTable) summed = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < self->arguments->len; i++)
        if (slot_type(arguments[i])->min <= G_MININT && kind_of(arguments[i])->numeric &&
            is_summed(self, arguments[i]))
            g_hash_table_add(summed, kind_of(arguments[i]));
    for (guint i = 0; i < self->arguments->len; i++)
        self->generator->ops[arguments[i]->op->index].fields[arguments[i]->field].summed =
            slot_type(arguments[i])->min <= G_MININT &&
            g_hash_table_contains(summed, kind_of(arguments[i]));
}

/* Twice in one process, and once more in another. */
static void check_determinism(const KindInference *self) {
    BatchRunner *batches = self->batches;
    g_autoptr(Arena) arena = arena_new();
    Run earlier[SCRIPTS];
    for (int round = 0; round < 3; round++) {
        if (round == 2)
            runner_refresh(batches->runner);
        batch_clear(batches);
        add_scripts(self);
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
static Script *symbolic_script(const KindInference *self) {
    const size_t n_ops = generator_n_ops(self->generator);
    const size_t rare = draw_below(self->random, n_ops), often = draw_below(self->random, n_ops);
    Script *script = script_new();
    for (size_t i = 0; i < MIN(16 + 3 * n_ops, LENGTH_MAX); i++) {
        const size_t index = draw_below(self->random, n_ops);
        const Call call = symbolic_call(
            self, description_op(self->generator->description, index == rare ? often : index));
        script_append(script, &call);
    }
    return script;
}

void kind_inference_run(CodeProfile *profile) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    const size_t n_ops = generator_n_ops(profile->generator);
    KindInference self = {profile->arena,
                          profile->generator,
                          profile->batches,
                          random,
                          .slots = arena_alloc(arena, TestedField, n_ops * FIELDS_MAX),
                          .arguments = arena_list(arena)};
    for (size_t i = 0; i < n_ops; i++) {
        const Operation *op = description_op(profile->description, i);
        for (size_t j = 0; j < op->n_fields; j++) {
            *slot_of(&self, op, j) = (TestedField){.op = op,
                                                   .field = j,
                                                   .kind = kind_new(profile->arena, 1),
                                                   .shown = arena_array(arena, sizeof(Number))};
            if (j < op->n_args && !type_is_choice(op->fields[j].type))
                g_ptr_array_add(self.arguments, slot_of(&self, op, j));
        }
    }
    for (size_t i = 0; i < SCRIPTS; i++)
        self.scripts[i] = arena_own(arena, symbolic_script(&self), (GDestroyNotify)script_free);
    check_determinism(&self);
    for (size_t i = 0; i < n_ops; i++) {
        const Operation *op = description_op(profile->description, i);
        profile->generator->ops[i].only_reads =
            op->n_fields > op->n_args && !batch_forbids(profile->batches, op) &&
            answers_stay(&self, slot_of(&self, op, 0), interleave);
    }
    unite_related(&self);
    classify_kinds(&self);
    mark_summed(&self);
    assign_kinds(&self, profile->ops);
    run_renamed(&self, collect_constant, NULL);
}
