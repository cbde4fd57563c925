/* A description with its harness built, in a temporary folder. */
#pragma once

#include "harness/audit/audit.h"
#include "harness/run/runner.h"
#include "tests/support/expect.h"
#include "tests/support/scratch.h"

#define RIG_DATA SPEX_SOURCE_DIR "/tests/harness/data"

typedef struct {
    Scratch *scratch;
    Description *description;
    const char *directory; /* of the harness */
    BuildOptions options;
    GPtrArray *inputs;
} Rig;

/* Empty, so that files can be written into its folder and options set. */
Rig *rig_new(void);
void rig_free(Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)

/* Builds the description at `path`. Returns NULL, or the message of an ERROR_INPUT. */
const char *rig_try_file(Rig *rig, const char *path);
/* The same for YAML text, which becomes case.yaml in the folder. */
const char *rig_try(Rig *rig, const char *yaml);
/* These assert that it builds. */
Rig *rig_of_file(const char *path);
Rig *rig_of(const char *yaml);

typedef struct {
    const char *finding; /* NULL if the audit passed; it lives as long as the rig */
    const char *calls;   /* behind the finding, as script_encode gives them */
    size_t length;
    AuditReport report;
} Audited;

Audited rig_audit(Rig *rig, guint64 seed);

/* The script for text such as "put 1 2;get 1". */
Script *rig_script(const Rig *rig, const char *calls);
