#include "harness/generate/odd_strings.h"

/* Every length up to this is tried at the least effort: it covers buffers of 128 bytes. */
enum { EVERY_LENGTH_UP_TO = 130 };

bool operations_take(const Description *description, Sort sort) {
    LIST_FOR_EACH (const Operation, op, description->operations)
        for (size_t j = 0; j < op->n_args; j++)
            if (op->fields[j].type->sort == sort)
                return true;
    return false;
}

/* Buffers are small, or of a power of two. A group has strings of its length and of one more. */
bool odd_group_is_tried(size_t group, size_t effort) {
    if (group <= ODD_GROUPS_LISTED + EVERY_LENGTH_UP_TO * effort)
        return true;
    const size_t length = group - ODD_GROUPS_LISTED;
    for (size_t near = length - 1; near <= length + 1; near++)
        if ((near & (near - 1)) == 0)
            return true;
    return false;
}

void odd_group_substitute(size_t group, Script *script) {
    for (size_t i = 0; i < script_length(script); i++) {
        const CallInPlace call = script_at(script, i);
        for (size_t j = 0; j < call.op->n_fields; j++)
            if (call.op->fields[j].type->sort == SORT_STRING && call.values[j] > 0 &&
                call.values[j] <= ODD_GROUP_SIZE)
                call.values[j] += ODD_FIRST + (Number)(group * ODD_GROUP_SIZE) - 1;
    }
}
