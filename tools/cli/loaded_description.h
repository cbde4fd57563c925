/* One description, for a command that works on it in this process. */
#pragma once

#include "harness/audit/oracle.h"
#include "tools/cli/command.h"
#include "tools/pipeline/request.h"

typedef struct {
    Arena *arena; /* owns all of this */
    const Description *description;
    Request request;     /* from the shared options */
    View view;           /* --view, or the description's default */
    BuildOptions build;  /* -I, -D and --sanitize */
    const char *folder;  /* of the harness; set by loaded_description_build */
    CodeOracle *session; /* likewise; both are NULL if there is no implementation */
} LoadedDescription;

/* Reads the file and tells the user what the reader assumed. A header with several structures
 * needs --structure. Honours whichever of option_include, option_define, option_structure,
 * option_view and option_sanitize the command takes. */
LoadedDescription *loaded_description_load(const Arguments *arguments, const char *path,
                                           GError **error);
void loaded_description_free(LoadedDescription *loaded);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LoadedDescription, loaded_description_free)

/* Builds the harness, if there is an implementation, in a folder that does not outlive spex. Call
 * it before any thread exists, so before a deadline is set on an Smt. */
bool loaded_description_build(LoadedDescription *loaded, GError **error);
