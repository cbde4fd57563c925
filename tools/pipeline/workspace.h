/* A temporary folder and a process group, neither of which outlives this process.
 *
 * A cleaner process leads the group. When the workspace is freed, on a signal that ends this
 * process, or on seeing that it has died, the cleaner ends the group and removes the folder. Only
 * after SIGKILL does that happen later than this process's own end. */
#pragma once

#include "ops/text/source.h"

typedef struct Workspace Workspace;

/* Under $TMPDIR. A process has at most one at a time. */
Workspace *workspace_new(GError **error);
void workspace_free(Workspace *workspace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Workspace, workspace_free)

/* A new, empty folder inside it. The path lives as long as the workspace. */
const char *workspace_add_folder(Workspace *workspace, GError **error);

/* For a forked child: it and its own children join the group, and keep their temporary files in
 * the workspace. */
void workspace_join(const Workspace *workspace);
