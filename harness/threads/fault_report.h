/* Writes the message for a fault: a column for each thread, where each switch was, and what no
 * order of the calls can explain. */
#pragma once

#include "harness/threads/examine.h"

/* Sets an ERROR_FINDING. The examiner's last run must be the one that gave `fault`, if that is of
 * the scheduler, since the places of the switches are taken from it. */
void fault_report(const Examiner *examiner, const ThreadFault *fault, GError **error);
