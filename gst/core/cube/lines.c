/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/lines.h"

#include <glib.h>

#define BYTE_ORDER_MARK 0xfeff
#define ZERO_WIDTH_SPACE 0x200b
#define DOS_END_OF_FILE 0x1a
#define CODE_PAGE_NO_BREAK_SPACE '\xa0'

/* The length in bytes of the space at `at`, or 0. Text that was pasted from a web page or a word
 * processor has spaces that are not ASCII. */
static int
space_length (const char *at, const char *end)
{
  const gunichar c = g_utf8_get_char_validated (at, end - at);

  if (g_unichar_isspace (c) || c == BYTE_ORDER_MARK || c == ZERO_WIDTH_SPACE ||
      c == DOS_END_OF_FILE)
    return g_unichar_to_utf8 (c, NULL);
  return *at == CODE_PAGE_NO_BREAK_SPACE;
}

/* Copies up to `stop` or the end of the line. Returns false if `words` had to be truncated. */
static bool
read_words (HdrLines *lines, char stop, char words[HDR_LINE_MAX + 1])
{
  const char *at = lines->next, *end = lines->end;
  size_t length = 0;
  bool fits = true;

  while (at < end && *at != stop && *at != '\n' && *at != '\r' && *at != '\0') {
    char c = *at++;

    if (!g_ascii_isgraph (c)) {
      const int space = c == ' ' ? 1 : space_length (at - 1, end);

      at += MAX (space - 1, 0);
      c = space ? ' ' : HDR_LINE_FOREIGN;
      if (c == (length > 0 ? words[length - 1] : ' '))
        continue;
    }
    if (length < HDR_LINE_MAX)
      words[length++] = c;
    else
      fits = false;
  }
  if (length > 0 && words[length - 1] == ' ')
    length--;
  words[length] = '\0';
  lines->next = at;
  return fits;
}

static bool
skip (HdrLines *lines, char c)
{
  const bool is_next = lines->next < lines->end && *lines->next == c;

  lines->next += is_next;
  return is_next;
}

bool
hdr_lines_next (HdrLines *lines)
{
  if (lines->next == lines->end)
    return false;
  lines->number++;
  lines->is_too_long = !read_words (lines, '#', lines->text);
  lines->comment[0] = '\0';
  if (skip (lines, '#'))
    read_words (lines, '\n', lines->comment);
  lines->has_nul = skip (lines, '\0');
  skip (lines, '\r');
  skip (lines, '\n');
  return true;
}
