/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrexrdec
 * @title: hdrexrdec
 *
 * Decodes the linear light of OpenEXR files to a video signal (BT.2100 Table 10, BT.2408 7.13).
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 multifilesrc location=shot-%04d.exr caps=image/x-exr,framerate=50/1 ! \
 *     hdrexrdec target=pq ! video/x-raw,format=v210 ! fakesink
 * ]|
 */
#include "hdr/settings/gsthdrsettings.h"
#include "hdr/stills/exr/exr-measure.h"
#include "hdr/stills/exr/exr-pixels.h"
#include "hdr/stills/gsthdrstilldec.h"

typedef struct {
  GstHdrStillDecSettings decoder;
  GstHdrSignal target;
  HdrNormalization normalization;
  HdrLinearOptions options;
  gchar layer[GST_HDR_TEXT_SIZE];
} Settings;

GST_DEBUG_CATEGORY_STATIC (gst_hdr_exr_dec_debug);
#define GST_CAT_DEFAULT gst_hdr_exr_dec_debug

#define GST_TYPE_HDR_EXR_DEC (gst_hdr_exr_dec_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrExrDec, gst_hdr_exr_dec, GST, HDR_EXR_DEC, GstHdrStillDec)

struct _GstHdrExrDec {
  GstHdrStillDec parent;
};

G_DEFINE_TYPE (GstHdrExrDec, gst_hdr_exr_dec, GST_TYPE_HDR_STILL_DEC)
GST_ELEMENT_REGISTER_DECLARE (hdrexrdec);
GST_ELEMENT_REGISTER_DEFINE (hdrexrdec, "hdrexrdec", GST_RANK_NONE, GST_TYPE_HDR_EXR_DEC);

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS ("image/x-exr"));

static GstHdrStillOffer
make_offer (GstHdrSignal target, gboolean has_alpha)
{
  static const GstHdrSignal any[] = { GST_HDR_SIGNAL_HLG, GST_HDR_SIGNAL_PQ, GST_HDR_SIGNAL_SDR,
    GST_HDR_SIGNAL_SDR_2020 };
  GstHdrStillOffer offer = {
    .format = has_alpha ? GST_VIDEO_FORMAT_AYUV64 : GST_VIDEO_FORMAT_Y444_10LE,
    .makes_signal = TRUE,
  };

  for (gsize i = 0; i < G_N_ELEMENTS (any); i++)
    if (target == any[i] || target == GST_HDR_SIGNAL_AUTO)
      offer.targets.tags[offer.targets.n_tags++] = gst_hdr_signal_tag (any[i], FALSE);
  offer.tag = offer.targets.tags[0];
  return offer;
}

/* Settles the static metadata of PQ output, and the peak that other output is mapped from. */
static void
describe_light (HdrExrHeader *header, HdrLinearOptions *options)
{
  GstHdrMetadata *metadata = &header->still.metadata;

  if (header->light.has_origin && header->light.origin != HDR_TRANSFER_PQ)
    *metadata = gst_hdr_metadata_for_peak (HDR_HLG_PEAK);
  gst_hdr_metadata_apply_gain (metadata, options->gain, HDR_PQ_PEAK);
  if (options->source_peak == 0)
    options->source_peak = gst_hdr_metadata_peak (metadata);
}

static GstFlowReturn
gst_hdr_exr_dec_decode (
    GstHdrStillDec *dec, const guint8 *data, gsize size, GstVideoCodecFrame *frame, GError **error)
{
  HdrRecipe recipe = HDR_RECIPE_INIT;
  g_auto (HdrExr) exr = { 0 };
  Settings settings = *(const Settings *) &dec->settings;
  g_autofree gchar *warning = NULL;
  HdrExrHeader header;
  HdrExrLayer layer;
  HdrFrame picture;

  if (!hdr_exr_open (&exr, data, size, TRUE, error) ||
      !hdr_exr_find_layer (&exr, settings.layer, &layer, error) ||
      !hdr_exr_read_header (&exr, layer.part, settings.normalization, &header, &warning, error))
    return GST_FLOW_ERROR;
  if (warning)
    gst_hdr_still_dec_warn (dec, warning);
  header.still.has_alpha = layer.channels[HDR_ALPHA] >= 0;
  header.still.is_grey = layer.channels[0] == layer.channels[1];
  describe_light (&header, &settings.options);
  GST_DEBUG_OBJECT (dec,
      "part %d holds %s light (1.0 is %g cd/m2 if displayed), with red at %.4f %.4f and white at "
      "%.4f %.4f; source peak %g",
      layer.part, header.light.is_scene ? "scene" : "display", header.light.unit,
      header.light.primaries.red.x, header.light.primaries.red.y, header.light.white.x,
      header.light.white.y, settings.options.source_peak);

  const GstHdrStillOffer offer = make_offer (settings.target, header.still.has_alpha);

  if (!gst_hdr_still_dec_negotiate (dec, &header.still, &offer, error))
    return GST_FLOW_NOT_NEGOTIATED;
  if (!gst_hdr_scratch_frame (&dec->scratch, &hdr_format_rgba_float, header.still.width,
          header.still.height, &picture, error) ||
      !hdr_exr_read_pixels (
          &exr, &layer, dec->output.format->has_alpha, dec->worker.engine, &picture, error))
    return GST_FLOW_ERROR;
  hdr_linear_light_add_decoding (&recipe, &header.light, &settings.options, &dec->output.color);
  return gst_hdr_still_dec_render (dec, &picture, HDR_RANGE_FULL, &recipe, frame, error);
}

static void
gst_hdr_exr_dec_class_init (GstHdrExrDecClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_hdr_exr_dec_debug, "hdrexrdec", 0, "OpenEXR decoder");
  GST_HDR_STILL_DEC_CLASS (klass)->debug_category = GST_CAT_DEFAULT;
  GST_HDR_STILL_DEC_CLASS (klass)->file_type = &hdr_exr_file_type;
  GST_HDR_STILL_DEC_CLASS (klass)->decode = gst_hdr_exr_dec_decode;

  gst_hdr_class_add_setting (klass, offsetof (Settings, target),
      g_param_spec_enum ("target", "Target",
          "The signal to make. Auto is what the caps directly downstream fix, else HLG",
          GST_TYPE_HDR_SIGNAL, GST_HDR_SIGNAL_HLG, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, normalization),
      g_param_spec_enum ("normalization", "Normalization",
          "What 1.0 stands for; no effect on a file that records it", GST_TYPE_HDR_NORMALIZATION,
          HDR_NORMALIZATION_REFERENCE_WHITE, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.gain),
      g_param_spec_double ("gain", "Gain", "A factor on the file's light; 2 is one stop up", 1e-6,
          1e6, 1, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.source_peak),
      g_param_spec_double ("source-peak", "Source peak",
          "The display light in cd/m2, after the gain, that HLG and SDR roll off from; 0 is what "
          "the file records, else 1000. No effect on scene light, or on a file that returns to the "
          "signal that it was made from",
          0, HDR_PQ_PEAK, 0, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.sub_blacks),
      g_param_spec_enum ("sub-blacks", "Sub-blacks", "What becomes of negative light",
          GST_TYPE_HDR_SUB_BLACKS, HDR_SUB_BLACKS_PRESERVE, GST_HDR_UNCONTROLLED_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, layer),
      g_param_spec_string ("layer", "Layer",
          "The layer or part to read; by default, the file's main picture", NULL,
          GST_HDR_UNCONTROLLED_FLAGS));

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_set_static_metadata (element_class, "HDR OpenEXR decoder",
      "Codec/Decoder/Image", "Decodes linear OpenEXR to HLG, PQ or SDR", "The gst-hdr project");
}

static void
gst_hdr_exr_dec_init (GstHdrExrDec *self)
{
}
