/* Makes a failing script as short, and its values as small, as it can. It needs no model. */
#pragma once

#include "ops/run/script.h"

/* Whether `candidate` still fails. Arguments are within their types, but `requires` and guards
 * are the test's to respect. It may set results and take calls out, and what it leaves is kept. */
typedef bool ScriptTest(Script *candidate, void *data);

/* The last candidate for which `test` held, or a copy of `script` if there was none. Takes out
 * calls, by big steps first; turns a long fill into a loop where it can, and makes values small;
 * stops early after some seconds. */
Script *script_shrink(const Script *script, ScriptTest *test, void *data);
