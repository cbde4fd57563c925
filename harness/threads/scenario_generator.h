/* Draws scenarios. Their calls share a few values, so that they meet, and keep to their roles. */
#pragma once

#include "harness/threads/start_states.h"

typedef struct ScenarioGenerator ScenarioGenerator;

/* Runs the code, to find its start states. Lives in `arena`. */
ScenarioGenerator *scenario_generator_new(Arena *arena, Examiner *examiner, guint64 seed);

/* NULL if this draw came to fewer than two threads. With a model its setup is allowed; whether the
 * rest is, is for examine_orders to say. */
Scenario *scenario_draw(Arena *arena, ScenarioGenerator *self);
