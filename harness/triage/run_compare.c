#include "harness/triage/run_compare.h"

#include <string.h>

size_t run_call_count(const Run *run) {
    return script_length(run->script) + (run->other ? script_length(run->other) : 0);
}

Call run_call(const Run *run, size_t index) {
    const size_t first = script_length(run->script);
    return index < first ? script_get(run->script, index) : script_get(run->other, index - first);
}

void run_copy_made(const Run *run, size_t from, size_t to, Script *out) {
    if (from == 0 && (!run->made || !memchr(run->made, false, to))) {
        const size_t before = script_length(out);
        script_extend(out, run->script);
        script_truncate(out, before + to);
        return;
    }
    for (size_t at = from; at < to; at++) {
        const Call call = script_get(run->script, at);
        if (!run->made || run->made[at])
            script_append(out, &call);
    }
}

bool runs_agree_at(const Run *one, size_t index, const Run *other, size_t other_index) {
    const CallInPlace x = script_at(one->script, index), y = script_at(other->script, other_index);
    for (size_t i = x.op->n_args; i < x.op->n_fields; i++)
        if (x.values[i] != y.values[i])
            return false;
    return one->made[index] == other->made[other_index];
}

size_t runs_agree_until(const Run *one, const Run *other, size_t from, size_t to) {
    while (from < to && runs_agree_at(one, from, other, from))
        from++;
    return from;
}

bool runs_differ(const Run *one, const Run *other, size_t *index) {
    const Outcome *x = &one->outcome, *y = &other->outcome;
    for (*index = 0; *index < MIN(x->calls, y->calls); ++*index) {
        const Call first = run_call(one, *index), second = run_call(other, *index);
        if (!call_same_results(&first, &second))
            return true;
    }
    return x->kind != y->kind || x->calls != y->calls;
}

bool run_differs_from_model(const Run *run, const Script *expected, size_t *index) {
    const Run model = {.script = (Script *)expected,
                       .outcome = {.kind = OUTCOME_OK, .calls = script_length(expected)}};
    return runs_differ(run, &model, index);
}
