/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrgamma
 * @title: hdrgamma
 *
 * Changes the curve of SDR video (ITU-T H.272), and adapts SDR that was made on a display of
 * 203 cd/m2 for one of 100, or the reverse (BT.2408 Annex 11).
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars signal=sdr ! hdrgamma source-gamma=2.8 ! videoconvert ! autovideosink
 * ]|
 */
#include "hdr/base/gsthdrconverter.h"
#include "hdr/convert/gsthdrcurves.h"
#include "methods/gamma.h"

GST_DEBUG_CATEGORY_STATIC (gamma_debug);
#define GST_CAT_DEFAULT gamma_debug

typedef struct {
  gdouble gamma;
  gchar curve[GST_HDR_TEXT_SIZE];
} CurveSettings;

typedef struct {
  GstHdrConverterSettings converter;
  CurveSettings source, target;
  HdrExchange exchange;
  gdouble exchange_gamma;
  HdrNorm exchange_key;
} Settings;

#define GST_TYPE_HDR_GAMMA (gst_hdr_gamma_get_type ())
G_DECLARE_FINAL_TYPE (GstHdrGamma, gst_hdr_gamma, GST, HDR_GAMMA, GstHdrConverter)

struct _GstHdrGamma {
  GstHdrConverter parent;

  gboolean is_mislabelled; /* streaming thread */
};

G_DEFINE_TYPE (GstHdrGamma, gst_hdr_gamma, GST_TYPE_HDR_CONVERTER)
GST_ELEMENT_REGISTER_DECLARE (hdrgamma);
GST_ELEMENT_REGISTER_DEFINE (hdrgamma, "hdrgamma", GST_RANK_NONE, GST_TYPE_HDR_GAMMA);

static GST_HDR_DEFINE_ENUM (exchange_get_type, "GstHdrExchange",
    { HDR_EXCHANGE_NONE, "No adjustment", "none" },
    { HDR_EXCHANGE_203_TO_100, "From SDR made at 203 cd/m2, for 100 cd/m2", "203-to-100" },
    { HDR_EXCHANGE_100_TO_203, "From SDR made at 100 cd/m2, for 203 cd/m2", "100-to-203" });

static GST_HDR_DEFINE_ENUM (exchange_key_get_type, "GstHdrExchangeKey",
    { HDR_NORM_WEIGHTED, "Luminance; saturated colours may pass 100%", "luminance" },
    { HDR_NORM_LARGEST, "The largest of R, G and B; nothing is lifted past 100%", "max-rgb" });

static gboolean
is_auto (const CurveSettings *settings)
{
  return settings->gamma == 0 && !settings->curve[0];
}

/* The curve that the properties give, else the one that `transfer` names. */
static gboolean
choose_curve (HdrSdrCurve *curve, const gchar *side, const CurveSettings *settings,
    GstVideoTransferFunction transfer, GError **error)
{
  *curve = gst_hdr_curve_from_transfer (transfer);
  return is_auto (settings) ||
      gst_hdr_curve_from_properties (curve, side, settings->curve, settings->gamma, error);
}

static gboolean
names_curve (GstVideoTransferFunction transfer, const HdrSdrCurve *curve)
{
  const HdrSdrCurve named = gst_hdr_curve_from_transfer (transfer);

  return transfer != GST_VIDEO_TRANSFER_UNKNOWN && hdr_sdr_curve_equal (&named, curve);
}

static void
add_target (GstHdrTargets *targets, const GstHdrStream *input, GstVideoTransferFunction transfer)
{
  GstVideoColorimetry tag = input->tag;

  for (guint i = 0; i < targets->n_tags; i++)
    if (targets->tags[i].transfer == transfer)
      return;
  tag.transfer = transfer;
  if (tag.primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN)
    tag.primaries = GST_VIDEO_COLOR_PRIMARIES_BT709;
  g_assert (targets->n_tags < GST_HDR_MAX_TARGETS);
  targets->tags[targets->n_tags++] = tag;
}

/* Every name that GStreamer has for `curve`, the input's own first. With NULL, every name. */
static void
add_names (GstHdrTargets *targets, const GstHdrStream *input, const HdrSdrCurve *curve)
{
  GstVideoTransferFunction transfer;

  if (curve && names_curve (input->tag.transfer, curve))
    add_target (targets, input, input->tag.transfer);
  for (guint i = 0; (transfer = gst_hdr_sdr_transfer_nth (i)); i++)
    if (!curve || names_curve (transfer, curve))
      add_target (targets, input, transfer);
}

static gboolean
gst_hdr_gamma_list_targets (GstHdrConverter *converter, gconstpointer data,
    const GstHdrStream *input, GstHdrTargets *targets, GError **error)
{
  const Settings *settings = data;
  const HdrSdrCurve bt709 = hdr_sdr_curve_bt709 ();
  HdrSdrCurve source, target;

  if (input->color.transfer != HDR_TRANSFER_SDR) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "hdrgamma changes the curve of SDR, but the input is %s. Convert it with hdrmap first, or "
        "set input=sdr if it is mislabelled.",
        input->color.transfer == HDR_TRANSFER_HLG ? "HLG" : "PQ");
    return FALSE;
  }
  if (!choose_curve (&source, "source", &settings->source, input->tag.transfer, error) ||
      !choose_curve (&target, "target", &settings->target, GST_VIDEO_TRANSFER_BT709, error))
    return FALSE;

  add_names (targets, input, &target);
  if (targets->n_tags == 0)
    add_target (targets, input, GST_VIDEO_TRANSFER_UNKNOWN);
  /* Auto makes any curve that downstream insists on. A set curve is never changed, but may go out
   * under BT.709's name: a card that feeds a display to be corrected (H.272 7) knows no other. */
  add_names (targets, input, is_auto (&settings->target) ? NULL : &bt709);
  targets->exact_curve = TRUE;
  targets->any_primaries = TRUE;
  targets->passes_through =
      hdr_sdr_curve_equal (&source, &target) && settings->exchange == HDR_EXCHANGE_NONE;
  targets->property = settings->target.curve[0] ? "target-curve" : "target-gamma";
  return TRUE;
}

static void
gst_hdr_gamma_make_recipe (GstHdrConverter *converter, gconstpointer data,
    const GstHdrStream *input, const GstHdrStream *output, HdrRecipe *recipe)
{
  GstHdrGamma *self = GST_HDR_GAMMA (converter);
  const Settings *settings = data;
  const GstVideoTransferFunction label = output->tag.transfer;
  HdrGammaOptions options = { .exchange = settings->exchange,
    .exchange_gamma = settings->exchange_gamma,
    .exchange_key = settings->exchange_key };

  /* list_targets () has accepted both. */
  choose_curve (&options.source, "source", &settings->source, input->tag.transfer, NULL);
  choose_curve (&options.target, "target", &settings->target, label, NULL);
  GST_DEBUG_OBJECT (self, "source exponent %g, from %s; target exponent %g, from %s",
      options.source.exponent, is_auto (&settings->source) ? "the caps" : "the properties",
      options.target.exponent, is_auto (&settings->target) ? "the caps" : "the properties");
  hdr_gamma_recipe (recipe, &options, &input->color, &output->color);

  const gboolean is_mislabelled =
      label != GST_VIDEO_TRANSFER_UNKNOWN && !names_curve (label, &options.target);

  if (is_mislabelled && !self->is_mislabelled)
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("The output has the curve that target-gamma or target-curve asks for, but is labelled "
         "with BT.709's, since downstream takes no other label."),
        (NULL));
  self->is_mislabelled = is_mislabelled;
}

static void
describe_curve (const gchar *side, const CurveSettings *settings, GString *text)
{
  if (settings->curve[0])
    g_string_append_printf (text, ", %s curve %s", side, settings->curve);
  else if (settings->gamma > 0)
    g_string_append_printf (text, ", %s gamma %.2f", side, settings->gamma);
}

static void
gst_hdr_gamma_describe (
    gconstpointer data, const GstHdrStream *input, const GstHdrStream *output, GString *text)
{
  const Settings *settings = data;

  describe_curve ("source", &settings->source, text);
  describe_curve ("target", &settings->target, text);
  if (settings->exchange != HDR_EXCHANGE_NONE)
    g_string_append_printf (text, ", exchange %s by %.2f on %s",
        gst_hdr_enum_nick (exchange_get_type (), settings->exchange), settings->exchange_gamma,
        gst_hdr_enum_nick (exchange_key_get_type (), settings->exchange_key));
}

static void
gst_hdr_gamma_class_init (GstHdrGammaClass *klass)
{
  GstHdrConverterClass *converter_class = GST_HDR_CONVERTER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gamma_debug, "hdrgamma", 0, "SDR gamma compensation");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "SDR gamma compensation",
      "Filter/Converter/Video",
      "Changes the curve of SDR video (ITU-T H.272, BT.2408 Annex 11, BT.2100 Annex 2)",
      "The gst-hdr project");
  GST_HDR_FILTER_CLASS (klass)->harmless_guesses = GST_HDR_GUESSED_CURVE;
  converter_class->list_targets = gst_hdr_gamma_list_targets;
  converter_class->make_recipe = gst_hdr_gamma_make_recipe;
  converter_class->describe = gst_hdr_gamma_describe;

  gst_hdr_class_add_setting (klass, offsetof (Settings, source.gamma),
      g_param_spec_double ("source-gamma", "Source gamma",
          "The input is a pure power curve with this exponent, written as a display's (2.8) or as "
          "a camera's (0.357); 0 = the curve in the caps. No effect if source-curve is set",
          0, 4, 0, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, target.gamma),
      g_param_spec_double ("target-gamma", "Target gamma",
          "The output is a pure power curve with this exponent, written either way; 0 = the BT.709 "
          "curve, unless the caps directly downstream fix another. No effect if target-curve is "
          "set",
          0, 4, 0, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, source.curve),
      g_param_spec_string ("source-curve", "Source curve",
          "The input's curve: BT.2100 Annex 2 parameters \"s,t,c,n,m[,k,p,a,b]\", in that order or "
          "each as letter=number, or a name: bt709, srgb, smpte240m, adobergb, log100, log316",
          NULL, GST_HDR_SETTING_FLAGS & ~GST_PARAM_CONTROLLABLE));
  gst_hdr_class_add_setting (klass, offsetof (Settings, target.curve),
      g_param_spec_string ("target-curve", "Target curve",
          "The output's curve, written as for source-curve", NULL,
          GST_HDR_SETTING_FLAGS & ~GST_PARAM_CONTROLLABLE));
  gst_hdr_class_add_setting (klass, offsetof (Settings, exchange),
      g_param_spec_enum ("exchange", "Exchange",
          "Keeps the shadows of SDR made for one display brightness on the other (BT.2408 "
          "Annex 11); applied after the change of curve",
          exchange_get_type (), HDR_EXCHANGE_NONE, GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrGamma:exchange-gamma:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, offsetof (Settings, exchange_gamma),
      g_param_spec_double ("exchange-gamma", "Exchange gamma",
          "The strength of exchange: 1.08 keeps detail near black (A11.1), and 1.15 keeps the look "
          "of mid-tones too (Annex 11's main method); no effect with exchange=none",
          1, 1.5, HDR_EXCHANGE_GAMMA, GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrGamma:exchange-key:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, offsetof (Settings, exchange_key),
      g_param_spec_enum ("exchange-key", "Exchange key",
          "What the gamma of exchange acts on; no effect with exchange=none",
          exchange_key_get_type (), HDR_NORM_WEIGHTED, GST_HDR_SETTING_FLAGS));
}

static void
gst_hdr_gamma_init (GstHdrGamma *self)
{
}
