/* Prints the differences between two results as text, Markdown or JSON. */
#pragma once

#include "tools/diff/diff.h"

/* These two leave out the pairs that are unchanged, and put the dangerous ones first. */
char *report_text(const Diff *diff, bool colour);
char *report_markdown(const Diff *diff);

json_t *report_json(const Diff *diff);

/* Appends `text` as a Markdown code block. */
void report_append_block(GString *out, const char *text);
