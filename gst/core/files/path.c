/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "files/path.h"

#include <glib.h>
#include <string.h>

/* The path of a URI on this machine, or NULL. */
static char *
local_path (const char *uri)
{
  static const char *const starts[] = { "file:///", "file://localhost/" };

  for (size_t i = 0; i < G_N_ELEMENTS (starts); i++) {
    if (g_ascii_strncasecmp (uri, starts[i], strlen (starts[i])) != 0)
      continue;

    /* People also write "file://" before a plain path, whose '#' and '%' are then its own. */
    const char *path = uri + strlen (starts[i]) - 1;
    char *unescaped = g_uri_unescape_string (path, NULL);
    return unescaped ? unescaped : g_strdup (path);
  }
  return NULL;
}

char *
hdr_path_from_location (const char *location)
{
  if (!location)
    return NULL;
  if (g_str_has_prefix (location, "~/"))
    return g_build_filename (g_get_home_dir (), location + strlen ("~/"), NULL);

  char *path = local_path (location);
  return path ? path : g_strdup (location);
}
