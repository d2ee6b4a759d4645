/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs a fuzz target on a folder of seeds, with any compiler. Those named good-* must load, and
 * the others must be refused. */
#include <glib.h>
#include <stdlib.h>

#include "fuzz.h"

int
main (int argc, char **argv)
{
  g_autoptr (GDir) folder = argc == 2 ? g_dir_open (argv[1], 0, NULL) : NULL;
  int n_seeds = 0, n_wrong = 0;

  for (const char *name; folder && (name = g_dir_read_name (folder));) {
    g_autofree char *path = g_build_filename (argv[1], name, NULL);
    g_autofree char *bytes = NULL;
    gsize size;

    n_seeds++;
    if (!g_file_get_contents (path, &bytes, &size, NULL) ||
        fuzz_input ((const uint8_t *) bytes, size) != g_str_has_prefix (name, "good-")) {
      g_printerr ("%s is not what its name says\n", name);
      n_wrong++;
    }
  }
  g_print ("%d seeds, %d wrong\n", n_seeds, n_wrong);
  return n_seeds > 0 && n_wrong == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
