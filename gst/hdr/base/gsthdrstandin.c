/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrstandin.h"

#include "hdr/buffers/gsthdrmetas.h"
#include "picture/coding.h"
#include "rows/packing.h"

void
gst_hdr_stand_in_reset (GstHdrStandIn *stand_in, GstBuffer *held)
{
  gst_buffer_replace (&stand_in->held, held);
  gst_clear_buffer (&stand_in->black);
}

void
gst_hdr_stand_in_release_pool (GstHdrStandIn *stand_in)
{
  if (stand_in->held && stand_in->held->pool)
    gst_mini_object_take ((GstMiniObject **) &stand_in->held,
        GST_MINI_OBJECT (gst_buffer_copy_deep (stand_in->held)));
}

static void
paint_black (const HdrKernels *kernels, const HdrFrame *picture, HdrRange range, guint16 alpha)
{
  const HdrFormat *format = picture->format;
  HdrRow row = hdr_row_alloc (picture->width);

  for (int c = 0; c < 4; c++) {
    const HdrQuantization codes = hdr_coding_quantization ((HdrCoding){ format, range }, c);
    const guint16 code = c == HDR_ALPHA ? alpha : (guint16) hdr_quantize (&codes, 0);

    for (int x = 0; x < picture->width; x++)
      row.codes[c][x] = code;
  }
  for (int y = 0; y < picture->height; y++)
    hdr_row_pack (kernels, picture, y, hdr_parts_with (format, HDR_ROW_LUMA), &row);
  for (int y = 0; format->y_sub && y < hdr_frame_plane_height (picture, 1); y++)
    hdr_row_pack (kernels, picture, y, HDR_ROW_CHROMA, &row);
  hdr_row_free (&row);
}

GstBuffer *
gst_hdr_stand_in_black (
    GstHdrStandIn *stand_in, const GstHdrWorker *worker, const GstHdrStream *output, guint16 alpha)
{
  GstHdrFrame frame;

  if (!stand_in->black &&
      (stand_in->black = gst_hdr_frame_map_new (&frame, worker->element, output))) {
    paint_black (worker->kernels, &frame.picture, output->color.range, alpha);
    gst_hdr_frame_unmap (&frame);
  }
  return stand_in->black;
}

void
gst_hdr_stand_in_meta_register (void)
{
  static const gchar *no_tags[] = { NULL };

  gst_meta_register_custom (GST_HDR_STAND_IN_META, no_tags, NULL, NULL, NULL);
}

void
gst_hdr_buffer_mark_stand_in (GstBuffer *buffer)
{
  if (!gst_hdr_buffer_is_stand_in (buffer))
    gst_buffer_add_custom_meta (buffer, GST_HDR_STAND_IN_META);
}

gboolean
gst_hdr_buffer_is_stand_in (GstBuffer *buffer)
{
  return gst_buffer_get_custom_meta (buffer, GST_HDR_STAND_IN_META) != NULL;
}

GstBuffer *
gst_hdr_buffer_stand_in (GstBuffer *picture, GstBuffer *bad)
{
  GstBuffer *buffer = gst_hdr_buffer_share_picture (picture);
  gpointer state = NULL;

  gst_buffer_copy_into (
      buffer, bad, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_CORRUPTED | GST_BUFFER_FLAG_GAP);
  for (GstMeta *meta; (meta = gst_buffer_iterate_meta (bad, &state));)
    if (!gst_hdr_meta_is_layout (meta) && gst_hdr_meta_survives (meta) &&
        !gst_hdr_meta_is_outdated (meta, GST_HDR_AFFECTS_ALL))
      gst_hdr_meta_copy (buffer, meta, bad);
  gst_hdr_buffer_mark_stand_in (buffer);
  return buffer;
}
