/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrfault.h"

#include "rows/packing.h"
#include "hdr/buffers/gsthdrallocation.h"

static GST_HDR_DEFINE_ENUM (on_fault_get_type, "GstHdrOnFault",
    { GST_HDR_ON_FAULT_AUTO, "Black once a live stream is running, else error", "auto" },
    { GST_HDR_ON_FAULT_ERROR, "Stop with an error", "error" },
    { GST_HDR_ON_FAULT_BLACK, "Go on, with black in place of each bad frame", "black" },
    { GST_HDR_ON_FAULT_HOLD, "Go on, with the last good frame in place of each bad one", "hold" });

GParamSpec *
gst_hdr_on_fault_param_spec (void)
{
  return g_param_spec_enum ("on-fault", "On fault",
      "What to do with a buffer or caps that cannot be used. With black or hold, a meter passes "
      "them on, a scope says that it has no picture, and an encoder skips them",
      on_fault_get_type (), GST_HDR_ON_FAULT_AUTO, GST_HDR_UNCONTROLLED_FLAGS);
}

GstHdrOnFault
gst_hdr_on_fault_resolve (GstHdrOnFault policy, GstPad *sinkpad, gboolean is_running)
{
  if (policy != GST_HDR_ON_FAULT_AUTO)
    return policy;

  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean is_live = FALSE;

  if (is_running && gst_pad_peer_query (sinkpad, query))
    gst_query_parse_latency (query, &is_live, NULL, NULL);
  return is_live ? GST_HDR_ON_FAULT_BLACK : GST_HDR_ON_FAULT_ERROR;
}

void
gst_hdr_fault_add (GstHdrFault *fault, gpointer element, const GError *cause, const gchar *effect)
{
  if (fault->n_frames++ > 0)
    return;
  fault->cause = g_strdup (cause->message);
  gst_element_message_full (element, GST_MESSAGE_WARNING, cause->domain, cause->code,
      g_strdup_printf ("%s %s, as \"on-fault\" allows.", cause->message, effect), NULL, __FILE__,
      GST_FUNCTION, __LINE__);
}

void
gst_hdr_fault_end (GstHdrFault *fault, gpointer element, GstClockTime timestamp)
{
  if (fault->n_frames == 0)
    return;
  gst_element_post_message (element,
      gst_message_new_element (element,
          gst_structure_new ("hdr-fault-ended", "timestamp", G_TYPE_UINT64, timestamp, "frames",
              G_TYPE_UINT64, fault->n_frames, "cause", G_TYPE_STRING, fault->cause, NULL)));
  gst_hdr_fault_clear (fault);
}

void
gst_hdr_fault_clear (GstHdrFault *fault)
{
  g_free (fault->cause);
  *fault = (GstHdrFault){ 0 };
}

void
gst_hdr_paint_black (
    const HdrKernels *kernels, const HdrFrame *picture, HdrRange range, guint16 alpha)
{
  const HdrFormat *format = picture->format;
  HdrRow row = hdr_row_alloc (picture->width);

  for (int c = 0; c < 4; c++) {
    const HdrQuantization codes = hdr_quantization (format->depth, range, c > 0 && !format->is_rgb);
    const guint16 code = c == HDR_ALPHA ? alpha : (guint16) hdr_quantize (&codes, 0);

    for (int x = 0; x < picture->width; x++)
      row.codes[c][x] = code;
  }
  for (int y = 0; y < picture->height; y++)
    hdr_row_pack (kernels, picture, y, format->y_sub ? HDR_ROW_LUMA : HDR_ROW_ALL, &row);
  for (int y = 0; format->y_sub && y < hdr_frame_plane_height (picture, 1); y++)
    hdr_row_pack (kernels, picture, y, HDR_ROW_CHROMA, &row);
  hdr_row_free (&row);
}

static void
copy_meta (GstBuffer *to, GstMeta *meta, GstBuffer *from)
{
  GstMetaTransformCopy whole = { FALSE, 0, (gsize) -1 };

  if (meta->info->transform_func)
    meta->info->transform_func (to, meta, from, _gst_meta_transform_copy, &whole);
}

static gboolean
is_layout (const GstMeta *meta)
{
  return meta->info->api == GST_VIDEO_META_API_TYPE ||
      meta->info->api == GST_VIDEO_CROP_META_API_TYPE;
}

GstBuffer *
gst_hdr_buffer_stand_in (GstBuffer *picture, GstBuffer *bad)
{
  GstBuffer *buffer = gst_buffer_new ();
  gpointer state = NULL;

  gst_buffer_copy_into (buffer, picture, GST_BUFFER_COPY_MEMORY, 0, (gsize) -1);
  gst_buffer_copy_into (
      buffer, bad, GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, (gsize) -1);
  GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_CORRUPTED | GST_BUFFER_FLAG_GAP);
  for (GstMeta *meta; (meta = gst_buffer_iterate_meta (picture, &state));)
    if (is_layout (meta))
      copy_meta (buffer, meta, picture);
  state = NULL;
  for (GstMeta *meta; (meta = gst_buffer_iterate_meta (bad, &state));)
    if (!is_layout (meta) && gst_hdr_meta_survives (meta) && !gst_hdr_meta_describes_light (meta))
      copy_meta (buffer, meta, bad);
  return buffer;
}

gboolean
gst_hdr_buffer_is_gap (GstBuffer *buffer)
{
  return GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) && gst_buffer_get_size (buffer) == 0;
}
