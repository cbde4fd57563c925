#include "harness/threads/threaded_build.h"

#include "harness/build/glue.h"
#include "harness/templates/harness_values.h"
#include "harness_templates.h"
#include "ops/toolchain/object_file.h"

#include "harness/templates/harness_protocol.h"

#include <errno.h>
#include <string.h>

/* From harness/folder.cmake. */
extern const char scheduler_source[], scheduler_object[];
extern const unsigned long scheduler_object_size;

/* No hook sees inline assembly, so this sed script puts a call before each piece, clear of the red
 * zone. gcc opens one with a line marker, and clang with #APP. */
static const char mark_assembly[] =
    "/\\.cfi_startproc/,/\\.cfi_endproc/s/^(# [1-9][0-9]* \".+\" 1|\\t#APP)$/"
    "\\tlea -128(%rsp), %rsp; call spex_asm_point; lea 128(%rsp), %rsp\\n&/";

unsigned threaded_action(const Operation *op) {
    return spex_action_operations + (unsigned)op->index;
}

unsigned threaded_guarded_action(const Description *description, const Operation *op) {
    unsigned action = spex_action_operations + description->operations->len;
    for (size_t i = 0; i < op->index; i++)
        action += description_op(description, i)->guard.text != NULL;
    return op->guard.text ? action : threaded_action(op);
}

/* A guard and its call are not one atomic step, so threads call without it. The operations with
 * their guards follow in the table of actions, in the place of `layout`. */
static Description *split_guards(Arena *arena, const Description *description) {
    Description *split = arena_alloc(arena, Description, 1);
    *split = *description;
    split->operations = arena_list(arena);
    split->layout = arena_list(arena);
    LIST_FOR_EACH (const Operation, op, description->operations) {
        Operation *copies = arena_alloc(arena, Operation, 2);
        copies[0] = copies[1] = *op;
        copies[0].guard = (Snippet){0};
        copies[1].name = arena_printf(arena, "spex_guarded_%s", op->name);
        g_ptr_array_add(split->operations, &copies[0]);
        if (op->guard.text)
            g_ptr_array_add(split->layout, &copies[1]);
    }
    return split;
}

void threaded_write_source(GString *out, const ThreadedProgram *program, const char *ending) {
    Arena *arena = program->command.arena;
    g_string_append_printf(out, "#ifndef SPEX_RUNTIME\n%s", template_threads_untraced_h);
    glue_write_support(out);
    g_string_append(out, template_threads_adapter_c);
    glue_write(out, split_guards(arena, program->description), arena, NULL);
    g_string_append_printf(out, "\n#else\n%s", template_threads_start_h);
    glue_write_support(out);
    g_string_append_printf(out, "%s%s", template_threads_protocol_h, template_threads_history_c);
    g_string_append(out, program->threading == THREADING_SCHEDULED ? scheduler_source
                                                                   : template_threads_stress_c);
    g_string_append_printf(out, "%s#endif\n", ending);
}

static GPtrArray *code_files(const ThreadedProgram *program, const char *name) {
    GPtrArray *files = arena_list(program->command.arena);
    words_add(files, arena_printf(program->command.arena, "%s.c", name));
    g_ptr_array_extend(files, program->command.sources, NULL, NULL);
    return files;
}

/* Of the glue and then of each source. */
static GPtrArray *assembly_files(const ThreadedProgram *program, const char *name) {
    GPtrArray *files = arena_list(program->command.arena);
    for (guint i = 0; i <= program->command.sources->len; i++)
        words_add(files, arena_printf(program->command.arena, "%s-%u.s", name, i));
    return files;
}

static const char *runtime_object(const ThreadedProgram *program, const char *name) {
    return arena_printf(program->command.arena, "%s-runtime.o", name);
}

/* With none of the user's flags. */
static GPtrArray *runtime_step(const ThreadedProgram *program, const char *name) {
    CommandLine line = command_line_new(program->command.arena, program->command.directory);
    command_line_add_compiler(&line, NULL);
    words_add(line.words, "-O1", "-w", "-U_FORTIFY_SOURCE", "-fno-omit-frame-pointer",
              "-DSPEX_RUNTIME", program->threading == THREADING_SCHEDULED ? "-fno-pie" : NULL, "-c",
              arena_printf(line.arena, "%s.c", name), "-o", runtime_object(program, name));
    return line.words;
}

static GPtrArray *assembly_steps(const ThreadedProgram *program, const char *name) {
    Arena *arena = program->command.arena;
    GPtrArray *steps = arena_list(arena), *sed = arena_list(arena);
    GPtrArray *sources = code_files(program, name), *outputs = assembly_files(program, name);
    LIST_FOR_EACH (const char, source, sources) {
        GPtrArray *words = arena_list(arena);
        g_ptr_array_extend(words, program->command.c, NULL, NULL);
        words_add(words, "-fno-sanitize=all", "-fsanitize=thread", "-U__SANITIZE_THREAD__",
                  "-U_FORTIFY_SOURCE", "-g1", "-fno-omit-frame-pointer", "-fno-pie", "-fno-lto",
                  "-fasynchronous-unwind-tables", "-Wno-error", "-S", source, "-o",
                  outputs->pdata[source_index]);
        g_ptr_array_add(steps, words);
    }
    words_add(sed, "sed", "-E", "-i", mark_assembly);
    g_ptr_array_extend(sed, outputs, NULL, NULL);
    g_ptr_array_add(steps, sed);
    return steps;
}

/* The description's libraries are left out: if it links all the same, no code is hidden. */
static GPtrArray *scheduled_link_step(const ThreadedProgram *program, const char *name) {
    BuildCommand command = program->command;
    GPtrArray *files = assembly_files(program, name);
    command.libs = arena_list(command.arena);
    words_add(files, runtime_object(program, name));
    words_add(command.libs, "-fno-sanitize=all", "-no-pie", "-pthread", "-lm", "-Wl,-z,now",
              program->wrap_flag);
    return build_command_link(&command, files, false, name);
}

static GPtrArray *real_steps(const ThreadedProgram *program, const char *name) {
    Arena *arena = program->command.arena;
    GPtrArray *steps = arena_list(arena);
    GPtrArray *rest =
        build_command_steps(&program->command, arena_printf(arena, "%s.c", name), name);
    words_add(rest->pdata[rest->len - 1], runtime_object(program, name), "-finstrument-functions",
              "-pthread", "-Wl,--wrap=pthread_mutex_lock");
    g_ptr_array_add(steps, runtime_step(program, name));
    g_ptr_array_extend(steps, rest, NULL, NULL);
    return steps;
}

GPtrArray *threaded_commands(const ThreadedProgram *program, const char *name) {
    if (program->threading == THREADING_REAL)
        return real_steps(program, name);
    GPtrArray *steps = assembly_steps(program, name);
    g_ptr_array_add(steps, runtime_step(program, name));
    g_ptr_array_add(steps, scheduled_link_step(program, name));
    return steps;
}

static CommandOutput run_step(const ThreadedProgram *program, const GPtrArray *words) {
    return command_line_run(program->command.arena, words, program->command.directory,
                            program->directory);
}

static CommandOutput run_steps(const ThreadedProgram *program, const GPtrArray *steps) {
    CommandOutput output = {.succeeded = true};
    for (guint i = 0; output.succeeded && i < steps->len; i++)
        output = run_step(program, steps->pdata[i]);
    return output;
}

static void read_assembly(ThreadedProgram *program, const GPtrArray *files) {
    static const char synchronising[] =
        "\\b(callq?|jmp)\\s+(__tsan_atomic|pthread_|sem_|mtx_|spex_asm_point)";
    program->may_synchronise = false;
    LIST_FOR_EACH (const char, file, files) {
        g_autofree char *text = NULL;
        if (!g_file_get_contents(file, &text, NULL, NULL))
            continue;
        program->may_synchronise |= g_regex_match_simple(synchronising, text, G_REGEX_RAW, 0);
        program->has_locals |= strstr(text, "tpoff") || strstr(text, "TPOFF");
    }
}

static int compare_words(const void *one, const void *other) {
    return strcmp(one, other);
}

static const char *wrap_flag_of(Arena *arena, const char *runtime) {
    const ObjectFile *object = object_file_read(arena, runtime);
    g_autoptr(GList) names =
        object ? g_list_sort(g_hash_table_get_keys(object->globals), compare_words) : NULL;
    GString *flag = g_string_new("-Wl");
    for (const GList *name = names; name; name = name->next)
        if (g_str_has_prefix(name->data, "__wrap_"))
            g_string_append_printf(flag, ",--wrap=%s", (char *)name->data + strlen("__wrap_"));
    return arena_finish(arena, flag);
}

/* NULL if it was built, and else why not. */
static const char *build_scheduled(ThreadedProgram *program, const char *name) {
#ifndef __x86_64__
    return "the scheduler needs an x86-64 processor";
#endif
    LIST_FOR_EACH (const char, source, program->command.sources)
        if (!g_str_has_suffix(source, ".c"))
            return "not all of the sources are C";
    if (!run_steps(program, assembly_steps(program, name)).succeeded)
        return "the compiler could not instrument the code";
    read_assembly(program, assembly_files(program, name));
    if (!g_file_set_contents_full(runtime_object(program, name), scheduler_object,
                                  (gssize)scheduler_object_size, G_FILE_SET_CONTENTS_NONE, 0600,
                                  NULL))
        return "the scheduler could not be written to the temporary folder";
    program->wrap_flag = wrap_flag_of(program->command.arena, runtime_object(program, name));
    return run_step(program, scheduled_link_step(program, name)).succeeded
               ? NULL
               : "the code calls a prebuilt library, which the scheduler cannot see into";
}

static bool write_source(const ThreadedProgram *program, const char *name, GError **error) {
    g_autofree char *path = g_strconcat(name, ".c", NULL);
    g_autofree char *ending = g_strconcat(template_harness_protocol_h, template_harness_driver_c,
                                          template_threads_server_c, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GError) failure = NULL;
    threaded_write_source(text, program, ending);
    return g_file_set_contents_full(path, text->str, (gssize)text->len,
                                    G_FILE_SET_CONTENTS_CONSISTENT, 0600, &failure) ||
           fail_at(error, (Place){0}, "cannot write the harness: %s", failure->message);
}

/* A mistake in the user's C is best explained by the ordinary build. */
static bool build_real(ThreadedProgram *program, const BuildOptions *options, const char *name,
                       GError **error) {
    program->threading = THREADING_REAL;
    program->may_synchronise = true;
    if (!write_source(program, name, error))
        return false;
    const CommandOutput output = run_steps(program, real_steps(program, name));
    return output.succeeded ||
           (harness_build(program->description, options, program->directory, NULL, error) &&
            fail_at(error, program->description->implementation->place,
                    "the C compiles, but not for threads\n%s", output.err));
}

ThreadedProgram *threaded_build(Arena *arena, const Description *description,
                                const BuildOptions *options, const char *directory,
                                const char *why_real, GError **error) {
    ThreadedProgram *program = arena_alloc(arena, ThreadedProgram, 1);
    const char *home = arena_own(arena, g_canonicalize_filename(directory, NULL), g_free);
    *program = (ThreadedProgram){
        .description = description,
        .directory = arena_printf(arena, "%s/%s", home, why_real ? "real-threads" : "threads"),
        .why_real = why_real};
    const char *name = arena_own(arena, harness_program(program->directory), g_free);
    if (g_mkdir_with_parents(program->directory, 0700) != 0) {
        fail_at(error, (Place){0}, "cannot write the harness: %s", g_strerror(errno));
        return NULL;
    }
    if (!build_command_init(&program->command, arena, description, options, error) ||
        !write_source(program, name, error))
        return NULL;
    if (!why_real)
        program->why_real = build_scheduled(program, name);
    return !program->why_real || build_real(program, options, name, error) ? program : NULL;
}
