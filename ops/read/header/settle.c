#include "ops/read/header/settle.h"

#include "ops/lang/parse.h"
#include "ops/read/header/callbacks.h"
#include "ops/read/header/describe.h"

#include <string.h>

/* A table of up to so many operations is read whole, so it keeps the header's order. */
enum { FEW_OPERATIONS = 12 };

typedef struct {
    const char *test;
    const char *operations; /* their names */
} CallLimit;

typedef struct {
    const Proposal *proposal;
    const Decision *decision;
    Description *description;
    Arena *arena;
    GString *code;      /* all of its C, in which callbacks are looked for */
    GPtrArray *limits;  /* of CallLimit *: what the trial found that calls must keep to */
    GString *null_only; /* the operations of whose pointers no more is read */
} Settler;

void decision_guess(const Proposal *proposal, Decision *decision) {
    const Constructor *constructor = g_ptr_array_index(proposal->constructors, 0);
    *decision = (Decision){.counter = -1};
    while (((const Destructor *)proposal->destructors->pdata[decision->destructor])->of_allocated !=
           constructor->create->allocates)
        decision->destructor++;
    for (guint i = 0; i < MIN(proposal->functions->len, PROPOSED_FUNCTIONS_MAX); i++) {
        const ProposedFunction *function = proposal_function(proposal, i);
        for (guint j = function->variants->len; function->declaration && j-- > 0;) {
            const CallVariant *variant = g_ptr_array_index(function->variants, j);
            if (variant->constructors & 1)
                decision->functions[i] =
                    (FunctionDecision){.fate = FUNCTION_OPERATION, .variant = j};
        }
    }
}

Description *settle_begin(const Description *proposed, const Proposal *proposal) {
    Description *description = description_new();
    description->source = proposed->source;
    description->name = proposed->name;
    description->place = proposed->place;
    const Implementation *given = proposed->implementation;
    Implementation *code = description_add_implementation(description, given->place);
    code->directory = given->directory;
    code->type = snippet_at(description->arena, given->place, proposal->library.handle.self);
    g_ptr_array_extend(code->include, given->include, NULL, NULL);
    g_ptr_array_extend(code->sources, given->sources, NULL, NULL);
    g_ptr_array_extend(code->cflags, given->cflags, NULL, NULL);
    g_ptr_array_extend(code->libs, given->libs, NULL, NULL);
    g_ptr_array_extend(code->pkg_config, given->pkg_config, NULL, NULL);
    return description;
}

static const CallVariant *variant_of(const Settler *settler, size_t index) {
    return g_ptr_array_index(proposal_function(settler->proposal, index)->variants,
                             settler->decision->functions[index].variant);
}

G_GNUC_PRINTF(3, 4)
static void append_part(GString *text, const char *between, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(g_string_append(text, text->len ? between : ""), format, arguments);
    va_end(arguments);
}

static void append_bounds(GString *text, const Field *field, const ArgumentBounds *bounds) {
    const char *size = field->type->sort == SORT_BYTES ? ".size()" : "";
    if (bounds->has_least && field->type->sort == SORT_POINTER)
        append_part(text, " && ", "%s != null", field->name);
    else if (bounds->has_least)
        append_part(text, " && ", "%s%s >= %s", field->name, size,
                    number_text(bounds->least).digits);
    if (bounds->has_greatest)
        append_part(text, " && ", "%s%s <= %s", field->name, size,
                    number_text(bounds->greatest).digits);
}

static void append_guards(const Settler *settler, const Operation *op,
                          const FunctionDecision *decided, GString *text) {
    if (settler->decision->counter < 0)
        return;
    const char *count = variant_of(settler, (size_t)settler->decision->counter)->binding.code;
    if (decided->needs_item)
        append_part(text, " && ", settler->decision->counts_emptiness ? "!%s" : "%s > 0", count);
    if (decided->full_at)
        append_part(text, " && ", "%s < %s", count, number_text(decided->full_at).digits);
    for (size_t i = 0; i < op->n_args; i++)
        if (decided->bounds[i].index != INDEX_FREE)
            append_part(text, " && ", "%s %s %s", op->fields[i].name,
                        decided->bounds[i].index == INDEX_BELOW_COUNT ? "<" : "<=", count);
}

static Snippet snippet_or_none(const Settler *settler, Place place, const char *text) {
    return text && *text ? snippet_at(settler->arena, place, text) : (Snippet){0};
}

static void note_limit(const Settler *settler, const Operation *op, const char *test) {
    LIST_FOR_EACH (CallLimit, limit, settler->limits)
        if (g_str_equal(limit->test, test)) {
            limit->operations = arena_printf(settler->arena, "%s, %s", limit->operations, op->name);
            return;
        }
    CallLimit *limit = arena_alloc(settler->arena, CallLimit, 1);
    *limit = (CallLimit){test, op->name};
    g_ptr_array_add(settler->limits, limit);
}

static const char *limits_sentence(const Settler *settler) {
    g_autoptr(GString) text = g_string_new(NULL);
    LIST_FOR_EACH (const CallLimit, limit, settler->limits)
        append_part(text, "; ", "`%s` (%s)", limit->test, limit->operations);
    return text->len ? arena_printf(settler->arena, "calls are covered only where %s", text->str)
                     : NULL;
}

/* Sets its `requires` and its guard, and notes those that the trial found. */
static void restrict_calls(const Settler *settler, Operation *op, const CallVariant *variant,
                           const FunctionDecision *decided) {
    g_autoptr(GString) requirement = g_string_new(variant->requirement);
    g_autoptr(GString) guard = g_string_new(NULL);
    for (size_t i = 0; i < op->n_args; i++)
        append_bounds(requirement, &op->fields[i], &decided->bounds[i]);
    append_guards(settler, op, decided, guard);
    const bool is_usual =
        g_strcmp0(requirement->str, variant->requirement) == 0 && !strchr(requirement->str, '<');
    if (decided->fate == FUNCTION_OPERATION && (guard->len || (requirement->len && !is_usual)))
        note_limit(settler, op,
                   arena_printf(settler->arena, "%s%s%s", is_usual ? "" : requirement->str,
                                !is_usual && requirement->len && guard->len ? " && " : "",
                                guard->str));
    if (variant->guard)
        append_part(guard, " && ", "%s", variant->guard);
    /* What shows the layout has no `requires`; the same tests serve in its guard, where they are C.
     */
    if (decided->fate == FUNCTION_LAYOUT && requirement->len) {
        g_string_replace(requirement, ".size()", ".size", 0);
        g_string_replace(requirement, "!= null", "!= 0", 0);
        append_part(guard, " && ", "%s", requirement->str);
        g_string_truncate(requirement, 0);
    }
    op->requires_text = snippet_or_none(settler, op->place, requirement->str);
    op->guard = snippet_or_none(settler, op->place, guard->str);
}

static bool has_constant(const Description *description, const char *name) {
    LIST_FOR_EACH (const Constant, constant, description->constants)
        if (g_str_equal(constant->name, name))
            return true;
    return false;
}

/* So that conditions can show status codes by their names. */
static void add_enumerators(Description *description, const Type *type) {
    for (size_t i = 0; i < type->n_members; i++) {
        const Enumerator *member = &type->members[i];
        Constant *constant =
            has_constant(description, member->name)
                ? NULL
                : description_add_constant(description, member->name, description->place, SORT_INT,
                                           member->value, NULL);
        if (constant)
            constant->from_header = true;
    }
}

static bool add_operation(const Settler *settler, size_t index, const CallVariant *variant,
                          const char *name, bool is_layout, GError **error) {
    FunctionDecision decided = settler->decision->functions[index];
    decided.fate = is_layout ? FUNCTION_LAYOUT : FUNCTION_OPERATION;
    const Place place = variant->binding.function->place;
    Operation *op = (is_layout ? description_add_layout : description_add_operation)(
        settler->description, name, place, error);
    if (!op || !describe_call(settler->description, op, &variant->binding, error))
        return false;
    restrict_calls(settler, op, variant, &decided);
    for (size_t i = 0; !is_layout && i < op->n_fields; i++)
        add_enumerators(settler->description, op->fields[i].type);
    if (variant->sees_null_only && !is_layout)
        append_part(settler->null_only, ", ", "%s", name);
    g_string_append_printf(settler->code, "%s\n", variant->binding.code);
    return true;
}

static int by_declaration(const void *one, const void *other, void *proposal) {
    const size_t x = proposal_function(proposal, *(const size_t *)one)->order,
                 y = proposal_function(proposal, *(const size_t *)other)->order;
    return (x > y) - (x < y);
}

static bool add_operations(const Settler *settler, GError **error) {
    const guint count = MIN(settler->proposal->functions->len, PROPOSED_FUNCTIONS_MAX);
    const FunctionDecision *decided = settler->decision->functions;
    GArray *kept = arena_array(settler->arena, sizeof(size_t));
    for (size_t i = 0; i < count; i++)
        if (decided[i].fate == FUNCTION_OPERATION &&
            proposal_function(settler->proposal, i)->declaration)
            g_array_append_val(kept, i);
    if (kept->len <= FEW_OPERATIONS)
        g_array_sort_with_data(kept, by_declaration, (void *)settler->proposal);
    bool ok = true;
    ARRAY_FOR_EACH (const size_t, index, kept) {
        const CallVariant *variant = variant_of(settler, *index);
        ok = ok &&
             add_operation(settler, *index, decided[*index].in_order ? variant->in_order : variant,
                           proposal_function(settler->proposal, *index)->name, false, error);
    }
    for (size_t i = 0; ok && i < count; i++) {
        const char *name = proposal_function(settler->proposal, i)->name;
        if (decided[i].fate == FUNCTION_LAYOUT)
            ok = add_operation(settler, i, variant_of(settler, i), name, true, error);
        else if (decided[i].fate == FUNCTION_OPERATION && !decided[i].in_order &&
                 variant_of(settler, i)->in_order)
            ok = add_operation(settler, i, variant_of(settler, i)->in_order,
                               arena_printf(settler->arena, "%s_in_order", name), true, error);
    }
    return ok;
}

static void note_left_out(const Settler *settler, const Constructor *constructor,
                          const Destructor *destructor) {
    for (size_t i = 0; i < settler->proposal->functions->len; i++) {
        const ProposedFunction *function = proposal_function(settler->proposal, i);
        const FunctionDecision *decided =
            i < PROPOSED_FUNCTIONS_MAX ? &settler->decision->functions[i] : NULL;
        if (!function->declaration || (decided && decided->fate != FUNCTION_LEFT_OUT) ||
            function->declaration == constructor->create->function ||
            function->declaration == destructor->destroy->function)
            continue;
        LeftOut *left_out = arena_alloc(settler->arena, LeftOut, 1);
        left_out->function = function->declaration->name;
        left_out->reason =
            decided && *decided->reason ? arena_strdup(settler->arena, decided->reason)
            : function->refusal         ? function->refusal
                                : "there are too many functions; choose among them with --only";
        g_ptr_array_add(settler->description->left_out, left_out);
    }
}

static const char *items_sentence(CallConvention convention) {
    switch (convention.style) {
    case ITEMS_POINTERS:
        return !convention.compares && !convention.hashes
                   ? NULL
                   : "the callbacks are made up: keys are never null, and are equal only if they "
                     "are the same pointer";
    case ITEMS_ORDERED:
        return "the comparison is made up: items are numbered from 1 in its order, with no ties, "
               "and 0 is null";
    case ITEMS_INTEGERS:
        return "an item is an int";
    case ITEMS_ENTRIES:
        return "the callbacks are made up: an item is a key and a value, and they look at the key "
               "alone";
    }
    g_assert_not_reached();
}

static void note_assumptions(const Settler *settler, const Constructor *constructor,
                             const Destructor *destructor) {
    Arena *arena = settler->arena;
    const CallBinding *create = constructor->create, *destroy = destructor->destroy;
    const char *made = constructor->call   ? arena_printf(arena, "made by %s", constructor->call)
                       : create->allocates ? "zeroed at first"
                                           : "null at first";
    const char *sentences[] = {
        arena_printf(arena, "the object is a `%s`, %s%s%s%s",
                     settler->proposal->library.handle.self, made,
                     constructor->size ? " (the size is made up)" : "",
                     destroy->function ? " and ended by " : "",
                     destroy->function ? destroy->function->name : ""),
        settler->decision->was_tried
            ? NULL
            : "no code was run, so all of this follows from names and types alone",
        settler->decision->overruns
            ? arena_printf(
                  arena,
                  "%s goes past the end of a block of memory, which is taken to do no harm; "
                  "--sanitize shows where",
                  proposal_function(settler->proposal, (size_t)settler->decision->overruns - 1)
                      ->declaration->name)
            : NULL,
        items_sentence(constructor->convention),
        strstr(settler->code->str, "spex_node_")
            ? "nodes are numbered from 1, 0 is null, and a node is in the object at most once"
            : NULL,
        limits_sentence(settler),
        strstr(settler->code->str, "spex_visited_")
            ? "`visited` is a digest of what a callback was given, which always answers alike"
            : NULL,
        settler->null_only->len ? arena_printf(arena,
                                               "of the pointers that these give back, only whether "
                                               "they are null is compared: %s",
                                               settler->null_only->str)
                                : NULL,
    };
    for (size_t i = 0; i < G_N_ELEMENTS(sentences); i++)
        if (sentences[i])
            g_ptr_array_add(settler->description->assumptions, (char *)sentences[i]);
}

static void add_lifecycle(const Settler *settler, const Constructor *constructor,
                          const Destructor *destructor) {
    Implementation *code = settler->description->implementation;
    describe_lifecycle(settler->arena, code, constructor->create, destructor->destroy);
    g_string_append(settler->code, constructor->create->code);
    code->prelude =
        snippet_or_none(settler, code->place,
                        callbacks_mentioned(settler->arena, settler->proposal->library.callbacks,
                                            settler->code->str));
}

Description *settle(const Description *proposed, const Decision *decision, GError **error) {
    const Proposal *proposal = proposed->proposal;
    for (guint i = 0; i < decision->proposal; i++)
        proposal = proposal->next;
    const Constructor *constructor =
        g_ptr_array_index(proposal->constructors, decision->constructor);
    const Destructor *destructor = g_ptr_array_index(proposal->destructors, decision->destructor);
    g_autoptr(Description) description = settle_begin(proposed, proposal);
    g_autoptr(GString) code = g_string_new(NULL);

    g_autoptr(GString) null_only = g_string_new(NULL);
    const Settler settler = {proposal,           decision, description,
                             description->arena, code,     arena_list(description->arena),
                             null_only};
    if (!add_operations(&settler, error))
        return NULL;
    add_lifecycle(&settler, constructor, destructor);
    note_left_out(&settler, constructor, destructor);
    note_assumptions(&settler, constructor, destructor);
    return description_check(description, error) ? g_steal_pointer(&description) : NULL;
}
