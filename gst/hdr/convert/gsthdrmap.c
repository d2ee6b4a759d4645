/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* hdrmap: any signal to the one wanted. */
#include "hdr/base/gsthdrconverter.h"
#include "hdr/convert/gsthdrfollower.h"

G_DECLARE_FINAL_TYPE (GstHdrMap, gst_hdr_map, GST, HDR_MAP, GstHdrConverter)

struct _GstHdrMap {
  GstHdrConverter parent;

  /* Streaming thread. NULL and 0 unless highlights are dynamic and have an effect. */
  GstHdrFollower *follower;
  gdouble excess;
};

typedef struct {
  GstHdrConverterSettings converter;
  GstHdrSignal target;
  HdrMapOptions options;
} Settings;

G_DEFINE_TYPE (GstHdrMap, gst_hdr_map, GST_TYPE_HDR_CONVERTER)
GST_ELEMENT_REGISTER_DECLARE (hdrmap);
GST_ELEMENT_REGISTER_DEFINE (hdrmap, "hdrmap", GST_RANK_NONE, gst_hdr_map_get_type ());

/* clang-format off */
static GST_HDR_DEFINE_ENUM (method_get_type, "GstHdrMethod",
    { HDR_METHOD_HYBRID_LINEAR, "Display light, scaled: SDR shown at 203 cd/m2", "hybrid-linear" },
    { HDR_METHOD_GAMMA_ADJUSTED, "Display light, with the look of SDR shown at 100 cd/m2",
      "gamma-adjusted" },
    { HDR_METHOD_SCENE_LIGHT, "Scene light, to match cameras", "scene-light" },
    { HDR_METHOD_SIMPLIFIED, "Display light, with BT.2408's gamma on each component",
      "simplified" },
    { HDR_METHOD_BT2446A, "BT.2446 method A", "bt2446a" },
    { HDR_METHOD_BT2446C, "BT.2446 method C", "bt2446c" },
    { HDR_METHOD_CMG, "China Media Group's levels (BT.2408 Annex 8)", "cmg" });

static GST_HDR_DEFINE_ENUM (highlights_get_type, "GstHdrHighlights",
    { HDR_HIGHLIGHTS_KNEE, "A fixed knee", "knee" },
    { HDR_HIGHLIGHTS_CLIP, "Clip at sdr-peak", "clip" },
    { HDR_HIGHLIGHTS_DYNAMIC, "A curve that follows the picture", "dynamic" });

static GST_HDR_DEFINE_ENUM (gamut_get_type, "GstHdrGamut",
    { HDR_GAMUT_CLIP, "Clip each component", "clip" },
    { HDR_GAMUT_DESATURATE, "Desaturate at constant luminance", "desaturate" });
/* clang-format on */

static gboolean
list_targets (GstHdrConverter *converter, gconstpointer data, const GstHdrStream *input,
    GstHdrTargets *targets, GError **error)
{
  const Settings *settings = data;

  targets->any_primaries = targets->passes_through = TRUE;
  if (settings->target != GST_HDR_SIGNAL_AUTO) {
    gst_hdr_targets_add (targets, settings->target, input);
    return TRUE;
  }
  if (input->color.transfer == HDR_TRANSFER_SDR) {
    gst_hdr_targets_add (targets, GST_HDR_SIGNAL_HLG, input);
    gst_hdr_targets_add (targets, GST_HDR_SIGNAL_PQ, input);
  }
  for (GstHdrSignal signal = GST_HDR_SIGNAL_SDR; signal <= GST_HDR_SIGNAL_PQ; signal++)
    gst_hdr_targets_add (targets, signal, input);
  return TRUE;
}

static GstHdrMetadata
describe_pq (gconstpointer data, const GstHdrStream *input)
{
  const HdrMapOptions *options = &((const Settings *) data)->options;
  const gboolean expands = input->color.transfer == HDR_TRANSFER_SDR && options->expand;

  if (input->color.transfer == HDR_TRANSFER_PQ)
    return input->metadata;
  return gst_hdr_metadata_for_peak (MAX (HDR_HLG_PEAK, expands ? options->source_peak : 0));
}

static HdrMapOptions
options_for (const Settings *settings, const GstHdrStream *input)
{
  HdrMapOptions options = settings->options;

  if (options.source_peak == 0)
    options.source_peak = gst_hdr_metadata_peak (&input->metadata);
  return options;
}

static void
make_recipe (GstHdrConverter *converter, gconstpointer settings, const GstHdrStream *input,
    const GstHdrStream *output, HdrRecipe *recipe)
{
  const HdrMapOptions options = options_for (settings, input);
  const GstHdrMap *map = GST_HDR_MAP (converter);

  if (map->excess > 0)
    hdr_dynamic_recipe (recipe, &options, map->excess, &input->color, &output->color);
  else
    hdr_map_recipe (recipe, &options, &input->color, &output->color);
}

static void
stop_following (GstHdrMap *map)
{
  g_clear_pointer (&map->follower, gst_hdr_follower_free);
  map->excess = 0;
}

static void
configure (GstHdrFilter *filter)
{
  GstHdrMap *map = GST_HDR_MAP (filter);
  const HdrMapOptions *options = &((const Settings *) gst_hdr_filter_settings (filter))->options;
  const HdrColorimetry *out = &map->parent.output.color;

  /* This settles the output, and plans the static mapping; inspect () plans again if it must. */
  map->excess = 0;
  GST_HDR_FILTER_CLASS (gst_hdr_map_parent_class)->configure (filter);

  if (options->highlights != HDR_HIGHLIGHTS_DYNAMIC ||
      !hdr_map_has_knee (options, filter->input.color.transfer, out->transfer)) {
    stop_following (map);
    return;
  }
  if (!map->follower)
    map->follower = gst_hdr_follower_new ();
  gst_hdr_follower_configure (map->follower, filter, options, out);
}

static gboolean
inspect (GstHdrConverter *converter, const GstHdrFrame *frame)
{
  GstHdrMap *map = GST_HDR_MAP (converter);
  const gdouble planned = map->excess;

  if (map->follower)
    map->excess = gst_hdr_follower_see (map->follower, GST_HDR_FILTER (map), frame);
  return map->excess != planned;
}

static gboolean
sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstHdrMap *map = GST_HDR_MAP (trans);
  const GstEventType type = GST_EVENT_TYPE (event);

  if ((type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START) && map->follower)
    gst_hdr_follower_reset (map->follower);
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_map_parent_class)->sink_event (trans, event);
}

static gboolean
stop (GstBaseTransform *trans)
{
  stop_following (GST_HDR_MAP (trans));
  return GST_BASE_TRANSFORM_CLASS (gst_hdr_map_parent_class)->stop (trans);
}

#define FIXED_METHODS "bt2446a, bt2446c and cmg"

static void
add_highlight_properties (gpointer klass)
{
  const HdrMapOptions *defaults = &hdr_map_defaults;

  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.highlights),
      g_param_spec_enum ("highlights", "Highlights",
          "How light above reference white fits into SDR; no effect on HDR output, or "
          "with " FIXED_METHODS,
          highlights_get_type (), defaults->highlights, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.sdr_white),
      g_param_spec_double ("sdr-white", "SDR white",
          "The SDR level in percent at which the knee puts reference white; no effect with "
          "highlights=clip, or with " FIXED_METHODS,
          80, 100, defaults->sdr_white, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.sdr_peak),
      g_param_spec_double ("sdr-peak", "SDR peak",
          "The highest SDR level in percent; no effect in full range, which ends at 100, or "
          "with " FIXED_METHODS,
          100, 109, defaults->sdr_peak, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.highlight_desaturation),
      g_param_spec_double ("highlight-desaturation", "Highlight desaturation",
          "How far the knee whitens bright colours (0 keeps their ratios); no effect where there "
          "is no knee",
          0, 1, defaults->highlight_desaturation, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.expand),
      g_param_spec_boolean ("expand", "Expand",
          "Up-map SDR's highlights by undoing the knee; no effect on HDR input, or "
          "with " FIXED_METHODS,
          defaults->expand, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.source_peak),
      g_param_spec_double ("source-peak", "Source peak",
          "PQ's peak in cd/m2, which expand also aims at (0 = MaxCLL, else the mastering peak, "
          "else 1000); no effect on HLG input",
          0, HDR_PQ_PEAK, defaults->source_peak, GST_HDR_SETTING_FLAGS));
}

static void
add_properties (gpointer klass)
{
  const HdrMapOptions *defaults = &hdr_map_defaults;

  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, target),
      g_param_spec_enum ("target", "Target",
          "The signal to put out (auto = what the caps downstream fix, else SDR for HDR input and "
          "HLG for SDR input)",
          GST_TYPE_HDR_SIGNAL, GST_HDR_SIGNAL_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.method),
      g_param_spec_enum ("method", "Method",
          "The mapping between SDR and HDR; no effect between HLG and PQ", method_get_type (),
          defaults->method, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.reference_white),
      g_param_spec_double ("reference-white", "Reference white",
          "The HDR luminance in cd/m2 that matches SDR's white; no effect between HLG and PQ, or "
          "with " FIXED_METHODS,
          100, 400, defaults->reference_white, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.gamut),
      g_param_spec_enum ("gamut", "Gamut",
          "How colours outside SDR's primaries are brought in; no effect on HDR output",
          gamut_get_type (), defaults->gamut, GST_HDR_SETTING_FLAGS));
  gst_hdr_filter_class_add_setting (klass, offsetof (Settings, options.sub_blacks),
      g_param_spec_enum ("sub-blacks", "Sub-blacks", "What becomes of levels below black",
          GST_TYPE_HDR_SUB_BLACKS, defaults->sub_blacks, GST_HDR_SETTING_FLAGS));
  add_highlight_properties (klass);
}

static void
gst_hdr_map_class_init (GstHdrMapClass *klass)
{
  GstHdrConverterClass *converter_class = GST_HDR_CONVERTER_CLASS (klass);

  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "HDR and SDR mapper",
      "Filter/Converter/Video", "Maps SDR, HLG or PQ to the signal wanted (BT.2408)",
      "The gst-hdr project");
  add_properties (klass);
  converter_class->list_targets = list_targets;
  converter_class->describe_pq = describe_pq;
  converter_class->make_recipe = make_recipe;
  converter_class->inspect = inspect;
  GST_HDR_FILTER_CLASS (klass)->configure = configure;
  GST_BASE_TRANSFORM_CLASS (klass)->sink_event = sink_event;
  GST_BASE_TRANSFORM_CLASS (klass)->stop = stop;
}

static void
gst_hdr_map_init (GstHdrMap *map)
{
}
