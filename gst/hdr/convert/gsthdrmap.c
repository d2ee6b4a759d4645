/* SPDX-License-Identifier: LGPL-2.1-or-later */
/**
 * SECTION:element-hdrmap
 * @title: hdrmap
 *
 * Maps SDR, HLG, PQ or S-Log3 to the signal that #GstHdrMap:target names, by a method of BT.2408
 * or BT.2446. Input that is already that signal, in narrow range, passes on untouched.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 hdrbars ! hdrmap target=sdr ! videoconvert ! autovideosink
 * ]|
 */
#include "hdr/convert/gsthdrmap.h"

#include "hdr/convert/gsthdrsourcepeak.h"

GST_DEBUG_CATEGORY_STATIC (map_debug);
#define GST_CAT_DEFAULT map_debug

typedef GstHdrMapSettings Settings;

G_DEFINE_TYPE (GstHdrMap, gst_hdr_map, GST_TYPE_HDR_CONVERTER)
GST_ELEMENT_REGISTER_DECLARE (hdrmap);
GST_ELEMENT_REGISTER_DEFINE (hdrmap, "hdrmap", GST_RANK_NONE, gst_hdr_map_get_type ());

/* clang-format off */
static GST_HDR_DEFINE_ENUM (highlights_get_type, "GstHdrHighlights",
    { HDR_HIGHLIGHTS_KNEE, "A fixed knee", "knee" },
    { HDR_HIGHLIGHTS_CLIP, "Clip at sdr-peak", "clip" },
    { HDR_HIGHLIGHTS_DYNAMIC, "A curve that follows the picture", "dynamic" });

static GST_HDR_DEFINE_ENUM (gamut_get_type, "GstHdrGamut",
    { HDR_GAMUT_CLIP, "Clip each component", "clip" },
    { HDR_GAMUT_DESATURATE, "Desaturate at constant luminance", "desaturate" },
    { HDR_GAMUT_SOFT, "Bend towards the edge, so that bright colours show no contour", "soft" });
/* clang-format on */

static gboolean
gst_hdr_map_list_targets (GstHdrConverter *converter, gconstpointer data, const GstHdrStream *input,
    GstHdrTargets *targets, GError **error)
{
  const Settings *settings = data;

  targets->any_primaries = TRUE;
  targets->passes_through = !input->color.is_slog3;
  targets->narrows = TRUE;
  if (input->color.transfer == HDR_TRANSFER_SDR && settings->options.expand)
    targets->pq_metadata =
        gst_hdr_metadata_for_peak (MAX (HDR_HLG_PEAK, settings->options.source_peak));
  if (settings->target != GST_HDR_SIGNAL_AUTO) {
    gst_hdr_targets_add (targets, settings->target, input);
    return TRUE;
  }
  gst_hdr_converter_add_first_signal (converter, input, targets);
  if (input->color.transfer == HDR_TRANSFER_SDR) {
    gst_hdr_targets_add (targets, GST_HDR_SIGNAL_HLG, input);
    gst_hdr_targets_add (targets, GST_HDR_SIGNAL_PQ, input);
  }
  for (GstHdrSignal signal = GST_HDR_SIGNAL_SDR; signal <= GST_HDR_SIGNAL_PQ; signal++)
    gst_hdr_targets_add (targets, signal, input);
  return TRUE;
}

static HdrMapOptions
options_for (const Settings *settings, const GstHdrStream *input)
{
  HdrMapOptions options = settings->options;

  options.source_peak = gst_hdr_source_peak (options.source_peak, input);
  return options;
}

static void
gst_hdr_map_make_recipe (GstHdrConverter *converter, gconstpointer settings,
    const GstHdrStream *input, const GstHdrStream *output, HdrRecipe *recipe)
{
  const HdrMapOptions options = options_for (settings, input);
  GstHdrMap *map = GST_HDR_MAP (converter);

  gst_hdr_source_peak_check (
      map, ((const Settings *) settings)->options.source_peak, &map->warned_of_peak);
  if (map->excess > 0)
    hdr_dynamic_recipe (recipe, &options, map->excess, &input->color, &output->color);
  else
    hdr_map_recipe (recipe, &options, &input->color, &output->color);
}

static gdouble
gst_hdr_map_unasked_clip (
    gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output)
{
  HdrTranscodeOptions options = hdr_transcode_defaults;

  options.source_peak = ((const Settings *) settings)->options.source_peak;
  return gst_hdr_unasked_clip (options, input, output);
}

static void
clear_dynamic (GstHdrMap *map)
{
  g_clear_pointer (&map->dynamic, gst_hdr_dynamic_free);
  map->excess = 0;
}

static void
log_choices (GstHdrMap *map, const Settings *settings)
{
  const GstHdrStream *input = &GST_HDR_FILTER (map)->input;
  const HdrColorimetry *out = &GST_HDR_FILTER (map)->output.color;
  const HdrMapOptions options = options_for (settings, input);

  GST_DEBUG_OBJECT (map, "method %s; source peak %g cd/m2 (0 is unknown), from %s",
      hdr_method_info (options.method)->name, options.source_peak,
      settings->options.source_peak > 0 ? "the property" : "the caps");
  if (options.highlights != HDR_HIGHLIGHTS_CLIP &&
      hdr_map_has_knee (&options, input->color.transfer, out->transfer)) {
    const HdrKnee knee = hdr_map_static_knee (&options, &input->color, out);

    GST_DEBUG_OBJECT (map, "the knee starts at %.1f%%, and brings %.1f%% down to %.1f%%",
        100 * knee.start, 100 * knee.top, 100 * knee.peak);
  }
}

static void
gst_hdr_map_describe (
    gconstpointer settings, const GstHdrStream *input, const GstHdrStream *output, GString *text)
{
  const HdrMapOptions *options = &((const Settings *) settings)->options;
  const HdrTransfer from = input->color.transfer, to = output->color.transfer;

  if ((from == HDR_TRANSFER_SDR) != (to == HDR_TRANSFER_SDR))
    g_string_append_printf (text, ", %s", gst_hdr_enum_nick (GST_TYPE_HDR_METHOD, options->method));
  if (hdr_map_has_knee (options, from, to))
    g_string_append_printf (
        text, ", %s", gst_hdr_enum_nick (highlights_get_type (), options->highlights));
  if (to == HDR_TRANSFER_SDR && options->gamut != hdr_map_defaults.gamut)
    g_string_append_printf (
        text, ", gamut %s", gst_hdr_enum_nick (gamut_get_type (), options->gamut));
}

static gboolean
gst_hdr_map_configure (GstHdrFilter *filter)
{
  GstHdrMap *map = GST_HDR_MAP (filter);
  const HdrMapOptions *options = &((const Settings *) gst_hdr_filter_settings (filter))->options;
  const HdrColorimetry *out = &GST_HDR_FILTER (map)->output.color;

  /* This settles the output, and plans the static mapping; inspect () may plan again. */
  map->excess = 0;
  if (!GST_HDR_FILTER_CLASS (gst_hdr_map_parent_class)->configure (filter))
    return FALSE;

  log_choices (map, gst_hdr_filter_settings (filter));
  if (options->highlights != HDR_HIGHLIGHTS_DYNAMIC ||
      !hdr_map_has_knee (options, filter->input.color.transfer, out->transfer)) {
    clear_dynamic (map);
    return TRUE;
  }
  if (!map->dynamic)
    map->dynamic = gst_hdr_dynamic_new ();
  gst_hdr_dynamic_configure (map->dynamic, filter, options, out);
  return TRUE;
}

static void
gst_hdr_map_inspect (GstHdrConverter *converter, const GstHdrFrame *in)
{
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  GstHdrMap *map = GST_HDR_MAP (converter);
  const gdouble excess = map->dynamic ? gst_hdr_dynamic_measure (map->dynamic, filter, in) : 0;

  if (excess != map->excess) {
    GST_LOG_OBJECT (map, "dynamic highlights: an excess of %.4f", excess);
    map->excess = excess;
    gst_hdr_converter_update_plan (converter);
  }
  GST_HDR_CONVERTER_CLASS (gst_hdr_map_parent_class)->inspect (converter, in);
}

static gboolean
gst_hdr_map_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstHdrMap *map = GST_HDR_MAP (trans);
  const GstEventType type = GST_EVENT_TYPE (event);

  if ((type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START) && map->dynamic)
    gst_hdr_dynamic_reset (map->dynamic);
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_map_parent_class)->sink_event (trans, event);
}

static gboolean
gst_hdr_map_stop (GstBaseTransform *trans)
{
  clear_dynamic (GST_HDR_MAP (trans));
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_map_parent_class)->stop (trans);
}

/* Ends a property's blurb with the names of the methods that have no knee. */
static const gchar *
append_kneeless_methods (const gchar *blurb)
{
  g_autoptr (GString) text = g_string_new (blurb);
  const gchar *last = NULL, *separator = "";

  for (HdrMethod method = 0; method < HDR_N_METHODS; method++) {
    if (hdr_method_info (method)->has_knee)
      continue;
    if (last) {
      g_string_append_printf (text, "%s%s", separator, last);
      separator = ", ";
    }
    last = hdr_method_info (method)->name;
  }
  g_string_append_printf (text, " and %s", last);
  return g_intern_string (text->str);
}

static void
add_highlight_properties (gpointer klass)
{
  const HdrMapOptions *defaults = &hdr_map_defaults;

  gst_hdr_class_add_setting (klass, offsetof (Settings, options.highlights),
      g_param_spec_enum ("highlights", "Highlights",
          append_kneeless_methods (
              "How light above reference white fits into SDR; no effect on HDR output, or with "),
          highlights_get_type (), defaults->highlights, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.sdr_white),
      g_param_spec_double ("sdr-white", "SDR white",
          append_kneeless_methods (
              "The SDR level in percent at which the knee puts reference white; no effect with "
              "highlights=clip, or with "),
          80, 100, defaults->sdr_white, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.sdr_peak),
      g_param_spec_double ("sdr-peak", "SDR peak",
          append_kneeless_methods ("The highest SDR level in percent; no effect in full range, "
                                   "which ends at 100, or with "),
          100, 109, defaults->sdr_peak, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.highlight_desaturation),
      g_param_spec_double ("highlight-desaturation", "Highlight desaturation",
          "How far the knee whitens bright colours (0 keeps their ratios); no effect where there "
          "is no knee",
          0, 1, defaults->highlight_desaturation, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.expand),
      g_param_spec_boolean ("expand", "Expand",
          append_kneeless_methods (
              "Up-map SDR's highlights by undoing the knee; no effect on HDR input, or with "),
          defaults->expand, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.source_peak),
      g_param_spec_double ("source-peak", "Source peak",
          "PQ's peak in cd/m2, which expand also aims at (0 = MaxCLL, else the mastering peak, "
          "else 1000); no effect on HLG input",
          0, HDR_PQ_PEAK, defaults->source_peak, GST_HDR_SETTING_FLAGS));
}

static void
add_properties (gpointer klass)
{
  const HdrMapOptions *defaults = &hdr_map_defaults;

  gst_hdr_class_add_setting (klass, offsetof (Settings, target),
      g_param_spec_enum ("target", "Target",
          "The signal to put out (auto = what the caps downstream fix, else SDR if the stream "
          "begins as HDR, and HLG if it begins as SDR)",
          GST_TYPE_HDR_SIGNAL, GST_HDR_SIGNAL_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.method),
      g_param_spec_enum ("method", "Method",
          "The mapping between SDR and HDR; no effect between HLG and PQ", GST_TYPE_HDR_METHOD,
          defaults->method, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.reference_white),
      g_param_spec_double ("reference-white", "Reference white",
          append_kneeless_methods ("The HDR luminance in cd/m2 that matches SDR's white; no effect "
                                   "between HLG and PQ, or with "),
          100, 400, defaults->reference_white, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.gamut),
      g_param_spec_enum ("gamut", "Gamut",
          "How colours outside SDR's primaries are brought in; no effect on HDR output",
          gamut_get_type (), defaults->gamut, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (Settings, options.sub_blacks),
      g_param_spec_enum ("sub-blacks", "Sub-blacks", "What becomes of levels below black",
          GST_TYPE_HDR_SUB_BLACKS, defaults->sub_blacks, GST_HDR_SETTING_FLAGS));
  add_highlight_properties (klass);
}

static void
gst_hdr_map_class_init (GstHdrMapClass *klass)
{
  GstHdrConverterClass *converter_class = GST_HDR_CONVERTER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (map_debug, "hdrmap", 0, "HDR and SDR mapper");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "HDR and SDR mapper",
      "Filter/Converter/Video", "Maps SDR, HLG or PQ to the signal wanted (BT.2408)",
      "The gst-hdr project");
  add_properties (klass);
  converter_class->list_targets = gst_hdr_map_list_targets;
  converter_class->make_recipe = gst_hdr_map_make_recipe;
  converter_class->unasked_clip = gst_hdr_map_unasked_clip;
  converter_class->describe = gst_hdr_map_describe;
  converter_class->inspect = gst_hdr_map_inspect;
  GST_HDR_FILTER_CLASS (klass)->reads_slog3 = TRUE;
  GST_HDR_FILTER_CLASS (klass)->configure = gst_hdr_map_configure;
  GST_BASE_TRANSFORM_CLASS (klass)->sink_event = gst_hdr_map_sink_event;
  GST_BASE_TRANSFORM_CLASS (klass)->stop = gst_hdr_map_stop;
}

static void
gst_hdr_map_init (GstHdrMap *map)
{
}
