/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The .cube reader: the forms that it takes, and what it says of those that it refuses. */
#include <glib/gstdio.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/run.h"
#include "cube/lines.h"
#include "cube/reader.h"
#include "cube/stages.h"

#define HEAD "LUT_1D_SIZE 2\nDOMAIN_MAX 2 4 8\n"
#define ROWS "0 -0.5 0.25\n1 1.5 2\n"
#define CORNERS "0 0 0\n1 0 0\n0 1 0\n1 1 0\n0 0 1\n1 0 1\n0 1 1\n1 1 1\n"

static HdrCube *
read_good (const char *name, const char *text)
{
  g_autoptr (GError) error = NULL;
  HdrCube *cube = hdr_cube_read (text, strlen (text), name, NULL, &error);

  fail_unless (cube != NULL, "%s", error ? error->message : "");
  return cube;
}

static void
assert_refused (const char *bytes, size_t size, const char *expected)
{
  g_autoptr (GError) error = NULL;

  fail_if (hdr_cube_read (bytes, size, "a.cube", NULL, &error), "loaded, instead of %s", expected);
  fail_unless (g_str_has_prefix (error->message, expected), "%s", error->message);
}

static void
assert_maps (const HdrCube *cube, const double in[3], const double expected[3])
{
  HdrRecipe recipe = HDR_RECIPE_INIT;
  double rgb[3] = { in[0], in[1], in[2] };

  hdr_cube_add_stages (&recipe, cube, &(HdrCubeOptions){ 0 });
  hdr_recipe_evaluate (&recipe, rgb);
  for (int c = 0; c < 3; c++)
    fail_unless (fabs (rgb[c] - expected[c]) < 1e-7, "%g, not %g", rgb[c], expected[c]);
}

static void
assert_is_head_and_rows (const HdrCube *cube)
{
  fail_unless (cube != NULL);
  assert_maps (cube, (double[]){ 1, 1, 1 }, (double[]){ 0.5, 0, 0.46875 });
  assert_maps (cube, (double[]){ 2, 4, 8 }, (double[]){ 1, 1.5, 2 });
}

static const char *const ordinary_forms[] = {
  HEAD ROWS,
  "\xef\xbb\xbf" HEAD ROWS,
  "LUT_1D_SIZE 2\r\nDOMAIN_MAX 2 4 8\r\n0 -0.5 0.25\r\n1 1.5 2\r\n",
  "LUT_1D_SIZE 2\rDOMAIN_MAX 2 4 8\r0 -0.5 0.25\r1 1.5 2\r",
  "\tLUT_1D_SIZE\t2 \nDOMAIN_MAX\t2\t4  8\n\n 0\t-0.5\t0.25\t\n\n1 1.5 2\n\n\n",
  "# a\nLUT_1D_SIZE 2 # b\n  #c\nDOMAIN_MAX 2 4 8#d\n0 -0.5 0.25 # e\n# 1 2 3\n1 1.5 2\n# f",
  "TITLE \"One # of\"\nTITLE 2 of 3\nTITLE\nTITLE \"LUT_3D_SIZE 4\n" HEAD ROWS,
  "TITLE \"caf\xe9\"\n# \xa9 \xff\xfe\x85\n" HEAD ROWS,
  HEAD "-0 -5e-1 +.25\n1. 0.015E+2 2.000000000000000000000000\n",
  "lut_1d_size 2\nDomain_Max 2 4 8\n" ROWS,
  "VENDOR_GAIN 1 2 3\n" HEAD "LUT_FUTURE\n" ROWS "END\n",
  HEAD "0 -0.5 0.25\n1 1.5 2",
  "DOMAIN_MAX 2 4 8\nDOMAIN_MIN 0 0 0\nLUT_1D_SIZE 2\nLUT_1D_SIZE 2\n" ROWS,
  "LUT_1D_SIZE\xc2\xa0"
  "2\nDOMAIN_MAX 2 4 8\n" ROWS "\x1a",
  "TITLE caf\xe9\nLUT_1D_SIZE 2\nDOMAIN_MAX 2 4 8\xa0\n0\xa0-0.5 0.25\n1 1.5 2\n",
  HEAD "0\u3000-0.5\u202f0.25\u200b\n1 1.5 2\n",
};

GST_START_TEST (test_ordinary_form)
{
  g_autoptr (HdrCube) cube = read_good ("a.cube", ordinary_forms[__i__]);

  assert_is_head_and_rows (cube);
}
GST_END_TEST

static const char *const wide_encodings[] = { "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE" };

GST_START_TEST (test_wide_encoding)
{
  /* There is no last newline, and the last character matters. */
  static const char text[] = "\ufeff# \U0001f3a5 \u4e0a\r\n" HEAD "0 -0.5 0.25\n1 1.5 20.e-1";
  const char *encoding = wide_encodings[__i__];
  const size_t mark = g_str_has_prefix (encoding, "UTF-16") ? 2 : 4;
  g_autofree char *refusal = g_strconcat ("a.cube: the file is marked as ", encoding, NULL);
  gsize size;
  g_autofree char *bytes = g_convert (text, -1, encoding, "UTF-8", NULL, &size, NULL);
  g_autoptr (HdrCube) cube = hdr_cube_read (bytes, size, "a.cube", NULL, NULL);

  assert_is_head_and_rows (cube);
  assert_refused (bytes, size - 1, refusal);
  assert_refused (bytes + mark, size - mark,
      "a.cube:1: there is a NUL here: the file is damaged, or not text, or UTF-16 or UTF-32 with "
      "no byte-order mark");
}
GST_END_TEST

GST_START_TEST (test_shortest_file_for_its_size)
{
  g_autoptr (HdrCube) cube = read_good ("a.cube", "LUT_1D_SIZE 3\n0 0 0\n1 2 3\n4 5 6");

  assert_maps (cube, (double[]){ 1, 0.5, 1 }, (double[]){ 4, 2, 6 });
}
GST_END_TEST

GST_START_TEST (test_red_is_fastest_and_the_shaper_first)
{
  g_autoptr (HdrCube) cube = read_good ("a.cube",
      "LUT_3D_SIZE 2\nLUT_3D_INPUT_RANGE 0 4\nLUT_1D_SIZE 3\nLUT_1D_INPUT_RANGE -1 1\n"
      "0 0 0\n1 2 3\n4 4 4\n" CORNERS);

  assert_maps (cube, (double[]){ 0, 0, 0 }, (double[]){ 0.25, 0.5, 0.75 });
  assert_maps (cube, (double[]){ 1, -0.5, -3 }, (double[]){ 1, 0.25, 0 });
}
GST_END_TEST

static const struct {
  const char *text, *error;
} broken_files[] = {
  { "", "a.cube:1: the file ends with no LUT_3D_SIZE" },
  { "<html>\n</html>\n", "a.cube:2: the file ends with no LUT_3D_SIZE" },
  { "0 0 0\n", "a.cube:1: a row comes before any LUT_3D_SIZE" },
  { HEAD "0 0 0\n", "a.cube:3: too few rows: the file ends after 1, and the stated size calls" },
  { "LUT_3D_SIZE 256\r\n0 0 0\r\n", "a.cube:2: too few rows" },
  { HEAD ROWS "1 1 1\n", "a.cube:5: too many rows" },
  { HEAD "0 0\n1 1 1\n", "a.cube:3: a row takes 3 numbers, not 2" },
  { HEAD "0 0 0\n1 1 1 1\n", "a.cube:4: a row takes 3 numbers, not 4" },
  { HEAD "NaN 0 0\n1 1 1\n", "a.cube:3: \"NaN\" is not a number" },
  { HEAD "0 0 0\ninf 1 1\n", "a.cube:4: \"inf\" is not a number" },
  { HEAD "0 -nan 0\n1 1 1\n", "a.cube:3: \"-nan\" is not a number" },
  { HEAD "0 0x1 0\n1 1 1\n", "a.cube:3: \"0x1\" is not a number" },
  { HEAD "0 0 0\n1 1 1e\n", "a.cube:4: \"1e\" is not a number" },
  { HEAD "0 0 0\n0,5 1 1\n", "a.cube:4: \"0,5\" is not a number; use decimal points" },
  { HEAD "\xe2\x88\x92"
         "0.5 0 0\n1 1 1\n",
      "a.cube:3: \"?0.5\" is not a number" },
  { HEAD "0 0 0\n1e999 1 1\n", "a.cube:4: 1e999 is beyond the limit" },
  { "LUT_3D_SIZE 1\n", "a.cube:1: LUT_3D_SIZE must be a whole number from 2 to 256, not 1" },
  { "LUT_3D_SIZE 257\n", "a.cube:1: LUT_3D_SIZE must be a whole number from 2 to 256" },
  { "LUT_3D_SIZE -2\n", "a.cube:1: LUT_3D_SIZE must be" },
  { "LUT_3D_SIZE 2.5\n", "a.cube:1: LUT_3D_SIZE must be" },
  { "LUT_3D_SIZE 4294967298\n", "a.cube:1: 4294967298 is beyond the limit" },
  { "LUT_3D_SIZE\n", "a.cube:1: LUT_3D_SIZE takes 1 number, not 0" },
  { "\rLUT_1D_SIZE 65537\r", "a.cube:2: LUT_1D_SIZE must be a whole number from 2 to 65536" },
  { HEAD "LUT_1D_SIZE 3\n", "a.cube:3: LUT_1D_SIZE contradicts line 1" },
  { HEAD ROWS "LUT_3D_SIZE 2\n" CORNERS, "a.cube:5: LUT_3D_SIZE must come before the rows" },
  { HEAD "DOMAIN_MIN 0 4 0\n" ROWS, "a.cube:3: the domain's maximum, 4, must be above" },
  { HEAD "LUT_1D_INPUT_RANGE 0 1\n" ROWS, "a.cube:3: DOMAIN_MAX and LUT_1D_INPUT_RANGE disagree" },
  { "// DOMAIN_MIN 0 0 0\n" HEAD ROWS, "a.cube:1: DOMAIN_MIN must start its line" },
};

GST_START_TEST (test_broken_file)
{
  const char *text = broken_files[__i__].text;

  assert_refused (text, strlen (text), broken_files[__i__].error);
}
GST_END_TEST

GST_START_TEST (test_binary_and_long_lines)
{
  static const char damaged[] = HEAD "0 0 0\n1 1 0.\0\0\0";
  g_autofree char *zeros = g_strnfill (10 * HDR_LINE_MAX, '0');
  g_autofree char *long_row = g_strconcat (HEAD "0 0 ", zeros, "1\n1 1 1\n", NULL);
  g_autofree char *long_words = g_strconcat ("TITLE ", zeros, "\n#", zeros, "\n" HEAD ROWS, NULL);
  g_autoptr (HdrCube) cube = read_good ("a.cube", long_words);

  assert_is_head_and_rows (cube);
  assert_refused (damaged, sizeof damaged, "a.cube:4: there is a NUL here");
  assert_refused (long_row, strlen (long_row), "a.cube:3: the line is longer than 4096");
}
GST_END_TEST

static void
assert_does_not_load (const char *path, const char *cause)
{
  g_autoptr (GError) error = NULL;

  fail_if (hdr_cube_load (path, NULL, &error));
  fail_unless (g_str_has_prefix (error->message, path) && strstr (error->message, cause), "%s",
      error->message);
}

GST_START_TEST (test_paths_that_are_no_lut)
{
  g_autofree char *folder = g_dir_make_tmp (NULL, NULL);
  g_autofree char *path = g_build_filename (folder, "a.cube", NULL);

  assert_does_not_load (path, g_strerror (ENOENT));
  assert_does_not_load (folder, "not a regular file");
  fail_unless (mkfifo (path, 0600) == 0);
  assert_does_not_load (path, "not a regular file");
  g_remove (path);
  fail_unless (g_file_set_contents (path, HEAD ROWS, -1, NULL));
  fail_if (hdr_cube_load (path, &(gint){ TRUE }, NULL), "a cancelled load went on");
  fail_unless (truncate (path, HDR_CUBE_MAX_FILE_BYTES + 1) == 0);
  assert_does_not_load (path, "larger than the limit of 1024 MiB");
  g_remove (path);
  g_rmdir (folder);
}
GST_END_TEST

GST_START_TEST (test_hints_of_type_iii)
{
  static const struct {
    const char *name, *heading;
    bool is_doubtful;
  } cases[] = {
    { "a.cube", "# Type III LUT\n", true },
    { "a.cube", "TITLE \"HLG type-3\"\n", true },
    { "luts/HLG_to_SDR_TypeIII.cube", "", true },
    { "Type III/a.cube", "", false },
    { "a_Type_I.cube", "# Type II, type 3D\n", false },
    { "a.cube", "# Type III\nLUT_IN_VIDEO_RANGE\n", false },
    { "a.cube", "# Type III\nDOMAIN_MIN -0.07 -0.07 -0.07\n", false },
    { "a.cube", "# Type III\n# gst-hdr input: hlg nominal\n", false },
  };

  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *text = g_strconcat (cases[i].heading, "LUT_3D_SIZE 2\n" CORNERS, NULL);
    g_autoptr (HdrCube) cube = read_good (cases[i].name, text);

    fail_unless (hdr_cube_scale_is_doubtful (cube, &(HdrCubeOptions){ 0 }) == cases[i].is_doubtful,
        "%s: %s", cases[i].name, cases[i].heading);
  }
}
GST_END_TEST

static Suite *
cube_reader_suite (void)
{
  Suite *suite = suite_create ("cube-reader");
  TCase *tests = tcase_create ("general");

  suite_add_tcase (suite, tests);
  tcase_add_loop_test (tests, test_ordinary_form, 0, G_N_ELEMENTS (ordinary_forms));
  tcase_add_loop_test (tests, test_wide_encoding, 0, G_N_ELEMENTS (wide_encodings));
  tcase_add_test (tests, test_shortest_file_for_its_size);
  tcase_add_test (tests, test_red_is_fastest_and_the_shaper_first);
  tcase_add_loop_test (tests, test_broken_file, 0, G_N_ELEMENTS (broken_files));
  tcase_add_test (tests, test_binary_and_long_lines);
  tcase_add_test (tests, test_paths_that_are_no_lut);
  tcase_add_test (tests, test_hints_of_type_iii);
  return suite;
}

GST_CHECK_MAIN (cube_reader)
