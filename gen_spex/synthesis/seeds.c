#include "gen_spex/synthesis/seeds.h"

#include "gen_spex/synthesis/names.h"

enum {
    WRITERS_MAX = 12,   /* that are considered */
    SEEDS_PER_STATE = 2 /* of one type and effect: the first writer may be a poor one */
};

typedef struct {
    Arena *arena;
    Recorder *recorder;
    GPtrArray *writers;  /* of Operation * */
    GPtrArray *types;    /* of Type *: the integers that are returned, and a wide one */
    GArray *initial;     /* of Number: 0, and what calls with no arguments say of a new object */
    GArray *seeds;       /* of Seed */
    GHashTable *offered; /* from a kind of seed to how many there are */
} SeedList;

/* Each operation with 1 for its arguments, after `first` if that is given. */
static GPtrArray *ask_each(Recorder *recorder, const Call *first) {
    GPtrArray *recordings = recordings_new();
    LIST_FOR_EACH (const Operation, op, recorder->operations) {
        Script *script = recordings_add(recordings);
        if (first)
            recorder_append(recorder, script, first);
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] = type_draw(op->fields[i].type, 1);
        recorder_append(recorder, script, &call);
    }
    recorder_run_all(recorder, recordings);
    return recordings;
}

/* How many operations answer differently after this call. */
static size_t count_affected(Recorder *recorder, const GPtrArray *fresh, const Call *call) {
    g_autoptr(GPtrArray) after = ask_each(recorder, call);
    size_t count = 0;
    for (guint i = 0; i < after->len && !recorder->stopped; i++) {
        const Recording *x = fresh->pdata[i], *y = after->pdata[i];
        if (script_length(y->script) < 2)
            continue;
        const Call one = script_get(x->script, 0), other = script_get(y->script, 1);
        count += x->made[0] != y->made[1] || !call_same_results(&one, &other);
    }
    return count;
}

/* One argument at a time is also tried as 0, in case it is a position. */
static size_t count_most_affected(Recorder *recorder, const GPtrArray *fresh, const Operation *op) {
    size_t most = 0;
    for (size_t zero = op->n_args + 1; zero-- > 0 && most == 0;) {
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] = type_draw(op->fields[i].type, i != zero);
        most = count_affected(recorder, fresh, &call);
    }
    return most;
}

static void find_writers(SeedList *list, const GPtrArray *fresh) {
    const GPtrArray *operations = list->recorder->operations;
    for (guint i = 0; i < operations->len && list->writers->len < WRITERS_MAX; i++)
        if (count_most_affected(list->recorder, fresh, operations->pdata[i]) > 0)
            g_ptr_array_add(list->writers, operations->pdata[i]);
}

static void find_scalars(SeedList *list, const GPtrArray *fresh) {
    g_array_set_size(list->initial, 1);
    LIST_FOR_EACH (const Recording, recording, fresh) {
        if (script_length(recording->script) == 0)
            continue;
        const Call call = script_get(recording->script, 0);
        for (size_t i = call.op->n_args; i < call.op->n_fields; i++) {
            const Type *type = call.op->fields[i].type;
            if (type->sort != SORT_INT || type->n_members)
                continue;
            if (!g_ptr_array_find(list->types, type, NULL))
                g_ptr_array_insert(list->types, call.op->n_args ? -1 : 0, (Type *)type);
            if (call.op->n_args == 0 && call.values[i] != 0 && list->initial->len < 3)
                g_array_append_val(list->initial, call.values[i]);
        }
    }
    if (!g_ptr_array_find(list->types, type_named("long long", false), NULL))
        g_ptr_array_add(list->types, (Type *)type_named("long long", false));
}

/* The state cannot be declared with an enum, so it takes an integer type that holds any. */
static const Type *stored_type(const Operation *op, int argument) {
    const Type *type = argument < 0 ? NULL : op->fields[argument].type;
    return type && type->n_members ? type_named("long long", false) : type;
}

/* In `effect`, $c is the variable, and $k and $v are the arguments. */
static void offer(SeedList *list, Seed seed, const char *name, const char *effect) {
    const Description *description = list->recorder->description;
    seed.variable.name = names_unused(list->arena, description, name);
    char *kind =
        arena_printf(list->arena, "%s %s %s %d", effect,
                     (char *)arena_own(list->arena, variable_type_text(&seed.variable), g_free),
                     number_text(seed.variable.initial).digits,
                     seed.op->n_args > 1 ? seed.key * FIELDS_MAX + seed.value : 0);
    const guint count = GPOINTER_TO_UINT(g_hash_table_lookup(list->offered, kind));
    if (count == SEEDS_PER_STATE)
        return;
    g_hash_table_insert(list->offered, kind, GUINT_TO_POINTER(count + 1));
    GString *text = g_string_new(effect);
    g_string_replace(text, "$c", seed.variable.name, 0);
    g_string_replace(text, "$k", seed.key < 0 ? "" : seed.op->fields[seed.key].name, 0);
    g_string_replace(text, "$v", seed.value < 0 ? "" : seed.op->fields[seed.value].name, 0);
    seed.effect = arena_finish(list->arena, text);
    g_array_append_val(list->seeds, seed);
}

static void offer_elements(SeedList *list, Shape shape, const char *effect) {
    LIST_FOR_EACH (const Operation, op, list->writers)
        for (int i = 0; i < (int)op->n_args; i++) {
            Seed seed = {{.shape = shape}, op, .key = i, .value = -1};
            *(shape == SHAPE_SEQ ? &seed.variable.value : &seed.variable.key) = stored_type(op, i);
            offer(list, seed, "items", effect);
        }
}

static void offer_maps(SeedList *list) {
    LIST_FOR_EACH (const Operation, op, list->writers)
        for (int i = 0; i < (int)op->n_args; i++)
            for (int j = 0; j < (int)op->n_args; j++) {
                const Variable map = {
                    .shape = SHAPE_MAP, .key = stored_type(op, i), .value = stored_type(op, j)};
                if (i != j)
                    offer(list, (Seed){map, op, .key = i, .value = j}, "entries", "$c[$k] = $v;");
            }
}

static void offer_counters(SeedList *list, const Operation *op, Number initial) {
    LIST_FOR_EACH (const Type, type, list->types) {
        Seed seed = {{.value = type, .initial = initial}, op, .key = -1, .value = -1};
        if (!type_holds(type, initial))
            continue;
        if (op->n_args == 0) {
            offer(list, seed, "count", "$c += 1;");
            offer(list, seed, "count", "$c -= 1;");
        }
        for (seed.value = 0; seed.value < (int)op->n_args; seed.value++)
            if (op->fields[seed.value].type->sort == SORT_INT) {
                offer(list, seed, "total", "$c += $v;");
                offer(list, seed, "total", "$c -= $v;");
            }
    }
}

static void offer_registers(SeedList *list, const Operation *op, Number initial) {
    for (int i = 0; i < (int)op->n_args; i++) {
        const Type *type = stored_type(op, i);
        if (initial == 0 || (type->sort == SORT_INT && type_holds(type, initial)))
            offer(list,
                  (Seed){{.value = type, .initial = initial},
                         op,
                         .key = -1,
                         .value = i,
                         .overwrites = true},
                  "value", "$c = $v;");
    }
    if (op->n_args == 0 && initial == 0)
        offer(list, (Seed){{.value = type_named("bool", false)}, op, .key = -1, .value = -1},
              "flag", "$c = true;");
}

GArray *seeds_propose(Arena *arena, Recorder *recorder) {
    SeedList list = {arena,
                     recorder,
                     arena_list(arena),
                     arena_list(arena),
                     arena_array(arena, sizeof(Number)),
                     arena_array(arena, sizeof(Seed)),
                     arena_table(arena, g_str_hash, g_str_equal)};
    g_autoptr(GPtrArray) fresh = ask_each(recorder, NULL);
    if (recorder->stopped)
        return list.seeds;
    find_writers(&list, fresh);
    find_scalars(&list, fresh);
    ARRAY_FOR_EACH (const Number, initial, list.initial)
        LIST_FOR_EACH (const Operation, op, list.writers)
            offer_registers(&list, op, *initial);
    offer_elements(&list, SHAPE_SET, "$c.add($k);");
    offer_elements(&list, SHAPE_BAG, "$c.add($k);");
    offer_maps(&list);
    offer_elements(&list, SHAPE_SEQ, "$c.push_back($k);");
    offer_elements(&list, SHAPE_SEQ, "$c.push_front($k);");
    ARRAY_FOR_EACH (const Number, initial, list.initial)
        LIST_FOR_EACH (const Operation, op, list.writers)
            offer_counters(&list, op, *initial);
    return list.seeds;
}

bool seed_append(const Seed *seed, const Recorder *recorder, Script *script, Number key,
                 Number value) {
    Call call = {.op = seed->op};
    /* Another argument may be a position. If not, it varies, to show that it does not matter. */
    const Number others[] = {seed->variable.shape == SHAPE_SEQ ? 0 : value, 1, 0};
    for (size_t tries = 0; tries < G_N_ELEMENTS(others); tries++) {
        for (int i = 0; i < (int)call.op->n_args; i++)
            call.values[i] = type_draw(call.op->fields[i].type, i == seed->key     ? key
                                                                : i == seed->value ? value
                                                                                   : others[tries]);
        if (recorder_append(recorder, script, &call))
            return true;
    }
    return false;
}
