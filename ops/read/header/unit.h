/* Parses a header with libclang, and keeps its declarations as plain data. */
#pragma once

#include "ops/read/header/c_type.h"
#include "ops/read/input.h"

typedef enum { DECLARES_FUNCTION, DECLARES_TYPE, DECLARES_OTHER } DeclarationKind;

typedef struct {
    DeclarationKind kind;
    const char *name;
    Place place;       /* of the name; the header's start for what it only includes */
    size_t from, to;   /* its extent in the header, less a function's body */
    const CType *type; /* the type declared, or a function's result */
    /* Of a function. */
    Parameter *parameters;
    size_t n_parameters;
    bool variadic, external;
    bool in_header, in_system; /* it is in the header itself; in one of the system's */
} Declaration;

typedef struct {
    GPtrArray *declarations; /* of Declaration *: those at file scope, in order */
    GHashTable *integers;    /* from the names asked for that are integer constants, to Number * */
    GArray *skipped;         /* of size_t[2]: the extents that #if leaves out */
    /* Standard headers that it needs and does not include itself, then NULL. */
    const char *const *prerequisites;
} Unit;

typedef struct {
    const GPtrArray *flags; /* of strings, for the compiler */
    const GPtrArray *names; /* of strings: identifiers to evaluate; or NULL */
    bool with_included;     /* also the functions and types of the files that it includes */
} UnitRequest;

/* Parses the header of `input`, in whose arena the unit lives. C that does not compile is an error.
 * No thread or signal handler of libclang's outlives the call. */
const Unit *unit_parse(const Input *input, const UnitRequest *request, GError **error);

/* For UnitRequest.names: those, each once, that `texts` (strings) of the model language use, but
 * for methods. */
GPtrArray *unit_names_in(Arena *arena, const GPtrArray *texts);

bool unit_skips(const Unit *unit, Place place);

static inline const Declaration *unit_declaration(const Unit *unit, size_t index) {
    return g_ptr_array_index(unit->declarations, index);
}

/* The header's name inside its folder. It lives in the input's arena. */
const char *header_file_name(const Input *input);
