/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "environment.h"

#include <gst/check/gstcheck.h>

#include "kernels/kernels.h"

static char context[512];

/* An element falls back to another back end when the one named cannot run. */
static gboolean
select_backend (const char *name)
{
  g_autofree char *chosen = NULL;

  g_setenv ("GST_HDR_BACKEND", name, TRUE);
  GstElement *element = gst_element_factory_make ("hdrmap", NULL);
  fail_unless (element != NULL, "the hdr plugin is not on GST_PLUGIN_PATH_1_0");
  g_object_get (element, "backend", &chosen, NULL);
  gst_object_unref (element);
  return g_strcmp0 (chosen, name) == 0;
}

const char *
test_next_backend (const char *previous)
{
  gboolean past_previous = previous == NULL;

  for (HdrBackend backend = 0; backend < HDR_N_BACKENDS; backend++) {
    const char *name = hdr_backend_name (backend);

    if (past_previous && select_backend (name))
      return name;
    past_previous |= g_strcmp0 (name, previous) == 0;
  }
  fail_unless (previous != NULL, "no back end can be selected");
  g_unsetenv ("GST_HDR_BACKEND");
  return NULL;
}

void
test_set_context (const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_vsnprintf (context, sizeof context, format, arguments);
  va_end (arguments);
}

const char *
test_context (void)
{
  static char text[sizeof context + 64];
  const char *backend = g_getenv ("GST_HDR_BACKEND");

  g_snprintf (text, sizeof text, "%s back end; %s", backend ? backend : "default", context);
  return text;
}

char *
test_media_path (const char *name)
{
  const char *folder = g_getenv ("GST_HDR_TEST_MEDIA");
  g_autofree char *path = folder ? g_build_filename (folder, name, NULL) : NULL;

  if (path && g_file_test (path, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&path);
  g_printerr ("SKIPPED: set GST_HDR_TEST_MEDIA to a folder that holds %s\n", name);
  return NULL;
}

char *
test_source_path (const char *name)
{
  const char *folder = g_getenv ("GST_HDR_SOURCE_DIR");

  return g_build_filename (folder ? folder : ".", name, NULL);
}
