/* The files of a harness, compiled one by one so that more can be added until it links. */
#pragma once

#include "harness/build/command.h"
#include "harness/build/lenient.h"
#include "ops/toolchain/object_file.h"

typedef struct {
    const char *source, *path;
    const ObjectFile *object; /* NULL if it does not compile */
    const char *messages;     /* the compiler's */
    GPtrArray *headers;       /* the real paths of those that it includes, less the system's */
} Compiled;

typedef struct {
    Arena *arena;
    const Implementation *code;
    const char *directory; /* of the harness */
    BuildCommand command;
    const char *header; /* the real path of the library's header, or NULL */
    GPtrArray *tree;    /* of TreeFile *: the files around it */
    GPtrArray *members; /* of Compiled *: those that are linked, the glue first */
    GHashTable *tried;  /* from the path of a source, to its Compiled * */
    unsigned n_objects;
    BuildReport *report;
} ObjectSet;

/* Starts with no members, and with empty lists in `report`. */
bool object_set_init(ObjectSet *set, Arena *arena, const Description *description,
                     const BuildOptions *options, const char *directory, BuildReport *report,
                     GError **error);

/* These add to the report, whose flags all later commands get, and return false if the flag was
 * there already. */
bool object_set_add_cflag(ObjectSet *set, const char *flag);
bool object_set_add_lib(ObjectSet *set, const char *flag);
/* Takes back the flag that was added last. */
void object_set_drop_cflag(ObjectSet *set);

/* Compiles `source`, with the include folders of the tree that it turns out to need. */
Compiled *object_set_compile(ObjectSet *set, const char *source);
void object_set_add(ObjectSet *set, Compiled *compiled);
bool object_set_defines(const ObjectSet *set, const char *symbol);

/* Links the members into the harness's program. */
CommandOutput object_set_link(const ObjectSet *set);
