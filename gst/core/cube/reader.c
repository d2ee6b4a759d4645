/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/reader.h"

#include <math.h>
#include <string.h>

#include "cube/lines.h"
#include "cube/other-formats.h"
#include "cube/remarks.h"

#define MAX_VALUE 1e9
#define MIN_DOMAIN_WIDTH 1e-6
#define MIN_ROW_BYTES 6 /* "0 0 0\n" */
#define QUOTED_CHARACTERS 40
#define VLT_WHITE 4095
#define LOWEST_INTEGER_WHITE 255

typedef enum {
  KEYWORD_SIZE_1D,
  KEYWORD_SIZE_3D,
  KEYWORD_DOMAIN_MIN,
  KEYWORD_DOMAIN_MAX,
  KEYWORD_RANGE_1D,
  KEYWORD_RANGE_3D,
  KEYWORD_IN_VIDEO_RANGE,
  KEYWORD_OUT_VIDEO_RANGE,
  N_KEYWORDS,
} Keyword;

static const struct {
  const char *name;
  int n_numbers;
} keywords[N_KEYWORDS] = {
  [KEYWORD_SIZE_1D] = { "LUT_1D_SIZE", 1 },
  [KEYWORD_SIZE_3D] = { "LUT_3D_SIZE", 1 },
  [KEYWORD_DOMAIN_MIN] = { "DOMAIN_MIN", 3 },
  [KEYWORD_DOMAIN_MAX] = { "DOMAIN_MAX", 3 },
  [KEYWORD_RANGE_1D] = { "LUT_1D_INPUT_RANGE", 2 },
  [KEYWORD_RANGE_3D] = { "LUT_3D_INPUT_RANGE", 2 },
  [KEYWORD_IN_VIDEO_RANGE] = { "LUT_IN_VIDEO_RANGE", 0 },
  [KEYWORD_OUT_VIDEO_RANGE] = { "LUT_OUT_VIDEO_RANGE", 0 },
};

typedef struct {
  long line; /* 0 if the file lacks the keyword */
  double numbers[3];
} Statement;

typedef struct {
  const char *name;
  GError **error;
  HdrCube *cube;
  HdrLines lines;
  Statement statements[N_KEYWORDS];
  size_t n_rows, n_rows_wanted;
  char first_line[QUOTED_CHARACTERS];
  double largest; /* in the rows */
  bool has_fractions;
} Reader;

static bool fail (const Reader *reader, long line, const char *format, ...) G_GNUC_PRINTF (3, 4);

static bool
fail (const Reader *reader, long line, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *cause = g_strdup_vprintf (format, args);
  va_end (args);
  g_autofree char *other_format = reader->n_rows_wanted
      ? NULL
      : hdr_cube_explain_other_format (reader->name, reader->first_line);
  g_set_error (reader->error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_INVALID, "%s:%ld: %s", reader->name,
      MAX (line, 1), other_format ? other_format : cause);
  return false;
}

static int
count_words (const char *text)
{
  int n = 0;

  for (const char *c = text; *c; c++)
    n += *c != ' ' && (c == text || c[-1] == ' ');
  return n;
}

static bool
read_numbers (
    const Reader *reader, const char *text, const char *what, int wanted, double numbers[3])
{
  long line = reader->lines.number;
  int n = 0;

  if (reader->lines.is_too_long)
    return fail (reader, line, "the line is longer than %d characters", HDR_LINE_MAX);
  for (const char *word = text + (*text == ' '); *word; n++) {
    size_t length = strcspn (word, " ");
    int shown = (int) MIN (length, QUOTED_CHARACTERS);
    char *end;
    double value = g_ascii_strtod (word, &end);

    /* g_ascii_strtod () also takes NaN, infinity and hexadecimal, which the format does not. */
    if (end != word + length || strspn (word, "0123456789.+-eE") != length) {
      return fail (reader, line, "\"%.*s\" is not a number%s", shown, word,
          strcspn (word, ",;") < length ? "; use decimal points, and spaces between numbers" : "");
    }
    if (fabs (value) > MAX_VALUE)
      return fail (reader, line, "%.*s is beyond the limit of %g", shown, word, MAX_VALUE);
    if (n < wanted)
      numbers[n] = value;
    word += length + (word[length] == ' ');
  }
  if (n != wanted) {
    return fail (
        reader, line, "%s takes %d number%s, not %d", what, wanted, wanted == 1 ? "" : "s", n);
  }
  return true;
}

static bool
set_size (Reader *reader, Keyword keyword)
{
  HdrCube *cube = reader->cube;
  int limit = keyword == KEYWORD_SIZE_1D ? HDR_CUBE_MAX_SIZE_1D : HDR_CUBE_MAX_SIZE_3D;
  double size = reader->statements[keyword].numbers[0];

  if (size != floor (size) || size < HDR_CUBE_MIN_SIZE || size > limit) {
    return fail (reader, reader->lines.number, "%s must be a whole number from %d to %d, not %.10g",
        keywords[keyword].name, HDR_CUBE_MIN_SIZE, limit, size);
  }
  if (reader->n_rows > 0)
    return fail (
        reader, reader->lines.number, "%s must come before the rows", keywords[keyword].name);
  (keyword == KEYWORD_SIZE_1D ? &cube->table_1d : &cube->table_3d)->size = (int) size;
  reader->n_rows_wanted = cube->table_1d.size + hdr_cube_n_nodes (cube->table_3d.size, 3);
  return true;
}

static bool
read_statement (Reader *reader, Keyword keyword, const char *arguments)
{
  Statement statement = { .line = reader->lines.number };
  Statement *earlier = &reader->statements[keyword];

  if (!read_numbers (reader, arguments, keywords[keyword].name, keywords[keyword].n_numbers,
          statement.numbers))
    return false;
  if (earlier->line == 0) {
    *earlier = statement;
    return (keyword != KEYWORD_SIZE_1D && keyword != KEYWORD_SIZE_3D) || set_size (reader, keyword);
  }
  for (int i = 0; i < keywords[keyword].n_numbers; i++) {
    if (statement.numbers[i] != earlier->numbers[i])
      return fail (
          reader, statement.line, "%s contradicts line %ld", keywords[keyword].name, earlier->line);
  }
  return true;
}

/* A file that is too short for its stated size gets no tables, so that a few bytes cannot claim
 * 256 MiB. It is still read, to find its first error. */
static bool
allocate_tables (const Reader *reader)
{
  size_t bytes_left = reader->lines.end - reader->lines.next;

  if (reader->n_rows_wanted > bytes_left / MIN_ROW_BYTES + 2 ||
      (hdr_cube_table_allocate (&reader->cube->table_1d, 1, reader->error) &&
          hdr_cube_table_allocate (&reader->cube->table_3d, 3, reader->error)))
    return true;
  g_prefix_error (reader->error, "%s: ", reader->name);
  return false;
}

static bool
read_row (Reader *reader)
{
  HdrCube *cube = reader->cube;
  double rgb[3] = { 0 };

  if (reader->n_rows_wanted == 0)
    return fail (reader, reader->lines.number, "a row comes before any LUT_3D_SIZE or LUT_1D_SIZE");
  if (!read_numbers (reader, reader->lines.text, "a row", 3, rgb))
    return false;
  if (reader->n_rows == reader->n_rows_wanted) {
    return fail (reader, reader->lines.number, "too many rows: the stated size calls for %zu",
        reader->n_rows_wanted);
  }
  if (reader->n_rows == 0 && !allocate_tables (reader))
    return false;

  size_t row = reader->n_rows++, n_rows_1d = cube->table_1d.size;
  HdrTableNode *nodes = row < n_rows_1d ? cube->table_1d.nodes : cube->table_3d.nodes;

  for (int c = 0; c < 3; c++) {
    reader->largest = fmax (reader->largest, rgb[c]);
    reader->has_fractions = reader->has_fractions || rgb[c] != floor (rgb[c]);
  }
  if (nodes) {
    nodes[row < n_rows_1d ? row : row - n_rows_1d] =
        (HdrTableNode){ { (float) rgb[0], (float) rgb[1], (float) rgb[2], 0 } };
  }
  return true;
}

static bool
is_word (const char *text, size_t length, const char *word)
{
  return length == strlen (word) && g_ascii_strncasecmp (text, word, length) == 0;
}

/* Tells a damaged row from an unknown keyword, so that the error has the right line. */
static bool
is_damaged_row (const Reader *reader, const char *word, size_t length)
{
  if (reader->n_rows > 0 && reader->n_rows < reader->n_rows_wanted)
    return count_words (reader->lines.text) == 3;
  return is_word (word, length, "nan") || is_word (word, length, "inf") ||
      is_word (word, length, "infinity") ||
      (reader->n_rows_wanted > 0 && g_ascii_isdigit (*word) &&
          count_words (reader->lines.text) == 3);
}

static bool
read_line (Reader *reader)
{
  const char *text = reader->lines.text;
  size_t length = 0;

  if (reader->lines.has_nul) {
    return fail (reader, reader->lines.number,
        "there is a NUL here: the file is damaged, or not text, or UTF-16 or UTF-32 with no "
        "byte-order mark. Save the LUT again as UTF-8");
  }
  if (reader->lines.comment[0])
    hdr_cube_note_comment (reader->cube, reader->lines.comment);
  if (!*text)
    return true;
  if (!reader->first_line[0])
    g_strlcpy (reader->first_line, text, sizeof reader->first_line);
  if (g_ascii_isdigit (*text) || strchr ("+-.", *text))
    return read_row (reader);

  /* A keyword after stray characters must not pass as unknown, or the table would be wrong. */
  while (*text && !g_ascii_isalnum (*text))
    text++;
  while (g_ascii_isalnum (text[length]) || text[length] == '_')
    length++;
  if (is_word (text, length, "TITLE")) {
    hdr_cube_note_title (reader->cube, text + length);
    return true;
  }
  for (Keyword keyword = 0; keyword < N_KEYWORDS; keyword++) {
    if (!is_word (text, length, keywords[keyword].name))
      continue;
    if (strspn (reader->lines.text, (char[]){ HDR_LINE_FOREIGN, ' ', '\0' }) <
        (size_t) (text - reader->lines.text)) {
      return fail (reader, reader->lines.number, "%s must start its line; a comment starts with #",
          keywords[keyword].name);
    }
    return read_statement (reader, keyword, text + length);
  }
  return !is_damaged_row (reader, text, length) || read_row (reader);
}

/* DOMAIN_MIN and DOMAIN_MAX describe the file's input, so only the first table has them. */
static bool
set_domain (const Reader *reader, HdrCubeTable *table, Keyword range_keyword, bool is_first)
{
  const Statement *range = &reader->statements[range_keyword];
  long line = range->line;

  for (int end = 0; end < 2; end++) {
    Keyword domain_keyword = end ? KEYWORD_DOMAIN_MAX : KEYWORD_DOMAIN_MIN;
    const Statement *domain = &reader->statements[domain_keyword];
    bool has_domain = is_first && domain->line;
    double *bound = end ? table->max : table->min;

    line = has_domain ? MAX (line, domain->line) : line;
    for (int c = 0; c < 3; c++) {
      bound[c] = range->line ? range->numbers[end] : has_domain ? domain->numbers[c] : end;
      if (has_domain && fabs (bound[c] - domain->numbers[c]) > MIN_DOMAIN_WIDTH) {
        return fail (reader, line, "%s and %s disagree; remove one", keywords[domain_keyword].name,
            keywords[range_keyword].name);
      }
    }
  }
  for (int c = 0; c < 3; c++) {
    if (table->max[c] - table->min[c] < MIN_DOMAIN_WIDTH) {
      return fail (reader, line, "the domain's maximum, %g, must be above its minimum, %g",
          table->max[c], table->min[c]);
    }
    if (is_first && (table->min[c] < 0 || table->max[c] > 1))
      reader->cube->has_wide_domain = true;
  }
  return true;
}

/* Whether the file gives a range for a table that it lacks, and the other table's differs. */
static bool
is_unused_range (const Statement *range, const HdrCubeTable *own, const HdrCubeTable *other)
{
  return range->line && own->size == 0 &&
      (fabs (range->numbers[0] - other->min[0]) > MIN_DOMAIN_WIDTH ||
          fabs (range->numbers[1] - other->max[0]) > MIN_DOMAIN_WIDTH);
}

static void
divide_table (HdrCubeTable *table, int dimensions, float divisor)
{
  for (size_t n = 0; n < hdr_cube_n_nodes (table->size, dimensions); n++) {
    for (int c = 0; c < 3; c++)
      table->nodes[n].value[c] /= divisor;
  }
}

/* A .vlt holds 12-bit codes. A .cube that was converted from one may still have its heading. */
static bool
normalize_vlt_codes (const Reader *reader)
{
  HdrCube *cube = reader->cube;
  bool is_large = reader->largest >= LOWEST_INTEGER_WHITE, is_whole = !reader->has_fractions;

  if (!cube->says_it_is_vlt || !(is_large || (is_whole && reader->largest > 1))) {
    cube->doubts[HDR_CUBE_DOUBT_INTEGER_CODES] = is_large && is_whole;
    return true;
  }
  /* Some makers end an identity at 4096. */
  if (reader->largest > VLT_WHITE + 1) {
    return fail (reader, reader->lines.number, "a .vlt file's values end at %d, but these reach %g",
        VLT_WHITE, reader->largest);
  }
  divide_table (&cube->table_1d, 1, VLT_WHITE);
  divide_table (&cube->table_3d, 3, VLT_WHITE);
  return true;
}

static bool
finish (Reader *reader)
{
  HdrCube *cube = reader->cube;

  if (reader->n_rows_wanted == 0) {
    return fail (reader, reader->lines.number,
        "the file ends with no LUT_3D_SIZE or LUT_1D_SIZE: it is not a .cube file");
  }
  if (reader->n_rows < reader->n_rows_wanted) {
    return fail (reader, reader->lines.number,
        "too few rows: the file ends after %zu, and the stated size calls for %zu", reader->n_rows,
        reader->n_rows_wanted);
  }
  if (reader->statements[KEYWORD_IN_VIDEO_RANGE].line)
    cube->input.scale = HDR_CUBE_SCALE_EXTENDED;
  if (reader->statements[KEYWORD_OUT_VIDEO_RANGE].line)
    cube->output.scale = HDR_CUBE_SCALE_EXTENDED;

  bool has_1d = cube->table_1d.size > 0, has_3d = cube->table_3d.size > 0;
  if ((has_1d && !set_domain (reader, &cube->table_1d, KEYWORD_RANGE_1D, true)) ||
      (has_3d && !set_domain (reader, &cube->table_3d, KEYWORD_RANGE_3D, !has_1d)))
    return false;
  cube->doubts[HDR_CUBE_DOUBT_UNUSED_1D_RANGE] =
      is_unused_range (&reader->statements[KEYWORD_RANGE_1D], &cube->table_1d, &cube->table_3d);
  cube->doubts[HDR_CUBE_DOUBT_UNUSED_3D_RANGE] =
      is_unused_range (&reader->statements[KEYWORD_RANGE_3D], &cube->table_3d, &cube->table_1d);
  hdr_cube_apply_commented_scales (cube);
  return normalize_vlt_codes (reader);
}

/* The encoding that a byte-order mark states, or NULL for UTF-8 and for a file with no mark. */
static const char *
marked_encoding (const char *bytes, size_t size)
{
  static const struct {
    const char *mark;
    size_t length;
    const char *encoding;
  } marks[] = {
    { "\xff\xfe\0\0", 4, "UTF-32LE" },
    { "\0\0\xfe\xff", 4, "UTF-32BE" },
    { "\xff\xfe", 2, "UTF-16LE" },
    { "\xfe\xff", 2, "UTF-16BE" },
  };

  for (size_t i = 0; i < G_N_ELEMENTS (marks); i++) {
    if (size >= marks[i].length && memcmp (bytes, marks[i].mark, marks[i].length) == 0)
      return marks[i].encoding;
  }
  return NULL;
}

HdrCube *
hdr_cube_read (
    const char *bytes, size_t size, const char *name, const gint *cancelled, GError **error)
{
  const char *encoding = marked_encoding (bytes, size);
  g_autofree char *converted = NULL;
  g_autofree char *picture = hdr_cube_explain_picture (name, bytes, size);
  g_autoptr (GError) cause = NULL;

  if (picture) {
    g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_INVALID, "%s: %s", name, picture);
    return NULL;
  }
  if (encoding) {
    bytes = converted = g_convert (bytes, (gssize) size, "UTF-8", encoding, NULL, &size, &cause);
    if (!converted) {
      g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_INVALID,
          "%s: the file is marked as %s, but cannot be read as that (%s). Save the LUT again as "
          "UTF-8",
          name, encoding, cause->message);
      return NULL;
    }
  }

  g_autoptr (HdrCube) cube = hdr_cube_new ();
  g_autofree char *base_name = g_path_get_basename (name);
  Reader reader = { name, error, cube, .lines = { bytes, bytes + size } };

  hdr_cube_note_file_name (cube, base_name);
  while (hdr_lines_next (&reader.lines)) {
    if (cancelled && g_atomic_int_get (cancelled)) {
      g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_CANCELLED, "%s: cancelled", name);
      return NULL;
    }
    if (!read_line (&reader))
      return NULL;
  }
  return finish (&reader) ? g_steal_pointer (&cube) : NULL;
}
