#include "ops/read/header/guess.h"

#include "ops/read/header/lifecycle.h"
#include "ops/read/header/naming.h"

#include <string.h>

enum {
    REASONS_SHOWN = 10,   /* in an error, so that it fits a screen */
    FUNCTIONS_MAX = 2000, /* each candidate type is tried on every function, which is quadratic */
    CREATE_WEIGHT = 4,    /* how many times over a type's operations count if a function makes it */
};

/* The guess for one candidate handle. */
typedef struct {
    Arena *arena;
    Guess *guess;
    GPtrArray *family; /* of Declaration *: the functions that take or return the handle */
} HandleGuesser;

static const char *short_name(const HandleGuesser *guesser, const Declaration *function) {
    return name_without_prefix(function, NULL, &guesser->guess->handle, guesser->family);
}

static const Declaration *best_scoring(const HandleGuesser *guesser, RoleScore *role_score) {
    const Declaration *best = NULL;
    int best_score = 0;
    LIST_FOR_EACH (const Declaration, function, guesser->family) {
        const int score =
            role_score(&guesser->guess->handle, function, short_name(guesser, function));
        if (score > best_score) {
            best = function;
            best_score = score;
        }
    }
    return best;
}

/* Leaves guess->create NULL if the object cannot be made. */
static void guess_lifecycle(const HandleGuesser *guesser) {
    Guess *guess = guesser->guess;
    Arena *arena = guesser->arena;
    Refusal refusal;
    const Declaration *maker = best_scoring(guesser, score_as_create);
    const GPtrArray *arguments = invent_arguments(arena, &guess->handle, maker);
    guess->invented_arguments = arguments->len > 0;
    guess->create = bind_create(arena, &guess->handle, maker, arguments, false, &refusal);
    if (!guess->create)
        return;
    /* Where a library can allocate too, its `free` is for the objects that it allocated. */
    const Declaration *frees = best_scoring(guesser, score_as_free);
    const Declaration *finishes = best_scoring(guesser, score_as_deinit);
    for (guint i = 0; guess->create->allocates && i < guesser->family->len; i++) {
        const Declaration *function = g_ptr_array_index(guesser->family, i);
        if (handle_use(&guess->handle, function->type) == USE_SELF &&
            handle_parameter(&guess->handle, function) == function->n_parameters)
            frees = NULL;
    }
    const Declaration *ender = (guess->create->allocates && finishes) || !frees ? finishes : frees;
    guess->destroy = bind_destroy(arena, &guess->handle, guess->create, ender,
                                  invent_arguments(arena, &guess->handle, ender), &refusal);
}

/* `put(key, count)` has no buffer, but `read(int *out, count)` and `write(void *data, size)` do. */
static bool is_buffer(const Declaration *function, size_t index) {
    static const char *const buffers[] = {"buf", "buffer", "array", "arr", NULL};
    static const char *const extents[] = {"len",    "length", "size", "sz", "bytes",
                                          "nbytes", "keylen", "klen", NULL};
    const Parameter *parameter = &function->parameters[index];
    const Parameter *next = index + 1 < function->n_parameters ? parameter + 1 : NULL;
    const CType *target = parameter->type->target;
    const bool output = binds_as_output(parameter->type);
    if (!output && !(target && (target->kind == C_VOID || target->is_char)))
        return false;
    if ((output && target->is_char) || name_find_word(parameter->name, buffers) >= 0)
        return true;
    if (!next || !next->type->scalar)
        return false;
    if (!*next->name)
        return g_str_equal(next->type->scalar->name, "size_t");
    return output ? names_a_length(next) : name_find_word(next->name, extents) >= 0;
}

/* Why a function that could be called had better not be, or NULL. */
static const char *reason_to_leave_out(const HandleGuesser *guesser, const Declaration *function) {
    static const char *const blocking[] = {"lock", "unlock", "wait", NULL};
    const Handle *handle = &guesser->guess->handle;
    const char *name = short_name(guesser, function);
    if (function->name[0] == '_')
        return "its name marks it as private";
    if (score_as_create(handle, function, name))
        return "it seems to be another way to make the object";
    if (score_as_free(handle, function, name) || score_as_deinit(handle, function, name))
        return "it seems to be another way to end the object";
    if (name_find_word(name, blocking) >= 0)
        return "it may block";
    if (function->type->kind != C_SCALAR && handle_use(handle, function->type) != USE_NONE)
        return "it returns an object, which may be a copy, a part, or a replacement for this one";
    for (size_t i = 0; i < function->n_parameters; i++)
        if (i != handle_parameter(handle, function) && is_buffer(function, i))
            return arena_printf(guesser->arena, "`%s` seems to be a buffer",
                                parameter_name(guesser->arena, function, i));
    return NULL;
}

static void leave_out(const HandleGuesser *guesser, const Declaration *function,
                      const char *reason) {
    Omission *left_out = arena_alloc(guesser->arena, Omission, 1);
    *left_out = (Omission){function, reason};
    g_ptr_array_add(guesser->guess->left_out, left_out);
}

/* The bit 1 << sort for the sort of each argument, or of each result. */
static unsigned sorts_of(const CallBinding *binding, bool arguments) {
    unsigned sorts = 0;
    for (size_t i = 0; i < binding->n_fields; i++)
        if ((binding->roles[i] == FIELD_ARGUMENT) == arguments)
            sorts |= 1U << binding->fields[i].type->sort;
    return sorts;
}

static const char *unused_name(const HandleGuesser *guesser, const Declaration *function) {
    const char *name = short_name(guesser, function);
    const GPtrArray *operations = guesser->guess->operations;
    for (guint i = 0; i < operations->len; i++)
        if (g_str_equal(((GuessedOperation *)g_ptr_array_index(operations, i))->name, name))
            return g_str_equal(name, function->name) ? arena_printf(guesser->arena, "%s_", name)
                                                     : function->name;
    return name;
}

/* spex tells apart only the strings and pointers that it made, so one must have gone in. */
static void add_operations(const HandleGuesser *guesser, const GPtrArray *bindings) {
    unsigned known = 1U << SORT_BOOL | 1U << SORT_INT;
    for (guint i = 0; i < bindings->len; i++)
        known |= sorts_of(g_ptr_array_index(bindings, i), true);
    LIST_FOR_EACH (const CallBinding, binding, bindings) {
        if (sorts_of(binding, false) & ~known) {
            leave_out(guesser, binding->function,
                      "it gives back a string or a pointer that no operation put in");
            continue;
        }
        GuessedOperation *op = arena_alloc(guesser->arena, GuessedOperation, 1);
        *op = (GuessedOperation){unused_name(guesser, binding->function), binding};
        g_ptr_array_add(guesser->guess->operations, op);
    }
}

static void guess_operations(const HandleGuesser *guesser, const GPtrArray *functions) {
    const Guess *guess = guesser->guess;
    g_autoptr(GPtrArray) bindings = g_ptr_array_new();
    LIST_FOR_EACH (const Declaration, function, functions) {
        if (function == guess->create->function || function == guess->destroy->function)
            continue;
        Refusal refusal = {0};
        const CallBinding *binding =
            bind_operation(guesser->arena, &guess->handle, function, &refusal);
        const char *reason = handle_in(&guess->handle, function, false)
                                 ? reason_to_leave_out(guesser, function)
                                 : NULL;
        if (binding && !reason)
            g_ptr_array_add(bindings, (CallBinding *)binding);
        else
            leave_out(guesser, function, reason ? reason : refusal.reason);
    }
    add_operations(guesser, bindings);
}

/* Among all that a header includes, a type's own functions are those that bear its name, if any do.
 */
static void narrow_family(const HandleGuesser *guesser) {
    g_autoptr(GPtrArray) own = g_ptr_array_new();
    LIST_FOR_EACH (Declaration, function, guesser->family)
        if (name_without_prefix(function, NULL, &guesser->guess->handle, NULL) != function->name)
            g_ptr_array_add(own, function);
    if (own->len > 1) {
        g_ptr_array_set_size(guesser->family, 0);
        g_ptr_array_extend(guesser->family, own, NULL, NULL);
    }
}

static const Guess *guess_for(Arena *arena, const Unit *unit, const Handle *handle,
                              const GPtrArray *functions, bool family_only) {
    Guess *guess = arena_alloc(arena, Guess, 1);
    *guess = (Guess){.unit = unit,
                     .handle = *handle,
                     .operations = arena_list(arena),
                     .left_out = arena_list(arena)};
    const HandleGuesser guesser = {arena, guess, arena_list(arena)};
    for (guint i = 0; i < functions->len; i++)
        if (handle_in(handle, g_ptr_array_index(functions, i), false))
            g_ptr_array_add(guesser.family, g_ptr_array_index(functions, i));
    if (family_only)
        narrow_family(&guesser);
    guess_lifecycle(&guesser);
    if (guess->create)
        guess_operations(&guesser, family_only ? guesser.family : functions);
    return guess;
}

/* Each once, though it be declared and then defined. */
static GPtrArray *functions_of(Arena *arena, const Unit *unit) {
    GPtrArray *functions = arena_list(arena);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_FOR_EACH (const Declaration, declaration, unit->declarations)
        if (declaration->kind == DECLARES_FUNCTION &&
            g_hash_table_add(seen, (char *)declaration->name))
            g_ptr_array_add(functions, (Declaration *)declaration);
    return functions;
}

static bool declares_type(const Unit *unit, const CType *type) {
    for (guint i = 0; type->typedefs->len && i < unit->declarations->len; i++)
        if (unit_declaration(unit, i)->kind == DECLARES_TYPE &&
            g_str_equal(unit_declaration(unit, i)->name, g_ptr_array_index(type->typedefs, 0)))
            return true;
    return false;
}

/* The type of which a parameter of `type` might be the handle, or NULL. */
static const CType *handle_type(const Unit *unit, const CType *type) {
    if (!type->target || type->target->kind == C_FUNCTION)
        return NULL;
    if (type->target->record)
        return type->typedefs->len && !type->target->is_const ? type : type->target;
    if (declares_type(unit, type))
        return type;
    if (type->target->target)
        return handle_type(unit, type->target);
    return declares_type(unit, type->target) ? type->target : NULL;
}

static void add_candidate(Arena *arena, const CType *type, GArray *handles) {
    if (!type)
        return;
    const Handle handle = handle_of(arena, type);
    for (guint i = 0; i < handles->len; i++)
        if (handle_same(&g_array_index(handles, Handle, i), &handle))
            return;
    g_array_append_val(handles, handle);
}

static GArray *candidates(Arena *arena, const Unit *unit, const GPtrArray *functions,
                          const char *name) {
    GArray *handles = g_array_new(false, false, sizeof(Handle));
    for (guint i = 0; name && i < unit->declarations->len; i++) {
        const Declaration *declaration = unit_declaration(unit, i);
        if (declaration->kind == DECLARES_TYPE && *declaration->name &&
            (g_str_equal(declaration->name, name) ||
             g_str_equal(declaration->type->spelling, name)))
            add_candidate(arena, declaration->type, handles);
    }
    for (guint i = 0; !name && i < functions->len; i++) {
        const Declaration *function = g_ptr_array_index(functions, i);
        for (size_t j = 0; j < function->n_parameters; j++)
            add_candidate(arena, handle_type(unit, function->parameters[j].type), handles);
    }
    return handles;
}

static void fail_guess(Place place, const Guess *guess, const char *type, GError **error) {
    if (!guess && type) {
        fail_at(error, place, "neither this header nor what it includes declares a type `%s`",
                type);
    } else if (!guess) {
        fail_at(error, place,
                "no function here takes a pointer to a structure; if the header only includes "
                "others, name the type with `spex init --type`");
    } else if (!guess->create) {
        fail_at(error, place,
                "no function here makes a `%s`; write a YAML description with its `create`",
                guess->handle.name);
    } else {
        g_autoptr(GString) reasons = g_string_new(NULL);
        for (guint i = 0; i < MIN(guess->left_out->len, REASONS_SHOWN); i++) {
            const Omission *left_out = g_ptr_array_index(guess->left_out, i);
            g_string_append_printf(reasons, "\n  %s: %s", left_out->function->name,
                                   left_out->reason);
        }
        fail_at(error, place,
                "spex can call no function of `%s` unaided; write a YAML description with their "
                "`call`s%s",
                guess->handle.name, reasons->str);
    }
}

/* A type that the header has a function to make beats a struct of options that has more setters. */
static size_t guess_score(const Guess *guess) {
    if (!guess->create)
        return 0;
    return 1 + guess->operations->len * (guess->create->function ? CREATE_WEIGHT : 1);
}

const Guess *guess_structure(const Input *input, const Unit *unit, const char *type,
                             GError **error) {
    const GPtrArray *functions = functions_of(input->arena, unit);
    if (!type && functions->len > FUNCTIONS_MAX) {
        fail_at(error, (Place){input->source, 0},
                "the header has over %d functions; name one type with `spex init --type`",
                FUNCTIONS_MAX);
        return NULL;
    }
    g_autoptr(GArray) handles = candidates(input->arena, unit, functions, type);
    const Guess *best = NULL;
    for (guint i = 0; i < handles->len; i++) {
        const Guess *guess =
            guess_for(input->arena, unit, &g_array_index(handles, Handle, i), functions, type);
        if (!best || guess_score(guess) > guess_score(best))
            best = guess;
    }
    if (best && best->operations->len > 0)
        return best;
    fail_guess((Place){input->source, 0}, best, type, error);
    return NULL;
}
