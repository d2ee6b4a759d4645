/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrexrenc
 * @title: hdrexrenc
 *
 * Encodes each picture as an OpenEXR file of linear half floats (BT.2100 Table 10, BT.2408 7.13).
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars num-buffers=50 ! hdrexrenc ! multifilesink location=bars-%04d.exr
 * ]|
 */
#include "hdr/stills/exr/exr-pixels.h"
#include "hdr/stills/gsthdrstillenc.h"

typedef struct {
  GstHdrStillEncSettings parent;
  HdrNormalization normalization;
  exr_compression_t compression;
} Settings;

GST_DEBUG_CATEGORY_STATIC (gst_hdr_exr_enc_debug);
#define GST_CAT_DEFAULT gst_hdr_exr_enc_debug

#define GST_TYPE_HDR_EXR_ENC (gst_hdr_exr_enc_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrExrEnc, gst_hdr_exr_enc, GST, HDR_EXR_ENC, GstHdrStillEnc)

struct _GstHdrExrEnc {
  GstHdrStillEnc parent;

  HdrLinearLight light;
};

G_DEFINE_TYPE (GstHdrExrEnc, gst_hdr_exr_enc, GST_TYPE_HDR_STILL_ENC)
GST_ELEMENT_REGISTER_DECLARE (hdrexrenc);
GST_ELEMENT_REGISTER_DEFINE (hdrexrenc, "hdrexrenc", GST_RANK_NONE, GST_TYPE_HDR_EXR_ENC);

static GST_HDR_DEFINE_ENUM (compression_get_type, "GstHdrExrCompression",
    { EXR_COMPRESSION_NONE, "None: the fastest", "none" },
    { EXR_COMPRESSION_RLE, "Run lengths", "rle" },
    { EXR_COMPRESSION_ZIPS, "Deflate, a row at a time", "zips" },
    { EXR_COMPRESSION_ZIP, "Deflate, 16 rows at a time", "zip" },
    { EXR_COMPRESSION_PIZ, "Wavelets, for camera pictures", "piz" });

static gboolean
gst_hdr_exr_enc_configure (GstHdrFilter *filter)
{
  GstHdrStillEnc *enc = GST_HDR_STILL_ENC (filter);
  GstHdrExrEnc *self = GST_HDR_EXR_ENC (filter);
  const Settings *settings = gst_hdr_filter_settings (filter);
  const GstHdrStream *input = &filter->input;
  HdrRecipe recipe = HDR_RECIPE_INIT;

  self->light = hdr_linear_light_for (settings->normalization, &input->color);
  hdr_linear_light_add_encoding (&recipe, &input->color, input->format->x_sub > 0, &self->light);
  GST_DEBUG_OBJECT (self, "storing %s light (1.0 is %g cd/m2 if displayed), with red at %.4f %.4f",
      self->light.is_scene ? "scene" : "display", self->light.unit, self->light.primaries.red.x,
      self->light.primaries.red.y);
  enc->format = &hdr_format_rgba_float;
  hdr_plan_init (enc->plan, filter->worker.kernels, &recipe,
      (HdrCoding){ input->format, input->color.range }, (HdrCoding){ enc->format });
  return TRUE;
}

static gboolean
gst_hdr_exr_enc_encode (GstHdrStillEnc *enc, const GstHdrStill *still, const HdrFrame *picture,
    GByteArray *file, GError **error)
{
  GstHdrFilter *filter = GST_HDR_FILTER (enc);
  const Settings *settings = gst_hdr_filter_settings (filter);
  HdrExrHeader header = { *still, GST_HDR_EXR_ENC (enc)->light };

  if (header.light.origin != HDR_TRANSFER_PQ)
    header.still.metadata = (GstHdrMetadata){ 0 };
  return hdr_exr_write (
      &header, settings->compression, filter->worker.engine, picture, file, error);
}

static void
gst_hdr_exr_enc_class_init (GstHdrExrEncClass *klass)
{
  GST_DEBUG_CATEGORY_INIT (gst_hdr_exr_enc_debug, "hdrexrenc", 0, "OpenEXR encoder");
  GST_HDR_FILTER_CLASS (klass)->configure = gst_hdr_exr_enc_configure;
  GST_HDR_STILL_ENC_CLASS (klass)->encode = gst_hdr_exr_enc_encode;

  gst_hdr_class_add_setting (klass, G_STRUCT_OFFSET (Settings, normalization),
      g_param_spec_enum ("normalization", "Normalization",
          "What 1.0 stands for; it is recorded in the file", GST_TYPE_HDR_NORMALIZATION,
          HDR_NORMALIZATION_REFERENCE_WHITE, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, G_STRUCT_OFFSET (Settings, compression),
      g_param_spec_enum ("compression", "Compression", "How to compress; all are lossless",
          compression_get_type (), EXR_COMPRESSION_ZIP, GST_HDR_SETTING_FLAGS));

  gst_hdr_still_enc_class_set_media_type (klass, "image/x-exr");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "HDR OpenEXR encoder",
      "Codec/Encoder/Image", "Encodes any signal as linear half-float OpenEXR",
      "The gst-hdr project");
}

static void
gst_hdr_exr_enc_init (GstHdrExrEnc *self)
{
}
