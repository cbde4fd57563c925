/* Writes a description into a result and reads it back: all that it means, and the C by which it is
 * called, but not how that C is built. */
#pragma once

#include "gen_spex/result/document.h"
#include "ops/lang/description.h"

typedef enum {
    PART_MODEL = 1,   /* the state, the invariant, the models, and any `requires` on the state */
    PART_C = 2,       /* includes, snippets and prototypes */
    PART_CAVEATS = 4, /* the assumptions, what was left out, and what shows the layout */
} DescriptionPart;

/* Constants and signatures, and the `parts` asked for. Models are in canonical text, so comments
 * and layout do not show. A Servois description is stored as its source. */
json_t *description_to_json(const Description *description, unsigned parts);

/* A checked description that lives in the document's arena; NULL if the document has a fault. Its
 * implementation, if it has one, cannot be built. */
const Description *description_from_json(Item name, Item item);
