#include "ops/read/header/lifecycle.h"

#include "ops/read/header/made_up.h"
#include "ops/toolchain/c_snippet.h"

#include <string.h>

enum {
    CREATORS_MAX = 3,      /* functions, each of which is tried with several arguments */
    CONSTRUCTORS_MAX = 40, /* within the bits of CallVariant.constructors */
    DESTROYERS_MAX = 4,
};

/* The first is small, so that short scripts fill the object, and a power of two, as rings want. The
 * others are for objects with a least size, and for integers that turn out to be flags. */
static const struct {
    int size, unnamed;
} sizes[] = {{4, 4}, {64, 0}, {64, 64}, {1024, 1024}, {16384, 1}};

/* Each in the order of preference. */
static const char *const creating[] = {"new",        "create",     "make",      "init",
                                       "initialize", "initialise", "construct", "setup",
                                       "alloc",      "open",       NULL};
static const char *const initialising[] = {"init",  "initialize", "initialise",
                                           "setup", "construct",  NULL};
static const char *const destroying[] = {"free",    "destroy",  "deinit",   "fini",     "uninit",
                                         "cleanup", "finalize", "teardown", "term",     "dispose",
                                         "unref",   "decref",   "dealloc",  "destruct", NULL};
static const char *const perhaps_destroying[] = {"delete", "del",  "close", "release",
                                                 "drop",   "done", "end",   NULL};

static HandleUse use_given(const Handle *handle, const Declaration *function) {
    const size_t self = handle_parameter(handle, function);
    return self < function->n_parameters ? handle_use(handle, function->parameters[self].type)
                                         : USE_NONE;
}

bool surely_creates(const Handle *handle, const Declaration *function, const char *name) {
    const HandleUse given = use_given(handle, function);
    if (given == USE_NONE)
        return handle_is_other(handle, function->type);
    return given != USE_VALUE && name_has_word(name, initialising) &&
           !name_has_word(name, WORDS("iter", "iterator", "itr", "itor", "node", "cursor"));
}

/* Whether all of its other parameters are such as a destructor has: options and callbacks. */
static bool takes_no_key(const Handle *handle, const Declaration *function) {
    const size_t self = handle_parameter(handle, function);
    for (size_t i = 0; i < function->n_parameters; i++) {
        const Parameter *parameter = &function->parameters[i];
        if (i != self && !c_callback(parameter->type) &&
            !(parameter->type->scalar && parameter->type->scalar->sort == SORT_BOOL) &&
            !(parameter->type->target &&
              parameter_mentions(parameter, WORDS("err", "user", "ctx"))))
            return false;
    }
    return self < function->n_parameters && !function->variadic;
}

/* `size_t free(ring)` is an operation, whatever its name. */
bool surely_destroys(const Handle *handle, const Declaration *function, const char *name) {
    const int word = name_find_word(name, destroying);
    return word >= 0 && takes_no_key(handle, function) &&
           (function->type->kind == C_VOID || word > 0);
}

/* How well `function` would serve; 0 is not at all. */
typedef int Fitness(const Handle *handle, const Declaration *function, const char *name);

enum { WELL_NAMED = 1000, POINTER_COST = 60, WORD_COST = 50 };

/* Earlier words and shorter names score more. */
static int name_score(const char *name, const char *const *words) {
    const int index = name_find_word(name, words);
    return index < 0 ? 0 : WELL_NAMED - WORD_COST * (int)MIN(name_word_count(name), 5) - index;
}

/* A pointer can only be guessed at, so a function that needs fewer comes first. */
static int fitness_to_create(const Handle *handle, const Declaration *function, const char *name) {
    const HandleUse given = use_given(handle, function);
    const int score = name_score(name, creating);
    int pointers = 0;
    for (size_t i = 0; i < function->n_parameters; i++) {
        const CType *type = function->parameters[i].type;
        if (type->kind == C_OTHER ||
            (i != handle_parameter(handle, function) && handle_is_other(handle, type)))
            return 0;
        pointers += type->target && !c_callback(type) && i != handle_parameter(handle, function);
    }
    const bool fits = surely_creates(handle, function, name) ||
                      (given > USE_VALUE && score && name_word_count(name) == 1);
    if (!fits || function->variadic || (given == USE_SELF && handle->object->size < 0))
        return 0;
    const int doubt =
        given == USE_SELF && !surely_creates(handle, function, name) ? WELL_NAMED / 2 : 0;
    return MAX(score - doubt - POINTER_COST * MIN(pointers, 4) - (int)function->n_parameters, 1);
}

static int fitness_to_destroy(const Handle *handle, const Declaration *function, const char *name) {
    if (!takes_no_key(handle, function))
        return 0;
    int score = MAX(name_score(name, destroying), name_score(name, perhaps_destroying));
    if (!score && name_mentions(name, WORDS("free", "destroy")))
        score = WELL_NAMED / 2;
    return score ? score - (int)function->n_parameters +
                       (surely_destroys(handle, function, name) ? WELL_NAMED : 0)
                 : 0;
}

typedef struct {
    const Declaration *function;
    int fitness;
} RatedFunction;

static int by_fitness(const void *one, const void *other) {
    return ((const RatedFunction *)other)->fitness - ((const RatedFunction *)one)->fitness;
}

/* Of RatedFunction, the best first. */
static const GArray *fittest(const Library *library, const GPtrArray *family, Fitness *fitness,
                             guint most) {
    GArray *rated = arena_array(library->arena, sizeof(RatedFunction));
    LIST_FOR_EACH (const Declaration, function, family) {
        const RatedFunction one = {
            function, fitness(&library->handle, function,
                              name_without_prefix(function, NULL, &library->handle, family))};
        if (one.fitness > 0)
            g_array_append_val(rated, one);
    }
    g_array_sort(rated, by_fitness);
    return g_array_set_size(rated, MIN(rated->len, most));
}

static void add_constructor(Arena *arena, GPtrArray *constructors, Constructor constructor) {
    LIST_FOR_EACH (const Constructor, old, constructors)
        if (g_str_equal(old->create->code, constructor.create->code))
            return;
    if (constructors->len < CONSTRUCTORS_MAX)
        g_ptr_array_add(constructors,
                        arena_own(arena, g_memdup2(&constructor, sizeof constructor), g_free));
}

static void add_guess(const Library *library, const Declaration *function, ArgumentGuess guess,
                      GPtrArray *constructors) {
    Arena *arena = library->arena;
    /* Where the size is that of an array to index, more room shows more. */
    if (library->handle.object->open_ended && guess.size == sizes[0].size)
        return;
    const MadeUpArguments made = make_up_arguments(library, function, guess);
    const CreateOptions options = {.room =
                                       library->handle.object->open_ended ? (size_t)guess.size : 0};
    CallBinding *create = bind_create(arena, &library->handle, function, made.arguments, options,
                                      &(Refusal){.reason = NULL});
    if (!create)
        return;
    if (*made.before)
        create->code =
            arena_printf(arena, c_snippet_expression_length(create->code) ? "%sreturn %s;" : "%s%s",
                         made.before, create->code);
    add_constructor(arena, constructors,
                    (Constructor){create, prototype_call_text(arena, &create->prototype),
                                  made.convention, made.has_size ? guess.size : 0,
                                  !made.has_pointer});
}

/* As with a linked list, whose functions take the address of its head, or return the new one. */
static bool may_start_null(const Library *library, const GPtrArray *family) {
    const Handle *handle = &library->handle;
    LIST_FOR_EACH (const Declaration, function, family) {
        const HandleUse given = use_given(handle, function);
        if (name_purpose(name_without_prefix(function, NULL, handle, family)) == PURPOSE_INSERT &&
            (given == USE_ADDRESS ||
             (given == USE_SELF && handle_is_other(handle, function->type) && !library->node)))
            return true;
    }
    return false;
}

GPtrArray *propose_constructors(const Library *library, const GPtrArray *family) {
    Arena *arena = library->arena;
    GPtrArray *constructors = arena_list(arena);
    if (may_start_null(library, family)) {
        CallBinding *null = arena_alloc(arena, CallBinding, 1);
        null->code = "NULL";
        add_constructor(
            arena, constructors,
            (Constructor){.create = null, .convention = {.starts_null = true}, .is_plain = true});
    }
    const GArray *creators = fittest(library, family, fitness_to_create, CREATORS_MAX);
    const int best = creators->len ? g_array_index(creators, RatedFunction, 0).fitness : 0;
    const CallBinding *zeroed = best < WELL_NAMED / 2
                                    ? bind_create(arena, &library->handle, NULL, NULL,
                                                  (CreateOptions){0}, &(Refusal){.reason = NULL})
                                    : NULL;
    const bool zeroed_first =
        zeroed && best > 1 &&
        use_given(&library->handle, g_array_index(creators, RatedFunction, 0).function) == USE_SELF;
    if (zeroed_first)
        add_constructor(arena, constructors, (Constructor){.create = zeroed, .is_plain = true});
    ARRAY_FOR_EACH (const RatedFunction, creator, creators)
        for (size_t i = 0; i < 4 * G_N_ELEMENTS(sizes) && (creator->fitness > 1 || best == 1); i++)
            add_guess(library, creator->function,
                      (ArgumentGuess){sizes[i / 4].size, sizes[i / 4].unnamed, i % 2, i / 2 % 2},
                      constructors);
    if (zeroed)
        add_constructor(arena, constructors, (Constructor){.create = zeroed, .is_plain = true});
    return constructors;
}

static void add_destructors(const Library *library, const Declaration *function,
                            GPtrArray *destructors) {
    Arena *arena = library->arena;
    GPtrArray *further = arena_list(arena);
    for (size_t i = 0; function && i < function->n_parameters; i++)
        if (i != handle_parameter(&library->handle, function))
            g_ptr_array_add(further, function->parameters[i].type->scalar ? "false" : "NULL");
    /* Where spex allocates the object, the library's function may or may not free that too. */
    static const bool allocated_and_freed[][2] = {{true, true}, {true, false}, {false, false}};
    for (size_t i = 0; i < G_N_ELEMENTS(allocated_and_freed); i++) {
        Destructor *destructor = arena_alloc(arena, Destructor, 1);
        const CallBinding create = {.allocates = allocated_and_freed[i][1]};
        *destructor = (Destructor){bind_destroy(arena, &library->handle, &create, function, further,
                                                &(Refusal){.reason = NULL}),
                                   allocated_and_freed[i][0]};
        g_ptr_array_add(destructors, destructor);
    }
}

/* Those that surely destroy come before calling nothing, and the doubtful ones after it. */
GPtrArray *propose_destructors(const Library *library, const GPtrArray *family) {
    GPtrArray *destructors = arena_list(library->arena);
    const GArray *rated = fittest(library, family, fitness_to_destroy, DESTROYERS_MAX);
    ARRAY_FOR_EACH (const RatedFunction, one, rated)
        if (one->fitness > WELL_NAMED)
            add_destructors(library, one->function, destructors);
    add_destructors(library, NULL, destructors);
    ARRAY_FOR_EACH (const RatedFunction, one, rated)
        if (one->fitness <= WELL_NAMED)
            add_destructors(library, one->function, destructors);
    return destructors;
}
