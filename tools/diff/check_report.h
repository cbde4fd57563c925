/* What `spex check` found for each result, as text, Markdown, JSON or JUnit XML. */
#pragma once

#include "tools/diff/diff.h"

typedef enum {
    STATUS_UNCHANGED,
    STATUS_UNCOVERED, /* unchanged, but there is a new function that no operation covers */
    STATUS_CHANGED,
    STATUS_NEW,      /* a description with no stored result */
    STATUS_UPDATED,  /* it was one of the last three, and is stored now */
    STATUS_ORPHANED, /* a stored result with no description */
    STATUS_TIMED_OUT,
    STATUS_FINDING,
    STATUS_BROKEN, /* bad input */
    STATUS_COUNT,
} Status;

/* About one result, or about a description or a file that gave none. */
typedef struct {
    Status status;
    const char *file;    /* the description's; or the stored result's, if it is orphaned */
    const char *name;    /* as in "set" or "set.args"; the file, if that is not known */
    const char *message; /* or NULL */
    const Diff *diff;    /* or NULL */
    const char *note;    /* on functions that no operation covers; or NULL */
} CheckEntry;

/* Each takes an array of CheckEntry. Text and Markdown give only the note of one that is unchanged,
 * and end with a summary. */
char *check_report_text(const GArray *entries, bool colour);
char *check_report_markdown(const GArray *entries);
char *check_report_json(const GArray *entries);
char *check_report_junit(const GArray *entries);
