#include "tools/cli/command.h"

/* Each is defined in the file of its name. */
extern const Command command_learn, command_explain, command_verify, command_threads, command_init,
    command_export, command_diff, command_check, command_concept, command_manual;

const Command *const *command_list(void) {
    static const Command *const commands[] = {
        &command_learn,
        &command_explain,
        &command_verify,
        &command_threads,
        &command_init,
        &command_export,
        &command_diff,
        &command_check,
        &command_concept,
        &command_manual,
        NULL,
    };
    return commands;
}
