/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a test finds around it: back ends and files. */
#pragma once

#include <glib.h>

/* Runs its body once for each back end that this build and processor have, with `name` declared as
 * the back end's name. Elements created in the body use that back end. */
#define FOR_EACH_BACKEND(name)                                                                     \
  for (const char *name = test_next_backend (NULL); name; name = test_next_backend (name))
const char *test_next_backend (const char *previous);

/* Names the case in hand. Failures in these helpers print it, with the back end. */
void test_set_context (const char *format, ...) G_GNUC_PRINTF (1, 2);
const char *test_context (void);

/* The path of a real file, such as "media/Desk.exr", under GST_HDR_TEST_MEDIA. Without the file,
 * prints that the test is skipped and gives NULL. */
char *test_media_path (const char *name);
/* The path of a file in the source tree, such as "tests/data/vectors.csv". */
char *test_source_path (const char *name);
