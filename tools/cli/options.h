/* The options that several commands take. */
#pragma once

#include "ops/read/read.h"
#include "tools/cli/command.h"

extern const Option option_include, option_define; /* -I, -D */
extern const Option option_library, option_library_folder, option_package, option_build_folder;
extern const Option option_type, option_only, option_skip;
extern const Option option_structure;
extern const Option option_view; /* has no default: that depends on the description */
extern const Option option_output_file, option_report_format;
extern const Option option_timeout, option_seed, option_jobs, option_audit;
extern const Option option_no_cache, option_no_infer, option_no_model, option_sanitize,
    option_movers;

/* -I and -D as ReadOptions and BuildOptions take them. They live in `arena`. */
const char *const *options_preprocessor(Arena *arena, const Arguments *arguments);

/* The options that say how a library is read and built, for a command's list. */
#define LIBRARY_OPTIONS                                                                            \
    &option_type, &option_only, &option_skip, &option_include, &option_define, &option_library,    \
        &option_library_folder, &option_package, &option_build_folder

/* Those options, less -I and -D, and the source files. They live in `arena`. */
LibraryOptions options_library(Arena *arena, const Arguments *arguments);
