/* Makes up the arguments of a function that creates an object. */
#pragma once

#include "ops/read/header/items.h"

/* One guess at all that cannot be told from the declaration. */
typedef struct {
    Number size;          /* for capacities */
    Number unnamed;       /* for integers of which nothing is known */
    bool swap_comparison; /* a callback that seems to compare tests for equality, or the reverse */
    bool fill_structs;    /* a pointer to a struct is to one that is filled in, and not NULL */
} ArgumentGuess;

typedef struct {
    GPtrArray *arguments; /* of strings: C for each parameter but the object */
    const char *before;   /* statements that must run first */
    CallConvention convention;
    bool has_size, has_pointer;
} MadeUpArguments;

/* What it holds lives in the library's arena. */
MadeUpArguments make_up_arguments(const Library *library, const Declaration *function,
                                  ArgumentGuess guess);
