#include "ops/read/header/proposal.h"

#include "ops/read/header/candidates.h"
#include "ops/read/header/lifecycle.h"
#include "ops/read/header/variants.h"

enum {
    FUNCTIONS_MAX = 2000, /* among which the type is looked for */
    TYPES_TRIED_MAX = 2,  /* each costs a trial */
    REASONS_SHOWN = 10,
    CORE_WORDS_MAX = 2,   /* as in push_tail */
    NODE_BYTES_MAX = 256, /* the harness's spex_node_bytes */
};

/* A header that declares its own static functions before it defines them declares the public ones.
 */
static GHashTable *declared_ahead(Arena *arena, const Unit *unit) {
    GHashTable *once = arena_table(arena, g_str_hash, g_str_equal),
               *twice = arena_table(arena, g_str_hash, g_str_equal);
    LIST_FOR_EACH (const Declaration, function, unit->declarations)
        if (function->kind == DECLARES_FUNCTION && !function->in_system && !function->external &&
            !g_hash_table_add(once, (char *)function->name))
            g_hash_table_add(twice, (char *)function->name);
    return twice;
}

/* Whether its result, or a parameter other than the object, points at data that it may write. */
static bool gives_pointer(const Library *library, const Declaration *function) {
    for (size_t i = 0; i < function->n_parameters; i++) {
        const CType *type = function->parameters[i].type;
        if (i != handle_parameter(&library->handle, function) && type->target &&
            !c_callback(type) && !c_points_to_bytes(type))
            return true;
    }
    return function->type->target != NULL;
}

static bool has_parameter(const Declaration *function, bool (*test)(const CType *type)) {
    for (size_t i = 0; i < function->n_parameters; i++)
        if (test(function->parameters[i].type))
            return true;
    return false;
}

/* Unless the object hands out descriptors of its own, a parameter `fd` is one of the system's. */
static bool opens_descriptors(const Library *library) {
    LIST_FOR_EACH (const Declaration, function, library->functions)
        if (c_is_integer(function->type) &&
            name_has_word(function->name,
                          WORDS("open", "alloc", "allocate", "add", "insert", "register")) &&
            handle_in(&library->handle, function, false))
            return true;
    return false;
}

/* Why a function had better not be called, whatever a trial might show; or NULL. */
static const char *objection(const Library *library, const ProposedFunction *proposed,
                             GHashTable *public) {
    enum { DECLARED_AHEAD_MIN = 4 }; /* fewer may be just for recursion */
    const Declaration *function = proposed->declaration;
    const char *name = proposed->name;
    if (function->name[0] == '_' || strstr(function->name, "__") ||
        name_has_word(name, WORDS("internal", "private", "impl", "raw")) ||
        (g_hash_table_size(public) >= DECLARED_AHEAD_MIN && !function->external &&
         !g_hash_table_contains(public, function->name)))
        return "it seems to be private";
    if (surely_creates(&library->handle, function, name) ||
        surely_destroys(&library->handle, function, name))
        return "it is another way to make or end the object";
    if (function->n_parameters == 1 && function->type->kind == C_VOID &&
        name_has_word(name, WORDS("lock", "unlock")))
        return "it takes or releases a lock";
    if (name_has_word(name, WORDS("iter", "iterator", "itr", "itor", "cursor")) &&
        name_has_word(name, WORDS("init", "create", "new", "next", "begin", "start")))
        return "it works with an iterator";
    if (name_has_word(name, WORDS("array", "buffer", "keys", "values", "items", "many")) &&
        gives_pointer(library, function))
        return "it gives or takes a whole array";
    if (name_has_word(name, WORDS("set", "register")) && name_word_count(name) > 1 &&
        has_parameter(function, c_is_callback) && !has_parameter(function, c_points_to_bytes))
        return "it installs a callback";
    bool has_file = name_has_word(name, WORDS("print", "printf", "show", "dump", "debug", "save",
                                              "serialize", "deserialize"));
    for (size_t i = 0; i < function->n_parameters; i++)
        has_file |= name_has_word(function->parameters[i].name, WORDS("filename", "file")) ||
                    (name_has_word(function->parameters[i].name, WORDS("fd", "socket", "sock")) &&
                     !opens_descriptors(library));
    return has_file ? "it prints, or uses files" : NULL;
}

static const char *distinct_name(const Proposal *proposal, const Declaration *function,
                                 const char *name) {
    LIST_FOR_EACH (const ProposedFunction, old, proposal->functions)
        if (g_str_equal(old->name, name))
            return g_str_equal(name, function->name)
                       ? arena_printf(proposal->library.arena, "%s_", name)
                       : function->name;
    return name;
}

/* The core first, each purpose in turn; then shorter names. */
static int by_rank(const void *one, const void *other) {
    const ProposedFunction *x = *(const ProposedFunction *const *)one,
                           *y = *(const ProposedFunction *const *)other;
    if (x->is_core != y->is_core)
        return x->is_core ? -1 : 1;
    if (x->is_core && x->purpose != y->purpose)
        return (int)x->purpose - (int)y->purpose;
    return (int)name_word_count(x->name) - (int)name_word_count(y->name);
}

/* Of each purpose, the few with the shortest names stay in the core. */
static void rank_functions(GPtrArray *functions) {
    enum { CORE_EACH_MAX = 4 };
    size_t counts[PURPOSE_OTHER + 1] = {0};
    g_ptr_array_sort(functions, by_rank);
    LIST_FOR_EACH (ProposedFunction, function, functions)
        function->is_core = function->is_core && function->variants->len &&
                            ++counts[function->purpose] <= CORE_EACH_MAX;
    g_ptr_array_sort(functions, by_rank);
}

static void add_function(Proposal *proposal, const Declaration *declaration, const char *name,
                         GHashTable *public) {
    ProposedFunction *function = arena_alloc(proposal->library.arena, ProposedFunction, 1);
    *function = (ProposedFunction){declaration, distinct_name(proposal, declaration, name),
                                   name_purpose(name), .order = proposal->functions->len,
                                   .variants = arena_list(proposal->library.arena)};
    const bool is_property =
        name_word_count(name) > 1 && function->purpose != PURPOSE_COUNT &&
        declaration->n_parameters <= 2 &&
        (!g_ascii_strncasecmp(name, "set", 3) ||
         (!g_ascii_strncasecmp(name, "get", 3) &&
          !name_has_word(name, WORDS("at", "first", "last", "front", "back"))));
    function->is_core = function->purpose != PURPOSE_OTHER &&
                        name_word_count(name) <= CORE_WORDS_MAX && !is_property;
    function->refusal = public ? objection(&proposal->library, function, public) : NULL;
    if (!function->refusal)
        propose_variants(&proposal->library, proposal->constructors, function);
    g_ptr_array_add(proposal->functions, function);
}

/* Where no function counts the items, a guard may read a member that does. */
static void add_counting_members(Proposal *proposal) {
    const CType *object = proposal->library.handle.object;
    Arena *arena = proposal->library.arena;
    for (size_t i = 0; object->kind == C_RECORD && i < object->members->len; i++) {
        const Parameter *member = c_member(object, i);
        if (!c_is_integer(member->type) || !(name_purpose(member->name) == PURPOSE_COUNT ||
                                             name_has_word(member->name, WORDS("n", "num", "top"))))
            continue;
        CallVariant *variant = arena_alloc(arena, CallVariant, 1);
        *variant = (CallVariant){{.code = arena_printf(arena, "self->%s", member->name)},
                                 .constructors = G_MAXUINT64};
        binding_add_field(&variant->binding, FIELD_RETURN,
                          (Field){.name = "ret", .type = member->type->scalar});
        ProposedFunction *function = arena_alloc(arena, ProposedFunction, 1);
        *function = (ProposedFunction){
            .name = member->name, .purpose = PURPOSE_OTHER, .variants = arena_list(arena)};
        g_ptr_array_add(function->variants, variant);
        g_ptr_array_add(proposal->functions, function);
    }
}

/* The function with the shortest name of those that insert says what the container holds. */
static void find_what_is_inserted(Library *library, const GPtrArray *family) {
    const Declaration *best = NULL;
    size_t fewest = G_MAXSIZE;
    LIST_FOR_EACH (const Declaration, function, family) {
        const char *name = name_without_prefix(function, NULL, &library->handle, family);
        if (name_purpose(name) == PURPOSE_INSERT && name_word_count(name) < fewest) {
            best = function;
            fewest = name_word_count(name);
        }
    }
    for (size_t i = 0; best && i < best->n_parameters; i++) {
        const CType *type = best->parameters[i].type;
        /* The head of a circular list is a node like the others, and has a function to set it up.
         */
        if (i == handle_parameter(&library->handle, best) ||
            (handle_is_other(&library->handle, type) &&
             !(c_points_to(type, C_RECORD) && record_initialiser(library, type->target) &&
               links_to_itself(type->target))))
            continue;
        library->has_sized_keys |= is_length_of(
            &best->parameters[i], i + 1 < best->n_parameters ? &best->parameters[i + 1] : NULL);
        if (c_points_to(type, C_RECORD) && !type->target->is_const && type->target->size > 0 &&
            type->target->size <= NODE_BYTES_MAX &&
            !record_of_scalars(library->arena, type->target) &&
            !record_maker(library, type->target) &&
            !parameter_mentions(&best->parameters[i], WORDS("err", "iter")))
            library->node = type->target;
    }
}

static Proposal *propose_for(const Input *input, const Unit *unit, const GPtrArray *functions,
                             const CandidateType *candidate) {
    Arena *arena = input->arena;
    const LibraryOptions *options = &input->options->library;
    const bool is_chosen = options->only && *options->only;
    Proposal *proposal = arena_alloc(arena, Proposal, 1);
    *proposal = (Proposal){{arena, candidate->handle, functions, .callbacks = arena_list(arena)},
                           unit,
                           .functions = arena_list(arena)};
    GPtrArray *family = arena_list(arena), *wanted = arena_list(arena);
    LIST_FOR_EACH (Declaration, function, candidate->family) {
        if (!options->skip || !g_strv_contains(options->skip, function->name))
            g_ptr_array_add(family, function);
        if (function_is_wanted(options, function))
            g_ptr_array_add(wanted, function);
    }
    find_what_is_inserted(&proposal->library, is_chosen ? wanted : family);
    proposal->constructors = propose_constructors(&proposal->library, family);
    proposal->destructors = propose_destructors(&proposal->library, family);
    GHashTable *public = is_chosen ? NULL : declared_ahead(arena, unit);
    LIST_FOR_EACH (const Declaration, function, wanted)
        if (handle_parameter(&candidate->handle, function) < function->n_parameters)
            add_function(
                proposal, function,
                name_without_prefix(function, NULL, &candidate->handle,
                                    candidate->handle.is_positional ? wanted : candidate->family),
                public);
    rank_functions(proposal->functions);
    add_counting_members(proposal);
    return proposal;
}

static bool is_callable(const Proposal *proposal) {
    LIST_FOR_EACH (const ProposedFunction, function, proposal->functions)
        if (function->declaration && function->variants->len)
            return true;
    return false;
}

static void fail_to_find_type(const Input *input, GError **error) {
    const Place start = {input->source, 0};
    const char *type = input->options->library.type;
    if (type)
        fail_at(error, start, "neither this header nor what it includes declares a type `%s`",
                type);
    else if (g_regex_match_simple("^[ \t]*#[ \t]*define[ \t]+\\w+\\(", input->source->text,
                                  G_REGEX_MULTILINE, 0))
        fail_at(error, start,
                "no function here takes a pointer to a structure, and spex cannot call macros, "
                "which have no types\n"
                "If the header is a template, instantiate it with -D, as in -DNAME=map -DKEY=int. "
                "Otherwise write a header that includes this one and "
                "instantiates it, or wraps each macro in a function:\n"
                "    static inline void list_push(list *self, int x) { LIST_PUSH(self, x); }\nand "
                "learn that header.");
    else
        fail_at(error, start,
                "no function here takes a pointer to a structure; if the header only includes "
                "others, name the type with `--type`");
}

static void fail_to_call(const Input *input, const Proposal *proposal, GError **error) {
    const Place start = {input->source, 0};
    const char *type = proposal->library.handle.name;
    g_autoptr(GString) reasons = g_string_new(NULL);
    for (guint i = 0; i < MIN(proposal->functions->len, REASONS_SHOWN); i++)
        if (proposal_function(proposal, i)->refusal)
            g_string_append_printf(reasons, "\n  %s: %s",
                                   proposal_function(proposal, i)->declaration->name,
                                   proposal_function(proposal, i)->refusal);
    if (proposal->constructors->len == 0)
        fail_at(error, start,
                "no function here makes a `%s`; write a YAML description with its `create`", type);
    else
        fail_at(error, start,
                "spex can call no function of `%s` unaided; write a YAML description with their "
                "`call`s%s",
                type, reasons->str);
}

static bool check_names(const Input *input, const GPtrArray *functions, const char *option,
                        const char *const *names, GError **error) {
    GPtrArray *known = arena_list(input->arena);
    LIST_FOR_EACH (const Declaration, function, functions)
        g_ptr_array_add(known, (char *)function->name);
    for (; names && *names; names++)
        if (!g_ptr_array_find_with_equal_func(known, *names, g_str_equal, NULL))
            return fail_at(error, (Place){0}, "%s names C functions, and %s declares no `%s`%s",
                           option, input->source->path, *names,
                           suggest_name(input->arena, *names, known));
    return true;
}

/* The likeliest few types whose functions can be called; `*first` receives the likeliest of all. */
static const Proposal *propose_among(const Input *input, const Unit *unit,
                                     const GPtrArray *functions, const Proposal **first) {
    const GArray *candidates = candidate_types(input, unit, functions);
    const Proposal *head = NULL, **link = &head;
    for (guint i = 0; i < MIN(candidates->len, TYPES_TRIED_MAX); i++) {
        const CandidateType *candidate = &g_array_index(candidates, CandidateType, i);
        /* The second must be a near rival: an iterator's table would be no answer. */
        if (i > 0 && 2 * candidate->merit < candidate[-1].merit)
            break;
        Proposal *proposal = propose_for(input, unit, functions, candidate);
        *first = *first ? *first : proposal;
        if (proposal->constructors->len && is_callable(proposal)) {
            *link = proposal;
            link = &proposal->next;
        }
    }
    return head;
}

const Proposal *proposal_new(const Input *input, const Unit *unit, GError **error) {
    const LibraryOptions *options = &input->options->library;
    const GPtrArray *all = unit_functions(input, unit, true),
                    *own = unit_functions(input, unit, false);
    if (!check_names(input, all, "--only", options->only, error) ||
        !check_names(input, all, "--skip", options->skip, error))
        return NULL;
    const bool is_named = options->type || (options->only && *options->only);
    const GPtrArray *functions = is_named || own->len == 0 ? all : own;
    if (!is_named && functions->len > FUNCTIONS_MAX) {
        fail_at(error, (Place){input->source, 0},
                "the header has over %d functions; name one type with `--type`", FUNCTIONS_MAX);
        return NULL;
    }
    const Proposal *first = NULL, *proposal = propose_among(input, unit, functions, &first);
    if (!first && !is_named && all->len > functions->len && all->len <= FUNCTIONS_MAX)
        proposal = propose_among(input, unit, all, &first);
    if (!first)
        fail_to_find_type(input, error);
    else if (!proposal)
        fail_to_call(input, first, error);
    return proposal;
}
