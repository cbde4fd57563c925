/* Writes a standalone C program that repeats a fault, with the scheduler in it. */
#pragma once

#include "harness/threads/examine.h"

/* It begins with a comment that gives the commands that compile it. */
char *fault_replay(const Examiner *examiner, const ThreadFault *fault);
