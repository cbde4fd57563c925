/* The part of the audit that makes keys collide, whatever the hash. It keeps adding the key whose
 * lookup does the most work, which builds a long chain, cluster or branch. */
#pragma once

#include "harness/audit/script_queue.h"

void collisions_try(ScriptQueue *queue);
