/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrpngdec
 * @title: hdrpngdec
 *
 * Decodes PNG files, and puts their cICP, mDCV and cLLI chunks in the caps (BT.2408 section 9). An
 * ICC profile's cicp tag stands in for a missing cICP chunk.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=still.png ! hdrpngdec ! imagefreeze ! hdrmap target=pq ! fakesink
 * ]|
 */
#include "hdr/stills/png/png-file.h"
#include "hdr/stills/gsthdrstilldec.h"

GST_DEBUG_CATEGORY_STATIC (gst_hdr_png_dec_debug);
#define GST_CAT_DEFAULT gst_hdr_png_dec_debug

#define GST_TYPE_HDR_PNG_DEC (gst_hdr_png_dec_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrPngDec, gst_hdr_png_dec, GST, HDR_PNG_DEC, GstHdrStillDec)

struct _GstHdrPngDec {
  GstHdrStillDec parent;
};

G_DEFINE_TYPE (GstHdrPngDec, gst_hdr_png_dec, GST_TYPE_HDR_STILL_DEC)
GST_ELEMENT_REGISTER_DECLARE (hdrpngdec);
GST_ELEMENT_REGISTER_DEFINE (hdrpngdec, "hdrpngdec", GST_RANK_NONE, GST_TYPE_HDR_PNG_DEC);

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS ("image/png"));

static void
warn (gpointer dec, const gchar *text)
{
  gst_hdr_still_dec_warn (dec, text);
}

static GstFlowReturn
gst_hdr_png_dec_decode (
    GstHdrStillDec *dec, const guint8 *data, gsize size, GstVideoCodecFrame *frame, GError **error)
{
  HdrRecipe recipe = HDR_RECIPE_INIT;
  HdrPngHeader header;
  HdrFrame picture;

  if (!hdr_png_read (data, size, &header, &dec->scratch, &picture, warn, dec, error))
    return GST_FLOW_ERROR;

  const GstHdrStillOffer offer = {
    .format = gst_video_format_from_string (picture.format->name),
    .tag = header.tag,
    .targets = { .tags = { header.tag },
        .n_tags = 1,
        /* The other SDR curves may go on under one another's names. */
        .exact_curve = gst_hdr_tag_is_linear_or_log (&header.tag) },
  };
  const HdrRange range =
      header.tag.range == GST_VIDEO_COLOR_RANGE_0_255 ? HDR_RANGE_FULL : HDR_RANGE_NARROW;

  GST_DEBUG_OBJECT (dec, "%d-bit file; primaries %u, transfer %u and %s range, by %s", header.depth,
      gst_video_color_primaries_to_iso (header.tag.primaries),
      gst_video_transfer_function_to_iso (header.tag.transfer),
      range == HDR_RANGE_FULL ? "full" : "narrow", header.tag_source);
  if (!gst_hdr_still_dec_negotiate (dec, &header.still, &offer, error))
    return GST_FLOW_NOT_NEGOTIATED;
  hdr_recipe_add_matrix (&recipe, hdr_ycbcr_from_rgb (dec->output.color.encoding));
  return gst_hdr_still_dec_render (dec, &picture, range, &recipe, frame, error);
}

static void
gst_hdr_png_dec_class_init (GstHdrPngDecClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_hdr_png_dec_debug, "hdrpngdec", 0, "PNG decoder");
  GST_HDR_STILL_DEC_CLASS (klass)->debug_category = GST_CAT_DEFAULT;
  GST_HDR_STILL_DEC_CLASS (klass)->file_type = &hdr_png_file_type;
  GST_HDR_STILL_DEC_CLASS (klass)->decode = gst_hdr_png_dec_decode;
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_set_static_metadata (element_class, "HDR PNG decoder", "Codec/Decoder/Image",
      "Decodes PNG with its cICP, mDCV and cLLI chunks", "The gst-hdr project");
}

static void
gst_hdr_png_dec_init (GstHdrPngDec *self)
{
}
