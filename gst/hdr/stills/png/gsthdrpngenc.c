/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrpngenc
 * @title: hdrpngenc
 *
 * Encodes each picture as a PNG, with its signal and static metadata in cICP, mDCV and cLLI chunks
 * (BT.2408 section 9).
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars ! hdrpngenc snapshot=true ! filesink location=bars.png
 * ]|
 */
#include "hdr/stills/png/png-file.h"
#include "hdr/caps/gsthdrlosses.h"
#include "hdr/stills/gsthdrstillenc.h"
#include "hdr/stills/limited-rgb.h"
#include "methods/signal-stages.h"

typedef enum {
  DEPTH_AUTO = 0,
  DEPTH_8 = 8,
  DEPTH_16 = 16,
} Depth;

typedef struct {
  GstHdrStillEncSettings parent;
  Depth depth;
  GstHdrRange range;
  guint compression_level;
  GstHdrLosses allowed_losses;
} Settings;

GST_DEBUG_CATEGORY_STATIC (gst_hdr_png_enc_debug);
#define GST_CAT_DEFAULT gst_hdr_png_enc_debug

#define GST_TYPE_HDR_PNG_ENC (gst_hdr_png_enc_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrPngEnc, gst_hdr_png_enc, GST, HDR_PNG_ENC, GstHdrStillEnc)

struct _GstHdrPngEnc {
  GstHdrStillEnc parent;

  GstVideoColorimetry tag;
  gboolean warned_of_depth;
};

G_DEFINE_TYPE (GstHdrPngEnc, gst_hdr_png_enc, GST_TYPE_HDR_STILL_ENC)
GST_ELEMENT_REGISTER_DECLARE (hdrpngenc);
GST_ELEMENT_REGISTER_DEFINE (hdrpngenc, "hdrpngenc", GST_RANK_NONE, GST_TYPE_HDR_PNG_ENC);

static GST_HDR_DEFINE_ENUM (depth_get_type, "GstHdrPngDepth",
    { DEPTH_AUTO, "8 bits for 8-bit R'G'B' input, else 16", "auto" }, { DEPTH_8, "8 bits", "8" },
    { DEPTH_16, "16 bits", "16" });

static gboolean
gst_hdr_png_enc_check (GstHdrFilter *filter, gconstpointer settings, GstCaps *caps,
    const GstHdrStream *input, GError **error)
{
  if (gst_video_color_primaries_to_iso (input->tag.primaries) != HDR_PNG_CICP_UNSPECIFIED &&
      gst_video_transfer_function_to_iso (input->tag.transfer) != HDR_PNG_CICP_UNSPECIFIED)
    return TRUE;
  return GST_HDR_STILL_FAIL (error, FORMAT,
      "A PNG's cICP chunk has no code for the input's primaries or curve. Convert it to a standard "
      "signal with hdrmap or hdrgamma first, or set \"input\".");
}

static void
warn_of_depth (GstHdrPngEnc *self, const Settings *settings)
{
  if (self->warned_of_depth || settings->allowed_losses & GST_HDR_LOSS_DEPTH)
    return;
  self->warned_of_depth = TRUE;
  GST_ELEMENT_WARNING (self, STREAM, FORMAT,
      ("HDR is stored in 8 bits, which shows as banding. Set depth=16, or map it to SDR first. If "
       "this is meant, set allow-loss=depth."),
      (NULL));
}

static gboolean
gst_hdr_png_enc_configure (GstHdrFilter *filter)
{
  GstHdrStillEnc *enc = GST_HDR_STILL_ENC (filter);
  GstHdrPngEnc *self = GST_HDR_PNG_ENC (filter);
  const Settings *settings = gst_hdr_filter_settings (filter);
  const GstHdrStream *input = &filter->input;
  const gboolean is_8_bit = settings->depth == DEPTH_AUTO
      ? input->format->is_rgb && input->format->depth == 8
      : settings->depth == DEPTH_8;
  HdrCoding from = { input->format, input->color.range };
  HdrCoding to = { hdr_format_from_name (is_8_bit ? "RGBA" : "RGBA64_LE"), from.range };
  HdrRecipe recipe = HDR_RECIPE_INIT;

  if (settings->range != GST_HDR_RANGE_AUTO)
    to.range = settings->range == GST_HDR_RANGE_FULL ? HDR_RANGE_FULL : HDR_RANGE_NARROW;
  self->tag = input->tag;
  self->tag.matrix = GST_VIDEO_COLOR_MATRIX_RGB;
  self->tag.range =
      to.range == HDR_RANGE_FULL ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;

  if (input->color.encoding == HDR_ENCODING_ICTCP ||
      (!input->format->is_rgb && to.range == HDR_RANGE_FULL)) {
    hdr_stages_to_rgb (&recipe, &input->color, HDR_SUB_BLACKS_PRESERVE);
  } else if (!input->format->is_rgb) {
    const HdrQuantization codes = hdr_quantization (to.format->depth, to.range, false);

    hdr_add_limited_rgb (&recipe, input->color.encoding, hdr_dequantize (&codes, (int) codes.min),
        hdr_dequantize (&codes, (int) codes.max));
  } else if (from.range == to.range && from.format->depth == to.format->depth) {
    /* A plain copy keeps even the codes that narrow range reserves. */
    from.range = to.range = HDR_RANGE_FULL;
  }
  GST_DEBUG_OBJECT (self, "writing %d-bit R'G'B' in %s range", to.format->depth,
      self->tag.range == GST_VIDEO_COLOR_RANGE_0_255 ? "full" : "narrow");
  if (is_8_bit && input->format->depth > 8 && input->color.transfer != HDR_TRANSFER_SDR)
    warn_of_depth (self, settings);
  enc->format = to.format;
  hdr_plan_init (enc->plan, filter->worker.kernels, &recipe, from, to);
  return TRUE;
}

static gboolean
gst_hdr_png_enc_encode (GstHdrStillEnc *enc, const GstHdrStill *still, const HdrFrame *picture,
    GByteArray *file, GError **error)
{
  const Settings *settings = gst_hdr_filter_settings (GST_HDR_FILTER (enc));
  const HdrPngHeader header = { *still, picture->format->depth, GST_HDR_PNG_ENC (enc)->tag };

  return hdr_png_write (&header, picture, (gint) settings->compression_level, file, error);
}

static gboolean
gst_hdr_png_enc_stop (GstBaseTransform *base)
{
  GST_HDR_PNG_ENC (base)->warned_of_depth = FALSE;
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_png_enc_parent_class)->stop (base);
}

static void
gst_hdr_png_enc_class_init (GstHdrPngEncClass *klass)
{
  GstHdrFilterClass *filter_class = GST_HDR_FILTER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_hdr_png_enc_debug, "hdrpngenc", 0, "PNG encoder");
  filter_class->harmless_guesses = GST_HDR_GUESSED_CURVE;
  GST_BASE_TRANSFORM_CLASS (klass)->stop = gst_hdr_png_enc_stop;
  filter_class->check = gst_hdr_png_enc_check;
  filter_class->configure = gst_hdr_png_enc_configure;
  GST_HDR_STILL_ENC_CLASS (klass)->encode = gst_hdr_png_enc_encode;

  gst_hdr_class_add_setting (klass, G_STRUCT_OFFSET (Settings, depth),
      g_param_spec_enum ("depth", "Depth", "Bits a sample in the file", depth_get_type (),
          DEPTH_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, G_STRUCT_OFFSET (Settings, range),
      g_param_spec_enum ("output-range", "Output range",
          "The file's range. Auto is the input's, which keeps sub-blacks and super-whites; "
          "viewers that do not read cICP need full",
          GST_TYPE_HDR_RANGE, GST_HDR_RANGE_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, G_STRUCT_OFFSET (Settings, compression_level),
      g_param_spec_uint ("compression-level", "Compression level",
          "From 0, the fastest, to 9, the smallest; the picture is the same", 0, 9, 3,
          GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (
      klass, G_STRUCT_OFFSET (Settings, allowed_losses), gst_hdr_allow_loss_param_spec ());

  gst_hdr_still_enc_class_set_media_type (klass, "image/png");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "HDR PNG encoder",
      "Codec/Encoder/Image", "Encodes PNG with cICP, mDCV and cLLI chunks", "The gst-hdr project");
}

static void
gst_hdr_png_enc_init (GstHdrPngEnc *self)
{
}
