/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrtranscode
 * @title: hdrtranscode
 *
 * Converts between PQ and HLG so that a display shows the same light (BT.2408 section 6), and
 * brings PQ within the peak of a dimmer display (Annex 5).
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars num-buffers=50 ! hdrtranscode target=pq ! hdrmeter ! fakesink
 * ]|
 */
#include <math.h>

#include "hdr/base/gsthdrconverter.h"
#include "hdr/convert/gsthdrsourcepeak.h"
#include "methods/map.h"
#include "methods/transcode.h"

GST_DEBUG_CATEGORY_STATIC (transcode_debug);
#define GST_CAT_DEFAULT transcode_debug

G_DECLARE_FINAL_TYPE (GstHdrTranscode, gst_hdr_transcode, GST, HDR_TRANSCODE, GstHdrConverter)

struct _GstHdrTranscode {
  GstHdrConverter parent;

  /* Streaming thread. */
  gboolean warned_of_peak;
  GstHdrFault sdr_fault;
};

typedef struct {
  GstHdrConverterSettings converter;
  GstHdrSignal target;
  HdrTranscodeOptions options;
} Settings;

G_DEFINE_TYPE (GstHdrTranscode, gst_hdr_transcode, GST_TYPE_HDR_CONVERTER)
GST_ELEMENT_REGISTER_DECLARE (hdrtranscode);
GST_ELEMENT_REGISTER_DEFINE (
    hdrtranscode, "hdrtranscode", GST_RANK_NONE, gst_hdr_transcode_get_type ());

/* clang-format off */
static GST_HDR_DEFINE_ENUM (target_get_type, "GstHdrTranscodeTarget",
    { GST_HDR_SIGNAL_AUTO, "What the caps downstream fix, else the one that the stream does not begin as", "auto" },
    { GST_HDR_SIGNAL_HLG, "BT.2100 HLG", "hlg" },
    { GST_HDR_SIGNAL_PQ, "BT.2100 PQ", "pq" });

static GST_HDR_DEFINE_ENUM (limit_get_type, "GstHdrLimit",
    { HDR_LIMIT_AUTO, "From PQ to HLG, max-rgb for a source known to be brighter, else clip; "
                      "otherwise nothing", "auto" },
    { HDR_LIMIT_CLIP, "Clip each component", "clip" },
    { HDR_LIMIT_MAX_RGB, "EETF on the largest component: keeps chromaticity", "max-rgb" },
    { HDR_LIMIT_RGB, "EETF on each component: desaturates highlights", "rgb" },
    { HDR_LIMIT_YRGB, "EETF on luminance: keeps chromaticity; colours may pass the peak", "yrgb" },
    { HDR_LIMIT_YCBCR, "EETF on Y' of Y'CbCr; colours may pass the peak", "ycbcr" },
    { HDR_LIMIT_ICTCP, "EETF on I of ICtCp; colours may pass the peak", "ictcp" });
/* clang-format on */

#define SDR_INPUT                                                                                  \
  "The input is SDR, or its caps do not say. If it is really HDR, set the \"input\" property to "  \
  "hlg or pq. To make HDR from SDR, use hdrmap."

static HdrTranscodeOptions
options_for (const Settings *settings, const GstHdrStream *input)
{
  HdrTranscodeOptions options = settings->options;

  options.source_peak = gst_hdr_source_peak (options.source_peak, input);
  return options;
}

/* An EETF on luma or luminance lets colours pass the peak, and raising black adds light. */
static gboolean
may_exceed_levels (const HdrTranscodeOptions *options)
{
  switch (options->limit) {
    case HDR_LIMIT_AUTO:
    case HDR_LIMIT_CLIP:
      return FALSE;
    case HDR_LIMIT_MAX_RGB:
    case HDR_LIMIT_RGB:
      return options->black > 0;
    default:
      return TRUE;
  }
}

static GstHdrMetadata
pq_metadata_for (const HdrTranscodeOptions *options, const GstHdrStream *input)
{
  const gboolean is_limited = options->limit != HDR_LIMIT_AUTO;
  GstHdrMetadata metadata = input->metadata;

  if (input->color.transfer == HDR_TRANSFER_HLG)
    return gst_hdr_metadata_for_peak (
        options->peak * (is_limited ? fmin (options->gain, 1) : options->gain));
  if (is_limited || options->gain != 1)
    gst_hdr_metadata_apply_gain (&metadata, options->gain, is_limited ? options->peak : INFINITY);
  if (may_exceed_levels (options))
    gst_hdr_metadata_drop_light_level (&metadata);
  return metadata;
}

static gboolean
gst_hdr_transcode_list_targets (GstHdrConverter *converter, gconstpointer data,
    const GstHdrStream *input, GstHdrTargets *targets, GError **error)
{
  const Settings *settings = data;
  const gboolean is_sdr = input->color.transfer == HDR_TRANSFER_SDR;
  const gboolean is_hlg = input->color.transfer == HDR_TRANSFER_HLG;

  if (is_sdr &&
      !gst_hdr_filter_tolerates_faults (
          GST_HDR_FILTER (converter), settings->converter.filter.on_fault)) {
    g_set_error_literal (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, SDR_INPUT);
    return FALSE;
  }
  targets->any_primaries = TRUE;
  targets->narrows = TRUE;
  if (settings->target != GST_HDR_SIGNAL_AUTO) {
    gst_hdr_targets_add (targets, settings->target, input);
  } else {
    gst_hdr_converter_add_first_signal (converter, input, targets);
    gst_hdr_targets_add (targets, is_hlg ? GST_HDR_SIGNAL_PQ : GST_HDR_SIGNAL_HLG, input);
    gst_hdr_targets_add (targets, is_hlg ? GST_HDR_SIGNAL_HLG : GST_HDR_SIGNAL_PQ, input);
  }
  if (is_sdr)
    return TRUE;
  targets->pq_metadata = pq_metadata_for (&settings->options, input);
  targets->passes_through =
      settings->options.limit == HDR_LIMIT_AUTO && settings->options.gain == 1;
  return TRUE;
}

static void
gst_hdr_transcode_make_recipe (GstHdrConverter *converter, gconstpointer settings,
    const GstHdrStream *input, const GstHdrStream *output, HdrRecipe *recipe)
{
  const HdrTranscodeOptions options = options_for (settings, input);
  const gboolean is_sdr = input->color.transfer == HDR_TRANSFER_SDR;
  HdrMapOptions mapping = hdr_map_defaults;

  gst_hdr_source_peak_check (converter, ((const Settings *) settings)->options.source_peak,
      &GST_HDR_TRANSCODE (converter)->warned_of_peak);
  GST_DEBUG_OBJECT (converter, "source peak %g cd/m2 (0 is unknown), peak %g cd/m2",
      options.source_peak, options.peak);
  mapping.sub_blacks = options.sub_blacks;
  if (is_sdr)
    hdr_map_recipe (recipe, &mapping, &input->color, &output->color);
  else
    hdr_transcode_recipe (recipe, &options, &input->color, &output->color);
}

static gdouble
gst_hdr_transcode_unasked_clip (
    gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output)
{
  return gst_hdr_unasked_clip (((const Settings *) settings)->options, input, output);
}

static void
gst_hdr_transcode_describe (
    gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output, GString *text)
{
  const HdrTranscodeOptions options = options_for (settings, input);

  if (input->color.transfer == HDR_TRANSFER_SDR) {
    g_string_append (text, ", as hdrmap would");
    return;
  }

  const HdrLimit limit =
      hdr_transcode_limit (&options, input->color.transfer, output->color.transfer);

  g_string_append_printf (text, ", peak %.0f cd/m2", options.peak);
  if (limit != HDR_LIMIT_AUTO)
    g_string_append_printf (text, ", %s", gst_hdr_enum_nick (limit_get_type (), limit));
}

/* SDR input is converted, but each such frame counts as a fault. */
static GstFlowReturn
gst_hdr_transcode_transform (GstBaseTransform *trans, GstBuffer *input, GstBuffer *output)
{
  GstHdrFilter *filter = GST_HDR_FILTER (trans);
  GstHdrFault *fault = &GST_HDR_TRANSCODE (trans)->sdr_fault;
  const GError cause = { GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, (gchar *) SDR_INPUT };

  if (filter->input.color.transfer == HDR_TRANSFER_SDR) {
    gst_hdr_worker_count (&filter->worker, 0, 1);
    gst_hdr_fault_add (fault, filter, &cause, "Meanwhile it is mapped as hdrmap would");
  } else {
    gst_hdr_fault_end (fault, filter, GST_BUFFER_PTS (input));
  }
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_transcode_parent_class)
      ->transform (trans, input, output);
}

static gboolean
gst_hdr_transcode_stop (GstBaseTransform *trans)
{
  gst_hdr_fault_clear (&GST_HDR_TRANSCODE (trans)->sdr_fault);
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_transcode_parent_class)->stop (trans);
}

static void
add_properties (gpointer klass)
{
  const HdrTranscodeOptions *defaults = &hdr_transcode_defaults;

  gst_hdr_class_add_setting (klass, offsetof (Settings, target),
      g_param_spec_enum ("target", "Target", "The signal to put out", target_get_type (),
          GST_HDR_SIGNAL_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.peak),
      g_param_spec_double ("peak", "Peak",
          "The peak in cd/m2 that HLG and PQ have in common, and that limit aims at", HDR_SDR_PEAK,
          HDR_PQ_PEAK, defaults->peak, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.limit),
      g_param_spec_enum ("limit", "Limit", "How light is brought within the peak",
          limit_get_type (), defaults->limit, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.source_peak),
      g_param_spec_double ("source-peak", "Source peak",
          "The source's peak in cd/m2 (0 = MaxCLL, else the mastering peak, else unknown, which an "
          "EETF takes as 10000 for PQ); no effect with limit=clip",
          0, HDR_PQ_PEAK, defaults->source_peak, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.source_black),
      g_param_spec_double ("source-black", "Source black",
          "The mastering display's black in cd/m2; no effect without an EETF", 0, 10,
          defaults->source_black, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.black),
      g_param_spec_double ("black", "Black",
          "The target display's black in cd/m2; no effect without an EETF", 0, 10, defaults->black,
          GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.gain),
      g_param_spec_double ("gain", "Gain", "A factor on display light, applied before the limit",
          0.01, 100, defaults->gain, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.sub_blacks),
      g_param_spec_enum ("sub-blacks", "Sub-blacks", "What becomes of levels below black",
          GST_TYPE_HDR_SUB_BLACKS, defaults->sub_blacks, GST_HDR_SETTING_FLAGS));
}

static void
gst_hdr_transcode_class_init (GstHdrTranscodeClass *klass)
{
  GstHdrConverterClass *converter_class = GST_HDR_CONVERTER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (transcode_debug, "hdrtranscode", 0, "HDR transcoder");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "HDR transcoder",
      "Filter/Converter/Video", "Converts between PQ and HLG, and limits PQ's peak (BT.2408)",
      "The gst-hdr project");
  add_properties (klass);
  converter_class->list_targets = gst_hdr_transcode_list_targets;
  GST_BASE_TRANSFORM_CLASS (klass)->transform = gst_hdr_transcode_transform;
  GST_BASE_TRANSFORM_CLASS (klass)->stop = gst_hdr_transcode_stop;
  converter_class->make_recipe = gst_hdr_transcode_make_recipe;
  converter_class->unasked_clip = gst_hdr_transcode_unasked_clip;
  converter_class->describe = gst_hdr_transcode_describe;
}

static void
gst_hdr_transcode_init (GstHdrTranscode *transcode)
{
}
