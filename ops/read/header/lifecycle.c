#include "ops/read/header/lifecycle.h"

#include "ops/read/header/naming.h"

#include <string.h>

/* Small, so that short scripts fill the structure; a power of two, as rings often want. */
#define INVENTED_SIZE "4"

/* The parts of a function's score. The word in its name counts most, and then its parameters. */
enum {
    SCORE_HAS_WORD = 1000,
    SCORE_PER_POINTER = 200, /* for each fewer than POINTERS_COUNTED */
    SCORE_OBJECT_ONLY = 100, /* it has no other parameter */
    SCORE_WHOLE_NAME = 99,   /* these two, less the word's place in its list */
    SCORE_PART_OF_NAME = 49,
    POINTERS_COUNTED = 4,
    PARAMETERS_COUNTED = 9, /* each costs a point, to break ties */
};

/* Each in the order of preference. */
static const char *const creating[] = {"new",        "create",     "make",      "init",
                                       "initialize", "initialise", "construct", "setup",
                                       "alloc",      "open",       NULL};
static const char *const freeing[] = {"free",    "destroy", "delete",   "dispose",
                                      "del",     "unref",   "decref",   "close",
                                      "release", "dealloc", "destruct", NULL};
static const char *const finishing[] = {"deinit",   "fini",     "uninit", "cleanup",
                                        "finalize", "teardown", "term",   NULL};
/* An object's own `init` is told from an operation by its name alone. */
static const char *const initialising[] = {"init",  "initialize", "initialise",
                                           "setup", "construct",  NULL};

static const char *const sizes[] = {"size",   "capacity", "cap",    "len",    "length", "count",
                                    "n",      "num",      "nmemb",  "bytes",  "max",    "sz",
                                    "buflen", "bufsize",  "nbytes", "maxlen", NULL};
static const char *const options[] = {"flags",   "flag", "options", "opts",  "mode", "seed",
                                      "initial", "init", "value",   "start", NULL};
static const char *const elements[] = {"elem", "element", "item", "obj", "object", "key", NULL};

bool names_a_length(const Parameter *parameter) {
    const Type *type = parameter->type->scalar;
    return type && type->sort == SORT_INT && name_find_word(parameter->name, sizes) >= 0;
}

/* Above 0 for a name with one of `words`: earlier words and shorter names score more. */
static int name_score(const char *name, const char *const *words) {
    const int index = name_find_word(name, words);
    if (index < 0)
        return 0;
    return (strlen(name) == strlen(words[index]) ? SCORE_WHOLE_NAME : SCORE_PART_OF_NAME) - index;
}

static size_t count_pointers(const Handle *handle, const Declaration *function) {
    size_t count = 0;
    for (size_t i = 0; i < function->n_parameters; i++)
        count += function->parameters[i].type->target && i != handle_parameter(handle, function);
    return count;
}

static bool can_invent(const Declaration *function, size_t self) {
    for (size_t i = 0; i < function->n_parameters; i++) {
        const CKind kind = function->parameters[i].type->kind;
        if (i != self && (kind == C_RECORD || kind == C_OTHER))
            return false;
    }
    return !function->variadic;
}

int score_as_create(const Handle *handle, const Declaration *function, const char *name) {
    const size_t self = handle_parameter(handle, function);
    const HandleUse given = self < function->n_parameters
                                ? handle_use(handle, function->parameters[self].type)
                                : USE_NONE;
    const HandleUse returned = handle_use(handle, function->type);
    const int score = name_score(name, creating);
    const bool has_size = handle_has_size(handle);
    const bool whole_word = score > SCORE_PART_OF_NAME;
    const bool fits =
        (given == USE_NONE && (returned == USE_SELF || (returned == USE_VALUE && has_size))) ||
        (given == USE_ADDRESS && score) ||
        (given == USE_SELF && has_size && (whole_word || name_score(name, initialising)));
    if (!fits || !can_invent(function, self))
        return 0;
    /* A pointer can only be guessed as NULL, so a function that needs none comes first. */
    const int pointers = (int)MIN(count_pointers(handle, function), POINTERS_COUNTED);
    const int parameters = (int)MIN(function->n_parameters, PARAMETERS_COUNTED);
    return 1 + SCORE_PER_POINTER * (POINTERS_COUNTED - pointers) +
           (score ? SCORE_HAS_WORD + score - parameters : 0);
}

/* `delete(set, key)` and `size_t free(ring)` are operations, whatever their names. */
static int score_as_destroy(const Handle *handle, const Declaration *function, int score,
                            const char *name) {
    static const char *const may_report[] = {"destroy", "deinit", "close", "fini", NULL};
    const size_t self = handle_parameter(handle, function);
    if (!score || self == function->n_parameters || function->variadic ||
        (function->type->kind != C_VOID && name_find_word(name, may_report) < 0))
        return 0;
    for (size_t i = 0; i < function->n_parameters; i++) {
        const CType *type = function->parameters[i].type;
        const bool is_option = (type->target && type->target->kind == C_FUNCTION) ||
                               (type->scalar && type->scalar->sort == SORT_BOOL);
        if (i != self && !is_option)
            return 0;
    }
    return score + (function->n_parameters == 1 ? SCORE_OBJECT_ONLY : 0);
}

int score_as_free(const Handle *handle, const Declaration *function, const char *name) {
    return score_as_destroy(handle, function, name_score(name, freeing), name);
}

int score_as_deinit(const Handle *handle, const Declaration *function, const char *name) {
    return score_as_destroy(handle, function, name_score(name, finishing), name);
}

static const char *invent_argument(Arena *arena, const Declaration *function, size_t index) {
    const Parameter *parameter = &function->parameters[index];
    const CType *type = parameter->type;
    if (type->kind == C_FLOATING)
        return "0.5";
    if (type->target) {
        const bool sized =
            index + 1 < function->n_parameters && names_a_length(&function->parameters[index + 1]);
        if (sized && !type->target->is_const && type->target->size > 0)
            return arena_printf(arena, "calloc(" INVENTED_SIZE ", sizeof(%s))",
                                type->target->spelling);
        return type->target->is_char && type->target->is_const ? "\"\"" : "NULL";
    }
    if (!type->scalar)
        return "NULL";
    if (type->scalar->members)
        return type->scalar->members[0].name;
    if (type->scalar->sort == SORT_BOOL)
        return "false";
    if (names_a_length(parameter))
        return name_find_word(parameter->name, elements) >= 0 ? "sizeof(void *)" : INVENTED_SIZE;
    return name_find_word(parameter->name, options) >= 0 ? "0" : INVENTED_SIZE;
}

GPtrArray *invent_arguments(Arena *arena, const Handle *handle, const Declaration *function) {
    GPtrArray *arguments = arena_list(arena);
    for (size_t i = 0; function && i < function->n_parameters; i++)
        if (i != handle_parameter(handle, function))
            g_ptr_array_add(arguments, (char *)invent_argument(arena, function, i));
    return arguments;
}
