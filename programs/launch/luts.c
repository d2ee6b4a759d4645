/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "luts.h"

#include <string.h>

static gboolean
is_lut (const gchar *folder, const gchar *name)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  g_autofree gchar *lower = g_ascii_strdown (name, -1);

  return name[0] != '.' && g_str_has_suffix (lower, ".cube") && g_utf8_validate (name, -1, NULL) &&
      !g_file_test (path, G_FILE_TEST_IS_SYMLINK) && g_file_test (path, G_FILE_TEST_IS_REGULAR);
}

static gint
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(const gchar *const *) a, *(const gchar *const *) b);
}

GStrv
luts_list (const gchar *folder)
{
  g_autoptr (GDir) entries = g_dir_open (folder, 0, NULL);
  GPtrArray *names = g_ptr_array_new ();

  for (const gchar *name; entries && (name = g_dir_read_name (entries));) {
    if (is_lut (folder, name))
      g_ptr_array_add (names, g_strdup (name));
  }
  g_ptr_array_sort (names, compare_names);
  g_ptr_array_add (names, NULL);
  return (GStrv) g_ptr_array_free (names, FALSE);
}

/* On air hdrlut loads in the background, too late to refuse a request. So the file is tried on a
 * spare hdrlut, which loads it as it starts. */
HttpError *
luts_try (const gchar *path)
{
  g_autoptr (GstElement) lut = gst_object_ref_sink (gst_element_factory_make ("hdrlut", NULL));
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GstMessage) message = NULL;
  g_autoptr (GError) error = NULL;

  g_object_set (lut, "location", path, NULL);
  gst_element_set_bus (lut, bus);
  gst_element_set_state (lut, GST_STATE_PAUSED);
  message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  gst_element_set_bus (lut, NULL);
  gst_element_set_state (lut, GST_STATE_NULL);
  if (!message)
    return NULL;
  gst_message_parse_error (message, &error, NULL);
  return http_error_new (SOUP_STATUS_CONFLICT, "%s", error->message);
}
