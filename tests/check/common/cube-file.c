/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "cube-file.h"

#include <glib/gstdio.h>

TestCube *
test_cube_new (const char *text)
{
  TestCube *cube = g_new0 (TestCube, 1);

  /* A random name could spell a signal, such as "PQ", which hdrlut would take as a hint. */
  cube->folder = g_dir_make_tmp (NULL, NULL);
  fail_unless (cube->folder != NULL);
  cube->path = g_build_filename (cube->folder, "lut.cube", NULL);
  fail_unless (g_file_set_contents_full (cube->path, text, -1, 0, 0600, NULL));
  return cube;
}

void
test_cube_free (TestCube *cube)
{
  g_remove (cube->path);
  g_rmdir (cube->folder);
  g_free (cube->path);
  g_free (cube->folder);
  g_free (cube);
}

TestRun *
test_cube_run (const char *path, const char *properties, const char *output_fields)
{
  g_autofree char *description = g_strdup_printf ("hdrlut location=\"%s\" %s", path, properties);

  return test_run_new (description, output_fields);
}

TestPixel
test_cube_push (TestRun *run, TestPixel pixel, const char *fields)
{
  g_autoptr (TestPicture) in = test_picture_new_flat (GST_VIDEO_FORMAT_Y444_10LE, 2, 2, pixel);
  g_autoptr (TestPicture) out = test_run_convert (run, in, fields);

  return test_picture_get (out, 0, 0);
}
