/* A section of the benchmark is one file, and its line in the table in main.c. */
#pragma once

#include "ops/text/source.h"

#define SPEX_PROGRAM (SPEX_BUILD_DIR "/spex")

typedef struct {
    const char *name; /* it writes benchmark-NAME.md */
    const char *title;
    bool repeatable; /* it holds no time or size, so every run gives the same bytes */
    /* Appends Markdown. Fails if what it measured was wrong. */
    bool (*run)(GString *out, GError **error);
} Section;

/* Appends `rows` as an aligned Markdown table. Each line is a row, the first being the heading,
 * and `|` parts its cells. The first `labels` columns stand left, and the others right. */
void markdown_table(GString *out, const char *rows, size_t labels);

/* The processor and the number of cores, to stand below a table of times. */
const char *machine_text(void);

/* A model of any number of operations, for measuring how time grows. It is YAML: gets and puts on
 * one map, each two at another offset from their key. */
char *wide_description(unsigned operations);
