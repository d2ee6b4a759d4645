/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/ancillary/gsthdrcaptiontrack.h"

#include "hdr/ancillary/gsthdrpacket.h"
#include "hdr/buffers/gsthdrmetas.h"

/* The first byte of ST 334-1 Annex A. */
#define S334_FIELD_1 0x80
#define S334_LINE_OFFSET 0x1f

static const struct {
  GstVideoCaptionType type;
  guint packet_id;
} forms[GST_HDR_N_CAPTION_FORMS] = {
  { GST_VIDEO_CAPTION_TYPE_CEA608_RAW },
  { GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A },
  { GST_VIDEO_CAPTION_TYPE_CEA708_RAW },
  { GST_VIDEO_CAPTION_TYPE_CEA708_CDP },
  { GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A, GST_VIDEO_ANCILLARY_DID16_S334_EIA_608 },
  { GST_VIDEO_CAPTION_TYPE_CEA708_CDP, GST_VIDEO_ANCILLARY_DID16_S334_EIA_708 },
};

GstHdrCaptionForm
gst_hdr_caption_form (const GstMeta *meta)
{
  const gboolean is_caption = meta->info->api == GST_VIDEO_CAPTION_META_API_TYPE;
  const guint id = gst_hdr_meta_packet_id (meta);

  for (guint form = 0; form < GST_HDR_N_CAPTION_FORMS; form++)
    if (forms[form].packet_id
            ? id == forms[form].packet_id
            : is_caption && ((const GstVideoCaptionMeta *) meta)->caption_type == forms[form].type)
      return form;
  return GST_HDR_CAPTION_NONE;
}

/* The meta's bytes, which may be in `packet`. */
static const guint8 *
get_data (GstHdrCaptionTrack *track, const GstMeta *meta, GstHdrPacket *packet, gsize *size)
{
  if (!gst_hdr_packet_read (packet, meta)) {
    *size = ((const GstVideoCaptionMeta *) meta)->size;
    return ((const GstVideoCaptionMeta *) meta)->data;
  }
  if (packet->line != 0)
    track->packet_line = packet->line;
  *size = packet->size;
  return packet->data;
}

static gboolean
read_608 (GstHdrCaptionTrack *track, const guint8 *data, gsize size, gboolean is_s334)
{
  const gsize step = is_s334 ? 3 : 2;
  gboolean is_whole = size % step == 0;

  for (; size >= step; size -= step, data += step) {
    const guint field = is_s334 && !(data[0] & S334_FIELD_1);
    const guint8 triplet[3] = { GST_HDR_CC_VALID | field, data[step - 2], data[step - 1] };

    if (is_s334)
      track->line_offsets[field] = data[0] & S334_LINE_OFFSET;
    is_whole &= gst_hdr_caption_queue_push (&track->queue, triplet);
  }
  return is_whole;
}

gboolean
gst_hdr_caption_track_read (GstHdrCaptionTrack *track, const GstMeta *meta)
{
  const GstVideoCaptionType type = forms[gst_hdr_caption_form (meta)].type;
  GstHdrPacket packet;
  gsize size;
  const guint8 *data = get_data (track, meta, &packet, &size);
  guint cc_count = size / 3;
  gboolean is_whole = size % 3 == 0;

  if (type == GST_VIDEO_CAPTION_TYPE_CEA708_CDP)
    is_whole = gst_hdr_cdp_read (&track->cdp, data, size, &data, &cc_count);
  else if (type != GST_VIDEO_CAPTION_TYPE_CEA708_RAW)
    return read_608 (track, data, size, type == GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A);
  for (gsize i = 0; i < cc_count; i++)
    is_whole &= gst_hdr_caption_queue_push (&track->queue, data + 3 * i);
  return is_whole;
}

void
gst_hdr_caption_track_follow (GstHdrCaptionTrack *track, const GstMeta *meta)
{
  GstHdrPacket packet;
  gsize size;
  const guint8 *data = get_data (track, meta, &packet, &size);

  gst_hdr_cdp_follow (&track->cdp, data, size);
}

/* Raw CTA-608 has only the first field, so at high rates every other frame has none. */
static gsize
write_608 (const GstHdrCaptionTrack *track, const guint8 *cc_data, guint count, gboolean is_s334,
    guint8 *data)
{
  gsize size = 0;

  for (; count > 0; count--, cc_data += 3) {
    const guint field = cc_data[0] & GST_HDR_CC_FIELD_2;

    if (is_s334)
      data[size++] = (field ? 0 : S334_FIELD_1) | track->line_offsets[field];
    else if (field)
      continue;
    data[size++] = cc_data[1];
    data[size++] = cc_data[2];
  }
  return size;
}

static gboolean
has_cc_data (GstBuffer *buffer)
{
  gpointer state = NULL;

  for (const GstMeta *meta; (meta = gst_buffer_iterate_meta (buffer, &state));)
    if (gst_hdr_caption_form (meta) == GST_HDR_CAPTION_CC_DATA)
      return TRUE;
  return FALSE;
}

void
gst_hdr_caption_track_write (
    GstHdrCaptionTrack *track, GstHdrCaptionForm form, GstBuffer *output, const GstVideoInfo *info)
{
  const GstHdrCaptionRate rate = gst_hdr_caption_rate (info);
  const GstVideoCaptionType type = forms[form].type;
  guint8 cc_data[3 * GST_HDR_MAX_CC_COUNT], data[GST_HDR_MAX_CDP_SIZE];
  gsize size;

  gst_hdr_caption_queue_pop (&track->queue, &rate, cc_data);
  if (type == GST_VIDEO_CAPTION_TYPE_CEA608_RAW || type == GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A) {
    size = write_608 (track, cc_data, rate.n_608, form != GST_HDR_CAPTION_608, data);
  } else if (type == GST_VIDEO_CAPTION_TYPE_CEA708_CDP && rate.cdp_code) {
    size = gst_hdr_cdp_write (&track->cdp, &rate, cc_data, data);
  } else {
    /* A second meta of this type would show the captions twice. */
    if (!has_cc_data (output))
      gst_buffer_add_video_caption_meta (
          output, GST_VIDEO_CAPTION_TYPE_CEA708_RAW, cc_data, 3 * rate.cc_count);
    return;
  }

  if (forms[form].packet_id) {
    /* A packet of CTA-608 holds one pair. */
    const gsize step = form == GST_HDR_CAPTION_S334_PACKET ? 3 : size;

    for (gsize at = 0; at < size; at += step)
      gst_hdr_packet_add (output, forms[form].packet_id, track->packet_line, data + at, step);
  } else if (size > 0) {
    gst_buffer_add_video_caption_meta (output, type, data, size);
  }
}
