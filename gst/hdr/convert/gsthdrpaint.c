/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrpaint
 * @title: hdrpaint
 *
 * A vision engineer's controls for SDR, HLG or PQ: exposure, white balance, black, contrast,
 * saturation and hue (BT.2408 7.10). The output is the same signal as the input. At its defaults,
 * or with #GstHdrPaint:bypass, it passes buffers on untouched.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars ! hdrpaint exposure=-0.5 saturation=0.8 ! hdrmap target=sdr ! \
 *     videoconvert ! autovideosink
 * ]|
 *
 * Since: 0.2
 */
#include "hdr/base/gsthdrconverter.h"
#include "methods/paint.h"

GST_DEBUG_CATEGORY_STATIC (paint_debug);
#define GST_CAT_DEFAULT paint_debug

G_DECLARE_FINAL_TYPE (GstHdrPaint, gst_hdr_paint, GST, HDR_PAINT, GstHdrConverter)

struct _GstHdrPaint {
  GstHdrConverter parent;

  gint has_painted; /* atomic; since the element started */
};

typedef struct {
  GstHdrConverterSettings converter;
  HdrPaintOptions options;
  gboolean bypass;
} Settings;

G_DEFINE_TYPE (GstHdrPaint, gst_hdr_paint, GST_TYPE_HDR_CONVERTER)
GST_ELEMENT_REGISTER_DECLARE (hdrpaint);
GST_ELEMENT_REGISTER_DEFINE (hdrpaint, "hdrpaint", GST_RANK_NONE, gst_hdr_paint_get_type ());

static gboolean
paints (const Settings *settings)
{
  return !settings->bypass && !hdr_paint_is_neutral (&settings->options);
}

static gboolean
gst_hdr_paint_list_targets (GstHdrConverter *converter, gconstpointer settings,
    const GstHdrStream *input, GstHdrTargets *targets, GError **error)
{
  targets->tags[targets->n_tags++] = input->tag;
  /* This ignores the controls, so that moving one does not renegotiate. */
  targets->passes_through = TRUE;
  targets->is_fixed = TRUE;
  targets->property = "output-matrix";
  /* The levels go for good, or a control that hovers near neutral would keep changing the caps. */
  if (paints (settings) || g_atomic_int_get (&GST_HDR_PAINT (converter)->has_painted))
    gst_hdr_metadata_drop_light_level (&targets->pq_metadata);
  return TRUE;
}

static void
gst_hdr_paint_make_recipe (GstHdrConverter *converter, gconstpointer data,
    const GstHdrStream *input, const GstHdrStream *output, HdrRecipe *recipe)
{
  const Settings *settings = data;
  const HdrPaintOptions *options = settings->bypass ? &hdr_paint_defaults : &settings->options;

  GST_DEBUG_OBJECT (converter,
      "%s on %s light: exposure %g, gains %g %g %g, saturation %g, hue %g, contrast %g, black %g%%",
      settings->bypass ? "bypassed" : "painting",
      input->color.transfer == HDR_TRANSFER_HLG ? "scene" : "display", options->exposure,
      options->gains[0], options->gains[1], options->gains[2], options->saturation, options->hue,
      options->contrast, options->black);
  if (paints (settings))
    g_atomic_int_set (&GST_HDR_PAINT (converter)->has_painted, TRUE);
  hdr_paint_recipe (recipe, options, &input->color, &output->color);
}

/* The values are left out, or each move of a fader would notify. */
static void
gst_hdr_paint_describe (
    gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output, GString *text)
{
  if (paints (settings))
    g_string_append (text, ", painted");
}

static gboolean
gst_hdr_paint_stop (GstBaseTransform *trans)
{
  g_atomic_int_set (&GST_HDR_PAINT (trans)->has_painted, FALSE);
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_paint_parent_class)->stop (trans);
}

static void
add_properties (gpointer klass)
{
#define OPTION(field) offsetof (Settings, options.field), hdr_paint_defaults.field
  const struct {
    const gchar *name, *nick, *blurb;
    gdouble min, max;
    gsize offset;
    gdouble initial;
  } controls[] = {
    { "exposure", "Exposure",
        "In stops of the signal's linear light: scene light for HLG, display "
        "light for PQ and SDR",
        -6, 6, OPTION (exposure) },
    { "red-gain", "Red gain", "A factor on linear red", 0, 4, OPTION (gains[0]) },
    { "green-gain", "Green gain", "A factor on linear green", 0, 4, OPTION (gains[1]) },
    { "blue-gain", "Blue gain", "A factor on linear blue", 0, 4, OPTION (gains[2]) },
    { "black", "Black",
        "The level that black goes to, in percent of signal; reference white stays "
        "in place",
        -20, 20, OPTION (black) },
    { "contrast", "Contrast", "A gamma on luminance; an 18% grey card stays in place", 0.5, 2,
        OPTION (contrast) },
    { "saturation", "Saturation", "A factor on colourfulness, at constant luminance; 0 is grey", 0,
        4, OPTION (saturation) },
    { "hue", "Hue", "A turn in degrees, at constant luminance; positive takes red towards yellow",
        -180, 180, OPTION (hue) },
  };
#undef OPTION

  for (gsize i = 0; i < G_N_ELEMENTS (controls); i++)
    gst_hdr_class_add_setting (klass, controls[i].offset,
        g_param_spec_double (controls[i].name, controls[i].nick, controls[i].blurb, controls[i].min,
            controls[i].max, controls[i].initial, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, bypass),
      g_param_spec_boolean ("bypass", "Bypass",
          "Leave the picture unpainted, and keep the controls' values; legalize still acts", FALSE,
          GST_HDR_SETTING_FLAGS));
}

static void
gst_hdr_paint_class_init (GstHdrPaintClass *klass)
{
  GstHdrConverterClass *converter_class = GST_HDR_CONVERTER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (paint_debug, "hdrpaint", 0, "Painting");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "HDR and SDR painting",
      "Filter/Effect/Video",
      "Adjusts exposure, white balance, black, contrast, saturation and hue (BT.2408 7.10)",
      "The gst-hdr project");
  add_properties (klass);
  converter_class->list_targets = gst_hdr_paint_list_targets;
  converter_class->make_recipe = gst_hdr_paint_make_recipe;
  converter_class->describe = gst_hdr_paint_describe;
  GST_BASE_TRANSFORM_CLASS (klass)->stop = gst_hdr_paint_stop;
}

static void
gst_hdr_paint_init (GstHdrPaint *paint)
{
}
