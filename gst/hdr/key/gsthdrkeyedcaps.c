/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdrkeyedcaps.h"

#include "hdr/buffers/gsthdrmetas.h"
#include "hdr/caps/gsthdrmetadata.h"

#define EFFECTS (GST_HDR_AFFECTS_PEAKS | GST_HDR_AFFECTS_COLORS)

GstCaps *
gst_hdr_caps_without_light (const GstCaps *caps)
{
  GstCaps *copy = gst_hdr_caps_without_levels (caps);

  for (guint i = 0; i < gst_caps_get_size (copy); i++)
    gst_structure_remove_field (gst_caps_get_structure (copy, i), GST_HDR_DYNAMIC_FIELD);
  return copy;
}

GstCaps *
gst_hdr_keyed_caps (GstPad *srcpad, const GstCaps *programme)
{
  GstCaps *caps = gst_caps_copy (programme);

  gst_hdr_caps_drop_light_level (caps);
  gst_structure_remove_field (gst_caps_get_structure (caps, 0), GST_HDR_DYNAMIC_FIELD);
  if (gst_pad_peer_query_accept_caps (srcpad, caps))
    return caps;

  g_autoptr (GstCaps) wanted = gst_pad_peer_query_caps (srcpad, caps);

  if (gst_caps_is_empty (wanted))
    return caps;
  wanted = gst_caps_fixate (wanted);

  const GValue *level =
      gst_structure_get_value (gst_caps_get_structure (wanted, 0), GST_HDR_LIGHT_LEVEL_FIELD);

  /* The query's result may have been these very caps. */
  caps = gst_caps_make_writable (caps);
  if (level)
    gst_caps_set_value (caps, GST_HDR_LIGHT_LEVEL_FIELD, level);
  return caps;
}

static gboolean
has_light_meta (GstBuffer *buffer)
{
  gpointer state = NULL;

  for (const GstMeta *meta; (meta = gst_buffer_iterate_meta (buffer, &state));)
    if (gst_hdr_meta_is_outdated (meta, EFFECTS))
      return TRUE;
  return FALSE;
}

GstBuffer *
gst_hdr_buffer_without_light (GstBuffer *buffer)
{
  if (has_light_meta (buffer)) {
    buffer = gst_buffer_make_writable (buffer);
    gst_hdr_buffer_remove_outdated (buffer, EFFECTS);
  }
  return buffer;
}
