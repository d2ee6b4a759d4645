/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Splits the text of a LUT file into lines of ASCII words. The text is in UTF-8 or a code page.
 * They need not be told apart, because keywords and numbers are ASCII in both. */
#pragma once

#include <stdbool.h>

#define HDR_LINE_MAX 4096

/* Replaces each run of characters that are neither printable ASCII nor spaces. */
#define HDR_LINE_FOREIGN '?'

/* Set `next` and `end` to the text, and the rest to zero. */
typedef struct {
  const char *next, *end;
  long number;                    /* of the line just read, from 1 */
  char text[HDR_LINE_MAX + 1];    /* before any '#', with single spaces between words */
  char comment[HDR_LINE_MAX + 1]; /* after the '#', likewise; truncated if it is longer */
  bool is_too_long;               /* `text` was truncated */
  bool has_nul;                   /* the line ended at a NUL byte */
} HdrLines;

/* Reads a line that ends in LF, CRLF or CR. Returns false at the end of the text. */
bool hdr_lines_next (HdrLines *lines);
