/* Running the compiler; command.c makes the words for harness_command. */
#pragma once

#include "harness/build/build.h"
#include "ops/toolchain/command_line.h"

/* The name of the program in a harness's directory. */
#define HARNESS_PROGRAM "spex-harness"
