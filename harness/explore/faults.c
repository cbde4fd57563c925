#include "harness/explore/faults.h"

#include "harness/generate/draw.h"

enum { PLAIN_MAX = 8 }; /* or the number of calls, so that each may have a value of its own */

static bool is_plain(const Type *type, Value value, size_t calls) {
    return type_is_choice(type) ||
           (value >= (type->sort != SORT_INT) && value <= (Number)MAX(calls, PLAIN_MAX));
}

/* Writes the calls with small arguments for the unusual ones, equal ones staying equal. Returns the
 * last call that had any, which has no `op` if there is none. */
static Call write_plainly(const BatchRunner *batches, const Script *calls, Script *plain) {
    g_autoptr(GArray) unusual = g_array_new(FALSE, FALSE, sizeof(Number));
    Call last = {0};
    for (size_t at = 0; at < script_length(calls); at++) {
        Call call = script_get(calls, at);
        for (size_t i = 0; i < call.op->n_args; i++) {
            if (is_plain(call.op->fields[i].type, call.values[i], script_length(calls)))
                continue;
            guint index = 0;
            numbers_add_once(unusual, call.values[i]);
            while (g_array_index(unusual, Number, index) != call.values[i])
                index++;
            call.values[i] = type_draw(call.op->fields[i].type, (Number)index + 1);
            last = script_get(calls, at);
        }
        if (batch_allows(batches, &call))
            script_append(plain, &call);
    }
    return last;
}

/* The call whose unusual arguments the fault needs, if any. Shrinking favours 0 and null, so
 * the calls are tried again without those. */
static Call misused_call(BatchRunner *batches) {
    batch_clear(batches);
    const Call last = write_plainly(batches, batches->failure, batch_add(batches));
    GError *finding = g_steal_pointer(&batches->error);
    const bool fails_plainly = last.op && batch_risk(batches, 1) > 0;
    g_clear_error(&batches->error);
    batches->error = finding;
    return fails_plainly ? (Call){0} : last;
}

static const char *words_for(OutcomeKind ending) {
    switch (ending) {
    case OUTCOME_CRASH:
        return "crashed";
    case OUTCOME_HANG:
        return "hung";
    case OUTCOME_EXIT:
        return "exited";
    case OUTCOME_SANITIZER:
        return "was stopped by a sanitizer";
    case OUTCOME_NOT_RUN:
    case OUTCOME_OK:
    case OUTCOME_GUARDED:
        break;
    }
    return "answered differently twice";
}

Fault fault_of_finding(BatchRunner *batches) {
    const Script *calls = batches->failure;
    if (!calls || script_length(calls) == 0)
        return (Fault){0};
    const OutcomeKind ending = batches->ending.kind;
    const Call misused = batches->description->assumptions->len ? misused_call(batches) : (Call){0};
    const Call call = misused.op ? misused : script_get(calls, script_length(calls) - 1);
    return (Fault){call.op, call, words_for(ending), misused.op != NULL,
                   ending == OUTCOME_HANG || ending == OUTCOME_SANITIZER};
}
