/* Proposes the functions that make and end an object, and what else to pass them. */
#pragma once

#include "ops/read/header/proposal.h"

/* Of Constructor *, and of Destructor *, in the library's arena. `family` (Declaration *) holds the
 * functions that take or return the object. */
GPtrArray *propose_constructors(const Library *library, const GPtrArray *family);
GPtrArray *propose_destructors(const Library *library, const GPtrArray *family);

/* Whether `function`, called `name` less its prefix, surely makes or ends the object. One such as
 * `open`, `alloc` or `release` may as well be an operation. */
bool surely_creates(const Handle *handle, const Declaration *function, const char *name);
bool surely_destroys(const Handle *handle, const Declaration *function, const char *name);
