/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/key/gsthdrkeyedcaps.h"

#include "hdr/buffers/gsthdrallocation.h"
#include "hdr/caps/gsthdrmetadata.h"

GstCaps *
gst_hdr_caps_without_light (const GstCaps *caps)
{
  GstCaps *copy = gst_caps_copy (caps);

  for (guint i = 0; i < gst_caps_get_size (copy); i++)
    gst_structure_remove_fields (
        gst_caps_get_structure (copy, i), GST_HDR_LIGHT_LEVEL_FIELD, GST_HDR_DYNAMIC_FIELD, NULL);
  return copy;
}

GstCaps *
gst_hdr_keyed_caps (GstPad *srcpad, const GstCaps *programme)
{
  GstCaps *caps = gst_hdr_caps_without_light (programme);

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
    if (gst_hdr_meta_describes_light (meta))
      return TRUE;
  return FALSE;
}

static gboolean
remove_light_meta (GstBuffer *buffer, GstMeta **meta, gpointer unused)
{
  if (gst_hdr_meta_describes_light (*meta)) {
    GST_META_FLAG_UNSET (*meta, GST_META_FLAG_LOCKED);
    *meta = NULL;
  }
  return TRUE;
}

GstBuffer *
gst_hdr_buffer_without_light (GstBuffer *buffer)
{
  if (has_light_meta (buffer)) {
    buffer = gst_buffer_make_writable (buffer);
    gst_buffer_foreach_meta (buffer, remove_light_meta, NULL);
  }
  return buffer;
}
