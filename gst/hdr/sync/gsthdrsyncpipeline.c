/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/sync/gsthdrsyncpipeline.h"

#include <gst/base/gstbasesink.h>
#include <string.h>

#include "hdr/base/gsthdrpipeline.h"

/* decodebin, parsebin and their fellows. */
static gboolean
is_decoding_bin (GstObject *object)
{
  const gchar *kind = GST_IS_BIN (object)
      ? gst_element_get_metadata (GST_ELEMENT (object), GST_ELEMENT_METADATA_KLASS)
      : NULL;

  return kind && (strstr (kind, "Decoder") || strstr (kind, "Parser"));
}

static gboolean
note_sound_pad (GstElement *element, GstPad *pad, gpointer has_sound)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  if (!caps)
    caps = gst_pad_get_pad_template_caps (pad);
  *(gboolean *) has_sound |= gst_caps_get_size (caps) > 0 &&
      g_str_has_prefix (gst_structure_get_name (gst_caps_get_structure (caps, 0)), "audio/");
  return TRUE;
}

/* Inside a decodebin, sound is decoded even if nothing is linked to take it. */
static void
note_sound (const GValue *item, gpointer has_sound)
{
  GstElement *element = g_value_get_object (item);
  g_autoptr (GstObject) parent = gst_object_get_parent (GST_OBJECT (element));

  if (parent && !is_decoding_bin (parent))
    gst_element_foreach_sink_pad (element, note_sound_pad, has_sound);
}

gboolean
gst_hdr_pipeline_has_sound (GstElement *member)
{
  gboolean has_sound = FALSE;

  gst_hdr_pipeline_foreach (member, note_sound, &has_sound);
  return has_sound;
}

static void
skip_preroll (const GValue *item, gpointer unused)
{
  GstElement *element = g_value_get_object (item);

  if (GST_IS_BASE_SINK (element))
    gst_base_sink_set_async_enabled (GST_BASE_SINK (element), FALSE);
}

void
gst_hdr_pipeline_skip_preroll (GstElement *member)
{
  gst_hdr_pipeline_foreach (member, skip_preroll, NULL);
}

static void
note_preroll (const GValue *item, gpointer prerolls)
{
  GstElement *element = g_value_get_object (item);

  *(gboolean *) prerolls |=
      GST_IS_BASE_SINK (element) && gst_base_sink_is_async_enabled (GST_BASE_SINK (element));
}

gboolean
gst_hdr_pipeline_prerolls (GstElement *member)
{
  gboolean prerolls = FALSE;

  gst_hdr_pipeline_foreach (member, note_preroll, &prerolls);
  return prerolls;
}
