#include "harness/explore/sums.h"

#include "harness/generate/value_pool.h"

enum {
    LEAST_TOTAL = 8,    /* short scripts meet any below this */
    STEPS_EXAMINED = 3, /* of one argument: places where doubling it changes the answers */
    THRESHOLDS_MAX = 8,
    HISTORIES = 8, /* on which overflow is looked for */
};

/* One argument of one operation. */
typedef struct {
    CodeProfile *profile;
    const Operation *op;
    size_t field;
} Amount;

static void append_amount(const Amount *amount, Number value, Script *script) {
    const Generator *generator = amount->profile->generator;
    Call call = {.op = amount->op};
    for (size_t i = 0; i < call.op->n_args; i++) {
        const FieldUsage *usage = generator_field(generator, call.op, i);
        call.values[i] = i == amount->field ? value : usage->few[i % MAX(usage->n_few, 1)];
    }
    generator_append(generator, &call, script);
}

static void append_every_operation(const Amount *amount, Script *script) {
    const Generator *generator = amount->profile->generator;
    for (int reads = 1; reads >= 0; reads--)
        for (size_t i = 0; i < generator_n_ops(generator); i++)
            if (generator->ops[i].only_reads == reads)
                append_amount(&(Amount){amount->profile, description_op(generator->description, i),
                                        FIELDS_MAX},
                              0, script);
}

/* A digest of the flags and statuses with which a new object answers after these amounts, of which
 * the second may be 0 for none. */
static guint64 flags_after(const Amount *amount, Number first, Number second) {
    BatchRunner *batches = amount->profile->batches;
    batch_clear(batches);
    Script *script = batch_add(batches);
    append_amount(amount, first, script);
    if (second)
        append_amount(amount, second, script);
    const size_t start = script_length(script);
    append_every_operation(amount, script);
    guint64 digest = 0;
    for (size_t at = batch_run(batches) ? start : G_MAXSIZE; at < script_length(script); at++) {
        const CallInPlace call = script_at(script, at);
        for (size_t i = call.op->n_args; i < call.op->n_fields; i++)
            if (call.op->fields[i].type->sort == SORT_BOOL ||
                amount->profile->ops[call.op->index].uses[i] == USE_CODE)
                digest = digest_add(digest, call.values[i]);
    }
    return digest;
}

/* The answers after `low` are `before`, and those after `high` are not. */
static void add_threshold_between(const Amount *amount, Number low, Number high, guint64 before) {
    while (high - low > 1) {
        const Number middle = low + (high - low) / 2;
        *(flags_after(amount, middle, 0) == before ? &low : &high) = middle;
    }
    const Number half = high / 2;
    const Threshold threshold = {amount->op, amount->field, high};
    if (flags_after(amount, half, low - half) == before &&
        flags_after(amount, half, high - half) != before &&
        amount->profile->thresholds->len < THRESHOLDS_MAX)
        g_array_append_val(amount->profile->thresholds, threshold);
}

static void find_thresholds(const Amount *amount) {
    enum { GROWTH = 4 };
    const Number greatest = MIN(amount->op->fields[amount->field].type->max, G_MAXINT32);
    guint64 before = flags_after(amount, LEAST_TOTAL, 0);
    size_t steps = 0;
    for (Number low = LEAST_TOTAL; low < greatest && steps < STEPS_EXAMINED; low *= GROWTH) {
        const Number high = MIN(low * GROWTH, greatest);
        const guint64 after = flags_after(amount, high, 0);
        if (after != before)
            add_threshold_between(amount, low, high, before);
        steps += after != before;
        before = after;
    }
}

static bool ends_alike(const Run *one, const Run *other, size_t count) {
    const size_t x = script_length(one->script), y = script_length(other->script);
    return run_digest(one, x - count, x) == run_digest(other, y - count, y);
}

static bool shows_huge_negative(const Run *run) {
    for (size_t at = 0; at < script_length(run->script); at++) {
        const CallInPlace call = script_at(run->script, at);
        for (size_t i = call.op->n_args; i < call.op->n_fields; i++)
            if (call.values[i] < G_MININT32 / 2)
                return true;
    }
    return false;
}

/* A sum that wraps round turns negative, or is back where it was after twice the greatest value and
 * 2 more. A sanitizer ends the process instead. */
static bool overflows_after(const Amount *amount, const Script *history, const Script *later) {
    enum { NOTHING, TWO, ROUND, GREATEST, LEAST, TRIALS, AMOUNTS_MAX = 3 };
    const Type *type = amount->op->fields[amount->field].type;
    const Number trials[TRIALS][AMOUNTS_MAX] = {[TWO] = {2},
                                                [ROUND] = {type->max, type->max, 2},
                                                [GREATEST] = {1, type->max},
                                                [LEAST] = {type->min}};
    BatchRunner *batches = amount->profile->batches;
    batch_clear(batches);
    for (size_t i = 0; i < TRIALS; i++) {
        Script *script = batch_add(batches);
        script_extend(script, history);
        for (size_t j = 0; j < AMOUNTS_MAX && trials[i][j]; j++)
            append_amount(amount, trials[i][j], script);
        script_extend(script, later);
    }
    if (batch_risk(batches, 1) > 0 || !batch_works(batches))
        return true;
    const Run *runs = batch_result(batches, 0);
    return shows_huge_negative(&runs[GREATEST]) || shows_huge_negative(&runs[LEAST]) ||
           (!ends_alike(&runs[NOTHING], &runs[TWO], script_length(later)) &&
            ends_alike(&runs[NOTHING], &runs[ROUND], script_length(later)));
}

static bool overflows(const Amount *amount) {
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    for (size_t i = 0; i < HISTORIES; i++) {
        g_autoptr(Script) history = script_new(), later = script_new();
        const ValuePool pool = {amount->profile->generator, random, {1, 2, 3}, .count = 3};
        value_pool_script(&pool, i, history);
        append_every_operation(amount, later);
        value_pool_script(&pool, i, later);
        if (overflows_after(amount, history, later))
            return true;
    }
    return false;
}

static bool *summed(const Amount *amount) {
    return &amount->profile->generator->ops[amount->op->index].fields[amount->field].summed;
}

/* They are all of one kind, and one sum that overflows may be made of any of them. */
static void free_signed_amounts(const GArray *amounts) {
    g_autoptr(GPtrArray) bounded = g_ptr_array_new();
    ARRAY_FOR_EACH (Amount, amount, amounts)
        if (*summed(amount))
            g_ptr_array_add(bounded, amount);
    bool any = false;
    LIST_FOR_EACH (const Amount, amount, bounded) {
        *summed(amount) = false;
        any = any || overflows(amount);
    }
    LIST_FOR_EACH (const Amount, amount, bounded)
        *summed(amount) = any;
}

void sums_examine(CodeProfile *profile) {
    g_autoptr(GArray) amounts = g_array_new(FALSE, FALSE, sizeof(Amount));
    LIST_FOR_EACH (const Operation, op, profile->description->operations)
        for (Amount amount = {profile, op, 0}; amount.field < op->n_args; amount.field++)
            if (type_is_quantity(op->fields[amount.field].type))
                g_array_append_val(amounts, amount);
    free_signed_amounts(amounts);
    ARRAY_FOR_EACH (const Amount, amount, amounts)
        if (!profile->generator->ops[amount->op->index].only_reads)
            find_thresholds(amount);
}
