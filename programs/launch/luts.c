/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "luts.h"

#include <string.h>

static gboolean
is_lut (const gchar *folder, const gchar *name)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  g_autofree gchar *lower = g_ascii_strdown (name, -1);

  return name[0] != '.' && !strchr (name, G_DIR_SEPARATOR) && g_str_has_suffix (lower, ".cube") &&
      g_utf8_validate (name, -1, NULL) && !g_file_test (path, G_FILE_TEST_IS_SYMLINK) &&
      g_file_test (path, G_FILE_TEST_IS_REGULAR);
}

JsonArray *
luts_list (const gchar *folder)
{
  g_autoptr (GDir) entries = g_dir_open (folder, 0, NULL);
  JsonArray *list = json_array_new ();
  GList *names = NULL;

  for (const gchar *name; entries && (name = g_dir_read_name (entries));) {
    if (is_lut (folder, name))
      names = g_list_prepend (names, g_strdup (name));
  }
  names = g_list_sort (names, (GCompareFunc) g_strcmp0);
  for (GList *link = names; link; link = link->next)
    json_array_add_string_element (list, link->data);
  g_list_free_full (names, g_free);
  return list;
}

gchar *
luts_find (const gchar *folder, const gchar *name)
{
  return is_lut (folder, name) ? g_build_filename (folder, name, NULL) : NULL;
}

/* On air hdrlut loads in the background, too late to refuse a request. A spare one loads as it
 * starts. */
Refusal *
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
  return refusal_new (SOUP_STATUS_CONFLICT, "%s", error->message);
}
