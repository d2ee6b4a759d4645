/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdr/base/gsthdrconverter-private.h"

#include "convert/convert.h"
#include "hdr/buffers/gsthdrmetas.h"
#include "hdr/settings/gsthdrtraits.h"

/* After the first frame, a key that is to be dropped is looked at in one row of this many. */
#define KEY_ROW_STEP 16

GST_DEBUG_CATEGORY_STATIC (converter_debug);
#define GST_CAT_DEFAULT converter_debug

static gboolean (*default_load_preset) (GstPreset *preset, const gchar *name);

/* GStreamer sets a preset's properties one by one. Frozen, they reach the picture together. */
static gboolean
gst_hdr_converter_load_preset (GstPreset *preset, const gchar *name)
{
  g_object_freeze_notify (G_OBJECT (preset));

  const gboolean is_loaded = default_load_preset (preset, name);

  g_object_thaw_notify (G_OBJECT (preset));
  return is_loaded;
}

static void
preset_init (GstPresetInterface *iface)
{
  default_load_preset = iface->load_preset;
  iface->load_preset = gst_hdr_converter_load_preset;
}

G_DEFINE_ABSTRACT_TYPE_WITH_CODE (GstHdrConverter, gst_hdr_converter, GST_TYPE_HDR_FILTER,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, preset_init))

static gboolean
is_stored_alike (const GstHdrStream *a, const GstHdrStream *b)
{
  return a->format == b->format && a->color.range == b->color.range &&
      (!a->format->x_sub || a->siting.x_centered == b->siting.x_centered) &&
      (!a->format->y_sub || a->siting.y_centered == b->siting.y_centered);
}

static void
log_plan (GstHdrConverter *converter)
{
  if (gst_debug_category_get_threshold (GST_CAT_DEFAULT) < GST_LEVEL_DEBUG)
    return;

  const HdrPlan *plan = converter->plan;
  g_autoptr (GString) steps = g_string_new (NULL);

  for (int i = 0; i < plan->n_steps; i++)
    g_string_append_printf (steps, " %s,", hdr_op_name (plan->steps[i].op));
  GST_DEBUG_OBJECT (converter, "plan on %s: unpack %s,%s %s%spack %s%s", plan->kernels->name,
      GST_HDR_FILTER (converter)->input.format->name, steps->str, plan->dither ? "dither, " : "",
      plan->legalizes ? "legalize, " : "", converter->parent.output.format->name,
      converter->parent.is_identity ? "; buffers can pass untouched" : "");
}

static void
gst_hdr_converter_make_plan (GstHdrConverter *converter, const HdrRecipe *recipe, gboolean dithers)
{
  const GstHdrFilter *filter = GST_HDR_FILTER (converter);

  hdr_plan_init (converter->plan, filter->worker.kernels, recipe,
      (HdrCoding){ filter->input.format, filter->input.color.range },
      (HdrCoding){ filter->output.format, filter->output.color.range });
  converter->plan->dither = dithers;
  log_plan (converter);
}

void
gst_hdr_converter_update_plan (GstHdrConverter *converter)
{
  const GstHdrConverterClass *klass = GST_HDR_CONVERTER_GET_CLASS (converter);
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  const GstHdrConverterSettings *settings = gst_hdr_filter_settings (filter);
  const GstHdrStream *input = &filter->input, *output = &filter->output;
  HdrRecipe recipe = HDR_RECIPE_INIT;

  klass->make_recipe (converter, settings, input, output, &recipe);
  converter->keeps_colors = recipe.n_stages == 0;
  hdr_stages_legalize (&recipe, &output->color, settings->legalize);
  filter->is_identity = recipe.n_stages == 0 && is_stored_alike (input, output);
  klass->make_plan (converter, &recipe,
      settings->dither == GST_HDR_DITHER_ORDERED ||
          (settings->dither == GST_HDR_DITHER_AUTO && output->format->depth == 8));
}

static void
update_conversion (GstHdrConverter *converter)
{
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  const GstHdrConverterClass *klass = GST_HDR_CONVERTER_GET_CLASS (converter);
  const GstHdrConverterSettings *settings = gst_hdr_filter_settings (filter);
  g_autoptr (GString) text = g_string_new (NULL);

  gst_hdr_stream_describe (&filter->input, text);
  g_string_append (text, " to ");
  gst_hdr_stream_describe (&filter->output, text);
  if (filter->is_identity && converter->other_work->len == 0)
    g_string_append (text, ", unchanged");
  else if (klass->describe && !converter->keeps_colors)
    klass->describe (settings, &filter->input, &filter->output, text);
  if (settings->legalize != HDR_LEGALIZE_NONE)
    g_string_append_printf (
        text, ", legalize %s", gst_hdr_enum_nick (GST_TYPE_HDR_LEGALIZE, settings->legalize));
  g_string_append (text, converter->other_work->str);
  if (g_strcmp0 (converter->conversion, text->str) == 0)
    return;
  GST_DEBUG_OBJECT (converter, "%s", text->str);
  GST_OBJECT_LOCK (converter);
  g_free (converter->conversion);
  converter->conversion = g_strdup (text->str);
  GST_OBJECT_UNLOCK (converter);
  g_object_notify (G_OBJECT (converter), "conversion");
}

/* A change of settings can let buffers through at any frame, and needs no new caps for it. */
static void
update_output (GstHdrFilter *filter, const GstCaps *caps)
{
  const GstHdrStream *input = &filter->input;
  GstHdrStream *output = &filter->output;

  gst_hdr_converter_read_output (output, caps, gst_hdr_filter_settings (filter), input);
  if (!g_atomic_int_get (&filter->is_running))
    g_atomic_int_set (
        &GST_HDR_CONVERTER (filter)->first_signal, gst_hdr_signal_from_tag (&output->tag));
  filter->may_pass_input =
      is_stored_alike (input, output) && hdr_colorimetry_equal (&input->color, &output->color);
}

/* The losses that have been neither allowed nor reported. */
static GstHdrLosses
new_losses (GstHdrConverter *converter)
{
  GstHdrFilter *filter = GST_HDR_FILTER (converter);
  const GstHdrConverterSettings *settings = gst_hdr_filter_settings (filter);

  return gst_hdr_losses_between (filter->input.format, &filter->output) &
      ~(settings->allowed_losses | converter->warned_losses);
}

static gboolean
gst_hdr_converter_configure (GstHdrFilter *filter)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (filter);
  const GstHdrConverterClass *klass = GST_HDR_CONVERTER_GET_CLASS (converter);
  g_autoptr (GstCaps) caps = gst_hdr_converter_update_caps (converter)
      ? gst_pad_get_current_caps (GST_BASE_TRANSFORM_SRC_PAD (filter))
      : NULL;

  if (!caps)
    return FALSE;
  update_output (filter, caps);
  gst_hdr_converter_update_plan (converter);
  update_conversion (converter);
  gst_hdr_warn_of_losses (converter, new_losses (converter) & ~GST_HDR_LOSS_ALPHA,
      filter->output.format, &converter->warned_losses);
  gst_hdr_peak_watch_configure (&converter->peak_watch, filter,
      klass->unasked_clip
          ? klass->unasked_clip (gst_hdr_filter_settings (filter), &filter->input, &filter->output)
          : 0,
      &converter->request.targets.pq_metadata, converter->keeps_colors);
  return TRUE;
}

static gboolean
gst_hdr_converter_set_caps (GstBaseTransform *trans, GstCaps *in_caps, GstCaps *out_caps)
{
  GST_HDR_CONVERTER (trans)->n_keys_seen = 0;
  update_output (GST_HDR_FILTER (trans), out_caps);
  return PARENT_CLASS->set_caps (trans, in_caps, out_caps);
}

static void
gst_hdr_converter_inspect (GstHdrConverter *converter, const GstHdrFrame *in)
{
  GstHdrFilter *filter = GST_HDR_FILTER (converter);

  if (new_losses (converter) & GST_HDR_LOSS_ALPHA) {
    const guint step = converter->n_keys_seen++ ? KEY_ROW_STEP : 1;

    if (!gst_hdr_rows_are_opaque (
            filter->worker.kernels, &in->picture, converter->n_keys_seen % step, step))
      gst_hdr_warn_of_losses (
          converter, GST_HDR_LOSS_ALPHA, filter->output.format, &converter->warned_losses);
  }
}

static GstFlowReturn
gst_hdr_converter_transform_frame (GstHdrFilter *filter, const GstHdrFrame *in, GstHdrFrame *out)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (filter);

  GST_HDR_CONVERTER_GET_CLASS (converter)->inspect (converter, in);
  out->picture.scan = in->picture.scan;
  hdr_convert_picture (filter->worker.engine, converter->plan, &in->picture, &out->picture);
  return GST_FLOW_OK;
}

/* This also sees the buffers that pass untouched. */
static GstFlowReturn
gst_hdr_converter_transform (GstBaseTransform *trans, GstBuffer *input, GstBuffer *output)
{
  gst_hdr_peak_watch_look (&GST_HDR_CONVERTER (trans)->peak_watch, GST_HDR_FILTER (trans), input);
  return PARENT_CLASS->transform (trans, input, output);
}

static gboolean
gst_hdr_converter_transform_meta (
    GstBaseTransform *trans, GstBuffer *output, GstMeta *meta, GstBuffer *input)
{
  const GstHdrEffects effects =
      (GST_HDR_CONVERTER (trans)->keeps_colors ? 0 : GST_HDR_AFFECTS_COLORS) |
      (GST_HDR_FILTER (trans)->may_pass_input ? 0 : GST_HDR_AFFECTS_CODING);

  return !gst_hdr_meta_is_outdated (meta, effects) &&
      PARENT_CLASS->transform_meta (trans, output, meta, input);
}

static gboolean
gst_hdr_converter_stop (GstBaseTransform *trans)
{
  GstHdrConverter *converter = GST_HDR_CONVERTER (trans);

  converter->warned_of_relabel = FALSE;
  converter->warned_losses = 0;
  gst_hdr_peak_watch_clear (&converter->peak_watch);
  GST_OBJECT_LOCK (converter);
  g_clear_pointer (&converter->conversion, g_free);
  gst_clear_caps (&converter->request_caps);
  gst_clear_caps (&converter->settled_caps);
  GST_OBJECT_UNLOCK (converter);
  return PARENT_CLASS->stop (trans);
}

static void
gst_hdr_converter_finalize (GObject *object)
{
  hdr_plan_free (GST_HDR_CONVERTER (object)->plan);
  g_string_free (GST_HDR_CONVERTER (object)->other_work, TRUE);
  G_OBJECT_CLASS (gst_hdr_converter_parent_class)->finalize (object);
}

static void
get_conversion (gconstpointer member, GValue *value)
{
  g_value_set_string (value, *(gchar *const *) member);
}

static void
add_properties (GstHdrConverterClass *klass)
{
  gst_hdr_class_add_status (klass, offsetof (GstHdrConverter, conversion), get_conversion,
      g_param_spec_string ("conversion", "Conversion",
          "What is being done to the picture, in words; it notifies when that changes", NULL,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  gst_hdr_class_add_setting (
      klass, offsetof (GstHdrConverterSettings, allowed_losses), gst_hdr_allow_loss_param_spec ());
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConverterSettings, output_range),
      g_param_spec_enum ("output-range", "Output range",
          "The output's range (auto = what the caps ask, else narrow for Y'CbCr and full for RGB)",
          GST_TYPE_HDR_RANGE, GST_HDR_RANGE_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConverterSettings, output_matrix),
      g_param_spec_enum ("output-matrix", "Output matrix",
          "The output's matrix (auto = what the caps ask, else the signal's own); no effect on RGB "
          "formats",
          GST_TYPE_HDR_MATRIX, GST_HDR_MATRIX_AUTO, GST_HDR_SETTING_FLAGS));
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConverterSettings, dither),
      g_param_spec_enum ("dither", "Dither",
          "How the output is rounded; no effect on pictures that pass through untouched",
          GST_TYPE_HDR_DITHER, GST_HDR_DITHER_AUTO, GST_HDR_SETTING_FLAGS));
  /**
   * GstHdrConverter:legalize:
   *
   * Since: 0.2
   */
  gst_hdr_class_add_setting (klass, offsetof (GstHdrConverterSettings, legalize),
      g_param_spec_enum ("legalize", "Legalize",
          "The range that the output's Y', R', G' and B' are held to, keeping hue; legal pixels "
          "keep their codes",
          GST_TYPE_HDR_LEGALIZE, HDR_LEGALIZE_NONE, GST_HDR_SETTING_FLAGS));
}

static void
gst_hdr_converter_class_init (GstHdrConverterClass *klass)
{
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (converter_debug, "hdrconverter", 0, "Elements that convert pictures");
  G_OBJECT_CLASS (klass)->finalize = gst_hdr_converter_finalize;
  add_properties (klass);
  gst_hdr_converter_install_negotiation (klass);

  transform_class->set_caps = gst_hdr_converter_set_caps;
  transform_class->transform = gst_hdr_converter_transform;
  transform_class->transform_meta = gst_hdr_converter_transform_meta;
  transform_class->stop = gst_hdr_converter_stop;
  GST_HDR_FILTER_CLASS (klass)->labels_output = TRUE;
  GST_HDR_FILTER_CLASS (klass)->configure = gst_hdr_converter_configure;
  GST_HDR_FILTER_CLASS (klass)->transform_frame = gst_hdr_converter_transform_frame;
  klass->inspect = gst_hdr_converter_inspect;
  klass->make_plan = gst_hdr_converter_make_plan;

  g_type_set_qdata (GST_TYPE_HDR_CONVERTER, GST_HDR_GROUP_QUARK, (gpointer) "output");
  gst_type_mark_as_plugin_api (GST_TYPE_HDR_CONVERTER, 0);
}

static void
gst_hdr_converter_init (GstHdrConverter *converter)
{
  converter->plan = hdr_plan_new ();
  converter->other_work = g_string_new (NULL);
}
