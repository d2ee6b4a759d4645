/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube/reader.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "cube/decimal.h"
#include "cube/lines.h"
#include "cube/other-formats.h"
#include "cube/remarks.h"

#define QUOTED_CHARACTERS 40
#define VLT_WHITE 4095
#define LOWEST_INTEGER_WHITE 255

typedef enum {
  KEY_SIZE_1D,
  KEY_SIZE_3D,
  KEY_DOMAIN_MIN,
  KEY_DOMAIN_MAX,
  KEY_RANGE_1D,
  KEY_RANGE_3D,
  KEY_IN_VIDEO_RANGE,
  KEY_OUT_VIDEO_RANGE,
  N_KEYS,
} Key;

static const struct {
  const char *name;
  int n_numbers;
} keywords[N_KEYS] = {
  [KEY_SIZE_1D] = { "LUT_1D_SIZE", 1 },
  [KEY_SIZE_3D] = { "LUT_3D_SIZE", 1 },
  [KEY_DOMAIN_MIN] = { "DOMAIN_MIN", 3 },
  [KEY_DOMAIN_MAX] = { "DOMAIN_MAX", 3 },
  [KEY_RANGE_1D] = { "LUT_1D_INPUT_RANGE", 2 },
  [KEY_RANGE_3D] = { "LUT_3D_INPUT_RANGE", 2 },
  [KEY_IN_VIDEO_RANGE] = { "LUT_IN_VIDEO_RANGE", 0 },
  [KEY_OUT_VIDEO_RANGE] = { "LUT_OUT_VIDEO_RANGE", 0 },
};

typedef struct {
  long line; /* 0 if the file lacks the keyword */
  double numbers[3];
} Statement;

/* One pass over the file. Rows are kept if the cube has nodes for them. */
typedef struct {
  const char *name;
  GError **error;
  HdrCube *cube;
  HdrLines lines;
  Statement statements[N_KEYS];
  size_t n_rows, n_rows_1d, n_rows_wanted;
  char first_line[QUOTED_CHARACTERS];
  double largest; /* in the rows */
  bool has_fractions;
} Pass;

static bool fail (const Pass *pass, long line, const char *format, ...) G_GNUC_PRINTF (3, 4);

static bool
fail (const Pass *pass, long line, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *cause = g_strdup_vprintf (format, args);
  va_end (args);
  g_autofree char *other_format =
      pass->n_rows_wanted ? NULL : hdr_cube_explain_other_format (pass->name, pass->first_line);
  g_set_error (pass->error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_INVALID, "%s:%ld: %s", pass->name,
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
read_numbers (const Pass *pass, const char *text, const char *what, int wanted, double numbers[3])
{
  long line = pass->lines.number;
  int n = 0;

  if (pass->lines.is_too_long)
    return fail (pass, line, "the line is longer than %d characters", HDR_LINE_MAX);
  for (const char *word = text + (*text == ' '); *word; n++) {
    size_t length = strcspn (word, " ");
    int shown = (int) MIN (length, QUOTED_CHARACTERS);
    double value;

    if (!hdr_decimal_parse (word, length, &value)) {
      return fail (pass, line, "\"%.*s\" is not a number%s", shown, word,
          strcspn (word, ",;") < length ? "; use decimal points, and spaces between numbers" : "");
    }
    if (fabs (value) > HDR_CUBE_MAX_VALUE)
      return fail (pass, line, "%.*s is beyond the limit of %g", shown, word, HDR_CUBE_MAX_VALUE);
    if (n < wanted)
      numbers[n] = value;
    word += length + (word[length] == ' ');
  }
  if (n != wanted) {
    return fail (
        pass, line, "%s takes %d number%s, not %d", what, wanted, wanted == 1 ? "" : "s", n);
  }
  return true;
}

static int
stated_size (const Pass *pass, Key key)
{
  return (int) pass->statements[key].numbers[0];
}

static bool
take_size (Pass *pass, Key key)
{
  int limit = key == KEY_SIZE_1D ? HDR_CUBE_MAX_SIZE_1D : HDR_CUBE_MAX_SIZE_3D;
  double size = pass->statements[key].numbers[0];

  if (size != floor (size) || size < HDR_CUBE_MIN_SIZE || size > limit) {
    return fail (pass, pass->lines.number, "%s must be a whole number from %d to %d, not %.10g",
        keywords[key].name, HDR_CUBE_MIN_SIZE, limit, size);
  }
  if (pass->n_rows > 0)
    return fail (pass, pass->lines.number, "%s must come before the rows", keywords[key].name);
  pass->n_rows_1d = stated_size (pass, KEY_SIZE_1D);
  pass->n_rows_wanted = pass->n_rows_1d + hdr_cube_n_nodes (stated_size (pass, KEY_SIZE_3D), 3);
  return true;
}

static bool
read_statement (Pass *pass, Key key, const char *arguments)
{
  Statement statement = { .line = pass->lines.number };
  Statement *earlier = &pass->statements[key];

  if (!read_numbers (
          pass, arguments, keywords[key].name, keywords[key].n_numbers, statement.numbers))
    return false;
  if (earlier->line == 0) {
    *earlier = statement;
    return (key != KEY_SIZE_1D && key != KEY_SIZE_3D) || take_size (pass, key);
  }
  for (int i = 0; i < keywords[key].n_numbers; i++) {
    if (statement.numbers[i] != earlier->numbers[i])
      return fail (
          pass, statement.line, "%s contradicts line %ld", keywords[key].name, earlier->line);
  }
  return true;
}

static bool
sizes_are_as_allocated (const Pass *pass)
{
  return pass->cube->table_1d.size == stated_size (pass, KEY_SIZE_1D) &&
      pass->cube->table_3d.size == stated_size (pass, KEY_SIZE_3D);
}

static bool
read_row (Pass *pass)
{
  HdrCube *cube = pass->cube;
  double rgb[3] = { 0 };

  if (pass->n_rows_wanted == 0)
    return fail (pass, pass->lines.number, "a row comes before any LUT_3D_SIZE or LUT_1D_SIZE");
  if (!read_numbers (pass, pass->lines.text, "a row", 3, rgb))
    return false;
  if (pass->n_rows == pass->n_rows_wanted) {
    return fail (pass, pass->lines.number, "too many rows: the stated size calls for %zu",
        pass->n_rows_wanted);
  }

  size_t row = pass->n_rows++;
  for (int c = 0; c < 3; c++) {
    pass->largest = fmax (pass->largest, rgb[c]);
    pass->has_fractions = pass->has_fractions || rgb[c] != floor (rgb[c]);
  }
  if (!cube->table_1d.nodes && !cube->table_3d.nodes)
    return true;

  bool is_1d = row < pass->n_rows_1d;
  HdrTableNode *nodes = is_1d ? cube->table_1d.nodes : cube->table_3d.nodes;
  if (!nodes || !sizes_are_as_allocated (pass))
    return fail (pass, pass->lines.number, "the file changed while it was being read");
  nodes[is_1d ? row : row - pass->n_rows_1d] =
      (HdrTableNode){ { (float) rgb[0], (float) rgb[1], (float) rgb[2], 0 } };
  return true;
}

static bool
is_word (const char *text, size_t length, const char *word)
{
  return length == strlen (word) && g_ascii_strncasecmp (text, word, length) == 0;
}

/* Tells a spoilt row from a keyword that we do not know, so that the error has the right line. */
static bool
is_spoilt_row (const Pass *pass, const char *word, size_t length)
{
  if (pass->n_rows > 0 && pass->n_rows < pass->n_rows_wanted)
    return count_words (pass->lines.text) == 3;
  return is_word (word, length, "nan") || is_word (word, length, "inf") ||
      is_word (word, length, "infinity") ||
      (pass->n_rows_wanted > 0 && g_ascii_isdigit (*word) && count_words (pass->lines.text) == 3);
}

static bool
read_line (Pass *pass)
{
  const char *text = pass->lines.text;
  size_t length = 0;

  if (pass->lines.is_binary)
    return fail (pass, pass->lines.number, "there is a NUL here: the file is damaged, or not text");
  if (pass->lines.comment[0])
    hdr_cube_note_comment (pass->cube, pass->lines.comment);
  if (!*text)
    return true;
  if (!pass->first_line[0])
    g_strlcpy (pass->first_line, text, sizeof pass->first_line);
  if (g_ascii_isdigit (*text) || strchr ("+-.", *text))
    return read_row (pass);

  /* Stray marks must not hide a keyword: the table would load, and be wrong. */
  while (*text && !g_ascii_isalnum (*text))
    text++;
  while (g_ascii_isalnum (text[length]) || text[length] == '_')
    length++;
  if (is_word (text, length, "TITLE")) {
    hdr_cube_note_title (pass->cube, text + length);
    return true;
  }
  for (Key key = 0; key < N_KEYS; key++) {
    if (!is_word (text, length, keywords[key].name))
      continue;
    if (strspn (pass->lines.text, (char[]){ HDR_LINE_FOREIGN, ' ', '\0' }) <
        (size_t) (text - pass->lines.text)) {
      return fail (pass, pass->lines.number, "%s must start its line; a comment starts with #",
          keywords[key].name);
    }
    return read_statement (pass, key, text + length);
  }
  return !is_spoilt_row (pass, text, length) || read_row (pass);
}

/* DOMAIN_MIN and DOMAIN_MAX describe the file's input, so only the first table has them. */
static bool
settle_domain (const Pass *pass, HdrCubeTable *table, Key range_key, bool is_first)
{
  const Statement *range = &pass->statements[range_key];
  long line = range->line;

  for (int end = 0; end < 2; end++) {
    Key domain_key = end ? KEY_DOMAIN_MAX : KEY_DOMAIN_MIN;
    const Statement *domain = &pass->statements[domain_key];
    bool has_domain = is_first && domain->line;
    double *bound = end ? table->max : table->min;

    line = has_domain ? MAX (line, domain->line) : line;
    for (int c = 0; c < 3; c++) {
      bound[c] = range->line ? range->numbers[end] : has_domain ? domain->numbers[c] : end;
      if (has_domain && fabs (bound[c] - domain->numbers[c]) > HDR_CUBE_MIN_DOMAIN_WIDTH) {
        return fail (pass, line, "%s and %s disagree; remove one", keywords[domain_key].name,
            keywords[range_key].name);
      }
    }
  }
  for (int c = 0; c < 3; c++) {
    if (table->max[c] - table->min[c] < HDR_CUBE_MIN_DOMAIN_WIDTH) {
      return fail (pass, line, "the domain's maximum, %g, must be above its minimum, %g",
          table->max[c], table->min[c]);
    }
    if (is_first && (table->min[c] < 0 || table->max[c] > 1))
      pass->cube->has_wide_domain = true;
  }
  return true;
}

/* Whether the range of a table that the file lacks says more than the other table's domain. */
static bool
is_unused_range (const Statement *range, const HdrCubeTable *own, const HdrCubeTable *other)
{
  return range->line && own->size == 0 &&
      (fabs (range->numbers[0] - other->min[0]) > HDR_CUBE_MIN_DOMAIN_WIDTH ||
          fabs (range->numbers[1] - other->max[0]) > HDR_CUBE_MIN_DOMAIN_WIDTH);
}

static void
divide_table (HdrCubeTable *table, int dimensions, float divisor)
{
  for (size_t n = 0; table->nodes && n < hdr_cube_n_nodes (table->size, dimensions); n++) {
    for (int c = 0; c < 3; c++)
      table->nodes[n].value[c] /= divisor;
  }
}

/* A .vlt holds 12-bit codes. A .cube that was converted from one may still have its heading. */
static bool
settle_values (const Pass *pass)
{
  HdrCube *cube = pass->cube;
  bool is_large = pass->largest >= LOWEST_INTEGER_WHITE, is_whole = !pass->has_fractions;

  if (!cube->says_it_is_vlt || !(is_large || (is_whole && pass->largest > 1))) {
    cube->doubts[HDR_CUBE_DOUBT_INTEGER_CODES] = is_large && is_whole;
    return true;
  }
  /* Some makers end an identity at 4096. */
  if (pass->largest > VLT_WHITE + 1) {
    return fail (pass, pass->lines.number, "a .vlt file's values end at %d, but these reach %g",
        VLT_WHITE, pass->largest);
  }
  divide_table (&cube->table_1d, 1, VLT_WHITE);
  divide_table (&cube->table_3d, 3, VLT_WHITE);
  return true;
}

static bool
finish_pass (Pass *pass)
{
  HdrCube *cube = pass->cube;

  if (pass->n_rows_wanted == 0) {
    return fail (pass, pass->lines.number,
        "the file ends with no LUT_3D_SIZE or LUT_1D_SIZE: it is not a .cube file");
  }
  if (pass->n_rows < pass->n_rows_wanted) {
    return fail (pass, pass->lines.number,
        "too few rows: the file ends after %zu, and the stated size calls for %zu", pass->n_rows,
        pass->n_rows_wanted);
  }
  cube->table_1d.size = stated_size (pass, KEY_SIZE_1D);
  cube->table_3d.size = stated_size (pass, KEY_SIZE_3D);
  if (pass->statements[KEY_IN_VIDEO_RANGE].line)
    cube->input.scale = HDR_CUBE_SCALE_EXTENDED;
  if (pass->statements[KEY_OUT_VIDEO_RANGE].line)
    cube->output.scale = HDR_CUBE_SCALE_EXTENDED;

  bool has_1d = cube->table_1d.size > 0, has_3d = cube->table_3d.size > 0;
  if ((has_1d && !settle_domain (pass, &cube->table_1d, KEY_RANGE_1D, true)) ||
      (has_3d && !settle_domain (pass, &cube->table_3d, KEY_RANGE_3D, !has_1d)))
    return false;
  cube->doubts[HDR_CUBE_DOUBT_UNUSED_1D_RANGE] =
      is_unused_range (&pass->statements[KEY_RANGE_1D], &cube->table_1d, &cube->table_3d);
  cube->doubts[HDR_CUBE_DOUBT_UNUSED_3D_RANGE] =
      is_unused_range (&pass->statements[KEY_RANGE_3D], &cube->table_3d, &cube->table_1d);
  hdr_cube_settle_commented_scales (cube);
  return settle_values (pass);
}

static bool
run_pass (HdrCube *cube, FILE *file, const char *name, const gint *cancelled, GError **error)
{
  Pass pass = { .name = name, .error = error, .cube = cube };

  hdr_lines_start (&pass.lines, file);
  while (hdr_lines_next (&pass.lines) && !ferror (file)) {
    if (cancelled && g_atomic_int_get (cancelled)) {
      g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_CANCELLED, "%s: cancelled", name);
      return false;
    }
    if (!read_line (&pass))
      return false;
  }
  if (ferror (file)) {
    g_set_error (error, HDR_CUBE_ERROR, HDR_CUBE_ERROR_IO, "%s: %s", name, g_strerror (errno));
    return false;
  }
  return finish_pass (&pass);
}

HdrCube *
hdr_cube_read (FILE *file, const char *name, const gint *cancelled, GError **error)
{
  g_autoptr (HdrCube) cube = hdr_cube_new ();
  g_autofree char *base_name = g_path_get_basename (name);

  hdr_cube_note_file_name (cube, base_name);
  if (!run_pass (cube, file, name, cancelled, error))
    return NULL;
  if (!hdr_cube_table_allocate (&cube->table_1d, 1, error) ||
      !hdr_cube_table_allocate (&cube->table_3d, 3, error)) {
    g_prefix_error (error, "%s: ", name);
    return NULL;
  }
  return run_pass (cube, file, name, cancelled, error) ? g_steal_pointer (&cube) : NULL;
}
