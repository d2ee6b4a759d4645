/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A text file as lines of ASCII, whatever its encoding and line ends, in constant memory. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#define HDR_LINE_MAX 4096

/* Stands for each character that is neither printable ASCII nor a kind of space. */
#define HDR_LINE_FOREIGN '?'

typedef struct {
  long number;                    /* of the line just read, from 1 */
  char text[HDR_LINE_MAX + 1];    /* before any '#'; words are parted by single spaces */
  char comment[HDR_LINE_MAX + 1]; /* after the '#'; cut short if it is longer */
  bool is_too_long;               /* `text` was cut short */
  bool is_binary;                 /* reading stopped at a NUL */

  /*< private >*/
  FILE *file;
  int unit_bytes;
  bool is_big_endian, after_cr;
  size_t start, end;
  unsigned char buffer[16384];
} HdrLines;

/* Goes to the start of the file, and tells UTF-16 and UTF-32 from the encodings of single bytes. */
void hdr_lines_start (HdrLines *lines, FILE *file);
/* False at the end of the file, or if ferror () is set. */
bool hdr_lines_next (HdrLines *lines);
