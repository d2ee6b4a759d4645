/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/lines.h"

#include <glib.h>
#include <string.h>

#define END_OF_FILE G_MAXUINT32
#define BYTE_ORDER_MARK 0xfeff
#define ZERO_WIDTH_SPACE 0x200b
#define DOS_END_OF_FILE 0x1a
#define LONGEST_CHARACTER 4

/* The bytes at hand: a whole character, unless the file ends first. */
static size_t
fill (HdrLines *lines)
{
  size_t left = lines->end - lines->start;

  if (left >= LONGEST_CHARACTER)
    return left;
  memmove (lines->buffer, lines->buffer + lines->start, left);
  lines->start = 0;
  lines->end = left + fread (lines->buffer + left, 1, sizeof lines->buffer - left, lines->file);
  return lines->end;
}

static gunichar
unit_at (const unsigned char *bytes, int unit_bytes, bool is_big_endian)
{
  gunichar unit = 0;

  for (int i = 0; i < unit_bytes; i++)
    unit = unit << 8 | bytes[is_big_endian ? i : unit_bytes - 1 - i];
  return unit;
}

/* A byte that is not part of a UTF-8 sequence is taken as Latin-1. */
static gunichar
next_character (HdrLines *lines)
{
  size_t available = fill (lines);
  const unsigned char *bytes = lines->buffer + lines->start;

  if (available < (size_t) lines->unit_bytes)
    return END_OF_FILE;
  lines->start += lines->unit_bytes;
  if (lines->unit_bytes > 1)
    return MIN (unit_at (bytes, lines->unit_bytes, lines->is_big_endian), END_OF_FILE - 1);
  if (bytes[0] < 0x80)
    return bytes[0];

  gunichar character = g_utf8_get_char_validated ((const char *) bytes, (gssize) available);
  if (!g_unichar_validate (character))
    return bytes[0];
  lines->start += g_unichar_to_utf8 (character, NULL) - 1;
  return character;
}

static char
to_ascii (gunichar character)
{
  if (character >= ' ' && character <= '~')
    return (char) character;
  if (character == BYTE_ORDER_MARK || character == ZERO_WIDTH_SPACE ||
      character == DOS_END_OF_FILE || g_unichar_isspace (character))
    return ' ';
  return HDR_LINE_FOREIGN;
}

void
hdr_lines_start (HdrLines *lines, FILE *file)
{
  *lines = (HdrLines){ .file = file, .unit_bytes = 1 };
  rewind (file);
  if (fill (lines) < LONGEST_CHARACTER)
    return;

  /* With or without a mark, the first character shows the width: a .cube file starts in ASCII. */
  for (int unit_bytes = 4; unit_bytes > 1; unit_bytes /= 2) {
    for (int is_big_endian = 0; is_big_endian < 2; is_big_endian++) {
      gunichar first = unit_at (lines->buffer, unit_bytes, is_big_endian);

      if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) {
        lines->unit_bytes = unit_bytes;
        lines->is_big_endian = is_big_endian;
        return;
      }
    }
  }
}

/* Reads to the end of the line, or to `stop`, and returns the character that ended it. */
static gunichar
read_words (HdrLines *lines, gunichar character, gunichar stop, char *words, bool *is_too_long)
{
  size_t length = 0;

  for (; character != END_OF_FILE && character != stop && character != '\n' && character != '\r' &&
       character != '\0';
       character = next_character (lines)) {
    char ascii = to_ascii (character);

    if (ascii == ' ' && (length == 0 || words[length - 1] == ' '))
      continue;
    if (length < HDR_LINE_MAX)
      words[length++] = ascii;
    else
      *is_too_long = true;
  }
  if (length > 0 && words[length - 1] == ' ')
    length--;
  words[length] = '\0';
  return character;
}

bool
hdr_lines_next (HdrLines *lines)
{
  gunichar character = next_character (lines);
  bool comment_is_cut = false;

  if (lines->after_cr && character == '\n')
    character = next_character (lines);
  if (character == END_OF_FILE)
    return false;

  lines->number++;
  lines->is_too_long = false;
  lines->comment[0] = '\0';
  character = read_words (lines, character, '#', lines->text, &lines->is_too_long);
  if (character == '#')
    character = read_words (lines, next_character (lines), '\n', lines->comment, &comment_is_cut);
  lines->after_cr = character == '\r';
  lines->is_binary = character == '\0';
  return true;
}
