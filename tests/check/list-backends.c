/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Says which back ends the tests run on here, and which they skip. Fails if one is missing that
 * GST_HDR_REQUIRE_BACKENDS names: "all", or a list with commas. */
#include <glib.h>

#include "kernels/kernels.h"

static bool
can_run (const char *name)
{
  for (HdrBackend backend = 0; backend < HDR_N_BACKENDS; backend++)
    if ((g_str_equal (name, "all") || g_str_equal (name, hdr_backend_name (backend))) &&
        !hdr_kernels_get (backend))
      return false;
  return true;
}

int
main (void)
{
  const char *variable = g_getenv ("GST_HDR_REQUIRE_BACKENDS");
  g_auto (GStrv) required = g_strsplit (variable ? variable : "", ",", -1);
  g_autoptr (GString) tested = g_string_new (NULL), skipped = g_string_new (NULL);
  const char *known[HDR_N_BACKENDS + 2] = { "all" };
  int status = 0;

  for (HdrBackend backend = 0; backend < HDR_N_BACKENDS; backend++) {
    known[backend + 1] = hdr_backend_name (backend);
    g_string_append_printf (
        hdr_kernels_get (backend) ? tested : skipped, " %s", hdr_backend_name (backend));
  }
  g_print (
      "Back ends tested:%s. Skipped:%s.\n", tested->str, skipped->len ? skipped->str : " none");
  for (char **name = required; *name; name++) {
    const bool is_known = g_strv_contains (known, g_strstrip (*name));

    if (!is_known || !can_run (*name)) {
      g_printerr ("GST_HDR_REQUIRE_BACKENDS asks for \"%s\", which %s.\n", *name,
          is_known ? "cannot run here" : "is not a back end");
      status = 1;
    }
  }
  return status;
}
