/* A value of any type, in one word. Two values of a type are equal just if their words are, so
 * they are copied, compared and hashed without a look at the type. */
#pragma once

#include "ops/lang/number.h"

#include <glib.h>

/* An integer is itself, and a bool is 0 or 1. Strings and pointers that spex makes are numbered
 * from 1 to IDENTITY_MAX, and 0 is null. Any other content is interned. */
typedef Number Value;

enum { IDENTITY_MAX = 1 << 20 };

/* The value that stands for these bytes. It lies above every C integer, and depends on the bytes
 * alone, not on what was interned before. They are kept until the process ends. */
Value value_intern(const void *bytes, size_t length);
/* Appends what was interned as `value`; false if nothing was. */
bool value_content(Value value, GString *content);
