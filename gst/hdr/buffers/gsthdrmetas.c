/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/buffers/gsthdrmetas.h"

gboolean
gst_hdr_meta_survives (const GstMeta *meta)
{
  static const gchar *const harmless[] = { GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR,
    GST_META_TAG_VIDEO_ORIENTATION_STR, NULL };
  const gchar *const *tags = gst_meta_api_type_get_tags (meta->info->api);

  for (; tags && *tags; tags++)
    if (!g_strv_contains (harmless, *tags))
      return FALSE;
  return TRUE;
}

guint
gst_hdr_meta_packet_id (const GstMeta *meta)
{
#if GST_CHECK_VERSION(1, 24, 0)
  const GstAncillaryMeta *packet = (const GstAncillaryMeta *) meta;

  /* The two high bits of each word are parity. */
  if (meta->info->api == GST_ANCILLARY_META_API_TYPE)
    return (packet->DID & 0xff) << 8 | (packet->SDID_block_number & 0xff);
#endif
  return 0;
}

static GstHdrEffects
packet_depends_on (guint id)
{
  switch (id) {
    case 0x4101: /* SMPTE ST 352, the payload identifier */
      return GST_HDR_AFFECTS_CODING | GST_HDR_AFFECTS_SIZE | GST_HDR_AFFECTS_RATE;
    case 0x4105: /* ST 2016-3, AFD and bar data */
    case 0x4106: /* ST 2016-4, pan and scan */
      return GST_HDR_AFFECTS_SIZE;
    case 0x410c: /* ST 2108-1, which carries MaxCLL */
      return GST_HDR_AFFECTS_COLORS | GST_HDR_AFFECTS_PEAKS;
    case 0x410d: /* ST 2108-2 */
      return GST_HDR_AFFECTS_COLORS;
    default:
      return 0;
  }
}

gboolean
gst_hdr_meta_is_outdated (const GstMeta *meta, GstHdrEffects effects)
{
  const GType api = meta->info->api;

  if (effects & packet_depends_on (gst_hdr_meta_packet_id (meta)))
    return TRUE;
  /* Cards give it with marker bits, and in the line numbers of their own raster. */
  if (api == GST_VIDEO_BAR_META_API_TYPE)
    return (effects & GST_HDR_AFFECTS_SIZE) != 0;
  /* By name, since only later GStreamers have it. */
  return effects & GST_HDR_AFFECTS_COLORS &&
      g_str_has_prefix (g_type_name (api), "GstVideoHDRMeta");
}

static gboolean
remove_if_outdated (GstBuffer *buffer, GstMeta **meta, gpointer effects)
{
  if (gst_hdr_meta_is_outdated (*meta, *(const GstHdrEffects *) effects)) {
    GST_META_FLAG_UNSET (*meta, GST_META_FLAG_LOCKED);
    *meta = NULL;
  }
  return TRUE;
}

void
gst_hdr_buffer_remove_outdated (GstBuffer *buffer, GstHdrEffects effects)
{
  gst_buffer_foreach_meta (buffer, remove_if_outdated, &effects);
}

gboolean
gst_hdr_meta_is_layout (const GstMeta *meta)
{
  return meta->info->api == GST_VIDEO_META_API_TYPE ||
      meta->info->api == GST_VIDEO_CROP_META_API_TYPE;
}

gboolean
gst_hdr_meta_is_of_picture (const GstMeta *meta)
{
  const GType api = meta->info->api;

  return gst_meta_api_type_has_tag (api, g_quark_from_static_string (GST_META_TAG_VIDEO_STR)) ||
      api == GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE;
}

void
gst_hdr_meta_copy (GstBuffer *to, GstMeta *meta, GstBuffer *from)
{
  GstMetaTransformCopy whole = { FALSE, 0, (gsize) -1 };

  if (meta->info->transform_func)
    meta->info->transform_func (to, meta, from, _gst_meta_transform_copy, &whole);
}

GstBuffer *
gst_hdr_buffer_share_picture (GstBuffer *picture)
{
  GstBuffer *buffer = gst_buffer_new ();
  gpointer state = NULL;

  /* gst_buffer_copy () would copy the memory of a capture card, which forbids sharing parts. */
  for (guint i = 0; i < gst_buffer_n_memory (picture); i++)
    gst_buffer_append_memory (buffer, gst_buffer_get_memory (picture, i));
  for (GstMeta *meta; (meta = gst_buffer_iterate_meta (picture, &state));)
    if (gst_hdr_meta_is_layout (meta))
      gst_hdr_meta_copy (buffer, meta, picture);
  return buffer;
}
