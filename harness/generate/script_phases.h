/* The runs of calls, such as filling and draining, from which an audit's scripts are put together.
 * Which operations fill, drain and observe is learned from what their models have done so far. */
#pragma once

#include "harness/generate/script_builder.h"

/* Calls at random, each operation being common, rare or absent throughout. */
void phase_random_walk(ScriptBuilder *builder, size_t length);

/* Calls each operation that writes, a few times over, and reads after each call. */
void phase_step_on(ScriptBuilder *builder);

/* Raises or lowers the size `steps` times, or until nothing more does. */
void phase_fill(ScriptBuilder *builder, size_t steps);
void phase_drain(ScriptBuilder *builder, size_t steps);

/* phase_fill, with a step back between any two sizes at which the code might grow: it then grows
 * with its indices wrapped around, or with tombstones. */
void phase_fill_with_removals(ScriptBuilder *builder, size_t steps);

/* Calls `op` so many times, or until long after it last raised the size, with the pool's series in
 * its first argument and the numbers that follow in the others. */
void phase_fill_steadily(ScriptBuilder *builder, const Operation *op, size_t count);

/* Calls at random, with arguments of every kind, and undoes what they do to the size. */
void phase_hover(ScriptBuilder *builder, size_t length);

/* Adds `key` by an operation that fills and whose first argument is like `type`, if there is one.
 */
void phase_add_key(ScriptBuilder *builder, const Type *type, Value key);

/* Gives each key, with new values, to each operation that writes and does not remove. */
void phase_rewrite(ScriptBuilder *builder, const Value *keys, size_t count);

/* Removes half of the state, writes the rest again, removes that, and asks for all of it. A copy
 * that was put in a hole before the original shows then. */
void phase_rewrite_behind_holes(ScriptBuilder *builder);

/* Calls `op` with `value` for its first argument. */
void phase_ask_about(ScriptBuilder *builder, const Operation *op, Number value);

/* Looks up the first argument of each call so far, so that what should be gone is asked for. */
void phase_look_up_earlier(ScriptBuilder *builder);

/* Calls the operations that only read, with `value` for their first arguments. */
void phase_read(ScriptBuilder *builder, Number value);

/* Passes `value` in each argument of this sort, of each operation; first of those that remove. */
void phase_pass_value(ScriptBuilder *builder, Sort sort, Number value);

/* Asks about everything that the state holds, and about the pool's recurring values. */
void phase_inspect(ScriptBuilder *builder);

/* Inspects, drains, and reads again, so that no damage stays hidden. */
void phase_finish(ScriptBuilder *builder);
